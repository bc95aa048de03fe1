#include "joint-factors.h"

#include "vectors.h"
#include "wishart.h"

#include <math.h>
#include <string.h>

// The least share of a variable that is noise, as in R's factanal().
#define LEAST_NOISE 0.005

// The posterior of a node's loadings on one block's factor and on the general
// one. The `covariance` has the two variances, and then their covariance.
typedef struct {
  double mean[2], covariance[3], noise;
} regression;

// Given a row x of the data, the factors are normal with precision P and mean
// P^-1 W' x. With R the correlations, all that is needed is R W and W' R W.
typedef struct {
  const sbm_host *host;
  const double *correlations;
  double freedom;
  int64_t size;   // the number of factors; any general one is the last
  int32_t slopes; // 2 with a general factor, and otherwise 1
  bool equal;     // are the loadings all but equal?
  double centre[2], variance[2]; // the normal prior of the loadings
  wishart_prior prior;           // that of the factors' covariance
  regression *fits;              // nodes x blocks
  double *weights, *products;    // W and R W, nodes x size
  double *precision, *squares;   // P and W' R W
  double *prior_precision, *moments, *loadings;
  double *inverse, *left, *work, *cross; // scratch
  regression *spare;                     // scratch: per block
} factors;

// out = x y, for `rows` rows of x and a square y.
static void multiply(const double *x, const double *y, int64_t rows,
                     int64_t size, double *out) {
  memset(out, 0, (size_t)(rows * size) * sizeof(double));
  for (int64_t r = 0; r < rows; r++) {
    add_weighted_rows(out + r * size, y, x + r * size, size, size);
  }
}

// Regresses a variable on the factors `block` and general, given its mean
// products with them (`cross`) and theirs. The `last` step returns its log
// marginal likelihood, and the others update the noise.
static inline double regress_step(const factors *f, const double *cross,
                                  const double *moments, int64_t block,
                                  regression *fit, bool last) {
  const int64_t general = f->size - 1;
  const double on = f->slopes - 1;
  const double c[] = {cross[block], on * cross[general]};
  const double m[] = {moments[block * f->size + block],
                      on * moments[general * f->size + general],
                      on * moments[block * f->size + general]};
  const double prior[] = {1 / f->variance[0], 1 / f->variance[1]};
  const double n = f->freedom / fit->noise;
  const double p[] = {n * m[0] + prior[0], n * m[1] + prior[1], n * m[2]};
  const double h[] = {n * c[0] + prior[0] * f->centre[0],
                      n * c[1] + prior[1] * f->centre[1]};
  const double volume = 1 / (p[0] * p[1] - p[2] * p[2]);
  const double v[] = {p[1] * volume, p[0] * volume, -p[2] * volume};
  const double b[] = {v[0] * h[0] + v[2] * h[1], v[2] * h[0] + v[1] * h[1]};
  if (last) {
    *fit = (regression){{b[0], b[1]}, {v[0], v[1], v[2]}, fit->noise};
    return (b[0] * h[0] + b[1] * h[1] - n -
            prior[0] * f->centre[0] * f->centre[0] -
            prior[1] * f->centre[1] * f->centre[1] +
            log(volume * prior[0] * prior[1]) -
            f->freedom * (LOG_PI + log(2 * fit->noise))) /
           2;
  }
  const double noise =
      1 - 2 * (b[0] * c[0] + b[1] * c[1] - m[2] * (b[0] * b[1] + v[2])) +
      m[0] * (b[0] * b[0] + v[0]) + m[1] * (b[1] * b[1] + v[1]);
  fit->noise = noise > LEAST_NOISE ? noise : LEAST_NOISE;
  return 0;
}

// The noise depends on the loadings, and they on it but weakly. All blocks take
// each step together, since one block's steps wait for each other.
static void regress(factors f, const double *cross, const double *moments,
                    int64_t blocks, regression *fits, double *scores) {
  for (int32_t step = 0; step < 2; step++) {
    for (int64_t a = 0; a < blocks; a++) {
      regress_step(&f, cross, moments, a, fits + a, false);
    }
  }
  for (int64_t a = 0; a < blocks; a++) {
    scores[a] = regress_step(&f, cross, moments, a, fits + a, true);
  }
}

// Adds a node's term to a precision P, and fills its row of W.
static void add_node(const factors *f, const joint_labels *labels, int64_t node,
                     double sign, double *precision) {
  const int64_t last = f->size - 1;
  double *weight = f->weights + node * f->size;
  weight[last] = 0;
  for (int64_t a = 0; a < labels->blocks; a++) {
    const regression *fit = f->fits + node * labels->blocks + a;
    const double *b = fit->mean;
    const double share =
        labels->beliefs[node * labels->blocks + a] / fit->noise;
    weight[a] = share * b[0];
    precision[a * f->size + a] +=
        sign * share * (b[0] * b[0] + fit->covariance[0]);
    if (f->slopes == 2) {
      const double both = sign * share * (b[0] * b[1] + fit->covariance[2]);
      weight[last] += share * b[1];
      precision[a * f->size + last] += both;
      precision[last * f->size + a] += both;
      precision[last * f->size + last] +=
          sign * share * (b[1] * b[1] + fit->covariance[1]);
    }
  }
}

// out = W' x, for a matrix x with a row per node. Most of W is 0.
static void weigh_rows(const factors *f, const double *x, int64_t nodes,
                       int64_t width, double *out) {
  memset(out, 0, (size_t)(f->size * width) * sizeof(double));
  PARALLEL_FOR(threads_for(f->host, nodes * width))
  for (int64_t a = 0; a < f->size; a++) {
    for (int64_t i = 0; i < nodes; i++) {
      add_scaled(out + a * width, x + i * width, f->weights[i * f->size + a],
                 width);
    }
  }
}

// Fills `moments` and `inverse`, which turns a row of R W into a node's mean
// products with the factors. Each factor is scaled to a mean square of 1, so
// that blocks cannot differ by the size of their loadings alone. Returns the
// factors' log prior plus their entropy.
static double fit_factors(factors *f, const joint_labels *labels) {
  const int64_t d = f->size;
  const int64_t n = labels->nodes;
  const size_t bytes = (size_t)(d * d) * sizeof(double);
  memcpy(f->precision, f->prior_precision, bytes);
  for (int64_t i = 0; i < n; i++) {
    add_node(f, labels, i, 1, f->precision);
  }
  weigh_rows(f, f->correlations, n, n, f->work);
  for (int64_t cell = 0; cell < n * d; cell++) {
    f->products[cell] = f->work[cell % d * n + cell / d];
  }
  weigh_rows(f, f->products, n, d, f->squares);
  memcpy(f->inverse, f->precision, bytes);
  double log_volume = -invert_matrix(f->inverse, (int32_t)d);
  multiply(f->inverse, f->squares, d, d, f->work);
  multiply(f->work, f->inverse, d, d, f->moments);
  double *scale = f->cross;
  for (int64_t a = 0; a < d; a++) {
    const int64_t cell = a * d + a;
    scale[a] = 1 / sqrt(fmax(f->moments[cell], 0) + f->inverse[cell]);
    log_volume += 2 * log(scale[a]) + 1 + LOG_PI + log(2);
  }
  for (int64_t cell = 0; cell < d * d; cell++) {
    f->moments[cell] = (f->moments[cell] + f->inverse[cell]) * scale[cell / d] *
                       scale[cell % d];
    f->inverse[cell] *= scale[cell % d];
    f->work[cell] = f->freedom * f->moments[cell];
  }
  const double prior = fit_wishart_prior(&f->prior, f->work, &f->freedom, 1);
  double unused;
  wishart_posterior(&f->prior, f->work, f->freedom, f->prior_precision,
                    &unused);
  return prior + f->freedom * log_volume / 2;
}

// MacKay's updates, which unlike EM's stay quick where the variance is small.
// It is kept above what so many nodes could tell from 0.
static void fit_loadings_prior(factors *f, const joint_labels *labels) {
  const int64_t k = labels->blocks;
  for (int32_t s = 0; s < f->slopes; s++) {
    double sum = 0;
    double squares = 0;
    double measured = 1e-9;
    for (int64_t i = 0; i < labels->nodes; i++) {
      f->loadings[2 * i + s] = 0;
      for (int64_t cell = i * k; cell < (i + 1) * k; cell++) {
        const double belief = labels->beliefs[cell];
        const double gap = f->fits[cell].mean[s] - f->centre[s];
        f->loadings[2 * i + s] += belief * f->fits[cell].mean[s];
        sum += belief * gap;
        squares += belief * gap * gap;
        measured += belief * (1 - f->fits[cell].covariance[s] / f->variance[s]);
      }
    }
    f->centre[s] += sum / measured;
    const double spread = (squares - sum * sum / labels->nodes) / measured;
    f->variance[s] =
        fmax(f->equal ? 0 : spread, 1 / (f->freedom * sqrt(labels->nodes)));
  }
}

static double update(void *state, const joint_labels *labels) {
  factors *f = state;
  const int64_t k = labels->blocks;
  const int64_t d = f->size;
  const double bound = fit_factors(f, labels);
  PARALLEL_FOR(threads_for(f->host, labels->nodes * k * (d + 50)))
  for (int64_t i = 0; i < labels->nodes; i++) {
    double *cross = f->work + i * d;
    multiply(f->products + i * d, f->inverse, 1, d, cross);
    regress(*f, cross, f->moments, k, f->fits + i * k, labels->scores + i * k);
  }
  fit_loadings_prior(f, labels);
  return bound + dot(labels->beliefs, labels->scores, labels->nodes * k);
}

// A variable draws its own block's factor towards itself. Here it is regressed
// on the factors' means given the other variables.
static void leave_out(void *state, const joint_labels *labels, int32_t node) {
  factors *f = state;
  const int64_t d = f->size;
  if (node == 0) {
    fit_factors(f, labels); // P, W and R W must be those of the last loadings.
  }
  memcpy(f->inverse, f->precision, (size_t)(d * d) * sizeof(double));
  add_node(f, labels, node, -1, f->inverse);
  invert_matrix(f->inverse, (int32_t)d);
  const double *w = f->weights + node * d;
  const double *g = f->products + node * d;
  for (int64_t a = 0; a < d; a++) {
    for (int64_t b = 0; b < d; b++) {
      f->left[a * d + b] =
          f->squares[a * d + b] - w[a] * g[b] - g[a] * w[b] + w[a] * w[b];
    }
  }
  multiply(f->inverse, f->left, d, d, f->work);
  multiply(f->work, f->inverse, d, d, f->left);
  for (int64_t a = 0; a < d; a++) {
    f->work[a] = g[a] - w[a];
  }
  multiply(f->work, f->inverse, 1, d, f->cross);
  const int64_t k = labels->blocks;
  memcpy(f->spare, f->fits + node * k, (size_t)k * sizeof(regression));
  regress(*f, f->cross, f->left, k, f->spare, labels->scores + node * k);
}

joint_model factors_model(const sbm_host *host, const double *correlations,
                          double freedom, const double *general, bool equal,
                          const joint_labels *labels, double *loadings,
                          double *moments) {
  const int64_t n = labels->nodes;
  const int64_t k = labels->blocks;
  const int64_t d = k + (general != NULL);
  factors *f = ALLOCATE(host, 1, factors);
  *f = (factors){.host = host,
                 .correlations = correlations,
                 .freedom = freedom,
                 .size = d,
                 .slopes = general ? 2 : 1,
                 .equal = equal,
                 .variance = {1, 1},
                 .prior = new_wishart_prior(host, (int32_t)d),
                 .fits = ALLOCATE(host, n * k, regression),
                 .spare = ALLOCATE(host, k, regression),
                 .weights = ALLOCATE(host, n * d, double),
                 .products = ALLOCATE(host, n * d, double),
                 .precision = ALLOCATE(host, d * d, double),
                 .squares = ALLOCATE(host, d * d, double),
                 .prior_precision = ALLOCATE(host, d * d, double),
                 .inverse = ALLOCATE(host, d * d, double),
                 .left = ALLOCATE(host, d * d, double),
                 .work = ALLOCATE(host, (n + d) * d, double),
                 .cross = ALLOCATE(host, d, double)};
  f->moments = moments;
  f->loadings = loadings;
  for (int64_t cell = 0; cell < n * k; cell++) {
    f->fits[cell] = (regression){.mean = {0.5, general ? general[cell / k] : 0},
                                 .noise = 0.5};
  }
  for (int64_t a = 0; a < d; a++) {
    f->prior_precision[a * d + a] = 1;
  }
  memset(loadings, 0, (size_t)(2 * n) * sizeof(double));
  return (joint_model){f, freedom * (double)n, update, leave_out};
}
