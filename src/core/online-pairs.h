// The past of a stream's pairs: a table as of some snapshot, and a log of the
// changes since. An update only appends to the log, and a merge of the two is
// rare, so an update costs its own size. Both are read by node, when one moves.
//
// Checking all of either would cost too much, so each column is checked as it
// is read. Nodes, snapshots and positions count from 1 in them, as in R.
#ifndef ANYSBM_CORE_ONLINE_PAIRS_H
#define ANYSBM_CORE_ONLINE_PAIRS_H

#include "host.h"
#include "online-log.h"

enum { PAIR_COUNTS = 4 };

typedef struct {
  int32_t from, to;
  int32_t first, last; // the states in the first and the latest snapshot
} pair_states;

typedef struct {
  double count, sum, squares, last;
} pair_values;

// How many pairs have a `from`, and how many a `to`, up to a node.
typedef struct {
  int32_t from, to;
} pair_ends;

// Pairs are sorted by (from, to). Each has the counts TURNED_ON to
// UNOBSERVED_STEPS, spelt out: in `faded` under a half-life, else in `whole`.
typedef struct {
  int32_t snapshot, count;
  const pair_states *states;
  const int32_t *whole;
  const double *faded;
  const pair_values *values; // NULL in a stream without values
  const int32_t *by_to;      // positions, in order of `to`
  const pair_ends *ends;
} pair_table;

typedef struct {
  int32_t nodes, snapshots;
  int32_t width; // of a tally
  double decay;
  pair_table table;
  change_log log;
  bool damaged; // set once something impossible was read
} pair_past;

static inline bool is_node_pair(int32_t nodes, int32_t from, int32_t to) {
  return from >= 1 && from <= nodes && to >= 1 && to <= nodes && from != to;
}

// Whether the spelt-out counts of one pair could come from so many snapshots.
static inline bool are_possible(const double *counts, int32_t snapshots) {
  return counts[0] >= 0 && counts[1] >= 0 && counts[2] >= 0 && counts[3] >= 0 &&
         counts[0] + counts[1] + counts[2] + counts[3] < snapshots;
}

static inline bool is_observable(int32_t state) {
  return state >= PAIR_OFF && state <= PAIR_UNOBSERVED;
}

// The table's pair at a 0-based position, with its lazy tally as of now; or
// else sets `damaged`, and is NULL.
static ALWAYS_INLINE const pair_states *
read_pair(pair_past *past, int64_t position, pair_tally *tally) {
  const pair_table *table = &past->table;
  if (position < 0 || position >= table->count) {
    past->damaged = true;
    return NULL;
  }
  const pair_states *pair = &table->states[position];
  *tally = (pair_tally){0};
  UNROLLED
  for (int32_t i = 0; i < PAIR_COUNTS; i++) {
    const int64_t cell = position * PAIR_COUNTS + i;
    tally->of[TURNED_ON + i] =
        table->faded ? table->faded[cell] : table->whole[cell];
  }
  if (!is_node_pair(past->nodes, pair->from, pair->to) ||
      !is_observable(pair->first) || !is_observable(pair->last) ||
      !are_possible(tally->of + TURNED_ON, table->snapshot)) {
    past->damaged = true;
    return NULL;
  }
  const pair_values values =
      table->values ? table->values[position] : (pair_values){0};
  tally->of[VALUE_COUNT] = values.count;
  tally->of[VALUE_SUM] = values.sum;
  tally->of[VALUE_SQUARES] = values.squares;
  tally->of[NOW_ON] = pair->last == PAIR_ON;
  tally->of[NOW_UNOBSERVED] = pair->last == PAIR_UNOBSERVED;
  tally->of[NOW_SUM] = values.last;
  tally->of[NOW_SQUARES] = values.last * values.last;
  const int32_t steps = table->snapshot - 1;
  run_tally(tally->of, -weight_of_steps(past->decay, steps), past->width);
  if (pair->first != PAIR_OFF) {
    const double weight = weight_at_age(past->decay, steps);
    tally->of[FIRST_ON] = weight * (pair->first == PAIR_ON);
    tally->of[FIRST_UNOBSERVED] = weight * (pair->first == PAIR_UNOBSERVED);
  }
  if (past->decay > 0) {
    const int32_t age = past->snapshots - table->snapshot;
    fade_tally(tally->of, weight_at_age(past->decay, age), past->width);
  }
  return pair;
}

// The log's entry at a 0-based position; or else sets `damaged`, and is NULL.
static inline const log_entry *read_entry(pair_past *past, int32_t position) {
  if (position >= 0 && position < past->log.count) {
    const log_entry *entry = entry_at(&past->log, (uint32_t)position);
    const pair_change change = entry->change;
    if (is_node_pair(past->nodes, change.from, change.to) &&
        change.snapshot > past->table.snapshot &&
        change.snapshot <= past->snapshots && change.step > 0 &&
        change.step < PAIR_STATES * PAIR_STATES &&
        change.step % PAIR_STATES != PAIR_ABSENT && entry->previous_from >= 0 &&
        entry->previous_from <= position && entry->previous_to >= 0 &&
        entry->previous_to <= position) {
      return entry;
    }
  }
  past->damaged = true;
  return NULL;
}

// The lazy tally of a change, as of now.
static ALWAYS_INLINE pair_tally aged_tally(const pair_past *past,
                                           pair_change change,
                                           value_change value) {
  pair_tally tally = tally_of_change(
      change, value, weight_of_steps(past->decay, change.snapshot - 1));
  const int32_t age = past->snapshots - change.snapshot;
  if (past->decay > 0 && age > 0) {
    fade_tally(tally.of, weight_at_age(past->decay, age), past->width);
  }
  return tally;
}

#endif
