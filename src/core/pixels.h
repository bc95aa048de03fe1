// A network reduced to a square of pixels.
#ifndef ANYSBM_CORE_PIXELS_H
#define ANYSBM_CORE_PIXELS_H

#include "host.h"
#include "pairs.h"

// Adds each pair's `value` to the size x size matrix `sums`, at the row and
// column that `pixel` gives its two nodes, counting from 1. O(pairs).
void pixel_totals(const sbm_host *host, const pair_set *pairs,
                  const double *value, const int32_t *pixel, int32_t size,
                  double *sums);

#endif
