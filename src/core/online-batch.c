#include "online-batch.h"

#include "graph.h"

enum { EVENTS_AHEAD = 16 };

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

// Returns the step of an event.
static inline int32_t read_event(const spell_batch *batch, spell_event event,
                                 value_change *change) {
  if (!batch->value) {
    *change = (value_change){.before = event.ends, .after = !event.ends};
    return event.ends ? PAIR_STATES * PAIR_ON : PAIR_ON;
  }
  const double own = batch->value[event.row];
  const double earlier = batch->before ? batch->before[event.row] : 0;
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
