#include "moves.h"

#include <math.h>
#include <string.h>

node_queue queue_new(const sbm_host *host, int32_t nodes) {
  const node_queue queue = {ALLOCATE(host, nodes, int32_t),
                            ALLOCATE(host, nodes, bool)};
  for (int32_t i = 0; i < nodes; i++) {
    queue.order[i] = i;
  }
  return queue;
}

void queue_shuffle(const sbm_host *host, const node_queue *queue,
                   int32_t nodes) {
  for (int32_t i = nodes - 1; i > 0; i--) {
    const int32_t j = (int32_t)(host->uniform() * (i + 1));
    const int32_t node = queue->order[j];
    queue->order[j] = queue->order[i];
    queue->order[i] = node;
  }
}

// The parameters that belong to one block's cells.
static double parameters_per_block(const block_state *state) {
  double parameters = 0;
  FOR_TERMS(t, state->kernel.data) {
    parameters += estimate_of(&state->kernel, t)->parameters;
  }
  return 2 * parameters / (state->filled[0] + state->filled[1]);
}

// The coefficients of a node's own block were fitted to it too. As in AIC, that
// flatters the block by about its parameters, which its nodes share; one more
// allows for the moves since the ranking was refreshed.
static double try_move(block_state *state, const block_ranking *ranking,
                       candidates *list, int32_t node, double parameters) {
  const double size = state->kernel.size[state->label[node]];
  load_node(state, node, &list->mover);
  const double own = rank_candidates(state, ranking, list);
  const int32_t to = take_best_block(list, own - 1 - parameters / size);
  if (to < 0) {
    return 0;
  }
  const double gain = move_gain(state, &list->mover, to);
  if (!(gain > ROUNDING_GAIN)) { // Else a node could move back and forth.
    return 0;
  }
  move_to(state, &list->mover, to);
  return gain;
}

static double sweep_nodes(block_state *state, const block_ranking *ranking,
                          candidates *list, const node_queue *queue,
                          const int32_t *fewest) {
  const block_kernel *kernel = &state->kernel;
  const pair_graph *graph = &kernel->data->graph;
  const double parameters = parameters_per_block(state);
  double gained = 0;
  for (int32_t at = 0; at < graph->nodes; at++) {
    const int32_t node = queue->order[at];
    const int32_t side = node_side(kernel->data, node);
    const bool needed = kernel->size[state->label[node]] == 1 &&
                        state->filled[side] <= fewest[side];
    if (at % 4096 == 0) {
      state->host->check_interrupt();
    }
    if (!queue->unsettled[node] || needed || state->filled[side] == 1) {
      continue;
    }
    queue->unsettled[node] = false;
    const double gain = try_move(state, ranking, list, node, parameters);
    for (int32_t slot = graph->offset[node];
         gain > 0 && slot < graph->offset[node + 1]; slot++) {
      queue->unsettled[graph->neighbour[slot]] = true;
    }
    gained += gain;
  }
  return gained;
}

void settle_nodes(block_state *state, block_ranking *ranking, candidates *list,
                  const node_queue *queue, const int32_t *fewest,
                  int32_t sweeps) {
  const int32_t nodes = state->kernel.data->graph.nodes;
  candidates_make_room(state, list);
  memset(queue->unsettled, true, (size_t)nodes);
  for (int32_t sweep = 0; sweep < sweeps; sweep++) {
    ranking_refresh(state, ranking);
    if (sweep_nodes(state, ranking, list, queue, fewest) <
        NEGLIGIBLE_GAIN * nodes) {
      return;
    }
  }
}
