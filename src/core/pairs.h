// A set of pairs of nodes.
#ifndef ANYSBM_CORE_PAIRS_H
#define ANYSBM_CORE_PAIRS_H

#include <stdbool.h>
#include <stdint.h>

// Nodes count from 1, as in R, so that R's vectors serve without a copy. Pairs
// have from < to and are sorted by (from, to). With NULL arrays the set is
// dense: every pair, in that order. A directed set may also have from > to. In
// a bipartite one from <= row_nodes < to. Neither is ever dense.
typedef struct {
  int32_t nodes;
  int64_t count;
  const int32_t *from;
  const int32_t *to;
  bool directed;
  int32_t row_nodes; // 0 unless bipartite
} pair_set;

static inline int64_t all_pairs_count(int32_t nodes) {
  return (int64_t)nodes * (nodes - 1) / 2;
}

// Position of the pair of 0-based nodes i < j in a dense set.
static inline int64_t dense_position(int32_t nodes, int32_t i, int32_t j) {
  return (int64_t)i * (2 * (int64_t)nodes - i - 1) / 2 + (j - i - 1);
}

// Lists the pairs of a dense set whose values in `all` are not 0.
void list_filled_pairs(int32_t nodes, const double *all, int32_t *from,
                       int32_t *to, double *values);

// The inverse, for listed `pairs` without direction. `all` must be zeros.
void spread_pair_values(const pair_set *pairs, const double *values,
                        double *all);

#endif
