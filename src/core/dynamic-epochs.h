// A network over epochs has one copy of every node per epoch, epoch after
// epoch, and only the copies of one epoch pair with each other. So each epoch
// is a network of its own, and all of them share one kernel. `row_nodes` counts
// the rows of one epoch.
#ifndef ANYSBM_CORE_DYNAMIC_EPOCHS_H
#define ANYSBM_CORE_DYNAMIC_EPOCHS_H

#include "blocks.h"

typedef struct {
  int32_t count;
  int32_t nodes;       // in each
  int32_t row_blocks;  // all the blocks, unless the network is bipartite
  network *networks;   // per epoch
  block_state *states; // per epoch, once it is labelled
  block_kernel kernel; // of all
} epoch_set;

// Whether `count` divides the nodes, and no pair joins two epochs.
bool are_separate_epochs(const network *data, int32_t count);

// Costs O(nodes + pairs), as do all the epochs' calls of the next together.
epoch_set epochs_new(const sbm_host *host, const network *data, int32_t count,
                     int32_t row_blocks, int32_t blocks);

// Whether a node, numbered within its epoch, may be in a block.
static inline bool is_open_to(const epoch_set *epochs, int32_t node,
                              int32_t block) {
  return node_side(epochs->kernel.data, node) == (block >= epochs->row_blocks);
}

void epochs_label(const sbm_host *host, const epoch_set *epochs, int32_t epoch,
                  const int32_t *labels);

// Gives the shared kernel the sums of the epochs from `first` up to `end`.
void epochs_add_up(epoch_set *epochs, int32_t first, int32_t end);

#endif
