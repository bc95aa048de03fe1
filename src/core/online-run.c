#include "online-run.h"

#include <string.h>

enum {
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

static void sweep_and_log(const sbm_host *host, online_state *state,
                          const online_rules *rules, node_move *moves,
                          online_log *log) {
  const outcome_weights weights = online_weights(state, rules->laws);
  const int32_t count =
      online_sweep(state, &weights, rules->simultaneous, rules->inertia, moves);
  log_moves(host, log, state->snapshots, moves, count);
  if (is_traced(state->snapshots / rules->every)) {
    log->trace[log->trace_count++] = (trace_point){
        .snapshot = state->snapshots,
        .pooled = online_pool(state),
    };
  }
}

online_log online_run(const sbm_host *host, online_state *state,
                      pair_record *pairs, const batch_plan *plan,
                      const online_rules *rules) {
  const int32_t points =
      plan->snapshots < LONGEST_TRACE ? plan->snapshots : LONGEST_TRACE;
  online_log log = {
      .history = ALLOCATE(host, 0, label_change),
      .trace = ALLOCATE(host, points, trace_point),
  };
  node_move *moves = ALLOCATE(host, state->nodes, node_move);
  int64_t work = 0;
  for (int32_t snapshot = 0; snapshot < plan->snapshots; snapshot++) {
    state->snapshots++;
    const int64_t end = plan->offset[snapshot + 1];
    for (int64_t i = plan->offset[snapshot]; i < end; i++) {
      const uint32_t change = plan->changes[i];
      online_change(state, pairs, changed_pair(change), changed_state(change));
    }
    work += end - plan->offset[snapshot];
    if (sweep_is_due(state->snapshots, rules->every)) {
      sweep_and_log(host, state, rules, moves, &log);
      work += (int64_t)state->nodes * state->blocks;
    }
    if (work > WORK_BETWEEN_CHECKS) {
      host->check_interrupt();
      work = 0;
    }
  }
  return log;
}
