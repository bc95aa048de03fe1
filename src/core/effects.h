// The joint posterior mode of a regression's intercepts, covariate effects and
// node effects, given the beliefs about the blocks.
//
// The nodes' deviations are normal random effects, with one variance for the
// senders or rows and one for the receivers or columns. The levels over time
// have a third. These variances, and the family's spread, are estimated by
// Laplace's approximation to their marginal likelihood.
#ifndef ANYSBM_CORE_EFFECTS_H
#define ANYSBM_CORE_EFFECTS_H

#include "likelihood.h"

enum { SENDERS, RECEIVERS, EPOCHS, RANDOM_GROUPS };

typedef struct {
  int32_t steps;    // the most; 0 only evaluates the start
  double tolerance; // they end once the next would gain less than this
  bool free_spread;
  double precision; // as in likelihood_plan
  // Of the normal priors: that of the intercepts around their mean, and that of
  // the covariates' effects around 0.
  double intercept_precision;
  double beta_precision;
} effects_plan;

typedef struct {
  family law;
  double *parameters;
  double variance[RANDOM_GROUPS];
  double *step;     // per parameter: the last Newton step
  double effective; // the effective number of random effects
  likelihood sums;  // at the parameters
} effects_fit;

// Newton's method from the `law`, `parameters` and `variance` in `fit`. Each
// step is solved by conjugate gradients, at O(rows + nodes + blocks^2) a round.
// `covariance`, unless it is NULL, gets for each covariate the covariances of
// its effect with all the parameters.
void fit_effects(const sbm_host *host, const design *x,
                 const effects_plan *plan, effects_fit *fit,
                 double *covariance);

#endif
