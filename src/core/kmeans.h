// k-means by Lloyd's iteration from greedy k-means++ starts.
#ifndef ANYSBM_CORE_KMEANS_H
#define ANYSBM_CORE_KMEANS_H

#include "host.h"

// `points` is a column-major `count` x `dimension` matrix of finite numbers,
// and 1 <= k <= count. Fills `labels` (count) with 0 to k - 1 and uses every
// label, also when points coincide. The best of `restarts` runs is kept. Runs
// see a random sample of a large set, so the cost is
// O((count + restarts * iterations * sample) * k * dimension).
void kmeans_cluster(const sbm_host *host, const double *points, int32_t count,
                    int32_t dimension, int32_t k, int32_t restarts,
                    int32_t *labels);

#endif
