// Normal random effects of the nodes, fitted by Newton steps on any likelihood.
#ifndef ANYSBM_CORE_EFFECTS_H
#define ANYSBM_CORE_EFFECTS_H

#include "host.h"

// A full step would overshoot, as all a node's partners move with it.
static const double step_share = 2.0 / 3;

// One effect per node, or per node and direction: the senders', then the
// receivers'.
typedef struct {
  double *value;
  double *information; // what the data hold on each
  const double *guide; // NULL, or what their prior mean is proportional to
  double slope;
  double variance;   // of their prior
  double parameters; // their effective number
  double cost;       // what integrating them out takes from the likelihood
} node_effects;

// The first and second derivatives of the log-likelihood in each effect.
typedef struct {
  double *score;
  double *information;
} derivatives;

node_effects new_effects(const sbm_host *host, int64_t count);

derivatives new_derivatives(const sbm_host *host, int64_t count);

static inline void add_derivatives(const derivatives *d, int64_t at,
                                   double score, double information) {
  d->score[at] += score;
  d->information[at] += information;
}

// One Newton step, of at most 1, with MacKay's update of the prior variance.
// The mean effect belongs to the intercept, and is returned through `mean`. It
// clears the derivatives, and returns the mean squared step in standard errors.
double step_effects(node_effects *effects, const derivatives *d, int64_t count,
                    double *mean);

#endif
