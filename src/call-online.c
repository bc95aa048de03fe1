#include "init.h"

#include <math.h>
#include <string.h>

#include "core/online-run.h"

// Stored matrices are read as arrays of structs, a column each.
enum {
  RECORD_ROWS = 8,
  HISTORY_ROWS = 3,
  TRACE_ROWS = 1 + 2 * OUTCOMES,
};
_Static_assert(sizeof(pair_record) == RECORD_ROWS * sizeof(int32_t), "padded");
_Static_assert(sizeof(label_change) == HISTORY_ROWS * sizeof(int32_t),
               "padded");
_Static_assert(sizeof(trace_point) == TRACE_ROWS * sizeof(double), "padded");

static void unpack_records(SEXP pairs, online_state *state) {
  const int64_t count = Rf_xlength(pairs) / RECORD_ROWS;
  if (TYPEOF(pairs) != INTSXP || XLENGTH(pairs) != count * RECORD_ROWS ||
      count > MOST_PAIRS) {
    raise_damaged("pairs", "has the wrong type or size");
  }
  state->pair_count = (int32_t)count;
  state->pairs = (const pair_record *)INTEGER_RO(pairs);
  int64_t previous = 0;
  for (int64_t index = 0; index < count; index++) {
    const pair_record *pair = &state->pairs[index];
    const int64_t key = (int64_t)pair->from * state->nodes + pair->to;
    if (pair->from < 1 || pair->from >= pair->to || pair->to > state->nodes ||
        key <= previous) {
      raise_damaged("pairs", "has nodes out of range or out of order");
    }
    if (!record_is_possible(pair, state->snapshots)) {
      raise_damaged("pairs", "has counts that no snapshots could give");
    }
    previous = key;
  }
}

// The state's labels are a copy, which becomes element `index` of `result`.
static online_state unpack_state(SEXP stream, SEXP result, int32_t index) {
  online_state state = {
      .nodes = unpack_int(list_field(stream, "n"), 1, MOST_NODES, "n"),
      .snapshots = unpack_int(list_field(stream, "snapshots"), 0,
                              MOST_SNAPSHOTS, "snapshots"),
  };
  state.blocks = unpack_int(list_field(stream, "k"), 1, state.nodes, "k");
  const int32_t *labels = unpack_ints(list_field(stream, "labels"), state.nodes,
                                      1, state.blocks, "labels");
  state.label = memcpy(new_int_field(result, index, state.nodes), labels,
                       (size_t)state.nodes * sizeof *labels);
  unpack_records(list_field(stream, "pairs"), &state);
  return state;
}

static const double *unpack_laws(SEXP laws) {
  return Rf_isNull(laws)
             ? NULL
             : unpack_probabilities(laws, (int64_t)2 * OUTCOMES, "laws");
}

static spell_batch unpack_batch(SEXP spells, SEXP done,
                                const online_state *state) {
  const pair_histories given = unpack_spells(spells);
  const spell_batch batch = {
      .pairs = given.rows,
      .start = given.start,
      .end = given.end,
      .value = given.value,
      .snapshots = given.snapshots,
      .done = unpack_int(done, 0, given.snapshots - 1, "done"),
  };
  if (batch.pairs.nodes > state->nodes) {
    raise_damaged("n", "is out of range");
  }
  if (batch.snapshots - batch.done > MOST_SNAPSHOTS - state->snapshots) {
    raise_limit("a stream holds at most 2,000,000,000 snapshots");
  }
  return batch;
}

// The rules' inertia is a copy, which becomes element `index` of `result`.
static online_rules unpack_rules(SEXP stream, SEXP laws, int32_t nodes,
                                 SEXP result, int32_t index) {
  const double *inertia =
      unpack_doubles(list_field(stream, "inertia"), nodes, "inertia");
  for (int32_t node = 0; node < nodes; node++) {
    if (!isfinite(inertia[node]) || inertia[node] < 0) {
      raise_damaged("inertia", "is out of range");
    }
  }
  return (online_rules){
      .laws = unpack_laws(laws),
      .every = unpack_int(list_field(stream, "every"), 1, INT32_MAX, "every"),
      .simultaneous =
          unpack_flag(list_field(stream, "simultaneous"), "simultaneous"),
      .inertia = memcpy(new_double_field(result, index, nodes), inertia,
                        (size_t)nodes * sizeof *inertia),
  };
}

static void *new_matrix_field(SEXP list, int32_t index, SEXPTYPE type,
                              int32_t rows, int64_t columns) {
  if (columns > INT32_MAX) {
    raise_limit("a stream holds at most 2^31 changes of label");
  }
  check_allocation(rows * columns,
                   type == INTSXP ? sizeof(int32_t) : sizeof(double));
  SEXP matrix =
      SET_VECTOR_ELT(list, index, Rf_allocMatrix(type, rows, (int)columns));
  return type == INTSXP ? (void *)INTEGER(matrix) : (void *)REAL(matrix);
}

static void pack_pooled(SEXP list, int32_t index, const online_state *state) {
  pooled_counts *pooled = new_matrix_field(list, index, REALSXP, OUTCOMES, 2);
  *pooled = online_pool(state);
}

static void pack_log(SEXP list, int32_t index, const online_log *log) {
  label_change *history =
      new_matrix_field(list, index, INTSXP, HISTORY_ROWS, log->history_count);
  for (int64_t i = 0; i < log->history_count; i++) {
    history[i] = log->history[i];
  }
  trace_point *trace =
      new_matrix_field(list, index + 1, REALSXP, TRACE_ROWS, log->trace_count);
  for (int32_t i = 0; i < log->trace_count; i++) {
    trace[i] = log->trace[i];
  }
}

// Takes snapshots of `spells` after the first `done`, at most up to the first
// sweep by which `enough` changes have come. Returns the stream's new fields,
// and what to add to its `changes`, `history` and `trace`.
SEXP call_online_advance(SEXP stream, SEXP laws, SEXP spells, SEXP done,
                         SEXP enough) {
  const sbm_host host = r_host(R_NilValue);
  const char *names[] = {"labels",  "inertia", "pairs", "snapshots", "pooled",
                         "changes", "history", "trace", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  online_state state = unpack_state(stream, result, 0);
  const online_rules rules = unpack_rules(stream, laws, state.nodes, result, 1);
  const spell_batch batch = unpack_batch(spells, done, &state);

  batch_plan plan = batch_survey(&host, &state, &batch, rules.every,
                                 unpack_double(enough, "enough"));
  if (plan.pair_count > MOST_PAIRS) {
    raise_limit("a stream holds at most 1,000,000,000 pairs");
  }
  pair_record *pairs =
      new_matrix_field(result, 2, INTSXP, RECORD_ROWS, plan.pair_count);
  batch_merge(&host, &state, &batch, &plan, pairs);
  state.pairs = pairs;
  state.pair_count = (int32_t)plan.pair_count;
  online_open(&host, &state);
  const online_log log = online_run(&host, &state, pairs, &plan, &rules);

  *new_int_field(result, 3, 1) = state.snapshots;
  pack_pooled(result, 4, &state);
  *new_double_field(result, 5, 1) = (double)plan.offset[plan.snapshots];
  pack_log(result, 6, &log);
  UNPROTECT(1);
  return result;
}

// Weighs `fresh` labels against the stream's. Returns the pooled counts of the
// stream's labels once settled; those of the fresh labels, with what each node
// would gain by leaving them; and the fresh labels once settled, with theirs.
SEXP call_online_compare(SEXP stream, SEXP laws, SEXP fresh) {
  const sbm_host host = r_host(R_NilValue);
  const char *names[] = {"old_pooled",     "fresh_pooled",   "gain",
                         "settled_labels", "settled_pooled", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  online_state state = unpack_state(stream, result, 3);
  const double *probabilities = unpack_laws(laws);
  const int32_t *labels =
      unpack_ints(fresh, state.nodes, 1, state.blocks, "fresh");
  if (state.snapshots == 0) {
    raise_damaged("snapshots", "is out of range");
  }
  online_open(&host, &state);
  online_settle(&host, &state, probabilities);
  pack_pooled(result, 0, &state);

  for (int32_t node = 0; node < state.nodes; node++) {
    if (labels[node] != state.label[node]) {
      online_move(&state, node, labels[node] - 1);
    }
  }
  pack_pooled(result, 1, &state);
  const outcome_weights weights = online_weights(&state, probabilities);
  double *gain = new_double_field(result, 2, state.nodes);
  for (int32_t node = 0; node < state.nodes; node++) {
    online_best_block(&state, &weights, node, &gain[node]);
  }

  online_settle(&host, &state, probabilities);
  pack_pooled(result, 4, &state);
  UNPROTECT(1);
  return result;
}
