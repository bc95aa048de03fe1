#include "totals.h"

#include <math.h>
#include <stdbool.h>

static bool opens_pair(const pair_set *spells, int64_t row) {
  return row == 0 || spells->from[row] != spells->from[row - 1] ||
         spells->to[row] != spells->to[row - 1];
}

int64_t spell_pairs_count(const pair_set *spells) {
  int64_t count = 0;
  for (int64_t row = 0; row < spells->count; row++) {
    count += opens_pair(spells, row);
  }
  return count;
}

void spell_totals(const pair_set *spells, const int32_t *start,
                  const int32_t *end, const double *value, int32_t *from,
                  int32_t *to, double *total) {
  int64_t pair = -1;
  for (int64_t row = 0; row < spells->count; row++) {
    if (opens_pair(spells, row)) {
      pair++;
      from[pair] = spells->from[row];
      to[pair] = spells->to[row];
      total[pair] = 0;
    }
    const double each = value ? value[row] : 1;
    total[pair] += isnan(each) ? 0 : each * (end[row] - start[row] + 1);
  }
}

void pixel_totals(const sbm_host *host, const pair_set *pairs,
                  const double *value, const int32_t *pixel, int32_t size,
                  double *sums) {
  int64_t row = 0;
  for (int32_t i = 0; i < pairs->nodes; i++) {
    if (i % 1024 == 0) {
      host->check_interrupt();
    }
    double *column = sums + (int64_t)(pixel[i] - 1) * size;
    if (pairs->from) {
      for (; row < pairs->count && pairs->from[row] == i + 1; row++) {
        column[pixel[pairs->to[row] - 1] - 1] += value[row];
      }
    } else {
      for (int32_t j = i + 1; j < pairs->nodes; j++) {
        column[pixel[j] - 1] += value[row++];
      }
    }
  }
}
