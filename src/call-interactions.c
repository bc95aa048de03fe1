#include "init.h"

#include <math.h>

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

SEXP call_check_pairs(SEXP x) {
  unpack_pairs(x, false);
  return R_NilValue;
}

SEXP call_check_spells(SEXP x) {
  unpack_spells(x);
  return R_NilValue;
}
