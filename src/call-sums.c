#include "bridge-network.h"
#include "core/log-rates.h"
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

// `sums` has a column per cell, with the second block running fastest. The
// cells whose `class` is NA are left out.
SEXP call_sums_by_class(SEXP sums, SEXP class, SEXP classes) {
  const int32_t count = unpack_int(classes, 1, INT32_MAX, "classes");
  if (!Rf_isMatrix(sums) || !Rf_isMatrix(class) || TYPEOF(class) != INTSXP ||
      Rf_nrows(class) != Rf_ncols(class)) {
    raise_damaged("class", "has the wrong type");
  }
  const int64_t blocks = Rf_nrows(class);
  const int32_t width = Rf_nrows(sums);
  const double *cell = unpack_doubles(sums, blocks * blocks * width, "sums");
  SEXP totals = zero_matrix(count, width);
  add_by_class(blocks, width, cell, INTEGER(class), count, REAL(totals));
  return totals;
}

SEXP call_class_log_rates(SEXP events, SEXP exposure, SEXP precision) {
  const sbm_host host = r_host(R_NilValue);
  const int64_t count = Rf_xlength(events);
  const double *seen = unpack_doubles(events, count, "events");
  const double *exposed = unpack_doubles(exposure, count, "exposure");
  const double prior = unpack_double(precision, "precision");
  SEXP logs = PROTECT(Rf_allocVector(REALSXP, count));
  fit_log_rates(&host, count, seen, exposed, prior, REAL(logs));
  UNPROTECT(1);
  return logs;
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

// Each row's `count` of entries above `least`, and their `column` and `value`.
SEXP call_large_entries(SEXP x, SEXP least) {
  const sbm_host host = r_host(R_NilValue);
  if (!Rf_isMatrix(x) || XLENGTH(x) > INT32_MAX) {
    raise_damaged("x", "has the wrong length");
  }
  const int32_t rows = Rf_nrows(x);
  const int32_t width = Rf_ncols(x);
  const double *matrix = unpack_doubles(x, (int64_t)rows * width, "x");
  const double bar = unpack_double(least, "least");
  int32_t *next = ALLOCATE(&host, rows, int32_t);
  list_large_entries(matrix, rows, width, bar, next, NULL, NULL);
  const char *names[] = {"count", "column", "value", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  int32_t *count = new_int_field(result, 0, rows);
  int32_t total = 0;
  for (int32_t row = 0; row < rows; row++) {
    count[row] = next[row];
    next[row] = total;
    total += count[row];
  }
  int32_t *columns = new_int_field(result, 1, total);
  list_large_entries(matrix, rows, width, bar, next, columns,
                     new_double_field(result, 2, total));
  UNPROTECT(1);
  return result;
}
