// Raw rows of an edge or spell list, sorted by pair and time.
#ifndef ANYSBM_CORE_EDGE_SORT_H
#define ANYSBM_CORE_EDGE_SORT_H

#include <stdbool.h>

#include "host.h"

// Rows in any order and direction. Nodes and snapshots count from 1, and
// start <= end. NULL `start`, `end` or `value` stands for all ones.
typedef struct {
  int32_t nodes;
  int64_t count;
  const int32_t *from;
  const int32_t *to;
  const int32_t *start;
  const int32_t *end;
  const double *value;
} edge_rows;

typedef struct {
  uint64_t key; // the pair's higher node, then the start, in 32 bits each
  double value;
  int32_t end;
  bool backward; // listed from the higher node to the lower
} edge_record;

// The records whose lower node is i lie in [offset[i], offset[i + 1]), by
// rising key and else in the order of the rows. Self-loops are left out.
typedef struct {
  int32_t nodes;
  const int64_t *offset;
  const edge_record *records;
  int64_t widest;      // the most records of one node
  int64_t loops;       // self-loops with a value other than 0 or NaN
  double largest_size; // of any value off the diagonal
} sorted_edges;

static inline int32_t record_node(const edge_record *record) {
  return (int32_t)(record->key >> 32U);
}

static inline int32_t record_start(const edge_record *record) {
  return (int32_t)(record->key & UINT32_MAX);
}

// O(nodes + rows) time and memory.
sorted_edges edges_sort(const sbm_host *host, const edge_rows *rows);

#endif
