#include "core/distinct-rows.h"
#include "init.h"

static integer_table unpack_table(const sbm_host *host, SEXP columns) {
  if (TYPEOF(columns) != VECSXP || XLENGTH(columns) < 1 ||
      XLENGTH(columns) > INT32_MAX ||
      Rf_xlength(VECTOR_ELT(columns, 0)) > MOST_PAIRS) {
    raise_damaged("columns", "has the wrong shape");
  }
  const int32_t width = (int32_t)XLENGTH(columns);
  const int32_t rows = (int32_t)Rf_xlength(VECTOR_ELT(columns, 0));
  const int32_t **values = ALLOCATE(host, width, const int32_t *);
  for (int32_t column = 0; column < width; column++) {
    values[column] = unpack_ints(VECTOR_ELT(columns, column), rows, INT32_MIN,
                                 INT32_MAX, "columns");
  }
  return (integer_table){rows, width, values};
}

SEXP call_distinct_rows(SEXP columns) {
  const sbm_host host = r_host(R_NilValue);
  const integer_table table = unpack_table(&host, columns);
  const char *names[] = {"index", "example", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  int32_t *index = new_int_field(result, 0, table.rows);
  const int32_t count = number_distinct_rows(&host, table, index);
  int32_t *example = new_int_field(result, 1, count);
  for (int32_t row = 0; row < table.rows; row++) {
    example[index[row] - 1] = row + 1;
  }
  UNPROTECT(1);
  return result;
}
