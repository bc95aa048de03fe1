// What the nodes' own activity says of their blocks.
//
// A node's effect is its block's mean plus a random deviation. The terms of the
// pairs hold the sum fixed, and a node term has the likelihood of that mean
// with the deviation integrated out, on a grid. The means are either pooled,
// which adds nothing to the evidence, or free under a normal prior.
#ifndef ANYSBM_CORE_NODE_TERMS_H
#define ANYSBM_CORE_NODE_TERMS_H

#include "host.h"

#include <stdbool.h>

typedef struct {
  int32_t owner;           // the term of the pairs that holds these effects
  int32_t points;          // of the grid
  const double *log_prior; // per point, less that of the pooled mean
  int32_t kinds;
  const int32_t *kind; // per node, from 1
  // Per kind: its log-likelihood at each point, less that at the pooled mean;
  // and then its information on the mean, in units of the prior's.
  const double *table;
} node_term;

typedef struct {
  const node_term *term;
  bool pooled;
  // A block whose cells are all free pays for its mean as for one of their
  // parameters, so that is not paid for again here.
  bool paid;
  double evidence; // 0 if they are pooled
  double *sums;    // per block: the rows of the table, added up
  int32_t *point;  // per block: its likeliest mean
} block_means;

static inline int64_t row_width(const node_term *term) {
  return term->points + 1;
}

static inline const double *kind_row(const node_term *term, int64_t kind) {
  return term->table + kind * row_width(term);
}

static inline const double *node_row(const node_term *term, int32_t node) {
  return kind_row(term, term->kind[node] - 1);
}

static inline double *block_row(const block_means *means, int32_t block) {
  return means->sums + block * row_width(means->term);
}

void means_make_room(const sbm_host *host, block_means *means, int64_t blocks);

// Adds `weight` times a row to a block.
void means_add(const block_means *means, int32_t block, const double *row,
               double weight);

// Chooses between pooled and free means. Costs O(blocks x points).
void means_estimate(block_means *means, int32_t blocks, bool may_pool);

// Sets each block's `point`.
void means_set_points(const block_means *means, int32_t blocks);

// The log-likelihood of a node's row, or a block's, at a block's point.
static inline double means_score(const block_means *means, const double *row,
                                 int32_t block) {
  return means->pooled ? 0 : row[means->point[block]];
}

// The gain in evidence from taking a row out of one block and into another.
double means_gain(const block_means *means, const double *row, int32_t from,
                  int32_t to);

#endif
