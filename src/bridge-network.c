#include "bridge-network.h"

#include <math.h>

enum { MOST_TERMS = 2000, MOST_COLUMNS = 1000000 };

static const double *unpack_finite(SEXP x, int64_t length, const char *what) {
  const double *values = unpack_doubles(x, length, what);
  for (R_xlen_t at = 0; at < XLENGTH(x); at++) {
    if (!isfinite(values[at])) {
      raise_damaged(what, "is not finite");
    }
  }
  return values;
}

static const double *unpack_activity(SEXP list, const char *name,
                                     int32_t nodes) {
  SEXP activity = list_field(list, name);
  return Rf_isNull(activity) ? NULL : unpack_finite(activity, nodes, name);
}

static term unpack_term(SEXP list, const network *data, int32_t first) {
  static const int32_t widths[TERM_KINDS] = {0, 2, 3, 2, 0};
  const int32_t kind =
      unpack_int(list_field(list, "kind"), 1, TERM_KINDS, "kind");
  const int32_t width = widths[kind - 1];
  term t = {
      .kind = (term_kind)(kind - 1),
      .first = first,
      .width = unpack_int(list_field(list, "width"), width ? width : 1,
                          width ? width : MOST_COLUMNS, "width"),
      .arcs = unpack_flag(list_field(list, "arcs"), "arcs") && data->directed,
      .silent = *unpack_finite(list_field(list, "silent"), 1, "silent"),
      .sending = unpack_activity(list, "sending", data->graph.nodes),
      .receiving = unpack_activity(list, "receiving", data->graph.nodes),
  };
  t.receiving = t.arcs ? t.receiving : t.sending;
  SEXP types = list_field(list, "types");
  t.partial = !Rf_isNull(types) && Rf_xlength(types) < data->graph.types;
  t.uneven = t.sending || t.receiving;
  if (t.kind == TERM_CATEGORICAL && t.width < 2) {
    raise_damaged("width", "is out of range");
  }
  if (t.kind == TERM_LINEAR) {
    t.given_blocks = unpack_int(list_field(list, "given_blocks"), 0,
                                MOST_BLOCKS, "given_blocks");
    const int64_t cells = t.given_blocks * (int64_t)t.given_blocks;
    t.given = unpack_finite(list_field(list, "given"),
                            (cells ? cells : ZONES) * t.width, "given");
  }
  return t;
}

static node_term unpack_node_term(SEXP list, const network *data) {
  SEXP prior = list_field(list, "log_prior");
  SEXP table = list_field(list, "table");
  const int64_t points = Rf_xlength(prior);
  if (points < 1 || points > MOST_BLOCKS) {
    raise_damaged("log_prior", "has the wrong length");
  }
  const int64_t rows = Rf_xlength(table) / (points + 1);
  const int32_t kinds = rows < INT32_MAX ? (int32_t)rows : INT32_MAX;
  return (node_term){
      unpack_int(list_field(list, "owner"), 1, data->term_count, "owner") - 1,
      (int32_t)points,
      unpack_finite(prior, points, "log_prior"),
      kinds,
      unpack_ints(list_field(list, "kind"), data->graph.nodes, 1, kinds,
                  "kind"),
      unpack_finite(table, rows * (points + 1), "table")};
}

static void unpack_node_terms(const sbm_host *host, SEXP given, network *data) {
  if (!Rf_isNull(given) &&
      (TYPEOF(given) != VECSXP || XLENGTH(given) > 2 * (R_xlen_t)MOST_TERMS)) {
    raise_damaged("node_terms", "has the wrong length");
  }
  data->node_term_count = (int32_t)Rf_xlength(given);
  node_term *terms = ALLOCATE(host, data->node_term_count, node_term);
  for (int32_t t = 0; t < data->node_term_count; t++) {
    terms[t] = unpack_node_term(VECTOR_ELT(given, t), data);
  }
  data->node_terms = terms;
}

// One element of a list of tables: `values` has a row for each of its `types`.
typedef struct {
  int64_t rows;
  int32_t width;
  const int32_t *types; // from 1; NULL for all
  const double *values;
} table_part;

static table_part unpack_part(SEXP list, int32_t types) {
  SEXP listed = list_field(list, "types");
  table_part part = {
      .rows = Rf_isNull(listed) ? types : Rf_xlength(listed),
      .width = unpack_int(list_field(list, "width"), 0, MOST_COLUMNS, "width")};
  part.types = Rf_isNull(listed)
                   ? NULL
                   : unpack_ints(listed, part.rows, 1, types, "types");
  part.values = unpack_finite(list_field(list, "values"),
                              part.rows * part.width, "values");
  return part;
}

// Writes each entry before `next[type]`, which it lowers. Without `entries` it
// counts them there. `owner` is the part's term, or NULL.
static void add_entries(table_part part, int32_t first, const term *owner,
                        int32_t index, int64_t *next, type_entry *entries) {
  for (int32_t c = part.width - 1; c >= 0; c--) {
    const bool silent = c == 0 && owner && owner->silent != 0;
    const int32_t replaces = silent && owner->uneven ? index : -1;
    const double origin = silent && !owner->uneven ? owner->silent : 0;
    for (int64_t row = 0; row < part.rows; row++) {
      const int64_t type = part.types ? part.types[row] - 1 : row;
      const double value = part.values[c * part.rows + row] - origin;
      if (value == 0 && replaces < 0) {
        continue;
      }
      if (entries) {
        entries[--next[type]] = (type_entry){first + c, replaces, value};
      } else {
        next[type]++;
      }
    }
  }
}

type_table unpack_type_table(const sbm_host *host, SEXP list, int32_t types,
                             const term *terms) {
  if (TYPEOF(list) != VECSXP || XLENGTH(list) > MOST_TERMS) {
    raise_damaged("values", "has the wrong length");
  }
  const int32_t count = (int32_t)XLENGTH(list);
  table_part *parts = ALLOCATE(host, count, table_part);
  int64_t *first = ALLOCATE(host, (int64_t)types + 1, int64_t);
  int32_t columns = 0;
  for (int32_t at = 0; at < count; at++) {
    parts[at] = unpack_part(VECTOR_ELT(list, at), types);
    add_entries(parts[at], columns, terms ? terms + at : NULL, at, first, NULL);
    columns += parts[at].width;
  }
  for (int32_t type = 0; type < types; type++) {
    first[type + 1] += first[type];
  }
  type_entry *entries = ALLOCATE(host, first[types], type_entry);
  const type_table table = {columns, first, entries};
  for (int32_t at = count - 1; at >= 0; at--) {
    columns -= parts[at].width;
    add_entries(parts[at], columns, terms ? terms + at : NULL, at, first,
                entries);
  }
  return table;
}

network unpack_network(const sbm_host *host, SEXP list) {
  network data = {
      .graph = unpack_graph(list_field(list, "graph")),
      .directed = unpack_flag(list_field(list, "directed"), "directed"),
      .may_pool = unpack_flag(list_field(list, "may_pool"), "may_pool"),
  };
  data.concentration =
      unpack_int(list_field(list, "concentration"), 1, 1000, "concentration");
  data.row_nodes = unpack_int(list_field(list, "row_nodes"), 0,
                              data.graph.nodes - 1, "row_nodes");
  const int32_t *range =
      unpack_ints(list_field(list, "structures"), 2, STRUCTURE_HOMOGENEOUS,
                  STRUCTURE_FULL, "structures");
  data.simplest = (block_structure)range[0];
  data.richest = (block_structure)range[1];
  SEXP given = list_field(list, "terms");
  if (TYPEOF(given) != VECSXP || XLENGTH(given) < 1 ||
      XLENGTH(given) > MOST_TERMS ||
      (data.directed && data.graph.types % 2 != 0)) {
    raise_damaged("terms", "has the wrong length");
  }
  data.term_count = (int32_t)XLENGTH(given);
  term *terms = ALLOCATE(host, data.term_count, term);
  for (int32_t t = 0; t < data.term_count; t++) {
    terms[t] = unpack_term(VECTOR_ELT(given, t), &data, data.columns);
    data.columns += terms[t].width;
  }
  data.terms = terms;
  unpack_node_terms(host, list_field(list, "node_terms"), &data);
  data.statistics = unpack_type_table(host, given, data.graph.types, terms);
  return data;
}

int32_t *unpack_labels(const sbm_host *host, const network *data, SEXP labels) {
  const int32_t nodes = data->graph.nodes;
  const int32_t *given = unpack_ints(labels, nodes, 1, nodes, "labels");
  int32_t *from_zero = ALLOCATE(host, nodes, int32_t);
  for (int32_t i = 0; i < nodes; i++) {
    from_zero[i] = given[i] - 1;
  }
  return from_zero;
}

block_state unpack_blocks(const sbm_host *host, const network *data,
                          SEXP labels, SEXP blocks, bool may_be_sparse) {
  const int32_t *count = unpack_ints(blocks, data->row_nodes ? 2 : 1, 1,
                                     data->graph.nodes, "blocks");
  const int32_t all = count[0] + (data->row_nodes ? count[1] : 0);
  const int32_t *label = unpack_labels(host, data, labels);
  for (int32_t i = 0; i < data->graph.nodes; i++) {
    if (label[i] >= all || (label[i] >= count[0]) != node_side(data, i)) {
      raise_damaged("labels", "is out of range");
    }
  }
  FOR_TERMS(t, data) {
    if (t->given_blocks > 0 && t->given_blocks < all) {
      raise_damaged("given", "has the wrong length");
    }
  }
  block_state state = blocks_new(host, data, may_be_sparse);
  blocks_assign(&state, label, all);
  for (int32_t a = 0; a < all; a++) {
    state.kernel.side[a] = a >= count[0];
  }
  return state;
}

void pack_term_evidence(const block_kernel *kernel, SEXP list, int32_t field) {
  const network *data = kernel->data;
  double *evidence =
      new_double_field(list, field, data->term_count + data->node_term_count);
  FOR_TERMS(t, data) {
    *evidence++ = estimate_of(kernel, t)->evidence;
  }
  FOR_MEANS(means, kernel) {
    *evidence++ = means->evidence;
  }
}

// A field with a column per cell.
static double *new_cell_matrix(const block_kernel *kernel, SEXP list,
                               int32_t field) {
  const int64_t cells = (int64_t)kernel->blocks * kernel->blocks;
  check_allocation(cells * kernel->data->columns, sizeof(double));
  return REAL(SET_VECTOR_ELT(
      list, field,
      Rf_allocMatrix(REALSXP, kernel->data->columns, (int32_t)cells)));
}

// The node terms follow the others in `evidence` and `pooled`. A sparse table
// gives no `coefficients`.
SEXP pack_kernel(const block_kernel *kernel) {
  const network *data = kernel->data;
  const char *names[] = {"coefficients", "sums",   "structure", "evidence",
                         "parameters",   "pooled", ""};
  SEXP list = PROTECT(Rf_mkNamed(VECSXP, names));
  const int64_t length = cell_at(kernel, kernel->blocks, 0);
  const int32_t terms = data->term_count + data->node_term_count;
  if (!kernel->cells.sparse) {
    memcpy(new_cell_matrix(kernel, list, 0), kernel->cells.coefficients,
           (size_t)length * sizeof(double));
  }
  kernel_whole_sums(kernel, new_cell_matrix(kernel, list, 1));
  *new_int_field(list, 2, 1) = (int32_t)kernel_structure(kernel);
  pack_term_evidence(kernel, list, 3);
  double *parameters = new_double_field(list, 4, data->term_count);
  int32_t *pooled = new_int_field(list, 5, terms);
  FOR_TERMS(t, data) {
    *parameters++ = estimate_of(kernel, t)->parameters;
    *pooled++ = estimate_of(kernel, t)->pooled;
  }
  FOR_MEANS(means, kernel) {
    *pooled++ = means->pooled;
  }
  UNPROTECT(1);
  return list;
}
