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

static inline double sum_of(const double *x, int64_t count) {
  double sum[2] = {0};
  for (int64_t a = 0; a + 2 <= count; a += 2) {
    sum[0] += x[a];
    sum[1] += x[a + 1];
  }
  return sum[0] + sum[1] + (count % 2 ? x[count - 1] : 0);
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

// As dot() and add_scaled(), but they read the second vector at some places.
static inline double gathered_dot(const double *x, const double *y,
                                  const int32_t *place, int64_t count) {
  double sum[2] = {0};
  for (int64_t a = 0; a + 2 <= count; a += 2) {
    sum[0] += x[a] * y[place[a]];
    sum[1] += x[a + 1] * y[place[a + 1]];
  }
  return sum[0] + sum[1] + (count % 2 ? x[count - 1] * y[place[count - 1]] : 0);
}

static inline void add_gathered(double *restrict sum, const double *restrict x,
                                const int32_t *place, double by,
                                int64_t count) {
  for (int64_t a = 0; by != 0 && a < count; a++) {
    sum[a] += by * x[place[a]];
  }
}

// Adds each of the `rows` of a matrix times its weight. Four at a time spare
// most of the loads and stores of `sum`.
static inline void add_weighted_rows(double *restrict sum,
                                     const double *restrict x,
                                     const double *restrict weight,
                                     int64_t rows, int64_t width) {
  int64_t r = 0;
  for (; r + 4 <= rows; r += 4, x += 4 * width) {
    VECTORISED
    for (int64_t a = 0; a < width; a++) {
      sum[a] +=
          (weight[r] * x[a] + weight[r + 1] * x[width + a]) +
          (weight[r + 2] * x[2 * width + a] + weight[r + 3] * x[3 * width + a]);
    }
  }
  for (; r < rows; r++, x += width) {
    add_scaled(sum, x, weight[r], width);
  }
}

#endif
