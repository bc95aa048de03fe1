#include "distinct.h"

#include <math.h>
#include <string.h>

// Open addressing, at most half full. A slot holds a 1-based position, or 0.
typedef struct {
  int32_t bits;
  int32_t count;
  int32_t *slots;
  double *values;
} value_table;

static uint64_t hash_value(double value) {
  uint64_t key = 0;
  if (value != 0 && !isnan(value)) {
    memcpy(&key, &value, sizeof key);
  }
  return (key ^ (key >> 32)) * UINT64_C(0x9E3779B97F4A7C15);
}

static inline int32_t *find_slot(const value_table *table, double value) {
  const uint64_t mask = (UINT64_C(1) << table->bits) - 1;
  uint64_t slot = hash_value(value) >> (64 - table->bits);
  while (table->slots[slot] != 0) {
    const double held = table->values[table->slots[slot] - 1];
    if (held == value || (isnan(held) && isnan(value))) {
      break;
    }
    slot = (slot + 1) & mask;
  }
  return &table->slots[slot];
}

static value_table resized(const sbm_host *host, const value_table *old,
                           int32_t bits) {
  const value_table table = {
      .bits = bits,
      .count = old->count,
      .slots = ALLOCATE(host, INT64_C(1) << bits, int32_t),
      .values = ALLOCATE(host, INT64_C(1) << (bits - 1), double),
  };
  for (int32_t i = 0; i < old->count; i++) {
    table.values[i] = old->values[i];
    *find_slot(&table, old->values[i]) = i + 1;
  }
  return table;
}

distinct_set find_distinct(const sbm_host *host, const double *x,
                           int64_t length, int32_t most, int32_t *index) {
  value_table table = resized(host, &(value_table){.count = 0}, 10);
  for (int64_t i = 0; i < length; i++) {
    if (i % (1 << 20) == 0) {
      host->check_interrupt();
    }
    int32_t *slot = find_slot(&table, x[i]);
    if (*slot == 0) {
      if (table.count >= most) {
        return (distinct_set){.count = -1};
      }
      if (table.count == INT32_C(1) << (table.bits - 1)) {
        table = resized(host, &table, table.bits + 1);
        slot = find_slot(&table, x[i]);
      }
      table.values[table.count++] = x[i];
      *slot = table.count;
    }
    index[i] = *slot;
  }
  return (distinct_set){.count = table.count, .values = table.values};
}
