// A long pass over rows, cut into shares for the threads. The result of a pass
// must not depend on how it is cut.
#ifndef ANYSBM_CORE_EDGE_SHARES_H
#define ANYSBM_CORE_EDGE_SHARES_H

#include "host.h"

typedef struct {
  int64_t rows;
  int32_t count; // a multiple of `threads`
  int32_t threads;
} row_shares;

static inline row_shares share_rows(const sbm_host *host, int64_t rows) {
  const int32_t threads = threads_for(host, rows);
  const int64_t rounds = 1 + rows / threads / (INT64_C(1) << 22U);
  return (row_shares){rows, (int32_t)rounds * threads, threads};
}

static inline int64_t first_row(const row_shares *shares, int32_t share) {
  return shares->rows * share / shares->count;
}

// Calls `work` on every share, and checks for interrupts between rounds. Shares
// that run at the same time differ in `share % threads`.
static inline void run_shares(const sbm_host *host, const row_shares *shares,
                              void (*work)(const void *job, int32_t share),
                              const void *job) {
  const int32_t threads = shares->threads;
  for (int32_t first = 0; first < shares->count; first += threads) {
    host->check_interrupt();
    PARALLEL_FOR(threads)
    for (int32_t share = first; share < first + threads; share++) {
      work(job, share);
    }
  }
}

#endif
