#include "belief-node.h"

#include <string.h>

// No pair may count for more than this ratio, so that one that a law forbids
// still leaves every product positive, in single precision too.
static const double smallest_weight = 1e-30;

// Nodes are updated in batches whose members do not see each other's news,
// which is what lets threads share them. Small graphs go node by node. Pairs
// are counted in a fixed number of chunks, where their tables are small.
enum { BATCHES = 64, CHUNKS = 16, SLOTS_WORTH_THREADS = 500000 };

belief_state belief_start(const sbm_host *host, const pair_graph *graph,
                          block_kernel kernel, const double *belief,
                          int32_t most_terms) {
  const int64_t blocks = kernel.blocks;
  const int64_t nodes = graph->nodes;
  const int32_t slots = graph->slots;
  const int64_t cells = (int64_t)graph->types * kernel.classes;
  const bool threaded = slots >= SLOTS_WORTH_THREADS;
  const int32_t batch = threaded ? graph->nodes / BATCHES + 1 : 1;
  const int32_t chunks = threaded && cells * CHUNKS < slots ? CHUNKS : 1;
  const belief_state state = {
      .graph = graph,
      .kernel = kernel,
      .weight = ALLOCATE(host, cells, double),
      .shift = ALLOCATE(host, graph->types, double),
      .belief = ALLOCATE(host, nodes * blocks, double),
      .total = ALLOCATE(host, (1 + (int64_t)most_terms) * blocks, double),
      .message = ALLOCATE(host, slots * blocks, float),
      .staged = ALLOCATE(host, batch * blocks, double),
      .scratch = ALLOCATE(host, (host->threads + CHUNKS) * scratch_size(kernel),
                          double),
      .partial = ALLOCATE(host, chunks * (cells + CACHE_LINE_DOUBLES), double),
      .chunks = chunks,
      .largest_batch = batch,
  };
  for (int64_t cell = 0; cell < cells; cell++) {
    state.weight[cell] = 1;
  }
  for (int64_t i = 0; i < nodes; i++) {
    for (int64_t k = 0; k < blocks; k++) {
      state.belief[i * blocks + k] = belief[k * nodes + i];
    }
  }
  return state;
}

static void add_to_totals(belief_state *state, int64_t i, int32_t k,
                          double belief) {
  state->total[k] += belief;
  for (int64_t term = 0; term < state->model.terms; term++) {
    state->total[(term + 1) * state->kernel.blocks + k] +=
        state->model.activity[term * state->graph->nodes + i] * belief;
  }
}

void belief_set_model(const sbm_host *host, belief_state *state,
                      potentials model) {
  const int64_t types = state->graph->types;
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
  memset(state->total, 0,
         (size_t)(model.terms + 1) * (size_t)blocks * sizeof(double));
  for (int64_t i = 0; i < state->graph->nodes; i++) {
    for (int32_t k = 0; k < blocks; k++) {
      add_to_totals(state, i, k, state->belief[i * blocks + k]);
    }
  }
}

static double spread_of(const double *values, int32_t count) {
  double spread = 0;
  for (int32_t i = 1; i < count; i++) {
    spread = fmax(spread, fabs(values[i] - values[0]));
  }
  return spread;
}

// The mean field pushes all the nodes of a batch the same way at once. A batch
// must be small enough that their joint move does not overshoot.
static int32_t stable_batch(const belief_state *state) {
  const potentials *model = &state->model;
  const int64_t nodes = state->graph->nodes;
  const int32_t classes = state->kernel.classes;
  double coupling = spread_of(model->silent, classes);
  for (int64_t term = 0; term < model->terms; term++) {
    double squares = 0;
    for (int64_t i = term * nodes; i < (term + 1) * nodes; i++) {
      squares += model->activity[i] * model->activity[i];
    }
    coupling += spread_of(model->scaled + term * classes, classes) * squares /
                (double)nodes;
  }
  return (int32_t)fmax(1, fmin(state->largest_batch, 1 / coupling));
}

// A geometric mean, so that each pair's factor can still be divided out.
SPECIALISED void damp(block_kernel kernel, double *belief, const double *old,
                      double damping) {
  FOR_BLOCKS(k, kernel) {
    belief[k] = pow(belief[k], 1 - damping) * pow(old[k] + 1e-90, damping);
  }
  const double sum = block_sum(kernel, belief);
  FOR_BLOCKS(k, kernel) {
    belief[k] /= sum;
  }
}

// Computes the beliefs of nodes [first, end) into `staged`, and their messages.
// The state is a copy, so that the compiler knows that no store changes it.
SPECIALISED void update_nodes(belief_state state, block_kernel kernel,
                              int32_t first, int32_t end, double damping,
                              double *staged, node_work work) {
  const pair_graph graph = *state.graph;
  state.graph = &graph;
  for (int32_t i = first; i < end; i++) {
    node_belief(&state, kernel, i, work);
    if (damping > 0) {
      damp(kernel, work.field, state.belief + (int64_t)i * kernel.blocks,
           damping);
    }
    FOR_BLOCKS(k, kernel) {
      staged[(int64_t)(i - first) * kernel.blocks + k] = work.field[k];
    }
    for (int64_t slot = graph.offset[i]; slot < graph.offset[i + 1]; slot++) {
      float *message = state.message + slot * kernel.blocks;
      FOR_BLOCKS(k, kernel) {
        work.factor[k] = message[k];
      }
      divide_out(kernel, work.field, work.factor, work.message);
      FOR_BLOCKS(k, kernel) {
        // Too small to matter, and a denormal would slow all that follows.
        message[k] = (float)(work.message[k] > 1e-36 ? work.message[k] : 0);
      }
    }
  }
}

static void update_share(const belief_state *state, int32_t first, int32_t end,
                         int32_t part, int32_t parts, double damping) {
  const int32_t from = share_start(first, end, part, parts);
  const int32_t to = share_start(first, end, part + 1, parts);
  double *staged =
      state->staged + (int64_t)(from - first) * state->kernel.blocks;
  WITH_KERNEL(state, part,
              update_nodes(*state, kernel, from, to, damping, staged, work));
}

static void update_batch(const sbm_host *host, const belief_state *state,
                         int32_t first, int32_t end, double damping) {
  const int64_t slots = state->graph->offset[end] - state->graph->offset[first];
  const int32_t parts = threads_for(host, 8 * slots * state->kernel.blocks);
  if (parts == 1) { // Even a team of one costs more than a small batch.
    update_share(state, first, end, 0, 1, damping);
    return;
  }
  PARALLEL_FOR(parts)
  for (int32_t part = 0; part < parts; part++) {
    update_share(state, first, end, part, parts, damping);
  }
}

// Returns the total change of belief.
static double commit_batch(belief_state *state, int32_t first, int32_t end) {
  const int32_t blocks = state->kernel.blocks;
  double change = 0;
  for (int64_t i = first; i < end; i++) {
    for (int32_t k = 0; k < blocks; k++) {
      const double belief = state->staged[(i - first) * blocks + k];
      const double step = belief - state->belief[i * blocks + k];
      state->belief[i * blocks + k] = belief;
      change += fabs(step) / 2;
      add_to_totals(state, i, k, step);
    }
  }
  state->updated = end > state->updated ? end : state->updated;
  return change;
}

double belief_sweep(const sbm_host *host, belief_state *state, double damping) {
  const pair_graph *graph = state->graph;
  const int32_t batch = stable_batch(state);
  double change = 0;
  int32_t checked_slot = 0;
  for (int32_t first = 0, end = 0; first < graph->nodes; first = end) {
    end = batch < graph->nodes - first ? first + batch : graph->nodes;
    update_batch(host, state, first, end, damping);
    change += commit_batch(state, first, end);
    if (graph->offset[end] - checked_slot > 1000000 || end == graph->nodes) {
      checked_slot = graph->offset[end];
      host->check_interrupt();
    }
  }
  return change / graph->nodes;
}
