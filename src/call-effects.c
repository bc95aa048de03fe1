#include "core/effect-curves.h"
#include "core/effects.h"
#include "init.h"

#include <string.h>

enum { MOST_STEPS = 1000, MOST_TERMS = 100000 };

static const double *optional_doubles(SEXP list, const char *name,
                                      int64_t length) {
  SEXP values = list_field(list, name);
  return Rf_isNull(values) ? NULL : unpack_doubles(values, length, name);
}

static observations unpack_observations(SEXP list) {
  const int32_t nodes = unpack_int(list_field(list, "n"), 1, MOST_NODES, "n");
  const int64_t count = Rf_xlength(list_field(list, "from"));
  observations seen = {
      .nodes = nodes,
      .epochs = unpack_int(list_field(list, "epochs"), 1, nodes, "epochs"),
      .row_nodes =
          unpack_int(list_field(list, "row_nodes"), 0, nodes - 1, "row_nodes"),
      .directed = unpack_flag(list_field(list, "directed"), "directed"),
      .silent = unpack_flag(list_field(list, "silent"), "silent"),
      .exposed = optional_doubles(list, "exposed", nodes),
      .count = count,
      .from = unpack_ints(list_field(list, "from"), count, 1, nodes, "from"),
      .to = unpack_ints(list_field(list, "to"), count, 1, nodes, "to"),
      .value = unpack_doubles(list_field(list, "value"), count, "value"),
      .times = optional_doubles(list, "times", count),
      .offset = optional_doubles(list, "offset", count),
      .inclusion = optional_doubles(list, "inclusion", count),
      .terms = unpack_int(list_field(list, "terms"), 0, MOST_TERMS, "terms"),
      .active = unpack_flag(list_field(list, "active"), "active"),
  };
  SEXP snapshot = list_field(list, "snapshot");
  int32_t times = seen.epochs;
  if (!Rf_isNull(snapshot)) {
    times =
        unpack_int(list_field(list, "snapshots"), 1, INT32_MAX, "snapshots");
    seen.snapshot = unpack_ints(snapshot, count, 1, times, "snapshot");
  }
  seen.levels = times > 1 ? times : 0;
  if (nodes % seen.epochs != 0 || seen.row_nodes >= nodes / seen.epochs ||
      (seen.silent && (seen.terms > 0 || seen.offset || seen.snapshot))) {
    raise_damaged("observations", "is out of range");
  }
  if (seen.terms > 0) {
    seen.covariates = unpack_doubles(list_field(list, "design"),
                                     seen.terms * count, "design");
  }
  const parameter_layout at = layout_of(&seen, 1);
  seen.guide = optional_doubles(list, "guide", at.count - at.deviations);
  return seen;
}

static likely_blocks unpack_likely(SEXP list, int32_t nodes) {
  const int32_t blocks =
      unpack_int(list_field(list, "blocks"), 1, MOST_BLOCKS, "blocks");
  const int64_t cells = (int64_t)blocks * blocks;
  const int32_t classes =
      unpack_int(list_field(list, "classes"), 1, (int32_t)cells, "classes");
  const int32_t *first = unpack_ints(list_field(list, "first"),
                                     (int64_t)nodes + 1, 0, INT32_MAX, "first");
  for (int32_t i = 0; i < nodes; i++) {
    if (first[i + 1] <= first[i] || first[i + 1] - first[i] > blocks) {
      raise_damaged("first", "is out of range");
    }
  }
  return (likely_blocks){
      blocks,
      classes,
      unpack_ints(list_field(list, "class"), cells, 1, classes, "class"),
      first,
      unpack_ints(list_field(list, "block"), first[nodes], 1, blocks, "block"),
      unpack_doubles(list_field(list, "share"), first[nodes], "share")};
}

static effects_plan unpack_plan(SEXP list) {
  return (effects_plan){
      unpack_int(list_field(list, "steps"), 0, MOST_STEPS, "steps"),
      unpack_double(list_field(list, "tolerance"), "tolerance"),
      unpack_flag(list_field(list, "free_spread"), "free_spread"),
      unpack_double(list_field(list, "precision"), "precision"),
      unpack_double(list_field(list, "intercept_precision"), "precision"),
      unpack_double(list_field(list, "beta_precision"), "precision")};
}

enum {
  PARAMETERS,
  STEP,
  VARIANCE,
  EVENTS,
  EXPECTED,
  INFORMATION,
  COVARIANCE,
  PAIR_INTERCEPT,
  PAIR_EVENTS,
  PAIR_EXPECTED,
  ROW_PAIR,
  ROW_CLASS,
  ROW_CHANCE,
  SPREAD,
  EFFECTIVE,
  LOG_LIKELIHOOD,
  SILENT_EVENTS
};

static void pack_rows(const design *x, const likelihood *sums, SEXP result) {
  const int64_t rows = x->first_row[x->seen->count];
  int32_t *pairs = new_int_field(result, ROW_PAIR, rows);
  int32_t *classes = new_int_field(result, ROW_CLASS, rows);
  for (int64_t pair = 0; pair < x->seen->count; pair++) {
    for (int64_t row = x->first_row[pair]; row < x->first_row[pair + 1];
         row++) {
      pairs[row] = (int32_t)(pair + 1);
      classes[row] = x->row_class[row] + 1;
    }
  }
  copy_field(result, ROW_CHANCE, sums->row_chance, rows);
}

// `start` has the `family`, its `spread`, the `parameters` and their
// `variance`.
SEXP call_fit_effects(SEXP observed, SEXP blocks, SEXP start, SEXP control) {
  const sbm_host host = r_host(R_NilValue);
  const observations seen = unpack_observations(observed);
  const likely_blocks likely = unpack_likely(blocks, seen.nodes);
  const effects_plan plan = unpack_plan(control);
  const design x = design_new(&host, &seen, &likely);
  const int64_t count = x.at.count;
  const int32_t kind =
      unpack_int(list_field(start, "family"), 1, FAMILY_KINDS, "family");
  const double *variance =
      unpack_doubles(list_field(start, "variance"), RANDOM_GROUPS, "variance");
  const char *names[] = {"parameters",     "step",           "variance",
                         "events",         "expected",       "information",
                         "covariance",     "pair_intercept", "pair_events",
                         "pair_expected",  "row_pair",       "row_class",
                         "row_chance",     "spread",         "effective",
                         "log_likelihood", "silent_events",  ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  effects_fit fit = {
      .law = {(family_kind)(kind - 1),
              unpack_double(list_field(start, "spread"), "spread"), NULL},
      .parameters = copy_field(
          result, PARAMETERS,
          unpack_doubles(list_field(start, "parameters"), count, "parameters"),
          count),
      .step = ALLOCATE(&host, count, double),
  };
  memcpy(fit.variance, variance, sizeof fit.variance);
  const bool errors = unpack_flag(list_field(control, "errors"), "errors");
  fit_effects(&host, &x, &plan, &fit,
              errors ? new_double_field(result, COVARIANCE, count * seen.terms)
                     : NULL);
  copy_field(result, STEP, fit.step, count);
  copy_field(result, VARIANCE, fit.variance, RANDOM_GROUPS);
  copy_field(result, EVENTS, fit.sums.events, count);
  copy_field(result, EXPECTED, fit.sums.expected, count);
  copy_field(result, INFORMATION, fit.sums.information, count);
  copy_field(result, SPREAD, &fit.law.spread, 1);
  copy_field(result, EFFECTIVE, &fit.effective, 1);
  copy_field(result, LOG_LIKELIHOOD, &fit.sums.log_likelihood, 1);
  copy_field(result, SILENT_EVENTS, &fit.sums.silent_events, 1);
  if (unpack_flag(list_field(control, "pairs"), "pairs")) {
    pair_derivatives(&x, fit.law, fit.parameters,
                     new_double_field(result, PAIR_INTERCEPT, seen.count),
                     new_double_field(result, PAIR_EVENTS, seen.count),
                     new_double_field(result, PAIR_EXPECTED, seen.count));
    pack_rows(&x, &fit.sums, result);
  }
  UNPROTECT(1);
  return result;
}

SEXP call_effect_curves(SEXP list, SEXP grid) {
  const sbm_host host = r_host(R_NilValue);
  const int64_t count = Rf_xlength(list_field(list, "mode"));
  const int64_t points = Rf_xlength(grid);
  if (count > INT32_MAX || points > INT32_MAX) {
    raise_damaged("grid", "has the wrong length");
  }
  const effect_curves curves = {
      (int32_t)count, unpack_flag(list_field(list, "normal"), "normal"),
      unpack_doubles(list_field(list, "mode"), count, "mode"),
      unpack_doubles(list_field(list, "information"), count, "information"),
      unpack_doubles(list_field(list, "saturation"), count, "saturation")};
  const double *places = unpack_doubles(grid, points, "grid");
  check_allocation(count * points, sizeof(double));
  const char *names[] = {"likelihood", "top", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  double *table = REAL(SET_VECTOR_ELT(
      result, 0, Rf_allocMatrix(REALSXP, (int32_t)count, (int32_t)points)));
  tabulate_curves(&host, &curves, places, (int32_t)points, table,
                  new_double_field(result, 1, count));
  UNPROTECT(1);
  return result;
}
