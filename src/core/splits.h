// Cuts blocks in two, by the leading singular vector of their rows of features.
// Nodes part if they differ in whom they meet, so it finds roles as well as
// communities.
#ifndef ANYSBM_CORE_SPLITS_H
#define ANYSBM_CORE_SPLITS_H

#include "blocks.h"
#include "pair-features.h"

// A feature of a node's pair with `neighbour`, times that neighbour's scale.
typedef struct {
  int32_t neighbour;
  float value;
} feature_entry;

// A channel is one of the features. The arrays are made at the first split.
typedef struct {
  const network *data;
  const pair_features *features;
  bool inside; // Read only the pairs within a block?
  int32_t channels;
  int64_t *first; // per node and channel, and one more: its first entry
  feature_entry *entries;
  double *level; // per node and channel: what its row is expected to scale by
  double *scale; // per node: 1 over the regularised size of its row
  double *position; // per node: its place on the singular vector
  double *row;      // per node and channel
  double *column;   // per thread, channel and node
  double *totals;   // per thread: two rows of channels
  int32_t *members; // the nodes, block by block
  int32_t *start;   // per block, in `members`
} block_splitter;

block_splitter splitter_new(const network *data, const pair_features *features);

// Gives the state these `labels`, with every block of more than one node split
// on the sides that are `open`. Costs O(pairs x features). Returns whether
// there was such a block.
bool split_blocks(block_state *state, block_splitter *splitter,
                  const int32_t *labels, const bool *open);

#endif
