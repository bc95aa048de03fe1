// The search for the labelling of highest collapsed evidence. It starts from
// too many blocks, and descends by merges with moves between them. Then it
// splits every block of the best labelling and descends again, while that pays.
#ifndef ANYSBM_CORE_SEARCH_H
#define ANYSBM_CORE_SEARCH_H

#include "network.h"
#include "pair-features.h"

typedef struct {
  int32_t fewest[2]; // blocks, per side
  int32_t most[2];
  bool every_count; // Visit each number of blocks in that range?
  // Starts alternate between a partition by modularity and repeated splits.
  int32_t starts;
  double work; // No further start may take their sum of sweep_work() past this.
  const int32_t *labels; // the first start, or NULL
  // Did a search under nearly the same model end at those labels? Then there is
  // no other start, and blocks are split only if the `work` allows.
  bool resumed;
} search_plan;

// The best labelling seen with some number of blocks.
typedef struct {
  int32_t row_blocks; // 0 if there was none
  block_structure structure;
  double evidence;
  double log_likelihood;
  double parameters;
} search_level;

// Fills `labels` with the best labelling in the plan's range, and `levels`,
// which is zeroed and has a place for every number of blocks up to N.
void search_blocks(const sbm_host *host, const network *data,
                   const pair_features *features, const search_plan *plan,
                   int32_t *labels, search_level *levels);

#endif
