// A node's belief, from its neighbours' messages and the mean field.
#ifndef ANYSBM_CORE_BELIEF_NODE_H
#define ANYSBM_CORE_BELIEF_NODE_H

#include "belief-pair.h"
#include "vectors.h"

#include <string.h>

// Running products are folded into a logarithm only when they fall below this.
#define TINY_PRODUCT 1e-100

// A smaller belief is 0, which spares all that follows the slow denormals.
#define SMALLEST_BELIEF 1e-87

typedef struct {
  double *belief;
  double *silent; // the mean field
  double *product;
  double *factor;
  double *incoming;
  double *reciprocal;
} node_work;

enum { WORK_VECTORS = 6 };

SPECIALISED node_work work_in(double *vectors, int64_t width) {
  return (node_work){vectors,
                     vectors + width,
                     vectors + 2 * width,
                     vectors + 3 * width,
                     vectors + 4 * width,
                     vectors + 5 * width};
}

// Sets `out` to 1 / x times a factor, which it returns. Division is slow, so a
// few values each get the product of the others. None is much below
// SMALLEST_WEIGHT, so that does not underflow.
SPECIALISED double set_reciprocals(node_view node, const double *x,
                                   double *out) {
  const bool few = !node.candidate && node.width <= 4;
  const int32_t factors = few ? node.width : 0;
  FOR_CANDIDATES(a, node) {
    double value = few ? 1 : 1 / x[a];
    UNROLLED for (int32_t b = 0; b < factors; b++) {
      value *= b == a ? 1 : x[b];
    }
    out[a] = value;
  }
  return few ? out[0] * x[0] : 1;
}

// Puts in `work.factor` the pair's likelihood for each of our candidates, given
// the message that comes in. `heard` is whether their belief holds our message.
SPECIALISED void receive(node_view ours, node_view theirs, const float *sent,
                         bool heard, const double *weights, node_work work) {
  FOR_CANDIDATES(b, theirs) {
    double echo = 0;
    FOR_CANDIDATES(a, ours) {
      echo += sent[a] * weights[a * theirs.width + b];
    }
    work.factor[b] = heard ? echo : 1;
  }
  set_reciprocals(theirs, work.factor, work.incoming);
  double total = 0;
  FOR_CANDIDATES(b, theirs) {
    total += work.incoming[b] *= theirs.belief[b];
  }
  const double scale = 1 / total;
  FOR_CANDIDATES(b, theirs) {
    work.incoming[b] *= scale;
  }
  FOR_CANDIDATES(a, ours) {
    double factor = 0;
    FOR_CANDIDATES(b, theirs) {
      factor += weights[a * theirs.width + b] * work.incoming[b];
    }
    work.factor[a] = factor;
  }
}

// Multiplies, and moves a product that grows too small into its logarithm.
SPECIALISED void multiply(double *product, double *logarithm, double factor) {
  *product *= factor;
  if (*product < TINY_PRODUCT) {
    *logarithm += log(*product);
    *product = 1;
  }
}

SPECIALISED void drop_partner(const belief_state *state, int64_t blocks,
                              int32_t f, node_view other, double *partners) {
  const double activity = activity_of(state->fields[f].theirs, other.index);
  FOR_CANDIDATES(b, other) {
    partners[f * blocks + block_of(other, b)] -= activity * other.belief[b];
  }
}

// Takes a neighbour out of the fields that its pair's messages stand for.
SPECIALISED void drop_neighbour(const belief_state *state, int64_t blocks,
                                int32_t type, node_view ours, node_view theirs,
                                double *partners) {
  const network *data = state->kernel->data;
  const int32_t all = is_whole_pair(state, ours, theirs) ? state->field_count
                                                         : state->first_uneven;
  for (int32_t f = 0; f < all; f++) {
    drop_partner(state, blocks, f, theirs, partners);
  }
  for (int32_t way = 0; all < state->field_count && way <= data->directed;
       way++) {
    FOR_ENTRIES(e, data->statistics, way ? reverse_type(data, type) : type) {
      const int32_t f = replaced_field(state, e, way);
      if (f >= 0) {
        drop_partner(state, blocks, f, theirs, partners);
      }
    }
  }
}

// Sets a node's silent partners to all the other nodes.
SPECIALISED void reset_partners(const belief_state *state, int64_t blocks,
                                node_view ours, double *partners) {
  for (int32_t f = 0; f < state->field_count; f++) {
    memcpy(partners + f * blocks, state->fields[f].total,
           (size_t)blocks * sizeof(double));
    drop_partner(state, blocks, f, ours, partners);
  }
}

// A field's log-likelihood for a node of unit activity in block `a`.
SPECIALISED double silent_score(const belief_state *state, int32_t fixed,
                                const silent_field *field, int64_t a,
                                const double *partners) {
  const cell_table *cells = &state->kernel->cells;
  if (fixed || !cells->sparse) {
    const int64_t blocks = fixed ? fixed : cells->blocks;
    return dot(field->coefficients + a * blocks, partners, blocks);
  }
  const cell_row row = cells->rows[a];
  return field->unlisted[a] + gathered_dot(field->coefficients + row.first,
                                           partners, cells->partner + row.first,
                                           row.end - row.first);
}

// Leaves the node's silent partners in the share, and their mean field in
// `work.silent`.
SPECIALISED void gather_silent(const belief_state *state, int32_t fixed,
                               node_view ours, const belief_share *share,
                               node_work work) {
  const pair_graph *graph = &state->kernel->data->graph;
  const int64_t blocks = fixed ? fixed : state->kernel->blocks;
  double *restrict partners = share->partners;
  reset_partners(state, blocks, ours, partners);
  for (int32_t slot = graph->offset[ours.index];
       state->field_count > 0 && slot < graph->offset[ours.index + 1]; slot++) {
    drop_neighbour(state, blocks, slot_type(graph, slot), ours,
                   view_node(state, fixed, graph->neighbour[slot]), partners);
  }
  FOR_CANDIDATES(a, ours) {
    work.silent[a] = 0;
    for (int32_t f = 0; f < state->field_count; f++) {
      const silent_field *field = state->fields + f;
      work.silent[a] += activity_of(field->own, ours.index) *
                        silent_score(state, fixed, field, block_of(ours, a),
                                     partners + f * blocks);
    }
  }
}

// Adds to `work.belief` the log-likelihood of a pair that passes no messages.
// It belongs to the end that is in doubt, or else half to each.
static inline void add_direct_pair(const belief_state *state, int32_t type,
                                   node_view ours, node_view theirs,
                                   node_work work) {
  if (theirs.width > 1) {
    return;
  }
  double peak = -INFINITY;
  for (int32_t a = 0; a < ours.width; a++) {
    work.factor[a] =
        pair_log_likelihood(state, type, ours.candidate[a], *theirs.candidate);
    peak = work.factor[a] > peak ? work.factor[a] : peak;
  }
  const double least = peak + log(SMALLEST_WEIGHT);
  const double share = ours.width > 1 ? 1 : 0.5;
  for (int32_t a = 0; a < ours.width; a++) {
    work.belief[a] += share * (work.factor[a] > least ? work.factor[a] : least);
  }
}

// All count the pairs, and only an update changes beliefs and messages.
typedef enum { PASS_UPDATE, PASS_MEASURE, PASS_MIXTURE } pass_kind;

// A node with one candidate has no belief to send or to change.
SPECIALISED bool is_direct_pair(int32_t fixed, pass_kind pass, node_view ours,
                                node_view theirs) {
  return !fixed && pass != PASS_MIXTURE &&
         (ours.width == 1 || theirs.width == 1);
}

// The logarithm of a belief before any pair is read.
SPECIALISED void start_belief(const belief_state *state, node_view ours,
                              node_work work) {
  FOR_CANDIDATES(a, ours) {
    work.belief[a] =
        state->log_prior[ours.index * state->prior_stride + block_of(ours, a)];
    work.product[a] = 1;
  }
  FOR_MEANS(means, state->kernel) {
    const double *row = node_row(means->term, ours.index);
    FOR_CANDIDATES(a, ours) {
      work.belief[a] += means_score(means, row, (int32_t)block_of(ours, a));
    }
  }
}

// Puts the node's new belief in `work.belief`. Returns its part of the Bethe
// log-likelihood if it measures: its own term, less half of each pair's.
SPECIALISED double node_belief(const belief_state *state, int32_t fixed,
                               pass_kind pass, node_view ours,
                               const belief_share *share, node_work work) {
  const pair_graph *graph = &state->kernel->data->graph;
  const float *message = state->message + state->first_message[ours.index];
  double *next = share->pairs;
  double shift = 0;
  double pairs = 1;
  double log_pairs = 0;
  start_belief(state, ours, work);
  for (int32_t slot = graph->offset[ours.index];
       slot < graph->offset[ours.index + 1]; slot++, message += ours.width) {
    prefetch_neighbour(state, fixed, slot);
    const node_view theirs = view_node(state, fixed, graph->neighbour[slot]);
    if (is_direct_pair(fixed, pass, ours, theirs)) {
      add_direct_pair(state, slot_type(graph, slot), ours, theirs, work);
      continue;
    }
    const pair_terms kept = next_pair(state, ours, theirs, &next);
    const double *weights = pair_weights(state, fixed, slot_type(graph, slot),
                                         ours, theirs, share, kept, &shift);
    receive(ours, theirs, message,
            ours.index < state->updated || theirs.index < state->updated,
            weights, work);
    double pair = 0;
    FOR_CANDIDATES(a, ours) {
      multiply(work.product + a, work.belief + a, work.factor[a]);
      pair += message[a] * work.factor[a];
    }
    const double inverse =
        1 / set_reciprocals(ours, work.factor, work.reciprocal);
    FOR_CANDIDATES(a, ours) {
      kept.scale[a] = work.reciprocal[a] * inverse;
    }
    FOR_CANDIDATES(b, theirs) {
      kept.incoming[b] = work.incoming[b];
    }
    if (pass == PASS_MEASURE) {
      multiply(&pairs, &log_pairs, pair);
    }
  }
  gather_silent(state, fixed, ours, share, work);
  double peak = -INFINITY;
  FOR_CANDIDATES(a, ours) {
    work.belief[a] += work.silent[a];
    peak = work.belief[a] > peak ? work.belief[a] : peak;
  }
  double total = 0;
  FOR_CANDIDATES(a, ours) {
    // No product is so small that a block this far below could make up for it.
    const double below = work.belief[a] - peak;
    total += work.belief[a] = below > -400 ? exp(below) * work.product[a] : 0;
  }
  const double inverse = 1 / total;
  FOR_CANDIDATES(a, ours) {
    const double belief = work.belief[a] * inverse;
    work.belief[a] = belief > SMALLEST_BELIEF ? belief : 0;
    shift -= ours.belief[a] * work.silent[a];
  }
  return pass == PASS_MEASURE
             ? peak + log(total) + (shift - log_pairs - log(pairs)) / 2
             : 0;
}

// As node_belief(), but as if each pair drew its two blocks anew from the
// beliefs. Returns half the log-likelihood of the node's pairs.
SPECIALISED double node_mixture(const belief_state *state, int32_t fixed,
                                node_view ours, const belief_share *share,
                                node_work work) {
  const pair_graph *graph = &state->kernel->data->graph;
  double *next = share->pairs;
  double logarithm = 0;
  double product = 1;
  FOR_SLOTS(slot, graph, ours.index) {
    prefetch_neighbour(state, fixed, slot);
    const node_view theirs = view_node(state, fixed, graph->neighbour[slot]);
    const pair_terms kept = next_pair(state, ours, theirs, &next);
    const double *weights = pair_weights(state, fixed, slot_type(graph, slot),
                                         ours, theirs, share, kept, &logarithm);
    double pair = 0;
    FOR_CANDIDATES(a, ours) {
      pair += ours.belief[a] * dot(weights, theirs.belief, theirs.width);
      weights += theirs.width;
    }
    FOR_CANDIDATES(a, ours) {
      kept.scale[a] = 1 / pair;
    }
    FOR_CANDIDATES(b, theirs) {
      kept.incoming[b] = theirs.belief[b];
    }
    multiply(&product, &logarithm, pair);
  }
  gather_silent(state, fixed, ours, share, work);
  FOR_CANDIDATES(a, ours) {
    work.belief[a] = ours.belief[a];
    logarithm += ours.belief[a] * work.silent[a];
  }
  return (logarithm + log(product)) / 2;
}

#endif
