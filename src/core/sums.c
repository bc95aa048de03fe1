#include "sums.h"

void add_by_group(int64_t rows, const int32_t *group, const double *values,
                  double *sums) {
  for (int64_t row = 0; row < rows; row++) {
    sums[group[row] - 1] += values[row];
  }
}

void add_products_by_type(const pair_graph *graph, const double *left,
                          const double *right, double *sums) {
  for (int32_t i = 0; i < graph->nodes; i++) {
    for (int32_t slot = first_later_slot(graph, i); slot < graph->offset[i + 1];
         slot++) {
      sums[slot_type(graph, slot)] += left[i] * right[graph->neighbour[slot]];
    }
  }
}
