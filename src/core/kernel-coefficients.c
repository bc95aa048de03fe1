// A kernel's coefficients under its priors, and the likelihood that they give.
#include "kernel.h"

void empty_coefficients(const block_kernel *kernel, const term *t,
                        double silence, double *coefficients) {
  double *sums = scratch_row(kernel, CELL_SUMS);
  for (int32_t c = 0; c < t->width; c++) {
    sums[c] = c == 0 ? silence : 0;
    coefficients[c] = kernel->tied[BETWEEN][t->first + c];
  }
  if (estimate_of(kernel, t)->free[BETWEEN]) {
    term_coefficients(t, kernel->prior[BETWEEN] + t->first, sums, 1,
                      coefficients);
  }
}

static void set_cell(const block_kernel *kernel, const term *t, int32_t a,
                     int64_t at) {
  const cell_table *cells = &kernel->cells;
  const int32_t b = cells->partner[at];
  const int32_t zone = a != b;
  double *coefficients = cells->coefficients + at * cells->columns + t->first;
  const double *source = kernel->tied[zone] + t->first;
  if (!has_cell(kernel, a, b)) {
    source = scratch_row(kernel, NO_SUMS);
  } else if (t->given_blocks > 0) {
    source = t->given + ((int64_t)a * t->given_blocks + b) * t->width;
  } else if (estimate_of(kernel, t)->free[zone] && !t->arcs && b < a) {
    source =
        cells->coefficients + place_of(cells, b, a) * cells->columns + t->first;
  } else if (estimate_of(kernel, t)->free[zone]) {
    term_coefficients(
        t, kernel->prior[zone] + t->first,
        cell_sums(kernel, t, a, b, scratch_row(kernel, CELL_SUMS)),
        a == b ? term_share(t) : 1, coefficients);
    return;
  }
  for (int32_t c = 0; c < t->width; c++) {
    coefficients[c] = source[c];
  }
}

void kernel_set_coefficients(block_kernel *kernel) {
  FOR_MEANS(means, kernel) {
    means_set_points(means, kernel->blocks);
  }
  FOR_TERMS(t, kernel->data) {
    for (int32_t zone = 0; zone < ZONES; zone++) {
      const double *sums = estimate_of(kernel, t)->pooled
                               ? scratch_row(kernel, ALL_SUMS)
                               : kernel->total[zone];
      term_coefficients(t, kernel->prior[zone] + t->first, sums + t->first,
                        term_share(t), kernel->tied[zone] + t->first);
    }
    for (int32_t a = 0; a < kernel->blocks; a++) {
      const cell_row row = kernel->cells.rows[a];
      for (int32_t at = row.first; at < row.end; at++) {
        set_cell(kernel, t, a, at);
      }
    }
  }
}

double listed_log_likelihood(const block_kernel *kernel, const term *t) {
  double sum = 0;
  for (int32_t a = 0; a < kernel->blocks; a++) {
    FOR_LISTED(b, at, kernel, a) {
      const double *sums =
          cell_sums(kernel, t, a, b, scratch_row(kernel, CELL_SUMS));
      const double *coefficients =
          t->given_blocks > 0
              ? t->given + ((int64_t)a * t->given_blocks + b) * t->width
              : kernel->cells.coefficients +
                    (int64_t)at * kernel->data->columns + t->first;
      for (int32_t c = 0; c < t->width; c++) {
        sum += sums[c] * coefficients[c];
      }
    }
  }
  return term_share(t) * sum;
}

static double empty_log_likelihood(const block_kernel *kernel, const term *t,
                                   double silence) {
  double *coefficients = scratch_row(kernel, ZONE_SUMS);
  empty_coefficients(kernel, t, silence, coefficients);
  return silence * coefficients[0];
}

double unlisted_score(const block_kernel *kernel, const term *t, int32_t way,
                      int32_t a) {
  const double own = block_activity(kernel, t, way)[a];
  if (!kernel->cells.sparse || !(own > 0)) {
    return 0;
  }
  const double *theirs = block_activity(kernel, t, 1 - way);
  const double level = t->silent * own;
  double sum = 0;
  FOR_POINTS(p, partners_of(kernel, t, kernel->side[a], way)) {
    sum += p->weight * empty_log_likelihood(kernel, t, level * p->value);
  }
  FOR_LISTED(b, at, kernel, a) {
    sum -= empty_log_likelihood(kernel, t, level * theirs[b]);
  }
  return sum / own;
}

double kernel_log_likelihood(const block_kernel *kernel) {
  double sum = 0;
  FOR_TERMS(t, kernel->data) {
    sum +=
        listed_log_likelihood(kernel, t) +
        term_share(t) * sum_over_empty_cells(kernel, t, empty_log_likelihood);
  }
  return sum;
}

double kernel_node_log_likelihood(const block_kernel *kernel) {
  double sum = 0;
  FOR_MEANS(means, kernel) {
    for (int32_t a = 0; a < kernel->blocks; a++) {
      sum += means_score(means, block_row(means, a), a);
    }
  }
  return sum;
}
