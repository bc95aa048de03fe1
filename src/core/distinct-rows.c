#include "distinct-rows.h"

#include <stdbool.h>

// Open addressing, at most half full. A slot holds a 1-based row, or 0.
typedef struct {
  int32_t bits;
  int32_t *slots;
} row_set;

static bool same_rows(integer_table table, int32_t a, int32_t b) {
  for (int32_t column = 0; column < table.width; column++) {
    if (table.columns[column][a] != table.columns[column][b]) {
      return false;
    }
  }
  return true;
}

static int32_t *find_slot(row_set set, integer_table table, int32_t row) {
  uint64_t hash = 0;
  for (int32_t column = 0; column < table.width; column++) {
    hash = (hash ^ (hash >> 32) ^ (uint32_t)table.columns[column][row]) *
           UINT64_C(0x9E3779B97F4A7C15);
  }
  const uint64_t mask = (UINT64_C(1) << set.bits) - 1;
  uint64_t slot = hash >> (64 - set.bits);
  while (set.slots[slot] != 0 && !same_rows(table, set.slots[slot] - 1, row)) {
    slot = (slot + 1) & mask;
  }
  return &set.slots[slot];
}

static row_set doubled(const sbm_host *host, row_set old, integer_table table) {
  const int64_t size = INT64_C(1) << old.bits;
  const row_set set = {old.bits + 1, ALLOCATE(host, 2 * size, int32_t)};
  for (int64_t slot = 0; slot < size; slot++) {
    if (old.slots[slot] != 0) {
      *find_slot(set, table, old.slots[slot] - 1) = old.slots[slot];
    }
  }
  return set;
}

int32_t number_distinct_rows(const sbm_host *host, integer_table table,
                             int32_t *index) {
  row_set set = {10, ALLOCATE(host, 1 << 10, int32_t)};
  int32_t count = 0;
  for (int32_t row = 0; row < table.rows; row++) {
    if (row % (1 << 20) == 0) {
      host->check_interrupt();
    }
    int32_t *slot = find_slot(set, table, row);
    if (*slot != 0) {
      index[row] = index[*slot - 1];
      continue;
    }
    *slot = row + 1;
    index[row] = ++count;
    if (count == INT64_C(1) << (set.bits - 1)) {
      set = doubled(host, set, table);
    }
  }
  return count;
}
