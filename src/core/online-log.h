// The log of a stream's changes. Nodes, snapshots and positions count from 1 in
// its columns, as in R.
#ifndef ANYSBM_CORE_ONLINE_LOG_H
#define ANYSBM_CORE_ONLINE_LOG_H

#include "online-tally.h"

enum { LOG_PAGE = 4096 };

typedef struct {
  int32_t from, to, snapshot;
  int32_t step; // PAIR_STATES times the state before, plus the state after
} pair_change;

// 0 unless the pair is on.
typedef struct {
  double before, after;
} value_change;

typedef struct {
  pair_change change;
  int32_t previous_from, previous_to; // the previous change at each node, or 0
} log_entry;

// Only the pages that have room are written, and those are the call's own.
typedef struct {
  int32_t count;
  log_entry **pages;
  value_change **value_pages; // NULL in a stream without values
  int32_t *latest;            // each node's last change, or 0
} change_log;

// Positions count from 0 in calls.
static inline log_entry *entry_at(const change_log *log, uint32_t position) {
  return &log->pages[position / LOG_PAGE][position % LOG_PAGE];
}

static inline value_change value_at(const change_log *log, uint32_t position) {
  return log->value_pages
             ? log->value_pages[position / LOG_PAGE][position % LOG_PAGE]
             : (value_change){0};
}

// The pages have room for it.
static inline void log_change(change_log *log, pair_change change,
                              value_change value) {
  const uint32_t position = (uint32_t)log->count++;
  *entry_at(log, position) = (log_entry){change, log->latest[change.from - 1],
                                         log->latest[change.to - 1]};
  log->latest[change.from - 1] = log->latest[change.to - 1] = log->count;
  if (log->value_pages) {
    log->value_pages[position / LOG_PAGE][position % LOG_PAGE] = value;
  }
}

// The lazy tally of a change, as of its own snapshot, by which there were
// `steps`. The old rates stop before that snapshot and the new ones start after
// it, so it is counted by itself.
static ALWAYS_INLINE pair_tally tally_of_change(pair_change change,
                                                value_change value,
                                                double steps) {
  const int32_t before = (int32_t)((uint32_t)change.step / PAIR_STATES);
  const int32_t after = (int32_t)((uint32_t)change.step % PAIR_STATES);
  const int32_t was_on = before == PAIR_ON;
  const int32_t is_on = after == PAIR_ON;
  const int32_t was_unobserved = before == PAIR_UNOBSERVED;
  const int32_t is_unobserved = after == PAIR_UNOBSERVED;
  const int32_t first = change.snapshot == 1;
  const int32_t lost =
      (was_unobserved | is_unobserved) & (before != PAIR_ABSENT);
  const int32_t on = is_on - was_on;
  const int32_t unobserved = is_unobserved - was_unobserved;
  const double sum = value.after - value.before;
  const double squares = sum * (value.after + value.before);
  return (pair_tally){{
      [FIRST_ON] = first & is_on,
      [FIRST_UNOBSERVED] = first & is_unobserved,
      [TURNED_ON] = (before == PAIR_OFF) & is_on,
      [TURNED_OFF] = was_on & (after == PAIR_OFF),
      [STAYED_ON] = (was_on & is_on) - was_on - steps * on,
      [UNOBSERVED_STEPS] = lost - was_unobserved - steps * unobserved,
      [NOW_ON] = on,
      [NOW_UNOBSERVED] = unobserved,
      [VALUE_COUNT] = (1 - steps) * on,
      [VALUE_SUM] = (1 - steps) * sum,
      [VALUE_SQUARES] = (1 - steps) * squares,
      [NOW_SUM] = sum,
      [NOW_SQUARES] = squares,
  }};
}

#endif
