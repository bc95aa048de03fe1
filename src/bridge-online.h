// How the entry points for streams check and unpack one. Each function costs
// O(nodes x blocks) at most, whatever the number of pairs.
#ifndef ANYSBM_BRIDGE_ONLINE_H
#define ANYSBM_BRIDGE_ONLINE_H

#include "bridge.h"
#include "core/online-run.h"

// Stored matrices are read and written as arrays of structs, a column each.
#define ROWS_OF(record, cell) ((int32_t)(sizeof(record) / sizeof(cell)))

// Its log's `latest` is left unset.
pair_past unpack_past(SEXP stream);

// Makes room for more `changes`, in pages of changes and of values that become
// element `index` of the protected `list` and the next.
void lengthen_log(SEXP stream, pair_past *past, int64_t changes, SEXP list,
                  int32_t index);

// The fields that a call may change are copies, which become the first elements
// of the protected list `result`.
#define STATE_FIELDS "labels", "tallies", "latest", "pooled", "pooled_values"
enum { STATE_FIELD_COUNT = 5 };
online_state unpack_state(const sbm_host *host, SEXP stream, SEXP result);

// Sets the pooled counts in `result`.
void pack_state(const online_state *state, SEXP result);

// Raises the error for what the core found as it read.
void check_intact(const pair_past *past);

online_model unpack_model(SEXP model);
const double *unpack_inertia(SEXP stream, int32_t nodes);
// The data of a matrix, whose values are left for the core to check.
const void *unpack_columns(SEXP x, int type, int32_t rows, int64_t columns,
                           const char *what);
const double *unpack_finite(SEXP x, int64_t length, const char *what);

// Allocates a matrix as element `index` of a protected list; returns its data.
void *new_matrix_field(SEXP list, int32_t index, SEXPTYPE type, int32_t rows,
                       int64_t columns);

#endif
