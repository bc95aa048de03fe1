// A pair is observed from the snapshot at which the later of its nodes joined.
// Tallies leave out the silence of pairs, so a walk over the nodes in order of
// arrival adds it: each node shares all its own steps with those before it.
#ifndef ANYSBM_CORE_ONLINE_WALK_H
#define ANYSBM_CORE_ONLINE_WALK_H

#include <string.h>

#include "online-state.h"

// A walk over the present nodes, in order of arrival. One runs at a time.
typedef struct {
  const online_state *state;
  int32_t visited, node;
  int32_t joined;
  double steps;      // the weight of the steps since `joined`
  double all_steps;  // and of those since the first snapshot
  double first_time; // the weight of the first snapshot
} node_walk;

// Per block and side, leaving out the walk's node: how many came before it, the
// steps of those who came after it, and how many were in the first snapshot.
enum { EARLIER, LATER_STEPS, FOUNDERS, SIDE_WIDTH };

static inline int64_t own_side(const online_state *state, int32_t node) {
  return state->side ? state->side[node] - 1 : 0;
}

static inline int64_t partner_side(const online_state *state, int32_t node) {
  return state->side ? 2 - state->side[node] : 0;
}

static inline double *own_census(const online_state *state, int32_t node) {
  return state->census + (int64_t)(state->label[node] - 1) * CENSUS_WIDTH +
         own_side(state, node) * SIDE_WIDTH;
}

static inline const double *partner_census(const online_state *state,
                                           int32_t node, int32_t block) {
  return state->census + (int64_t)block * CENSUS_WIDTH +
         partner_side(state, node) * SIDE_WIDTH;
}

static inline void visit(node_walk *walk, int32_t arrival) {
  const online_state *state = walk->state;
  walk->node = state->arrivals[arrival] - 1;
  if (state->joined[walk->node] != walk->joined) {
    walk->joined = state->joined[walk->node];
    walk->steps = weight_of_steps(state->past.decay,
                                  state->past.snapshots - walk->joined);
  }
}

// With an empty census.
static inline node_walk blank_walk(const online_state *state) {
  const pair_past *past = &state->past;
  const int32_t steps = past->snapshots > 0 ? past->snapshots - 1 : 0;
  memset(state->census, 0,
         (size_t)state->blocks * CENSUS_WIDTH * sizeof *state->census);
  return (node_walk){
      .state = state,
      .all_steps = weight_of_steps(past->decay, steps),
      .first_time = weight_at_age(past->decay, steps),
  };
}

static ALWAYS_INLINE node_walk start_walk(const online_state *state) {
  node_walk walk = blank_walk(state);
  for (int32_t arrival = 0; arrival < state->present; arrival++) {
    visit(&walk, arrival);
    double *census = own_census(state, walk.node);
    census[LATER_STEPS] += walk.steps;
    census[FOUNDERS] += walk.joined == 1;
  }
  return walk;
}

// Goes on to the next node, if there is one. The last may have been moved.
static ALWAYS_INLINE bool next_node(node_walk *walk) {
  if (walk->visited > 0) {
    double *census = own_census(walk->state, walk->node);
    census[EARLIER]++;
    census[FOUNDERS] += walk->joined == 1;
  }
  if (walk->visited == walk->state->present) {
    return false;
  }
  visit(walk, walk->visited++);
  double *census = own_census(walk->state, walk->node);
  census[LATER_STEPS] -= walk->steps;
  census[FOUNDERS] -= walk->joined == 1;
  return true;
}

// The tally of some pairs, and the first snapshots and the steps of all of
// them, silent or not.
typedef struct {
  pair_tally tally;
  double firsts, steps;
} pair_sums;

// Adds or subtracts the pairs of the walk's node with a block's other members.
static ALWAYS_INLINE void add_pairs(const node_walk *walk, int32_t block,
                                    double sign, pair_sums *sums) {
  const online_state *state = walk->state;
  const double *census = partner_census(state, walk->node, block);
  const double arcs = sign * state->arcs;
  sums->firsts += walk->joined == 1 ? arcs * census[FOUNDERS] : 0;
  sums->steps += arcs * (walk->steps * census[EARLIER] + census[LATER_STEPS]);
  add_tally(sums->tally.of, tally_of(state, walk->node, block), sign,
            state->past.width);
}

// Gives their STATISTICS, which are linear in the sums.
static ALWAYS_INLINE void spell_out(const node_walk *walk,
                                    const pair_sums *sums, double *counts) {
  pair_tally spelt = sums->tally;
  double *tally = spelt.of;
  run_tally(tally, walk->all_steps, FULL_WIDTH);
  counts[FIRST_1] = tally[FIRST_ON];
  counts[FIRST_0] = walk->first_time * sums->firsts - tally[FIRST_ON] -
                    tally[FIRST_UNOBSERVED];
  counts[STEP_01] = tally[TURNED_ON];
  counts[STEP_10] = tally[TURNED_OFF];
  counts[STEP_11] = tally[STAYED_ON];
  counts[STEP_00] = sums->steps - (tally[TURNED_ON] + tally[TURNED_OFF] +
                                   tally[STAYED_ON] + tally[UNOBSERVED_STEPS]);
  const bool with_values = walk->state->past.width == FULL_WIDTH;
  UNROLLED
  for (int32_t i = 0; i < VALUE_SUMS; i++) {
    counts[OUTCOMES + i] = with_values ? tally[VALUE_COUNT + i] : 0;
  }
}

#endif
