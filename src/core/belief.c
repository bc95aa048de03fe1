#include "belief-count.h"

#include <string.h>

// The mean field pushes all the nodes of a batch the same way at once. A batch
// must be small enough that their joint move does not overshoot.
static int32_t stable_batch(const belief_state *state) {
  const int32_t nodes = state->kernel->data->graph.nodes;
  const int64_t cells = state->kernel->cells.used;
  double coupling = 0;
  for (int32_t f = 0; state->largest_batch > 1 && f < state->field_count; f++) {
    const silent_field *field = state->fields + f;
    double spread = 0;
    double activity = 0;
    for (int64_t cell = 0; cell < cells; cell++) {
      spread =
          fmax(spread, fabs(field->coefficients[cell] - *field->coefficients));
    }
    for (int32_t i = 0; i < nodes; i++) {
      activity += activity_of(field->own, i) * activity_of(field->theirs, i);
    }
    coupling += spread * activity / nodes;
  }
  return coupling * state->largest_batch <= 1 ? state->largest_batch
                                              : (int32_t)fmax(1, 1 / coupling);
}

// A geometric mean, so that each pair's factor can still be divided out.
SPECIALISED void damp(node_view node, double *belief, double damping) {
  double total = 0;
  FOR_CANDIDATES(a, node) {
    belief[a] *= pow((node.belief[a] + 1e-90) / (belief[a] + 1e-90), damping);
    total += belief[a];
  }
  FOR_CANDIDATES(a, node) {
    belief[a] /= total;
  }
}

typedef struct {
  int32_t first;
  int32_t end;
  pass_kind pass;
  double damping;
} batch;

// The state is a copy, so that the compiler knows that no store changes it.
SPECIALISED void visit_nodes(belief_state state, int32_t fixed, batch nodes,
                             double *staged, belief_share *share,
                             node_work work) {
  for (int32_t i = nodes.first; i < nodes.end; i++) {
    const node_view node = view_node(&state, fixed, i);
    if (!fixed && node.width == 1 && nodes.pass == PASS_UPDATE) {
      count_settled_node(&state, node, share);
      *staged++ = 1;
      continue;
    }
    share->log_likelihood +=
        nodes.pass == PASS_MIXTURE
            ? node_mixture(&state, fixed, node, share, work)
            : node_belief(&state, fixed, nodes.pass, node, share, work);
    if (nodes.damping > 0) {
      damp(node, work.belief, nodes.damping);
    }
    count_pairs(&state, fixed, nodes.pass, node, work.belief, share);
    if (nodes.pass == PASS_UPDATE) {
      FOR_CANDIDATES(a, node) {
        *staged++ = work.belief[a];
      }
    }
  }
}

// The commonest widths are compiled apart.
static void visit_share(const belief_state *state, batch whole, int32_t part) {
  batch nodes = whole;
  nodes.first = share_start(whole.first, whole.end, part, state->share_count);
  nodes.end = share_start(whole.first, whole.end, part + 1, state->share_count);
  belief_share *share = state->shares + part;
  double *staged =
      state->staged + (state->first[nodes.first] - state->first[whole.first]);
  double few[WORK_VECTORS * 8];
  switch (state->common_width) {
#define VISIT(width)                                                           \
  case width:                                                                  \
    visit_nodes(*state, width, nodes, staged, share, work_in(few, width));     \
    break
    VISIT(2);
    VISIT(3);
    VISIT(4);
    VISIT(5);
    VISIT(6);
    VISIT(7);
    VISIT(8);
#undef VISIT
  default:
    visit_nodes(*state, state->common_width, nodes, staged, share,
                work_in(share->vectors, state->widest));
  }
}

static void visit_batch(const sbm_host *host, const belief_state *state,
                        batch nodes) {
  const int64_t work =
      state->first_message[nodes.end] - state->first_message[nodes.first];
  const int32_t threads =
      state->share_count > 1 ? threads_for(host, 8 * work) : 1;
  if (threads == 1) { // Even a team of one costs more than a small batch.
    for (int32_t part = 0; part < state->share_count; part++) {
      visit_share(state, nodes, part);
    }
    return;
  }
  PARALLEL_FOR(threads)
  for (int32_t part = 0; part < state->share_count; part++) {
    visit_share(state, nodes, part);
  }
}

// Returns the total change of belief.
static double commit_batch(belief_state *state, batch nodes) {
  const double *staged = state->staged;
  double change = 0;
  for (int32_t i = nodes.first; i < nodes.end; i++) {
    for (int64_t at = state->first[i]; at < state->first[i + 1]; at++) {
      const double step = *staged - state->belief[at];
      state->belief[at] = *staged++;
      change += fabs(step) / 2;
      if (state->step) {
        state->turn += step * state->step[at];
        state->step[at] = (float)(fabs(step) > 1e-30 ? step : 0);
      }
      add_to_totals(state, i, state->candidate[at], step);
    }
  }
  state->updated = nodes.end > state->updated ? nodes.end : state->updated;
  return change;
}

static double run_pass(const sbm_host *host, belief_state *state,
                       pass_kind pass, double damping) {
  const pair_graph *graph = &state->kernel->data->graph;
  const int32_t size = stable_batch(state);
  for (int32_t s = 0; s < state->share_count; s++) {
    belief_share *share = state->shares + s;
    memset(share->counted, 0, (size_t)counted_size(state) * sizeof(double));
    memset(share->exposure, 0, (size_t)exposure_size(state) * sizeof(double));
    share->log_likelihood = 0;
  }
  double change = 0;
  int64_t checked = 0;
  for (batch nodes = {0, 0, pass, damping}; nodes.first < graph->nodes;
       nodes.first = nodes.end) {
    nodes.end =
        size < graph->nodes - nodes.first ? nodes.first + size : graph->nodes;
    visit_batch(host, state, nodes);
    change += pass == PASS_UPDATE ? commit_batch(state, nodes) : 0;
    if (state->first_message[nodes.end] - checked > 2000000 ||
        nodes.end == graph->nodes) {
      checked = state->first_message[nodes.end];
      host->check_interrupt();
    }
  }
  belief_fill_kernel(state);
  return change / graph->nodes;
}

double belief_sweep(const sbm_host *host, belief_state *state, double damping) {
  state->turn = 0;
  return run_pass(host, state, PASS_UPDATE, damping);
}

static double measure(const sbm_host *host, belief_state *state,
                      pass_kind pass) {
  run_pass(host, state, pass, 0);
  double sum = 0;
  for (int32_t s = 0; s < state->share_count; s++) {
    sum += state->shares[s].log_likelihood;
  }
  return sum;
}

double belief_log_likelihood(const sbm_host *host, belief_state *state) {
  return measure(host, state, PASS_MEASURE);
}

double belief_unlisted_part(const belief_state *state) {
  double sum = 0;
  for (int32_t f = 0; state->kernel->cells.sparse && f < state->field_count;
       f++) {
    const silent_field *field = state->fields + f;
    for (int32_t i = 0; i < state->kernel->data->graph.nodes; i++) {
      for (int64_t at = state->first[i]; at < state->first[i + 1]; at++) {
        sum += activity_of(field->own, i) * state->belief[at] *
               field->unlisted[state->candidate[at]];
      }
    }
  }
  return sum / 2;
}

double belief_mixture(const sbm_host *host, belief_state *state) {
  return measure(host, state, PASS_MIXTURE);
}
