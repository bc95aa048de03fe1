// What every entry point uses to check R values and hand them to the core.
// A failed check raises an R error of class anysbm_error_damaged, naming
// `what`.
#ifndef ANYSBM_BRIDGE_H
#define ANYSBM_BRIDGE_H

#define R_NO_REMAP
#define STRICT_R_HEADERS
#include <R.h>
#include <Rinternals.h>

#include <stdbool.h>

#include "core/graph.h"
#include "core/histories.h"
#include "core/host.h"
#include "core/pairs.h"

#define ANY_LENGTH (-1)

// The same as `size_limits` in R/limits.R.
enum {
  MOST_NODES = 100000000,
  MOST_PAIRS = 1000000000,
  MOST_SNAPSHOTS = 2000000000,
  MOST_BLOCKS = 10000,
};

// R is not asked about an array of at most this size.
enum { UNCHECKED_BYTES = 1 << 26 };

// `threads` is R's thread_count(), or R_NilValue for one thread. Wrap any use
// of `uniform` in GetRNGstate() and PutRNGstate().
sbm_host r_host(SEXP threads);

// That host's, in bridge-jobs.c.
void run_jobs(const sbm_host *host, const job_set *jobs);

NORET void raise_damaged(const char *what, const char *problem);
NORET void raise_limit(const char *cause);

// Refuses `count` items of `size` bytes if they pass R's check_memory(). The
// host and the functions below call it for what they allocate.
void check_allocation(int64_t count, size_t size);

// The element of a named list, or R_NilValue.
SEXP list_field(SEXP list, const char *name);

int32_t unpack_int(SEXP x, int32_t min, int32_t max, const char *what);
double unpack_double(SEXP x, const char *what);
bool unpack_flag(SEXP x, const char *what);
const double *unpack_doubles(SEXP x, int64_t length, const char *what);
const double *unpack_probabilities(SEXP x, int64_t length, const char *what);
// Every element lies in [min, max]; NA passes only when min is INT32_MIN.
const int32_t *unpack_ints(SEXP x, int64_t length, int32_t min, int32_t max,
                           const char *what);

// From a list with n, from and to, and perhaps directed or sides. With
// `repeats` a pair may fill several rows in a run, as spells do.
pair_set unpack_pairs(SEXP pairs, bool repeats);
// From temporal interactions.
pair_histories unpack_spells(SEXP spells);
pair_graph unpack_graph(SEXP graph);
// The same without the pass over the slots, for a caller that checks them.
pair_graph unpack_graph_shape(SEXP graph);

// Allocate a vector as element `index` of a protected list; return its data.
int32_t *new_int_field(SEXP list, int32_t index, int64_t length);
double *new_double_field(SEXP list, int32_t index, int64_t length);
// The same, filled with `values`.
double *copy_field(SEXP list, int32_t index, const double *values,
                   int64_t length);

#endif
