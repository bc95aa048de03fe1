#include "online-batch.h"

#include <math.h>

enum { LONGEST_PLAN = 1 << 20, NO_CHANGE = -1 };

// Walks the stored pairs and those of the batch together, in order.
typedef struct {
  const online_state *state;
  const spell_batch *batch;
  int32_t next_stored;
  // The current pair, and its spells from first_row up to end_row.
  pair_record pair;
  bool stored;
  int64_t first_row, end_row;
} pair_walk;

static inline int64_t pair_key(int32_t from, int32_t to) {
  return ((int64_t)from << 32) | to;
}

static inline int64_t row_key(const pair_set *rows, int64_t row) {
  return row < rows->count ? pair_key(rows->from[row], rows->to[row])
                           : INT64_MAX;
}

static inline bool next_pair(pair_walk *walk) {
  const pair_set *rows = &walk->batch->pairs;
  const int64_t row = walk->end_row;
  int64_t key = row_key(rows, row);
  walk->stored = false;
  if (walk->next_stored < walk->state->pair_count) {
    const pair_record *stored = &walk->state->pairs[walk->next_stored];
    walk->stored = pair_key(stored->from, stored->to) <= key;
  }
  if (walk->stored) {
    walk->pair = walk->state->pairs[walk->next_stored++];
    key = pair_key(walk->pair.from, walk->pair.to);
  } else if (row < rows->count) {
    walk->pair = (pair_record){.from = rows->from[row], .to = rows->to[row]};
  } else {
    return false;
  }
  walk->first_row = row;
  while (row_key(rows, walk->end_row) == key) {
    walk->end_row++;
  }
  return true;
}

// Counts changes by snapshot in `cursor`, and files them if `changes` is set.
typedef struct {
  int32_t snapshots;
  int64_t *cursor;
  uint32_t *changes;
  // Of the current pair.
  uint32_t index;
  int32_t state, first_change;
} change_sink;

static inline void note_state(change_sink *sink, int32_t snapshot,
                              int32_t state) {
  if (state == sink->state || snapshot >= sink->snapshots) {
    return;
  }
  if (sink->changes) {
    sink->changes[sink->cursor[snapshot]] = sink->index << 2 | (uint32_t)state;
  }
  sink->cursor[snapshot]++;
  sink->state = state;
  if (sink->first_change == NO_CHANGE) {
    sink->first_change = snapshot;
  }
}

static inline void note_changes(change_sink *sink, const pair_walk *walk) {
  const spell_batch *batch = walk->batch;
  sink->state = walk->pair.last;
  sink->first_change = NO_CHANGE;
  int32_t next = 0; // the first snapshot that no spell has covered or passed
  for (int64_t row = walk->first_row; row < walk->end_row; row++) {
    if (batch->end[row] <= batch->done) {
      continue;
    }
    const int32_t start = batch->start[row] - batch->done - 1;
    if (start > next) {
      note_state(sink, next, PAIR_OFF);
      next = start;
    }
    const bool unobserved = batch->value && isnan(batch->value[row]);
    note_state(sink, next, unobserved ? PAIR_UNOBSERVED : PAIR_ON);
    next = batch->end[row] - batch->done;
  }
  note_state(sink, next, PAIR_OFF);
}

batch_plan batch_survey(const sbm_host *host, const online_state *state,
                        const spell_batch *batch, int32_t every,
                        double enough) {
  const int32_t left = batch->snapshots - batch->done;
  const int32_t span = left < LONGEST_PLAN ? left : LONGEST_PLAN;
  int64_t *offset = ALLOCATE(host, span + 1, int64_t);
  int64_t *new_pairs = ALLOCATE(host, span, int64_t);
  change_sink sink = {.snapshots = span, .cursor = offset + 1};
  pair_walk walk = {.state = state, .batch = batch};
  while (next_pair(&walk)) {
    note_changes(&sink, &walk);
    if (!walk.stored && sink.first_change != NO_CHANGE) {
      new_pairs[sink.first_change]++;
    }
  }
  host->check_interrupt();

  batch_plan plan = {.pair_count = state->pair_count, .offset = offset};
  while (plan.snapshots < span) {
    const int32_t snapshot = plan.snapshots++;
    plan.pair_count += new_pairs[snapshot];
    offset[snapshot + 1] += offset[snapshot];
    if ((double)offset[snapshot + 1] >= enough &&
        sweep_is_due(state->snapshots + plan.snapshots, every)) {
      break;
    }
  }
  return plan;
}

void batch_merge(const sbm_host *host, const online_state *state,
                 const spell_batch *batch, batch_plan *plan,
                 pair_record *merged) {
  plan->changes = ALLOCATE(host, plan->offset[plan->snapshots], uint32_t);
  change_sink sink = {
      .snapshots = plan->snapshots,
      .cursor = ALLOCATE(host, plan->snapshots, int64_t),
      .changes = plan->changes,
  };
  for (int32_t snapshot = 0; snapshot < plan->snapshots; snapshot++) {
    sink.cursor[snapshot] = plan->offset[snapshot];
  }
  pair_walk walk = {.state = state, .batch = batch};
  while (next_pair(&walk)) {
    note_changes(&sink, &walk);
    if (walk.stored || sink.first_change != NO_CHANGE) {
      merged[sink.index++] = walk.pair;
    }
  }
  host->check_interrupt();
}
