// The sums behind online clustering: per node and block, and pooled.
#ifndef ANYSBM_CORE_ONLINE_STATE_H
#define ANYSBM_CORE_ONLINE_STATE_H

#include "online-pairs.h"
#include "online-values.h"

// What the likelihood counts: first states, transitions, and then the three
// sums of the values.
enum {
  FIRST_0,
  FIRST_1,
  STEP_00,
  STEP_01,
  STEP_10,
  STEP_11,
  OUTCOMES,
  STATISTICS = OUTCOMES + VALUE_SUMS,
};

// Nodes and blocks count from 1 in the arrays, as in R, and from 0 in calls.
typedef struct {
  pair_past past;
  int32_t blocks;
  int32_t arcs;            // per pair: 2 if directed, else 1
  const int32_t *side;     // 1 or 2 if bipartite, else NULL
  const int32_t *joined;   // each node's first snapshot, which may be to come
  const int32_t *arrivals; // the nodes, in order of `joined`
  int32_t present;         // how many of them have joined
  int32_t support;
  int32_t *label;
  double *tally;  // nodes x blocks x width: a node's pairs with each block
  double *census; // scratch of CENSUS_WIDTH x blocks
} online_state;

enum { CENSUS_WIDTH = 6 };

static inline double *tally_of(const online_state *state, int32_t node,
                               int32_t block) {
  return state->tally +
         ((int64_t)node * state->blocks + block) * state->past.width;
}

// Statistics summed over the pairs within blocks, and over those between.
typedef struct {
  double within[STATISTICS], between[STATISTICS];
} pooled_counts;

// Sums the tallies afresh from the table of pairs. Costs O(pairs).
void online_recount(const sbm_host *host, online_state *state);

// Begins the next snapshot. Costs O(nodes x blocks) under a half-life.
void online_tick(online_state *state);

// Logs and counts changes of the present snapshot. Costs O(count).
void online_change(online_state *state, const pair_change *changes,
                   const value_change *values, int32_t count);

// Costs O(the node's pairs in the table and changes in the log).
void online_move(online_state *state, int32_t node, int32_t block);

// Costs O(nodes x blocks).
pooled_counts online_pool(const online_state *state);

#endif
