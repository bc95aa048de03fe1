#include "dynamic-belief.h"

#include "belief.h"

#include <math.h>
#include <string.h>

// A frozen label keeps this chance of moving, so that no prior is 0.
static const double frozen_moving = 1e-30;

// Sweeps that an epoch gets when it is first reached.
enum { ARRIVAL_SWEEPS = 3 };

// The three arrays have an entry per epoch, node and block.
typedef struct {
  const sbm_host *host;
  const dynamic_plan *plan;
  epoch_set *epochs;
  belief_state *states; // per epoch
  label_chain chain;
  double *forward;  // the label's law, given the earlier epochs
  double *backward; // the likelihood of the later epochs
  double *evidence; // that of this epoch: the belief over the prior
  int64_t stride;   // from one epoch to the next
  double *work;     // per block
} dynamic_state;

static double normalise(double *values, int32_t count) {
  double total = 0;
  for (int32_t a = 0; a < count; a++) {
    total += values[a];
  }
  for (int32_t a = 0; a < count; a++) {
    values[a] /= total;
  }
  return total;
}

// Returns the logarithm of the product of the nodes' normalisers, if asked.
static double pass_forward(const dynamic_state *state, int32_t epoch,
                           bool measure) {
  const int32_t blocks = state->chain.blocks;
  const double *matrix =
      state->chain.transition + (int64_t)epoch * blocks * blocks;
  double log_total = 0;
  for (int64_t at = epoch * state->stride; at < (epoch + 1) * state->stride;
       at += blocks) {
    for (int32_t a = 0; a < blocks; a++) {
      state->work[a] = state->forward[at + a] * state->evidence[at + a];
    }
    const double total = normalise(state->work, blocks);
    log_total += measure ? log(total) : 0;
    for (int64_t b = 0; epoch < state->chain.steps && b < blocks; b++) {
      double sum = 0;
      for (int64_t a = 0; a < blocks; a++) {
        sum += state->work[a] * matrix[a * blocks + b];
      }
      state->forward[at + state->stride + b] = sum;
    }
  }
  return log_total;
}

// From the next epoch to this one. It also counts that step's moves.
static void pass_backward(const dynamic_state *state, int32_t epoch) {
  const int32_t blocks = state->chain.blocks;
  const int64_t cells = (int64_t)blocks * blocks;
  const double *matrix = state->chain.transition + epoch * cells;
  double *moves = state->chain.moves + epoch * cells;
  double *later = state->work;
  memset(moves, 0, (size_t)cells * sizeof(double));
  for (int64_t at = epoch * state->stride; at < (epoch + 1) * state->stride;
       at += blocks) {
    const int64_t next = at + state->stride;
    for (int32_t b = 0; b < blocks; b++) {
      later[b] = state->backward[next + b] * state->evidence[next + b];
    }
    double total = 0;
    for (int64_t a = 0; a < blocks; a++) {
      double sum = 0;
      for (int32_t b = 0; b < blocks; b++) {
        sum += matrix[a * blocks + b] * later[b];
      }
      state->backward[at + a] = sum;
      total += state->forward[at + a] * state->evidence[at + a] * sum;
    }
    for (int64_t a = 0; a < blocks; a++) {
      const double earlier =
          state->forward[at + a] * state->evidence[at + a] / total;
      for (int32_t b = 0; b < blocks; b++) {
        moves[a * blocks + b] += earlier * matrix[a * blocks + b] * later[b];
      }
    }
    normalise(state->backward + at, blocks);
  }
}

// Puts a node's prior, or its posterior, in `work`. `at` is its first entry.
static void combine(const dynamic_state *state, int64_t at, bool posterior) {
  for (int32_t a = 0; a < state->chain.blocks; a++) {
    state->work[a] = state->forward[at + a] * state->backward[at + a] *
                     (posterior ? state->evidence[at + a] : 1);
  }
  normalise(state->work, state->chain.blocks);
}

static void count_labels(const dynamic_state *state) {
  const int32_t blocks = state->chain.blocks;
  for (int32_t epoch = state->chain.steps - 1; epoch >= 0; epoch--) {
    pass_backward(state, epoch);
  }
  memset(state->chain.starts, 0, (size_t)blocks * sizeof(double));
  for (int64_t at = 0; at < state->stride; at += blocks) {
    combine(state, at, true);
    for (int32_t a = 0; a < blocks; a++) {
      state->chain.starts[a] += state->work[a];
    }
  }
}

static void set_initial(const dynamic_state *state) {
  const double *given = state->plan->initial;
  int64_t at = 0;
  for (int32_t i = 0; i < state->epochs->nodes; i++) {
    for (int32_t a = 0; a < state->chain.blocks; a++, at++) {
      state->forward[at] = !is_open_to(state->epochs, i, a) ? 0
                           : given                          ? given[at]
                                   : state->chain.initial[a];
    }
  }
}

// Returns the mean change of belief.
static double sweep_epoch(const dynamic_state *state, int32_t epoch) {
  belief_state *own = state->states + epoch;
  const block_kernel *shared = &state->epochs->kernel;
  double *evidence = state->evidence + epoch * state->stride;
  memcpy(own->kernel->cells.coefficients, shared->cells.coefficients,
         (size_t)cell_at(shared, shared->blocks, 0) * sizeof(double));
  for (int64_t i = 0, row = 0; row < state->stride;
       i++, row += shared->blocks) {
    combine(state, epoch * state->stride + row, false);
    for (int64_t at = own->first[i]; at < own->first[i + 1]; at++) {
      const int32_t a = own->candidate[at];
      evidence[row + a] = 1 / state->work[a];
      own->log_prior[row + a] = log(state->work[a]);
    }
  }
  belief_set_model(state->host, own);
  const double change = belief_sweep(state->host, own, 0);
  for (int64_t i = 0, row = 0; row < state->stride;
       i++, row += shared->blocks) {
    for (int64_t at = own->first[i]; at < own->first[i + 1]; at++) {
      evidence[row + own->candidate[at]] *= own->belief[at];
    }
  }
  return change;
}

static void start_epoch(const dynamic_state *state, int32_t epoch,
                        const int32_t *labels) {
  epochs_label(state->host, state->epochs, epoch, labels);
  blocks_estimate(state->epochs->states + epoch);
  belief_state *own = state->states + epoch;
  *own = belief_start(state->epochs->states + epoch, 0, NULL);
  own->log_prior = ALLOCATE(state->host, state->stride, double);
  own->prior_stride = state->chain.blocks;
}

// Starts an epoch from what its neighbour in time expects of it.
static void reach_epoch(const dynamic_state *state, int32_t epoch,
                        int32_t *labels) {
  const int32_t blocks = state->chain.blocks;
  for (int32_t i = 0; i < state->epochs->nodes; i++) {
    combine(state, epoch * state->stride + (int64_t)i * blocks, false);
    labels[i] = 0;
    for (int32_t a = 1; a < blocks; a++) {
      labels[i] = state->work[a] > state->work[labels[i]] ? a : labels[i];
    }
  }
  start_epoch(state, epoch, labels);
  for (int32_t sweep = 0; sweep < ARRIVAL_SWEEPS; sweep++) {
    sweep_epoch(state, epoch);
  }
}

// In each epoch of the start, its label counts as much as all blocks together.
static void start_epochs(const dynamic_state *state) {
  const dynamic_plan *plan = state->plan;
  epoch_set *epochs = state->epochs;
  const int32_t blocks = state->chain.blocks;
  for (int64_t at = 0; at < epochs->count * state->stride; at++) {
    state->forward[at] = state->backward[at] = state->evidence[at] =
        at >= state->stride ? state->evidence[at - state->stride]
                            : is_open_to(epochs, (int32_t)(at / blocks),
                                         (int32_t)(at % blocks));
  }
  for (int32_t epoch = plan->first; epoch < plan->end; epoch++) {
    const int64_t first = (int64_t)epoch * epochs->nodes;
    start_epoch(state, epoch, plan->labels + first);
    for (int64_t i = first; i < first + epochs->nodes; i++) {
      state->evidence[i * blocks + plan->labels[i]] += blocks;
    }
  }
  epochs_add_up(epochs, plan->first, plan->end);
  kernel_estimate(&epochs->kernel, false);
  kernel_set_coefficients(&epochs->kernel);
  int32_t *labels = ALLOCATE(state->host, epochs->nodes, int32_t);
  for (int32_t epoch = plan->first; epoch < epochs->count; epoch++) {
    if (epoch >= plan->end) {
      reach_epoch(state, epoch, labels);
    }
    pass_forward(state, epoch, false);
  }
  for (int32_t epoch = state->chain.steps - 1; epoch >= 0; epoch--) {
    pass_backward(state, epoch);
    if (epoch < plan->first) {
      reach_epoch(state, epoch, labels);
    }
  }
}

static double sweep_epochs(const dynamic_state *state) {
  epoch_set *epochs = state->epochs;
  double change = 0;
  kernel_set_coefficients(&epochs->kernel);
  set_initial(state);
  for (int32_t epoch = 0; epoch < epochs->count; epoch++) {
    change += sweep_epoch(state, epoch);
    pass_forward(state, epoch, false);
  }
  count_labels(state);
  epochs_add_up(epochs, 0, epochs->count);
  return change / epochs->count;
}

// An epoch's Bethe likelihood takes each node's prior as given. The evidence is
// scaled to have mean 1 under that prior, so the chains' likelihood of it is
// all that remains to add.
static double log_likelihood(const dynamic_state *state) {
  double sum = 0;
  for (int32_t epoch = 0; epoch < state->epochs->count; epoch++) {
    sum += belief_log_likelihood(state->host, state->states + epoch) +
           pass_forward(state, epoch, true);
  }
  epochs_add_up(state->epochs, 0, state->epochs->count);
  return sum;
}

static double estimate_chain(label_chain *chain, const dynamic_plan *plan) {
  return (plan->initial ? 0 : chain_estimate_initial(chain)) +
         (plan->frozen ? 0 : chain_estimate_transitions(chain));
}

// The filtered probabilities take the place of the forward messages, and the
// posteriors that of the backward ones.
static void finish_beliefs(const dynamic_state *state) {
  const int32_t blocks = state->chain.blocks;
  for (int64_t at = 0; at < state->epochs->count * state->stride;
       at += blocks) {
    for (int32_t a = 0; a < blocks; a++) {
      state->forward[at + a] *= state->evidence[at + a];
      state->backward[at + a] *= state->forward[at + a];
    }
    normalise(state->forward + at, blocks);
    normalise(state->backward + at, blocks);
  }
}

// Terms are pooled as in propagate(): only once the beliefs have settled.
dynamic_result propagate_epochs(const sbm_host *host, epoch_set *epochs,
                                const dynamic_plan *plan) {
  block_kernel *kernel = &epochs->kernel;
  const int64_t stride = (int64_t)epochs->nodes * kernel->blocks;
  // A start is of use if it holds for half of the nodes over its epochs.
  const double moving = 0.5 / (plan->end - plan->first + 1);
  dynamic_state state = {
      .host = host,
      .plan = plan,
      .epochs = epochs,
      .states = ALLOCATE(host, epochs->count, belief_state),
      .chain =
          chain_new(host, epochs->row_blocks, kernel->blocks, epochs->count - 1,
                    plan->is_change, plan->frozen ? frozen_moving : moving),
      .forward = ALLOCATE(host, epochs->count * stride, double),
      .backward = ALLOCATE(host, epochs->count * stride, double),
      .evidence = ALLOCATE(host, epochs->count * stride, double),
      .stride = stride,
      .work = ALLOCATE(host, kernel->blocks, double),
  };
  start_epochs(&state);
  propagation_result run = {0};
  int32_t refined = -1; // sweeps since the beliefs first settled
  for (;;) {
    const bool settled = sweep_epochs(&state) < plan->tolerance;
    run.sweeps++;
    run.converged = settled && refined > 0;
    if (run.converged || run.sweeps == plan->sweeps) {
      break;
    }
    refined += refined >= 0 || settled || 2 * run.sweeps >= plan->sweeps;
    kernel_estimate(kernel, refined >= 0);
    estimate_chain(&state.chain, plan);
  }
  run.log_likelihood = log_likelihood(&state);
  finish_beliefs(&state);
  // The expected counts stand in for the data in the integral over parameters.
  run.evidence = run.log_likelihood - kernel_log_likelihood(kernel) +
                 kernel_estimate(kernel, true) +
                 estimate_chain(&state.chain, plan);
  return (dynamic_result){run, state.chain, state.backward, state.forward};
}
