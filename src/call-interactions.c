#include "init.h"

#include <math.h>
#include <string.h>

// How many values are 0 and how many 1, and the position of the first NaN or
// infinity (0 if there is none). With `diagonal` N, the values are N x N
// matrices, on whose diagonals anything may stand.
SEXP call_tally_values(SEXP value, SEXP diagonal) {
  const double *values = unpack_doubles(value, ANY_LENGTH, "value");
  const int64_t n = unpack_int(diagonal, 0, INT32_MAX, "diagonal");
  int64_t zeros = 0;
  int64_t ones = 0;
  int64_t invalid = 0;
  for (int64_t i = 0, count = XLENGTH(value); i < count; i++) {
    zeros += values[i] == 0;
    ones += values[i] == 1;
    if (!isfinite(values[i]) && invalid == 0 && !R_IsNA(values[i]) &&
        (n == 0 || i % n != i / n % n)) {
      invalid = i + 1;
    }
  }
  const char *names[] = {"zeros", "ones", "invalid", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  *new_double_field(result, 0, 1) = (double)zeros;
  *new_double_field(result, 1, 1) = (double)ones;
  *new_double_field(result, 2, 1) = (double)invalid;
  UNPROTECT(1);
  return result;
}

// The `from`, `to` and `value` of those among all pairs that are not 0.
SEXP call_filled_pairs(SEXP n, SEXP value) {
  const int32_t nodes = unpack_int(n, 0, INT32_MAX, "n");
  const int64_t count = all_pairs_count(nodes);
  const double *all = unpack_doubles(value, count, "value");
  int64_t filled = 0;
  for (int64_t pair = 0; pair < count; pair++) {
    filled += all[pair] != 0;
  }
  const char *names[] = {"from", "to", "value", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  int32_t *from = new_int_field(result, 0, filled);
  int32_t *to = new_int_field(result, 1, filled);
  list_filled_pairs(nodes, all, from, to, new_double_field(result, 2, filled));
  UNPROTECT(1);
  return result;
}

SEXP call_values_of_all_pairs(SEXP pairs, SEXP value) {
  const pair_set set = unpack_pairs(pairs, false);
  if (!set.from || set.directed) {
    raise_damaged("pairs", "are not listed without direction");
  }
  const double *values = unpack_doubles(value, set.count, "value");
  const int64_t count = all_pairs_count(set.nodes);
  check_allocation(count, sizeof(double));
  SEXP all = Rf_allocVector(REALSXP, count);
  if (count > 0) {
    memset(REAL(all), 0, (size_t)count * sizeof(double));
  }
  spread_pair_values(&set, values, REAL(all));
  return all;
}

SEXP call_check_pairs(SEXP x) {
  unpack_pairs(x, false);
  return R_NilValue;
}

SEXP call_check_spells(SEXP x) {
  unpack_spells(x);
  return R_NilValue;
}
