#include "init.h"

#include "core/kmeans.h"

SEXP call_kmeans_labels(SEXP points, SEXP k, SEXP restarts, SEXP threads) {
  const sbm_host host = r_host(threads);
  if (!Rf_isMatrix(points)) {
    raise_damaged("points", "is not a matrix");
  }
  const int32_t count = Rf_nrows(points);
  const double *coordinates = unpack_doubles(points, ANY_LENGTH, "points");
  const int32_t centres = unpack_int(k, 1, count, "k");
  const int32_t runs = unpack_int(restarts, 1, 1000, "restarts");

  SEXP result = PROTECT(Rf_allocVector(INTSXP, count));
  int32_t *labels = INTEGER(result);
  GetRNGstate();
  kmeans_cluster(&host, coordinates, count, Rf_ncols(points), centres, runs,
                 labels);
  PutRNGstate();
  for (int32_t i = 0; i < count; i++) {
    labels[i]++;
  }
  UNPROTECT(1);
  return result;
}
