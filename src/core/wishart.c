#include "wishart.h"

#include "log-gamma.h"
#include "vectors.h"

#include <stdbool.h>

// At this strength the prior is as good as a point. The least variance keeps
// the likelihood of coinciding vectors finite, in data of variance 1.
#define MOST_LOG_EXCESS 14.0
#define LEAST_LOG_VARIANCE (-20.0)

wishart_prior new_wishart_prior(const sbm_host *host, int32_t size) {
  return (wishart_prior){size, 2, 0,
                         ALLOCATE(host, (int64_t)size * size, double)};
}

// By the sweep operator, which leaves minus the inverse.
double invert_matrix(double *matrix, int32_t size) {
  double log_determinant = 0;
  for (int64_t p = 0; p < size; p++) {
    double *swept = matrix + p * size;
    const double pivot = fmax(swept[p], DBL_EPSILON * DBL_EPSILON);
    log_determinant += log(pivot);
    for (int64_t a = 0; a < size; a++) {
      if (a != p) {
        double *row = matrix + a * size;
        const double factor = row[p] / pivot;
        add_scaled(row, swept, -factor, size);
        row[p] = factor;
      }
    }
    for (int32_t b = 0; b < size; b++) {
      swept[b] /= pivot;
    }
    swept[p] = -1 / pivot;
  }
  for (int64_t cell = 0; cell < (int64_t)size * size; cell++) {
    matrix[cell] = -matrix[cell];
  }
  return log_determinant;
}

static double prior_freedom(const wishart_prior *prior) {
  return prior->size - 1 + exp(prior->log_excess);
}

// log det(I + scatter / ridge), by elimination in the lower triangle.
static double log_growth(const wishart_prior *prior, const double *scatter,
                         double ridge) {
  const int64_t size = prior->size;
  double *work = prior->work;
  for (int64_t cell = 0; cell < size * size; cell++) {
    work[cell] = scatter[cell] / ridge;
  }
  double sum = 0;
  for (int64_t p = size - 1; p >= 0; p--) {
    const double *last = work + p * size;
    const double excess = fmax(last[p], 0);
    sum += log1p(excess);
    for (int64_t a = 0; a < p; a++) {
      add_scaled(work + a * size, last, -last[a] / (1 + excess), a + 1);
    }
  }
  return sum;
}

static double log_marginal(const wishart_prior *prior, const double *scatter,
                           const double *count, int32_t groups) {
  const int64_t size = prior->size;
  const double freedom = prior_freedom(prior);
  const double ridge = freedom * exp(prior->log_variance);
  double sum = 0;
  for (int32_t g = 0; g < groups; g++) {
    for (int32_t j = 0; j < size; j++) {
      sum += log_rising((freedom - j) / 2, count[g] / 2) -
             count[g] / 2 * (LOG_PI + log(ridge));
    }
    sum -= (freedom + count[g]) / 2 *
           log_growth(prior, scatter + g * size * size, ridge);
  }
  return sum;
}

// A compass search, since the prior moves little from one call to the next.
double fit_wishart_prior(wishart_prior *prior, const double *scatter,
                         const double *count, int32_t groups) {
  static const double moves[][2] = {{1, 0}, {0, 1}, {0, 0.125}, {0, 0.015625}};
  double best = log_marginal(prior, scatter, count, groups);
  for (int32_t move = 0; move < 8; move++) {
    const double sign = move % 2 ? -1 : 1;
    for (bool rose = true; rose;) {
      wishart_prior next = *prior;
      next.log_excess += sign * moves[move / 2][0];
      next.log_variance += sign * moves[move / 2][1];
      const double value = log_marginal(&next, scatter, count, groups);
      rose = value > best && next.log_excess >= 0 &&
             next.log_excess <= MOST_LOG_EXCESS &&
             next.log_variance >= LEAST_LOG_VARIANCE;
      if (rose) {
        best = value;
        *prior = next;
      }
    }
  }
  return best;
}

double wishart_posterior(const wishart_prior *prior, const double *scatter,
                         double count, double *precision,
                         double *log_determinant) {
  const int64_t size = prior->size;
  const double freedom = prior_freedom(prior);
  const double ridge = freedom * exp(prior->log_variance);
  for (int64_t cell = 0; cell < size * size; cell++) {
    precision[cell] =
        (scatter[cell] + (cell % (size + 1) ? 0 : ridge)) / (freedom + count);
  }
  *log_determinant = -invert_matrix(precision, prior->size);
  return freedom + count;
}
