// The activity of each node, as a normal random effect, in a network without
// blocks. Blocks then multiply or shift what these effects predict.
#ifndef ANYSBM_CORE_ACTIVITY_H
#define ANYSBM_CORE_ACTIVITY_H

#include "effects.h"
#include "host.h"

#include <stdbool.h>

// Nodes count from 1. A pair may have several observations.
typedef struct {
  int32_t nodes;
  int32_t row_nodes; // 0 unless bipartite
  bool directed;
  // Whether the pairs that are not listed were seen to be 0.
  bool silent;
  int64_t count;
  const int32_t *from;
  const int32_t *to;
  const double *value; // NaN if unobserved
  const double *times; // how often it was seen, or NULL for once
} observations;

typedef struct {
  node_effects effects; // on the log scale
  double rate;
  double frailty;
} rate_activity;

// Events come at the rate times exp(both effects), times a gamma variable of
// variance `frailty` for each pair. With `presence`, only whether there is one
// is seen, and the frailty is given; else it is estimated if it is above 0. It
// must be 0 if there are silent pairs. Costs O(steps x (observations + nodes)).
rate_activity fit_rates(const sbm_host *host, const observations *seen,
                        bool presence, double frailty);

typedef struct {
  node_effects levels;
  node_effects log_scales;
  double location;
  double interaction;
  double scale;
} level_activity;

// Values are normal around location + l + m + interaction * l * m, for the two
// levels l and m (Tukey's model of non-additivity), with a standard deviation
// of the scale times exp(both log scales). They must be near unit scale.
level_activity fit_levels(const sbm_host *host, const observations *seen);

typedef struct {
  int32_t categories;
  int32_t traits;
  const double *loadings; // per trait and category
  node_effects *effects;  // per trait
  double *odds;           // per category, for two typical nodes
} category_activity;

// Values are categories, from 1. The log odds of each rise by its loading on a
// trait, times both nodes' effects on that trait. The traits must be nearly
// uncorrelated. Costs O(steps x traits x categories x (observations + nodes)).
category_activity fit_categories(const sbm_host *host, const observations *seen,
                                 int32_t categories, int32_t traits,
                                 const double *loadings);

static inline int64_t effect_count(const observations *seen) {
  return (int64_t)seen->nodes * (seen->directed ? 2 : 1);
}

#endif
