// Merges a stream's log into its table of pairs.
#ifndef ANYSBM_CORE_ONLINE_MERGE_H
#define ANYSBM_CORE_ONLINE_MERGE_H

#include "online-pairs.h"

// The log in order of (from, to), and then of time.
typedef struct {
  int32_t count;
  pair_change *changes;
  value_change *values; // NULL in a stream without values
} sorted_log;

// Empty if the log is damaged. Costs O(nodes + changes).
sorted_log sort_log(const sbm_host *host, pair_past *past);

// The writable arrays of a table.
typedef struct {
  pair_states *states;
  int32_t *whole;
  double *faded;
  pair_values *values;
} pair_columns;

// The first gives the number of pairs in the table and log together, and the
// second writes them as of now. Each costs O(pairs + changes).
int64_t count_merged_pairs(const pair_table *table, const sorted_log *log);
void merge_pairs(const sbm_host *host, pair_past *past, const sorted_log *log,
                 const pair_columns *merged);

#endif
