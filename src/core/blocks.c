#include "blocks.h"

#include "label-prior.h"

#include <string.h>

// A tally beyond this many cells would not stay in the cache.
enum { LARGEST_TALLY = 1 << 18 };

block_state blocks_new(const sbm_host *host, const network *data,
                       bool may_be_sparse) {
  const int32_t slots = has_uneven_silence(data) ? 0 : data->graph.slots;
  const int64_t tally_size = slots < LARGEST_TALLY ? slots : LARGEST_TALLY;
  return (block_state){
      .host = host,
      .kernel = kernel_new(host, data),
      .may_be_sparse = may_be_sparse,
      .label = ALLOCATE(host, data->graph.nodes, int32_t),
      .tally = ALLOCATE(host, tally_size, double),
      .tally_size = tally_size,
      .renumbered = ALLOCATE(host, data->graph.nodes, int32_t),
  };
}

// Adds what the arc from node i to node j has beyond silence.
static inline void add_arc(const network *data, int32_t type, int32_t i,
                           int32_t j, double *sums) {
  FOR_ENTRIES(e, data->statistics, type) {
    sums[e->column] +=
        e->value -
        (e->replaces < 0 ? 0 : pair_silence(data->terms + e->replaces, i, j));
  }
}

static double *sums_of(const block_kernel *kernel, int32_t a, int32_t b) {
  return kernel->cells.sums +
         place_of(&kernel->cells, a, b) * kernel->data->columns;
}

// Where types are few, counting them first saves a pass over their entries.
static void add_stored_pairs(const block_state *state) {
  const block_kernel *kernel = &state->kernel;
  const network *data = kernel->data;
  const pair_graph *graph = &data->graph;
  const int64_t places = kernel->cells.used;
  const bool tallied = places * graph->types <= state->tally_size;
  for (int32_t i = 0; i < graph->nodes; i++) {
    const int32_t a = state->label[i];
    FOR_SLOTS(slot, graph, i) {
      const int32_t j = graph->neighbour[slot];
      const int64_t at =
          places == 1 ? 0 : place_of(&kernel->cells, a, state->label[j]);
      if (tallied) {
        state->tally[slot_type(graph, slot) * places + at]++;
      } else {
        add_arc(data, slot_type(graph, slot), i, j,
                kernel->cells.sums + at * data->columns);
      }
    }
  }
  for (int64_t at = 0; tallied && at < places * graph->types; at++) {
    double *sums = kernel->cells.sums + at % places * data->columns;
    FOR_ENTRIES(e, data->statistics, at / places) {
      sums[e->column] += state->tally[at] * e->value;
    }
    state->tally[at] = 0;
  }
}

static void add_member(block_state *state, int32_t node) {
  block_kernel *kernel = &state->kernel;
  const int32_t a = state->label[node];
  kernel->side[a] = node_side(kernel->data, node);
  state->filled[kernel->side[a]] += kernel->size[a]++ == 0;
  double *inside = sums_of(kernel, a, a);
  FOR_TERMS(t, kernel->data) {
    block_activity(kernel, t, SENDING)[a] += activity_of(t->sending, node);
    block_activity(kernel, t, RECEIVING)[a] += activity_of(t->receiving, node);
    inside[t->first] -=
        kernel->data->row_nodes ? 0 : pair_silence(t, node, node);
  }
  FOR_MEANS(means, kernel) {
    means_add(means, a, node_row(means->term, node), 1);
  }
}

static void assign(block_state *state, const int32_t *labels, int32_t blocks,
                   node_blocks open) {
  block_kernel *kernel = &state->kernel;
  state->host->check_interrupt();
  kernel_reset(state->host, kernel, blocks,
               state->may_be_sparse ? &open : NULL);
  state->filled[0] = state->filled[1] = 0;
  for (int32_t i = 0; i < kernel->data->graph.nodes; i++) {
    state->label[i] = labels[i];
    add_member(state, i);
  }
  for (int32_t a = 0; a < blocks; a++) {
    kernel_count_partner(kernel, a, 1);
  }
  add_stored_pairs(state);
}

void blocks_assign(block_state *state, const int32_t *labels, int32_t blocks) {
  assign(state, labels, blocks, (node_blocks){NULL, labels});
}

void blocks_open(block_state *state, node_blocks open) {
  assign(state, state->label, state->kernel.blocks, open);
}

int32_t close_gaps(const block_state *state, const int32_t *labels) {
  const network *data = state->kernel.data;
  const int32_t nodes = data->graph.nodes;
  int32_t blocks = 0;
  for (int32_t i = 0; i < nodes; i++) {
    if (i == 0 || i == data->row_nodes) {
      memset(state->renumbered, 0, (size_t)nodes * sizeof(int32_t));
    }
    int32_t *number = state->renumbered + labels[i];
    *number = *number ? *number : ++blocks;
    state->label[i] = *number - 1;
  }
  return blocks;
}

void blocks_compact(block_state *state, const int32_t *labels) {
  blocks_assign(state, state->label, close_gaps(state, labels));
}

double blocks_estimate(block_state *state) {
  return kernel_estimate(&state->kernel, true) + label_prior(&state->kernel);
}

void mover_make_room(const block_state *state, mover *m) {
  const sbm_host *host = state->host;
  const network *data = state->kernel.data;
  if (m->capacity >= state->kernel.capacity) {
    return;
  }
  const int64_t room = state->kernel.capacity + APART;
  const int64_t columns = data->columns;
  *m = (mover){
      .activity =
          ALLOCATE(host, (int64_t)WAYS * data->term_count + APART, double),
      .inside = ALLOCATE(host, columns + APART, double),
      .links = {ALLOCATE(host, room * columns, double)},
      .touched = ALLOCATE(host, room, int32_t),
      .is_touched = ALLOCATE(host, room, bool),
      .capacity = state->kernel.capacity,
      .scratch = ALLOCATE(host, MOVER_ROWS * columns + APART, double),
  };
  m->links[RECEIVING] = data->directed
                            ? ALLOCATE(host, room * data->columns, double)
                            : m->links[SENDING];
}

// Whether a block is new cannot be predicted, so no branch asks.
static inline void touch(mover *m, int32_t block) {
  m->touched[m->count] = block;
  m->count += !m->is_touched[block];
  m->is_touched[block] = true;
}

static void start_mover(const network *data, mover *m, int32_t node,
                        int32_t block, double size) {
  const int64_t columns = data->columns;
  for (int32_t at = 0; at < m->count; at++) {
    const int32_t b = m->touched[at];
    m->is_touched[b] = false;
    for (int64_t c = b * columns; c < (b + 1) * columns; c++) {
      m->links[SENDING][c] = m->links[RECEIVING][c] = 0;
    }
  }
  m->count = 0;
  m->node = node;
  m->block = block;
  m->size = size;
  touch(m, block);
}

void load_node(const block_state *state, int32_t node, mover *m) {
  const network *data = state->kernel.data;
  const pair_graph *graph = &data->graph;
  const int64_t columns = data->columns;
  start_mover(data, m, node, state->label[node], 1);
  memset(m->inside, 0, (size_t)columns * sizeof(double));
  FOR_TERMS(t, data) {
    m->activity[way_index(data, t, SENDING)] = activity_of(t->sending, node);
    m->activity[way_index(data, t, RECEIVING)] =
        activity_of(t->receiving, node);
    m->inside[t->first] = data->row_nodes ? 0 : -pair_silence(t, node, node);
  }
  // A pass of its own lets the reads from memory overlap.
  FOR_SLOTS(slot, graph, node) {
    touch(m, state->label[graph->neighbour[slot]]);
    PREFETCH(data->statistics.entries +
             data->statistics.first[slot_type(graph, slot)]);
  }
  FOR_SLOTS(slot, graph, node) {
    const int32_t j = graph->neighbour[slot];
    const int32_t b = state->label[j];
    const int32_t type = slot_type(graph, slot);
    add_arc(data, type, node, j, m->links[SENDING] + b * columns);
    if (data->directed) {
      add_arc(data, reverse_type(data, type), j, node,
              m->links[RECEIVING] + b * columns);
    }
  }
}

void load_block(const block_state *state, int32_t block, mover *m) {
  const block_kernel *kernel = &state->kernel;
  const network *data = kernel->data;
  const int64_t columns = data->columns;
  const size_t bytes = (size_t)columns * sizeof(double);
  start_mover(data, m, -1, block, kernel->size[block]);
  memcpy(m->inside, sums_of(kernel, block, block), bytes);
  FOR_TERMS(t, data) {
    for (int32_t way = 0; way < WAYS; way++) {
      m->activity[way_index(data, t, way)] =
          block_activity(kernel, t, way)[block];
    }
  }
  FOR_LISTED(b, at, kernel, block) {
    if (b != block) {
      touch(m, b);
      memcpy(m->links[SENDING] + b * columns, sums_of(kernel, block, b), bytes);
    }
    if (b != block && data->directed) {
      memcpy(m->links[RECEIVING] + b * columns, sums_of(kernel, b, block),
             bytes);
    }
  }
}

// The cell gets the coefficients that it had as an empty one.
static void list_cell(block_state *state, int32_t a, int32_t b) {
  block_kernel *kernel = &state->kernel;
  cells_add(state->host, &kernel->cells, a, b);
  for (int32_t way = 0; way < WAYS; way++) {
    const int32_t from = way == SENDING ? a : b;
    const int32_t to = a + b - from;
    const int64_t at =
        place_of(&kernel->cells, from, to) * kernel->data->columns;
    FOR_TERMS(t, kernel->data) {
      empty_coefficients(kernel, t, cell_silence(kernel, t, from, to),
                         kernel->cells.coefficients + at + t->first);
    }
  }
}

static void add_to_cells(block_state *state, const mover *m, int32_t a,
                         double sign) {
  const block_kernel *kernel = &state->kernel;
  const int64_t columns = kernel->data->columns;
  for (int32_t at = 0; at < m->count; at++) {
    const int32_t b = m->touched[at];
    if (place_of(&kernel->cells, a, b) < 0) {
      list_cell(state, a, b);
    }
    double *out = sums_of(kernel, a, b);
    double *in = sums_of(kernel, b, a);
    for (int64_t c = 0; c < columns; c++) {
      out[c] += sign * m->links[SENDING][b * columns + c];
      in[c] += sign * m->links[RECEIVING][b * columns + c];
    }
  }
  double *inside = sums_of(kernel, a, a);
  for (int64_t c = 0; c < columns; c++) {
    inside[c] += sign * m->inside[c];
  }
}

// Adds the whole sums of a block's own cell to the zone within.
static void count_within(const block_kernel *kernel, int32_t a, double sign) {
  if (!has_cell(kernel, a, a)) {
    return;
  }
  FOR_TERMS(t, kernel->data) {
    const double *sums =
        cell_sums(kernel, t, a, a, scratch_row(kernel, CELL_SUMS));
    for (int32_t c = 0; c < t->width; c++) {
      kernel->total[WITHIN][t->first + c] += sign * sums[c];
      kernel->total[BETWEEN][t->first + c] -= sign * sums[c];
    }
  }
}

static void add_to_block(block_state *state, const mover *m, int32_t a,
                         double sign) {
  block_kernel *kernel = &state->kernel;
  count_within(kernel, a, -1);
  add_to_cells(state, m, a, sign);
  kernel_count_partner(kernel, a, -1);
  state->filled[kernel->side[a]] -= kernel->size[a] > 0;
  kernel->size[a] += sign * m->size;
  state->filled[kernel->side[a]] += kernel->size[a] > 0;
  FOR_TERMS(t, kernel->data) {
    for (int32_t way = 0; way < WAYS; way++) {
      block_activity(kernel, t, way)[a] +=
          sign * m->activity[way_index(kernel->data, t, way)];
    }
  }
  FOR_MEANS(means, kernel) {
    means_add(means, a, mover_row(m, means), sign);
  }
  kernel_count_partner(kernel, a, 1);
  count_within(kernel, a, 1);
}

// It joins before it leaves, since a block's row of means is its own source.
void move_to(block_state *state, mover *m, int32_t to) {
  const int32_t from = m->block;
  state->kernel.side[to] = state->kernel.side[from];
  add_to_block(state, m, to, 1);
  add_to_block(state, m, from, -1);
  m->block = to;
  if (m->node >= 0) {
    state->label[m->node] = to;
    return;
  }
  int32_t *label = state->label;
  const int32_t nodes = state->kernel.data->graph.nodes;
  VECTORISED
  for (int32_t i = 0; i < nodes; i++) {
    label[i] = label[i] == from ? to : label[i];
  }
}
