#include "node-terms.h"

#include <math.h>

void means_make_room(const sbm_host *host, block_means *means, int64_t blocks) {
  means->sums = ALLOCATE(host, blocks * row_width(means->term), double);
  means->point = ALLOCATE(host, blocks, int32_t);
}

void means_add(const block_means *means, int32_t block, const double *row,
               double weight) {
  double *sums = block_row(means, block);
  const int64_t width = row_width(means->term);
  // `row` may be the block's own.
  VECTORISED
  for (int64_t g = 0; g < width; g++) {
    sums[g] += weight * row[g];
  }
}

// Laplace's approximation to the integral over the mean, of `sums` plus `sign`
// times `added`.
static double marginal(const block_means *means, const double *sums,
                       const double *added, double sign) {
  const node_term *term = means->term;
  double peak = -INFINITY;
  VECTORISED_MAXIMUM(peak)
  for (int32_t g = 0; g < term->points; g++) {
    const double height = sums[g] + sign * added[g] + term->log_prior[g];
    peak = height > peak ? height : peak;
  }
  const double information = sums[term->points] + sign * added[term->points];
  return means->paid ? peak : peak - log1p(fmax(information, 0)) / 2;
}

// The mean of all the blocks is the kernel's, and is paid for there.
void means_estimate(block_means *means, int32_t blocks, bool may_pool) {
  double evidence = 0;
  double information = 0;
  for (int32_t a = 0; a < blocks; a++) {
    const double *sums = block_row(means, a);
    evidence += marginal(means, sums, sums, 0);
    information += sums[means->term->points];
  }
  evidence += means->paid ? 0 : log1p(fmax(information, 0)) / 2;
  means->pooled = may_pool && evidence <= 1e-6;
  means->evidence = means->pooled ? 0 : evidence;
}

void means_set_points(const block_means *means, int32_t blocks) {
  const node_term *term = means->term;
  for (int32_t a = 0; a < blocks; a++) {
    const double *sums = block_row(means, a);
    double peak = -INFINITY;
    for (int32_t g = 0; g < term->points; g++) {
      if (sums[g] + term->log_prior[g] > peak) {
        peak = sums[g] + term->log_prior[g];
        means->point[a] = g;
      }
    }
  }
}

double means_gain(const block_means *means, const double *row, int32_t from,
                  int32_t to) {
  if (means->pooled) {
    return 0;
  }
  const double *left = block_row(means, from);
  const double *joined = block_row(means, to);
  return marginal(means, left, row, -1) - marginal(means, left, row, 0) +
         marginal(means, joined, row, 1) - marginal(means, joined, row, 0);
}
