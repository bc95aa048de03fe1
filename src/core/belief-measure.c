// What is read off the messages: expected counts and the likelihood.
#include "belief-node.h"

#include <string.h>

// Fills joint[c] with the unnormalised probability that the pair at `slot` is
// of class c, and returns their sum.
SPECIALISED double pair_joint(const belief_state *state, int32_t blocks,
                              int32_t slot, double *restrict joint) {
  const int32_t *class_of = state->kernel.class_of;
  const double *weight = slot_weight(state, slot);
  const float *here = state->message + (int64_t)slot * blocks;
  const float *there = state->message + (int64_t)state->mirror[slot] * blocks;
  if (!class_of) {
    double same = 0;
    for (int32_t k = 0; k < blocks; k++) {
      same += (double)here[k] * there[k];
    }
    joint[0] = weight[0] * same;
    joint[1] = weight[1] * (same < 1 ? 1 - same : 0);
    return joint[0] + joint[1];
  }
  memset(joint, 0, (size_t)state->kernel.classes * sizeof *joint);
  for (int32_t k = 0; k < blocks; k++) {
    for (int32_t l = 0; l < blocks; l++) {
      joint[class_of[k * blocks + l]] += (double)here[k] * there[l];
    }
  }
  double sum = 0;
  for (int32_t c = 0; c < state->kernel.classes; c++) {
    joint[c] *= weight[c];
    sum += joint[c];
  }
  return sum;
}

// Visits each pair once. Adds to `counts` unless it is NULL, and returns the
// sum of the logarithms of the pairs' normalising constants, less the shifts
// that the nodes' constants also lack.
SPECIALISED double visit_pairs(const belief_state *state, int32_t blocks,
                               double *restrict joint,
                               double *restrict counts) {
  const pair_graph *graph = state->graph;
  const int32_t slots = graph->offset[graph->nodes];
  double log_sum = 0;
  double product = 1;
  for (int32_t slot = 0; slot < slots; slot++) {
    if (slots - slot > 2 * LOOKAHEAD) {
      const int32_t ahead = slot + 2 * LOOKAHEAD;
      const int32_t far = state->mirror[ahead];
      PREFETCH(state->message + (int64_t)(far > ahead ? far : ahead) * blocks);
    }
    if (state->mirror[slot] < slot) {
      continue;
    }
    const int32_t type = slot_type(graph, slot);
    const double sum = pair_joint(state, blocks, slot, joint);
    if (counts) {
      const double scale = 1 / sum;
      for (int64_t c = 0; c < state->kernel.classes; c++) {
        counts[c * graph->types + type] += joint[c] * scale;
      }
    }
    log_sum -= state->shift[type];
    product *= sum;
    if (product < TINY_PRODUCT) {
      log_sum += log(product);
      product = 1;
    }
  }
  return log_sum + log(product);
}

static double measure_pairs(const belief_state *state, double *counts) {
  const int32_t blocks = state->kernel.blocks;
  return blocks == 2 ? visit_pairs(state, 2, state->joint, counts)
                     : visit_pairs(state, blocks, state->joint, counts);
}

void belief_pair_counts(const belief_state *state, double *counts) {
  memset(counts, 0,
         (size_t)state->graph->types * (size_t)state->kernel.classes *
             sizeof *counts);
  measure_pairs(state, counts);
}

// Node i's constant, less half of its silent pairs' energy, which the nodes at
// their other ends count too.
SPECIALISED double node_share(const belief_state *state, int32_t blocks,
                              int32_t i, double *scratch) {
  double *field = scratch;
  silent_field(state, blocks, i, field, scratch + blocks);
  double energy = 0;
  for (int32_t k = 0; k < blocks; k++) {
    energy += state->belief[(int64_t)i * blocks + k] * field[k];
  }
  return node_belief(state, blocks, i, field, scratch + blocks, NULL) -
         energy / 2;
}

double belief_log_likelihood(const sbm_host *host, const belief_state *state) {
  const pair_graph *graph = state->graph;
  const int32_t blocks = state->kernel.blocks;
  const int32_t parts = threads_for(host, graph->offset[graph->nodes]);
  double *shares = ALLOCATE(host, graph->nodes, double);
  PARALLEL_FOR(parts)
  for (int32_t part = 0; part < parts; part++) {
    double *scratch = state->scratch + part * node_scratch_size(blocks);
    const int32_t end = share_start(0, graph->nodes, part + 1, parts);
    for (int32_t i = share_start(0, graph->nodes, part, parts); i < end; i++) {
      shares[i] = blocks == 2 ? node_share(state, 2, i, scratch)
                              : node_share(state, blocks, i, scratch);
    }
  }
  double sum = -measure_pairs(state, NULL);
  for (int32_t i = 0; i < graph->nodes; i++) {
    sum += shares[i];
  }
  return sum;
}
