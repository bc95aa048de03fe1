// Greedy merges of blocks.
#ifndef ANYSBM_CORE_MERGES_H
#define ANYSBM_CORE_MERGES_H

#include "ranking.h"

typedef struct {
  int32_t block;
  int32_t partner; // -1 if there is none
  double gain;
  double partner_size;
  int32_t checked; // the merges that had been made when the gain was computed
} merge_offer;

typedef struct {
  int32_t capacity;
  int32_t merges;
  merge_offer *offers; // per block
  candidates *lists;   // per thread
} merge_queue;

// Finds each block's best partner. The kernel must have been estimated.
void merges_start(block_state *state, block_ranking *ranking,
                  merge_queue *queue);

// The best merge on a side that is `open`. A gain is brought up to date only
// when it comes first, since other merges change it little.
merge_offer best_merge(const block_state *state, const block_ranking *ranking,
                       merge_queue *queue, const bool *open);

void take_merge(block_state *state, const block_ranking *ranking,
                merge_queue *queue, merge_offer offer);

// Merges a side down to one block, and lists the merges in order.
int32_t merge_side(block_state *state, int32_t side, merge_offer *merges);

#endif
