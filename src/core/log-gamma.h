// Ratios of gamma functions. The C library's lgamma() writes a global sign, and
// a difference of two of its values loses all digits at counts of 1e15.
#ifndef ANYSBM_CORE_LOG_GAMMA_H
#define ANYSBM_CORE_LOG_GAMMA_H

#include <float.h>
#include <math.h>
#include <stdint.h>

// From here on three terms of Stirling's series are right to 3e-10.
#define STIRLING_FROM 8.0

static inline double stirling_tail(double x) {
  const double inverse = 1 / x;
  const double square = inverse * inverse;
  return (1.0 / 12 - square * (1.0 / 360 - square * (1.0 / 1260))) * inverse;
}

// log(after / before). Their difference `step` is the more exact if it is
// small. Then six terms of the series of 2 atanh(u) are right to 13 digits, and
// take a fifth of the time of log1p().
static inline double log_ratio(double after, double before, double step) {
  const double u = step / (after + before);
  const double s = u * u;
  if (s < 0.01) {
    const double high = 1.0 / 7 + s * (1.0 / 9 + s * (1.0 / 11));
    return 2 * u * (1 + s * (1.0 / 3 + s * (1.0 / 5 + s * high)));
  }
  return log(after / before);
}

// Raises x to where Stirling's series holds, and multiplies `product` by what
// its gamma function has risen by. Returns the number of steps.
static inline int32_t raise_for_stirling(double *x, double *product) {
  int32_t steps = 0;
  while (*x < STIRLING_FROM) {
    *product *= (*x)++;
    steps++;
  }
  return steps;
}

// log Gamma(x + n) - log Gamma(x), for x > 0 and x + n > 0.
static inline double log_rising(double x, double n) {
  if (n == 0) {
    return 0;
  }
  // Rounding in huge sums can leave either argument at or below 0.
  x = x > 1e-100 ? x : 1e-100;
  double end = x + n > 0 ? x + n : x * DBL_EPSILON;
  double rises[2] = {1, 1};
  if (fabs(n) <= STIRLING_FROM && n == (int32_t)n && x < 1e30) {
    for (int32_t step = 0; step < fabs(n); step++) {
      rises[0] *= (n > 0 ? x : end) + step;
    }
    return n > 0 ? log(rises[0]) : -log(rises[0]);
  }
  n += raise_for_stirling(&end, rises + 1) - raise_for_stirling(&x, rises);
  return (x - 0.5) * log_ratio(end, x, n) + n * (log(end) - 1) +
         stirling_tail(end) - stirling_tail(x) +
         (rises[0] == rises[1] ? 0 : log(rises[0] / rises[1]));
}

#endif
