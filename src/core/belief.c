#include "belief-node.h"

#include <string.h>

// No pair may count for more than this ratio, so that one that a law forbids
// still leaves every product positive, in single precision too.
static const double smallest_weight = 1e-30;

// Nodes are updated in batches whose members do not see each other's news,
// which is what lets threads share them. Small graphs go node by node.
enum { BATCHES = 128, SLOTS_WORTH_BATCHES = 500000 };

static int32_t smaller(int32_t a, int32_t b) {
  return a < b ? a : b;
}

// Neighbour lists are sorted, so the slots that point at j are met in the order
// of j's own list.
static bool find_mirrors(const sbm_host *host, const pair_graph *graph,
                         int32_t *mirror) {
  int32_t *next = ALLOCATE(host, graph->nodes, int32_t);
  memcpy(next, graph->offset, (size_t)graph->nodes * sizeof *next);
  for (int32_t slot = 0; slot < graph->offset[graph->nodes]; slot++) {
    const int32_t j = graph->neighbour[slot];
    if (next[j] == graph->offset[j + 1]) {
      return false;
    }
    mirror[slot] = next[j]++;
  }
  return true;
}

static int32_t most_slots_in_batch(const pair_graph *graph, int32_t batch) {
  int32_t most = 0;
  for (int32_t i = 0; i < graph->nodes; i++) {
    const int32_t end = i + smaller(batch, graph->nodes - i);
    const int32_t slots = graph->offset[end] - graph->offset[i];
    most = slots > most ? slots : most;
  }
  return most;
}

bool belief_start(const sbm_host *host, const pair_graph *graph,
                  block_kernel kernel, const double *belief, int32_t most_terms,
                  belief_state *state) {
  const int64_t blocks = kernel.blocks;
  const int64_t nodes = graph->nodes;
  const int32_t slots = graph->offset[nodes];
  const int32_t batch =
      slots < SLOTS_WORTH_BATCHES ? 1 : graph->nodes / BATCHES + 1;
  const int64_t weights = (int64_t)graph->types * kernel.classes;
  *state = (belief_state){
      .graph = graph,
      .kernel = kernel,
      .model = {.log_prior = ALLOCATE(host, blocks, double)},
      .weight = ALLOCATE(host, weights, double),
      .shift = ALLOCATE(host, graph->types, double),
      .belief = ALLOCATE(host, nodes * blocks, double),
      .total = ALLOCATE(host, most_terms * blocks, double),
      .message = ALLOCATE(host, slots * blocks, float),
      .mirror = ALLOCATE(host, slots, int32_t),
      .outbox =
          ALLOCATE(host, most_slots_in_batch(graph, batch) * blocks, float),
      .staged = ALLOCATE(host, batch * blocks, double),
      .scratch = ALLOCATE(
          host, host->threads * node_scratch_size(kernel.blocks), double),
      .joint = ALLOCATE(host, kernel.classes, double),
      .largest_batch = batch,
  };
  for (int64_t entry = 0; entry < weights; entry++) {
    state->weight[entry] = 1;
  }
  for (int64_t i = 0; i < nodes; i++) {
    for (int64_t k = 0; k < blocks; k++) {
      state->belief[i * blocks + k] = belief[k * nodes + i];
    }
  }
  PARALLEL_FOR(threads_for(host, slots))
  for (int32_t slot = 0; slot < slots; slot++) {
    const double *sender = state->belief + graph->neighbour[slot] * blocks;
    for (int64_t k = 0; k < blocks; k++) {
      state->message[slot * blocks + k] = (float)sender[k];
    }
  }
  return find_mirrors(host, graph, state->mirror);
}

void belief_set_model(const sbm_host *host, belief_state *state,
                      potentials model) {
  const int64_t types = state->graph->types;
  const int64_t nodes = state->graph->nodes;
  const int32_t classes = state->kernel.classes;
  const int32_t blocks = state->kernel.blocks;
  state->model = model;
  PARALLEL_FOR(threads_for(host, 8 * types * classes))
  for (int64_t type = 0; type < types; type++) {
    double peak = -INFINITY;
    for (int32_t c = 0; c < classes; c++) {
      const double value = model.log_density[c * types + type];
      peak = value > peak ? value : peak;
    }
    state->shift[type] = peak;
    for (int32_t c = 0; c < classes; c++) {
      const double value = model.log_density[c * types + type];
      const double weight = value == peak ? 1 : exp(value - peak);
      state->weight[type * classes + c] =
          weight > smallest_weight ? weight : smallest_weight;
    }
  }
  for (int64_t term = 0; term < model.terms; term++) {
    double *total = state->total + term * blocks;
    memset(total, 0, (size_t)blocks * sizeof *total);
    for (int64_t i = 0; i < nodes; i++) {
      for (int32_t k = 0; k < blocks; k++) {
        total[k] +=
            model.activity[term * nodes + i] * state->belief[i * blocks + k];
      }
    }
  }
}

// The mean field pushes all the nodes of a batch the same way at once. A batch
// must be small enough that their joint move does not overshoot.
static int32_t stable_batch(const belief_state *state) {
  const int64_t nodes = state->graph->nodes;
  const int32_t classes = state->kernel.classes;
  double coupling = 0;
  for (int64_t term = 0; term < state->model.terms; term++) {
    const double *silent = state->model.silent + term * classes;
    double spread = 0;
    for (int32_t c = 1; c < classes; c++) {
      spread = fmax(spread, fabs(silent[c] - silent[0]));
    }
    double squares = 0;
    for (int64_t i = term * nodes; i < (term + 1) * nodes; i++) {
      squares += state->model.activity[i] * state->model.activity[i];
    }
    coupling += spread * squares / (double)nodes;
  }
  return (int32_t)fmax(1, fmin(state->largest_batch, 1 / coupling));
}

// Divides each slot's factor out of the belief, in place.
SPECIALISED void cavity_messages(int32_t blocks, int32_t slots,
                                 const double *restrict belief,
                                 double *restrict cavity,
                                 float *restrict factors) {
  for (int64_t slot = 0; slot < slots; slot++) {
    float *message = factors + slot * blocks;
    double sum = 0;
    for (int32_t k = 0; k < blocks; k++) {
      cavity[k] =
          blocks == 2 ? belief[k] * message[1 - k] : belief[k] / message[k];
      sum += cavity[k];
    }
    const double scale = 1 / sum;
    for (int32_t k = 0; k < blocks; k++) {
      // A denormal float would slow every later product.
      const double share = cavity[k] * scale;
      message[k] = share > 1e-36 ? (float)share : 0;
    }
  }
}

// Stages the beliefs and messages of nodes [first, end) of the batch that
// starts at node `base`. `scratch` holds two vectors of length `blocks`.
SPECIALISED void stage_nodes(const belief_state *state, int32_t blocks,
                             int32_t base, int32_t first, int32_t end,
                             double *scratch) {
  const int32_t *offset = state->graph->offset;
  double *belief = scratch;
  double *spare = scratch + blocks;
  for (int32_t i = first; i < end; i++) {
    float *messages =
        state->outbox + (int64_t)(offset[i] - offset[base]) * blocks;
    silent_field(state, blocks, i, belief, spare);
    node_belief(state, blocks, i, belief, spare, messages);
    cavity_messages(blocks, offset[i + 1] - offset[i], belief, spare, messages);
    for (int32_t k = 0; k < blocks; k++) {
      state->staged[(int64_t)(i - base) * blocks + k] = belief[k];
    }
  }
}

SPECIALISED void deliver_messages(const belief_state *state, int32_t blocks,
                                  int32_t base, int32_t first, int32_t end,
                                  float damping) {
  for (int32_t slot = first; slot < end; slot++) {
    if (end - slot > LOOKAHEAD) {
      PREFETCH(state->message +
               (int64_t)state->mirror[slot + LOOKAHEAD] * blocks);
    }
    const float *news = state->outbox + (int64_t)(slot - base) * blocks;
    float *message = state->message + (int64_t)state->mirror[slot] * blocks;
    for (int32_t k = 0; k < blocks; k++) {
      message[k] = damping > 0 ? damping * message[k] + (1 - damping) * news[k]
                               : news[k];
    }
  }
}

// Returns the total change of belief.
static double commit_beliefs(belief_state *state, int32_t first, int32_t end) {
  const int64_t blocks = state->kernel.blocks;
  const int64_t nodes = state->graph->nodes;
  double change = 0;
  for (int64_t i = first; i < end; i++) {
    for (int64_t k = 0; k < blocks; k++) {
      const double belief = state->staged[(i - first) * blocks + k];
      const double step = belief - state->belief[i * blocks + k];
      state->belief[i * blocks + k] = belief;
      change += fabs(step) / 2;
      for (int64_t term = 0; term < state->model.terms; term++) {
        state->total[term * blocks + k] +=
            state->model.activity[term * nodes + i] * step;
      }
    }
  }
  return change;
}

static void stage_share(const belief_state *state, int32_t first, int32_t end,
                        int32_t part, int32_t parts) {
  const int32_t blocks = state->kernel.blocks;
  const int32_t from = share_start(first, end, part, parts);
  const int32_t to = share_start(first, end, part + 1, parts);
  if (blocks == 2) {
    double scratch[4];
    stage_nodes(state, 2, first, from, to, scratch);
  } else {
    stage_nodes(state, blocks, first, from, to,
                state->scratch + part * node_scratch_size(blocks));
  }
}

static void deliver_share(const belief_state *state, int32_t first, int32_t end,
                          int32_t part, int32_t parts, float damping) {
  const int32_t from = share_start(first, end, part, parts);
  const int32_t to = share_start(first, end, part + 1, parts);
  if (state->kernel.blocks == 2) {
    deliver_messages(state, 2, first, from, to, damping);
  } else {
    deliver_messages(state, state->kernel.blocks, first, from, to, damping);
  }
}

static void update_batch(const sbm_host *host, const belief_state *state,
                         int32_t first, int32_t end, float damping) {
  const int32_t first_slot = state->graph->offset[first];
  const int32_t end_slot = state->graph->offset[end];
  const int64_t work = 8 * (int64_t)(end_slot - first_slot);
  const int32_t parts = threads_for(host, work * state->kernel.blocks);
  if (parts == 1) { // Even a team of one costs more than a small batch.
    stage_share(state, first, end, 0, 1);
    deliver_share(state, first_slot, end_slot, 0, 1, damping);
    return;
  }
  PARALLEL_FOR(parts)
  for (int32_t part = 0; part < parts; part++) {
    stage_share(state, first, end, part, parts);
  }
  PARALLEL_FOR(parts)
  for (int32_t part = 0; part < parts; part++) {
    deliver_share(state, first_slot, end_slot, part, parts, damping);
  }
}

double belief_sweep(const sbm_host *host, belief_state *state, double damping) {
  const pair_graph *graph = state->graph;
  const int32_t batch = stable_batch(state);
  double change = 0;
  int32_t checked_slot = 0;
  for (int32_t first = 0, end = 0; first < graph->nodes; first = end) {
    end = first + smaller(batch, graph->nodes - first);
    update_batch(host, state, first, end, (float)damping);
    change += commit_beliefs(state, first, end);
    if (graph->offset[end] - checked_slot > 1000000 || end == graph->nodes) {
      checked_slot = graph->offset[end];
      host->check_interrupt();
    }
  }
  return change / graph->nodes;
}
