// Cuts blocks in two, by the leading singular vector of their rows of features.
// Nodes part if they differ in whom they meet, so it finds roles as well as
// communities.
#ifndef ANYSBM_CORE_SPLITS_H
#define ANYSBM_CORE_SPLITS_H

#include "blocks.h"
#include "pair-features.h"

// A channel is one of the features.
typedef struct {
  const network *data;
  const pair_features *features;
  bool inside; // Read only the pairs within a block?
  int32_t channels;
  double *level; // per node and channel: what its row is expected to scale by
  double *scale; // per node: 1 over the regularised size of its row
  double *position; // per node: its place on the singular vector
  double *row;      // per node and channel
  double *column;   // per thread, node and channel
  double *totals;   // per thread: three rows of channels
  int32_t *members; // the nodes, block by block
  int32_t *start;   // per block, in `members`
} block_splitter;

block_splitter splitter_new(const sbm_host *host, const network *data,
                            const pair_features *features);

// Splits every block of more than one node on the sides that are `open`.
// Costs O(pairs x features). Returns whether there was one.
bool split_blocks(block_state *state, const block_splitter *splitter,
                  const bool *open);

#endif
