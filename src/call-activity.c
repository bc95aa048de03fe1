#include "core/activity.h"
#include "init.h"

#include <math.h>
#include <string.h>

static observations unpack_observations(SEXP list) {
  const int32_t nodes = unpack_int(list_field(list, "n"), 1, MOST_NODES, "n");
  const int64_t count = Rf_xlength(list_field(list, "from"));
  SEXP times = list_field(list, "times");
  return (observations){
      .nodes = nodes,
      .row_nodes =
          unpack_int(list_field(list, "row_nodes"), 0, nodes - 1, "row_nodes"),
      .directed = unpack_flag(list_field(list, "directed"), "directed"),
      .silent = unpack_flag(list_field(list, "silent"), "silent"),
      .count = count,
      .from = unpack_ints(list_field(list, "from"), count, 1, nodes, "from"),
      .to = unpack_ints(list_field(list, "to"), count, 1, nodes, "to"),
      .value = unpack_doubles(list_field(list, "value"), count, "value"),
      .times = Rf_isNull(times) ? NULL : unpack_doubles(times, count, "times"),
  };
}

static SEXP pack_effects(const node_effects *effects, int64_t count) {
  const char *names[] = {"value",      "information", "variance",
                         "parameters", "cost",        ""};
  SEXP list = PROTECT(Rf_mkNamed(VECSXP, names));
  memcpy(new_double_field(list, 0, count), effects->value,
         (size_t)count * sizeof(double));
  memcpy(new_double_field(list, 1, count), effects->information,
         (size_t)count * sizeof(double));
  *new_double_field(list, 2, 1) = effects->variance;
  *new_double_field(list, 3, 1) = effects->parameters;
  *new_double_field(list, 4, 1) = effects->cost;
  UNPROTECT(1);
  return list;
}

SEXP call_fit_rates(SEXP list, SEXP presence, SEXP frailty) {
  const sbm_host host = r_host(R_NilValue);
  const observations seen = unpack_observations(list);
  const rate_activity fit =
      fit_rates(&host, &seen, unpack_flag(presence, "presence"),
                unpack_double(frailty, "frailty"));
  const char *names[] = {"effects", "rate", "frailty", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  SET_VECTOR_ELT(result, 0, pack_effects(&fit.effects, effect_count(&seen)));
  *new_double_field(result, 1, 1) = fit.rate;
  *new_double_field(result, 2, 1) = fit.frailty;
  UNPROTECT(1);
  return result;
}

// `loadings` is a matrix of categories by traits.
SEXP call_fit_categories(SEXP list, SEXP traits, SEXP loadings) {
  const sbm_host host = r_host(R_NilValue);
  const observations seen = unpack_observations(list);
  const int32_t columns = unpack_int(traits, 1, UINT8_MAX, "traits");
  const int32_t rows =
      (int32_t)fmin((double)Rf_xlength(loadings) / columns, UINT8_MAX);
  const category_activity fit = fit_categories(
      &host, &seen, rows, columns,
      unpack_doubles(loadings, (int64_t)rows * columns, "loadings"));
  const char *names[] = {"effects", "odds", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  SEXP effects = SET_VECTOR_ELT(result, 0, Rf_allocVector(VECSXP, columns));
  for (int32_t t = 0; t < columns; t++) {
    SET_VECTOR_ELT(effects, t,
                   pack_effects(fit.effects + t, effect_count(&seen)));
  }
  double *odds = new_double_field(result, 1, rows);
  for (int32_t c = 0; c < rows; c++) {
    odds[c] = fit.odds[c];
  }
  UNPROTECT(1);
  return result;
}

SEXP call_fit_levels(SEXP list) {
  const sbm_host host = r_host(R_NilValue);
  const observations seen = unpack_observations(list);
  const level_activity fit = fit_levels(&host, &seen);
  const char *names[] = {"levels",      "log_scales", "location",
                         "interaction", "scale",      ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  SET_VECTOR_ELT(result, 0, pack_effects(&fit.levels, effect_count(&seen)));
  SET_VECTOR_ELT(result, 1, pack_effects(&fit.log_scales, effect_count(&seen)));
  *new_double_field(result, 2, 1) = fit.location;
  *new_double_field(result, 3, 1) = fit.interaction;
  *new_double_field(result, 4, 1) = fit.scale;
  UNPROTECT(1);
  return result;
}
