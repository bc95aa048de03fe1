// The design of a regression of pairs on their blocks, nodes and covariates.
// For nodes i and j in blocks a and b, at time t, the linear predictor is
//
//   intercept[class[a, b]] + u[i] + v[j] + x[i, j, t] beta + level[t] + offset
//
// and a node's effect is a slope times its guide, plus a deviation of its own.
// A pair whose blocks are in doubt has a row for each class that it may be in.
#ifndef ANYSBM_CORE_DESIGN_H
#define ANYSBM_CORE_DESIGN_H

#include "host.h"

#include <stdbool.h>

// Nodes count from 1. With several epochs each has a copy of every node, which
// shares that node's effects. Where labels stay, a pair is instead listed once
// for each snapshot. Arrays that may be NULL say what they then hold.
typedef struct {
  int32_t nodes; // with all their copies
  int32_t epochs;
  int32_t levels;    // one per epoch or snapshot, if there are several; else 0
  int32_t row_nodes; // 0 unless bipartite
  bool directed;
  // Whether the pairs of exposed nodes that are not listed had no event of a
  // Poisson process. There may then be no covariate, offset or snapshot.
  bool silent;
  const double *exposed; // per node; 1
  int64_t count;
  const int32_t *from;
  const int32_t *to;
  const int32_t *snapshot; // from 1; the epoch of `from`
  const double *value;     // NaN if unobserved
  const double *times;     // how often it was seen; 1
  const double *offset;    // 0
  const double *inclusion; // the chance that it is listed if it is 0; 1
  int32_t terms;
  const double *covariates; // per term and pair
  bool active;              // whether nodes have effects
  const double *guide;      // per effect; 0
} observations;

// Blocks and classes count from 1.
typedef struct {
  int32_t blocks;
  int32_t classes;
  const int32_t *class_of; // per block of `to`, and of `from`
  // Node i may be in the blocks listed from first[i] up to first[i + 1].
  const int32_t *first;
  const int32_t *block;
  const double *share;
} likely_blocks;

// The class, from 0, of two entries of that list.
static inline int32_t class_between(const likely_blocks *likely, int32_t from,
                                    int32_t to) {
  const int64_t column = (int64_t)(likely->block[to] - 1) * likely->blocks;
  return likely->class_of[likely->block[from] - 1 + column] - 1;
}

// Where each kind of parameter begins in a vector of them all. The intercepts
// come first. The deviations are the senders' and then the receivers'.
typedef struct {
  int64_t betas;
  int64_t levels;
  int64_t slope;
  int64_t deviations;
  int64_t count;
} parameter_layout;

// A row's two effects.
typedef struct {
  int32_t sender;
  int32_t receiver;
} row_ends;

typedef struct {
  const observations *seen;
  const likely_blocks *likely;
  parameter_layout at;
  // After the listed pairs comes each node with itself, if block totals count
  // such pairs among the silent ones.
  int64_t pairs;
  int32_t row_blocks; // the last that holds a row; 0 unless bipartite
  int64_t *first_row; // per pair, and one more
  int32_t *row_class; // from 0
  double *row_share;  // its chance, if the two nodes' blocks are independent
  row_ends *row_ends; // NULL unless the nodes' effects are all that is shared
  double *effect;     // scratch: per effect
  double *rate;       // per parameter: the exponential of its value
  double *totals;     // scratch: a few per block
} design;

parameter_layout layout_of(const observations *seen, int32_t classes);

// Costs each pair the product of its nodes' numbers of likely blocks.
design design_new(const sbm_host *host, const observations *seen,
                  const likely_blocks *likely);

// Without direction, only the cells on or below the diagonal are visited. In a
// bipartite network those are the cells from a column's block to a row's. This
// is the first block from which a cell to block `b` is.
static inline int32_t first_sender(const design *x, int32_t b) {
  return x->seen->directed ? 0 : x->row_blocks ? x->row_blocks : b;
}

typedef struct {
  int32_t from; // from 0
  int32_t to;
  int64_t sender; // among the effects
  int64_t receiver;
  int32_t epoch; // or snapshot
} pair_ends;

static inline pair_ends ends_between(const observations *seen, int32_t from,
                                     int32_t to) {
  const int32_t each = seen->epochs > 1 ? seen->nodes / seen->epochs : 0;
  const int32_t epoch = each ? from / each : 0;
  const int64_t back = !seen->directed ? 0 : each ? each : seen->nodes;
  return (pair_ends){from, to, each ? from % each : from,
                     (each ? to % each : to) + back, epoch};
}

static inline pair_ends ends_of(const observations *seen, int64_t pair) {
  if (pair >= seen->count) {
    const int32_t self = (int32_t)(pair - seen->count);
    return ends_between(seen, self, self);
  }
  pair_ends ends = ends_between(seen, seen->from[pair] - 1, seen->to[pair] - 1);
  ends.epoch = seen->snapshot ? seen->snapshot[pair] - 1 : ends.epoch;
  return ends;
}

// Fills `effect` with the nodes' effects under some parameters.
void set_effects(const design *x, const double *parameters);

// A pair's predictor but for its intercept and offset, after set_effects().
static inline double shared_predictor(const design *x, const double *parameters,
                                      int64_t pair, pair_ends ends) {
  const observations *seen = x->seen;
  double sum = seen->levels ? parameters[x->at.levels + ends.epoch] : 0;
  for (int32_t t = 0; t < seen->terms; t++) {
    sum +=
        parameters[x->at.betas + t] * seen->covariates[t * seen->count + pair];
  }
  return seen->active ? sum + x->effect[ends.sender] + x->effect[ends.receiver]
                      : sum;
}

// Adds `amount` times the pair's row of the design, or times its squares, to
// all of `sums` but the intercepts and the slope.
static inline void add_pair(const design *x, int64_t pair, pair_ends ends,
                            double amount, bool squares, double *sums) {
  const observations *seen = x->seen;
  for (int32_t t = 0; t < seen->terms; t++) {
    const double value = seen->covariates[t * seen->count + pair];
    sums[x->at.betas + t] += amount * (squares ? value * value : value);
  }
  if (seen->levels) {
    sums[x->at.levels + ends.epoch] += amount;
  }
  if (seen->active) {
    sums[x->at.deviations + ends.sender] += amount;
    sums[x->at.deviations + ends.receiver] += amount;
  }
}

// Completes `sums` with the slope's, which follows from the deviations'.
void set_slope(const design *x, bool squares, double *sums);

// Adds to `sums` the events that all pairs would expect under `rate` if none
// were listed, and returns their total. With a `direction`, whose effects are
// set, each is multiplied by the change in its predictor along it. Costs
// O(nodes + epochs x blocks^2).
double add_silent_events(const design *x, const double *direction,
                         double *sums);

// result = X' W X direction, where W holds each row's `information`, and that
// of the silent pairs.
void information_product(const design *x, const double *information,
                         const double *direction, double *result);

#endif
