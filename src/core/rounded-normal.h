// A normal variable that is seen only as an interval.
#ifndef ANYSBM_CORE_ROUNDED_NORMAL_H
#define ANYSBM_CORE_ROUNDED_NORMAL_H

typedef struct {
  double log_probability;
  double mean;
  double variance;
} interval_moments;

// The standard normal law on (lower, upper), for finite lower < upper. Stays
// finite however far out the interval lies.
interval_moments normal_interval(double lower, double upper);

#endif
