// Arithmetic on vectors of doubles.
#ifndef ANYSBM_CORE_VECTORS_H
#define ANYSBM_CORE_VECTORS_H

#include "host.h"

// Four partial sums, which the processor can add at the same time.
static inline double dot(const double *x, const double *y, int64_t count) {
  double sum[4] = {0};
  int64_t a = 0;
  for (; a + 4 <= count; a += 4) {
    for (int64_t lane = 0; lane < 4; lane++) {
      sum[lane] += x[a + lane] * y[a + lane];
    }
  }
  for (; a < count; a++) {
    sum[0] += x[a] * y[a];
  }
  return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

static inline void add_scaled(double *restrict sum, const double *restrict x,
                              double by, int64_t count) {
  if (by != 0) {
    VECTORISED
    for (int64_t a = 0; a < count; a++) {
      sum[a] += by * x[a];
    }
  }
}

#endif
