// The likelihood and consensus steps of Algorithm 1 of Avrachenkov, Dreveton
// and Leskela (2022). Labels count from 1, and 0 marks a node without one.
#ifndef ANYSBM_CORE_REFINE_H
#define ANYSBM_CORE_REFINE_H

#include "graph.h"
#include "host.h"

// Log-likelihood ratios, which may be infinite: value[type] at each pair of the
// graph, and `silent` at every other pair.
typedef struct {
  pair_graph graph;
  const double *value;
  double silent;
} refine_evidence;

// Gives each of the `count` nodes from `first` (0-based) the block whose other
// members have the largest sum of evidence with it. An infinite term outweighs
// all finite ones, and opposite infinities cancel. Ties keep the node's label,
// else go to the lowest block. `labels` has one entry per node, and `refined`
// has `count`. Costs O(nodes + count * k + the degrees of those nodes).
void refine_labels(const sbm_host *host, const refine_evidence *evidence,
                   const int32_t *labels, int32_t k, int32_t first,
                   int32_t count, int32_t *refined);

// The block of `baseline` that shares the most nodes with block `block` of
// `labels`, the lowest among ties. Costs O(nodes + k).
int32_t consensus_block(const sbm_host *host, const int32_t *labels,
                        const int32_t *baseline, int32_t nodes, int32_t k,
                        int32_t block);

#endif
