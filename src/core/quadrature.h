// A few weighted points that stand for many positive values in the sum of any
// smooth function of them. The values of each half octave are replaced by the
// two points of Gauss's rule, which have the same first three moments. The
// error in a logarithm is then under 2e-5 for each value.
#ifndef ANYSBM_CORE_QUADRATURE_H
#define ANYSBM_CORE_QUADRATURE_H

#include <stdint.h>

enum { QUADRATURE_BINS = 128 };

typedef struct {
  double value;
  double weight; // 0 if it is not in use
} quadrature_point;

// All zeros is the rule for no values.
typedef struct {
  int32_t first; // the points that may be in use
  int32_t end;
  quadrature_point points[2 * QUADRATURE_BINS];
  double moments[QUADRATURE_BINS][4];
} quadrature;

#define FOR_POINTS(p, rule)                                                    \
  for (const quadrature_point *(p) = (rule)->points + (rule)->first;           \
       (p) < (rule)->points + (rule)->end; (p)++)                              \
    if ((p)->weight > 0)

// Adds a value, or with a `sign` of -1 takes back one that was added. Values
// that are not positive are ignored.
void quadrature_add(quadrature *rule, double value, double sign);

#endif
