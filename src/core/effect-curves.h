// The likelihood of a node's effect, on a grid.
#ifndef ANYSBM_CORE_EFFECT_CURVES_H
#define ANYSBM_CORE_EFFECT_CURVES_H

#include "host.h"

#include <stdbool.h>

// At a distance d from its mode, a curve's logarithm is its information times
// -d^2 / 2 if it is `normal`. Otherwise it is that of a Poisson count, whose
// events say less by their saturation r: the information times
// ((1 - exp(-r d)) / r - (exp(d) - 1)) / (1 + r).
typedef struct {
  int32_t count;
  bool normal;
  const double *mode;
  const double *information;
  const double *saturation;
} effect_curves;

// Fills `likelihood`, per point and curve, with the curves over their largest
// values on the grid, and `top` with the logarithms of those.
void tabulate_curves(const sbm_host *host, const effect_curves *curves,
                     const double *grid, int32_t points, double *likelihood,
                     double *top);

#endif
