// Turns a batch of spells into the changes that each snapshot brings.
#ifndef ANYSBM_CORE_ONLINE_BATCH_H
#define ANYSBM_CORE_ONLINE_BATCH_H

#include "online-pairs.h"

// Spells are sorted by (from, to, start) and do not overlap. Snapshots count
// from 1 within the batch, and the stream's open spells come at snapshot 0.
// Event 2r - 1 is the start of spell r, and event 2r the snapshot after its
// end. A batch takes many calls, so spells are checked only as they are read.
typedef struct {
  int32_t nodes, snapshots;
  int64_t spells, event_count;
  const int32_t *from, *to, *start, *end;
  const double *value;   // NaN marks an unobserved spell; NULL if all are 1
  const int32_t *events; // as sort_events() gives them
  // The snapshots and the events that have been taken.
  int32_t done;
  int64_t taken;
  bool damaged;
} spell_batch;

// Gives the batch the events that change a pair in one of its snapshots, in
// order of pair. The second writes them in order of time, and then of pair.
// Each costs O(spells).
void list_events(const sbm_host *host, spell_batch *batch);
void sort_events(const sbm_host *host, spell_batch batch, int32_t *sorted);

// Takes up to `most` changes of snapshot `done`, and returns their number. Sets
// their nodes and steps.
int32_t next_changes(spell_batch *batch, int32_t most, pair_change *changes,
                     value_change *values);

// The second snapshot is the first that has transitions to sweep on.
static inline bool sweep_is_due(int32_t snapshot, int32_t every) {
  return snapshot > 1 && snapshot % every == 0;
}

typedef struct {
  int32_t snapshots;
  int64_t changes;
} batch_plan;

// Plans up to the first snapshot by which `room` changes have come, or the
// first sweep by which `enough` have, in a stream that has `seen` snapshots.
// The batch gives up the later events. Costs O(log(events)).
batch_plan plan_batch(spell_batch *batch, int32_t seen, int32_t every,
                      double room, double enough);

#endif
