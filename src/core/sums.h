// Sums over groups of rows.
#ifndef ANYSBM_CORE_SUMS_H
#define ANYSBM_CORE_SUMS_H

#include <stdint.h>

// sums[group[row] - 1] += values[row].
void add_by_group(int64_t rows, const int32_t *group, const double *values,
                  double *sums);

// The same for `width` values in each cell of a square table, whose second
// block runs fastest. Cells with no class from 1 to `classes` are left out.
void add_by_class(int64_t blocks, int32_t width, const double *cells,
                  const int32_t *class_of, int32_t classes, double *sums);

// The entries of a matrix that are above `least`, row by row. Without `columns`
// it only adds each row's number of them to `next`. With them, it puts each at
// its row's `next`, which it raises.
void list_large_entries(const double *matrix, int32_t rows, int32_t width,
                        double least, int32_t *next, int32_t *columns,
                        double *values);

#endif
