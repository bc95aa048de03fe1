#include "activity.h"

#include <math.h>

enum { MOST_STEPS = 40 };

// Steps end when they move the effects by a hundredth of their standard errors.
static const double settled_change = 1e-4;

static int64_t sender(const observations *seen, int64_t row) {
  return seen->from[row] - 1;
}

static int64_t receiver(const observations *seen, int64_t row) {
  return seen->to[row] - 1 + (seen->directed ? (int64_t)seen->nodes : 0);
}

// The times that a row was seen.
static double weight_of(const observations *seen, int64_t row) {
  if (isnan(seen->value[row])) {
    return 0;
  }
  return seen->times ? seen->times[row] : 1;
}

// Nodes that meet many often meet more strongly too. So the prior mean of an
// effect on weights is a slope times the node's centred log degree.
static const double *log_degrees(const sbm_host *host,
                                 const observations *seen) {
  const int64_t count = effect_count(seen);
  double *degree = ALLOCATE(host, count, double);
  double mean = 0;
  for (int64_t row = 0; row < seen->count; row++) {
    degree[sender(seen, row)]++;
    degree[receiver(seen, row)]++;
  }
  for (int64_t at = 0; at < count; at++) {
    degree[at] = log1p(degree[at]);
    mean += degree[at] / (double)count;
  }
  for (int64_t at = 0; at < count; at++) {
    degree[at] -= mean;
  }
  return degree;
}

// All pairs as if silent. Each listed pair takes its own part back.
static double add_silent_rates(const observations *seen, const double *activity,
                               double rate, const derivatives *d) {
  const int64_t count = effect_count(seen);
  const int64_t split = seen->directed ? seen->nodes : seen->row_nodes;
  double total[2] = {0};
  double expected = 0;
  for (int64_t at = 0; at < count; at++) {
    total[at >= split] += activity[at];
  }
  for (int64_t at = 0; at < count; at++) {
    const int64_t self = seen->directed ? (at + seen->nodes) % count : at;
    const double partners = total[split == 0 || at < split] -
                            (seen->row_nodes > 0 ? 0 : activity[self]);
    const double mean = rate * activity[at] * partners;
    add_derivatives(d, at, -mean, mean);
    expected += mean / 2;
  }
  return expected;
}

// The derivatives in log(mean) of the log-likelihood of meeting, or not.
static void presence_derivatives(double met, double mean, double frailty,
                                 double *score, double *information) {
  const double hazard = mean / (1 + frailty * mean);
  const double log_none =
      frailty > 0 ? -log1p(frailty * mean) / frailty : -mean;
  const double odds = expm1(fmin(-log_none, 500));
  *score = met > 0 ? hazard / odds : -hazard;
  *information = hazard * hazard / odds;
}

// Adds the listed pairs. For counts it returns Pearson's statistic.
static double add_listed_rates(const observations *seen, const double *activity,
                               const rate_activity *fit, bool presence,
                               const derivatives *d) {
  double pearson = 0;
  for (int64_t row = 0; row < seen->count; row++) {
    const double weight = weight_of(seen, row);
    const double value = weight > 0 ? seen->value[row] : 0;
    const double mean =
        fit->rate * activity[sender(seen, row)] * activity[receiver(seen, row)];
    double score = (value - mean) / (1 + fit->frailty * mean);
    double information = mean / (1 + fit->frailty * mean);
    if (presence) {
      presence_derivatives(value, mean, fit->frailty, &score, &information);
    } else {
      pearson += weight * score * score / information;
    }
    score = weight * score + (seen->silent ? mean : 0);
    information = weight * information - (seen->silent ? mean : 0);
    add_derivatives(d, sender(seen, row), score, information);
    add_derivatives(d, receiver(seen, row), score, information);
  }
  return pearson;
}

rate_activity fit_rates(const sbm_host *host, const observations *seen,
                        bool presence, double frailty) {
  const int64_t count = effect_count(seen);
  const derivatives d = new_derivatives(host, count);
  double *activity = ALLOCATE(host, count, double);
  rate_activity fit = {new_effects(host, count), 1, frailty};
  double events = 0.5;
  double pairs = 1;
  for (int64_t row = 0; row < seen->count; row++) {
    pairs += weight_of(seen, row);
    events +=
        isnan(seen->value[row]) ? 0 : weight_of(seen, row) * seen->value[row];
  }
  for (int64_t at = 0; at < count; at++) {
    activity[at] = 1;
  }
  if (seen->silent) {
    const derivatives unused = new_derivatives(host, count);
    pairs = 1 + add_silent_rates(seen, activity, 1, &unused);
  }
  fit.rate = events / pairs;
  if (!presence && frailty > 0) {
    fit.effects.guide = log_degrees(host, seen);
  }
  double change = INFINITY;
  for (int32_t step = 0; step < MOST_STEPS && change > settled_change; step++) {
    host->check_interrupt();
    if (seen->silent) {
      add_silent_rates(seen, activity, fit.rate, &d);
    }
    const double pearson = add_listed_rates(seen, activity, &fit, presence, &d);
    double shift = 0;
    change = step_effects(&fit.effects, &d, count, &shift);
    fit.rate *= exp(2 * shift);
    for (int64_t at = 0; at < count; at++) {
      activity[at] = exp(fit.effects.value[at]);
    }
    if (!presence && frailty > 0) { // Pearson's statistic should be its df.
      const double df = fmax(pairs - fit.effects.parameters, pairs / 2);
      fit.frailty *= fmax(0.25, fmin(pearson / df, 4));
    }
  }
  return fit;
}

// Fills `multiplier`, per effect and category.
static void set_multipliers(const category_activity *fit, int64_t count,
                            double *multiplier) {
  for (int64_t at = 0; at < count; at++) {
    for (int32_t c = 0; c < fit->categories; c++) {
      double sum = 0;
      for (int32_t t = 0; t < fit->traits; t++) {
        sum +=
            fit->effects[t].value[at] * fit->loadings[t * fit->categories + c];
      }
      multiplier[at * fit->categories + c] = exp(sum);
    }
  }
}

static void set_chances(const category_activity *fit, const double *ours,
                        const double *theirs, double *chance) {
  double total = 0;
  for (int32_t c = 0; c < fit->categories; c++) {
    chance[c] = fit->odds[c] * ours[c] * theirs[c];
    total += chance[c];
  }
  for (int32_t c = 0; c < fit->categories; c++) {
    chance[c] /= total;
  }
}

// A trait's score is the loading seen less its mean, and its information is
// that loading's variance.
static void add_trait(const observations *seen, int64_t row, int32_t categories,
                      const double *loading, const double *chance,
                      const derivatives *d) {
  double own = 0;
  double mean = 0;
  double squares = 0;
  for (int32_t c = 0; c < categories; c++) {
    own += (seen->value[row] == c + 1) * loading[c];
    mean += chance[c] * loading[c];
    squares += chance[c] * loading[c] * loading[c];
  }
  const double score = weight_of(seen, row) * (own - mean);
  const double information = weight_of(seen, row) * (squares - mean * mean);
  add_derivatives(d, sender(seen, row), score, information);
  add_derivatives(d, receiver(seen, row), score, information);
}

// The odds follow by proportional fitting, and so take up the mean effects.
category_activity fit_categories(const sbm_host *host, const observations *seen,
                                 int32_t categories, int32_t traits,
                                 const double *loadings) {
  const int64_t count = effect_count(seen);
  const category_activity fit = {categories, traits, loadings,
                                 ALLOCATE(host, traits, node_effects),
                                 ALLOCATE(host, categories, double)};
  derivatives *d = ALLOCATE(host, traits, derivatives);
  double *multiplier = ALLOCATE(host, count * categories, double);
  double *chance = ALLOCATE(host, categories, double);
  double *observed = ALLOCATE(host, categories, double);
  double *expected = ALLOCATE(host, categories, double);
  for (int32_t t = 0; t < traits; t++) {
    fit.effects[t] = new_effects(host, count);
    d[t] = new_derivatives(host, count);
  }
  for (int32_t c = 0; c < categories; c++) {
    for (int64_t row = 0; row < seen->count; row++) {
      observed[c] += weight_of(seen, row) * (seen->value[row] == c + 1);
    }
    fit.odds[c] = observed[c] + 0.5;
  }
  double change = INFINITY;
  for (int32_t step = 0; step < MOST_STEPS && change > settled_change; step++) {
    host->check_interrupt();
    set_multipliers(&fit, count, multiplier);
    for (int64_t row = 0; row < seen->count; row++) {
      set_chances(&fit, multiplier + sender(seen, row) * categories,
                  multiplier + receiver(seen, row) * categories, chance);
      for (int32_t c = 0; c < categories; c++) {
        expected[c] += weight_of(seen, row) * chance[c];
      }
      for (int32_t t = 0; t < traits; t++) {
        add_trait(seen, row, categories, loadings + (int64_t)t * categories,
                  chance, d + t);
      }
    }
    change = 0;
    for (int32_t t = 0; t < traits; t++) {
      double mean = 0;
      change += step_effects(fit.effects + t, d + t, count, &mean);
    }
    for (int32_t c = 0; c < categories; c++) {
      fit.odds[c] *= (observed[c] + 0.5) / (expected[c] + 0.5);
      expected[c] = 0;
    }
  }
  return fit;
}

static double residual_at(const observations *seen, const level_activity *fit,
                          int64_t row) {
  const double ours = fit->levels.value[sender(seen, row)];
  const double theirs = fit->levels.value[receiver(seen, row)];
  return seen->value[row] - fit->location - ours - theirs -
         fit->interaction * ours * theirs;
}

// The derivatives are averaged over the doubt about the two levels, as in EM.
// At their modes, a large interaction would let the levels shrink for free.
static void add_interaction(const level_activity *fit, const int64_t ends[2],
                            const double *doubt, double residual,
                            double precision, const derivatives *d) {
  const double *level = fit->levels.value;
  double score = residual * level[ends[0]] * level[ends[1]] -
                 fit->interaction * doubt[ends[0]] * doubt[ends[1]];
  double information = 1;
  for (int32_t end = 0; end < 2; end++) {
    const double own = level[ends[end]];
    score -= doubt[ends[1 - end]] * own * (1 + fit->interaction * own);
    information *= own * own + doubt[ends[end]];
  }
  add_derivatives(d, 0, precision * score, precision * information);
}

// The doubt about the two levels is added to each squared residual. Otherwise a
// node with one pair would fit it exactly, and its scale would vanish.
level_activity fit_levels(const sbm_host *host, const observations *seen) {
  const int64_t count = effect_count(seen);
  const derivatives of_level = new_derivatives(host, count);
  const derivatives of_scale = new_derivatives(host, count);
  const derivatives of_interaction = new_derivatives(host, 1);
  double *scale = ALLOCATE(host, count, double);
  double *doubt = ALLOCATE(host, count, double);
  level_activity fit = {new_effects(host, count), new_effects(host, count), 0,
                        0, 1};
  fit.levels.guide = fit.log_scales.guide = log_degrees(host, seen);
  double change = INFINITY;
  for (int32_t step = 0; step < MOST_STEPS && change > settled_change; step++) {
    host->check_interrupt();
    *of_interaction.score = -fit.interaction; // a standard normal prior
    *of_interaction.information = 1;
    for (int64_t at = 0; at < count; at++) {
      scale[at] = exp(fit.log_scales.value[at]);
    }
    for (int64_t row = 0; row < seen->count; row++) {
      const double weight = weight_of(seen, row);
      const int64_t ends[2] = {sender(seen, row), receiver(seen, row)};
      const double sd = fit.scale * scale[ends[0]] * scale[ends[1]];
      const double precision = weight / (sd * sd);
      const double residual = weight > 0 ? residual_at(seen, &fit, row) : 0;
      const double squares =
          precision * (residual * residual + doubt[ends[0]] + doubt[ends[1]]);
      add_interaction(&fit, ends, doubt, residual, precision, &of_interaction);
      for (int32_t end = 0; end < 2; end++) {
        const double slope =
            1 + fit.interaction * fit.levels.value[ends[1 - end]];
        add_derivatives(&of_level, ends[end], precision * residual * slope,
                        precision * slope * slope);
        add_derivatives(&of_scale, ends[end], squares - weight,
                        squares + weight);
      }
    }
    for (int64_t at = 0; at < count; at++) {
      doubt[at] = 1 / (of_level.information[at] + 1 / fit.levels.variance);
    }
    double shift = 0;
    change = step_effects(&fit.levels, &of_level, count, &shift);
    fit.location += 2 * shift;
    change += step_effects(&fit.log_scales, &of_scale, count, &shift);
    fit.scale = fmax(fit.scale * exp(2 * shift), 1e-6);
    fit.interaction +=
        step_share * *of_interaction.score / *of_interaction.information;
  }
  return fit;
}
