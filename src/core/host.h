// What the core needs from the program that runs it.
#ifndef ANYSBM_CORE_HOST_H
#define ANYSBM_CORE_HOST_H

#include <stddef.h>
#include <stdint.h>

typedef struct sbm_host sbm_host;

// Independent work. A job is prepared with the caller's host, and then run with
// one of its own. That one's memory ends with the job, its random numbers
// follow from the `seed` plus the index, and it runs no further jobs. A job may
// be left unfinished, and is then prepared and run again.
typedef struct {
  void (*prepare)(const sbm_host *host, int32_t index, void *shared);
  void (*run)(const sbm_host *host, int32_t index, void *shared);
  void *shared;
  int32_t count;
  uint64_t seed;
} job_set;

// The callbacks may jump out of the core for good, so the core
// owns no resource. No callback may be called inside a PARALLEL_FOR.
struct sbm_host {
  // Zeroed memory, never NULL, that the host frees when the call ends.
  void *(*allocate)(int64_t count, size_t size);
  // Uniform on (0, 1).
  double (*uniform)(void);
  void (*check_interrupt)(void);
  // Says that a long job has taken another step.
  void (*report_progress)(void);
  // Jobs share out the threads. That pays if each takes under a second.
  void (*run_jobs)(const sbm_host *host, const job_set *jobs);
  int32_t threads;
};

#define ALLOCATE(host, count, type)                                            \
  ((type *)(host)->allocate((count), sizeof(type)))

// A job of fewer simple steps does not repay a team.
enum { LEAST_TEAM_WORK = 100000 };

static inline int32_t threads_for(const sbm_host *host, int64_t work) {
  return work < LEAST_TEAM_WORK ? 1 : host->threads;
}

// So many spare elements after a thread's array keep it off others' cache
// lines.
enum { APART = 128 };

// Where share `part` of `parts` begins in the range [first, end).
static inline int32_t share_start(int32_t first, int32_t end, int32_t part,
                                  int32_t parts) {
  return first + (int32_t)((int64_t)(end - first) * part / parts);
}

// Runs the `for` loop below on `threads` threads, where OpenMP exists. The
// second form is for a few rounds of uneven length.
#ifdef _OPENMP
#define MOST_THREADS INT32_MAX
#define ANYSBM_PRAGMA(text) _Pragma(#text)
#define PARALLEL_FOR(threads)                                                  \
  ANYSBM_PRAGMA(omp parallel for schedule(static) num_threads(threads))
#define PARALLEL_JOBS(threads)                                                 \
  ANYSBM_PRAGMA(omp parallel for schedule(dynamic) num_threads(threads))
#else
#define MOST_THREADS 1
#define PARALLEL_FOR(threads) (void)(threads);
#define PARALLEL_JOBS(threads) (void)(threads);
#endif

// Lets the compiler take several rounds of the `for` loop below at once.
#ifdef _OPENMP
#define VECTORISED ANYSBM_PRAGMA(omp simd)
#define VECTORISED_MAXIMUM(x) ANYSBM_PRAGMA(omp simd reduction(max : x))
#define VECTORISED_SUM(x) ANYSBM_PRAGMA(omp simd reduction(+ : x))
#else
#define VECTORISED
#define VECTORISED_SUM(x)
#define VECTORISED_MAXIMUM(x)
#endif

#endif
