#include "rounded-normal.h"

#include <math.h>

static const double root_half = 0.70710678118654752;
static const double peak_density = 0.39894228040143268;

// Past this many standard deviations the tail's mass underflows.
static const double far_tail = 30;

// On an interval this narrow the density is as good as linear.
static const double narrow = 0.05;

static interval_moments upper_interval(double lower, double upper) {
  const double width = upper - lower;
  if (lower > far_tail) {
    const double reach = fmin(width, 1 / lower);
    return (interval_moments){log(peak_density * reach) - lower * lower / 2,
                              lower, 0};
  }
  if (width * (1 + upper) < narrow) {
    const double middle = lower + width / 2;
    return (interval_moments){log(peak_density * width) - middle * middle / 2,
                              middle, width * width / 12};
  }
  const double mass = (erfc(lower * root_half) - erfc(upper * root_half)) / 2;
  const double at_lower = peak_density * exp(-lower * lower / 2) / mass;
  const double at_upper = peak_density * exp(-upper * upper / 2) / mass;
  const double mean = at_lower - at_upper;
  return (interval_moments){
      log(mass), mean,
      fmax(0, 1 + lower * at_lower - upper * at_upper - mean * mean)};
}

// Tail masses are accurate on the upper side, so the lower one is mirrored.
interval_moments normal_interval(double lower, double upper) {
  if (lower + upper >= 0) {
    return upper_interval(lower, upper);
  }
  interval_moments mirrored = upper_interval(-upper, -lower);
  mirrored.mean = -mirrored.mean;
  return mirrored;
}
