#include "effect-curves.h"

#include <math.h>

// A likelihood this far below the largest is 0, and so never a slow denormal.
static const double least_logarithm = -690;

static inline double exp_up_to(double x, double most) {
  return exp(x < most ? x : most);
}

// `growth` is exp(distance).
static inline double log_curve(const effect_curves *curves, int32_t c,
                               double distance, double growth) {
  if (curves->normal) {
    return -distance * distance / 2;
  }
  const double rate = curves->saturation[c];
  if (!(rate > 1e-8)) {
    return distance - (growth - 1);
  }
  const double fall = -rate * distance;
  const double events = -expm1(fall < 200 ? fall : 200) / rate;
  return (events - (growth - 1)) / (1 + rate);
}

void tabulate_curves(const sbm_host *host, const effect_curves *curves,
                     const double *grid, int32_t points, double *likelihood,
                     double *top) {
  const int64_t count = curves->count;
  double *decay = ALLOCATE(host, count, double);
  for (int32_t c = 0; c < count; c++) {
    decay[c] = exp_up_to(-curves->mode[c], 100);
    top[c] = -INFINITY;
  }
  for (int32_t g = 0; g < points; g++) {
    const double growth = exp_up_to(grid[g], 100);
    double *logs = likelihood + g * count;
    for (int32_t c = 0; c < count; c++) {
      logs[c] =
          curves->information[c] *
          log_curve(curves, c, grid[g] - curves->mode[c], growth * decay[c]);
      top[c] = logs[c] > top[c] ? logs[c] : top[c];
    }
  }
  for (int32_t g = 0; g < points; g++) {
    double *column = likelihood + g * count;
    for (int32_t c = 0; c < count; c++) {
      const double below = column[c] - top[c];
      column[c] = below > least_logarithm ? exp(below) : 0;
    }
  }
}
