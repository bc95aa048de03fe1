#include "bridge-network.h"
#include "core/propagation.h"
#include "init.h"

#include <string.h>

enum { MOST_SWEEPS = 10000, MOST_STARTS = 100 };

// Each node's `count` of candidates, with their `column` and `value`.
static void pack_beliefs(const belief_state *state, SEXP result) {
  const int32_t nodes = state->kernel->data->graph.nodes;
  const char *names[] = {"count", "column", "value", ""};
  SEXP beliefs = SET_VECTOR_ELT(result, 1, Rf_mkNamed(VECSXP, names));
  int32_t *count = new_int_field(beliefs, 0, nodes);
  int32_t *column = new_int_field(beliefs, 1, state->first[nodes]);
  copy_field(beliefs, 2, state->belief, state->first[nodes]);
  int32_t *labels = new_int_field(result, 2, nodes);
  for (int32_t i = 0; i < nodes; i++) {
    int64_t best = state->first[i];
    for (int64_t at = best; at < state->first[i + 1]; at++) {
      column[at] = state->candidate[at] + 1;
      best = state->belief[at] > state->belief[best] ? at : best;
    }
    count[i] = (int32_t)(state->first[i + 1] - state->first[i]);
    labels[i] = column[best];
  }
}

static void pack_counts(const belief_state *state, SEXP result, int32_t field) {
  if (state->table) {
    copy_field(result, field, state->shares->counted, counted_size(state));
  }
}

typedef struct {
  block_state start;
  belief_state state;
  propagation_plan plan;
  propagation_result result;
} propagation;

typedef struct {
  network data;
  SEXP starts, blocks, control;
  propagation *runs;
} propagations;

static void unpack_propagation(const sbm_host *host, int32_t index,
                               void *shared) {
  const propagations *all = shared;
  const network *data = &all->data;
  SEXP control = all->control;
  propagation *run = all->runs + index;
  run->start = unpack_blocks(host, data, VECTOR_ELT(all->starts, index),
                             all->blocks, !has_linear_term(data));
  const int32_t nodes = data->graph.nodes;
  const int32_t count = run->start.kernel.blocks;
  SEXP shares = list_field(control, "log_shares");
  // One prior for all nodes, or one for each, of which the plan sees the first.
  const int64_t priors =
      Rf_xlength(shares) > count ? (int64_t)count * nodes : count;
  run->plan = (propagation_plan){
      .sweeps =
          unpack_int(list_field(control, "sweeps"), 1, MOST_SWEEPS, "sweeps"),
      .tolerance = unpack_double(list_field(control, "tolerance"), "tolerance"),
      .log_shares =
          Rf_isNull(shares) ? NULL : unpack_doubles(shares, priors, "shares"),
      .bar = unpack_double(list_field(control, "bar"), "bar"),
  };
  const int32_t widest =
      unpack_int(list_field(control, "widest"), 0, count, "widest");
  kernel_keep_empty_blocks(&run->start.kernel);
  blocks_estimate(&run->start);
  SEXP known = list_field(control, "known");
  run->state = belief_start(
      &run->start, widest,
      Rf_isNull(known) ? NULL : unpack_ints(known, nodes, 0, 1, "known"));
  if (run->plan.log_shares && priors > count) {
    run->state.log_prior =
        memcpy(ALLOCATE(host, priors, double), run->plan.log_shares,
               (size_t)priors * sizeof(double));
    run->state.prior_stride = count;
  }
}

static void run_propagation(const sbm_host *host, int32_t index, void *shared) {
  propagation *run = ((const propagations *)shared)->runs + index;
  run->result = propagate(host, &run->state, &run->plan);
  run->state.step = NULL; // Its memory ends with the job.
}

static SEXP pack_propagation(const belief_state *state,
                             propagation_result run) {
  const char *names[] = {"kernel",     "beliefs",   "labels",
                         "log_shares", "counts",    "log_likelihood",
                         "evidence",   "sweeps",    "converged",
                         "change",     "of_labels", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  SET_VECTOR_ELT(result, 0, pack_kernel(state->kernel));
  pack_beliefs(state, result);
  copy_field(result, 3, state->log_prior, state->kernel->blocks);
  pack_counts(state, result, 4);
  *new_double_field(result, 5, 1) = run.log_likelihood;
  *new_double_field(result, 6, 1) = run.evidence;
  *new_int_field(result, 7, 1) = run.sweeps;
  SET_VECTOR_ELT(result, 8, Rf_ScalarLogical(run.converged));
  *new_double_field(result, 9, 1) = run.change;
  *new_double_field(result, 10, 1) = run.of_labels;
  UNPROTECT(1);
  return result;
}

// A run from each of the labellings that `starts` lists.
SEXP call_propagate(SEXP list, SEXP starts, SEXP blocks, SEXP control,
                    SEXP threads) {
  const sbm_host host = r_host(threads);
  const network data = unpack_network(&host, list);
  if (TYPEOF(starts) != VECSXP || XLENGTH(starts) > MOST_STARTS) {
    raise_damaged("starts", "is not a short list");
  }
  const int32_t count = (int32_t)XLENGTH(starts);
  propagation *runs = ALLOCATE(&host, count, propagation);
  propagations all = {data, starts, blocks, control, runs};
  run_jobs(&host,
           &(job_set){unpack_propagation, run_propagation, &all, count, 0});
  SEXP results = PROTECT(Rf_allocVector(VECSXP, count));
  for (int32_t at = 0; at < count; at++) {
    SET_VECTOR_ELT(results, at,
                   pack_propagation(&runs[at].state, runs[at].result));
  }
  UNPROTECT(1);
  return results;
}

SEXP call_fit_pair_mixture(SEXP list, SEXP labels, SEXP blocks, SEXP control,
                           SEXP threads) {
  const sbm_host host = r_host(threads);
  const network data = unpack_network(&host, list);
  block_state start = unpack_blocks(&host, &data, labels, blocks, false);
  const int32_t count = start.kernel.blocks;
  const int64_t length = cell_at(&start.kernel, count, 0);
  const double *coefficients =
      unpack_doubles(list_field(control, "coefficients"), length, "laws");
  const double *log_shares =
      unpack_doubles(list_field(control, "log_shares"), count, "shares");
  const int32_t steps =
      unpack_int(list_field(control, "steps"), 1, MOST_SWEEPS, "steps");
  const double rival = unpack_double(list_field(control, "rival"), "rival");
  kernel_keep_empty_blocks(&start.kernel);
  blocks_estimate(&start);
  belief_state state = belief_start(&start, 0, NULL);
  memcpy(start.kernel.cells.coefficients, coefficients,
         (size_t)length * sizeof(double));
  memcpy(state.log_prior, log_shares, (size_t)count * sizeof(double));
  const double reached = fit_pair_mixture(&host, &state, steps, rival);

  const char *names[] = {"log_likelihood", "counts", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  *new_double_field(result, 0, 1) = reached;
  pack_counts(&state, result, 1);
  UNPROTECT(1);
  return result;
}
