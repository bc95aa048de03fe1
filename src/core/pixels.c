#include "pixels.h"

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
