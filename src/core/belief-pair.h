// A pair's likelihood for the candidates of its two nodes. These functions are
// forced inline, so that where `fixed`, the width of all nodes, is a constant,
// their loops are unrolled and kept in registers. It is 0 if the widths differ.
#ifndef ANYSBM_CORE_BELIEF_PAIR_H
#define ANYSBM_CORE_BELIEF_PAIR_H

#include "belief.h"

#include <math.h>

#ifdef __GNUC__
#define SPECIALISED static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 4")
#else
#define SPECIALISED static inline
#define UNROLLED
#endif

#define FOR_CANDIDATES(a, node)                                                \
  UNROLLED for (int32_t a = 0; (a) < (node).width; (a)++)

// No pair may count for more than this ratio, so that one that a law forbids
// still leaves every product positive, in single precision too.
#define SMALLEST_WEIGHT 1e-30

typedef struct {
  int32_t index;
  int32_t width;
  const int32_t *candidate;
  const double *belief;
} node_view;

SPECIALISED node_view view_node(const belief_state *state, int32_t fixed,
                                int32_t i) {
  const int64_t first = fixed ? (int64_t)i * fixed : state->first[i];
  return (node_view){i, fixed ? fixed : (int32_t)(state->first[i + 1] - first),
                     fixed ? NULL : state->candidate + first,
                     state->belief + first};
}

SPECIALISED int64_t block_of(node_view node, int32_t a) {
  return node.candidate ? node.candidate[a] : a;
}

// Spares a table of all cells the read from memory.
SPECIALISED int64_t cell_of(const belief_state *state, int64_t a, int64_t b) {
  const cell_table *cells = &state->kernel->cells;
  const int64_t cell = a * cells->blocks + b;
  return cells->sparse ? cells->place[cell] : cell;
}

// Where widths differ, a node's place must arrive before its beliefs can.
SPECIALISED void prefetch_neighbour(const belief_state *state, int32_t fixed,
                                    int32_t slot) {
  const pair_graph *graph = &state->kernel->data->graph;
  const int64_t far = neighbour_ahead(graph, slot);
  PREFETCH(fixed ? (const void *)(state->belief + far * fixed)
                 : (const void *)(state->first + far));
  if (!fixed && slot + 4 < graph->slots) {
    const int64_t near = state->first[graph->neighbour[slot + 4]];
    PREFETCH(state->belief + near);
    PREFETCH(state->candidate + near);
  }
}

// The log-likelihood of a pair of this type, from block a to block b, but for
// the uneven terms in which it is silent.
static inline double pair_log_likelihood(const belief_state *state,
                                         int32_t type, int64_t a, int64_t b) {
  const block_kernel *kernel = state->kernel;
  const network *data = kernel->data;
  const int64_t cell = cell_of(state, a, b);
  const double *forward = kernel->cells.coefficients + cell * data->columns;
  double sum = state->first_uneven ? state->fields->coefficients[cell] : 0;
  FOR_ENTRIES(e, data->statistics, type) {
    sum += e->value * forward[e->column];
  }
  if (data->directed) {
    const double *backward =
        kernel->cells.coefficients + cell_of(state, b, a) * data->columns;
    FOR_ENTRIES(e, data->statistics, reverse_type(data, type)) {
      sum += state->returned[e->column] * e->value * backward[e->column];
    }
  }
  return sum;
}

// The field from which an entry takes its pair, or -1.
static inline int32_t replaced_field(const belief_state *state,
                                     const type_entry *e, int32_t way) {
  return e->replaces < 0 ? -1 : state->field_of[WAYS * e->replaces + way];
}

// A node that has one candidate sends no echo.
SPECIALISED bool is_whole_pair(const belief_state *state, node_view ours,
                               node_view theirs) {
  return state->whole_pairs && ours.width > 1 && theirs.width > 1;
}

// Sets `silence` to what a pair has in each uneven field that its type leaves.
static inline void set_pair_silence(const belief_state *state, int32_t type,
                                    int32_t i, int32_t j, double *silence) {
  const network *data = state->kernel->data;
  for (int32_t f = state->first_uneven; f < state->field_count; f++) {
    const silent_field *field = state->fields + f;
    silence[f] = activity_of(field->own, i) * activity_of(field->theirs, j);
  }
  for (int32_t way = 0; way <= data->directed; way++) {
    FOR_ENTRIES(e, data->statistics, way ? reverse_type(data, type) : type) {
      const int32_t f = replaced_field(state, e, way);
      if (f >= 0) {
        silence[f] = 0;
      }
    }
  }
}

// Turns log-likelihoods into ratios to their largest, which it returns.
static inline double exponentiate(double *weights, int64_t count) {
  double peak = -INFINITY;
  for (int64_t at = 0; at < count; at++) {
    peak = weights[at] > peak ? weights[at] : peak;
  }
  for (int64_t at = 0; at < count; at++) {
    const double weight = weights[at] == peak ? 1 : exp(weights[at] - peak);
    weights[at] = weight > SMALLEST_WEIGHT ? weight : SMALLEST_WEIGHT;
  }
  return peak;
}

// Without a table, writes a pair's likelihood for each candidate of ours and of
// theirs, and returns its shift.
static inline double set_weights(const belief_state *state, int32_t type,
                                 node_view ours, node_view theirs,
                                 double *silence, double *weights) {
  const bool whole = is_whole_pair(state, ours, theirs);
  if (whole) {
    set_pair_silence(state, type, ours.index, theirs.index, silence);
  }
  double *weight = weights;
  for (int32_t a = 0; a < ours.width; a++) {
    for (int32_t b = 0; b < theirs.width; b++, weight++) {
      const int64_t cell =
          cell_of(state, block_of(ours, a), block_of(theirs, b));
      *weight = pair_log_likelihood(state, type, block_of(ours, a),
                                    block_of(theirs, b));
      for (int32_t f = state->first_uneven; whole && f < state->field_count;
           f++) {
        *weight += silence[f] * state->fields[f].coefficients[cell];
      }
    }
  }
  return exponentiate(weights, (int64_t)ours.width * theirs.width);
}

// The chance that a pair's nodes are in our candidate a and their candidate b
// is our belief[a] times scale[a] weights[a, b] incoming[b].
typedef struct {
  double *scale;
  double *incoming;
  double *weights; // They are kept here unless there is a table.
} pair_terms;

// Those of the next pair in the share's `pairs`.
SPECIALISED pair_terms next_pair(const belief_state *state, node_view ours,
                                 node_view theirs, double **next) {
  const pair_terms pair = {*next, *next + ours.width,
                           *next + ours.width + theirs.width};
  *next = pair.weights + (state->table ? 0 : ours.width * theirs.width);
  return pair;
}

// A pair's likelihood for each candidate of ours and of theirs.
SPECIALISED const double *pair_weights(const belief_state *state, int32_t fixed,
                                       int32_t type, node_view ours,
                                       node_view theirs,
                                       const belief_share *share,
                                       pair_terms pair, double *shift) {
  const int64_t blocks = fixed ? fixed : state->kernel->blocks;
  if (!state->table) {
    *shift +=
        set_weights(state, type, ours, theirs, share->silence, pair.weights);
    return pair.weights;
  }
  const double *table = state->table + type * blocks * blocks;
  *shift += state->shift[type];
  if (fixed) {
    return table;
  }
  FOR_CANDIDATES(a, ours) {
    FOR_CANDIDATES(b, theirs) {
      share->weights[a * theirs.width + b] =
          table[block_of(ours, a) * blocks + block_of(theirs, b)];
    }
  }
  return share->weights;
}

#endif
