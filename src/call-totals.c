#include "init.h"

#include <string.h>

#include "core/totals.h"

SEXP call_spell_totals(SEXP x) {
  const pair_set spells = unpack_pairs(x, true);
  const int64_t rows = spells.count;
  const int32_t *start =
      unpack_ints(list_field(x, "start"), rows, 1, INT32_MAX, "start");
  const int32_t *end =
      unpack_ints(list_field(x, "end"), rows, 1, INT32_MAX, "end");
  SEXP value = list_field(x, "value");
  const double *values =
      Rf_isNull(value) ? NULL : unpack_doubles(value, rows, "value");
  const int64_t count = spell_pairs_count(&spells);

  const char *names[] = {"n", "from", "to", "value", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  *new_int_field(result, 0, 1) = spells.nodes;
  spell_totals(&spells, start, end, values, new_int_field(result, 1, count),
               new_int_field(result, 2, count),
               new_double_field(result, 3, count));
  UNPROTECT(1);
  return result;
}

SEXP call_pixel_totals(SEXP pairs, SEXP pixel, SEXP size) {
  const sbm_host host = r_host(R_NilValue);
  const pair_set set = unpack_pairs(pairs, false);
  const double *value =
      unpack_doubles(list_field(pairs, "value"), set.count, "value");
  const int32_t side = unpack_int(size, 1, 4096, "size");
  const int32_t *pixels = unpack_ints(pixel, set.nodes, 1, side, "pixel");

  SEXP sums = PROTECT(Rf_allocMatrix(REALSXP, side, side));
  memset(REAL(sums), 0, (size_t)XLENGTH(sums) * sizeof(double));
  pixel_totals(&host, &set, value, pixels, side, REAL(sums));
  UNPROTECT(1);
  return sums;
}
