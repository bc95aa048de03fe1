// Neighbour lists of a pair set, and products with its weighted matrix.
#ifndef ANYSBM_CORE_GRAPH_H
#define ANYSBM_CORE_GRAPH_H

#include "host.h"
#include "pairs.h"

#include <stdbool.h>

// Every pair fills two slots, one at each end. Node i owns the slots from
// offset[i] up to offset[i + 1], in rising order of neighbour. A slot's type is
// its row in a table of weights. Everything counts from 0.
typedef struct {
  int32_t nodes;
  int32_t slots;
  int32_t types;
  const int32_t *offset;
  const int32_t *neighbour;
  const int32_t *type; // NULL when there is one type
} pair_graph;

#define FOR_SLOTS(slot, graph, node)                                           \
  for (int32_t(slot) = (graph)->offset[node],                                  \
      end_of_##slot = (graph)->offset[(node) + 1];                             \
       (slot) < end_of_##slot; (slot)++)

static inline int32_t slot_type(const pair_graph *graph, int32_t slot) {
  return graph->type ? graph->type[slot] : 0;
}

static inline int32_t degree_of(const pair_graph *graph, int32_t node) {
  return graph->offset[node + 1] - graph->offset[node];
}

// Ties go by the nodes' numbers.
static inline bool has_lower_degree(const pair_graph *graph, int32_t node,
                                    int32_t other) {
  const int32_t excess = degree_of(graph, node) - degree_of(graph, other);
  return excess < 0 || (excess == 0 && node < other);
}

#ifdef __GNUC__
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address) (void)(address)
#endif

// The neighbour whose data to fetch while `slot` is being worked on.
static inline int64_t neighbour_ahead(const pair_graph *graph, int32_t slot) {
  const int32_t distance = 48;
  return graph
      ->neighbour[slot < graph->slots - distance ? slot + distance : slot];
}

// Fills offset (nodes + 1), neighbour and, unless it is NULL, type (two per
// pair). `pair_type` counts from 1; NULL gives each pair its own type.
// Costs O(nodes + pairs).
void graph_build(const sbm_host *host, const pair_set *pairs,
                 const int32_t *pair_type, int32_t *offset, int32_t *neighbour,
                 int32_t *type);

// result = A x, where A holds weight[type] at each pair. Each row is summed by
// one thread, so the result does not depend on their number. It checks each
// neighbour and type as it goes, which is cheaper than a pass before it, and
// returns false if one is out of range.
bool graph_product(const sbm_host *host, const pair_graph *graph,
                   const double *weight, const double *x, double *result);

#endif
