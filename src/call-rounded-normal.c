#include "core/rounded-normal.h"
#include "init.h"

SEXP call_rounded_normal(SEXP lower, SEXP upper, SEXP centre, SEXP sd,
                         SEXP threads) {
  const sbm_host host = r_host(threads);
  const int64_t count = Rf_xlength(lower);
  const double *lowers = unpack_doubles(lower, count, "lower");
  const double *uppers = unpack_doubles(upper, count, "upper");
  const double *centres = unpack_doubles(centre, count, "centre");
  const double *sds = unpack_doubles(sd, count, "sd");

  const char *names[] = {"log_density", "residual", "blur", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  double *log_density = new_double_field(result, 0, count);
  double *residual = new_double_field(result, 1, count);
  double *blur = new_double_field(result, 2, count);
  PARALLEL_FOR(threads_for(&host, 20 * count))
  for (int64_t i = 0; i < count; i++) {
    const interval_moments moments = normal_interval(
        (lowers[i] - centres[i]) / sds[i], (uppers[i] - centres[i]) / sds[i]);
    log_density[i] = moments.log_probability;
    residual[i] = moments.mean * sds[i];
    blur[i] = moments.variance * sds[i] * sds[i];
  }
  UNPROTECT(1);
  return result;
}
