#include "online-merge.h"

#include "graph.h"

enum { ENTRIES_AHEAD = 16 };

// Two counting sorts: by `to`, and then by `from`.
sorted_log sort_log(const sbm_host *host, pair_past *past) {
  const change_log *log = &past->log;
  pair_ends *next = ALLOCATE(host, past->nodes + 1, pair_ends);
  for (int32_t position = 0; position < log->count; position++) {
    const log_entry *entry = read_entry(past, position);
    if (!entry) {
      return (sorted_log){0};
    }
    next[entry->change.from].from++;
    next[entry->change.to].to++;
  }
  for (int32_t node = 0; node < past->nodes; node++) {
    next[node + 1].from += next[node].from;
    next[node + 1].to += next[node].to;
  }
  uint32_t *by_to = ALLOCATE(host, log->count, uint32_t);
  for (uint32_t position = 0; position < (uint32_t)log->count; position++) {
    by_to[next[entry_at(log, position)->change.to - 1].to++] = position;
  }
  host->check_interrupt();
  const sorted_log sorted = {
      .count = log->count,
      .changes = ALLOCATE(host, log->count, pair_change),
      .values =
          log->value_pages ? ALLOCATE(host, log->count, value_change) : NULL,
  };
  for (int32_t i = 0; i < log->count; i++) {
    if (i < log->count - ENTRIES_AHEAD) {
      PREFETCH(entry_at(log, by_to[i + ENTRIES_AHEAD]));
    }
    const pair_change change = entry_at(log, by_to[i])->change;
    const int32_t place = next[change.from - 1].from++;
    sorted.changes[place] = change;
    if (sorted.values) {
      sorted.values[place] = value_at(log, by_to[i]);
    }
  }
  return sorted;
}

// Walks the table and the sorted log together. The current pair is at
// `position` in the table if it is `stored`, and has the changes from
// `first_change` up to `end_change`.
typedef struct {
  const pair_table *table;
  const sorted_log *log;
  bool stored;
  int32_t position, first_change, end_change;
} pair_walk;

static inline uint64_t pair_key(int32_t from, int32_t to) {
  return (uint64_t)(uint32_t)from << 32U | (uint32_t)to;
}

static inline uint64_t next_change_key(const pair_walk *walk) {
  const pair_change *change = &walk->log->changes[walk->end_change];
  return pair_key(change->from, change->to);
}

static ALWAYS_INLINE bool next_pair(pair_walk *walk) {
  const int32_t changes = walk->log->count;
  walk->position += walk->stored;
  walk->first_change = walk->end_change;
  const bool changed = walk->end_change < changes;
  uint64_t key = changed ? next_change_key(walk) : UINT64_MAX;
  walk->stored = walk->position < walk->table->count;
  if (walk->stored) {
    const pair_states *pair = &walk->table->states[walk->position];
    walk->stored = pair_key(pair->from, pair->to) <= key;
    key = walk->stored ? pair_key(pair->from, pair->to) : key;
  }
  while (walk->end_change < changes && next_change_key(walk) == key) {
    walk->end_change++;
  }
  return walk->stored || changed;
}

int64_t count_merged_pairs(const pair_table *table, const sorted_log *log) {
  pair_walk walk = {.table = table, .log = log};
  int64_t count = 0;
  while (next_pair(&walk)) {
    count++;
  }
  return count;
}

// Sums up the current pair. Returns false if it is damaged.
static inline bool sum_pair(pair_past *past, const pair_walk *walk,
                            pair_states *pair, pair_tally *sum, double *value) {
  if (walk->stored) {
    if (!read_pair(past, walk->position, sum)) {
      return false;
    }
    *pair = past->table.states[walk->position];
    *value = sum->of[NOW_SUM];
  }
  for (int32_t i = walk->first_change; i < walk->end_change; i++) {
    const pair_change change = walk->log->changes[i];
    const value_change values =
        walk->log->values ? walk->log->values[i] : (value_change){0};
    const pair_tally term = aged_tally(past, change, values);
    add_tally(sum->of, term.of, 1, past->width);
    pair->from = change.from;
    pair->to = change.to;
    pair->last = change.step % PAIR_STATES;
    pair->first = change.snapshot == 1 ? pair->last : pair->first;
    *value = values.after;
  }
  run_tally(sum->of, weight_of_steps(past->decay, past->snapshots - 1),
            past->width);
  if (past->decay > 0) {
    // Rounding can take a faded count just below 0.
    UNROLLED
    for (int32_t i = TURNED_ON; i <= UNOBSERVED_STEPS; i++) {
      sum->of[i] = fmax(sum->of[i], 0);
    }
  }
  return are_possible(sum->of + TURNED_ON, past->snapshots);
}

static void write_sums(const pair_columns *merged, int64_t position,
                       const pair_tally *sum, double value) {
  UNROLLED
  for (int32_t i = 0; i < PAIR_COUNTS; i++) {
    const int64_t cell = position * PAIR_COUNTS + i;
    if (merged->faded) {
      merged->faded[cell] = sum->of[TURNED_ON + i];
    } else {
      merged->whole[cell] = (int32_t)sum->of[TURNED_ON + i];
    }
  }
  if (merged->values) {
    merged->values[position] = (pair_values){
        .count = fmax(sum->of[VALUE_COUNT], 0),
        .sum = sum->of[VALUE_SUM],
        .squares = fmax(sum->of[VALUE_SQUARES], 0),
        .last = value,
    };
  }
}

void merge_pairs(const sbm_host *host, pair_past *past, const sorted_log *log,
                 const pair_columns *merged) {
  pair_walk walk = {.table = &past->table, .log = log};
  uint64_t previous = 0;
  for (int64_t position = 0; next_pair(&walk); position++) {
    pair_states pair = {0};
    pair_tally sum = {0};
    double value = 0;
    if (!sum_pair(past, &walk, &pair, &sum, &value) ||
        pair_key(pair.from, pair.to) <= previous) {
      past->damaged = true;
      return;
    }
    previous = pair_key(pair.from, pair.to);
    merged->states[position] = pair;
    write_sums(merged, position, &sum, value);
    if (position % (1 << 20) == 0) {
      host->check_interrupt();
    }
  }
}
