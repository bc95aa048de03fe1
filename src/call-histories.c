#include "init.h"

#include "core/histories.h"
#include "core/spell-counts.h"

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

SEXP call_spell_totals(SEXP x) {
  const pair_histories histories = unpack_spells(x);
  const int64_t pairs = count_histories(&histories.rows);
  const char *names[] = {"n", "from", "to", "value", ""};
  SEXP totals = PROTECT(Rf_mkNamed(VECSXP, names));
  *new_int_field(totals, 0, 1) = histories.rows.nodes;
  sum_spell_values(&histories, new_int_field(totals, 1, pairs),
                   new_int_field(totals, 2, pairs),
                   new_double_field(totals, 3, pairs));
  UNPROTECT(1);
  return totals;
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

// `chains` has a row for each path.
SEXP call_log_spell_counts(SEXP chains, SEXP spells, SEXP snapshots) {
  const sbm_host host = r_host(R_NilValue);
  const int32_t *counts =
      unpack_ints(spells, ANY_LENGTH, 0, MOST_SNAPSHOTS, "spells");
  const int64_t paths = XLENGTH(spells);
  const int32_t *lengths =
      unpack_ints(snapshots, paths, 1, MOST_SNAPSHOTS, "snapshots");
  const double *chances = unpack_probabilities(chains, 3 * paths, "chains");

  SEXP logs = PROTECT(Rf_allocVector(REALSXP, paths));
  for (int64_t at = 0; at < paths; at++) {
    host.check_interrupt();
    const switching_chain law = {chances[at], chances[paths + at],
                                 chances[2 * paths + at]};
    REAL(logs)[at] = log_spell_count(law, counts[at], lengths[at]);
  }
  UNPROTECT(1);
  return logs;
}
