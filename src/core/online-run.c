#include "online-run.h"

#include <string.h>

enum {
  CHANGES_AT_ONCE = 32,
  FULL_TRACE = 64,
  LONGEST_TRACE = FULL_TRACE / 2 * 32,
  WORK_BETWEEN_CHECKS = 1 << 20,
};

static bool is_traced(int32_t sweep) {
  while (sweep > FULL_TRACE && sweep % 2 == 0) {
    sweep /= 2;
  }
  return sweep <= FULL_TRACE;
}

static void log_moves(const sbm_host *host, online_log *log, int32_t snapshot,
                      const node_move *moves, int32_t count) {
  if (log->history_count + count > log->history_room) {
    log->history_room = 2 * (log->history_count + count);
    label_change *larger = ALLOCATE(host, log->history_room, label_change);
    memcpy(larger, log->history, (size_t)log->history_count * sizeof *larger);
    log->history = larger;
  }
  for (int32_t i = 0; i < count; i++) {
    log->history[log->history_count++] = (label_change){
        .snapshot = snapshot,
        .node = moves[i].node + 1,
        .block = moves[i].block + 1,
    };
  }
}

static void begin_snapshot(const sbm_host *host, online_state *state,
                           node_move *moves, online_log *log) {
  const int32_t before = state->present;
  online_tick(state);
  for (int32_t arrival = before; arrival < state->present; arrival++) {
    const int32_t node = state->arrivals[arrival] - 1;
    moves[arrival - before] = (node_move){node, state->label[node] - 1};
  }
  log_moves(host, log, state->past.snapshots, moves, state->present - before);
}

// Takes the next snapshot's changes, a few at a time. Returns their number.
static int64_t take_changes(online_state *state, spell_batch *batch) {
  pair_change changes[CHANGES_AT_ONCE];
  value_change values[CHANGES_AT_ONCE];
  int64_t total = 0;
  batch->done++;
  for (int32_t count = CHANGES_AT_ONCE; count == CHANGES_AT_ONCE;) {
    count = next_changes(batch, CHANGES_AT_ONCE, changes, values);
    online_change(state, changes, values, count);
    total += count;
  }
  return total;
}

static void sweep_and_log(const sbm_host *host, online_state *state,
                          const online_rules *rules, node_move *moves,
                          online_log *log) {
  const int32_t snapshot = state->past.snapshots;
  const outcome_weights weights = online_weights(state, &rules->model);
  const int32_t count =
      online_sweep(state, &weights, rules->simultaneous, rules->inertia, moves);
  log_moves(host, log, snapshot, moves, count);
  if (is_traced(snapshot / rules->every)) {
    const pooled_counts pooled = online_pool(state);
    trace_point *point = &log->trace[log->trace_count++];
    point->snapshot = snapshot;
    memcpy(point->within, pooled.within, sizeof point->within);
    memcpy(point->between, pooled.between, sizeof point->between);
  }
}

online_log online_run(const sbm_host *host, online_state *state,
                      spell_batch *batch, batch_plan plan,
                      const online_rules *rules) {
  const int32_t points =
      plan.snapshots < LONGEST_TRACE ? plan.snapshots : LONGEST_TRACE;
  online_log log = {
      .history = ALLOCATE(host, 0, label_change),
      .trace = ALLOCATE(host, points, trace_point),
  };
  node_move *moves = ALLOCATE(host, state->past.nodes, node_move);
  int64_t work = WORK_BETWEEN_CHECKS; // so that short runs check too
  for (int32_t snapshot = 0; snapshot < plan.snapshots; snapshot++) {
    begin_snapshot(host, state, moves, &log);
    work += 1 + take_changes(state, batch);
    const bool sweeps = sweep_is_due(state->past.snapshots, rules->every);
    if (sweeps) {
      sweep_and_log(host, state, rules, moves, &log);
    }
    if (sweeps || state->past.decay > 0) {
      work += (int64_t)state->past.nodes * state->blocks;
    }
    if (work > WORK_BETWEEN_CHECKS) {
      host->check_interrupt();
      work = 0;
    }
  }
  // The changes stop at a spell that is out of range or out of order.
  batch->damaged = batch->damaged || batch->taken < batch->event_count;
  return log;
}
