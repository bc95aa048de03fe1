// Sums of interactions: over time for each pair, and over pairs for each pixel.
#ifndef ANYSBM_CORE_TOTALS_H
#define ANYSBM_CORE_TOTALS_H

#include "host.h"
#include "pairs.h"

// In `spells` the rows of one pair are adjacent. Both cost O(rows).
int64_t spell_pairs_count(const pair_set *spells);

// For each pair, its nodes and the sum over its snapshots of `value` (NULL for
// ones; NaN is left out). The outputs have spell_pairs_count() elements.
void spell_totals(const pair_set *spells, const int32_t *start,
                  const int32_t *end, const double *value, int32_t *from,
                  int32_t *to, double *total);

// Adds each pair's `value` to the size x size matrix `sums`, at the row and
// column that `pixel` gives its two nodes, counting from 1. O(pairs).
void pixel_totals(const sbm_host *host, const pair_set *pairs,
                  const double *value, const int32_t *pixel, int32_t size,
                  double *sums);

#endif
