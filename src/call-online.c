#include "init.h"

#include <string.h>

#include "bridge-online.h"
#include "core/online-merge.h"

static const int32_t *unpack_rows(SEXP spells, const char *name,
                                  int64_t count) {
  return unpack_columns(list_field(spells, name), INTSXP, 1, count, name);
}

// A batch that has no nodes and no events yet.
static spell_batch unpack_bare_batch(SEXP spells) {
  const int64_t count = Rf_xlength(list_field(spells, "from"));
  SEXP value = list_field(spells, "value");
  if (count > MOST_PAIRS) {
    raise_damaged("from", "has the wrong length");
  }
  return (spell_batch){
      .snapshots = unpack_int(list_field(spells, "snapshots"), 1,
                              MOST_SNAPSHOTS, "snapshots"),
      .spells = count,
      .from = unpack_rows(spells, "from", count),
      .to = unpack_rows(spells, "to", count),
      .start = unpack_rows(spells, "start", count),
      .end = unpack_rows(spells, "end", count),
      .value = Rf_isNull(value) ? NULL : unpack_doubles(value, count, "value"),
  };
}

// The `events` of the spells, as sort_events() gives them.
SEXP call_online_events(SEXP spells) {
  const sbm_host host = r_host(R_NilValue);
  spell_batch batch = unpack_bare_batch(spells);
  list_events(&host, &batch);
  SEXP events = PROTECT(Rf_allocVector(INTSXP, batch.event_count));
  sort_events(&host, batch, INTEGER(events));
  UNPROTECT(1);
  return events;
}

static spell_batch unpack_batch(SEXP spells, const pair_past *past) {
  spell_batch batch = unpack_bare_batch(spells);
  batch.nodes = past->nodes;
  batch.event_count = Rf_xlength(list_field(spells, "events"));
  if (batch.event_count > 2 * batch.spells) {
    raise_damaged("events", "has the wrong length");
  }
  batch.events = unpack_rows(spells, "events", batch.event_count);
  batch.taken = unpack_int(list_field(spells, "taken"), 0,
                           (int32_t)batch.event_count, "taken");
  batch.done =
      unpack_int(list_field(spells, "done"), 0, batch.snapshots - 1, "done");
  if (batch.snapshots - batch.done > MOST_SNAPSHOTS - past->snapshots) {
    raise_limit("a stream holds at most 2,000,000,000 snapshots");
  }
  return batch;
}

// The rules' inertia is a copy, which becomes element `index` of `result`.
static online_rules unpack_rules(SEXP stream, SEXP model, int32_t nodes,
                                 SEXP result, int32_t index) {
  const double *inertia = unpack_inertia(stream, nodes);
  return (online_rules){
      .model = unpack_model(model),
      .every = unpack_int(list_field(stream, "every"), 1, INT32_MAX, "every"),
      .simultaneous =
          unpack_flag(list_field(stream, "simultaneous"), "simultaneous"),
      .inertia = memcpy(new_double_field(result, index, nodes), inertia,
                        (size_t)nodes * sizeof *inertia),
  };
}

static void pack_log(SEXP list, int32_t index, const online_log *log) {
  label_change *history = new_matrix_field(
      list, index, INTSXP, ROWS_OF(label_change, int32_t), log->history_count);
  for (int64_t i = 0; i < log->history_count; i++) {
    history[i] = log->history[i];
  }
  trace_point *trace = new_matrix_field(
      list, index + 1, REALSXP, ROWS_OF(trace_point, double), log->trace_count);
  for (int32_t i = 0; i < log->trace_count; i++) {
    trace[i] = log->trace[i];
  }
}

// Takes the next snapshots of `spells`, as far as plan_batch() goes with `room`
// and `enough`. Returns the stream's new fields, how many events have been
// `taken`, and what to add to its `history` and `trace`.
SEXP call_online_advance(SEXP stream, SEXP model, SEXP spells, SEXP room,
                         SEXP enough) {
  enum { INERTIA = STATE_FIELD_COUNT, SNAPSHOTS, SUPPORT, TAKEN, LOG };
  const sbm_host host = r_host(R_NilValue);
  const char *names[] = {STATE_FIELDS, "inertia", "snapshots",  "support",
                         "taken",      "log",     "log_values", "history",
                         "trace",      ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  online_state state = unpack_state(&host, stream, result);
  const online_rules rules =
      unpack_rules(stream, model, state.past.nodes, result, INERTIA);
  spell_batch batch = unpack_batch(spells, &state.past);

  const batch_plan plan =
      plan_batch(&batch, state.past.snapshots, rules.every,
                 unpack_double(room, "room"), unpack_double(enough, "enough"));
  lengthen_log(stream, &state.past, plan.changes, result, LOG);
  const online_log log = online_run(&host, &state, &batch, plan, &rules);
  if (batch.damaged) {
    raise_damaged("open", "or the new spells are out of range or out of order");
  }

  pack_state(&state, result);
  *new_int_field(result, SNAPSHOTS, 1) = state.past.snapshots;
  *new_int_field(result, SUPPORT, 1) = state.support;
  *new_int_field(result, TAKEN, 1) = (int32_t)batch.taken;
  pack_log(result, LOG + 2, &log);
  UNPROTECT(1);
  return result;
}

// The table of pairs with the log merged in.
SEXP call_online_merge(SEXP stream) {
  const sbm_host host = r_host(R_NilValue);
  const char *names[] = {"states", "counts", "values", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  pair_past past = unpack_past(stream);
  const sorted_log log = sort_log(&host, &past);
  const int64_t count = count_merged_pairs(&past.table, &log);
  if (count > MOST_PAIRS) {
    raise_limit("a stream holds at most 1,000,000,000 pairs");
  }
  pair_columns merged = {
      .states = new_matrix_field(result, 0, INTSXP,
                                 ROWS_OF(pair_states, int32_t), count),
  };
  if (past.decay > 0) {
    merged.faded = new_matrix_field(result, 1, REALSXP, PAIR_COUNTS, count);
  } else {
    merged.whole = new_matrix_field(result, 1, INTSXP, PAIR_COUNTS, count);
  }
  if (past.width == FULL_WIDTH) {
    merged.values = new_matrix_field(result, 2, REALSXP,
                                     ROWS_OF(pair_values, double), count);
  }
  merge_pairs(&host, &past, &log, &merged);
  check_intact(&past);
  UNPROTECT(1);
  return result;
}

// The stream's fields with its tallies summed afresh from its table of pairs.
SEXP call_online_recount(SEXP stream) {
  const sbm_host host = r_host(R_NilValue);
  const char *names[] = {STATE_FIELDS, ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  online_state state = unpack_state(&host, stream, result);
  online_recount(&host, &state);
  pack_state(&state, result);
  UNPROTECT(1);
  return result;
}

// The stream's fields under new `labels`, which sweeps then settle unless
// `model` is NULL.
SEXP call_online_relabel(SEXP stream, SEXP labels, SEXP model) {
  const sbm_host host = r_host(R_NilValue);
  const char *names[] = {STATE_FIELDS, ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  online_state state = unpack_state(&host, stream, result);
  const int32_t *wanted =
      unpack_ints(labels, state.past.nodes, 1, state.blocks, "labels");
  for (int32_t node = 0; node < state.past.nodes; node++) {
    if (wanted[node] != state.label[node]) {
      online_move(&state, node, wanted[node] - 1);
    }
    if (node % (1 << 14) == 0) {
      host.check_interrupt();
    }
  }
  if (!Rf_isNull(model)) {
    const online_model given = unpack_model(model);
    online_settle(&host, &state, &given);
  }
  pack_state(&state, result);
  UNPROTECT(1);
  return result;
}

// The matrix of online_scores(), with zeros for nodes that have yet to join.
SEXP call_online_scores(SEXP stream, SEXP model) {
  const sbm_host host = r_host(R_NilValue);
  SEXP fields = PROTECT(Rf_allocVector(VECSXP, STATE_FIELD_COUNT + 1));
  const online_state state = unpack_state(&host, stream, fields);
  const int32_t nodes = state.past.nodes;
  const online_model given = unpack_model(model);
  const outcome_weights weights = online_weights(&state, &given);
  double *scores =
      new_matrix_field(fields, STATE_FIELD_COUNT, REALSXP, nodes, state.blocks);
  memset(scores, 0, (size_t)nodes * (size_t)state.blocks * sizeof *scores);
  online_scores(&state, &weights, unpack_inertia(stream, nodes), scores);
  UNPROTECT(1);
  return VECTOR_ELT(fields, STATE_FIELD_COUNT);
}

static void unpack_sums(SEXP x, value_sums *sums) {
  memcpy(sums, unpack_finite(x, (int64_t)2 * VALUE_SUMS, "pooled_values"),
         2 * sizeof *sums);
}

// The laws of the pooled `sums`, in the shape that the sums `shaping` suggest.
// `laws` has a column for each: the mean, the sd and the three terms.
SEXP call_online_value_laws(SEXP family, SEXP support, SEXP shaping,
                            SEXP sums) {
  const char *names[] = {"family", "dispersion", "laws", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  value_sums classes[2];
  unpack_sums(shaping, classes);
  const value_shape shape = choose_shape(
      unpack_int(family, 0, FAMILIES - 1, "family"),
      unpack_int(support, SUPPORT_COUNTS, SUPPORT_REAL, "support"), classes);
  *new_int_field(result, 0, 1) = shape.family;
  *new_double_field(result, 1, 1) = shape.dispersion;
  unpack_sums(sums, classes);
  value_law *laws =
      new_matrix_field(result, 2, REALSXP, ROWS_OF(value_law, double), 2);
  laws[0] = estimate_values(shape, classes, 0);
  laws[1] = estimate_values(shape, classes, 1);
  UNPROTECT(1);
  return result;
}
