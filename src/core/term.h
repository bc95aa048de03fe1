// A term is one factor of a pair's likelihood. It reads a few columns of the
// pair's statistics, and its logarithm is linear in them. Its conjugate prior
// is written as imagined sums of those same columns.
#ifndef ANYSBM_CORE_TERM_H
#define ANYSBM_CORE_TERM_H

#include "log-gamma.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum {
  TERM_CATEGORICAL, // a count per category
  TERM_POISSON,     // exposure, events
  TERM_NORMAL,      // count, sum, sum of squares; of values near unit scale
  TERM_LOCATION,    // count, sum; of normal values whose variance is 1
  TERM_LINEAR,      // any columns, with given coefficients
  TERM_KINDS
} term_kind;

typedef struct {
  term_kind kind;
  int32_t first; // its first column
  int32_t width;
  // Whether each direction is an observation, or else the pair is one.
  bool arcs;
  // A silent pair has `silent` times sending[i] * receiving[j] in the first
  // column, and 0 in the others. NULL activities are all 1.
  double silent;
  const double *sending;
  const double *receiving;
  bool uneven;  // Were activities given? See type_entry.
  bool partial; // Is it silent in some stored pairs?
  // Linear terms: `width` coefficients within blocks and as many between, or
  // with `given_blocks` for each ordered pair of that many blocks. A labelling
  // with fewer blocks reads the first ones.
  const double *given;
  int32_t given_blocks;
} term;

static inline double activity_of(const double *activity, int32_t node) {
  return activity ? activity[node] : 1;
}

// The first column of the arc from node i to node j, if it is silent.
static inline double pair_silence(const term *t, int32_t i, int32_t j) {
  return t->silent * activity_of(t->sending, i) * activity_of(t->receiving, j);
}

// The ways in which a node takes part in a pair. Without arcs they are one.
enum { SENDING, RECEIVING, WAYS };

static inline int32_t ways_of(const term *t) {
  return t->arcs ? WAYS : 1;
}

// Sums run over ordered pairs of nodes, and so count an undirected pair twice.
static inline double term_share(const term *t) {
  return t->arcs ? 1 : 0.5;
}

int32_t term_parameters(const term *t);

// What `added` adds to the log marginal likelihood of `sums`; both are first
// multiplied by `share`. With no sums it is the marginal likelihood of `added`.
double term_gain(const term *t, const double *prior, const double *sums,
                 const double *added, double share);

// silence_gain() for the other kinds. `scratch` has twice the term's width.
double any_silence_gain(const term *t, const double *prior, const double *sums,
                        double silence, double step, double *scratch);

// term_gain() with a share of 1, where `silence` is still to be added to the
// first of the sums, and only that changes. Most cells of many blocks gain
// nothing else.
static inline double silence_gain(const term *t, const double *prior,
                                  const double *sums, double silence,
                                  double step, double *scratch) {
  if (t->kind != TERM_POISSON) {
    return any_silence_gain(t, prior, sums, silence, step, scratch);
  }
  const double before = sums[0] + silence > 0 ? sums[0] + silence : 0;
  const double change = step > -before ? step : -before;
  return -(prior[1] + (sums[1] > 0 ? sums[1] : 0)) *
         log_ratio(prior[0] + (before + change), prior[0] + before, change);
}

// A prior that is centred on the law of `sums`, and is worth `strength` events.
void term_prior(const term *t, const double *sums, double strength,
                double *prior);

// The log-likelihood's coefficients at the posterior mean.
void term_coefficients(const term *t, const double *prior, const double *sums,
                       double share, double *coefficients);

#endif
