#include "splits.h"

#include <math.h>
#include <string.h>

// Moves finish what the vector begins, so a rough one will do.
enum { POWER_STEPS = 8 };

#define FOR_FEATURES(e, s, slot)                                               \
  FOR_ENTRIES(e, (s)->features->values, slot_type(&(s)->data->graph, slot))

// The entries of one node in one channel.
#define FOR_LINE(e, s, line)                                                   \
  for (const feature_entry *(e) = (s)->entries + (s)->first[line];             \
       (e) < (s)->entries + (s)->first[(line) + 1]; (e)++)

static int64_t totals_size(int32_t channels) {
  return 2 * (int64_t)channels + APART;
}

block_splitter splitter_new(const network *data,
                            const pair_features *features) {
  return (block_splitter){
      .data = data, .features = features, .channels = features->values.columns};
}

// Also leaves in `first` the number of entries of each line.
static void set_scales(const block_splitter *s) {
  const pair_graph *graph = &s->data->graph;
  double mean = 0;
  for (int64_t i = 0; i < graph->nodes; i++) {
    double *level = s->level + i * s->channels;
    FOR_SLOTS(slot, graph, i) {
      FOR_FEATURES(e, s, slot) {
        level[e->column] += e->value * e->value;
        s->first[i * s->channels + e->column]++;
      }
    }
    for (int32_t f = 0; f < s->channels; f++) {
      s->scale[i] += level[f];
      level[f] = s->features->level_free ? level[f] : 1;
    }
    mean += s->scale[i] / graph->nodes;
  }
  for (int32_t i = 0; i < graph->nodes; i++) {
    s->scale[i] = mean > 0 ? 1 / sqrt(s->scale[i] + mean) : 0;
  }
}

// Each power step reads all the entries, so they are laid out in its order.
static void list_entries(const sbm_host *host, block_splitter *s) {
  const pair_graph *graph = &s->data->graph;
  const int64_t lines = (int64_t)graph->nodes * s->channels;
  for (int64_t line = 0; line < lines; line++) {
    s->first[line + 1] += s->first[line];
  }
  s->entries = ALLOCATE(host, s->first[lines], feature_entry);
  for (int64_t i = 0; i < graph->nodes; i++) {
    FOR_SLOTS(slot, graph, i) {
      const int32_t j = graph->neighbour[slot];
      FOR_FEATURES(e, s, slot) {
        s->entries[--s->first[i * s->channels + e->column]] =
            (feature_entry){j, (float)(e->value * s->scale[j])};
      }
    }
  }
}

static void prepare(const sbm_host *host, block_splitter *s) {
  const int64_t nodes = s->data->graph.nodes;
  const int64_t lines = nodes * s->channels;
  s->first = ALLOCATE(host, lines + 1, int64_t);
  s->level = ALLOCATE(host, lines, double);
  s->scale = ALLOCATE(host, nodes, double);
  s->position = ALLOCATE(host, nodes, double);
  s->row = ALLOCATE(host, lines, double);
  s->column = ALLOCATE(host, host->threads * lines, double);
  s->totals = ALLOCATE(host, host->threads * totals_size(s->channels), double);
  s->members = ALLOCATE(host, nodes, int32_t);
  s->start = ALLOCATE(host, nodes + 2, int32_t);
  set_scales(s);
  list_entries(host, s);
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

// Adds the members' rows to `column`. Returns the number of their entries.
static int64_t spread_rows(const block_splitter *s, const int32_t *members,
                           int32_t size) {
  const int64_t nodes = s->data->graph.nodes;
  int64_t entries = 0;
  for (int32_t m = 0; m < size; m++) {
    const int64_t first = (int64_t)members[m] * s->channels;
    entries += s->first[first + s->channels] - s->first[first];
    for (int32_t f = 0; f < s->channels; f++) {
      double *column = s->column + f * nodes;
      const double row = s->row[first + f];
      FOR_LINE(e, s, first + f) {
        column[e->neighbour] += row * e->value;
      }
    }
  }
  return entries;
}

// Eight doubles are cleared in a run as quickly as one at random.
static void clear_columns(const block_splitter *s, const int32_t *members,
                          int32_t size, int64_t entries) {
  const int64_t nodes = s->data->graph.nodes;
  if (8 * entries > nodes * s->channels) {
    memset(s->column, 0, (size_t)(nodes * s->channels) * sizeof(double));
    return;
  }
  for (int32_t m = 0; m < size; m++) {
    for (int32_t f = 0; f < s->channels; f++) {
      FOR_LINE(e, s, (int64_t)members[m] * s->channels + f) {
        s->column[f * nodes + e->neighbour] = 0;
      }
    }
  }
}

// Replaces a node's row by its products with the other members' columns, and
// returns its sum of squares.
static double gather_row(const block_splitter *s, int64_t node,
                         const int32_t *label) {
  double all = 0;
  for (int64_t f = 0; f < s->channels; f++) {
    const double *column = s->column + f * s->data->graph.nodes;
    const int64_t line = node * s->channels + f;
    double product = 0;
    double squares = 0;
    FOR_LINE(e, s, line) {
      const double value =
          label && label[e->neighbour] != label[node] ? 0 : e->value;
      product += value * column[e->neighbour];
      squares += value * value;
    }
    s->row[line] = product - squares * s->row[line];
    all += squares;
  }
  return all;
}

// One step of the power method on the rows' Gram matrix. Its diagonal, which
// only tells how busy each node is, is replaced by its mean. With `label`, only
// the columns of the members count.
static void power_step(const block_splitter *s, const int32_t *members,
                       int32_t size, const int32_t *label) {
  const int64_t channels = s->channels;
  double *sums = s->totals + channels;
  double diagonal = 0;
  centre_rows(s, members, size);
  const int64_t entries = spread_rows(s, members, size);
  memset(sums, 0, (size_t)channels * sizeof(double));
  for (int32_t m = 0; m < size; m++) {
    const int32_t i = members[m];
    diagonal += gather_row(s, i, label) * s->scale[i] * s->scale[i] / size;
    for (int32_t f = 0; f < channels; f++) {
      sums[f] += s->row[i * channels + f];
    }
  }
  clear_columns(s, members, size, entries);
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
  const double shrinkage = norm > 0 ? 1 / sqrt(norm) : 1;
  for (int32_t m = 0; m < size; m++) {
    s->position[members[m]] *= shrinkage;
  }
}

static bool may_split(const block_splitter *s, const bool *open, int32_t a) {
  return s->start[a + 1] - s->start[a] > 1 &&
         open[node_side(s->data, s->members[s->start[a]])];
}

// The steps for the `open` blocks that begin in one thread's share of the
// members.
static void step_share(const block_state *state, block_splitter s,
                       const bool *open, int32_t part, int32_t parts) {
  const int32_t nodes = s.data->graph.nodes;
  s.column += (int64_t)part * nodes * s.channels;
  s.totals += part * totals_size(s.channels);
  for (int32_t a = 0; s.start[a] < nodes; a++) {
    const bool own =
        may_split(&s, open, a) && (int64_t)s.start[a] * parts / nodes == part;
    for (int32_t step = 0; own && step < POWER_STEPS; step++) {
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
  PARALLEL_FOR(threads)
  for (int32_t part = 0; part < threads; part++) {
    step_share(state, *s, open, part, threads);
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

static void list_members(const block_splitter *s, const int32_t *label,
                         int32_t blocks) {
  const int32_t nodes = s->data->graph.nodes;
  memset(s->start, 0, (size_t)(blocks + 2) * sizeof(int32_t));
  for (int32_t i = 0; i < nodes; i++) {
    s->start[label[i] + 2]++;
  }
  for (int32_t a = 0; a < blocks; a++) {
    s->start[a + 2] += s->start[a + 1];
  }
  for (int32_t i = 0; i < nodes; i++) {
    s->members[s->start[label[i] + 1]++] = i;
  }
}

bool split_blocks(block_state *state, block_splitter *splitter,
                  const int32_t *labels, const bool *open) {
  if (!splitter->entries) {
    prepare(state->host, splitter);
  }
  const int32_t before = close_gaps(state, labels);
  list_members(splitter, state->label, before);
  find_positions(state, splitter, open);
  const int32_t *start = splitter->start;
  int32_t blocks = before;
  for (int32_t a = 0; a < before; a++) {
    if (may_split(splitter, open, a)) {
      split_block(state, splitter, splitter->members + start[a],
                  start[a + 1] - start[a], blocks++);
    }
  }
  blocks_compact(state, state->label);
  return blocks > before;
}
