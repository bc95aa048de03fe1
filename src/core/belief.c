#include "belief-count.h"

#include <string.h>

static void add_to_totals(const belief_state *state, int32_t node,
                          int64_t block, double belief) {
  for (int32_t f = 0; f < state->field_count; f++) {
    const silent_field *field = state->fields + f;
    field->total[block] += activity_of(field->theirs, node) * belief;
  }
}

static const silent_field *field_of(const belief_state *state, const term *t,
                                    int32_t way) {
  return state->fields +
         state->field_of[way_index(state->kernel->data, t, way)];
}

static void set_fields(const belief_state *state) {
  const block_kernel *kernel = state->kernel;
  const int64_t blocks = kernel->blocks;
  for (int32_t f = 0; f < state->field_count; f++) {
    memset(state->fields[f].total, 0, (size_t)blocks * sizeof(double));
    memset(state->fields[f].coefficients, 0,
           (size_t)(blocks * blocks) * sizeof(double));
  }
  FOR_TERMS(t, kernel->data) {
    for (int32_t way = 0; t->silent != 0 && way < ways_of(t); way++) {
      double *sum = field_of(state, t, way)->coefficients;
      for (int32_t a = 0; a < blocks; a++) {
        for (int32_t b = 0; b < blocks; b++) {
          const int64_t at =
              way == SENDING ? cell_at(kernel, a, b) : cell_at(kernel, b, a);
          *sum++ += t->silent * kernel->cells.coefficients[at + t->first];
        }
      }
    }
  }
}

static void set_table(const belief_state *state, int32_t type) {
  const block_kernel *kernel = state->kernel;
  const int64_t cells = (int64_t)kernel->blocks * kernel->blocks;
  double *weights = state->table + type * cells;
  for (int32_t a = 0; a < kernel->blocks; a++) {
    for (int32_t b = 0; b < kernel->blocks; b++) {
      *weights++ = has_cell(kernel, a, b)
                       ? pair_log_likelihood(state, type, a, b)
                       : -INFINITY;
    }
  }
  state->shift[type] = exponentiate(weights - cells, cells);
}

void belief_set_model(const sbm_host *host, const belief_state *state) {
  const network *data = state->kernel->data;
  const int32_t types = state->table ? data->graph.types : 0;
  set_fields(state);
  PARALLEL_FOR(threads_for(host, types ? counted_size(state) : 0))
  for (int32_t type = 0; type < types; type++) {
    set_table(state, type);
  }
  for (int32_t i = 0; i < data->graph.nodes; i++) {
    const node_view node = view_node(state, 0, i);
    FOR_CANDIDATES(a, node) {
      add_to_totals(state, i, block_of(node, a), node.belief[a]);
    }
  }
}

// The mean field pushes all the nodes of a batch the same way at once. A batch
// must be small enough that their joint move does not overshoot.
static int32_t stable_batch(const belief_state *state) {
  const int32_t nodes = state->kernel->data->graph.nodes;
  const int64_t cells = (int64_t)state->kernel->blocks * state->kernel->blocks;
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
      add_to_totals(state, i, state->candidate[at], step);
    }
  }
  state->updated = nodes.end > state->updated ? nodes.end : state->updated;
  return change;
}

static int64_t exposure_size(const belief_state *state) {
  return (int64_t)state->field_count * state->kernel->blocks *
         state->kernel->blocks;
}

// Each pair was counted once from either end, and the two differ until the
// messages have settled.
static void make_symmetric(const block_kernel *kernel, const term *t) {
  for (int32_t a = 0; a < kernel->blocks; a++) {
    for (int32_t b = 0; b < a; b++) {
      double *ours = kernel->cells.sums + cell_at(kernel, a, b);
      double *theirs = kernel->cells.sums + cell_at(kernel, b, a);
      for (int32_t c = t->first; c < t->first + t->width; c++) {
        ours[c] = theirs[c] = (ours[c] + theirs[c]) / 2;
      }
    }
  }
}

static void add_silent_sums(const belief_state *state, const term *t) {
  const block_kernel *kernel = state->kernel;
  const int64_t blocks = kernel->blocks;
  const double *exposure =
      state->shares->exposure +
      (field_of(state, t, SENDING) - state->fields) * blocks * blocks;
  for (int32_t a = 0; a < blocks; a++) {
    for (int32_t b = 0; b < blocks; b++) {
      kernel->cells.sums[cell_at(kernel, a, b) + t->first] +=
          has_cell(kernel, a, b) ? t->silent * exposure[a * blocks + b] : 0;
    }
  }
}

// The counts by type still lack the factor that the table holds.
static void add_stored_sums(const belief_state *state) {
  const block_kernel *kernel = state->kernel;
  const network *data = kernel->data;
  const int64_t cells = (int64_t)kernel->blocks * kernel->blocks;
  const belief_share *share = state->shares;
  double *sums = kernel->cells.sums;
  if (!state->table) {
    memcpy(sums, share->counted, (size_t)counted_size(state) * sizeof(double));
    return;
  }
  for (int32_t type = 0; type < data->graph.types; type++) {
    double *counted = share->counted + type * cells;
    for (int64_t cell = 0; cell < cells; cell++) {
      counted[cell] *= state->table[type * cells + cell];
    }
    add_scaled(share->exposure, counted, state->first_uneven, cells);
    FOR_ENTRIES(e, data->statistics, type) {
      for (int64_t cell = 0; cell < cells; cell++) {
        sums[cell * data->columns + e->column] += counted[cell] * e->value;
      }
    }
  }
}

// Nodes of one kind share a row, so their beliefs are added up first if there
// is room for that.
static void fill_means(const belief_state *state, const block_means *means) {
  const node_term *term = means->term;
  const int32_t blocks = state->kernel->blocks;
  const int32_t nodes = state->kernel->data->graph.nodes;
  const int64_t cells = (int64_t)term->kinds * blocks;
  const bool tallied = cells <= state->tally_size;
  for (int32_t i = 0; i < nodes; i++) {
    const int64_t first = (int64_t)(term->kind[i] - 1) * blocks;
    for (int64_t at = state->first[i]; at < state->first[i + 1]; at++) {
      if (tallied) {
        state->tally[first + state->candidate[at]] += state->belief[at];
      } else if (state->belief[at] > 1e-9) {
        means_add(means, state->candidate[at], node_row(term, i),
                  state->belief[at]);
      }
    }
  }
  for (int64_t at = 0; tallied && at < cells; at++) {
    if (state->tally[at] > 1e-9) {
      means_add(means, (int32_t)(at % blocks), kind_row(term, at / blocks),
                state->tally[at]);
    }
    state->tally[at] = 0;
  }
}

static void fill_kernel(const sbm_host *host, const belief_state *state) {
  block_kernel *kernel = state->kernel;
  const belief_share *shares = state->shares;
  for (int32_t s = 1; s < state->share_count; s++) {
    for (int64_t at = 0; at < counted_size(state); at++) {
      shares->counted[at] += shares[s].counted[at];
    }
    for (int64_t at = 0; at < exposure_size(state); at++) {
      shares->exposure[at] += shares[s].exposure[at];
    }
  }
  kernel_reset(host, kernel, kernel->blocks, NULL);
  kernel_keep_empty_blocks(kernel);
  for (int64_t at = 0; at < state->first[kernel->data->graph.nodes]; at++) {
    kernel->size[state->candidate[at]] += state->belief[at];
  }
  FOR_MEANS(means, kernel) {
    fill_means(state, means);
  }
  add_stored_sums(state);
  FOR_TERMS(t, kernel->data) {
    if (t->silent != 0) {
      add_silent_sums(state, t);
    }
    if (!t->arcs) {
      make_symmetric(kernel, t);
    }
  }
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
  fill_kernel(host, state);
  return change / graph->nodes;
}

double belief_sweep(const sbm_host *host, belief_state *state, double damping) {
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

double belief_mixture(const sbm_host *host, belief_state *state) {
  return measure(host, state, PASS_MIXTURE);
}
