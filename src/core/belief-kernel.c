// What propagation takes from the kernel, and what it gives back.
#include "belief-node.h"

#include <string.h>

static const silent_field *field_of(const belief_state *state, const term *t,
                                    int32_t way) {
  return state->fields +
         state->field_of[way_index(state->kernel->data, t, way)];
}

static void add_to_field(const belief_state *state, const term *t,
                         int32_t way) {
  const block_kernel *kernel = state->kernel;
  const cell_table *cells = &kernel->cells;
  const silent_field *field = field_of(state, t, way);
  for (int32_t a = 0; a < kernel->blocks; a++) {
    FOR_LISTED(b, at, kernel, a) {
      const int64_t place = way == SENDING ? at : place_of(cells, b, a);
      field->coefficients[at] +=
          t->silent * cells->coefficients[place * cells->columns + t->first];
    }
    field->unlisted[a] += unlisted_score(kernel, t, way, a);
  }
}

static void set_fields(const belief_state *state) {
  const block_kernel *kernel = state->kernel;
  const size_t per_block = (size_t)kernel->blocks * sizeof(double);
  for (int32_t f = 0; f < state->field_count; f++) {
    memset(state->fields[f].total, 0, per_block);
    memset(state->fields[f].unlisted, 0, per_block);
    memset(state->fields[f].coefficients, 0,
           (size_t)kernel->cells.used * sizeof(double));
  }
  FOR_TERMS(t, kernel->data) {
    for (int32_t way = 0; t->silent != 0 && way < ways_of(t); way++) {
      add_to_field(state, t, way);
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

// Each pair was counted once from either end, and the two differ until the
// messages have settled.
static void make_symmetric(const block_kernel *kernel, const term *t) {
  const cell_table *cells = &kernel->cells;
  for (int32_t a = 0; a < kernel->blocks; a++) {
    FOR_LISTED(b, at, kernel, a) {
      double *ours = cells->sums + (int64_t)at * cells->columns;
      double *theirs = cells->sums + place_of(cells, b, a) * cells->columns;
      for (int32_t c = t->first; b < a && c < t->first + t->width; c++) {
        ours[c] = theirs[c] = (ours[c] + theirs[c]) / 2;
      }
    }
  }
}

// The cells that a sparse table leaves out follow from the activities. Any
// other table gets none, and so holds whole sums.
static void fill_activities(const belief_state *state) {
  const block_kernel *kernel = state->kernel;
  FOR_TERMS(t, kernel->data) {
    for (int32_t i = 0; i < kernel->data->graph.nodes; i++) {
      for (int64_t at = state->first[i]; at < state->first[i + 1]; at++) {
        block_activity(kernel, t, SENDING)[state->candidate[at]] +=
            state->belief[at] * activity_of(t->sending, i);
        block_activity(kernel, t, RECEIVING)[state->candidate[at]] +=
            state->belief[at] * activity_of(t->receiving, i);
      }
    }
  }
  for (int32_t a = 0; a < kernel->blocks; a++) {
    kernel_count_partner(kernel, a, 1);
  }
}

static void add_silent_sums(const belief_state *state, const term *t) {
  const block_kernel *kernel = state->kernel;
  const cell_table *cells = &kernel->cells;
  const double *exposure =
      state->shares->exposure +
      (field_of(state, t, SENDING) - state->fields) * cells->used;
  for (int32_t a = 0; a < kernel->blocks; a++) {
    FOR_LISTED(b, at, kernel, a) {
      cells->sums[(int64_t)at * cells->columns + t->first] +=
          t->silent * exposure[at] - cell_silence(kernel, t, a, b);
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
  const node_term *own = means->term;
  const int32_t blocks = state->kernel->blocks;
  const int32_t nodes = state->kernel->data->graph.nodes;
  const int64_t cells = (int64_t)own->kinds * blocks;
  const bool tallied = cells <= state->tally_size;
  for (int32_t i = 0; i < nodes; i++) {
    const int64_t first = (int64_t)(own->kind[i] - 1) * blocks;
    for (int64_t at = state->first[i]; at < state->first[i + 1]; at++) {
      if (tallied) {
        state->tally[first + state->candidate[at]] += state->belief[at];
      } else if (state->belief[at] > 1e-9) {
        means_add(means, state->candidate[at], node_row(own, i),
                  state->belief[at]);
      }
    }
  }
  for (int64_t at = 0; tallied && at < cells; at++) {
    if (state->tally[at] > 1e-9) {
      means_add(means, (int32_t)(at % blocks), kind_row(own, at / blocks),
                state->tally[at]);
    }
    state->tally[at] = 0;
  }
}

void belief_fill_kernel(const belief_state *state) {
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
  kernel_clear(kernel);
  kernel_keep_empty_blocks(kernel);
  for (int64_t at = 0; at < state->first[kernel->data->graph.nodes]; at++) {
    kernel->size[state->candidate[at]] += state->belief[at];
  }
  if (kernel->cells.sparse) {
    fill_activities(state);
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
