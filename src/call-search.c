#include "bridge-network.h"
#include "core/merges.h"
#include "core/search.h"
#include "init.h"

#include <math.h>
#include <string.h>

// A search changes the number of blocks, which such terms fix.
static network unpack_searched(const sbm_host *host, SEXP list) {
  const network data = unpack_network(host, list);
  FOR_TERMS(t, &data) {
    if (t->given_blocks > 0) {
      raise_damaged("given_blocks", "is out of range");
    }
  }
  return data;
}

static pair_features unpack_features(const sbm_host *host, SEXP list,
                                     int32_t types) {
  return (pair_features){
      unpack_type_table(host, list_field(list, "tables"), types, NULL),
      unpack_doubles(list_field(list, "affinity"), types, "affinity"),
      unpack_flag(list_field(list, "level_free"), "level_free")};
}

static search_plan unpack_plan(const sbm_host *host, const network *data,
                               SEXP list) {
  SEXP labels = list_field(list, "labels");
  search_plan plan = {
      .every_count =
          unpack_flag(list_field(list, "every_count"), "every_count"),
      .starts = unpack_int(list_field(list, "starts"), 1, 2000, "starts"),
      .work = unpack_double(list_field(list, "work"), "work"),
      .labels = Rf_isNull(labels) ? NULL : unpack_labels(host, data, labels),
      .resumed = unpack_flag(list_field(list, "resumed"), "resumed"),
  };
  const int32_t sides = data->row_nodes ? 2 : 1;
  const int32_t *fewest =
      unpack_ints(list_field(list, "fewest"), sides, 1, INT32_MAX, "fewest");
  const int32_t *most =
      unpack_ints(list_field(list, "most"), sides, 1, INT32_MAX, "most");
  for (int32_t side = 0; side < sides; side++) {
    if (fewest[side] > most[side] || most[side] > side_size(data, side)) {
      raise_damaged("most", "is out of range");
    }
    plan.fewest[side] = fewest[side];
    plan.most[side] = most[side];
  }
  return plan;
}

// A column per number of blocks that was seen.
static void pack_levels(const search_level *levels, int32_t nodes,
                        SEXP result) {
  enum { FIELDS = 6 };
  int64_t count = 0;
  for (int32_t k = 1; k <= nodes; k++) {
    count += levels[k].row_blocks > 0;
  }
  double *column = new_double_field(result, 1, FIELDS * count);
  for (int32_t k = 1; k <= nodes; k++) {
    const search_level *level = levels + k;
    if (level->row_blocks > 0) {
      const double fields[FIELDS] = {k,
                                     level->row_blocks,
                                     level->structure,
                                     level->evidence,
                                     level->log_likelihood,
                                     level->parameters};
      memcpy(column, fields, sizeof fields);
      column += FIELDS;
    }
  }
}

// Each has memory of its own, and one alone makes the moves.
enum { MOST_SEARCHERS = 8 };

SEXP call_search_blocks(SEXP list, SEXP features, SEXP plan, SEXP threads) {
  sbm_host host = r_host(threads);
  host.threads = host.threads < MOST_SEARCHERS ? host.threads : MOST_SEARCHERS;
  const network data = unpack_searched(&host, list);
  const int32_t nodes = data.graph.nodes;
  const pair_features proposals =
      unpack_features(&host, features, data.graph.types);
  const search_plan checked = unpack_plan(&host, &data, plan);
  search_level *levels = ALLOCATE(&host, nodes + 1, search_level);
  const char *names[] = {"labels", "levels", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  int32_t *labels = new_int_field(result, 0, nodes);
  GetRNGstate();
  search_blocks(&host, &data, &proposals, &checked, labels, levels);
  PutRNGstate();
  for (int32_t i = 0; i < nodes; i++) {
    labels[i]++;
  }
  pack_levels(levels, nodes, result);
  UNPROTECT(1);
  return result;
}

// The kernel of one labelling, its collapsed evidence and its log-likelihood.
SEXP call_estimate_kernel(SEXP list, SEXP labels, SEXP blocks) {
  const sbm_host host = r_host(R_NilValue);
  const network data = unpack_network(&host, list);
  block_state state = unpack_blocks(&host, &data, labels, blocks, false);
  const char *names[] = {"kernel", "evidence", "log_likelihood", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  *new_double_field(result, 1, 1) = blocks_estimate(&state);
  kernel_keep_empty_blocks(&state.kernel);
  kernel_set_coefficients(&state.kernel);
  *new_double_field(result, 2, 1) = kernel_log_likelihood(&state.kernel);
  SET_VECTOR_ELT(result, 0, pack_kernel(&state.kernel));
  UNPROTECT(1);
  return result;
}

// That evidence alone, and each term's. Neither needs the empty cells.
SEXP call_kernel_evidence(SEXP list, SEXP labels, SEXP blocks) {
  const sbm_host host = r_host(R_NilValue);
  const network data = unpack_network(&host, list);
  block_state state =
      unpack_blocks(&host, &data, labels, blocks, !has_linear_term(&data));
  const char *names[] = {"evidence", "terms", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  *new_double_field(result, 0, 1) = blocks_estimate(&state);
  pack_term_evidence(&state.kernel, result, 1);
  UNPROTECT(1);
  return result;
}

// A column per merge on side 1 or 2, while the other keeps its blocks: the
// block that goes, the one that it joins, and the gain.
SEXP call_merge_side(SEXP list, SEXP labels, SEXP blocks, SEXP side) {
  const sbm_host host = r_host(R_NilValue);
  const network data = unpack_searched(&host, list);
  block_state state = unpack_blocks(&host, &data, labels, blocks, true);
  merge_offer *merges = ALLOCATE(&host, state.kernel.blocks, merge_offer);
  const int32_t count =
      merge_side(&state, unpack_int(side, 1, 2, "side") - 1, merges);
  SEXP result = Rf_allocMatrix(REALSXP, 3, count);
  for (int64_t at = 0; at < count; at++) {
    REAL(result)[3 * at] = merges[at].block + 1;
    REAL(result)[3 * at + 1] = merges[at].partner + 1;
    REAL(result)[3 * at + 2] = merges[at].gain;
  }
  return result;
}

// The gains of the best merge of two blocks, and of merging them all.
SEXP call_merge_gains(SEXP list, SEXP labels, SEXP blocks) {
  const sbm_host host = r_host(R_NilValue);
  const network data = unpack_searched(&host, list);
  block_state state = unpack_blocks(&host, &data, labels, blocks, true);
  block_ranking ranking = {0};
  merge_queue queue = {0};
  const double evidence = blocks_estimate(&state);
  merges_start(&state, &ranking, &queue);
  const merge_offer best =
      best_merge(&state, &ranking, &queue, (const bool[]){true, true});
  blocks_compact(&state, ALLOCATE(&host, data.graph.nodes, int32_t));
  const double pooled = blocks_estimate(&state);
  SEXP result = Rf_allocVector(REALSXP, 2);
  REAL(result)[0] = best.gain;
  REAL(result)[1] = pooled - evidence;
  return result;
}

static void list_gains(const block_state *state, const mover *m,
                       double *gains) {
  for (int32_t b = 0; b < state->kernel.blocks; b++) {
    gains[b] = m->size > 0 && may_join(&state->kernel, m->block, b)
                   ? move_gain(state, m, b)
                   : NA_REAL;
  }
}

static void pack_priors(const block_kernel *kernel, SEXP result) {
  const network *data = kernel->data;
  double *prior = new_double_field(result, 2, (int64_t)ZONES * data->columns);
  int32_t *free = new_int_field(result, 3, (int64_t)ZONES * data->term_count);
  for (int32_t zone = 0; zone < ZONES; zone++) {
    memcpy(prior + (int64_t)zone * data->columns, kernel->prior[zone],
           (size_t)data->columns * sizeof(double));
    FOR_TERMS(t, data) {
      const term_estimate *found = estimate_of(kernel, t);
      *free++ = found->pooled ? NA_INTEGER : found->free[zone];
    }
  }
}

// The gain of every move and every merge, with the priors that they hold fixed,
// so that tests can check the search against whole scores.
SEXP call_block_gains(SEXP list, SEXP labels, SEXP blocks) {
  const sbm_host host = r_host(R_NilValue);
  const network data = unpack_searched(&host, list);
  block_state state = unpack_blocks(&host, &data, labels, blocks, true);
  const block_kernel *kernel = &state.kernel;
  const int64_t count = kernel->blocks;
  blocks_estimate(&state);
  const char *names[] = {"moves", "merges", "prior", "free", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  double *moves = new_double_field(result, 0, count * data.graph.nodes);
  double *merges = new_double_field(result, 1, count * count);
  mover moving = {0};
  mover_make_room(&state, &moving);
  for (int32_t i = 0; i < data.graph.nodes; i++) {
    load_node(&state, i, &moving);
    list_gains(&state, &moving, moves + i * count);
  }
  for (int32_t a = 0; a < count; a++) {
    load_block(&state, a, &moving);
    list_gains(&state, &moving, merges + a * count);
  }
  pack_priors(kernel, result);
  UNPROTECT(1);
  return result;
}
