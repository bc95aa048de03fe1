#include "splits.h"

#include <math.h>
#include <string.h>

// Moves finish what the vector begins, so a rough one will do.
enum { POWER_STEPS = 8 };

#define FOR_FEATURES(e, s, slot)                                               \
  FOR_ENTRIES(e, (s)->features->values, slot_type(&(s)->data->graph, slot))

static int64_t totals_size(int32_t channels) {
  return 3 * (int64_t)channels + APART;
}

block_splitter splitter_new(const sbm_host *host, const network *data,
                            const pair_features *features) {
  const pair_graph *graph = &data->graph;
  const int64_t nodes = graph->nodes;
  const int32_t channels = features->values.columns;
  const block_splitter s = {
      .data = data,
      .features = features,
      .channels = channels,
      .level = ALLOCATE(host, nodes * channels, double),
      .scale = ALLOCATE(host, nodes, double),
      .position = ALLOCATE(host, nodes, double),
      .row = ALLOCATE(host, nodes * channels, double),
      .column = ALLOCATE(host, host->threads * nodes * channels, double),
      .totals = ALLOCATE(host, host->threads * totals_size(channels), double),
      .members = ALLOCATE(host, nodes, int32_t),
      .start = ALLOCATE(host, nodes + 2, int32_t),
  };
  double mean = 0;
  for (int32_t i = 0; i < nodes; i++) {
    double *level = s.level + (int64_t)i * channels;
    for (int32_t slot = graph->offset[i]; slot < graph->offset[i + 1]; slot++) {
      FOR_FEATURES(e, &s, slot) {
        level[e->column] += e->value * e->value;
      }
    }
    for (int32_t f = 0; f < channels; f++) {
      s.scale[i] += level[f];
      level[f] = features->level_free ? level[f] : 1;
    }
    mean += s.scale[i] / (double)nodes;
  }
  for (int32_t i = 0; i < nodes; i++) {
    s.scale[i] = mean > 0 ? 1 / sqrt(s.scale[i] + mean) : 0;
  }
  return s;
}

// row = the members' scaled positions, less the part that their levels explain.
static void centre_rows(const block_splitter *s, const int32_t *members,
                        int32_t size) {
  const int64_t channels = s->channels;
  for (int64_t f = 0; f < channels; f++) {
    double levels = 0;
    double along = 0;
    for (int32_t m = 0; m < size; m++) {
      const int32_t i = members[m];
      levels += s->level[i * channels + f];
      along += s->level[i * channels + f] * s->scale[i] * s->position[i];
    }
    s->totals[f] = levels > 0 ? 1 / levels : 0;
    for (int32_t m = 0; m < size; m++) {
      const int32_t i = members[m];
      s->row[i * channels + f] =
          s->scale[i] * s->position[i] - along * s->totals[f];
    }
  }
}

// Adds the members' rows to `column`, or clears what they added.
static void spread_rows(const block_splitter *s, const int32_t *members,
                        int32_t size, bool clear) {
  const pair_graph *graph = &s->data->graph;
  const int64_t channels = s->channels;
  if (clear && (int64_t)size * graph->slots / graph->nodes > graph->nodes) {
    memset(s->column, 0, (size_t)(graph->nodes * channels) * sizeof(double));
    return;
  }
  for (int32_t m = 0; m < size; m++) {
    const int32_t i = members[m];
    const double *row = s->row + i * channels;
    for (int32_t slot = graph->offset[i]; slot < graph->offset[i + 1]; slot++) {
      double *column = s->column + graph->neighbour[slot] * channels;
      FOR_FEATURES(e, s, slot) {
        const int32_t f = e->column;
        column[f] = clear ? 0 : column[f] + row[f] * e->value;
      }
    }
  }
}

// One step of the power method on the rows' Gram matrix. Its diagonal, which
// only tells how busy each node is, is replaced by its mean. With `label`, only
// the columns of the members count.
static void power_step(const block_splitter *s, const int32_t *members,
                       int32_t size, const int32_t *label) {
  const pair_graph *graph = &s->data->graph;
  const int64_t channels = s->channels;
  double *sums = s->totals + channels;
  double *product = sums + channels;
  double diagonal = 0;
  centre_rows(s, members, size);
  spread_rows(s, members, size, false);
  memset(sums, 0, (size_t)channels * sizeof(double));
  for (int32_t m = 0; m < size; m++) {
    const int32_t i = members[m];
    double *row = s->row + i * channels;
    double squares = 0;
    memset(product, 0, (size_t)channels * sizeof(double));
    for (int32_t slot = graph->offset[i]; slot < graph->offset[i + 1]; slot++) {
      const int32_t j = graph->neighbour[slot];
      const double *column = s->column + j * channels;
      const double scale =
          label && label[j] != label[i] ? 0 : s->scale[j] * s->scale[j];
      FOR_FEATURES(e, s, slot) {
        const int32_t f = e->column;
        product[f] += scale * e->value * (column[f] - e->value * row[f]);
        squares += scale * e->value * e->value;
      }
    }
    for (int32_t f = 0; f < channels; f++) {
      sums[f] += row[f] = product[f];
    }
    diagonal += squares * s->scale[i] * s->scale[i] / size;
  }
  spread_rows(s, members, size, true);
  double norm = 0;
  for (int32_t m = 0; m < size; m++) {
    const int32_t i = members[m];
    s->position[i] *= diagonal;
    for (int64_t f = 0; f < channels; f++) {
      s->position[i] +=
          s->scale[i] * (s->row[i * channels + f] -
                         s->level[i * channels + f] * sums[f] * s->totals[f]);
    }
    norm += s->position[i] * s->position[i];
  }
  for (int32_t m = 0; norm > 0 && m < size; m++) {
    s->position[members[m]] /= sqrt(norm);
  }
}

// A step for the `open` blocks that begin in one thread's share of the members.
static void step_share(const block_state *state, block_splitter s,
                       const bool *open, int32_t part, int32_t parts) {
  const int32_t nodes = s.data->graph.nodes;
  s.column += (int64_t)part * nodes * s.channels;
  s.totals += part * totals_size(s.channels);
  for (int32_t a = 0; a < state->kernel.blocks; a++) {
    if (open[state->kernel.side[a]] &&
        (int64_t)s.start[a] * parts / nodes == part) {
      power_step(&s, s.members + s.start[a], s.start[a + 1] - s.start[a],
                 s.inside ? state->label : NULL);
    }
  }
}

static void find_positions(const block_state *state, const block_splitter *s,
                           const bool *open) {
  const sbm_host *host = state->host;
  const int32_t threads = threads_for(host, 4 * (int64_t)s->data->graph.slots);
  for (int32_t m = 0; m < s->data->graph.nodes; m++) {
    s->position[s->members[m]] = host->uniform() - 0.5;
  }
  for (int32_t step = 0; step < POWER_STEPS; step++) {
    host->check_interrupt();
    PARALLEL_FOR(threads)
    for (int32_t part = 0; part < threads; part++) {
      step_share(state, *s, open, part, threads);
    }
  }
}

// Neither half is left empty, even where the features tell nothing.
static void split_block(block_state *state, const block_splitter *s,
                        const int32_t *members, int32_t size, int32_t half) {
  int32_t positive = 0;
  for (int32_t m = 0; m < size; m++) {
    positive += s->position[members[m]] > 0;
  }
  for (int32_t m = 0; m < size; m++) {
    if (positive % size == 0 ? m % 2 == 1 : s->position[members[m]] > 0) {
      state->label[members[m]] = half;
    }
  }
}

bool split_blocks(block_state *state, const block_splitter *splitter,
                  const bool *open) {
  const int32_t nodes = splitter->data->graph.nodes;
  blocks_compact(state, state->label);
  const block_kernel *kernel = &state->kernel;
  int32_t *start = splitter->start;
  start[0] = start[1] = 0;
  for (int32_t a = 0; a < kernel->blocks; a++) {
    start[a + 2] = start[a + 1] + (int32_t)kernel->size[a];
  }
  for (int32_t i = 0; i < nodes; i++) {
    splitter->members[start[state->label[i] + 1]++] = i;
  }
  find_positions(state, splitter, open);
  int32_t blocks = kernel->blocks;
  for (int32_t a = 0; a < kernel->blocks; a++) {
    if (open[kernel->side[a]] && kernel->size[a] > 1) {
      split_block(state, splitter, splitter->members + start[a],
                  start[a + 1] - start[a], blocks++);
    }
  }
  const bool any = blocks > kernel->blocks;
  blocks_compact(state, state->label);
  return any;
}
