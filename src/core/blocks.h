// One labelling of a network, with the sums from which the change in its
// collapsed evidence follows for any move of a node or merge of two blocks.
// Gains hold the kernel's structure and priors fixed.
#ifndef ANYSBM_CORE_BLOCKS_H
#define ANYSBM_CORE_BLOCKS_H

#include "kernel.h"

typedef struct {
  const sbm_host *host;
  block_kernel kernel;
  bool may_be_sparse;
  int32_t *label;    // per node
  int32_t filled[2]; // per side: the blocks that are not empty
  double *tally;     // scratch: pairs by cell and type
  int64_t tally_size;
  int32_t *renumbered; // scratch: per node
} block_state;

// What moves: one node, or all of a block, which then merges with another. The
// sums of its pairs are those beyond silence.
typedef struct {
  int32_t node; // -1 for a block
  int32_t block;
  double size;
  double *activity;    // per term and way
  double *inside;      // per column: its pairs with itself
  double *links[WAYS]; // per block and column; one array unless directed
  // The blocks in which it has a stored pair, and its own.
  int32_t *touched;
  int32_t count;
  bool *is_touched;
  int32_t capacity; // the blocks for which there is room
  double *scratch;  // a few rows of columns
} mover;

enum { MOVER_ROWS = 5 };

block_state blocks_new(const sbm_host *host, const network *data,
                       bool may_be_sparse);

// Takes `labels`, which are below `blocks`; no block may span both sides.
// Costs O(pairs + blocks^2).
void blocks_assign(block_state *state, const int32_t *labels, int32_t blocks);

// Assigns the same labels, and lists the cells of all the `open` blocks.
void blocks_open(block_state *state, node_blocks open);

// Takes only the `labels`, which are below the number of nodes and may be the
// state's own. It numbers their blocks anew, the rows' first, and counts them.
int32_t close_gaps(const block_state *state, const int32_t *labels);

// Closes the gaps, and assigns.
void blocks_compact(block_state *state, const int32_t *labels);

// Estimates the kernel, and returns the collapsed evidence of the labelling.
double blocks_estimate(block_state *state);

// Readies a mover, which may be all zeros, for the state's number of blocks.
void mover_make_room(const block_state *state, mover *m);

// These cost the node's pairs, and the block's listed cells.
void load_node(const block_state *state, int32_t node, mover *m);
void load_block(const block_state *state, int32_t block, mover *m);

// Its sums in a node term.
static inline const double *mover_row(const mover *m,
                                      const block_means *means) {
  return m->node < 0 ? block_row(means, m->block)
                     : node_row(means->term, m->node);
}

static inline bool may_join(const block_kernel *kernel, int32_t own,
                            int32_t block) {
  return block != own && kernel->size[block] > 0 &&
         kernel->side[block] == kernel->side[own];
}

// A gain costs the listed cells of the two blocks if some term is free between
// blocks, and else O(1). `to` must hold nodes.
double move_gain(const block_state *state, const mover *m, int32_t to);

// About what a node's own block gains in log-likelihood from having been fitted
// to it too: the sum over its cells of h / (1 - h), for its leverage h. Costs
// the touched blocks, and stops once the sum is above `enough`.
double own_optimism(const block_kernel *kernel, const mover *m, double enough);

// Costs the touched blocks, and O(nodes) for a merge. A node may move again
// without being loaded anew.
void move_to(block_state *state, mover *m, int32_t to);

#endif
