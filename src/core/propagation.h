// Expectation-maximisation, with belief propagation as its expectation step.
#ifndef ANYSBM_CORE_PROPAGATION_H
#define ANYSBM_CORE_PROPAGATION_H

#include "belief.h"

typedef struct {
  int32_t sweeps;           // the most
  double tolerance;         // the mean change of a node's belief at convergence
  const double *log_shares; // per block, or NULL to estimate them
  // A run ends once its evidence cannot reach this, which may be -Inf.
  double bar;
} propagation_plan;

typedef struct {
  int32_t sweeps;
  bool converged;
  double change;         // in the last sweep
  double log_likelihood; // with the labels summed out
  double of_labels;      // its part from the labels' prior and their entropy
  double evidence;       // with the parameters integrated out too
} propagation_result;

// The kernel must have been estimated. It ends with the expected sums, and with
// the coefficients and `log_prior` under which they were counted.
propagation_result propagate(const sbm_host *host, belief_state *state,
                             const propagation_plan *plan);

// Fits the kernel's laws as a mixture over independent pairs, with each block's
// weight in `log_prior`, and returns its log-likelihood. It starts from the
// kernel's coefficients, and works only as hard as a comparison with the
// log-likelihood `rival` needs.
double fit_pair_mixture(const sbm_host *host, belief_state *state,
                        int32_t steps, double rival);

#endif
