#include "init.h"

#include <string.h>

#include "core/distinct.h"
#include "core/evidence.h"

static const char *const move_names[] = {"n00", "n01", "n10", "n11"};

SEXP call_transition_counts(SEXP x) {
  const sbm_host host = r_host(R_NilValue);
  const pair_histories histories = unpack_spells(x);
  const int64_t pairs = count_histories(&histories.rows);

  const char *names[] = {"n",   "from", "to",  "snapshots", "first",
                         "n00", "n01",  "n10", "n11",       ""};
  SEXP counts = PROTECT(Rf_mkNamed(VECSXP, names));
  transition_table table;
  *new_int_field(counts, 0, 1) = histories.rows.nodes;
  table.from = new_int_field(counts, 1, pairs);
  table.to = new_int_field(counts, 2, pairs);
  *new_int_field(counts, 3, 1) = histories.snapshots;
  table.first = new_int_field(counts, 4, pairs);
  for (int32_t move = 0; move < 4; move++) {
    table.moves[move] = new_int_field(counts, 5 + move, pairs);
  }
  count_transitions(&host, &histories, &table);
  UNPROTECT(1);
  return counts;
}

SEXP call_sum_snapshot_terms(SEXP x, SEXP term, SEXP zero_term) {
  const sbm_host host = r_host(R_NilValue);
  const pair_histories histories = unpack_spells(x);
  const double *terms = unpack_doubles(term, histories.rows.count, "term");
  const double zero = unpack_double(zero_term, "zero_term");

  SEXP total =
      PROTECT(Rf_allocVector(REALSXP, count_histories(&histories.rows)));
  sum_snapshot_terms(&host, &histories, terms, zero, REAL(total));
  UNPROTECT(1);
  return total;
}

SEXP call_sum_chain_terms(SEXP counts, SEXP log_initial, SEXP log_move,
                          SEXP threads) {
  const sbm_host host = r_host(threads);
  SEXP first = list_field(counts, "first");
  const int32_t *states = unpack_ints(first, ANY_LENGTH, INT32_MIN, 1, "first");
  const int64_t pairs = XLENGTH(first);
  const int32_t *moves[4];
  for (int32_t move = 0; move < 4; move++) {
    moves[move] = unpack_ints(list_field(counts, move_names[move]), pairs, 0,
                              INT32_MAX, move_names[move]);
  }
  const double *initial = unpack_doubles(log_initial, 2, "initial");
  const double *transition = unpack_doubles(log_move, 4, "transition");

  SEXP total = PROTECT(Rf_allocVector(REALSXP, pairs));
  sum_chain_terms(&host, pairs, states, moves, initial, transition,
                  REAL(total));
  UNPROTECT(1);
  return total;
}

SEXP call_distinct_values(SEXP x, SEXP most) {
  const sbm_host host = r_host(R_NilValue);
  const double *values = unpack_doubles(x, ANY_LENGTH, "value");
  const int32_t limit = unpack_int(most, 0, 1 << 29, "most");

  const char *names[] = {"values", "index", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  int32_t *index = new_int_field(result, 1, XLENGTH(x));
  const distinct_set found =
      find_distinct(&host, values, XLENGTH(x), limit, index);
  if (found.count > 0) {
    memcpy(new_double_field(result, 0, found.count), found.values,
           (size_t)found.count * sizeof(double));
  }
  UNPROTECT(1);
  return found.count < 0 ? R_NilValue : result;
}
