#include "term.h"

#include "log-gamma.h"

#include <float.h>

// Rounding in running sums must not take a posterior below its prior.
static double updated(double prior, double sum) {
  return sum > 0 ? prior + sum : prior;
}

// The change from `sum` to `sum + added`, neither of which may be negative.
static double step_from(double sum, double added) {
  return sum > 0 ? (added > -sum ? added : -sum) : fmax(sum + added, 0);
}

// The first category may hold nearly all of a huge count, so its gamma function
// is taken as a ratio with that of the total.
static double categorical_gain(int32_t width, const double *prior,
                               const double *sums, const double *added,
                               double share) {
  double gain = 0;
  double rest = 0;
  double rest_added = 0;
  for (int32_t c = 1; c < width; c++) {
    const double before = updated(prior[c], share * sums[c]);
    const double step = share * step_from(sums[c], added[c]);
    gain += log_rising(before, step);
    rest += before;
    rest_added += step;
  }
  const double first = updated(prior[0], share * sums[0]);
  const double step = share * step_from(sums[0], added[0]);
  return gain + log_rising(first, rest) -
         log_rising(first + step, rest + rest_added);
}

static double poisson_gain(const double *prior, const double *sums,
                           const double *added, double share) {
  const double exposure = updated(prior[0], share * sums[0]);
  const double events = updated(prior[1], share * sums[1]);
  const double longer = share * step_from(sums[0], added[0]);
  const double more = share * step_from(sums[1], added[1]);
  const double after = updated(prior[0], share * (sums[0] + added[0]));
  const double gain = -events * log_ratio(after, exposure, longer);
  return more == 0 ? gain : gain + log_rising(events, more) - more * log(after);
}

typedef struct {
  double count;
  double sum;
  double deviance; // the sum of squares about the mean
} moments;

static moments normal_moments(const double *prior, double count, double sum,
                              double squares) {
  const double n = updated(prior[0], count);
  const double total = prior[1] + sum;
  const double least = prior[2] - prior[1] * prior[1] / prior[0];
  return (moments){n, total,
                   fmax(prior[2] + squares - total * total / n, least)};
}

// Normal and inverse gamma, which share their number of imagined observations.
static double normal_gain(const double *prior, const double *sums,
                          const double *added, double share) {
  const moments before =
      normal_moments(prior, share * sums[0], share * sums[1], share * sums[2]);
  const moments after = normal_moments(prior, share * (sums[0] + added[0]),
                                       share * (sums[1] + added[1]),
                                       share * (sums[2] + added[2]));
  const double more = after.count - before.count;
  return log_rising(before.count / 2, more / 2) -
         (log1p(more / before.count) + more * log(after.deviance / 2) +
          before.count * log(after.deviance / before.deviance)) /
             2;
}

static double location_gain(const double *prior, const double *sums,
                            const double *added, double share) {
  const double count = updated(prior[0], share * sums[0]);
  const double sum = prior[1] + share * sums[1];
  const double new_count = count + share * step_from(sums[0], added[0]);
  const double new_sum = sum + share * added[1];
  return (new_sum * new_sum / new_count - sum * sum / count -
          log(new_count / count)) /
         2;
}

int32_t term_parameters(const term *t) {
  return t->kind == TERM_LINEAR ? 0 : t->width - 1;
}

double term_gain(const term *t, const double *prior, const double *sums,
                 const double *added, double share) {
  switch (t->kind) {
  case TERM_CATEGORICAL:
    return categorical_gain(t->width, prior, sums, added, share);
  case TERM_POISSON:
    return poisson_gain(prior, sums, added, share);
  case TERM_NORMAL:
    return normal_gain(prior, sums, added, share);
  case TERM_LOCATION:
    return location_gain(prior, sums, added, share);
  default:
    break;
  }
  double gain = 0;
  for (int32_t c = 0; c < t->width; c++) {
    gain += prior[c] * added[c];
  }
  return share * gain;
}

// Where the first category has nearly all, log Gamma(first + rest) less
// log Gamma(first) is rest log(m) - (rest^3 - rest) / (24 m^2), for the middle
// m of the two less 1/2. The next term is under 2e-8 of `rest`.
double any_silence_gain(const term *t, const double *prior, const double *sums,
                        double silence, double step, double *scratch) {
  if (t->kind == TERM_CATEGORICAL) {
    double rest = 0;
    for (int32_t c = 1; c < t->width; c++) {
      rest += updated(prior[c], sums[c]);
    }
    const double change = step_from(sums[0] + silence, step);
    const double before = updated(prior[0], sums[0] + silence) + (rest - 1) / 2;
    const double after = before + change;
    if (before > 20 * (rest + 1) && after > 20 * (rest + 1)) {
      const double product = before * after;
      return -rest * (log_ratio(after, before, change) +
                      (rest * rest - 1) * change * (before + after) /
                          (24 * product * product));
    }
  }
  double *added = scratch + t->width;
  for (int32_t c = 0; c < t->width; c++) {
    scratch[c] = sums[c] + (c == 0 ? silence : 0);
    added[c] = c == 0 ? step : 0;
  }
  return term_gain(t, prior, scratch, added, 1);
}

// Strength counts the rarer outcomes, so that it means for a sparse link what
// it means for a Poisson rate. Equal categories each get twice the strength,
// as two outcomes must if either is to count as the rarer.
static void categorical_prior(int32_t width, const double *sums,
                              double strength, double *prior) {
  double total = 0;
  double unequal = 0; // Twice this over total squared is P(two draws differ).
  for (int32_t c = 0; c < width; c++) {
    prior[c] = updated(0.5, sums[c]);
    unequal += prior[c] * total;
    total += prior[c];
  }
  for (int32_t c = 0; c < width; c++) {
    prior[c] *= strength * (width - 1) * total / unequal;
  }
}

// Half an event, or one standard value, keeps the centre of no data proper.
void term_prior(const term *t, const double *sums, double strength,
                double *prior) {
  if (t->kind == TERM_CATEGORICAL) {
    categorical_prior(t->width, sums, strength, prior);
  } else if (t->kind == TERM_POISSON) {
    prior[0] = strength * (sums[0] > 0 ? sums[0] : 1) / updated(0.5, sums[1]);
    prior[1] = strength;
  } else {
    const double count = updated(1, sums[0]);
    prior[0] = 2 * strength;
    prior[1] = prior[0] * sums[1] / count;
    if (t->kind == TERM_NORMAL) {
      prior[2] = fmax(prior[0] * (1 + sums[2]) / count,
                      prior[1] * prior[1] / prior[0] + DBL_EPSILON);
    }
  }
}

static void categorical_coefficients(int32_t width, const double *prior,
                                     const double *sums, double share,
                                     double *coefficients) {
  const double first = updated(prior[0], share * sums[0]);
  double rest = 0;
  for (int32_t c = 1; c < width; c++) {
    coefficients[c] = updated(prior[c], share * sums[c]);
    rest += coefficients[c];
  }
  coefficients[0] = -log1p(rest / first);
  for (int32_t c = 1; c < width; c++) {
    coefficients[c] = log(coefficients[c] / (first + rest));
  }
}

void term_coefficients(const term *t, const double *prior, const double *sums,
                       double share, double *coefficients) {
  if (t->kind == TERM_CATEGORICAL) {
    categorical_coefficients(t->width, prior, sums, share, coefficients);
  } else if (t->kind == TERM_POISSON) {
    const double rate =
        updated(prior[1], share * sums[1]) / updated(prior[0], share * sums[0]);
    coefficients[0] = -rate;
    coefficients[1] = log(rate);
  } else if (t->kind == TERM_NORMAL) {
    const moments m = normal_moments(prior, share * sums[0], share * sums[1],
                                     share * sums[2]);
    const double mean = m.sum / m.count;
    const double variance = m.deviance / m.count;
    coefficients[0] = -(log(variance) + mean * mean / variance) / 2;
    coefficients[1] = mean / variance;
    coefficients[2] = -0.5 / variance;
  } else if (t->kind == TERM_LOCATION) {
    const double mean =
        (prior[1] + share * sums[1]) / updated(prior[0], share * sums[0]);
    coefficients[0] = -mean * mean / 2;
    coefficients[1] = mean;
  } else {
    for (int32_t c = 0; c < t->width; c++) {
      coefficients[c] = prior[c];
    }
  }
}
