// Turns a batch of spells into the changes that each snapshot brings.
#ifndef ANYSBM_CORE_ONLINE_BATCH_H
#define ANYSBM_CORE_ONLINE_BATCH_H

#include "online-state.h"
#include "pairs.h"

// Spells are sorted by (from, to, start) and do not overlap. Snapshots count
// from 1 within the batch, and the first `done` have been taken already.
typedef struct {
  pair_set pairs;
  const int32_t *start, *end;
  const double *value; // NaN marks an unobserved spell; NULL if none is
  int32_t snapshots, done;
} spell_batch;

// The next `snapshots` snapshots of a batch. Snapshot s, from 0, owns the
// changes from offset[s] up to offset[s + 1].
typedef struct {
  int32_t snapshots;
  int64_t pair_count; // stored pairs, once these snapshots are in
  int64_t *offset;
  uint32_t *changes;
} batch_plan;

// A change packs a pair's index, below 2^30, with its new state.
static inline int32_t changed_pair(uint32_t change) {
  return (int32_t)(change >> 2);
}

static inline int32_t changed_state(uint32_t change) {
  return (int32_t)(change & 3);
}

// The second snapshot is the first that has transitions to sweep on.
static inline bool sweep_is_due(int32_t snapshot, int32_t every) {
  return snapshot > 1 && snapshot % every == 0;
}

// Plans up to the first sweep by which `enough` changes have come. It may stop
// sooner, so that memory does not follow the span of time. Leaves `changes`
// unset. Costs O(stored pairs + spells + snapshots).
batch_plan batch_survey(const sbm_host *host, const online_state *state,
                        const spell_batch *batch, int32_t every, double enough);

// Sets plan->changes, and fills `merged` (plan->pair_count records) with the
// stored pairs and, still all zeros, the new ones. Costs as much again.
void batch_merge(const sbm_host *host, const online_state *state,
                 const spell_batch *batch, batch_plan *plan,
                 pair_record *merged);

#endif
