#include "init.h"

#include "core/sample.h"

static double unpack_expected(SEXP x) {
  const double expected = unpack_double(x, "expected");
  if (!(expected >= 0 && expected <= INT32_MAX)) {
    raise_damaged("expected", "is out of range");
  }
  return expected;
}

// `prob` is a K x K matrix, or the two probabilities within and between.
SEXP call_sample_pairs(SEXP labels, SEXP k, SEXP prob, SEXP expected) {
  const sbm_host host = r_host(R_NilValue);
  const int32_t blocks = unpack_int(k, 1, MOST_BLOCKS, "k");
  if (Rf_xlength(labels) > MOST_NODES) {
    raise_limit("a network holds at most 100,000,000 nodes");
  }
  const int32_t *label = unpack_ints(labels, ANY_LENGTH, 1, blocks, "labels");
  const bool homogeneous = !Rf_isMatrix(prob);
  const int64_t cells = homogeneous ? 2 : (int64_t)blocks * blocks;
  const block_design design = {
      .nodes = (int32_t)XLENGTH(labels),
      .blocks = blocks,
      .label = label,
      .homogeneous = homogeneous,
      .prob = unpack_probabilities(prob, cells, "prob"),
  };
  const double size = unpack_expected(expected);

  int32_t *degree = ALLOCATE(&host, design.nodes, int32_t);
  GetRNGstate();
  const int_buffer partners = sample_pairs(&host, &design, size, degree);
  PutRNGstate();

  const char *names[] = {"from", "to", ""};
  SEXP pairs = PROTECT(Rf_mkNamed(VECSXP, names));
  int32_t *from = new_int_field(pairs, 0, partners.count);
  int32_t *to = new_int_field(pairs, 1, partners.count);
  int64_t row = 0;
  for (int32_t node = 0; node < design.nodes; node++) {
    for (int32_t i = 0; i < degree[node]; i++, row++) {
      from[row] = node + 1;
      to[row] = partners.items[row];
    }
  }
  UNPROTECT(1);
  return pairs;
}

// `chains` has one column per type: the fields of a binary_chain.
SEXP call_sample_spells(SEXP chains, SEXP type, SEXP snapshots, SEXP expected) {
  const sbm_host host = r_host(R_NilValue);
  const int32_t types = Rf_isMatrix(chains) ? Rf_ncols(chains) : 1;
  const double *prob =
      unpack_probabilities(chains, 3 * (int64_t)types, "chains");
  const int32_t *pair_type = unpack_ints(type, ANY_LENGTH, 1, types, "type");
  const int32_t last = unpack_int(snapshots, 1, MOST_SNAPSHOTS, "snapshots");
  const double size = unpack_expected(expected);
  binary_chain *table = ALLOCATE(&host, types, binary_chain);
  for (int64_t i = 0; i < types; i++) {
    table[i] = (binary_chain){prob[3 * i], prob[3 * i + 1], prob[3 * i + 2]};
  }

  const char *names[] = {"count", "start", "end", ""};
  SEXP spells = PROTECT(Rf_mkNamed(VECSXP, names));
  int32_t *count = new_int_field(spells, 0, XLENGTH(type));
  GetRNGstate();
  const int_buffer bounds = sample_spells(&host, table, types, pair_type,
                                          XLENGTH(type), last, size, count);
  PutRNGstate();
  int32_t *start = new_int_field(spells, 1, bounds.count / 2);
  int32_t *end = new_int_field(spells, 2, bounds.count / 2);
  for (int64_t row = 0; row < bounds.count / 2; row++) {
    start[row] = bounds.items[2 * row];
    end[row] = bounds.items[2 * row + 1];
  }
  UNPROTECT(1);
  return spells;
}
