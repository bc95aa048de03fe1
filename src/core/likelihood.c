#include "likelihood.h"

#include <string.h>

// Each round shrinks the error by the squared correlation of the two blocks.
enum { SCALING_ROUNDS = 4 };

// Central differences over this step are right to a part in ten thousand.
static const double frailty_step = 0.02;

likelihood likelihood_new(const sbm_host *host, const design *x) {
  const int64_t rows = x->first_row[x->pairs];
  int64_t widest = 0;
  for (int32_t i = 0; i < x->seen->nodes; i++) {
    const int32_t width = x->likely->first[i + 1] - x->likely->first[i];
    widest = width > widest ? width : widest;
  }
  return (likelihood){
      .events = ALLOCATE(host, x->at.count, double),
      .expected = ALLOCATE(host, x->at.count, double),
      .information = ALLOCATE(host, x->at.count, double),
      .row_chance = ALLOCATE(host, rows, double),
      .row_information = ALLOCATE(host, rows, double),
      .constants = ALLOCATE(host, (int64_t)3 * TABULATED_COUNTS, double),
      .own = ALLOCATE(host, widest * widest, derivatives),
      .joint = ALLOCATE(host, widest * widest, double),
      .row_of = ALLOCATE(host, x->likely->classes, int64_t),
  };
}

// Scales the rows and columns of a pair's likelihood until they add up to the
// two nodes' beliefs. That is the pair's belief at a fixed point of
// propagation, found without the messages.
static void scale_to_margins(double *joint, const double *rows, int32_t height,
                             const double *columns, int32_t width) {
  for (int32_t turn = 0; turn < 2 * SCALING_ROUNDS; turn++) {
    const bool by_row = turn % 2 == 0;
    const int32_t length = by_row ? width : height;
    const int64_t stride = by_row ? 1 : width;
    for (int32_t line = 0; line < (by_row ? height : width); line++) {
      double *cells = joint + (int64_t)line * (by_row ? width : 1);
      double total = 0;
      for (int32_t at = 0; at < length; at++) {
        total += cells[at * stride];
      }
      const double factor = (by_row ? rows : columns)[line] / total;
      for (int32_t at = 0; at < length; at++) {
        cells[at * stride] *= factor;
      }
    }
  }
}

// Otherwise the two nodes' beliefs leave their pair's no choice.
static inline bool are_both_in_doubt(const likely_blocks *likely,
                                     pair_ends ends) {
  return likely->first[ends.from + 1] - likely->first[ends.from] > 1 &&
         likely->first[ends.to + 1] - likely->first[ends.to] > 1;
}

// Sets the chance of each row of a pair, from their log densities in `own`.
static void weigh_rows(const design *x, int64_t pair, double precision,
                       const likelihood *sums) {
  const likely_blocks *likely = x->likely;
  const pair_ends ends = ends_of(x->seen, pair);
  const int64_t first = x->first_row[pair];
  const int64_t rows = x->first_row[pair + 1] - first;
  const int32_t ours = likely->first[ends.from];
  const int32_t theirs = likely->first[ends.to];
  const int32_t height = likely->first[ends.from + 1] - ours;
  const int32_t width = likely->first[ends.to + 1] - theirs;
  double *chance = sums->row_chance + first;
  double peak = -INFINITY;
  for (int64_t row = 0; row < rows; row++) {
    peak = fmax(peak, sums->own[row].log_density);
    sums->row_of[x->row_class[first + row]] = row;
  }
  for (int64_t row = 0; row < rows; row++) {
    // As in propagation, no pair counts for more than a ratio of 1e30.
    chance[row] =
        fmax(exp(precision * (sums->own[row].log_density - peak)), 1e-30);
  }
  // Fills `joint`, and then reads it.
  for (int32_t turn = 0; turn < 2; turn++) {
    double *cell = sums->joint;
    for (int32_t a = ours; a < ours + height; a++) {
      for (int32_t b = theirs; b < theirs + width; b++, cell++) {
        const int64_t row = sums->row_of[class_between(likely, a, b)];
        if (turn == 0) {
          *cell = likely->share[b] * chance[row];
        } else {
          chance[row] += *cell;
        }
      }
    }
    if (turn == 0) {
      scale_to_margins(sums->joint, likely->share + ours, height,
                       likely->share + theirs, width);
      memset(chance, 0, (size_t)rows * sizeof(double));
    }
  }
}

// A listed pair as the family sees it.
typedef struct {
  pair_ends ends;
  double value;
  double times; // 0 if it was not observed
  double inclusion;
  double shared;  // its predictor but for the intercept, or that's exponential
  double silence; // how often the blocks' totals count it as silent
} pair_data;

// Fills the scratch of the design that read_pair() needs.
static void set_rates(const design *x, const double *parameters) {
  set_effects(x, parameters);
  for (int64_t i = 0; i < x->at.count; i++) {
    x->rate[i] = bounded_exp(
        i < x->at.deviations ? parameters[i] : x->effect[i - x->at.deviations]);
  }
}

static inline pair_data read_pair(const design *x, family law,
                                  const double *parameters, int64_t pair) {
  const observations *seen = x->seen;
  pair_data data = {.ends = ends_of(seen, pair), .silence = seen->silent};
  if (pair >= seen->count) {
    const double exposed = seen->exposed ? seen->exposed[data.ends.from] : 1;
    data.silence = exposed * exposed / (seen->directed ? 1 : 2);
  } else {
    const double times = seen->times ? seen->times[pair] : 1;
    data.silence *= times;
    if (!isnan(seen->value[pair])) {
      data.value = seen->value[pair];
      data.times = times;
      data.inclusion = seen->inclusion ? seen->inclusion[pair] : 1;
    }
  }
  if (law.kind == FAMILY_NORMAL || seen->terms > 0 || seen->offset) {
    data.shared = shared_predictor(x, parameters, pair, data.ends) +
                  (seen->offset ? seen->offset[pair] : 0);
    data.shared =
        law.kind == FAMILY_NORMAL ? data.shared : bounded_exp(data.shared);
    return data;
  }
  const double *rate = x->rate + x->at.deviations; // A product spares an exp().
  data.shared =
      (seen->active ? rate[data.ends.sender] * rate[data.ends.receiver] : 1) *
      (seen->levels ? x->rate[x->at.levels + data.ends.epoch] : 1);
  return data;
}

static inline double class_mean(const design *x, family law,
                                const double *parameters, pair_data data,
                                int32_t c) {
  return law.kind == FAMILY_NORMAL ? data.shared + parameters[c]
                                   : data.shared * x->rate[c];
}

// Among silent pairs, which are Poisson zeros, a link counts as one event.
static inline derivatives listed_derivatives(family law, pair_data data,
                                             double mean, bool density) {
  if (data.times == 0) {
    return (derivatives){0};
  }
  derivatives own =
      family_derivatives(law, data.value, mean, data.inclusion, density);
  if (data.silence > 0 && law.kind == FAMILY_PRESENCE && data.value > 0) {
    own.expected = 1 - own.events;
    own.events = 1;
  }
  return own;
}

// A larger frailty lowers the information, and so the price of integrating out
// the parameters of this `doubt`.
static void add_frailty(family law, pair_data data, double mean, derivatives at,
                        double weight, double doubt, likelihood *sums) {
  double rise[2];
  for (int32_t side = 0; side < 2; side++) {
    const derivatives there = count_derivatives(sums->nearby[side], data.value,
                                                mean, data.inclusion, true);
    rise[side] = there.log_density - at.log_density;
  }
  const double hazard = mean / (1 + law.spread * mean);
  sums->frailty_score += weight * ((rise[1] - rise[0]) / (2 * frailty_step) +
                                   law.spread * hazard * hazard * doubt / 2);
  sums->frailty_information -=
      weight * (rise[1] + rise[0]) / (frailty_step * frailty_step);
}

static inline void add_rows(const design *x, family law,
                            const double *parameters, int64_t pair,
                            pair_data data, const double *doubt,
                            likelihood *sums) {
  const double *deviations = doubt ? doubt + x->at.deviations : NULL;
  const double node_doubt =
      doubt && x->seen->active
          ? deviations[data.ends.sender] + deviations[data.ends.receiver]
          : 0;
  derivatives total = {0};
  for (int64_t row = x->first_row[pair]; row < x->first_row[pair + 1]; row++) {
    const int32_t c = x->row_class[row];
    const derivatives own = sums->own[row - x->first_row[pair]];
    const double weight = data.times * sums->row_chance[row];
    const double mean = class_mean(x, law, parameters, data, c);
    const double silent = data.silence * x->row_share[row] * mean;
    const derivatives added = {weight * own.log_density, weight * own.events,
                               weight * own.expected - silent,
                               weight * own.information - silent};
    sums->row_information[row] = added.information;
    sums->events[c] += added.events;
    sums->expected[c] += added.expected;
    sums->information[c] += added.information;
    sums->log_likelihood += added.log_density;
    sums->silent_events -= silent;
    sums->squares += weight * (data.value - mean) * (data.value - mean);
    total.events += added.events;
    total.expected += added.expected;
    total.information += added.information;
    if (doubt && weight > 0) {
      add_frailty(law, data, mean, own, weight, node_doubt + doubt[c], sums);
    }
  }
  sums->observed += data.times;
  add_pair(x, pair, data.ends, total.events, false, sums->events);
  add_pair(x, pair, data.ends, total.expected, false, sums->expected);
  add_pair(x, pair, data.ends, total.information, true, sums->information);
}

static family tabulated_counts(double frailty, double *constants) {
  for (int32_t count = 0; count < TABULATED_COUNTS; count++) {
    constants[count] = count_constant(count, frailty);
  }
  return (family){FAMILY_COUNT, frailty, constants};
}

void evaluate_likelihood(const design *x, family law, const double *parameters,
                         likelihood_plan plan, likelihood *sums) {
  const size_t bytes = (size_t)x->at.count * sizeof(double);
  if (law.kind == FAMILY_COUNT) {
    law = tabulated_counts(law.spread, sums->constants);
  }
  for (int64_t side = 0; plan.doubt && side < 2; side++) {
    sums->nearby[side] =
        tabulated_counts(law.spread * exp(side ? frailty_step : -frailty_step),
                         sums->constants + (side + 1) * TABULATED_COUNTS);
  }
  set_rates(x, parameters);
  memset(sums->events, 0, bytes);
  memset(sums->expected, 0, bytes);
  sums->silent_events = add_silent_events(x, NULL, sums->expected);
  memcpy(sums->information, sums->expected, bytes);
  sums->log_likelihood = sums->observed = sums->squares = 0;
  sums->frailty_score = sums->frailty_information = 0;
  for (int64_t pair = 0; pair < x->pairs; pair++) {
    const pair_data data = read_pair(x, law, parameters, pair);
    const int64_t first = x->first_row[pair];
    const int64_t rows = x->first_row[pair + 1] - first;
    const bool weighed =
        rows > 1 && data.times > 0 && are_both_in_doubt(x->likely, data.ends);
    for (int64_t row = first; row < first + rows; row++) {
      sums->own[row - first] = listed_derivatives(
          law, data, class_mean(x, law, parameters, data, x->row_class[row]),
          plan.density || plan.doubt || weighed);
      sums->row_chance[row] = data.times > 0 ? x->row_share[row] : 0;
    }
    if (weighed) {
      weigh_rows(x, pair, plan.precision, sums);
    }
    add_rows(x, law, parameters, pair, data, plan.doubt, sums);
  }
  sums->log_likelihood -= sums->silent_events;
  set_slope(x, false, sums->events);
  set_slope(x, false, sums->expected);
  set_slope(x, true, sums->information);
}

void pair_derivatives(const design *x, family law, const double *parameters,
                      double *intercept, double *events, double *expected) {
  set_rates(x, parameters);
  for (int64_t pair = 0; pair < x->seen->count; pair++) {
    const pair_data data = read_pair(x, law, parameters, pair);
    const int64_t first = x->first_row[pair];
    const int64_t end = x->first_row[pair + 1];
    double shift = 0; // from the intercept of the first row
    for (int64_t row = first + 1; row < end; row++) {
      shift += x->row_share[row] * (parameters[x->row_class[row]] -
                                    parameters[x->row_class[first]]);
    }
    double mean = class_mean(x, law, parameters, data, x->row_class[first]);
    if (shift != 0) {
      mean = law.kind == FAMILY_NORMAL ? mean + shift : mean * exp(shift);
    }
    const derivatives own = listed_derivatives(law, data, mean, false);
    intercept[pair] = parameters[x->row_class[first]] + shift;
    events[pair] = own.events;
    expected[pair] = own.expected;
  }
}
