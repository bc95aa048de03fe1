// A network as the search and propagation see it: neighbour lists, the
// statistics of each type of pair, and the terms that read them.
#ifndef ANYSBM_CORE_NETWORK_H
#define ANYSBM_CORE_NETWORK_H

#include "graph.h"
#include "node-terms.h"
#include "term.h"
#include "type-table.h"

// Which pairs of blocks share their parameters.
typedef enum {
  STRUCTURE_POOLED,      // all of them
  STRUCTURE_HOMOGENEOUS, // those within blocks, and those between
  STRUCTURE_ASSORTATIVE, // those between blocks
  STRUCTURE_FULL
} block_structure;

typedef struct {
  pair_graph graph;
  // If so, a slot's type is that of the arc from its owner, and the arc back
  // has that type with the last bit flipped.
  bool directed;
  // 0, or the number of nodes that come first and pair only with the others.
  int32_t row_nodes;
  int32_t columns;
  type_table statistics;
  int32_t term_count;
  const term *terms;
  int32_t node_term_count;
  const node_term *node_terms;
  // Each term takes the likeliest structure in this range, or with `may_pool`
  // is the same for all pairs.
  block_structure simplest;
  block_structure richest;
  bool may_pool;
  double concentration; // of the Dirichlet prior on the blocks' shares
} network;

#define FOR_TERMS(t, data)                                                     \
  for (const term *(t) = (data)->terms;                                        \
       (t) < (data)->terms + (data)->term_count; (t)++)

static inline int32_t reverse_type(const network *data, int32_t type) {
  return data->directed ? (int32_t)((uint32_t)type ^ 1U) : type;
}

// Where a term and a way lie in an array that has a place for each.
static inline int64_t way_index(const network *data, const term *t,
                                int32_t way) {
  return WAYS * (t - data->terms) + way;
}

static inline bool has_uneven_silence(const network *data) {
  FOR_TERMS(t, data) {
    if (t->uneven && t->silent != 0) {
      return true;
    }
  }
  return false;
}

static inline bool has_linear_term(const network *data) {
  FOR_TERMS(t, data) {
    if (t->kind == TERM_LINEAR) {
      return true;
    }
  }
  return false;
}

// 1 for the columns of a bipartite network, else 0.
static inline int32_t node_side(const network *data, int32_t node) {
  return data->row_nodes > 0 && node >= data->row_nodes;
}

static inline int32_t side_size(const network *data, int32_t side) {
  const int32_t first = data->row_nodes ? data->row_nodes : data->graph.nodes;
  return side ? data->graph.nodes - first : first;
}

#endif
