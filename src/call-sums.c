#include "bridge-network.h"
#include "core/sums.h"
#include "init.h"

#include <string.h>

static SEXP zero_matrix(int32_t rows, int32_t columns) {
  check_allocation((int64_t)rows * columns, sizeof(double));
  SEXP matrix = Rf_allocMatrix(REALSXP, rows, columns);
  if (XLENGTH(matrix) > 0) {
    memset(REAL(matrix), 0, (size_t)XLENGTH(matrix) * sizeof(double));
  }
  return matrix;
}

SEXP call_sum_by_group(SEXP x, SEXP group, SEXP groups) {
  const int32_t count = unpack_int(groups, 0, INT32_MAX, "groups");
  const int32_t *of_row = unpack_ints(group, ANY_LENGTH, 1, count, "group");
  const int64_t rows = XLENGTH(group);
  const int32_t columns = Rf_isMatrix(x) ? Rf_ncols(x) : 1;
  const double *values = unpack_doubles(x, rows * columns, "x");
  SEXP sums = zero_matrix(count, columns);
  for (int64_t column = 0; column < columns; column++) {
    add_by_group(rows, of_row, values + column * rows,
                 REAL(sums) + column * count);
  }
  return sums;
}

SEXP call_column_products(SEXP tables, SEXP weights) {
  const sbm_host host = r_host(R_NilValue);
  if (Rf_xlength(weights) > INT32_MAX) {
    raise_damaged("weights", "has the wrong length");
  }
  const int32_t types = (int32_t)Rf_xlength(weights);
  const double *weight = unpack_doubles(weights, types, "weights");
  const type_table table = unpack_type_table(&host, tables, types, NULL);
  const char *names[] = {"products", "squares", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  double *sums[2];
  for (int32_t at = 0; at < 2; at++) {
    sums[at] = REAL(
        SET_VECTOR_ELT(result, at, zero_matrix(table.columns, table.columns)));
  }
  table_products(&host, &table, types, weight, sums[0], sums[1]);
  UNPROTECT(1);
  return result;
}
