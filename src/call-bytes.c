#include "init.h"

#include "core/bytes.h"

SEXP call_count_bytes(SEXP bytes) {
  if (TYPEOF(bytes) != RAWSXP) {
    raise_damaged("bytes", "has the wrong type");
  }
  SEXP counts = PROTECT(Rf_allocVector(REALSXP, BYTE_VALUES));
  count_bytes(RAW(bytes), XLENGTH(bytes), REAL(counts));
  UNPROTECT(1);
  return counts;
}
