// Belief propagation for a block model on a pair graph.
//
// Stored pairs pass exact messages. All other pairs are silent and act as one
// mean field, through per-block totals, so a sweep costs O((pairs + nodes) K)
// for the within/between model and K times that for a full kernel.
//
// A node keeps only the messages that it sends. It recovers each one that it
// receives by dividing its own out of the neighbour's belief. So a sweep reads
// the small array of beliefs at random, and the large one of messages in order.
#ifndef ANYSBM_CORE_BELIEF_H
#define ANYSBM_CORE_BELIEF_H

#include "graph.h"

// Pairs of blocks that share a law form a class.
typedef struct {
  int32_t blocks;
  int32_t classes;
  // blocks x blocks, from 0. NULL means two classes: within, then between.
  const int32_t *class_of;
} block_kernel;

// The model. A silent pair (i, j) of class c has log-probability silent[c] plus
// the sum over terms r of activity[i, r] * activity[j, r] * scaled[c, r].
// Matrices are column-major.
typedef struct {
  const double *log_density; // types x classes
  const double *log_prior;   // blocks
  const double *silent;      // classes, finite
  int32_t terms;
  const double *activity; // nodes x terms
  const double *scaled;   // classes x terms, finite
} potentials;

typedef struct {
  const pair_graph *graph;
  block_kernel kernel;
  potentials model;
  double *weight;  // per type and class: the density over the type's largest
  double *shift;   // per type: the logarithm of that largest density
  double *belief;  // per node and block
  double *total;   // per block: beliefs summed, then weighted for each term
  float *message;  // per slot and block: our belief without that neighbour
  double *staged;  // the new beliefs of one batch of nodes
  double *scratch; // per thread
  double *partial; // per chunk of nodes: its own table of counts
  int32_t chunks;
  int32_t largest_batch;
  int32_t updated; // Nodes from here on still hold the start's beliefs.
} belief_state;

// Starts from `belief` (nodes x blocks, column-major).
belief_state belief_start(const sbm_host *host, const pair_graph *graph,
                          block_kernel kernel, const double *belief,
                          int32_t most_terms);

// `model` has at most `most_terms` terms, and its arrays must live until the
// next call.
void belief_set_model(const sbm_host *host, belief_state *state,
                      potentials model);

// Updates every node once, keeping a share `damping` of its old belief. Returns
// the mean over nodes of the total variation between old and new belief. The
// result does not depend on the number of threads.
double belief_sweep(const sbm_host *host, belief_state *state, double damping);

// Fills `counts` (types x classes, column-major) with the expected number of
// stored pairs. Before the first sweep it takes nodes as independent.
void belief_pair_counts(const sbm_host *host, const belief_state *state,
                        double *counts);

// The Bethe approximation to the log-likelihood, summed over all labellings.
// It needs a sweep before it, and overwrites the messages.
double belief_log_likelihood(const sbm_host *host, belief_state *state);

#endif
