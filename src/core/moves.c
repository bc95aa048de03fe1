#include "moves.h"

#include <math.h>
#include <string.h>

// Threads propose the moves of a batch of nodes, which one thread then makes. A
// batch is a small share of the nodes, so that few proposals go stale.
enum { FEWEST_BATCHES = 16, LARGEST_BATCH = 512 };

node_queue queue_new(const sbm_host *host, int32_t nodes) {
  const node_queue queue = {
      ALLOCATE(host, nodes, int32_t), ALLOCATE(host, nodes, bool),
      ALLOCATE(host, LARGEST_BATCH, proposal), ALLOCATE(host, nodes, bool)};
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
// flatters the block by about its parameters, which its nodes share by their
// leverage; one more allows for the moves since the ranking was refreshed.
static proposal propose(const block_state *state, const block_ranking *ranking,
                        candidates *list, int32_t node, double parameters) {
  const double size = state->kernel.size[state->label[node]];
  load_node(state, node, &list->mover);
  const double own = rank_candidates(state, ranking, list);
  const double deficit = own - 1 - best_score(list);
  const bool promising =
      deficit < 0 ||
      (deficit < parameters / size &&
       deficit < own_optimism(&state->kernel, &list->mover, deficit));
  const int32_t to = promising ? take_best_block(list, -INFINITY) : -1;
  const double gain = to < 0 ? 0 : move_gain(state, &list->mover, to);
  // Under rounding a node could move back and forth.
  return (proposal){node, gain > ROUNDING_GAIN ? to : -1, gain};
}

static bool may_leave(const block_state *state, int32_t node,
                      const int32_t *fewest) {
  const int32_t side = node_side(state->kernel.data, node);
  return state->filled[side] > 1 &&
         (state->kernel.size[state->label[node]] > 1 ||
          state->filled[side] > fewest[side]);
}

// Returns the gain, which is computed again if the batch's earlier moves have
// changed either block or a neighbour.
static double make_move(block_state *state, mover *m, const node_queue *queue,
                        proposal move) {
  const pair_graph *graph = &state->kernel.data->graph;
  const int32_t node = move.node;
  const int32_t from = state->label[node];
  const bool stale =
      queue->unsettled[node] || queue->changed[from] || queue->changed[move.to];
  if (stale || m->node != node) {
    load_node(state, node, m);
  }
  const double gain = stale ? move_gain(state, m, move.to) : move.gain;
  if (!(gain > ROUNDING_GAIN)) {
    return 0;
  }
  move_to(state, m, move.to);
  queue->changed[from] = queue->changed[move.to] = true;
  FOR_SLOTS(slot, graph, node) {
    queue->unsettled[graph->neighbour[slot]] = true;
  }
  return gain;
}

static void propose_all(const block_state *state, const block_ranking *ranking,
                        candidates *lists, proposal *batch, int32_t count,
                        double parameters) {
  const int32_t team = threads_for(state->host, count * work_per_node(state));
  const int32_t threads = team <= count ? team : 1;
  if (threads == 1) { // Even a team of one costs more than a small batch.
    for (proposal *p = batch; p < batch + count; p++) {
      *p = propose(state, ranking, lists, p->node, parameters);
    }
    return;
  }
  PARALLEL_FOR(threads)
  for (int32_t part = 0; part < threads; part++) {
    const proposal *end = batch + share_start(0, count, part + 1, threads);
    for (proposal *p = batch + share_start(0, count, part, threads); p < end;
         p++) {
      *p = propose(state, ranking, lists + part, p->node, parameters);
    }
  }
}

// Nodes go one by one where no batch would repay a team.
static int32_t batch_size(const block_state *state) {
  const int32_t share = state->kernel.data->graph.nodes / FEWEST_BATCHES;
  const int32_t size = share < LARGEST_BATCH ? share : LARGEST_BATCH;
  return size * work_per_node(state) < LEAST_TEAM_WORK ? 1 : size;
}

static double sweep_nodes(block_state *state, const block_ranking *ranking,
                          candidates *lists, const node_queue *queue,
                          const int32_t *fewest) {
  const int32_t nodes = state->kernel.data->graph.nodes;
  const int32_t size = batch_size(state);
  const double parameters = parameters_per_block(state);
  double gained = 0;
  for (int32_t at = 0; at < nodes;) {
    int32_t count = 0;
    for (; at < nodes && count < size; at++) {
      const int32_t node = queue->order[at];
      if (at % 4096 == 0) {
        state->host->check_interrupt();
      }
      if (queue->unsettled[node] && may_leave(state, node, fewest)) {
        queue->unsettled[node] = false;
        queue->batch[count++].node = node;
      }
    }
    propose_all(state, ranking, lists, queue->batch, count, parameters);
    for (const proposal *p = queue->batch; p < queue->batch + count; p++) {
      if (p->to >= 0 && state->kernel.size[p->to] > 0 &&
          may_leave(state, p->node, fewest)) {
        gained += make_move(state, &lists->mover, queue, *p);
      }
    }
    memset(queue->changed, false, (size_t)state->kernel.blocks);
  }
  return gained;
}

void settle_nodes(block_state *state, block_ranking *ranking, candidates *lists,
                  const node_queue *queue, const int32_t *fewest,
                  int32_t sweeps) {
  const int32_t nodes = state->kernel.data->graph.nodes;
  candidates_make_room(state, lists, state->host->threads);
  memset(queue->unsettled, true, (size_t)nodes);
  for (int32_t sweep = 0; sweep < sweeps; sweep++) {
    ranking_refresh(state, ranking);
    if (sweep_nodes(state, ranking, lists, queue, fewest) <
        NEGLIGIBLE_GAIN * nodes) {
      return;
    }
  }
}
