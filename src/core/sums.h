// Sums over groups of rows and of pairs.
#ifndef ANYSBM_CORE_SUMS_H
#define ANYSBM_CORE_SUMS_H

#include "graph.h"

// sums[group[row] - 1] += values[row].
void add_by_group(int64_t rows, const int32_t *group, const double *values,
                  double *sums);

// sums[type] += left[i] * right[j] over the stored pairs i < j of that type.
void add_products_by_type(const pair_graph *graph, const double *left,
                          const double *right, double *sums);

#endif
