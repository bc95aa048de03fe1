#include "online-sweep.h"

#include <float.h>

#include "online-walk.h"

enum { SETTLING_SWEEPS = 10 };

// Faded counts carry rounding of their own, well below this.
static const double NEGLIGIBLE = 1e-9;

// Half a count is added to each transition. First states carry no evidence.
static void estimate_law(const double *counts, double *law) {
  law[FIRST_0] = law[FIRST_1] = 0.5;
  for (int32_t row = STEP_00; row < OUTCOMES; row += 2) {
    const double total = counts[row] + counts[row + 1] + 1;
    law[row] = (counts[row] + 0.5) / total;
    law[row + 1] = (counts[row + 1] + 0.5) / total;
  }
}

static void weigh(outcome_weights *weights, int32_t statistic,
                  double log_within, double log_between) {
  weights->finite[statistic] = log_within - log_between;
  weights->rounding[statistic] =
      8 * DBL_EPSILON *
      ((statistic < OUTCOMES) + fabs(log_within) + fabs(log_between));
}

static void weigh_values(outcome_weights *weights, const pooled_counts *pooled,
                         int32_t family, int32_t support) {
  const double *within = pooled->within + OUTCOMES;
  const double *between = pooled->between + OUTCOMES;
  const value_sums sums[] = {{within[0], within[1], within[2]},
                             {between[0], between[1], between[2]}};
  const value_shape shape = choose_shape(family, support, sums);
  const value_law laws[] = {estimate_values(shape, sums, 0),
                            estimate_values(shape, sums, 1)};
  for (int32_t i = 0; i < VALUE_SUMS; i++) {
    weigh(weights, OUTCOMES + i, laws[0].terms[i], laws[1].terms[i]);
  }
}

outcome_weights online_weights(const online_state *state,
                               const online_model *model) {
  outcome_weights weights = {0};
  double estimates[2 * OUTCOMES];
  const double *laws = model->laws ? model->laws : estimates;
  if (!model->laws) {
    const pooled_counts pooled = online_pool(state);
    estimate_law(pooled.within, estimates);
    estimate_law(pooled.between, estimates + OUTCOMES);
    if (state->past.width == FULL_WIDTH) {
      weigh_values(&weights, &pooled, model->family, state->support);
    }
  }
  for (int32_t i = 0; model->value_terms && i < VALUE_SUMS; i++) {
    weigh(&weights, OUTCOMES + i, model->value_terms[i], 0);
  }
  const int32_t first = model->persistence_only ? STEP_10 : FIRST_0;
  for (int32_t outcome = first; outcome < OUTCOMES; outcome++) {
    const double within = laws[outcome];
    const double between = laws[OUTCOMES + outcome];
    weights.order[outcome] = (within > 0) - (between > 0);
    weights.has_order = weights.has_order || (within > 0) != (between > 0);
    weigh(&weights, outcome, within > 0 ? log(within) : 0,
          between > 0 ? log(between) : 0);
  }
  return weights;
}

static ALWAYS_INLINE double weighted_sum(const double *counts,
                                         const double *weights) {
  double sum = 0;
  UNROLLED
  for (int32_t i = 0; i < STATISTICS; i++) {
    sum += counts[i] * weights[i];
  }
  return sum;
}

// The log-likelihood that the walk's node has in block `rival` over `holder`. A
// lead within rounding is 0. Subtracts the counts before weighing them, so
// equal counts tie exactly.
static ALWAYS_INLINE double advantage(const node_walk *walk,
                                      const outcome_weights *weights,
                                      int32_t rival, int32_t holder) {
  pair_sums sums = {0};
  double excess[STATISTICS];
  add_pairs(walk, rival, 1, &sums);
  add_pairs(walk, holder, -1, &sums);
  spell_out(walk, &sums, excess);
  const double order =
      weights->has_order ? weighted_sum(excess, weights->order) : 0;
  if (fabs(order) > NEGLIGIBLE) {
    return order > 0 ? HUGE_VAL : -HUGE_VAL;
  }
  const double finite = weighted_sum(excess, weights->finite);
  if (finite <= 0) {
    return finite;
  }
  UNROLLED
  for (int32_t i = 0; i < STATISTICS; i++) {
    excess[i] = fabs(excess[i]);
  }
  return finite > weighted_sum(excess, weights->rounding) ? finite : 0;
}

// The likeliest block of the walk's node, and what it would gain there.
static ALWAYS_INLINE int32_t best_block(const node_walk *walk,
                                        const outcome_weights *weights,
                                        double *gain) {
  const int32_t current = walk->state->label[walk->node] - 1;
  int32_t best = current;
  *gain = 0;
  for (int32_t other = 0; other < walk->state->blocks - 1; other++) {
    const int32_t block = other + (other >= current);
    const double lead = advantage(walk, weights, block, best);
    if (lead > 0) {
      best = block;
      *gain += lead;
    }
  }
  return best;
}

// A label stands for the evidence that has faded, or a quiet night would
// scatter the blocks. If nodes move about once in a half-life, the odds against
// a move are about that many snapshots. They count as far as the stream has
// forgotten its start, and so not at all without a half-life.
static double log_odds_of_staying(const pair_past *past) {
  return past->decay > 0 ? -expm1(-past->decay * past->snapshots) *
                               log1p(log(2) / past->decay)
                         : 0;
}

int32_t online_sweep(online_state *state, const outcome_weights *weights,
                     bool simultaneous, double *inertia, node_move *moves) {
  const double odds = log_odds_of_staying(&state->past);
  int32_t count = 0;
  for (node_walk walk = start_walk(state); next_node(&walk);) {
    double gain = 0;
    const int32_t block = best_block(&walk, weights, &gain);
    if (gain <= odds + (inertia ? inertia[walk.node] : 0)) {
      continue;
    }
    moves[count++] = (node_move){.node = walk.node, .block = block};
    if (inertia) {
      inertia[walk.node] = 0;
    }
    if (!simultaneous) {
      online_move(state, walk.node, block);
    }
  }
  for (int32_t i = 0; simultaneous && i < count; i++) {
    online_move(state, moves[i].node, moves[i].block);
  }
  return count;
}

void online_settle(const sbm_host *host, online_state *state,
                   const online_model *model) {
  node_move *moves = ALLOCATE(host, state->past.nodes, node_move);
  for (int32_t sweep = 0; sweep < SETTLING_SWEEPS; sweep++) {
    host->check_interrupt();
    const outcome_weights weights = online_weights(state, model);
    if (online_sweep(state, &weights, false, NULL, moves) == 0) {
      break;
    }
  }
}

void online_scores(const online_state *state, const outcome_weights *weights,
                   const double *inertia, double *scores) {
  const double odds = log_odds_of_staying(&state->past);
  const int64_t nodes = state->past.nodes;
  for (node_walk walk = start_walk(state); next_node(&walk);) {
    double gain = 0;
    const int32_t best = best_block(&walk, weights, &gain);
    for (int32_t block = 0; block < state->blocks; block++) {
      scores[block * nodes + walk.node] =
          fmin(advantage(&walk, weights, block, best), 0);
    }
    scores[(state->label[walk.node] - 1) * nodes + walk.node] +=
        inertia[walk.node] + odds;
  }
}
