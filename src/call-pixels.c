#include "init.h"

#include <string.h>

#include "core/pixels.h"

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
