// Directions in which only the priors decide a regression. The effects of a
// block's nodes can rise while the intercepts of its cells fall, and the slope
// can rise while the deviations fall along the guide. Conjugate gradients find
// such directions slowly, unless their preconditioner has them.
#ifndef ANYSBM_CORE_SHIFTS_H
#define ANYSBM_CORE_SHIFTS_H

#include "design.h"

// There is a shift for each group of nodes at each end, and one for the slope.
typedef struct {
  const design *x;
  int32_t groups;       // the blocks if each cell is a class, and else 1
  int32_t count;        // 0 if the nodes have no effects
  row_ends *class_ends; // per class: the two shifts that lower it
  double *curvature;    // per shift
  double *amount;       // scratch: per shift
} shift_set;

shift_set shifts_new(const sbm_host *host, const design *x);

// Both arrays have a place per parameter: its information, and the precision of
// its prior.
void shifts_set_curvature(const shift_set *shifts, const double *information,
                          const double *precision);

// Adds to `step` each shift's Newton step for this `gradient`, as if it were
// alone. Costs O(nodes + classes).
void add_shifts(const shift_set *shifts, const double *gradient, double *step);

#endif
