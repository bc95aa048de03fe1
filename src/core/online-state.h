// The counts behind online clustering: per pair, per node and block, and
// pooled.
//
// Counts are lazy. While a pair stays off its n[0][0] grows by one a snapshot,
// and while it stays on its n[1][1] does, so that count is held less the number
// of steps so far. A pair is then touched only when it changes, and a pair that
// was always off is all zeros and need not be stored.
//
// Nothing overflows: a held count is at most 2e9 in size, and a sum runs over
// at most 1e9 pairs.
#ifndef ANYSBM_CORE_ONLINE_STATE_H
#define ANYSBM_CORE_ONLINE_STATE_H

#include <stdbool.h>

#include "host.h"

enum { PAIR_OFF, PAIR_ON, PAIR_UNOBSERVED };

// What the likelihood counts: first states, then transitions.
enum { FIRST_0, FIRST_1, STEP_00, STEP_01, STEP_10, STEP_11, OUTCOMES };

// One column of the integer matrix that a stream stores.
typedef struct {
  int32_t from, to;    // from 1, with from < to
  int32_t first, last; // the states in the first and the latest snapshot
  int32_t held[2][2];
} pair_record;

// A sum of records.
typedef struct {
  int64_t held[2][2];
  int32_t first_on, first_unobserved;
  int32_t last_on, last_unobserved;
} pair_tally;

// A node's pairs fill `count` slots from `start`, in order of first change.
typedef struct {
  int32_t start, count;
} slot_range;

typedef struct {
  // Set by the caller. Blocks count from 1 in `label`, as in R.
  int32_t nodes, blocks, snapshots;
  int32_t pair_count;
  const pair_record *pairs;
  int32_t *label;
  // Derived by online_open().
  int32_t *size;
  pair_tally *tally; // nodes x blocks: a node's pairs with each block
  pair_tally within, all;
  slot_range *range;
  int32_t *slot_pair;
} online_state;

// Outcomes summed over the pairs within blocks, and over those between.
typedef struct {
  double within[OUTCOMES], between[OUTCOMES];
} pooled_counts;

// Whether the counts of a record could come from so many snapshots.
bool record_is_possible(const pair_record *pair, int32_t snapshots);

// Costs O(pairs + nodes x blocks).
void online_open(const sbm_host *host, online_state *state);

// Gives pair `index` a new state from the latest snapshot on. `pairs` is the
// writable form of state->pairs. Costs O(1).
void online_change(online_state *state, pair_record *pairs, int32_t index,
                   int32_t now);

// Moves a 0-based node to a 0-based block. Costs O(its degree).
void online_move(online_state *state, int32_t node, int32_t block);

// Costs O(blocks).
pooled_counts online_pool(const online_state *state);

#endif
