#include "bridge-online.h"

#include <stdlib.h>
#include <string.h>

const double *unpack_finite(SEXP x, int64_t length, const char *what) {
  const double *values = unpack_doubles(x, length, what);
  for (int64_t i = 0; i < length; i++) {
    if (!isfinite(values[i])) {
      raise_damaged(what, "is out of range");
    }
  }
  return values;
}

const void *unpack_columns(SEXP x, int type, int32_t rows, int64_t columns,
                           const char *what) {
  if (TYPEOF(x) != type || XLENGTH(x) != rows * columns) {
    raise_damaged(what, "has the wrong type or size");
  }
  return type == INTSXP ? (const void *)INTEGER_RO(x)
                        : (const void *)REAL_RO(x);
}

static const pair_ends *unpack_ends(SEXP x, int32_t nodes, int32_t pairs) {
  const pair_ends *ends =
      unpack_columns(x, INTSXP, ROWS_OF(pair_ends, int32_t), nodes, "ends");
  pair_ends previous = {0};
  for (int32_t node = 0; node < nodes; node++) {
    if (ends[node].from < previous.from || ends[node].to < previous.to) {
      raise_damaged("ends", "is out of order");
    }
    previous = ends[node];
  }
  if (previous.from != pairs || previous.to != pairs) {
    raise_damaged("ends", "is out of range");
  }
  return ends;
}

static pair_table unpack_table(SEXP pairs, const pair_past *past) {
  SEXP by_to = list_field(pairs, "by_to");
  SEXP counts = list_field(pairs, "counts");
  const int64_t count = Rf_xlength(by_to);
  if (count > MOST_PAIRS) {
    raise_damaged("by_to", "has the wrong length");
  }
  pair_table table = {
      .snapshot = unpack_int(list_field(pairs, "snapshot"), 0, past->snapshots,
                             "snapshot"),
      .count = (int32_t)count,
      .states = unpack_columns(list_field(pairs, "states"), INTSXP,
                               ROWS_OF(pair_states, int32_t), count, "states"),
      .by_to = unpack_columns(by_to, INTSXP, 1, count, "by_to"),
      .ends =
          unpack_ends(list_field(pairs, "ends"), past->nodes, (int32_t)count),
  };
  if (past->decay > 0) {
    table.faded = unpack_columns(counts, REALSXP, PAIR_COUNTS, count, "counts");
  } else {
    table.whole = unpack_columns(counts, INTSXP, PAIR_COUNTS, count, "counts");
  }
  if (past->width == FULL_WIDTH) {
    table.values =
        unpack_columns(list_field(pairs, "values"), REALSXP,
                       ROWS_OF(pair_values, double), count, "values");
  }
  return table;
}

static int64_t pages_for(int64_t changes) {
  return (changes + LOG_PAGE - 1) / LOG_PAGE;
}

static int64_t page_length(int64_t changes, int64_t page) {
  const int64_t left = changes - page * LOG_PAGE;
  return left < LOG_PAGE ? left : LOG_PAGE;
}

static void check_pages(SEXP pages, int type, int32_t rows, int32_t changes,
                        const char *what) {
  if (TYPEOF(pages) != VECSXP || XLENGTH(pages) != pages_for(changes)) {
    raise_damaged(what, "has the wrong type or size");
  }
  for (int64_t page = 0; page < XLENGTH(pages); page++) {
    unpack_columns(VECTOR_ELT(pages, page), type, rows,
                   page_length(changes, page), what);
  }
}

// The pages have been checked.
static void point_at_pages(change_log *log, SEXP pages, SEXP values,
                           bool with_values) {
  const sbm_host host = r_host(R_NilValue);
  log->pages = ALLOCATE(&host, XLENGTH(pages), log_entry *);
  log->value_pages =
      with_values ? ALLOCATE(&host, XLENGTH(pages), value_change *) : NULL;
  for (int64_t page = 0; page < XLENGTH(pages); page++) {
    log->pages[page] = (log_entry *)INTEGER(VECTOR_ELT(pages, page));
    if (with_values) {
      log->value_pages[page] = (value_change *)REAL(VECTOR_ELT(values, page));
    }
  }
}

static change_log unpack_log(SEXP stream, bool with_values) {
  change_log log = {
      .count = unpack_int(list_field(stream, "logged"), 0, INT32_MAX, "logged"),
  };
  SEXP pages = list_field(stream, "log");
  SEXP values = list_field(stream, "log_values");
  check_pages(pages, INTSXP, ROWS_OF(log_entry, int32_t), log.count, "log");
  check_pages(values, REALSXP, ROWS_OF(value_change, double),
              with_values ? log.count : 0, "log_values");
  point_at_pages(&log, pages, values, with_values);
  return log;
}

// Pages with room for `changes`. They share those of `old` that need not grow.
static SEXP longer_pages(SEXP old, SEXPTYPE type, int32_t rows,
                         int64_t changes) {
  SEXP pages = PROTECT(Rf_allocVector(VECSXP, pages_for(changes)));
  for (int64_t page = 0; page < XLENGTH(pages); page++) {
    SEXP kept = page < XLENGTH(old) ? VECTOR_ELT(old, page) : R_NilValue;
    const int64_t length = page_length(changes, page);
    if (Rf_xlength(kept) == rows * length) {
      SET_VECTOR_ELT(pages, page, kept);
      continue;
    }
    void *cells = new_matrix_field(pages, (int32_t)page, type, rows, length);
    if (!Rf_isNull(kept)) {
      const size_t cell = type == INTSXP ? sizeof(int32_t) : sizeof(double);
      memcpy(cells, unpack_columns(kept, (int)type, 1, XLENGTH(kept), "log"),
             (size_t)XLENGTH(kept) * cell);
    }
  }
  UNPROTECT(1);
  return pages;
}

void lengthen_log(SEXP stream, pair_past *past, int64_t changes, SEXP list,
                  int32_t index) {
  const int64_t count = past->log.count + changes;
  const bool with_values = past->width == FULL_WIDTH;
  if (count > INT32_MAX) {
    raise_limit("a stream takes at most 2^31 changes at once");
  }
  check_allocation(changes,
                   sizeof(log_entry) + with_values * sizeof(value_change));
  SEXP pages = SET_VECTOR_ELT(list, index,
                              longer_pages(list_field(stream, "log"), INTSXP,
                                           ROWS_OF(log_entry, int32_t), count));
  SEXP values = SET_VECTOR_ELT(
      list, index + 1,
      longer_pages(list_field(stream, "log_values"), REALSXP,
                   ROWS_OF(value_change, double), with_values ? count : 0));
  point_at_pages(&past->log, pages, values, with_values);
}

pair_past unpack_past(SEXP stream) {
  const double half_life =
      unpack_double(list_field(stream, "half_life"), "half_life");
  if (!(half_life >= 1)) {
    raise_damaged("half_life", "is out of range");
  }
  pair_past past = {
      .nodes = unpack_int(list_field(stream, "n"), 1, MOST_NODES, "n"),
      .snapshots = unpack_int(list_field(stream, "snapshots"), 0,
                              MOST_SNAPSHOTS, "snapshots"),
      .width =
          Rf_isNull(list_field(stream, "family")) ? CHAIN_WIDTH : FULL_WIDTH,
      .decay = log(2) / half_life,
  };
  past.table = unpack_table(list_field(stream, "pairs"), &past);
  past.log = unpack_log(stream, past.width == FULL_WIDTH);
  return past;
}

static int compare_keys(const void *a, const void *b) {
  const int64_t one = *(const int64_t *)a;
  const int64_t other = *(const int64_t *)b;
  return (one > other) - (one < other);
}

static void order_arrivals(const sbm_host *host, online_state *state) {
  const int32_t nodes = state->past.nodes;
  int64_t *keys = ALLOCATE(host, nodes, int64_t);
  bool sorted = true;
  for (int32_t node = 0; node < nodes; node++) {
    keys[node] = (int64_t)state->joined[node] * nodes + node;
    sorted = sorted && (node == 0 || keys[node - 1] < keys[node]);
    state->present += state->joined[node] <= state->past.snapshots;
  }
  if (!sorted) {
    qsort(keys, (size_t)nodes, sizeof *keys, compare_keys);
  }
  int32_t *arrivals = ALLOCATE(host, nodes, int32_t);
  for (int32_t i = 0; i < nodes; i++) {
    arrivals[i] = (int32_t)(keys[i] % nodes) + 1;
  }
  state->arrivals = arrivals;
}

static int32_t *copy_ints(SEXP stream, const char *name, int32_t count,
                          int32_t min, int32_t max, SEXP result,
                          int32_t index) {
  const int32_t *values =
      unpack_ints(list_field(stream, name), count, min, max, name);
  return memcpy(new_int_field(result, index, count), values,
                (size_t)count * sizeof *values);
}

online_state unpack_state(const sbm_host *host, SEXP stream, SEXP result) {
  online_state state = {.past = unpack_past(stream)};
  const int32_t nodes = state.past.nodes;
  SEXP side = list_field(stream, "side");
  state.blocks = unpack_int(list_field(stream, "k"), 1, nodes, "k");
  state.arcs = unpack_flag(list_field(stream, "directed"), "directed") ? 2 : 1;
  state.side = Rf_isNull(side) ? NULL : unpack_ints(side, nodes, 1, 2, "side");
  state.joined =
      unpack_ints(list_field(stream, "joined"), nodes, 1, INT32_MAX, "joined");
  state.support = unpack_int(list_field(stream, "support"), SUPPORT_COUNTS,
                             SUPPORT_REAL, "support");
  order_arrivals(host, &state);
  state.census = ALLOCATE(host, (int64_t)state.blocks * CENSUS_WIDTH, double);

  state.label = copy_ints(stream, "labels", nodes, 1, state.blocks, result, 0);
  const int64_t cells = (int64_t)nodes * state.blocks * state.past.width;
  const double *tally =
      unpack_finite(list_field(stream, "tallies"), cells, "tallies");
  state.tally = memcpy(new_double_field(result, 1, cells), tally,
                       (size_t)cells * sizeof *tally);
  state.past.log.latest =
      copy_ints(stream, "latest", nodes, 0, state.past.log.count, result, 2);
  return state;
}

void check_intact(const pair_past *past) {
  if (past->damaged) {
    raise_damaged("pairs", "or `log` holds what no snapshots could give");
  }
}

void pack_state(const online_state *state, SEXP result) {
  check_intact(&state->past);
  const pooled_counts pooled = online_pool(state);
  double *outcomes = new_matrix_field(result, 3, REALSXP, OUTCOMES, 2);
  double *values = new_matrix_field(result, 4, REALSXP, VALUE_SUMS, 2);
  for (int32_t i = 0; i < OUTCOMES; i++) {
    outcomes[i] = pooled.within[i];
    outcomes[OUTCOMES + i] = pooled.between[i];
  }
  for (int32_t i = 0; i < VALUE_SUMS; i++) {
    values[i] = pooled.within[OUTCOMES + i];
    values[VALUE_SUMS + i] = pooled.between[OUTCOMES + i];
  }
}

online_model unpack_model(SEXP model) {
  SEXP laws = list_field(model, "laws");
  SEXP terms = list_field(model, "value_terms");
  return (online_model){
      .laws = Rf_isNull(laws)
                  ? NULL
                  : unpack_probabilities(laws, (int64_t)2 * OUTCOMES, "laws"),
      .value_terms = Rf_isNull(terms)
                         ? NULL
                         : unpack_finite(terms, VALUE_SUMS, "value_terms"),
      .family =
          unpack_int(list_field(model, "family"), 0, FAMILIES - 1, "family"),
      .persistence_only = unpack_flag(list_field(model, "persistence_only"),
                                      "persistence_only"),
  };
}

const double *unpack_inertia(SEXP stream, int32_t nodes) {
  const double *inertia =
      unpack_finite(list_field(stream, "inertia"), nodes, "inertia");
  for (int32_t node = 0; node < nodes; node++) {
    if (inertia[node] < 0) {
      raise_damaged("inertia", "is out of range");
    }
  }
  return inertia;
}

void *new_matrix_field(SEXP list, int32_t index, SEXPTYPE type, int32_t rows,
                       int64_t columns) {
  if (columns > INT32_MAX) {
    raise_limit("a stream takes at most 2^31 changes at once");
  }
  check_allocation(rows * columns,
                   type == INTSXP ? sizeof(int32_t) : sizeof(double));
  SEXP matrix =
      SET_VECTOR_ELT(list, index, Rf_allocMatrix(type, rows, (int)columns));
  return type == INTSXP ? (void *)INTEGER(matrix) : (void *)REAL(matrix);
}
