#include "pairs.h"

void list_filled_pairs(int32_t nodes, const double *all, int32_t *from,
                       int32_t *to, double *values) {
  for (int32_t i = 1; i < nodes; i++) {
    for (int32_t j = i + 1; j <= nodes; j++, all++) {
      if (*all != 0) {
        *from++ = i;
        *to++ = j;
        *values++ = *all;
      }
    }
  }
}

void spread_pair_values(const pair_set *pairs, const double *values,
                        double *all) {
  for (int64_t pair = 0; pair < pairs->count; pair++) {
    all[dense_position(pairs->nodes, pairs->from[pair] - 1,
                       pairs->to[pair] - 1)] = values[pair];
  }
}
