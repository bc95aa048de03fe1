// What a stream counts, for one pair or for a sum of pairs.
//
// A tally is the difference from pairs that were always off, so those need not
// be stored. It is lazy: while a pair stays on or unobserved, some counts grow
// with every step, and these are held less their NOW_ rate times the steps so
// far. A pair is then touched only when it changes, and the tally of a pair is
// the sum of the tallies of its changes.
//
// Without a half-life the counts are whole numbers, and exact up to 2^53.
#ifndef ANYSBM_CORE_ONLINE_TALLY_H
#define ANYSBM_CORE_ONLINE_TALLY_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

// These keep a tally in registers. Stored by the element and read back by the
// vector, it would stall every change and every step of a sweep.
#ifdef __GNUC__
#define UNROLLED _Pragma("GCC unroll 16")
#define ALWAYS_INLINE __attribute__((always_inline)) inline
#else
#define UNROLLED
#define ALWAYS_INLINE inline
#endif

// A pair is absent until both of its nodes have joined.
enum { PAIR_OFF, PAIR_ON, PAIR_UNOBSERVED, PAIR_ABSENT, PAIR_STATES };

// A stream without values has only the first CHAIN_WIDTH of these.
enum {
  FIRST_ON,
  FIRST_UNOBSERVED,
  TURNED_ON,
  TURNED_OFF,
  STAYED_ON,
  UNOBSERVED_STEPS,
  NOW_ON,
  NOW_UNOBSERVED,
  CHAIN_WIDTH,
  VALUE_COUNT = CHAIN_WIDTH,
  VALUE_SUM,
  VALUE_SQUARES,
  NOW_SUM,
  NOW_SQUARES,
  FULL_WIDTH,
};

typedef struct {
  double of[FULL_WIDTH];
} pair_tally;

// `decay` is log(2) over the half-life, or 0 for a stream that forgets nothing.
static inline double weight_at_age(double decay, int32_t age) {
  return decay > 0 ? exp(-decay * age) : 1;
}

// The total weight of the latest `steps` steps.
static inline double weight_of_steps(double decay, int32_t steps) {
  return decay > 0 ? expm1(-decay * steps) / expm1(-decay) : steps;
}

static inline void add_tally(double *restrict sum, const double *restrict term,
                             double sign, int32_t width) {
  UNROLLED
  for (int32_t i = 0; i < FULL_WIDTH; i++) {
    if (i < CHAIN_WIDTH || width == FULL_WIDTH) {
      sum[i] += sign * term[i];
    }
  }
}

// Weighs the counts, and not the rates. What has faded to nothing becomes 0,
// since arithmetic on subnormal numbers is slow.
static inline void fade_tally(double *tally, double weight, int32_t width) {
  UNROLLED
  for (int32_t i = 0; i < NOW_SUM; i++) {
    if (i < NOW_ON || (i >= CHAIN_WIDTH && width == FULL_WIDTH)) {
      tally[i] = fabs(tally[i]) > 0x1p-900 ? tally[i] * weight : 0;
    }
  }
}

// Lets the rates act for `steps`, which spells out a lazy tally. Negative steps
// make it lazy.
static inline void run_tally(double *tally, double steps, int32_t width) {
  tally[STAYED_ON] += steps * tally[NOW_ON];
  tally[UNOBSERVED_STEPS] += steps * tally[NOW_UNOBSERVED];
  if (width == FULL_WIDTH) {
    tally[VALUE_COUNT] += steps * tally[NOW_ON];
    tally[VALUE_SUM] += steps * tally[NOW_SUM];
    tally[VALUE_SQUARES] += steps * tally[NOW_SQUARES];
  }
}

#endif
