// Reading dense N x N matrices, and stacks of them, without a copy.
#ifndef ANYSBM_CORE_CELLS_H
#define ANYSBM_CORE_CELLS_H

#include "directions.h"
#include "host.h"

// Column-major cells, in `reals` (NaN is unobserved) or else in `integers`
// (INT32_MIN is unobserved).
typedef struct {
  int32_t nodes;
  int32_t slices;
  const double *reals;
  const int32_t *integers;
  double unobserved; // what to store for an unobserved cell
} cell_array;

// In the order of `matrix_sides` in R.
typedef enum { SIDE_BOTH, SIDE_UPPER, SIDE_LOWER } matrix_side;

typedef struct {
  int64_t filled; // cells other than 0, the unobserved among them
  int64_t unobserved;
  double largest_size;
} cell_tally;

typedef struct {
  cell_tally upper;
  cell_tally diagonal;
  cell_tally lower;
} cell_survey;

// The filled cells off the diagonal, counting from 1.
typedef struct {
  int32_t *row;
  int32_t *column;
  int32_t *slice;
  double *value;
} cell_list;

// Each function takes one pass over the cells.
cell_survey cells_survey(const sbm_host *host, const cell_array *cells);

// `list` has room for the filled cells of `side`.
void cells_list(const sbm_host *host, const cell_array *cells, matrix_side side,
                const cell_list *list);

// One value for every pair of the first slice, in the order of a dense pair
// set. With one `side`, the other is not read. For `unit` see directions.h.
pair_conflict cells_fold(const sbm_host *host, const cell_array *cells,
                         matrix_side side, direction_rule rule, double unit,
                         double *value);

#endif
