// Ranks the blocks that a node, or a whole block, might join, by its
// log-likelihood under fixed coefficients. That takes no logarithm, so the
// exact gain need be computed only for the first few.
#ifndef ANYSBM_CORE_RANKING_H
#define ANYSBM_CORE_RANKING_H

#include "blocks.h"

// What all movers are ranked by.
typedef struct {
  int32_t capacity;
  bool tied_between; // whether every term is
  uint64_t round;    // the refreshes so far, from which walks are drawn
  double *log_size;  // per block
  // Per term, way and block: the log-likelihood of a node of unit activity if
  // all its pairs were silent, and the rounded logarithm of the activity.
  double *silent;
  int32_t *level;
  // Per sum of two levels and column: an empty cell's coefficient.
  double *empty;
  int32_t *first_member; // per block; -1 if it has none
  int32_t *next_member;  // per node; -1 after the last
} block_ranking;

// One mover, with the blocks that it might join.
typedef struct {
  mover mover;
  int32_t count;
  int32_t *blocks;
  double *score;   // per candidate
  bool *is_listed; // scratch: per block
  uint8_t padding[APART];
} candidates;

// Sets the kernel's coefficients, and all that follows from them. It must be
// called whenever the number of blocks has changed. Costs the listed cells.
void ranking_refresh(block_state *state, block_ranking *ranking);

// Readies lists, which may be all zeros, for the state's number of blocks. Each
// thread needs its own, and no result depends on which is used.
void candidates_make_room(const block_state *state, candidates *lists,
                          int32_t count);

// Roughly, the simple steps that ranking a node and scoring its move take.
int64_t work_per_node(const block_state *state);

// Scores the candidates of the list's mover, each at a cost of the blocks that
// it touches. Among many blocks they are those that a few walks reach. Returns
// the score of its own block, which is not a candidate.
double rank_candidates(const block_state *state, const block_ranking *ranking,
                       candidates *list);

// The highest score of a candidate, or -Inf if there is none.
double best_score(const candidates *list);

// Removes and returns the candidate of highest score, if that is above `bar`;
// else -1.
int32_t take_best_block(const candidates *list, double bar);

#endif
