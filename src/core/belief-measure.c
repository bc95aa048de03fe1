// What is read off the messages: expected counts and the likelihood.
#include "belief-node.h"

#include <string.h>

// Adds the probability of each class for the pair at node i's `slot`. Given the
// neighbour's block, ours follows from the message that we sent it.
SPECIALISED void count_pair(const belief_state *state, block_kernel kernel,
                            int32_t i, int32_t slot, node_work work,
                            double *restrict counts) {
  const double *theirs = neighbour_belief(state, kernel, slot);
  const double *weight = slot_weight(state, kernel, slot);
  const bool started = state->updated > 0;
  FOR_BLOCKS(k, kernel) {
    work.message[k] = started
                          ? state->message[(int64_t)slot * kernel.blocks + k]
                          : state->belief[(int64_t)i * kernel.blocks + k];
  }
  apply_kernel(kernel, weight, work.message, work.factor);
  if (!kernel.class_of) {
    FOR_BLOCKS(k, kernel) {
      work.mass[k] = theirs[k] * work.message[k] / work.factor[k];
    }
    const double same = weight[0] * block_sum(kernel, work.mass);
    counts[0] += same;
    counts[1] += same < 1 ? 1 - same : 0;
    return;
  }
  for (int32_t l = 0; l < kernel.blocks; l++) {
    if (theirs[l] > 1e-12) {
      const int32_t *classes = kernel.class_of + (int64_t)l * kernel.blocks;
      const double scale = theirs[l] / work.factor[l];
      FOR_BLOCKS(k, kernel) {
        counts[classes[k]] += scale * work.message[k] * weight[classes[k]];
      }
    }
  }
}

// A pair is counted at its earlier node, whose message is the one that the
// later node's belief was made from.
SPECIALISED void count_nodes(belief_state state, block_kernel kernel,
                             int32_t first, int32_t end, node_work work,
                             double *counts) {
  const pair_graph graph = *state.graph;
  state.graph = &graph;
  for (int32_t i = first; i < end; i++) {
    for (int32_t slot = first_later_slot(&graph, i); slot < graph.offset[i + 1];
         slot++) {
      count_pair(&state, kernel, i, slot, work,
                 counts + (int64_t)slot_type(&graph, slot) * kernel.classes);
    }
  }
}

// Early nodes have the most later neighbours, so a chunk takes one range of
// nodes from each end.
static void count_chunk(const belief_state *state, int32_t chunk,
                        double *counts) {
  const int32_t ranges = 2 * state->chunks;
  for (int32_t side = 0; side < 2; side++) {
    const int32_t range = side == 0 ? chunk : ranges - 1 - chunk;
    const int32_t first = share_start(0, state->graph->nodes, range, ranges);
    const int32_t end = share_start(0, state->graph->nodes, range + 1, ranges);
    WITH_KERNEL(state, chunk,
                count_nodes(*state, kernel, first, end, work, counts));
  }
}

void belief_pair_counts(const sbm_host *host, const belief_state *state,
                        double *counts) {
  const int64_t types = state->graph->types;
  const int64_t classes = state->kernel.classes;
  const int64_t stride = types * classes + CACHE_LINE_DOUBLES;
  memset(state->partial, 0, (size_t)(state->chunks * stride) * sizeof(double));
  PARALLEL_FOR(state->chunks > 1 ? host->threads : 1)
  for (int32_t chunk = 0; chunk < state->chunks; chunk++) {
    count_chunk(state, chunk, state->partial + chunk * stride);
  }
  for (int64_t type = 0; type < types; type++) {
    for (int64_t c = 0; c < classes; c++) {
      double sum = 0;
      for (int32_t chunk = 0; chunk < state->chunks; chunk++) {
        sum += state->partial[chunk * stride + type * classes + c];
      }
      counts[c * types + type] = sum;
    }
  }
}

// Node i's normalising constant, less half of what its pairs contribute, since
// the nodes at their other ends count that too.
SPECIALISED double node_share(const belief_state *state, block_kernel kernel,
                              int32_t i, node_work work) {
  const pair_graph *graph = state->graph;
  const double own = node_belief(state, kernel, i, work);
  double pairs = 0;
  FOR_BLOCKS(k, kernel) {
    pairs += state->belief[(int64_t)i * kernel.blocks + k] * work.factor[k];
  }
  double product = 1;
  for (int32_t slot = graph->offset[i]; slot < graph->offset[i + 1]; slot++) {
    const float *factor = state->message + (int64_t)slot * kernel.blocks;
    FOR_BLOCKS(k, kernel) {
      work.mass[k] = work.field[k] / factor[k];
    }
    pairs -= state->shift[slot_type(graph, slot)];
    product *= block_sum(kernel, work.mass);
    if (product > 1 / TINY_PRODUCT) {
      pairs -= log(product);
      product = 1;
    }
  }
  return own - (pairs - log(product)) / 2;
}

double belief_log_likelihood(const sbm_host *host, belief_state *state) {
  const pair_graph *graph = state->graph;
  const int32_t parts = threads_for(host, graph->slots);
  double *shares = ALLOCATE(host, graph->nodes, double);
  PARALLEL_FOR(parts)
  for (int32_t part = 0; part < parts; part++) {
    const int32_t end = share_start(0, graph->nodes, part + 1, parts);
    for (int32_t i = share_start(0, graph->nodes, part, parts); i < end; i++) {
      WITH_KERNEL(state, part, shares[i] = node_share(state, kernel, i, work));
    }
  }
  double sum = 0;
  for (int32_t i = 0; i < graph->nodes; i++) {
    sum += shares[i];
  }
  return sum;
}
