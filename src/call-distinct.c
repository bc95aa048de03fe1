#include "init.h"

#include <string.h>

#include "core/distinct.h"
#include "core/integer-set.h"

// A set may take a few times the memory of the vector that it serves.
static int64_t most_words(SEXP x) {
  return 1024 + 2 * XLENGTH(x);
}

// The distinct values, rising, or NULL if they are too far apart.
SEXP call_distinct_integers(SEXP x) {
  const sbm_host host = r_host(R_NilValue);
  const int32_t *values = unpack_ints(x, ANY_LENGTH, INT32_MIN, INT32_MAX, "x");
  const integer_set set =
      integer_set_of(&host, values, XLENGTH(x), most_words(x));
  if (!set.bits) {
    return R_NilValue;
  }
  SEXP members = Rf_allocVector(INTSXP, set.before[set.words]);
  list_members(&set, INTEGER(members));
  return members;
}

// codes[match(x, distinct)] for rising `distinct`, or NULL as above.
SEXP call_recode_integers(SEXP x, SEXP distinct, SEXP codes, SEXP threads) {
  const sbm_host host = r_host(threads);
  const int32_t *values = unpack_ints(x, ANY_LENGTH, INT32_MIN, INT32_MAX, "x");
  const int64_t count = Rf_xlength(distinct);
  const int32_t *members =
      unpack_ints(distinct, count, INT32_MIN, INT32_MAX, "distinct");
  const int32_t *by_rank =
      unpack_ints(codes, count, INT32_MIN, INT32_MAX, "codes");
  const integer_set set = integer_set_of(&host, members, count, most_words(x));
  if (!set.bits) {
    return R_NilValue;
  }
  SEXP holder = PROTECT(Rf_allocVector(VECSXP, 1));
  recode_members(&host, &set, by_rank, NA_INTEGER, values, XLENGTH(x),
                 new_int_field(holder, 0, XLENGTH(x)));
  UNPROTECT(1);
  return VECTOR_ELT(holder, 0);
}

// The value of each run of equal values.
SEXP call_run_values(SEXP x) {
  const double *values = unpack_doubles(x, ANY_LENGTH, "x");
  const int64_t length = XLENGTH(x);
  int64_t count = length > 0;
  for (int64_t i = 1; i < length; i++) {
    count += values[i] != values[i - 1];
  }
  SEXP runs = Rf_allocVector(REALSXP, count);
  double *next = REAL(runs);
  for (int64_t i = 0; i < length; i++) {
    if (i == 0 || values[i] != values[i - 1]) {
      *next++ = values[i];
    }
  }
  return runs;
}

// The distinct `values` in order of appearance and the `index` of each element,
// or NULL if there are more than `most`.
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
