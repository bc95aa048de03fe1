#include "online-batch.h"

#include "graph.h"

enum { EVENTS_AHEAD = 16, DIGIT_BITS = 16, LAST_DIGIT = (1 << DIGIT_BITS) - 1 };

typedef struct {
  int64_t row;
  bool ends;
} spell_event;

// One that is out of range gives the first spell, and damages the batch.
static inline spell_event event_at(spell_batch *batch, int64_t index) {
  const uint64_t event = (uint64_t)batch->events[index] - 1;
  if (event / 2 >= (uint64_t)batch->spells) {
    batch->damaged = true;
    return (spell_event){0};
  }
  return (spell_event){.row = (int64_t)(event / 2), .ends = event % 2 == 1};
}

static inline const int32_t *time_cell(const spell_batch *batch,
                                       spell_event event) {
  return (event.ends ? batch->end : batch->start) + event.row;
}

static inline int64_t time_of(const spell_batch *batch, spell_event event) {
  return (int64_t)*time_cell(batch, event) + event.ends;
}

static inline int32_t state_of(double value) {
  return isnan(value) ? PAIR_UNOBSERVED : value != 0;
}

// Whether spell `row` goes straight on into the next.
static inline bool touches_next(const spell_batch *batch, int64_t row) {
  return row >= 0 && row + 1 < batch->spells &&
         (int64_t)batch->end[row] + 1 == batch->start[row + 1] &&
         batch->from[row] == batch->from[row + 1] &&
         batch->to[row] == batch->to[row + 1];
}

static inline bool repeats_value(const spell_batch *batch, int64_t row) {
  const double *value = batch->value;
  return !value || value[row] == value[row - 1] ||
         (isnan(value[row]) && isnan(value[row - 1]));
}

// A spell that ends as the next starts makes one change, at that start, or
// none.
void list_events(const sbm_host *host, spell_batch *batch) {
  int32_t *events = ALLOCATE(host, 2 * batch->spells, int32_t);
  int64_t count = 0;
  for (int64_t row = 0; row < batch->spells; row++) {
    if (batch->start[row] > 0 && batch->start[row] <= batch->snapshots &&
        !(touches_next(batch, row - 1) && repeats_value(batch, row))) {
      events[count++] = (int32_t)(2 * row + 1);
    }
    if (batch->end[row] >= 0 && batch->end[row] < batch->snapshots &&
        !touches_next(batch, row)) {
      events[count++] = (int32_t)(2 * row + 2);
    }
  }
  batch->events = events;
  batch->event_count = count;
}

// A stable counting sort by the digit of the time that begins at bit `shift`.
static void sort_by_digit(const sbm_host *host, spell_batch batch,
                          int32_t shift, int32_t *sorted) {
  const int32_t top = batch.snapshots >> shift;
  const int32_t last = top < LAST_DIGIT ? top : LAST_DIGIT;
  int32_t *next = ALLOCATE(host, last + 2, int32_t);
  for (int64_t i = 0; i < batch.event_count; i++) {
    next[(time_of(&batch, event_at(&batch, i)) >> shift & LAST_DIGIT) + 1]++;
  }
  for (int32_t digit = 0; digit < last; digit++) {
    next[digit + 1] += next[digit];
  }
  for (int64_t i = 0; i < batch.event_count; i++) {
    const int64_t time = time_of(&batch, event_at(&batch, i));
    sorted[next[time >> shift & LAST_DIGIT]++] = batch.events[i];
  }
}

void sort_events(const sbm_host *host, spell_batch batch, int32_t *sorted) {
  const bool two_digits = batch.snapshots > LAST_DIGIT;
  if (two_digits) {
    int32_t *by_low_digit = ALLOCATE(host, batch.event_count, int32_t);
    sort_by_digit(host, batch, 0, by_low_digit);
    batch.events = by_low_digit;
  }
  sort_by_digit(host, batch, two_digits ? DIGIT_BITS : 0, sorted);
}

// Returns the step of an event.
static inline int32_t read_event(const spell_batch *batch, spell_event event,
                                 value_change *change) {
  if (!batch->value) {
    *change = (value_change){.before = event.ends, .after = !event.ends};
    return event.ends ? PAIR_STATES * PAIR_ON : PAIR_ON;
  }
  const double own = batch->value[event.row];
  const double earlier =
      touches_next(batch, event.row - 1) ? batch->value[event.row - 1] : 0;
  const double before = event.ends ? own : earlier;
  const double after = event.ends ? 0 : own;
  *change = (value_change){.before = isnan(before) ? 0 : before,
                           .after = isnan(after) ? 0 : after};
  return PAIR_STATES * state_of(before) + state_of(after);
}

int32_t next_changes(spell_batch *batch, int32_t most, pair_change *changes,
                     value_change *values) {
  int32_t count = 0;
  for (; count < most && batch->taken < batch->event_count; count++) {
    // The events of a snapshot lie far apart among the spells.
    if (batch->taken + EVENTS_AHEAD < batch->event_count) {
      const spell_event ahead = event_at(batch, batch->taken + EVENTS_AHEAD);
      PREFETCH(batch->from + ahead.row);
      PREFETCH(batch->to + ahead.row);
      PREFETCH(time_cell(batch, ahead));
    }
    const spell_event event = event_at(batch, batch->taken);
    const pair_change change = {
        .from = batch->from[event.row],
        .to = batch->to[event.row],
        .step = read_event(batch, event, &values[count]),
    };
    if (time_of(batch, event) != batch->done || change.step == 0 ||
        !is_node_pair(batch->nodes, change.from, change.to)) {
      break;
    }
    changes[count] = change;
    batch->taken++;
  }
  return count;
}

// The next snapshot by which so many `changes` have come, or else the last.
static int64_t snapshot_with(spell_batch *batch, double changes) {
  if (!(changes <= (double)(batch->event_count - batch->taken))) {
    return batch->snapshots;
  }
  const int64_t next = (int64_t)batch->done + 1;
  if (changes <= 0) {
    return next;
  }
  const int64_t index = batch->taken + (int64_t)ceil(changes) - 1;
  const int64_t time = time_of(batch, event_at(batch, index));
  return time > next ? time : next;
}

batch_plan plan_batch(spell_batch *batch, int32_t seen, int32_t every,
                      double room, double enough) {
  const int64_t earlier = (int64_t)seen - batch->done;
  int64_t sweep = earlier + snapshot_with(batch, enough);
  sweep = ((sweep < 2 ? 2 : sweep) + every - 1) / every * every - earlier;
  int64_t last = snapshot_with(batch, room);
  last = sweep < last ? sweep : last;
  last = batch->snapshots < last ? batch->snapshots : last;

  for (int64_t low = batch->taken; low < batch->event_count;) {
    const int64_t middle = low + (batch->event_count - low) / 2;
    if (time_of(batch, event_at(batch, middle)) > last) {
      batch->event_count = middle;
    } else {
      low = middle + 1;
    }
  }
  return (batch_plan){.snapshots = (int32_t)(last - batch->done),
                      .changes = batch->event_count - batch->taken};
}
