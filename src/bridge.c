#include "bridge.h"

#include <stdio.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

// Large arrays are read at random, and then spend most of their time on page
// faults and address translation unless their pages are large too.
static void *with_large_pages(void *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t page = (size_t)1 << 21U;
  if (bytes >= 2 * page) {
    const size_t skipped = (page - (uintptr_t)memory % page) % page;
    (void)madvise((char *)memory + skipped, (bytes - skipped) / page * page,
                  MADV_HUGEPAGE);
  }
#else
  (void)bytes;
#endif
  return memory;
}

// R rounds sizes up and pools small blocks, which hides overruns from memory
// checkers. Their builds put a forbidden margin on each side of a block, wide
// enough that R takes it from malloc(), whose free() lifts the ban.
#if defined(ANYSBM_ASAN)
#include <sanitizer/asan_interface.h>
#define MARGIN ((size_t)128)
#define FORBID_MARGIN(start) ASAN_POISON_MEMORY_REGION(start, MARGIN)
#elif defined(ANYSBM_VALGRIND)
#include <valgrind/memcheck.h>
#define MARGIN ((size_t)128)
#define FORBID_MARGIN(start) (void)VALGRIND_MAKE_MEM_NOACCESS(start, MARGIN)
#else
#define MARGIN ((size_t)0)
#define FORBID_MARGIN(start) (void)(start)
#endif

// Evaluates function(argument) in the package's namespace.
static void call_in_r(const char *function, SEXP argument) {
  PROTECT(argument);
  SEXP package = PROTECT(Rf_mkString("anysbm"));
  SEXP namespace = PROTECT(R_FindNamespace(package));
  SEXP call = PROTECT(Rf_lang2(Rf_install(function), argument));
  Rf_eval(call, namespace);
  UNPROTECT(4);
}

void check_allocation(int64_t count, size_t size) {
  const double bytes = (double)count * (double)size;
  if (count < 0 || bytes > 0x1p46) {
    raise_limit("the working memory would pass 70 TB");
  }
  if (bytes > (double)UNCHECKED_BYTES) {
    call_in_r("check_working_memory", Rf_ScalarReal(bytes));
  }
}

static void *allocate_zeroed(int64_t count, size_t size) {
  check_allocation(count, size);
  const size_t bytes = count > 0 ? (size_t)count * size : 1;
  char *block = R_alloc(bytes + 2 * MARGIN, 1) + MARGIN;
  FORBID_MARGIN(block - MARGIN);
  FORBID_MARGIN(block + bytes);
  return memset(with_large_pages(block, bytes), 0, bytes);
}

static void report_progress(void) {
  call_in_r("signal_progress", Rf_ScalarInteger(1));
}

sbm_host r_host(SEXP threads) {
  const int32_t wanted =
      Rf_isNull(threads) ? 1 : unpack_int(threads, 1, 1024, "threads");
  return (sbm_host){
      .allocate = allocate_zeroed,
      .uniform = unif_rand,
      .check_interrupt = R_CheckUserInterrupt,
      .report_progress = report_progress,
      .run_jobs = run_jobs,
      .threads = wanted < MOST_THREADS ? wanted : MOST_THREADS,
  };
}

// R builds the condition, so that errors from C have the package's classes.
NORET static void raise_in_r(const char *function, const char *cause) {
  call_in_r(function, Rf_mkString(cause));
  Rf_error("%s", cause);
}

void raise_damaged(const char *what, const char *problem) {
  char cause[256];
  (void)snprintf(cause, sizeof cause, "`%s` %s", what, problem);
  raise_in_r("raise_damaged", cause);
}

void raise_limit(const char *cause) {
  raise_in_r("raise_limit", cause);
}

SEXP list_field(SEXP list, const char *name) {
  if (TYPEOF(list) != VECSXP) {
    raise_damaged(name, "is not in a list");
  }
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  for (R_xlen_t i = 0; i < Rf_xlength(names); i++) {
    if (strcmp(CHAR(STRING_ELT(names, i)), name) == 0) {
      return VECTOR_ELT(list, i);
    }
  }
  return R_NilValue;
}

static void check_shape(SEXP x, int type, int64_t length, const char *what) {
  if (TYPEOF(x) != type) {
    raise_damaged(what, "has the wrong type");
  }
  if (length != ANY_LENGTH && XLENGTH(x) != length) {
    raise_damaged(what, "has the wrong length");
  }
}

int32_t unpack_int(SEXP x, int32_t min, int32_t max, const char *what) {
  return *unpack_ints(x, 1, min, max, what);
}

double unpack_double(SEXP x, const char *what) {
  return *unpack_doubles(x, 1, what);
}

bool unpack_flag(SEXP x, const char *what) {
  check_shape(x, LGLSXP, 1, what);
  if (LOGICAL(x)[0] == NA_LOGICAL) {
    raise_damaged(what, "is NA");
  }
  return LOGICAL(x)[0] != 0;
}

const double *unpack_doubles(SEXP x, int64_t length, const char *what) {
  check_shape(x, REALSXP, length, what);
  return REAL_RO(x);
}

const double *unpack_probabilities(SEXP x, int64_t length, const char *what) {
  const double *prob = unpack_doubles(x, length, what);
  for (R_xlen_t i = 0; i < XLENGTH(x); i++) {
    if (!(prob[i] >= 0 && prob[i] <= 1)) {
      raise_damaged(what, "is not a probability");
    }
  }
  return prob;
}

// Fixed-size runs without a branch, so that the compiler vectorises them.
static bool all_within(const int32_t *values, int64_t count, int32_t min,
                       int32_t max) {
  enum { RUN = 64 };
  int32_t outside = 0;
  int64_t i = 0;
  for (; i + RUN <= count; i += RUN) {
    for (int32_t j = 0; j < RUN; j++) {
      outside |= (values[i + j] < min) | (values[i + j] > max);
    }
  }
  for (; i < count; i++) {
    outside |= (values[i] < min) | (values[i] > max);
  }
  return !outside;
}

const int32_t *unpack_ints(SEXP x, int64_t length, int32_t min, int32_t max,
                           const char *what) {
  check_shape(x, INTSXP, length, what);
  const int32_t *values = INTEGER_RO(x);
  if (!all_within(values, XLENGTH(x), min, max)) {
    raise_damaged(what, "is out of range");
  }
  return values;
}

pair_set unpack_pairs(SEXP pairs, bool repeats) {
  const int32_t nodes = unpack_int(list_field(pairs, "n"), 0, MOST_NODES, "n");
  SEXP from = list_field(pairs, "from");
  SEXP to = list_field(pairs, "to");
  SEXP direction = list_field(pairs, "directed");
  SEXP sides = list_field(pairs, "sides");
  const bool directed =
      !Rf_isNull(direction) && unpack_flag(direction, "directed");
  const int32_t row_nodes =
      Rf_isNull(sides) ? 0 : *unpack_ints(sides, 2, 1, nodes - 1, "sides");
  if (!repeats && !directed && !row_nodes && Rf_isNull(from) && Rf_isNull(to)) {
    return (pair_set){.nodes = nodes, .count = all_pairs_count(nodes)};
  }
  const int64_t count = Rf_xlength(from);
  const pair_set set = {
      .nodes = nodes,
      .count = count,
      .from =
          unpack_ints(from, count, 1, row_nodes ? row_nodes : nodes, "from"),
      .to = unpack_ints(to, count, row_nodes + 1, nodes, "to"),
      .directed = directed,
      .row_nodes = row_nodes,
  };
  int64_t previous = 0;
  for (int64_t row = 0; row < count; row++) {
    const int64_t key = (int64_t)set.from[row] * nodes + set.to[row];
    const bool turned = set.from[row] > set.to[row] && !directed;
    if (set.from[row] == set.to[row] || turned || key < previous + !repeats) {
      raise_damaged("from", "and `to` are out of order");
    }
    previous = key;
  }
  return set;
}

pair_histories unpack_spells(SEXP spells) {
  const pair_set rows = unpack_pairs(spells, true);
  const int32_t last = unpack_int(list_field(spells, "snapshots"), 1,
                                  MOST_SNAPSHOTS, "snapshots");
  const int32_t *start =
      unpack_ints(list_field(spells, "start"), rows.count, 1, last, "start");
  const int32_t *end =
      unpack_ints(list_field(spells, "end"), rows.count, 1, last, "end");
  for (int64_t row = 0; row < rows.count; row++) {
    const bool same_pair = row > 0 && rows.from[row] == rows.from[row - 1] &&
                           rows.to[row] == rows.to[row - 1];
    if (end[row] < start[row] || (same_pair && start[row] <= end[row - 1])) {
      raise_damaged("start", "and `end` are out of order");
    }
  }
  SEXP value = list_field(spells, "value");
  return (pair_histories){
      rows, last, start, end,
      Rf_isNull(value) ? NULL : unpack_doubles(value, rows.count, "value")};
}

pair_graph unpack_graph_shape(SEXP graph) {
  const int32_t nodes = unpack_int(list_field(graph, "n"), 0, MOST_NODES, "n");
  const int32_t types =
      unpack_int(list_field(graph, "types"), 0, MOST_PAIRS, "types");
  const int32_t *offset = unpack_ints(list_field(graph, "offset"), nodes + 1, 0,
                                      INT32_MAX, "offset");
  for (int32_t i = 0; i < nodes; i++) {
    if (offset[i] > offset[i + 1]) {
      raise_damaged("offset", "is out of order");
    }
  }
  const int32_t slots = offset[nodes];
  SEXP neighbour = list_field(graph, "neighbour");
  SEXP type = list_field(graph, "type");
  check_shape(neighbour, INTSXP, slots, "neighbour");
  if (types != 1) {
    check_shape(type, INTSXP, slots, "type");
  }
  return (pair_graph){nodes,
                      slots,
                      types,
                      offset,
                      INTEGER_RO(neighbour),
                      types == 1 ? NULL : INTEGER_RO(type)};
}

pair_graph unpack_graph(SEXP graph) {
  const pair_graph lists = unpack_graph_shape(graph);
  if (!all_within(lists.neighbour, lists.slots, 0, lists.nodes - 1) ||
      (lists.type &&
       !all_within(lists.type, lists.slots, 0, lists.types - 1))) {
    raise_damaged("graph", "is out of range");
  }
  return lists;
}

int32_t *new_int_field(SEXP list, int32_t index, int64_t length) {
  check_allocation(length, sizeof(int32_t));
  SEXP field = SET_VECTOR_ELT(list, index, Rf_allocVector(INTSXP, length));
  return with_large_pages(INTEGER(field), (size_t)length * sizeof(int32_t));
}

double *new_double_field(SEXP list, int32_t index, int64_t length) {
  check_allocation(length, sizeof(double));
  SEXP field = SET_VECTOR_ELT(list, index, Rf_allocVector(REALSXP, length));
  return with_large_pages(REAL(field), (size_t)length * sizeof(double));
}

double *copy_field(SEXP list, int32_t index, const double *values,
                   int64_t length) {
  double *field = new_double_field(list, index, length);
  return length > 0 ? memcpy(field, values, (size_t)length * sizeof(double))
                    : field;
}
