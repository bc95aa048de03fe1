#include "effects.h"

#include "shifts.h"
#include "vectors.h"

#include <string.h>

enum { MOST_ROUNDS = 200, VARIANCE_ROUNDS = 10 };

// An effect of 0.1%, which no data could show.
static const double least_variance = 1e-6;

// Below this counts are Poisson for all purposes, and their size overflows.
static const double least_frailty = 1e-4;

// How far a quadratic can be trusted to move the logarithm of a mean.
static const double longest_step = 2;

typedef struct {
  const sbm_host *host;
  const design *x;
  const effects_plan *plan;
  effects_fit *fit;
  shift_set shifts;
  int64_t first[RANDOM_GROUPS]; // the parameters of each group
  int64_t end[RANDOM_GROUPS];
  // Per parameter.
  double *precision; // of its prior
  double *doubt;     // its posterior variance, given all the others
  double *alone;     // its Newton step, if no other took one
  double *residual;
  double *direction;
  double *image;
} newton;

static newton newton_new(const sbm_host *host, const design *x,
                         const effects_plan *plan, effects_fit *fit) {
  const observations *seen = x->seen;
  const parameter_layout at = x->at;
  const int64_t effects = at.count - at.deviations;
  const int64_t senders = effects == 0      ? 0
                          : seen->row_nodes ? seen->row_nodes
                                            : effects / (1 + seen->directed);
  return (newton){
      .host = host,
      .x = x,
      .plan = plan,
      .fit = fit,
      .shifts = shifts_new(host, x),
      .first = {at.deviations, at.deviations + senders, at.levels},
      .end = {at.deviations + senders, at.count, at.slope},
      .precision = ALLOCATE(host, at.count, double),
      .doubt = ALLOCATE(host, at.count, double),
      .alone = ALLOCATE(host, at.count, double),
      .residual = ALLOCATE(host, at.count, double),
      .direction = ALLOCATE(host, at.count, double),
      .image = ALLOCATE(host, at.count, double),
  };
}

// The guide's slope has a standard normal prior.
static void set_priors(const newton *s) {
  const parameter_layout at = s->x->at;
  for (int64_t i = 0; i < at.levels; i++) {
    s->precision[i] =
        i < at.betas ? s->plan->intercept_precision : s->plan->beta_precision;
  }
  s->precision[at.slope] = 1;
  s->fit->effective = 0;
  for (int32_t group = 0; group < RANDOM_GROUPS; group++) {
    for (int64_t i = s->first[group]; i < s->end[group]; i++) {
      s->precision[i] = 1 / s->fit->variance[group];
    }
  }
  for (int64_t i = 0; i < at.count; i++) {
    const double information = fmax(s->fit->sums.information[i], 0);
    s->doubt[i] = 1 / (information + s->precision[i]);
    s->fit->effective += i < at.levels ? 0 : information * s->doubt[i];
  }
}

// Adds `sign` times the prior's precision matrix times `values` to `sums`.
static void add_prior(const newton *s, const double *values, double sign,
                      double *sums) {
  const parameter_layout at = s->x->at;
  const double pull = sign * s->plan->intercept_precision;
  const double centre = sum_of(values, at.betas) / (double)at.betas;
  VECTORISED
  for (int64_t c = 0; c < at.betas; c++) {
    sums[c] += pull * (values[c] - centre);
  }
  for (int64_t i = at.betas; i < at.count; i++) {
    sums[i] += sign * s->precision[i] * values[i];
  }
}

// Sets `step` to the sum of the Newton steps that each parameter and each shift
// would take alone. Returns its product with the residual.
static double precondition(const newton *s, double *step) {
  const int64_t count = s->x->at.count;
  VECTORISED
  for (int64_t i = 0; i < count; i++) {
    step[i] = s->doubt[i] * s->residual[i];
  }
  add_shifts(&s->shifts, s->residual, step);
  return dot(step, s->residual, count);
}

// Solves Hessian x solution = residual by conjugate gradients, until the square
// of the residual has fallen to the share `left`. Returns half the product of
// the two sides, which is what a Newton step promises.
static double solve(const newton *s, double left, double *solution) {
  const int64_t count = s->x->at.count;
  for (int64_t i = 0; i < count; i++) {
    solution[i] = 0;
    s->alone[i] = s->doubt[i] * s->residual[i];
  }
  shifts_set_curvature(&s->shifts, s->fit->sums.information, s->precision);
  double norm = precondition(s, s->direction);
  const double enough = left * norm;
  double gain = 0;
  for (int32_t round = 0; round < MOST_ROUNDS && norm > enough; round++) {
    s->host->check_interrupt();
    information_product(s->x, s->fit->sums.row_information, s->direction,
                        s->image);
    add_prior(s, s->direction, 1, s->image);
    const double curvature = dot(s->direction, s->image, count);
    if (!(curvature > 0)) {
      break;
    }
    const double reach = norm / curvature;
    const double before = norm;
    gain += reach * norm / 2;
    add_scaled(solution, s->direction, reach, count);
    add_scaled(s->residual, s->image, -reach, count);
    norm = precondition(s, s->image);
    const double kept = norm / before;
    VECTORISED
    for (int64_t i = 0; i < count; i++) {
      s->direction[i] = s->image[i] + kept * s->direction[i];
    }
  }
  return gain;
}

// MacKay's (1992) fixed point, for the normal likelihood that each effect has
// at present. Free intercepts take up one effect in each block. Returns the
// gain in marginal likelihood.
static double step_variance(const newton *s, int32_t group) {
  const likelihood *sums = &s->fit->sums;
  const likely_blocks *likely = s->x->likely;
  const double count = (double)(s->end[group] - s->first[group]);
  const double blocks = group != EPOCHS && likely->classes > likely->blocks
                            ? likely->blocks / (s->x->seen->row_nodes ? 2. : 1)
                            : 1;
  const double before = s->fit->variance[group];
  double variance = before;
  double information = 0; // on its logarithm
  for (int32_t round = 0; round < VARIANCE_ROUNDS && count > 0; round++) {
    double squares = 0;
    double effective = 0;
    information = 0;
    for (int64_t i = s->first[group]; i < s->end[group]; i++) {
      const double own = fmax(sums->information[i], 0);
      const double doubt = 1 / (own + 1 / variance);
      const double mode = doubt * (own * s->fit->parameters[i] +
                                   sums->events[i] - sums->expected[i]);
      squares += mode * mode;
      effective += own * doubt;
      information += own * doubt * own * doubt / 2;
    }
    effective *= fmax(1 - blocks / count, 0.5);
    variance = fmax(effective > 0 ? squares / effective : 0, least_variance);
  }
  // The modes follow the variance, so a longer step could overshoot.
  variance = fmax(before / 4, fmin(variance, 4 * before));
  s->fit->variance[group] = variance;
  return information * pow(log(variance / before), 2) / 2;
}

// Returns the gain in log-likelihood.
static double step_spread(const newton *s) {
  const likelihood *sums = &s->fit->sums;
  family *law = &s->fit->law;
  const double before = law->spread;
  if (law->kind == FAMILY_NORMAL) {
    const double free =
        fmax(sums->observed - (double)s->x->at.levels - s->fit->effective,
             fmax(sums->observed / 10, 1));
    law->spread = fmax(sums->squares / free, least_variance * least_variance);
    return free * pow(log(law->spread / before), 2) / 4;
  }
  const double score = sums->frailty_score;
  const double step = score / fmax(sums->frailty_information, fabs(score));
  law->spread = fmax(before * exp(isfinite(step) ? step : 0), least_frailty);
  return score * log(law->spread / before) / 2;
}

static double step_variances(const newton *s) {
  double gain = s->plan->free_spread ? step_spread(s) : 0;
  for (int32_t group = 0; group < RANDOM_GROUPS; group++) {
    gain += step_variance(s, group);
  }
  return gain;
}

// The share of a step that moves no predictor too far. The mean of a
// pair that is 0 cannot fall too far.
static double safe_share(const design *x, const double *step) {
  const observations *seen = x->seen;
  double longest = longest_step;
  set_effects(x, step);
  for (int64_t pair = 0; pair < seen->count; pair++) {
    const double shared = shared_predictor(x, step, pair, ends_of(seen, pair));
    for (int64_t row = x->first_row[pair]; row < x->first_row[pair + 1];
         row++) {
      const double move = shared + step[x->row_class[row]];
      longest = fmax(longest, seen->value[pair] != 0 ? fabs(move) : move);
    }
  }
  return longest_step / longest;
}

// Under a log link a Newton step is a relative change in the mean, and its
// logarithm is the step in the predictor. So each parameter's step shrinks as
// that of its own expected events would. Covariates tie the parameters too
// closely for each to be treated alone.
static void take_step(const newton *s, double share) {
  const bool normal = s->fit->law.kind == FAMILY_NORMAL;
  const bool together = normal || s->x->seen->terms > 0;
  share *= together && !normal ? safe_share(s->x, s->fit->step) : 1;
  for (int64_t i = 0; i < s->x->at.count; i++) {
    const double step = share * s->fit->step[i];
    const double rise = fmax(s->alone[i], 1e-8);
    const double logarithm = log1p(rise);
    const double longest = longest_step + logarithm;
    s->fit->parameters[i] +=
        together ? step
                 : fmax(-longest_step, fmin(step * logarithm / rise, longest));
  }
}

// Newton's method lowers the logarithm of a mean by at most 1 a step, and most
// of many cells start far too high. So each intercept first goes to where it
// alone would expect its events, with its prior counted among them.
static void scale_intercepts(const newton *s) {
  const likelihood *sums = &s->fit->sums;
  const double least = s->plan->intercept_precision;
  set_priors(s);
  memset(s->residual, 0, (size_t)s->x->at.count * sizeof(double));
  add_prior(s, s->fit->parameters, -1, s->residual);
  for (int64_t c = 0; c < s->x->at.betas; c++) {
    const double pull = s->residual[c];
    s->fit->parameters[c] +=
        log((fmax(sums->events[c], 0) + fmax(pull, 0) + least) /
            (fmax(sums->expected[c], 0) + fmax(-pull, 0) + least));
  }
}

static void set_covariance(const newton *s, double *covariance) {
  const parameter_layout at = s->x->at;
  for (int64_t t = at.betas; t < at.levels; t++, covariance += at.count) {
    memset(s->residual, 0, (size_t)at.count * sizeof(double));
    s->residual[t] = 1;
    solve(s, 1e-12, covariance);
  }
}

void fit_effects(const sbm_host *host, const design *x,
                 const effects_plan *plan, effects_fit *fit,
                 double *covariance) {
  fit->sums = likelihood_new(host, x);
  const newton s = newton_new(host, x, plan, fit);
  const bool frail = plan->free_spread && fit->law.kind == FAMILY_COUNT;
  if (plan->steps > 0 && fit->law.kind != FAMILY_NORMAL &&
      x->likely->classes > 1) {
    evaluate_likelihood(x, fit->law, fit->parameters,
                        (likelihood_plan){plan->precision, false, NULL},
                        &fit->sums);
    scale_intercepts(&s);
  }
  double promised = INFINITY;
  double gain = INFINITY;
  double left = INFINITY; // what the next step would gain, at the last's pace
  for (int32_t done = 0;; done++) {
    const bool last = done == plan->steps || !(left > plan->tolerance);
    host->check_interrupt();
    const likelihood_plan wanted = {
        plan->precision, last, frail && done > 0 && !last ? s.doubt : NULL};
    evaluate_likelihood(x, fit->law, fit->parameters, wanted, &fit->sums);
    if (last) {
      break;
    }
    // The first derivatives are too far from the mode to judge a variance by.
    const double earlier = gain;
    gain = done == 0 ? INFINITY : step_variances(&s);
    set_priors(&s);
    for (int64_t i = 0; i < x->at.count; i++) {
      s.residual[i] = fit->sums.events[i] - fit->sums.expected[i];
    }
    add_prior(&s, fit->parameters, -1, s.residual);
    const double before = promised;
    promised = solve(&s, x->seen->terms > 0 ? 1e-8 : 1e-3, fit->step);
    take_step(&s, promised > before && promised > 1 ? 0.5 : 1);
    gain += promised;
    // With covariates the last step itself must be short, unless they separate.
    const bool paced =
        x->seen->terms == 0 && gain < earlier && earlier < INFINITY;
    left = paced ? gain * gain / earlier : gain;
  }
  set_priors(&s);
  if (covariance) {
    set_covariance(&s, covariance);
  }
}
