// The distinct rows of a table of integers.
#ifndef ANYSBM_CORE_DISTINCT_ROWS_H
#define ANYSBM_CORE_DISTINCT_ROWS_H

#include "host.h"

typedef struct {
  int32_t rows, width;
  const int32_t *const *columns;
} integer_table;

// Numbers the distinct rows from 1, in order of first appearance, writes each
// row's number to index[rows], and returns how many there are. O(rows x width)
// expected time, and memory for the distinct rows only.
int32_t number_distinct_rows(const sbm_host *host, integer_table table,
                             int32_t *index);

#endif
