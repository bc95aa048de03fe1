#include "core/joint-factors.h"
#include "core/joint-points.h"
#include "init.h"

// `data` has `correlations`, `freedom`, `general` and `equal`, or else
// `points`, with a column per node, as `beliefs` has. The `wider` model has a
// general factor, or a covariance for each block.
SEXP call_fit_joint(SEXP data, SEXP wider, SEXP beliefs, SEXP held,
                    SEXP concentration, SEXP leave_out, SEXP threads) {
  const sbm_host host = r_host(threads);
  if (!Rf_isMatrix(beliefs) || Rf_xlength(beliefs) == 0 ||
      Rf_nrows(beliefs) > MOST_BLOCKS) {
    raise_damaged("beliefs", "is not a matrix of blocks by nodes");
  }
  const int32_t k = Rf_nrows(beliefs);
  const int32_t n = Rf_ncols(beliefs);
  const int64_t cells = (int64_t)n * k;
  const double *start = unpack_probabilities(beliefs, cells, "beliefs");
  const bool wide = unpack_flag(wider, "wider");

  const char *names[] = {"beliefs",    "scores",    "loadings",  "moments",
                         "bound",      "sweeps",    "converged", "centres",
                         "precisions", "tolerance", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  const joint_labels labels = {n, k, copy_field(result, 0, start, cells),
                               new_double_field(result, 1, cells)};
  SEXP points = list_field(data, "points");
  joint_model model;
  if (Rf_isNull(points)) {
    const double *general =
        unpack_doubles(list_field(data, "general"), n, "general");
    double *loadings = new_double_field(result, 2, 2 * (int64_t)n);
    model = factors_model(
        &host,
        unpack_doubles(list_field(data, "correlations"), (int64_t)n * n,
                       "correlations"),
        unpack_int(list_field(data, "freedom"), 1, INT32_MAX, "freedom"),
        wide ? general : NULL, unpack_flag(list_field(data, "equal"), "equal"),
        &labels, loadings,
        new_double_field(result, 3, (int64_t)(k + wide) * (k + wide)));
  } else {
    const int64_t axes = Rf_xlength(points) / n;
    if (axes < 1 || axes > n) {
      raise_damaged("points", "does not have a column per node");
    }
    model = points_model(
        &host, unpack_doubles(points, axes * n, "points"), n, (int32_t)axes, k,
        wide, new_double_field(result, 7, axes * k),
        new_double_field(result, 8, axes * axes * (wide ? k : 1)));
  }
  const joint_run run =
      fit_joint(&host, &model, &labels, unpack_ints(held, n, 0, 1, "held"),
                unpack_int(concentration, 1, 1000, "concentration"));
  const int32_t left_out = unpack_flag(leave_out, "leave_out") ? n : 0;
  for (int32_t i = 0; i < left_out; i++) {
    host.check_interrupt();
    model.leave_out(model.state, &labels, i);
  }
  *new_double_field(result, 4, 1) = run.bound;
  *new_double_field(result, 9, 1) = run.tolerance;
  *new_int_field(result, 5, 1) = run.sweeps;
  SET_VECTOR_ELT(result, 6, Rf_ScalarLogical(run.converged));
  UNPROTECT(1);
  return result;
}
