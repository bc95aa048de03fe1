// A table with a row per type of pair, of which only the entries that differ
// from a silent pair's are listed. A pair then costs the layers in which it
// interacts, however many there are.
#ifndef ANYSBM_CORE_TYPE_TABLE_H
#define ANYSBM_CORE_TYPE_TABLE_H

#include "host.h"

typedef struct {
  int32_t column;
  // -1, or a term whose silent pairs differ by their nodes. The value then
  // takes the place of what this pair would have if it were silent. Any other
  // value is added to that.
  int32_t replaces;
  double value;
} type_entry;

typedef struct {
  int32_t columns;
  const int64_t *first; // per type, and one more: its first entry
  const type_entry *entries;
} type_table;

#define FOR_ENTRIES(e, table, type)                                            \
  for (const type_entry *(e) = (table).entries + (table).first[type],          \
                        *end_of_##e =                                          \
                            (table).entries + (table).first[(type) + 1];       \
       (e) < end_of_##e; (e)++)

// Adds to two square matrices the weighted sums, over the types, of the product
// of each two columns and of its square.
void table_products(const sbm_host *host, const type_table *table,
                    int32_t types, const double *weights, double *products,
                    double *squares);

#endif
