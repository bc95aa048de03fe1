// Greedy moves of single nodes.
#ifndef ANYSBM_CORE_MOVES_H
#define ANYSBM_CORE_MOVES_H

#include "ranking.h"

typedef struct {
  int32_t node;
  int32_t to; // -1 if it is to stay
  double gain;
} proposal;

// The nodes in a random order, and those whose best block may have changed.
typedef struct {
  int32_t *order;
  bool *unsettled;
  proposal *batch;
  bool *changed; // per block: whether a move of this batch has touched it
} node_queue;

node_queue queue_new(const sbm_host *host, int32_t nodes);
void queue_shuffle(const sbm_host *host, const node_queue *queue,
                   int32_t nodes);

// Moves nodes while that raises the evidence, for at most `sweeps` passes. A
// block may empty while its side has more than `fewest`. The kernel must have
// been estimated. There is a list for each thread, on whose number the result
// does not depend.
void settle_nodes(block_state *state, block_ranking *ranking, candidates *lists,
                  const node_queue *queue, const int32_t *fewest,
                  int32_t sweeps);

// A gain per node that is too small to go on for: it changes no node's odds by
// more than 1%.
#define NEGLIGIBLE_GAIN 0.01

// A difference in evidence that rounding alone can make.
#define ROUNDING_GAIN 1e-7

#endif
