// The host's jobs. R may be called from its own thread alone, so jobs that run
// side by side get their memory from the C library.
#include "bridge.h"

#include <setjmp.h>
#include <stdlib.h>

typedef struct allocation {
  struct allocation *earlier;
  max_align_t memory[];
} allocation;

// Those of the job that this thread is running.
static _Thread_local uint64_t generator;
static _Thread_local allocation *latest;
static _Thread_local jmp_buf *without_memory;

// SplitMix64 (Steele, Lea and Flood 2014), whose neighbouring seeds give
// unrelated streams.
static double job_uniform(void) {
  uint64_t x = generator += UINT64_C(0x9e3779b97f4a7c15);
  x = (x ^ (x >> 30U)) * UINT64_C(0xbf58476d1ce4e5b9);
  x = (x ^ (x >> 27U)) * UINT64_C(0x94d049bb133111eb);
  return ((double)((x ^ (x >> 31U)) >> 12U) + 0.5) * 0x1p-52;
}

static void *job_allocate(int64_t count, size_t size) {
  const bool possible =
      count >= 0 && (double)count * (double)size < (double)(SIZE_MAX / 2);
  allocation *block =
      possible ? calloc(1, sizeof *block + (size_t)count * size) : NULL;
  if (!block) {
    longjmp(*without_memory, 1);
  }
  block->earlier = latest;
  latest = block;
  return block->memory;
}

static void do_nothing(void) {
}

// Returns whether the job had the memory that it asked for.
static bool try_job(const job_set *jobs, int32_t index) {
  const sbm_host host = {job_allocate, job_uniform, do_nothing,
                         do_nothing,   NULL,        1};
  jmp_buf failure;
  if (setjmp(failure) != 0) {
    return false;
  }
  without_memory = &failure;
  generator = jobs->seed + (uint64_t)index;
  jobs->run(&host, index, jobs->shared);
  return true;
}

static void end_job(void) {
  without_memory = NULL;
  while (latest) {
    allocation *block = latest;
    latest = block->earlier;
    free(block);
  }
}

static void run_in_turn(sbm_host host, const job_set *jobs) {
  host.uniform = job_uniform;
  for (int32_t index = 0; index < jobs->count; index++) {
    const void *memory = vmaxget();
    generator = jobs->seed + (uint64_t)index;
    jobs->run(&host, index, jobs->shared);
    vmaxset(memory);
  }
}

void run_jobs(const sbm_host *host, const job_set *jobs) {
  const int32_t threads =
      host->threads < jobs->count ? host->threads : jobs->count;
  if (threads <= 1) {
    run_in_turn(*host, jobs);
    return;
  }
  bool *done = ALLOCATE(host, jobs->count, bool);
  host->check_interrupt();
  PARALLEL_JOBS(threads)
  for (int32_t index = 0; index < jobs->count; index++) {
    done[index] = try_job(jobs, index);
    end_job();
  }
  for (int32_t index = 0; index < jobs->count; index++) {
    if (!done[index]) {
      raise_limit("the memory ran out");
    }
  }
  host->report_progress();
}
