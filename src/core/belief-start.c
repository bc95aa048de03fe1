// Chooses each node's candidates, and lays out the memory of belief.c.
#include "belief-node.h"
#include "ranking.h"

// A block is dropped if the node's own is a million times as likely.
static const double negligible_log_odds = -13.8;

// Nodes are updated in batches whose members do not see each other's news,
// which is what lets threads share them. Small graphs go node by node. The
// number of shares is fixed, so that no sum depends on the number of threads.
enum { BATCHES = 64, SHARES = 8, SLOTS_WORTH_THREADS = 500000 };

static int32_t list_candidates(const block_state *blocks,
                               const block_ranking *ranking, candidates *ranked,
                               int32_t node, int32_t widest, int32_t *list) {
  const block_kernel *kernel = &blocks->kernel;
  const int32_t own = blocks->label[node];
  int32_t width = 0;
  if (widest == 0) {
    for (int32_t a = 0; a < kernel->blocks; a++) {
      if (kernel->side[a] == kernel->side[own]) {
        list[width++] = a;
      }
    }
    return width;
  }
  load_node(blocks, node, &ranked->mover);
  const double least =
      rank_candidates(blocks, ranking, ranked) + negligible_log_odds;
  for (int32_t a = own; a >= 0 && width < widest;
       a = take_best_block(ranked, least)) {
    list[width++] = a;
  }
  return width;
}

// Returns the mean of the squared widths.
static double choose_candidates(block_state *blocks, int32_t widest,
                                const int32_t *known, belief_state *state) {
  const sbm_host *host = blocks->host;
  const network *data = blocks->kernel.data;
  const pair_graph *graph = &data->graph;
  const int32_t count = blocks->kernel.blocks;
  const int64_t room = (int64_t)graph->nodes * (widest ? widest : count);
  block_ranking ranking = {0};
  candidates ranked = {0};
  ranking_refresh(blocks, &ranking);
  candidates_make_room(blocks, &ranked, 1);
  state->common_width = widest == 0 && !known && !data->row_nodes ? count : 0;
  state->first = ALLOCATE(host, graph->nodes + 1, int64_t);
  state->first_message = ALLOCATE(host, graph->nodes + 1, int64_t);
  state->candidate = ALLOCATE(host, room, int32_t);
  state->belief = ALLOCATE(host, room, double);
  double squares = 0;
  for (int32_t i = 0; i < graph->nodes; i++) {
    const int64_t first = state->first[i];
    const int32_t width = list_candidates(blocks, &ranking, &ranked, i,
                                          known && known[i] ? 1 : widest,
                                          state->candidate + first);
    for (int64_t at = first; at < first + width; at++) {
      state->belief[at] = state->candidate[at] == blocks->label[i];
    }
    state->first[i + 1] = first + width;
    state->first_message[i + 1] =
        state->first_message[i] + (int64_t)width * degree_of(graph, i);
    state->widest = width > state->widest ? width : state->widest;
    squares += (double)width * width;
  }
  return squares / graph->nodes;
}

static void start_messages(const sbm_host *host, belief_state *state) {
  const pair_graph *graph = &state->kernel->data->graph;
  state->message = ALLOCATE(host, state->first_message[graph->nodes], float);
  for (int32_t i = 0; i < graph->nodes; i++) {
    const node_view node = view_node(state, 0, i);
    for (int64_t at = state->first_message[i]; at < state->first_message[i + 1];
         at += node.width) {
      FOR_CANDIDATES(a, node) {
        state->message[at + a] = (float)node.belief[a];
      }
    }
  }
}

static int32_t add_field(const sbm_host *host, belief_state *state,
                         const term *t, int32_t way) {
  const int64_t blocks = state->kernel->blocks;
  state->fields[state->field_count] =
      (silent_field){way == SENDING ? t->sending : t->receiving,
                     way == SENDING ? t->receiving : t->sending,
                     way == SENDING,
                     ALLOCATE(host, state->kernel->cells.used, double),
                     ALLOCATE(host, blocks, double),
                     ALLOCATE(host, blocks, double)};
  return state->field_count++;
}

static void add_fields(const sbm_host *host, belief_state *state) {
  const network *data = state->kernel->data;
  const int64_t ways = (int64_t)WAYS * data->term_count;
  state->fields = ALLOCATE(host, ways, silent_field);
  state->field_of = ALLOCATE(host, ways, int32_t);
  state->returned = ALLOCATE(host, data->columns, double);
  FOR_TERMS(t, data) {
    if (t->silent != 0 && !t->uneven && state->field_count == 0) {
      state->first_uneven = add_field(host, state, t, SENDING) + 1;
    }
    for (int32_t c = t->first; c < t->first + t->width; c++) {
      state->returned[c] = t->arcs;
    }
  }
  FOR_TERMS(t, data) {
    for (int32_t way = 0; way < WAYS; way++) {
      state->field_of[way_index(data, t, way)] =
          t->silent == 0 || way >= ways_of(t) ? -1
          : t->uneven                         ? add_field(host, state, t, way)
                                              : 0;
    }
  }
  // The same share of the pairs as makes a layer dense.
  const double pairs =
      (double)side_size(data, 0) *
      (data->row_nodes ? side_size(data, 1) : data->graph.nodes / 2.0);
  FOR_TERMS(t, data) {
    if (t->silent != 0 && t->uneven && t->partial) {
      state->whole_pairs = data->graph.slots / 2.0 > pairs / 4;
    }
  }
}

// The most room that one node's pairs need, and the weights of `all` pairs.
static int64_t count_weights(const belief_state *state, int64_t *all) {
  const pair_graph *graph = &state->kernel->data->graph;
  int64_t most = 0;
  for (int32_t i = 0; i < graph->nodes; i++) {
    int64_t widths = 0;
    FOR_SLOTS(slot, graph, i) {
      widths +=
          view_node(state, state->common_width, graph->neighbour[slot]).width;
    }
    const int64_t width = view_node(state, 0, i).width;
    const int64_t room = widths * (width + 1) + width * degree_of(graph, i);
    most = room > most ? room : most;
    *all += widths * width;
  }
  return most;
}

belief_state belief_start(block_state *blocks, int32_t widest,
                          const int32_t *known) {
  const sbm_host *host = blocks->host;
  const network *data = blocks->kernel.data;
  const pair_graph *graph = &data->graph;
  const int64_t count = blocks->kernel.blocks;
  belief_state state = {
      .kernel = &blocks->kernel,
      .log_prior = ALLOCATE(host, count, double),
  };
  const double squares = choose_candidates(blocks, widest, known, &state);
  // A common width is over twice as quick for each pair of candidates.
  if (widest == count && 2 * squares > (double)(count * count) && count > 1 &&
      !known && !data->row_nodes) {
    choose_candidates(blocks, 0, known, &state);
  }
  if (blocks->kernel.cells.sparse) {
    blocks_open(blocks, (node_blocks){state.first, state.candidate});
    kernel_keep_empty_blocks(&blocks->kernel);
  }
  const cell_table *cells = &blocks->kernel.cells;
  start_messages(host, &state);
  add_fields(host, &state);
  int64_t all_weights = 0;
  const int64_t most_weights = count_weights(&state, &all_weights);
  // A table pays if it has fewer entries than a sweep reads. Its memory must
  // not pass that of the messages by much.
  const int64_t entries = graph->types * count * count;
  if (!cells->sparse && !state.whole_pairs && entries <= all_weights &&
      entries <= 4 * (int64_t)graph->slots + 1000000) {
    state.table = ALLOCATE(host, entries, double);
    state.shift = ALLOCATE(host, graph->types, double);
  }
  const bool threaded = graph->slots >= SLOTS_WORTH_THREADS &&
                        counted_size(&state) * SHARES <= graph->slots;
  state.share_count = threaded ? SHARES : 1;
  state.largest_batch = threaded ? graph->nodes / BATCHES + 1 : 1;
  state.staged =
      ALLOCATE(host, (int64_t)state.largest_batch * state.widest, double);
  state.tally_size = data->node_term_count > 0 ? state.first[graph->nodes] : 0;
  state.tally = ALLOCATE(host, state.tally_size, double);
  state.shares = ALLOCATE(host, state.share_count, belief_share);
  const int64_t wide = state.widest;
  for (int32_t s = 0; s < state.share_count; s++) {
    state.shares[s] = (belief_share){
        .vectors = ALLOCATE(host, WORK_VECTORS * wide + APART, double),
        .weights = ALLOCATE(host, wide * wide + APART, double),
        .silence = ALLOCATE(host, state.field_count + APART, double),
        .pairs = ALLOCATE(host, most_weights + APART, double),
        .partners = ALLOCATE(host, state.field_count * count + APART, double),
        .counted = ALLOCATE(host, counted_size(&state) + APART, double),
        .exposure = ALLOCATE(host, exposure_size(&state) + APART, double),
    };
  }
  return state;
}
