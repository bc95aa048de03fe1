// What one node makes of its messages. These functions take the number of
// blocks as an argument and are forced inline, so that a caller who passes the
// literal 2 gets loops that are unrolled and kept in registers.
#ifndef ANYSBM_CORE_BELIEF_NODE_H
#define ANYSBM_CORE_BELIEF_NODE_H

#include "belief.h"

#include <math.h>

#ifdef __GNUC__
#define SPECIALISED static inline __attribute__((always_inline))
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define SPECIALISED static inline
#define PREFETCH(address) (void)(address)
#endif

// How many slots ahead to fetch a message from a far part of memory.
#define LOOKAHEAD 24

// Running products are folded into a logarithm only when they fall below this.
#define TINY_PRODUCT 1e-200

// Doubles that one node's update needs, padded to keep threads' cache lines
// apart.
static inline int64_t node_scratch_size(int32_t blocks) {
  return 2 * (int64_t)blocks + 16;
}

// Where share `part` of `parts` begins in the range [first, end).
static inline int32_t share_start(int32_t first, int32_t end, int32_t part,
                                  int32_t parts) {
  return first + (int32_t)((int64_t)(end - first) * part / parts);
}

// Sum over blocks l of table[class of (k, l)] * mass[l], where the masses add
// up to `whole`.
#define DEFINE_KERNEL_ROW(name, mass_type)                                     \
  SPECIALISED double name(const int32_t *class_of, int32_t blocks, int32_t k,  \
                          const double *table, const mass_type *mass,          \
                          double whole) {                                      \
    if (!class_of) {                                                           \
      return table[0] * mass[k] + table[1] * (whole - mass[k]);                \
    }                                                                          \
    double sum = 0;                                                            \
    for (int32_t l = 0; l < blocks; l++) {                                     \
      sum += table[class_of[k * blocks + l]] * mass[l];                        \
    }                                                                          \
    return sum;                                                                \
  }
DEFINE_KERNEL_ROW(kernel_row, double)
DEFINE_KERNEL_ROW(kernel_row_of_message, float)

static inline const double *slot_weight(const belief_state *state,
                                        int32_t slot) {
  return state->weight +
         (int64_t)slot_type(state->graph, slot) * state->kernel.classes;
}

// field[k]: the expected log-probability of node i's silent pairs, were it in
// block k. `mass` is scratch.
SPECIALISED void silent_field(const belief_state *state, int32_t blocks,
                              int32_t i, double *restrict field,
                              double *restrict mass) {
  const pair_graph *graph = state->graph;
  for (int32_t k = 0; k < blocks; k++) {
    field[k] = 0;
  }
  for (int64_t term = 0; term < state->model.terms; term++) {
    const double *activity = state->model.activity + term * graph->nodes;
    for (int32_t k = 0; k < blocks; k++) {
      mass[k] = state->total[term * blocks + k] -
                activity[i] * state->belief[(int64_t)i * blocks + k];
    }
    for (int32_t slot = graph->offset[i]; slot < graph->offset[i + 1]; slot++) {
      const int64_t j = graph->neighbour[slot];
      for (int32_t k = 0; k < blocks; k++) {
        mass[k] -= activity[j] * state->belief[j * blocks + k];
      }
    }
    double whole = 0;
    for (int32_t k = 0; k < blocks; k++) {
      whole += mass[k];
    }
    const double *silent = state->model.silent + term * state->kernel.classes;
    for (int32_t k = 0; k < blocks; k++) {
      field[k] += activity[i] * kernel_row(state->kernel.class_of, blocks, k,
                                           silent, mass, whole);
    }
  }
}

// Adds the prior and the stored pairs' evidence to node i's `field`, and turns
// it into a belief. Returns the logarithm of the normalising constant. Unless
// it is NULL, `factors` receives each slot's likelihood for each block.
SPECIALISED double node_belief(const belief_state *state, int32_t blocks,
                               int32_t i, double *restrict field,
                               double *restrict product,
                               float *restrict factors) {
  const int32_t first = state->graph->offset[i];
  const int32_t end = state->graph->offset[i + 1];
  for (int32_t k = 0; k < blocks; k++) {
    product[k] = 1;
  }
  for (int32_t slot = first; slot < end; slot++) {
    const double *weight = slot_weight(state, slot);
    const float *message = state->message + (int64_t)slot * blocks;
    for (int32_t k = 0; k < blocks; k++) {
      const double factor = kernel_row_of_message(
          state->kernel.class_of, blocks, k, weight, message, 1);
      if (factors) {
        factors[(int64_t)(slot - first) * blocks + k] = (float)factor;
      }
      product[k] *= factor;
      if (product[k] < TINY_PRODUCT) {
        field[k] += log(product[k]);
        product[k] = 1;
      }
    }
  }
  double peak = -INFINITY;
  for (int32_t k = 0; k < blocks; k++) {
    field[k] += state->model.log_prior[k] + log(product[k]);
    peak = field[k] > peak ? field[k] : peak;
  }
  double sum = 0;
  for (int32_t k = 0; k < blocks; k++) {
    field[k] = exp(field[k] - peak);
    sum += field[k];
  }
  for (int32_t k = 0; k < blocks; k++) {
    field[k] /= sum;
  }
  return peak + log(sum);
}

#endif
