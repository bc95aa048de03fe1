#include "core/rounded-normal.h"
#include "init.h"

// `centre` is a matrix with a row per interval, and `sd` has an entry for each
// of its columns.
SEXP call_rounded_normal(SEXP lower, SEXP upper, SEXP centre, SEXP sd,
                         SEXP threads) {
  const sbm_host host = r_host(threads);
  const int64_t rows = Rf_xlength(lower);
  const int64_t columns = Rf_xlength(sd);
  const double *lowers = unpack_doubles(lower, rows, "lower");
  const double *uppers = unpack_doubles(upper, rows, "upper");
  const double *sds = unpack_doubles(sd, columns, "sd");
  const double *centres = unpack_doubles(centre, rows * columns, "centre");

  const char *names[] = {"log_density", "residual", "blur", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  double *log_density = new_double_field(result, 0, rows * columns);
  double *residual = new_double_field(result, 1, rows * columns);
  double *blur = new_double_field(result, 2, rows * columns);
  Rf_setAttrib(VECTOR_ELT(result, 1), R_DimSymbol,
               Rf_getAttrib(centre, R_DimSymbol));
  for (int64_t column = 0; column < columns; column++) {
    host.check_interrupt();
    const double scale = sds[column];
    PARALLEL_FOR(threads_for(&host, 20 * rows))
    for (int64_t row = 0; row < rows; row++) {
      const int64_t cell = column * rows + row;
      const interval_moments moments =
          normal_interval((lowers[row] - centres[cell]) / scale,
                          (uppers[row] - centres[cell]) / scale);
      log_density[cell] = moments.log_probability;
      residual[cell] = moments.mean * scale;
      blur[cell] = moments.variance * scale * scale;
    }
  }
  UNPROTECT(1);
  return result;
}
