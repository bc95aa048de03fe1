#include "cells.h"

#include "pairs.h"

// A tile and its mirror image fit in the fastest cache together.
enum { TILE = 32, COLUMNS_BETWEEN_INTERRUPTS = 256 };

static inline double cell_at(const cell_array *cells, int64_t position) {
  if (cells->reals) {
    return cells->reals[position];
  }
  const int32_t value = cells->integers[position];
  return value == INT32_MIN ? cells->unobserved : value;
}

static void tally_run(const cell_array *cells, int64_t first, int64_t stop,
                      cell_tally *tally) {
  cell_tally sum = *tally;
  for (int64_t position = first; position < stop; position++) {
    const double size = fabs(cell_at(cells, position));
    sum.filled += size != 0;
    sum.unobserved += isnan(size) != 0;
    sum.largest_size = size > sum.largest_size ? size : sum.largest_size;
  }
  *tally = sum;
}

cell_survey cells_survey(const sbm_host *host, const cell_array *cells) {
  const int64_t n = cells->nodes;
  cell_survey survey = {0};
  for (int64_t column = 0; column < n * cells->slices; column++) {
    if (column % COLUMNS_BETWEEN_INTERRUPTS == 0) {
      host->check_interrupt();
    }
    const int64_t top = column * n;
    const int64_t diagonal = top + column % n;
    tally_run(cells, top, diagonal, &survey.upper);
    tally_run(cells, diagonal, diagonal + 1, &survey.diagonal);
    tally_run(cells, diagonal + 1, top + n, &survey.lower);
  }
  return survey;
}

void cells_list(const sbm_host *host, const cell_array *cells, matrix_side side,
                const cell_list *list) {
  const int64_t n = cells->nodes;
  int64_t count = 0;
  for (int64_t column = 0; column < n * cells->slices; column++) {
    if (column % COLUMNS_BETWEEN_INTERRUPTS == 0) {
      host->check_interrupt();
    }
    const int64_t j = column % n;
    const int64_t stop = side == SIDE_UPPER ? j : n;
    for (int64_t i = side == SIDE_LOWER ? j : 0; i < stop; i++) {
      const double value = cell_at(cells, column * n + i);
      if (value != 0 && i != j) {
        list->row[count] = (int32_t)i + 1;
        list->column[count] = (int32_t)j + 1;
        list->slice[count] = (int32_t)(column / n) + 1;
        list->value[count++] = value;
      }
    }
  }
}

typedef struct {
  const cell_array *cells;
  matrix_side side;
  direction_rule rule;
  double unit;
} fold_plan;

// The pairs of node i with the nodes in [first, stop).
static pair_conflict fold_run(const fold_plan *plan, int32_t i, int32_t first,
                              int64_t stop, double *value) {
  const cell_array *cells = plan->cells;
  const int64_t n = cells->nodes;
  double *next = value + dense_position(cells->nodes, i, first);
  for (int32_t j = first; j < stop; j++, next++) {
    const int64_t upper = j * n + i;
    const int64_t lower = i * n + j;
    const double forward =
        cell_at(cells, plan->side == SIDE_LOWER ? lower : upper);
    const double backward =
        cell_at(cells, plan->side == SIDE_UPPER ? upper : lower);
    if (!join_directions(plan->rule, forward, backward, plan->unit, next)) {
      return (pair_conflict){i + 1, j + 1, 1, forward, backward};
    }
    *next = isnan(*next) ? cells->unobserved : *next;
  }
  return (pair_conflict){0};
}

pair_conflict cells_fold(const sbm_host *host, const cell_array *cells,
                         matrix_side side, direction_rule rule, double unit,
                         double *value) {
  const fold_plan plan = {cells, side, rule, unit};
  const int64_t n = cells->nodes;
  for (int64_t top = 0; top < n; top += TILE) {
    host->check_interrupt();
    for (int64_t left = top; left < n; left += TILE) {
      const int64_t stop = left + TILE < n ? left + TILE : n;
      for (int64_t i = top; i < top + TILE && i + 1 < stop; i++) {
        const int32_t first = (int32_t)(left > i ? left : i + 1);
        const pair_conflict conflict =
            fold_run(&plan, (int32_t)i, first, stop, value);
        if (conflict.from) {
          return conflict;
        }
      }
    }
  }
  return (pair_conflict){0};
}
