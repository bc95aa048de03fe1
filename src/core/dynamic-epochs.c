#include "dynamic-epochs.h"

#include <math.h>

bool are_separate_epochs(const network *data, int32_t count) {
  const pair_graph *graph = &data->graph;
  if (graph->nodes % count != 0) {
    return false;
  }
  const int32_t nodes = graph->nodes / count;
  for (int32_t first = 0; first < graph->nodes; first += nodes) {
    for (int32_t slot = graph->offset[first];
         slot < graph->offset[first + nodes]; slot++) {
      const int32_t other = graph->neighbour[slot];
      if (other < first || other >= first + nodes) {
        return false;
      }
    }
  }
  return true;
}

static pair_graph slice_graph(const sbm_host *host, const pair_graph *graph,
                              int32_t first, int32_t nodes) {
  const int32_t skipped = graph->offset[first];
  const int32_t slots = graph->offset[first + nodes] - skipped;
  int32_t *offset = ALLOCATE(host, nodes + 1, int32_t);
  int32_t *neighbour = ALLOCATE(host, slots, int32_t);
  for (int32_t i = 0; i <= nodes; i++) {
    offset[i] = graph->offset[first + i] - skipped;
  }
  for (int32_t slot = 0; slot < slots; slot++) {
    neighbour[slot] = graph->neighbour[skipped + slot] - first;
  }
  return (pair_graph){.nodes = nodes,
                      .slots = slots,
                      .types = graph->types,
                      .offset = offset,
                      .neighbour = neighbour,
                      .type = graph->type ? graph->type + skipped : NULL};
}

static bool is_constant(const double *activity, int32_t nodes, double value) {
  for (int32_t i = 0; i < nodes; i++) {
    if (activity_of(activity, i) != value) {
      return false;
    }
  }
  return true;
}

// Activities that are all 0 or all 1 need not be read.
static term slice_term(term t, int32_t first, int32_t nodes) {
  t.sending = t.sending ? t.sending + first : NULL;
  t.receiving = t.receiving ? t.receiving + first : NULL;
  if (is_constant(t.sending, nodes, 0)) {
    t.silent = 0;
  }
  if (is_constant(t.sending, nodes, 1) && is_constant(t.receiving, nodes, 1)) {
    t.sending = t.receiving = NULL;
  }
  return t;
}

static void set_sides(const epoch_set *epochs, const block_kernel *kernel) {
  for (int32_t a = 0; a < kernel->blocks; a++) {
    kernel->side[a] = a >= epochs->row_blocks;
  }
}

epoch_set epochs_new(const sbm_host *host, const network *data, int32_t count,
                     int32_t row_blocks, int32_t blocks) {
  epoch_set epochs = {
      .count = count,
      .nodes = data->graph.nodes / count,
      .row_blocks = row_blocks,
      .networks = ALLOCATE(host, count, network),
      .states = ALLOCATE(host, count, block_state),
      .kernel = kernel_new(host, data),
  };
  kernel_reset(host, &epochs.kernel, blocks, NULL);
  set_sides(&epochs, &epochs.kernel);
  for (int32_t epoch = 0; epoch < count; epoch++) {
    const int32_t first = epoch * epochs.nodes;
    term *terms = ALLOCATE(host, data->term_count, term);
    for (int32_t t = 0; t < data->term_count; t++) {
      terms[t] = slice_term(data->terms[t], first, epochs.nodes);
    }
    network *slice = epochs.networks + epoch;
    *slice = *data;
    slice->terms = terms;
    slice->graph = slice_graph(host, &data->graph, first, epochs.nodes);
  }
  return epochs;
}

void epochs_label(const sbm_host *host, const epoch_set *epochs, int32_t epoch,
                  const int32_t *labels) {
  block_state *state = epochs->states + epoch;
  *state = blocks_new(host, epochs->networks + epoch, false);
  blocks_assign(state, labels, epochs->kernel.blocks);
  set_sides(epochs, &state->kernel);
  kernel_add_silence(&state->kernel);
  for (int32_t a = 0; a < epochs->kernel.blocks; a++) {
    // A block that is empty now has its cells for the sake of other epochs.
    state->kernel.size[a] = fmax(state->kernel.size[a], 1e-12);
  }
}

void epochs_add_up(epoch_set *epochs, int32_t first, int32_t end) {
  block_kernel *kernel = &epochs->kernel;
  kernel_clear(kernel);
  for (int32_t epoch = first; epoch < end; epoch++) {
    const block_kernel *own = &epochs->states[epoch].kernel;
    for (int32_t a = 0; a < kernel->blocks; a++) {
      kernel->size[a] += own->size[a];
    }
    for (int64_t at = 0; at < cell_at(kernel, kernel->blocks, 0); at++) {
      kernel->cells.sums[at] += own->cells.sums[at];
    }
  }
}
