#include "joint.h"

#include "log-gamma.h"
#include "wishart.h"

enum { MOST_SWEEPS = 200 };

// The last sweep changes the bound by less than this much for each node, or
// this share of its gain over independent standard normal values.
#define TOLERANCE 2e-4
// Beliefs this far below a node's largest are 0, which the models skip.
#define NEGLIGIBLE_LOG_ODDS (-14.0)

// The labels' log prior plus their entropy. Fills the blocks' sizes.
static double label_bound(const joint_labels *labels, double concentration,
                          double *size) {
  const int64_t k = labels->blocks;
  double bound = 0;
  double total = 0;
  for (int32_t a = 0; a < k; a++) {
    size[a] = 0;
    for (int32_t i = 0; i < labels->nodes; i++) {
      const double belief = labels->beliefs[i * k + a];
      size[a] += belief;
      bound -= belief > 0 ? belief * log(belief) : 0;
    }
    bound += log_rising(concentration, size[a]);
    total += size[a];
  }
  return bound - log_rising(concentration * (double)k, total);
}

static void update_beliefs(double *belief, const double *score,
                           const double *size, double concentration,
                           int32_t k) {
  double top = -INFINITY;
  for (int32_t a = 0; a < k; a++) {
    top = score[a] > top ? score[a] : top;
  }
  double total = 0;
  for (int32_t a = 0; a < k; a++) {
    const double odds = score[a] - top;
    belief[a] = odds < NEGLIGIBLE_LOG_ODDS
                    ? 0
                    : exp(odds) * (concentration + size[a] - belief[a]);
    total += belief[a];
  }
  for (int32_t a = 0; a < k; a++) {
    belief[a] /= total;
  }
}

joint_run fit_joint(const sbm_host *host, const joint_model *model,
                    const joint_labels *labels, const int32_t *held,
                    double concentration) {
  const int64_t k = labels->blocks;
  double *size = ALLOCATE(host, k, double);
  joint_run run = {.bound = -INFINITY};
  for (;;) {
    host->check_interrupt();
    const double bound = model->update(model->state, labels) +
                         label_bound(labels, concentration, size);
    const double gain = bound + model->values * (LOG_PI + log(2) + 1) / 2;
    run.tolerance = TOLERANCE * fmax(labels->nodes, gain);
    run.converged = fabs(bound - run.bound) < run.tolerance;
    run.bound = bound;
    if (++run.sweeps == MOST_SWEEPS || run.converged) {
      return run;
    }
    for (int32_t i = 0; i < labels->nodes; i++) {
      if (!held[i]) {
        update_beliefs(labels->beliefs + i * k, labels->scores + i * k, size,
                       concentration, labels->blocks);
      }
    }
  }
}
