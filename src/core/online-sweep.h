// Likelihood sweeps over the nodes of an online state.
#ifndef ANYSBM_CORE_ONLINE_SWEEP_H
#define ANYSBM_CORE_ONLINE_SWEEP_H

#include "online-state.h"

// The log-ratio of each outcome, within against between. A probability of 0 is
// read as a vanishing one, so a log-ratio is `order` infinities plus `finite`,
// and sums of them compare by order first. That never gives NaN.
typedef struct {
  int32_t order[OUTCOMES];
  double finite[OUTCOMES];
  double rounding[OUTCOMES]; // a bound on the error of `finite`
} outcome_weights;

// `laws` holds the probabilities of the outcomes within blocks and then between
// them (Algorithm 2), or is NULL to estimate them from `state` (Algorithm 3).
outcome_weights online_weights(const online_state *state, const double *laws);

// The likeliest block of a node, both from 0, and the log-likelihood that it
// would gain there, which may be infinite. A tie, up to rounding, keeps the
// current block, and otherwise the first. Costs O(blocks).
int32_t online_best_block(const online_state *state,
                          const outcome_weights *weights, int32_t node,
                          double *gain);

typedef struct {
  int32_t node, block; // from 0
} node_move;

// Moves each node to its likeliest block: one after the other, or all at once.
// Unless `inertia` is NULL, a node moves only for a gain above its inertia,
// which is then cleared. Lists the moves in `moves`, which has room for every
// node, and returns their number. Costs O(nodes x blocks + movers' degrees).
int32_t online_sweep(online_state *state, const outcome_weights *weights,
                     bool simultaneous, double *inertia, node_move *moves);

// Sequential sweeps until no node moves, or a few have been made.
void online_settle(const sbm_host *host, online_state *state,
                   const double *laws);

#endif
