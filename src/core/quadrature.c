#include "quadrature.h"

#include <math.h>
#include <stdbool.h>

// The bins reach from 2^-24 to 2^40, and those at the ends take all beyond.
static const int32_t bin_of_one = 48;

// Below this, the variance of a bin may be rounding from values that have left.
static const double least_variance = 1e-9;

// The moments are those of value / origin - 1.
static void set_points(const double *moments, double origin,
                       quadrature_point *points) {
  const double count = moments[0];
  const double mean = moments[1] / count;
  const double variance = moments[2] / count - mean * mean;
  points[0] = (quadrature_point){origin * (1 + mean), count};
  points[1] = (quadrature_point){0};
  if (variance > least_variance) {
    const double third =
        moments[3] / count - mean * (3 * variance + mean * mean);
    const double centre = third / (2 * variance);
    const double reach = sqrt(variance + centre * centre);
    for (int32_t side = 0; side < 2; side++) {
      const double step = side ? reach : -reach;
      points[side] = (quadrature_point){origin * (1 + mean + centre + step),
                                        count * (1 - centre / step) / 2};
    }
  }
}

void quadrature_add(quadrature *rule, double value, double sign) {
  if (!(value > 0)) {
    return;
  }
  const int32_t bin =
      (int32_t)fmin(fmax(2 * log2(value) + bin_of_one, 0), QUADRATURE_BINS - 1);
  const double origin = ldexp(1, (bin - bin_of_one + 1) / 2);
  double *moments = rule->moments[bin];
  quadrature_point *points = rule->points + 2 * (int64_t)bin;
  const bool empty = moments[0] + sign < 0.5;
  double power = sign;
  for (int32_t order = 0; order < 4; order++) {
    moments[order] = empty ? 0 : moments[order] + power;
    power *= value / origin - 1;
  }
  if (empty) {
    points[0] = points[1] = (quadrature_point){0};
    return;
  }
  set_points(moments, origin, points);
  rule->first = rule->end == 0 || 2 * bin < rule->first ? 2 * bin : rule->first;
  rule->end = 2 * bin + 2 > rule->end ? 2 * bin + 2 : rule->end;
}
