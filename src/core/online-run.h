// Algorithms 2 and 3 of Avrachenkov, Dreveton and Leskela (2022), over the
// snapshots of a plan.
#ifndef ANYSBM_CORE_ONLINE_RUN_H
#define ANYSBM_CORE_ONLINE_RUN_H

#include "online-batch.h"
#include "online-sweep.h"

typedef struct {
  const double *laws; // as for online_weights()
  int32_t every;
  bool simultaneous;
  double *inertia; // as for online_sweep()
} online_rules;

// One column of a stream's history. Everything counts from 1.
typedef struct {
  int32_t snapshot, node, block;
} label_change;

// One column of a stream's trace.
typedef struct {
  double snapshot;
  pooled_counts pooled;
} trace_point;

// The trace has a point after each of the first 64 sweeps, and then 32 evenly
// spaced ones each time that their number doubles.
typedef struct {
  label_change *history;
  int64_t history_count, history_room;
  trace_point *trace;
  int32_t trace_count;
} online_log;

// `state` is open on `pairs`, as batch_merge() filled them. A snapshot costs
// O(changed pairs), and a sweep what online_sweep() does.
online_log online_run(const sbm_host *host, online_state *state,
                      pair_record *pairs, const batch_plan *plan,
                      const online_rules *rules);

#endif
