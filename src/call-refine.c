#include "init.h"

#include "core/refine.h"

// Refines the label of `node`, or of every node when it is NULL.
SEXP call_refine_labels(SEXP evidence, SEXP labels, SEXP k, SEXP node) {
  const sbm_host host = r_host(R_NilValue);
  SEXP value = list_field(evidence, "value");
  const refine_evidence ratios = {
      .graph = unpack_graph(list_field(evidence, "graph")),
      .value = unpack_doubles(value, ANY_LENGTH, "value"),
      .silent = unpack_double(list_field(evidence, "silent"), "silent"),
  };
  if (XLENGTH(value) < ratios.graph.types) {
    raise_damaged("value", "has the wrong length");
  }
  const int32_t nodes = ratios.graph.nodes;
  const int32_t blocks = unpack_int(k, 1, nodes, "k");
  const int32_t *start = unpack_ints(labels, nodes, 0, blocks, "labels");
  const bool all = Rf_isNull(node);
  const int32_t first = all ? 0 : unpack_int(node, 1, nodes, "node") - 1;
  const int32_t count = all ? nodes : 1;

  SEXP result = PROTECT(Rf_allocVector(INTSXP, count));
  refine_labels(&host, &ratios, start, blocks, first, count, INTEGER(result));
  UNPROTECT(1);
  return result;
}

SEXP call_consensus_block(SEXP labels, SEXP baseline, SEXP k, SEXP block) {
  const sbm_host host = r_host(R_NilValue);
  const int32_t blocks = unpack_int(k, 1, MOST_BLOCKS, "k");
  const int32_t *own = unpack_ints(labels, ANY_LENGTH, 1, blocks, "labels");
  const int32_t nodes = Rf_length(labels);
  const int32_t *shared = unpack_ints(baseline, nodes, 1, blocks, "baseline");
  return Rf_ScalarInteger(
      consensus_block(&host, own, shared, nodes, blocks,
                      unpack_int(block, 1, blocks, "block")));
}
