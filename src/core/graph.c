#include "graph.h"

#include <string.h>

static int32_t type_of_pair(const int32_t *pair_type, int64_t pair) {
  return pair_type ? pair_type[pair] - 1 : (int32_t)pair;
}

static void build_dense(const sbm_host *host, int32_t nodes,
                        const int32_t *pair_type, int32_t *offset,
                        int32_t *neighbour, int32_t *type) {
  for (int32_t i = 0; i <= nodes; i++) {
    offset[i] = i * (nodes - 1);
  }
  PARALLEL_FOR(threads_for(host, offset[nodes]))
  for (int32_t i = 0; i < nodes; i++) {
    for (int32_t rank = 0; rank < nodes - 1; rank++) {
      const int32_t j = rank + (rank >= i);
      neighbour[offset[i] + rank] = j;
      if (type) {
        type[offset[i] + rank] =
            type_of_pair(pair_type, j < i ? dense_position(nodes, j, i)
                                          : dense_position(nodes, i, j));
      }
    }
  }
}

void graph_build(const sbm_host *host, const pair_set *pairs,
                 const int32_t *pair_type, int32_t *offset, int32_t *neighbour,
                 int32_t *type) {
  const int32_t nodes = pairs->nodes;
  if (!pairs->from) {
    build_dense(host, nodes, pair_type, offset, neighbour, type);
    return;
  }
  memset(offset, 0, ((size_t)nodes + 1) * sizeof *offset);
  for (int64_t pair = 0; pair < pairs->count; pair++) {
    offset[pairs->from[pair]]++;
    offset[pairs->to[pair]]++;
  }
  int32_t *next = ALLOCATE(host, nodes, int32_t);
  for (int32_t i = 0; i < nodes; i++) {
    next[i] = offset[i];
    offset[i + 1] += offset[i];
  }
  host->check_interrupt();
  for (int64_t pair = 0; pair < pairs->count; pair++) {
    const int32_t i = pairs->from[pair] - 1;
    const int32_t j = pairs->to[pair] - 1;
    const int32_t at_i = next[i]++;
    const int32_t at_j = next[j]++;
    neighbour[at_i] = j;
    neighbour[at_j] = i;
    if (type) {
      type[at_i] = type[at_j] = type_of_pair(pair_type, pair);
    }
  }
}

void graph_product(const sbm_host *host, const pair_graph *graph,
                   const double *weight, const double *x, double *result) {
  PARALLEL_FOR(threads_for(host, graph->offset[graph->nodes]))
  for (int32_t i = 0; i < graph->nodes; i++) {
    double sum = 0;
    for (int32_t slot = graph->offset[i]; slot < graph->offset[i + 1]; slot++) {
      sum += weight[slot_type(graph, slot)] * x[graph->neighbour[slot]];
    }
    result[i] = sum;
  }
}
