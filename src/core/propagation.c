#include "propagation.h"

#include "label-prior.h"

#include <math.h>

// Beliefs that turn back after so many sweeps are oscillating, and are damped
// from then on. No others are, since damping leaves each message an echo of the
// one before, which can grow.
enum { FIRST_DAMPED_SWEEP = 30 };
static const double damping = 0.3;

// A run that has a bar to pass is measured every so many sweeps, from the
// second time on. Before that its beliefs are still leaving their start.
enum { MEASURED_EVERY = 10 };

// The share of its distance from the rival that a mixture must gain in a step.
static const double least_progress = 0.01;

static void set_model(const sbm_host *host, const belief_state *state,
                      const propagation_plan *plan) {
  block_kernel *kernel = state->kernel;
  const double concentration = kernel->data->concentration;
  int32_t count[2] = {0};
  for (int32_t a = 0; a < kernel->blocks; a++) {
    count[kernel->side[a]]++;
  }
  for (int32_t a = 0; a < kernel->blocks; a++) {
    const int32_t side = kernel->side[a];
    const double total =
        side_size(kernel->data, side) + concentration * count[side];
    state->log_prior[a] = plan->log_shares
                              ? plan->log_shares[a]
                              : log((kernel->size[a] + concentration) / total);
  }
  kernel_set_coefficients(kernel);
  belief_set_model(host, state);
}

static int32_t pooled_terms(const block_kernel *kernel) {
  int32_t count = 0;
  FOR_TERMS(t, kernel->data) {
    count += estimate_of(kernel, t)->pooled;
  }
  FOR_MEANS(means, kernel) {
    count += means->pooled;
  }
  return count;
}

static void measure(const sbm_host *host, belief_state *state,
                    const propagation_plan *plan, propagation_result *result) {
  block_kernel *kernel = state->kernel;
  result->log_likelihood = belief_log_likelihood(host, state);
  // The expected sums stand in for the data in the integral over parameters.
  result->of_labels = result->log_likelihood - belief_unlisted_part(state) -
                      kernel_node_log_likelihood(kernel);
  FOR_TERMS(t, kernel->data) {
    result->of_labels -= listed_log_likelihood(kernel, t);
  }
  result->evidence = result->of_labels + kernel_estimate(kernel, true);
  if (!plan->log_shares) {
    result->evidence += label_prior(kernel);
    for (int32_t a = 0; a < kernel->blocks; a++) {
      result->evidence -= kernel->size[a] * state->log_prior[a];
    }
  }
}

static bool is_due(const propagation_plan *plan,
                   const propagation_result *result) {
  return plan->bar > -INFINITY && !result->converged &&
         result->sweeps > MEASURED_EVERY && result->sweeps < plan->sweeps &&
         result->sweeps % MEASURED_EVERY == 0;
}

// Would the evidence stay under the bar, if it rose in all the sweeps that are
// left as fast as it has moved since it was `before`?
static bool falls_short(const propagation_plan *plan,
                        const propagation_result *result, double before) {
  const double pace = fabs(result->evidence - before) / (double)MEASURED_EVERY;
  return result->evidence + pace * (plan->sweeps - result->sweeps) < plan->bar;
}

// A weak term would be pooled before the labels were good enough to show its
// worth. So none is until the beliefs have first settled, or half the sweeps
// are spent.
propagation_result propagate(const sbm_host *host, belief_state *state,
                             const propagation_plan *plan) {
  block_kernel *kernel = state->kernel;
  propagation_result result = {.evidence = -INFINITY};
  bool may_pool = false;
  bool damped = false;
  state->step = ALLOCATE(host, state->first[kernel->data->graph.nodes], float);
  kernel_estimate(kernel, may_pool);
  while (result.sweeps < plan->sweeps && !result.converged) {
    set_model(host, state, plan);
    damped = damped || (result.sweeps >= FIRST_DAMPED_SWEEP && state->turn < 0);
    result.change = belief_sweep(host, state, damped ? damping : 0);
    result.converged = result.sweeps++ > 0 && result.change < plan->tolerance;
    if (is_due(plan, &result)) {
      const double before = result.evidence;
      measure(host, state, plan, &result);
      if (falls_short(plan, &result, before)) {
        return result;
      }
    }
    const bool first_pooling =
        !may_pool && (result.converged || 2 * result.sweeps >= plan->sweeps);
    may_pool = may_pool || first_pooling;
    kernel_estimate(kernel, may_pool);
    if (first_pooling && pooled_terms(kernel) > 0) {
      result.converged = false;
    }
  }
  measure(host, state, plan, &result);
  return result;
}

double fit_pair_mixture(const sbm_host *host, belief_state *state,
                        int32_t steps, double rival) {
  block_kernel *kernel = state->kernel;
  for (int64_t at = 0; at < state->first[kernel->data->graph.nodes]; at++) {
    state->belief[at] = exp(state->log_prior[state->candidate[at]]);
  }
  double best = -INFINITY;
  for (int32_t step = 0; step < steps; step++) {
    belief_set_model(host, state);
    const double reached = belief_mixture(host, state);
    const double gain = reached - best;
    best = fmax(best, reached);
    if (gain < least_progress * fmax(fabs(rival - best), 1)) {
      break;
    }
    kernel_estimate(kernel, false);
    kernel_set_coefficients(kernel);
  }
  return best;
}
