#include "core/belief.h"
#include "init.h"

// Sweeps between two estimates of the model, and the sweep from which messages
// that have not settled are damped.
enum { SWEEPS_PER_ESTIMATE = 2, FIRST_DAMPED_SWEEP = 30, MOST_SWEEPS = 10000 };

static block_kernel unpack_kernel(const sbm_host *host, SEXP classes,
                                  int32_t blocks) {
  if (Rf_isNull(classes)) {
    return (block_kernel){.blocks = blocks, .classes = 2};
  }
  const int32_t cells = blocks * blocks;
  const int32_t *given = unpack_ints(classes, cells, 1, cells, "classes");
  int32_t *class_of = ALLOCATE(host, cells, int32_t);
  int32_t count = 0;
  for (int32_t cell = 0; cell < cells; cell++) {
    class_of[cell] = given[cell] - 1;
    count = given[cell] > count ? given[cell] : count;
  }
  return (block_kernel){blocks, count, class_of};
}

static potentials unpack_potentials(SEXP model, const belief_state *state,
                                    int32_t most_terms) {
  const int64_t classes = state->kernel.classes;
  SEXP scaled = list_field(model, "scaled");
  const int64_t terms = Rf_xlength(scaled) / classes;
  if (terms > most_terms) {
    raise_damaged("scaled", "has the wrong length");
  }
  return (potentials){
      .log_density = unpack_doubles(list_field(model, "log_density"),
                                    state->graph->types * classes, "density"),
      .log_prior = unpack_doubles(list_field(model, "log_prior"),
                                  state->kernel.blocks, "log_prior"),
      .terms = (int32_t)terms,
      .activity = unpack_doubles(list_field(model, "activity"),
                                 terms * state->graph->nodes, "activity"),
      .silent = unpack_doubles(list_field(model, "silent"), classes, "silent"),
      .scaled = unpack_doubles(scaled, terms * classes, "scaled"),
  };
}

static SEXP pack_beliefs(const belief_state *state) {
  const int32_t nodes = state->graph->nodes;
  const int32_t blocks = state->kernel.blocks;
  SEXP beliefs = Rf_allocMatrix(REALSXP, nodes, blocks);
  double *values = REAL(beliefs);
  for (int64_t k = 0; k < blocks; k++) {
    for (int64_t i = 0; i < nodes; i++) {
      values[k * nodes + i] = state->belief[i * blocks + k];
    }
  }
  return beliefs;
}

static SEXP pack_counts(const sbm_host *host, const belief_state *state) {
  SEXP counts =
      Rf_allocMatrix(REALSXP, state->graph->types, state->kernel.classes);
  belief_pair_counts(host, state, REAL(counts));
  return counts;
}

// Evaluates estimate(beliefs, counts) in R.
static SEXP estimate_model(const sbm_host *host, SEXP estimate,
                           const belief_state *state, bool with_counts) {
  SEXP beliefs = PROTECT(pack_beliefs(state));
  SEXP counts = PROTECT(with_counts ? pack_counts(host, state) : R_NilValue);
  SEXP call = PROTECT(Rf_lang3(estimate, beliefs, counts));
  SEXP model = Rf_eval(call, R_BaseEnv);
  UNPROTECT(3);
  return model;
}

// Alternates `estimate` with sweeps. The loop is here, not in R, so that the
// messages are never copied. With no sweeps it only counts the pairs.
SEXP call_propagate(SEXP graph, SEXP beliefs, SEXP classes, SEXP estimate,
                    SEXP control, SEXP threads) {
  const sbm_host host = r_host(threads);
  const pair_graph lists = unpack_graph(graph);
  if (!Rf_isMatrix(beliefs) || Rf_ncols(beliefs) < 1 ||
      Rf_ncols(beliefs) > INT16_MAX || lists.nodes < 1) {
    raise_damaged("beliefs", "has the wrong shape");
  }
  if (!Rf_isFunction(estimate)) {
    raise_damaged("estimate", "has the wrong type");
  }
  const int32_t blocks = Rf_ncols(beliefs);
  const int32_t most_sweeps =
      unpack_int(list_field(control, "sweeps"), 0, MOST_SWEEPS, "sweeps");
  const int32_t most_terms =
      unpack_int(list_field(control, "terms"), 0, INT16_MAX, "terms");
  const double tolerance =
      unpack_double(list_field(control, "tolerance"), "tolerance");
  const bool with_counts = unpack_flag(list_field(control, "counts"), "counts");
  const double *start =
      unpack_doubles(beliefs, (int64_t)lists.nodes * blocks, "beliefs");

  belief_state state = belief_start(
      &host, &lists, unpack_kernel(&host, classes, blocks), start, most_terms);
  const char *names[] = {"model",  "beliefs",   "counts", "log_likelihood",
                         "sweeps", "converged", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  int32_t sweeps = 0;
  bool converged = false;
  for (; sweeps < most_sweeps && !converged; sweeps++) {
    const bool fresh = sweeps % SWEEPS_PER_ESTIMATE == 0;
    if (fresh) {
      SEXP model = SET_VECTOR_ELT(
          result, 0, estimate_model(&host, estimate, &state, with_counts));
      belief_set_model(&host, &state,
                       unpack_potentials(model, &state, most_terms));
    }
    const double damping = sweeps < FIRST_DAMPED_SWEEP ? 0 : 0.3;
    const double change = belief_sweep(&host, &state, damping);
    converged = fresh && sweeps > 0 && change < tolerance;
  }
  SET_VECTOR_ELT(result, 1, pack_beliefs(&state));
  SET_VECTOR_ELT(result, 2,
                 with_counts ? pack_counts(&host, &state) : R_NilValue);
  *new_double_field(result, 3, 1) =
      sweeps > 0 ? belief_log_likelihood(&host, &state) : NA_REAL;
  *new_int_field(result, 4, 1) = sweeps;
  SET_VECTOR_ELT(result, 5, Rf_ScalarLogical(converged));
  UNPROTECT(1);
  return result;
}
