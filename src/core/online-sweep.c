#include "online-sweep.h"

#include <float.h>
#include <math.h>

enum { SETTLING_SWEEPS = 10 };

// Half a count is added to each transition. First states carry no evidence.
static void estimate_law(const double *counts, double *law) {
  law[FIRST_0] = law[FIRST_1] = 0.5;
  for (int32_t row = STEP_00; row < OUTCOMES; row += 2) {
    const double total = counts[row] + counts[row + 1] + 1;
    law[row] = (counts[row] + 0.5) / total;
    law[row + 1] = (counts[row + 1] + 0.5) / total;
  }
}

outcome_weights online_weights(const online_state *state, const double *laws) {
  double estimates[2 * OUTCOMES];
  if (!laws) {
    const pooled_counts pooled = online_pool(state);
    estimate_law(pooled.within, estimates);
    estimate_law(pooled.between, estimates + OUTCOMES);
    laws = estimates;
  }
  outcome_weights weights;
  for (int32_t outcome = 0; outcome < OUTCOMES; outcome++) {
    const double within = laws[outcome];
    const double between = laws[OUTCOMES + outcome];
    const double log_within = within > 0 ? log(within) : 0;
    const double log_between = between > 0 ? log(between) : 0;
    weights.order[outcome] = (within > 0) - (between > 0);
    weights.finite[outcome] = log_within - log_between;
    weights.rounding[outcome] =
        8 * DBL_EPSILON * (1 + fabs(log_within) + fabs(log_between));
  }
  return weights;
}

// The outcomes of a node's pairs with the other members of a block.
static inline void count_outcomes(const online_state *state, int32_t node,
                                  int32_t block, int64_t *counts) {
  const pair_tally *sum = &state->tally[(int64_t)node * state->blocks + block];
  const int64_t others = state->size[block] - (state->label[node] == block + 1);
  const int64_t steps = state->snapshots - 1;
  counts[FIRST_0] = others - sum->first_on - sum->first_unobserved;
  counts[FIRST_1] = sum->first_on;
  counts[STEP_00] =
      sum->held[0][0] + steps * (others - sum->last_on - sum->last_unobserved);
  counts[STEP_01] = sum->held[0][1];
  counts[STEP_10] = sum->held[1][0];
  counts[STEP_11] = sum->held[1][1] + steps * sum->last_on;
}

// Subtracts the integers before weighing them, so equal counts tie exactly.
// Returns 0 unless `rival` is likelier than `holder` by more than rounding.
static inline double advantage(const outcome_weights *weights,
                               const int64_t *rival, const int64_t *holder) {
  int64_t order = 0;
  double finite = 0;
  double rounding = 0;
  for (int32_t outcome = 0; outcome < OUTCOMES; outcome++) {
    const int64_t excess = rival[outcome] - holder[outcome];
    order += excess * weights->order[outcome];
    finite += (double)excess * weights->finite[outcome];
    rounding += fabs((double)excess) * weights->rounding[outcome];
  }
  if (order != 0) {
    return order > 0 ? HUGE_VAL : 0;
  }
  return finite > rounding ? finite : 0;
}

int32_t online_best_block(const online_state *state,
                          const outcome_weights *weights, int32_t node,
                          double *gain) {
  const int32_t current = state->label[node] - 1;
  int32_t best = current;
  int64_t holder[OUTCOMES];
  int64_t rival[OUTCOMES];
  count_outcomes(state, node, current, holder);
  *gain = 0;
  for (int32_t other = 0; other < state->blocks - 1; other++) {
    const int32_t block = other + (other >= current);
    count_outcomes(state, node, block, rival);
    const double lead = advantage(weights, rival, holder);
    if (lead > 0) {
      best = block;
      *gain += lead;
      count_outcomes(state, node, block, holder);
    }
  }
  return best;
}

int32_t online_sweep(online_state *state, const outcome_weights *weights,
                     bool simultaneous, double *inertia, node_move *moves) {
  int32_t count = 0;
  for (int32_t node = 0; node < state->nodes; node++) {
    double gain = 0;
    const int32_t block = online_best_block(state, weights, node, &gain);
    if (gain == 0 || (inertia && gain <= inertia[node])) {
      continue;
    }
    moves[count++] = (node_move){.node = node, .block = block};
    if (inertia) {
      inertia[node] = 0;
    }
    if (!simultaneous) {
      online_move(state, node, block);
    }
  }
  for (int32_t i = 0; simultaneous && i < count; i++) {
    online_move(state, moves[i].node, moves[i].block);
  }
  return count;
}

void online_settle(const sbm_host *host, online_state *state,
                   const double *laws) {
  node_move *moves = ALLOCATE(host, state->nodes, node_move);
  for (int32_t sweep = 0; sweep < SETTLING_SWEEPS; sweep++) {
    host->check_interrupt();
    const outcome_weights weights = online_weights(state, laws);
    if (online_sweep(state, &weights, false, NULL, moves) == 0) {
      break;
    }
  }
}
