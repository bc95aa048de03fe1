// The host's jobs. R may be called from its own thread alone, so jobs that run
// side by side get their memory from the C library, and cannot be interrupted.
// One that grows long or large is abandoned, and run again under R's checks.
#include "bridge.h"

#include <setjmp.h>
#include <stdlib.h>
#include <time.h>

// On a clock of whole seconds, so a job gets at least one fewer.
static const double longest_wait = 2;

typedef struct allocation {
  struct allocation *earlier;
  long double memory[]; // aligned for any type
} allocation;

// Those of the job that this thread is running.
static _Thread_local uint64_t generator;
static _Thread_local allocation *latest;
static _Thread_local time_t waited_since;
static _Thread_local jmp_buf *abandon;

// SplitMix64 (Steele, Lea and Flood 2014), whose neighbouring seeds give
// unrelated streams.
static double job_uniform(void) {
  uint64_t x = generator += UINT64_C(0x9e3779b97f4a7c15);
  x = (x ^ (x >> 30U)) * UINT64_C(0xbf58476d1ce4e5b9);
  x = (x ^ (x >> 27U)) * UINT64_C(0x94d049bb133111eb);
  return ((double)((x ^ (x >> 31U)) >> 12U) + 0.5) * 0x1p-52;
}

static void *job_allocate(int64_t count, size_t size) {
  const bool small =
      count >= 0 && (double)count * (double)size <= (double)UNCHECKED_BYTES;
  allocation *block =
      small ? calloc(1, sizeof *block + (size_t)count * size) : NULL;
  if (!block) {
    longjmp(*abandon, 1);
  }
  block->earlier = latest;
  latest = block;
  return block->memory;
}

static void check_time(void) {
  if (difftime(time(NULL), waited_since) >= longest_wait) {
    longjmp(*abandon, 1);
  }
}

// Returns whether the job came to its end.
static bool try_job(const job_set *jobs, int32_t index) {
  const sbm_host host = {job_allocate, job_uniform, check_time,
                         check_time,   NULL,        1};
  jmp_buf start;
  if (setjmp(start) != 0) {
    return false;
  }
  abandon = &start;
  generator = jobs->seed + (uint64_t)index;
  jobs->run(&host, index, jobs->shared);
  return true;
}

static void end_job(void) {
  abandon = NULL;
  while (latest) {
    allocation *block = latest;
    latest = block->earlier;
    free(block);
  }
}

static void run_side_by_side(const sbm_host *host, const job_set *jobs,
                             bool *done) {
  for (int32_t index = 0; index < jobs->count; index++) {
    jobs->prepare(host, index, jobs->shared);
  }
  host->check_interrupt();
  const time_t now = time(NULL);
  PARALLEL_JOBS(host->threads < jobs->count ? host->threads : jobs->count)
  for (int32_t index = 0; index < jobs->count; index++) {
    waited_since = now;
    done[index] = try_job(jobs, index);
    end_job();
  }
  host->report_progress();
}

static void run_alone(sbm_host host, const job_set *jobs, int32_t index) {
  jobs->prepare(&host, index, jobs->shared);
  const void *memory = vmaxget();
  host.uniform = job_uniform;
  generator = jobs->seed + (uint64_t)index;
  jobs->run(&host, index, jobs->shared);
  vmaxset(memory);
}

void run_jobs(const sbm_host *host, const job_set *jobs) {
  bool *done = ALLOCATE(host, jobs->count, bool);
  if (host->threads > 1 && jobs->count > 1) {
    run_side_by_side(host, jobs, done);
  }
  for (int32_t index = 0; index < jobs->count; index++) {
    if (!done[index]) {
      run_alone(*host, jobs, index);
    }
  }
}
