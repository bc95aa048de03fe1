// What one node makes of its neighbours. These functions are forced inline, so
// that where `fixed`, the width of all nodes, is a constant, their loops are
// unrolled and kept in registers. It is 0 if the widths differ.
#ifndef ANYSBM_CORE_BELIEF_NODE_H
#define ANYSBM_CORE_BELIEF_NODE_H

#include "belief.h"
#include "vectors.h"

#include <math.h>
#include <string.h>

#ifdef __GNUC__
#define SPECIALISED static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 4")
#else
#define SPECIALISED static inline
#define UNROLLED
#endif

#define FOR_CANDIDATES(a, node)                                                \
  UNROLLED for (int32_t a = 0; (a) < (node).width; (a)++)

// Running products are folded into a logarithm only when they fall below this.
#define TINY_PRODUCT 1e-200

// No pair may count for more than this ratio, so that one that a law forbids
// still leaves every product positive, in single precision too.
#define SMALLEST_WEIGHT 1e-30

typedef struct {
  int32_t index;
  int32_t width;
  const int32_t *candidate;
  const double *belief;
} node_view;

SPECIALISED node_view view_node(const belief_state *state, int32_t fixed,
                                int32_t i) {
  const int64_t first = fixed ? (int64_t)i * fixed : state->first[i];
  return (node_view){i, fixed ? fixed : (int32_t)(state->first[i + 1] - first),
                     fixed ? NULL : state->candidate + first,
                     state->belief + first};
}

SPECIALISED int64_t block_of(node_view node, int32_t a) {
  return node.candidate ? node.candidate[a] : a;
}

// Where widths differ, a node's place must arrive before its beliefs can.
SPECIALISED void prefetch_neighbour(const belief_state *state, int32_t fixed,
                                    int32_t slot) {
  const pair_graph *graph = &state->kernel->data->graph;
  const int64_t far = neighbour_ahead(graph, slot);
  PREFETCH(fixed ? (const void *)(state->belief + far * fixed)
                 : (const void *)(state->first + far));
  if (!fixed && slot + 4 < graph->slots) {
    const int64_t near = state->first[graph->neighbour[slot + 4]];
    PREFETCH(state->belief + near);
    PREFETCH(state->candidate + near);
  }
}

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

// The log-likelihood of a pair of this type, from block a to block b, but for
// the uneven terms in which it is silent.
static inline double pair_log_likelihood(const belief_state *state,
                                         int32_t type, int64_t a, int64_t b) {
  const block_kernel *kernel = state->kernel;
  const network *data = kernel->data;
  const int64_t cell = a * kernel->blocks + b;
  const double *forward = kernel->cells.coefficients + cell * data->columns;
  double sum = state->first_uneven ? state->fields->coefficients[cell] : 0;
  FOR_ENTRIES(e, data->statistics, type) {
    sum += e->value * forward[e->column];
  }
  if (data->directed) {
    const double *backward =
        kernel->cells.coefficients + (b * kernel->blocks + a) * data->columns;
    FOR_ENTRIES(e, data->statistics, reverse_type(data, type)) {
      sum += state->returned[e->column] * e->value * backward[e->column];
    }
  }
  return sum;
}

// The field from which an entry takes its pair, or -1.
static inline int32_t replaced_field(const belief_state *state,
                                     const type_entry *e, int32_t way) {
  return e->replaces < 0 ? -1 : state->field_of[WAYS * e->replaces + way];
}

// A node that has one candidate sends no echo.
SPECIALISED bool is_whole_pair(const belief_state *state, node_view ours,
                               node_view theirs) {
  return state->whole_pairs && ours.width > 1 && theirs.width > 1;
}

// Sets `silence` to what a pair has in each uneven field that its type leaves.
static inline void set_pair_silence(const belief_state *state, int32_t type,
                                    int32_t i, int32_t j, double *silence) {
  const network *data = state->kernel->data;
  for (int32_t f = state->first_uneven; f < state->field_count; f++) {
    const silent_field *field = state->fields + f;
    silence[f] = activity_of(field->own, i) * activity_of(field->theirs, j);
  }
  for (int32_t way = 0; way <= data->directed; way++) {
    FOR_ENTRIES(e, data->statistics, way ? reverse_type(data, type) : type) {
      const int32_t f = replaced_field(state, e, way);
      if (f >= 0) {
        silence[f] = 0;
      }
    }
  }
}

// Turns log-likelihoods into ratios to their largest, which it returns.
static inline double exponentiate(double *weights, int64_t count) {
  double peak = -INFINITY;
  for (int64_t at = 0; at < count; at++) {
    peak = weights[at] > peak ? weights[at] : peak;
  }
  for (int64_t at = 0; at < count; at++) {
    const double weight = weights[at] == peak ? 1 : exp(weights[at] - peak);
    weights[at] = weight > SMALLEST_WEIGHT ? weight : SMALLEST_WEIGHT;
  }
  return peak;
}

// Without a table, writes a pair's likelihood for each candidate of ours and of
// theirs, and returns its shift.
static inline double set_weights(const belief_state *state, int32_t type,
                                 node_view ours, node_view theirs,
                                 double *silence, double *weights) {
  const bool whole = is_whole_pair(state, ours, theirs);
  if (whole) {
    set_pair_silence(state, type, ours.index, theirs.index, silence);
  }
  double *weight = weights;
  for (int32_t a = 0; a < ours.width; a++) {
    for (int32_t b = 0; b < theirs.width; b++, weight++) {
      const int64_t cell =
          block_of(ours, a) * state->kernel->blocks + block_of(theirs, b);
      *weight = pair_log_likelihood(state, type, block_of(ours, a),
                                    block_of(theirs, b));
      for (int32_t f = state->first_uneven; whole && f < state->field_count;
           f++) {
        *weight += silence[f] * state->fields[f].coefficients[cell];
      }
    }
  }
  return exponentiate(weights, (int64_t)ours.width * theirs.width);
}

// The chance that a pair's nodes are in our candidate a and their candidate b
// is our belief[a] times scale[a] weights[a, b] incoming[b].
typedef struct {
  double *scale;
  double *incoming;
  double *weights; // They are kept here unless there is a table. NULL is all 1.
} pair_terms;

// Those of the next pair in the share's `pairs`.
SPECIALISED pair_terms next_pair(const belief_state *state, node_view ours,
                                 node_view theirs, double **next) {
  const pair_terms pair = {*next, *next + ours.width,
                           *next + ours.width + theirs.width};
  *next = pair.weights + (state->table ? 0 : ours.width * theirs.width);
  return pair;
}

// A pair's likelihood for each candidate of ours and of theirs.
SPECIALISED const double *pair_weights(const belief_state *state, int32_t fixed,
                                       int32_t type, node_view ours,
                                       node_view theirs,
                                       const belief_share *share,
                                       pair_terms pair, double *shift) {
  const int64_t blocks = fixed ? fixed : state->kernel->blocks;
  if (!state->table) {
    *shift +=
        set_weights(state, type, ours, theirs, share->silence, pair.weights);
    return pair.weights;
  }
  const double *table = state->table + type * blocks * blocks;
  *shift += state->shift[type];
  if (fixed) {
    return table;
  }
  FOR_CANDIDATES(a, ours) {
    FOR_CANDIDATES(b, theirs) {
      share->weights[a * theirs.width + b] =
          table[block_of(ours, a) * blocks + block_of(theirs, b)];
    }
  }
  return share->weights;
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
                        dot(field->coefficients + block_of(ours, a) * blocks,
                            partners + f * blocks, blocks);
    }
  }
}

// All count the pairs, and only an update changes beliefs and messages.
typedef enum { PASS_UPDATE, PASS_MEASURE, PASS_MIXTURE } pass_kind;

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
  for (int32_t slot = graph->offset[ours.index];
       slot < graph->offset[ours.index + 1]; slot++, message += ours.width) {
    prefetch_neighbour(state, fixed, slot);
    const node_view theirs = view_node(state, fixed, graph->neighbour[slot]);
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
    work.belief[a] += work.silent[a] + log(work.product[a]);
    peak = work.belief[a] > peak ? work.belief[a] : peak;
  }
  double total = 0;
  FOR_CANDIDATES(a, ours) {
    const double below = work.belief[a] - peak;
    total += work.belief[a] = below > -200 ? exp(below) : 0;
  }
  FOR_CANDIDATES(a, ours) {
    work.belief[a] /= total;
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
  for (int32_t slot = graph->offset[ours.index];
       slot < graph->offset[ours.index + 1]; slot++) {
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

// Adds a pair's statistics to the share's counts, where there is no table.
static inline void count_entries(const belief_state *state, int32_t type,
                                 node_view ours, node_view theirs,
                                 const double *belief, pair_terms pair,
                                 const belief_share *share) {
  const network *data = state->kernel->data;
  const int64_t blocks = state->kernel->blocks;
  const bool whole = is_whole_pair(state, ours, theirs);
  if (whole) {
    set_pair_silence(state, type, ours.index, theirs.index, share->silence);
  }
  share->silence[0] = state->first_uneven ? 1 : share->silence[0];
  const int32_t fields = whole ? state->field_count : state->first_uneven;
  for (int32_t a = 0; a < ours.width; a++) {
    for (int32_t b = 0; b < theirs.width; b++) {
      const int64_t cell = block_of(ours, a) * blocks + block_of(theirs, b);
      const double chance = belief[a] * pair.scale[a] * pair.incoming[b] *
                            (pair.weights ? *pair.weights++ : 1);
      FOR_ENTRIES(e, data->statistics, type) {
        share->counted[cell * data->columns + e->column] += chance * e->value;
      }
      for (int32_t f = 0; f < fields; f++) {
        share->exposure[f * blocks * blocks + cell] +=
            chance * share->silence[f];
      }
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

SPECIALISED void count_partners(const belief_state *state, int64_t blocks,
                                node_view ours, const double *belief,
                                const belief_share *share) {
  for (int32_t f = 0; f < state->field_count; f++) {
    const double own = activity_of(state->fields[f].own, ours.index);
    for (int32_t a = 0; state->fields[f].outgoing && a < ours.width; a++) {
      add_scaled(share->exposure + (f * blocks + block_of(ours, a)) * blocks,
                 share->partners + f * blocks, own * belief[a], blocks);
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
    const pair_terms pair = next_pair(state, ours, theirs, &next);
    if (pass == PASS_UPDATE) {
      send_message(ours, belief, pair.scale, message);
    }
    const int32_t type = slot_type(graph, slot);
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
  count_partners(state, blocks, ours, belief, share);
}

// The update of a node with one candidate, which has no belief or message to
// change. Each of its pairs is in a cell as the neighbour is in a block.
static inline void count_settled_node(const belief_state *state, node_view ours,
                                      const belief_share *share) {
  const pair_graph *graph = &state->kernel->data->graph;
  const int64_t blocks = state->kernel->blocks;
  double one = 1;
  reset_partners(state, blocks, ours, share->partners);
  for (int32_t slot = graph->offset[ours.index];
       slot < graph->offset[ours.index + 1]; slot++) {
    prefetch_neighbour(state, 0, slot);
    const node_view theirs = view_node(state, 0, graph->neighbour[slot]);
    const int32_t type = slot_type(graph, slot);
    drop_neighbour(state, blocks, type, ours, theirs, share->partners);
    if (!state->table) {
      const pair_terms pair = {&one, state->belief + state->first[theirs.index],
                               NULL};
      count_entries(state, type, ours, theirs, &one, pair, share);
    }
    for (int32_t b = 0; state->table && b < theirs.width; b++) {
      const int64_t at =
          (type * blocks + block_of(ours, 0)) * blocks + block_of(theirs, b);
      share->counted[at] += theirs.belief[b] / state->table[at];
    }
  }
  count_partners(state, blocks, ours, &one, share);
}

#endif
