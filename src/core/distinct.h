// The distinct values of a vector.
#ifndef ANYSBM_CORE_DISTINCT_H
#define ANYSBM_CORE_DISTINCT_H

#include "host.h"

typedef struct {
  int32_t count;
  const double *values; // in order of first appearance
} distinct_set;

// Writes to index[length] the 1-based position of each x among the distinct
// values. 0 and -0 are one value, and so are all NaNs. Gives up, with a count
// of -1, on meeting more than `most` <= 2^29 values. O(length) expected time,
// O(count) memory.
distinct_set find_distinct(const sbm_host *host, const double *x,
                           int64_t length, int32_t most, int32_t *index);

#endif
