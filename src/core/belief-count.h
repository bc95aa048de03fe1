// What a node's pairs add to the expected sums, and the messages that it sends.
#ifndef ANYSBM_CORE_BELIEF_COUNT_H
#define ANYSBM_CORE_BELIEF_COUNT_H

#include "belief-node.h"

// Adds a pair's statistics to the share's counts, where there is no table.
static inline void count_entries(const belief_state *state, int32_t type,
                                 node_view ours, node_view theirs,
                                 const double *belief, pair_terms pair,
                                 const belief_share *share) {
  const network *data = state->kernel->data;
  const int64_t cells = state->kernel->cells.used;
  const bool whole = is_whole_pair(state, ours, theirs);
  if (whole) {
    set_pair_silence(state, type, ours.index, theirs.index, share->silence);
  }
  share->silence[0] = state->first_uneven ? 1 : share->silence[0];
  const int32_t fields = whole ? state->field_count : state->first_uneven;
  for (int32_t a = 0; a < ours.width; a++) {
    for (int32_t b = 0; b < theirs.width; b++) {
      const int64_t cell =
          cell_of(state, block_of(ours, a), block_of(theirs, b));
      const double chance =
          belief[a] * pair.scale[a] * pair.incoming[b] * *pair.weights++;
      FOR_ENTRIES(e, data->statistics, type) {
        share->counted[cell * data->columns + e->column] += chance * e->value;
      }
      for (int32_t f = 0; f < fields; f++) {
        share->exposure[f * cells + cell] += chance * share->silence[f];
      }
    }
  }
}

// A pair that passes no messages is in a cell as its nodes are in its blocks.
static inline void count_direct_pair(const belief_state *state, int32_t type,
                                     node_view ours, node_view theirs,
                                     const double *belief,
                                     const belief_share *share) {
  const network *data = state->kernel->data;
  const int32_t wide = ours.width > 1;
  const double *chance = wide ? belief : theirs.belief;
  for (int32_t at = 0; at < ours.width * theirs.width; at++) {
    const int64_t cell = cell_of(state, ours.candidate[wide ? at : 0],
                                 theirs.candidate[wide ? 0 : at]);
    if (state->table) {
      const int64_t entry = type * state->kernel->cells.used + cell;
      share->counted[entry] += chance[at] / state->table[entry];
      continue;
    }
    FOR_ENTRIES(e, data->statistics, type) {
      share->counted[cell * data->columns + e->column] += chance[at] * e->value;
    }
    if (state->first_uneven) {
      share->exposure[cell] += chance[at];
    }
  }
}

// Divides a pair's factor out of the new belief.
SPECIALISED void send_message(node_view ours, const double *belief,
                              const double *scale, float *message) {
  double total = 0;
  FOR_CANDIDATES(a, ours) {
    total += belief[a] * scale[a];
  }
  const double inverse = 1 / total;
  FOR_CANDIDATES(a, ours) {
    // Too small to matter, and a denormal would slow all that follows.
    const double value = belief[a] * scale[a] * inverse;
    message[a] = (float)(value > 1e-36 ? value : 0);
  }
}

SPECIALISED void count_partners(const belief_state *state, int32_t fixed,
                                node_view ours, const double *belief,
                                const belief_share *share) {
  const cell_table *cells = &state->kernel->cells;
  const int64_t blocks = fixed ? fixed : cells->blocks;
  for (int32_t f = 0; f < state->field_count; f++) {
    const double own = activity_of(state->fields[f].own, ours.index);
    double *exposure = share->exposure + f * cells->used;
    const double *partners = share->partners + f * blocks;
    for (int32_t a = 0; state->fields[f].outgoing && a < ours.width; a++) {
      if (fixed || !cells->sparse) {
        add_scaled(exposure + block_of(ours, a) * blocks, partners,
                   own * belief[a], blocks);
      } else {
        const cell_row row = cells->rows[block_of(ours, a)];
        add_gathered(exposure + row.first, partners, cells->partner + row.first,
                     own * belief[a], row.end - row.first);
      }
    }
  }
}

// Adds the node's pairs to the share's counts, in proportion to `belief`. An
// update also sends their messages.
SPECIALISED void count_pairs(const belief_state *state, int32_t fixed,
                             pass_kind pass, node_view ours,
                             const double *belief, const belief_share *share) {
  const pair_graph *graph = &state->kernel->data->graph;
  const int64_t blocks = fixed ? fixed : state->kernel->blocks;
  float *message = state->message + state->first_message[ours.index];
  double *next = share->pairs;
  for (int32_t slot = graph->offset[ours.index];
       slot < graph->offset[ours.index + 1]; slot++, message += ours.width) {
    const node_view theirs = view_node(state, fixed, graph->neighbour[slot]);
    const int32_t type = slot_type(graph, slot);
    if (is_direct_pair(fixed, pass, ours, theirs)) {
      count_direct_pair(state, type, ours, theirs, belief, share);
      continue;
    }
    const pair_terms pair = next_pair(state, ours, theirs, &next);
    if (pass == PASS_UPDATE) {
      send_message(ours, belief, pair.scale, message);
    }
    if (!state->table) {
      count_entries(state, type, ours, theirs, belief, pair, share);
      continue;
    }
    FOR_CANDIDATES(a, ours) {
      double *restrict row =
          share->counted + (type * blocks + block_of(ours, a)) * blocks;
      const double own = belief[a] * pair.scale[a];
      FOR_CANDIDATES(b, theirs) {
        row[block_of(theirs, b)] += own * pair.incoming[b];
      }
    }
  }
  count_partners(state, fixed, ours, belief, share);
}

// The update of a node with one candidate, which only counts its pairs.
static inline void count_settled_node(const belief_state *state, node_view ours,
                                      const belief_share *share) {
  const pair_graph *graph = &state->kernel->data->graph;
  const int64_t blocks = state->kernel->blocks;
  const double one = 1;
  reset_partners(state, blocks, ours, share->partners);
  FOR_SLOTS(slot, graph, ours.index) {
    prefetch_neighbour(state, 0, slot);
    const node_view theirs = view_node(state, 0, graph->neighbour[slot]);
    const int32_t type = slot_type(graph, slot);
    drop_neighbour(state, blocks, type, ours, theirs, share->partners);
    count_direct_pair(state, type, ours, theirs, &one, share);
  }
  count_partners(state, 0, ours, &one, share);
}

#endif
