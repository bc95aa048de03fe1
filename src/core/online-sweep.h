// Likelihood sweeps over the nodes of an online state.
#ifndef ANYSBM_CORE_ONLINE_SWEEP_H
#define ANYSBM_CORE_ONLINE_SWEEP_H

#include "online-state.h"

// `laws` holds the probabilities of the outcomes within blocks and then between
// them (Algorithm 2), or is NULL to estimate them (Algorithm 3). With `laws`,
// `value_terms` are the log-ratio's coefficients of the three sums of values.
typedef struct {
  const double *laws, *value_terms;
  int32_t family;
  bool persistence_only; // only the transitions out of 1 are evidence
} online_model;

// The log-ratio of each statistic, within against between. A probability of 0
// is read as a vanishing one, so a log-ratio is `order` infinities plus
// `finite`, and sums of them compare by order first. That never gives NaN.
typedef struct {
  double order[STATISTICS];
  double finite[STATISTICS];
  double rounding[STATISTICS]; // a bound on the error of `finite`
  bool has_order;              // whether any `order` is not 0
} outcome_weights;

// Costs O(nodes x blocks) if the laws are estimated.
outcome_weights online_weights(const online_state *state,
                               const online_model *model);

typedef struct {
  int32_t node, block; // from 0
} node_move;

// Moves each node to its likeliest block: one after the other, or all at once.
// A tie, up to rounding, keeps the current block, and otherwise the first.
// A node moves only for a gain above the prior odds of a stream with a
// half-life, plus its `inertia` unless that is NULL. A move clears the inertia.
// Lists the moves in `moves`, which has room for every node, and returns their
// number. Costs O(nodes x blocks + movers' degrees).
int32_t online_sweep(online_state *state, const outcome_weights *weights,
                     bool simultaneous, double *inertia, node_move *moves);

// Sequential sweeps until no node moves, or a few have been made.
void online_settle(const sbm_host *host, online_state *state,
                   const online_model *model);

// Fills the rows of the present nodes in a nodes x blocks matrix: the
// log-likelihood of each block less that of the likeliest, which may be minus
// infinity, plus what a sweep holds in favour of the current block.
void online_scores(const online_state *state, const outcome_weights *weights,
                   const double *inertia, double *scores);

#endif
