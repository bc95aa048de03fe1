// What one node makes of its neighbours. These functions take the kernel by
// value and are forced inline, so that under WITH_KERNEL their loops are
// unrolled and kept in registers.
#ifndef ANYSBM_CORE_BELIEF_NODE_H
#define ANYSBM_CORE_BELIEF_NODE_H

#include "belief.h"

#include <math.h>
#include <stdbool.h>

#ifdef __GNUC__
#define SPECIALISED static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 4")
#else
#define SPECIALISED static inline
#define UNROLLED
#endif

#define FOR_BLOCKS(k, kernel)                                                  \
  UNROLLED for (int32_t k = 0; (k) < (kernel).blocks; (k)++)

// Running products are folded into a logarithm only when they fall below this.
#define TINY_PRODUCT 1e-200

// Vectors with one entry per block, for the work on one node.
typedef struct {
  double *field;
  double *product;
  double *mass;
  double *message;
  double *factor;
} node_work;

enum { WORK_VECTORS = 5 };

SPECIALISED node_work work_in(double *scratch, int64_t blocks) {
  return (node_work){scratch, scratch + blocks, scratch + 2 * blocks,
                     scratch + 3 * blocks, scratch + 4 * blocks};
}

// Padding of this size keeps threads' cache lines apart.
enum { CACHE_LINE_DOUBLES = 16 };

static inline int64_t scratch_size(block_kernel kernel) {
  return WORK_VECTORS * (int64_t)kernel.blocks + CACHE_LINE_DOUBLES;
}

#define WITH_FIXED(count, class_count, table, statement)                       \
  const block_kernel kernel = {count, class_count, table};                     \
  double registers[WORK_VECTORS * (count)] = {0};                              \
  const node_work work = work_in(registers, count);                            \
  statement

// Runs `statement` with `kernel` and `work` in scope, compiled apart for the
// commonest kernels. `part` picks a thread's scratch space.
#define WITH_KERNEL(state, part, statement)                                    \
  do {                                                                         \
    const block_kernel any = (state)->kernel;                                  \
    if (any.blocks == 2 && !any.class_of) {                                    \
      WITH_FIXED(2, 2, NULL, statement);                                       \
    } else if (any.blocks == 3 && !any.class_of) {                             \
      WITH_FIXED(3, 2, NULL, statement);                                       \
    } else if (any.blocks == 4 && !any.class_of) {                             \
      WITH_FIXED(4, 2, NULL, statement);                                       \
    } else if (any.blocks == 2) {                                              \
      WITH_FIXED(2, any.classes, any.class_of, statement);                     \
    } else if (any.blocks == 3) {                                              \
      WITH_FIXED(3, any.classes, any.class_of, statement);                     \
    } else {                                                                   \
      const block_kernel kernel = any;                                         \
      const node_work work =                                                   \
          work_in((state)->scratch + (part)*scratch_size(any), any.blocks);    \
      statement;                                                               \
    }                                                                          \
  } while (0)

SPECIALISED double block_sum(block_kernel kernel, const double *values) {
  double sum = values[0];
  UNROLLED for (int32_t k = 1; k < kernel.blocks; k++) {
    sum += values[k];
  }
  return sum;
}

// result[k] is the sum over blocks l of table[class of (k, l)] * mass[l].
SPECIALISED void apply_kernel(block_kernel kernel, const double *table,
                              const double *restrict mass,
                              double *restrict result) {
  if (!kernel.class_of) {
    const double whole = block_sum(kernel, mass);
    FOR_BLOCKS(k, kernel) {
      const double rest = kernel.blocks == 2 ? mass[1 - k] : whole - mass[k];
      result[k] = table[0] * mass[k] + table[1] * rest;
    }
    return;
  }
  FOR_BLOCKS(k, kernel) {
    result[k] = 0;
  }
  for (int32_t l = 0; l < kernel.blocks; l++) {
    if (mass[l] != 0) { // Most are 0 once the blocks are clear.
      const int32_t *classes = kernel.class_of + (int64_t)l * kernel.blocks;
      FOR_BLOCKS(k, kernel) {
        result[k] += table[classes[k]] * mass[l];
      }
    }
  }
}

// A belief without one pair's `factor`: a message.
SPECIALISED void divide_out(block_kernel kernel, const double *restrict belief,
                            const double *restrict factor,
                            double *restrict message) {
  FOR_BLOCKS(k, kernel) {
    message[k] =
        kernel.blocks == 2 ? belief[k] * factor[1 - k] : belief[k] / factor[k];
  }
  const double scale = 1 / block_sum(kernel, message);
  FOR_BLOCKS(k, kernel) {
    message[k] *= scale;
  }
}

SPECIALISED const double *slot_weight(const belief_state *state,
                                      block_kernel kernel, int32_t slot) {
  return state->weight +
         (int64_t)slot_type(state->graph, slot) * kernel.classes;
}

SPECIALISED const double *neighbour_belief(const belief_state *state,
                                           block_kernel kernel, int32_t slot) {
  const pair_graph *graph = state->graph;
  PREFETCH(state->belief + neighbour_ahead(graph, slot) * kernel.blocks);
  return state->belief + (int64_t)graph->neighbour[slot] * kernel.blocks;
}

// Puts the message that node i receives at `slot` in `work.message`.
SPECIALISED void receive(const belief_state *state, block_kernel kernel,
                         int32_t i, int32_t slot, node_work work) {
  const double *theirs = neighbour_belief(state, kernel, slot);
  if (i < state->updated) {
    const float *sent = state->message + (int64_t)slot * kernel.blocks;
    FOR_BLOCKS(k, kernel) {
      work.message[k] = sent[k];
    }
  } else if (state->graph->neighbour[slot] < state->updated) {
    FOR_BLOCKS(k, kernel) { // The neighbour has seen our start.
      work.message[k] = state->belief[(int64_t)i * kernel.blocks + k];
    }
  } else {
    FOR_BLOCKS(k, kernel) {
      work.message[k] = theirs[k];
    }
    return;
  }
  apply_kernel(kernel, slot_weight(state, kernel, slot), work.message,
               work.factor);
  divide_out(kernel, theirs, work.factor, work.message);
}

// Multiplies `work.product` by the likelihood of each stored pair of node i,
// which also replaces the message in its slot, and takes the neighbours'
// beliefs from `work.mass`. Products that grow too small move to `work.field`.
SPECIALISED void gather_pairs(const belief_state *state, block_kernel kernel,
                              int32_t i, node_work work) {
  const int32_t end = state->graph->offset[i + 1];
  for (int32_t slot = state->graph->offset[i]; slot < end; slot++) {
    receive(state, kernel, i, slot, work);
    apply_kernel(kernel, slot_weight(state, kernel, slot), work.message,
                 work.factor);
    const double *theirs = neighbour_belief(state, kernel, slot);
    float *kept = state->message + (int64_t)slot * kernel.blocks;
    FOR_BLOCKS(k, kernel) {
      work.mass[k] -= theirs[k];
      kept[k] = (float)work.factor[k];
      work.product[k] *= work.factor[k];
      if (work.product[k] < TINY_PRODUCT) {
        work.field[k] += log(work.product[k]);
        work.product[k] = 1;
      }
    }
  }
}

// Puts in `work.factor` the expected log-probability of node i's silent pairs
// for each of its blocks. `work.mass` holds its silent partners in each block.
SPECIALISED void silent_field(const belief_state *state, block_kernel kernel,
                              int32_t i, node_work work) {
  const pair_graph *graph = state->graph;
  apply_kernel(kernel, state->model.silent, work.mass, work.factor);
  for (int64_t term = 0; term < state->model.terms; term++) {
    const double *activity = state->model.activity + term * graph->nodes;
    FOR_BLOCKS(k, kernel) {
      work.mass[k] =
          state->total[(term + 1) * kernel.blocks + k] -
          activity[i] * state->belief[(int64_t)i * kernel.blocks + k];
    }
    for (int32_t slot = graph->offset[i]; slot < graph->offset[i + 1]; slot++) {
      const int64_t j = graph->neighbour[slot];
      FOR_BLOCKS(k, kernel) {
        work.mass[k] -= activity[j] * state->belief[j * kernel.blocks + k];
      }
    }
    apply_kernel(kernel, state->model.scaled + term * kernel.classes, work.mass,
                 work.message);
    FOR_BLOCKS(k, kernel) {
      work.factor[k] += activity[i] * work.message[k];
    }
  }
}

// Puts node i's new belief in `work.field` and its silent field in
// `work.factor`, and leaves each pair's likelihood in its slot. Returns the
// logarithm of the belief's normalising constant.
SPECIALISED double node_belief(const belief_state *state, block_kernel kernel,
                               int32_t i, node_work work) {
  FOR_BLOCKS(k, kernel) {
    work.field[k] = state->model.log_prior[k];
    work.product[k] = 1;
    work.mass[k] =
        state->total[k] - state->belief[(int64_t)i * kernel.blocks + k];
  }
  gather_pairs(state, kernel, i, work);
  silent_field(state, kernel, i, work);
  double peak = -INFINITY;
  FOR_BLOCKS(k, kernel) {
    work.field[k] += work.factor[k] + log(work.product[k]);
    peak = work.field[k] > peak ? work.field[k] : peak;
  }
  FOR_BLOCKS(k, kernel) {
    const double below = work.field[k] - peak;
    work.field[k] = below > -200 ? exp(below) : 0;
  }
  const double sum = block_sum(kernel, work.field);
  FOR_BLOCKS(k, kernel) {
    work.field[k] /= sum;
  }
  return peak + log(sum);
}

#endif
