// Belief propagation for a block model.
//
// Stored pairs pass messages. All other pairs are silent and act as one mean
// field, through per-block totals. Each node has a short list of candidate
// blocks, so memory follows the pairs however many blocks there are. If the
// kernel's table is sparse, it lists the cells that those may give a pair, and
// "per cell" below means per place in it.
//
// A node keeps only the messages that it sends. It recovers each one that it
// receives by dividing its own out of the neighbour's belief. So a sweep reads
// the small array of beliefs at random, and the large one of messages in order.
#ifndef ANYSBM_CORE_BELIEF_H
#define ANYSBM_CORE_BELIEF_H

#include "blocks.h"

// The silent pairs of one way of an uneven term, or those of all other terms.
typedef struct {
  const double *own; // per node, or NULL for all 1
  const double *theirs;
  bool outgoing;
  double *coefficients; // per cell: the log-likelihood of unit activities
  // Per block: that of all its cells that are not listed, fixed over a sweep.
  double *unlisted;
  double *total; // per block: beliefs, weighted by `theirs`
} silent_field;

// What one share of the nodes works with, and what it has counted.
typedef struct {
  double *vectors;  // a few, each with one entry per candidate
  double *weights;  // one pair's, per candidate at each end
  double *pairs;    // what count_pairs() needs of each of a node's pairs
  double *partners; // per field and block: a node's silent partners
  double *silence;  // per field: one pair's
  double *counted;  // per type and cell if tabled; else per cell and column
  double *exposure; // per field and cell
  double log_likelihood;
  uint8_t padding[APART];
} belief_share;

typedef struct {
  block_kernel *kernel;
  double *log_prior;    // per block
  int64_t prior_stride; // from one node's prior to the next; 0 if they share it
  // Node i's candidates lie from first[i] up to first[i + 1].
  int64_t *first;
  int32_t *candidate;
  double *belief;
  int32_t widest;
  int32_t common_width; // the blocks, if every node has them all; else 0
  int64_t *first_message;
  float *message; // per slot and candidate: our belief without that neighbour
  // With few types, each one's likelihood per cell, over its largest `shift`.
  double *table;
  double *shift;
  double *returned; // per column: 1 if the arc back counts too, else 0
  int32_t field_count;
  int32_t first_uneven; // 1 if the first field is that of the even terms
  silent_field *fields;
  int32_t *field_of; // per term and way; -1 if it has none
  // A stored pair may be silent in some uneven terms, which it leaves to their
  // fields. Where pairs are so many that this would distort the echo of a
  // message, it takes them in.
  bool whole_pairs;
  int32_t share_count;
  belief_share *shares;
  double *staged; // the new beliefs of one batch of nodes
  // NULL, or each belief's last change; and then the sum of the products of the
  // last two.
  float *step;
  double turn;
  double *tally; // scratch: beliefs by kind of node and block
  int64_t tally_size;
  int32_t largest_batch;
  int32_t updated; // Nodes from here on still hold the start's beliefs.
} belief_state;

// Starts from the state's labels, whose kernel has been estimated. A node's
// candidates are all the blocks of its side, or with `widest` above 0, at most
// that many of those that are not negligible given the other labels, unless
// that leaves out too few to pay. `known` is NULL, or has a flag per node:
// whether its label is its only candidate.
belief_state belief_start(block_state *blocks, int32_t widest,
                          const int32_t *known);

// This one and the next are in belief-kernel.c.

// Takes up the kernel's coefficients and `log_prior`.
void belief_set_model(const sbm_host *host, const belief_state *state);

// Gives the kernel the sums that the shares have counted, and the sizes.
void belief_fill_kernel(const belief_state *state);

// Updates every node once, keeping a share `damping` of its old belief. Returns
// the mean over nodes of the total variation between old and new belief. It
// leaves the expected sums and sizes in the kernel. The result does not depend
// on the number of threads.
double belief_sweep(const sbm_host *host, belief_state *state, double damping);

// The Bethe approximation to the log-likelihood, summed over all labellings.
// It counts as a sweep does, but changes no belief. If there is a table, the
// first share then holds the expected slots of each type in each cell.
double belief_log_likelihood(const sbm_host *host, belief_state *state);

// Its part from the cells that are not listed.
double belief_unlisted_part(const belief_state *state);

// The log-likelihood of a model without blocks, in which each pair draws the
// blocks of its two nodes anew from their beliefs.
double belief_mixture(const sbm_host *host, belief_state *state);

static inline int64_t counted_size(const belief_state *state) {
  const network *data = state->kernel->data;
  return state->kernel->cells.used *
         (state->table ? data->graph.types : data->columns);
}

static inline int64_t exposure_size(const belief_state *state) {
  return state->field_count * state->kernel->cells.used;
}

static inline void add_to_totals(const belief_state *state, int32_t node,
                                 int64_t block, double belief) {
  for (int32_t f = 0; f < state->field_count; f++) {
    const silent_field *field = state->fields + f;
    field->total[block] += activity_of(field->theirs, node) * belief;
  }
}

#endif
