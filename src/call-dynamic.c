#include "bridge-network.h"
#include "core/dynamic-belief.h"
#include "init.h"

enum { MOST_SWEEPS = 10000 };

static epoch_set unpack_epochs(const sbm_host *host, const network *data,
                               SEXP list, SEXP blocks) {
  const int32_t count =
      unpack_int(list_field(list, "epochs"), 2, data->graph.nodes, "epochs");
  const int32_t nodes = data->graph.nodes / count;
  if (data->row_nodes >= nodes || data->node_term_count > 0 ||
      !are_separate_epochs(data, count)) {
    raise_damaged("epochs", "does not divide the pairs");
  }
  const int32_t *sides =
      unpack_ints(blocks, data->row_nodes ? 2 : 1, 1, nodes, "blocks");
  const int32_t k = sides[0] + (data->row_nodes ? sides[1] : 0);
  FOR_TERMS(t, data) {
    if (t->given_blocks > 0 && t->given_blocks < k) {
      raise_damaged("given", "has the wrong length");
    }
  }
  return epochs_new(host, data, count, sides[0], k);
}

static const int32_t *unpack_history(const sbm_host *host,
                                     const epoch_set *epochs, SEXP labels) {
  const network *data = epochs->kernel.data;
  const int32_t *history = unpack_labels(host, data, labels);
  for (int32_t i = 0; i < data->graph.nodes; i++) {
    if (history[i] >= epochs->kernel.blocks ||
        !is_open_to(epochs, i % epochs->nodes, history[i])) {
      raise_damaged("labels", "is out of range");
    }
  }
  return history;
}

static const double *unpack_initial(const epoch_set *epochs, SEXP initial) {
  const int64_t length = (int64_t)epochs->nodes * epochs->kernel.blocks;
  return Rf_isNull(initial) ? NULL : unpack_doubles(initial, length, "initial");
}

// As a matrix with a row for each copy of a node.
static void pack_by_copy(SEXP result, int32_t field, const epoch_set *epochs,
                         const double *values) {
  const int32_t copies = epochs->kernel.data->graph.nodes;
  const int32_t blocks = epochs->kernel.blocks;
  SET_VECTOR_ELT(result, field, Rf_allocMatrix(REALSXP, copies, blocks));
  double *matrix = REAL(VECTOR_ELT(result, field));
  for (int64_t i = 0; i < copies; i++) {
    for (int64_t a = 0; a < blocks; a++) {
      matrix[i + a * copies] = *values++;
    }
  }
}

SEXP call_estimate_epoch_kernel(SEXP list, SEXP labels, SEXP blocks) {
  const sbm_host host = r_host(R_NilValue);
  const network data = unpack_network(&host, list);
  epoch_set epochs = unpack_epochs(&host, &data, list, blocks);
  const int32_t *history = unpack_history(&host, &epochs, labels);
  for (int32_t epoch = 0; epoch < epochs.count; epoch++) {
    epochs_label(&host, &epochs, epoch,
                 history + (int64_t)epoch * epochs.nodes);
  }
  epochs_add_up(&epochs, 0, epochs.count);
  const double evidence = kernel_estimate(&epochs.kernel, true);
  kernel_set_coefficients(&epochs.kernel);

  const char *names[] = {"kernel", "log_likelihood", "evidence", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  SET_VECTOR_ELT(result, 0, pack_kernel(&epochs.kernel));
  *new_double_field(result, 1, 1) = kernel_log_likelihood(&epochs.kernel);
  *new_double_field(result, 2, 1) = evidence;
  UNPROTECT(1);
  return result;
}

SEXP call_propagate_epochs(SEXP list, SEXP labels, SEXP blocks, SEXP control,
                           SEXP threads) {
  const sbm_host host = r_host(threads);
  const network data = unpack_network(&host, list);
  epoch_set epochs = unpack_epochs(&host, &data, list, blocks);
  const int32_t first =
      unpack_int(list_field(control, "first"), 1, epochs.count, "first");
  const dynamic_plan plan = {
      .labels = unpack_history(&host, &epochs, labels),
      .first = first - 1,
      .end =
          unpack_int(list_field(control, "last"), first, epochs.count, "last"),
      .is_change = unpack_ints(list_field(control, "change"), epochs.count - 1,
                               0, 1, "change"),
      .initial = unpack_initial(&epochs, list_field(control, "initial")),
      .frozen = unpack_flag(list_field(control, "frozen"), "frozen"),
      .sweeps =
          unpack_int(list_field(control, "sweeps"), 1, MOST_SWEEPS, "sweeps"),
      .tolerance = unpack_double(list_field(control, "tolerance"), "tolerance"),
  };
  const dynamic_result found = propagate_epochs(&host, &epochs, &plan);
  const label_chain *chain = &found.chain;
  const int64_t count = chain->blocks;

  const char *names[] = {"kernel", "beliefs",    "initial",        "transition",
                         "moves",  "parameters", "log_likelihood", "evidence",
                         "sweeps", "converged",  "filtered",       ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  SET_VECTOR_ELT(result, 0, pack_kernel(&epochs.kernel));
  pack_by_copy(result, 1, &epochs, found.beliefs);
  copy_field(result, 2, chain->initial, count);
  copy_field(result, 3, chain->transition, count * count * chain->steps);
  copy_field(result, 4, chain->moves, count * count * chain->steps);
  *new_double_field(result, 5, 1) = chain->parameters;
  *new_double_field(result, 6, 1) = found.run.log_likelihood;
  *new_double_field(result, 7, 1) = found.run.evidence;
  *new_int_field(result, 8, 1) = found.run.sweeps;
  SET_VECTOR_ELT(result, 9, Rf_ScalarLogical(found.run.converged));
  pack_by_copy(result, 10, &epochs, found.filtered);
  UNPROTECT(1);
  return result;
}
