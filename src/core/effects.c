#include "effects.h"

#include <math.h>

derivatives new_derivatives(const sbm_host *host, int64_t count) {
  return (derivatives){ALLOCATE(host, count, double),
                       ALLOCATE(host, count, double)};
}

node_effects new_effects(const sbm_host *host, int64_t count) {
  return (node_effects){.value = ALLOCATE(host, count, double),
                        .information = ALLOCATE(host, count, double),
                        .variance = 1};
}

// Weighted least squares, with the effects integrated out, under a standard
// normal prior. Returns what integrating out the slope costs.
static double step_slope(node_effects *effects, const derivatives *d,
                         int64_t count) {
  double score = 0;
  double precision = 1;
  for (int64_t at = 0; effects->guide && at < count; at++) {
    const double information = fmax(d->information[at], 0);
    const double weight =
        effects->guide[at] / (1 + information * effects->variance);
    score += weight * (information * effects->value[at] + d->score[at]);
    precision += weight * information * effects->guide[at];
  }
  effects->slope += step_share * (score / precision - effects->slope);
  return (log(precision) + effects->slope * effects->slope) / 2;
}

static double deviation(const node_effects *effects, int64_t at) {
  return effects->value[at] -
         (effects->guide ? effects->slope * effects->guide[at] : 0);
}

double step_effects(node_effects *effects, const derivatives *d, int64_t count,
                    double *mean) {
  const double variance = effects->variance;
  double change = 0;
  double squares = 0;
  *mean = effects->parameters = 0;
  effects->cost = step_slope(effects, d, count);
  for (int64_t at = 0; at < count; at++) {
    const double information = fmax(d->information[at], 0);
    const double precision = information + 1 / variance;
    const double step = step_share *
                        (d->score[at] - deviation(effects, at) / variance) /
                        precision;
    effects->value[at] += fmax(-1, fmin(step, 1));
    *mean += effects->value[at] / (double)count;
    change += step * step * precision;
    effects->information[at] = information;
    effects->parameters += information / precision;
    effects->cost += log1p(information * variance) / 2;
    d->score[at] = d->information[at] = 0;
  }
  for (int64_t at = 0; at < count; at++) {
    effects->value[at] -= *mean;
    squares += deviation(effects, at) * deviation(effects, at);
  }
  effects->cost += squares / variance / 2;
  // The floor is an effect of 0.1%, which no data could show.
  effects->variance = fmax(squares / (effects->parameters + 1), 1e-6);
  return change / (double)count;
}
