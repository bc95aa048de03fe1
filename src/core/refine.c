#include "refine.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { NODES_PER_INTERRUPT_CHECK = 1024 };

typedef struct {
  double finite;
  int32_t infinite; // terms of +Inf, less terms of -Inf
  int32_t terms;
} evidence_sum;

static void add_terms(evidence_sum *sum, double value, int32_t times) {
  if (isinf(value)) {
    sum->infinite += value > 0 ? times : -times;
  } else {
    sum->finite += value * times;
  }
  sum->terms += times;
}

static bool exceeds(const evidence_sum *a, const evidence_sum *b) {
  return a->infinite != b->infinite ? a->infinite > b->infinite
                                    : a->finite > b->finite;
}

// `size` and the scratch `sums` are indexed by label, 0 included.
static int32_t likeliest_block(const refine_evidence *evidence,
                               const int32_t *labels, const int32_t *size,
                               int32_t k, int32_t node, evidence_sum *sums) {
  const pair_graph *graph = &evidence->graph;
  memset(sums, 0, ((size_t)k + 1) * sizeof *sums);
  FOR_SLOTS(slot, graph, node) {
    add_terms(&sums[labels[graph->neighbour[slot]]],
              evidence->value[slot_type(graph, slot)], 1);
  }
  const int32_t own = labels[node];
  for (int32_t block = 1; block <= k; block++) {
    const int32_t others = size[block] - (block == own);
    add_terms(&sums[block], evidence->silent, others - sums[block].terms);
  }
  int32_t best = own > 0 ? own : 1;
  for (int32_t block = 1; block <= k; block++) {
    best = exceeds(&sums[block], &sums[best]) ? block : best;
  }
  return best;
}

void refine_labels(const sbm_host *host, const refine_evidence *evidence,
                   const int32_t *labels, int32_t k, int32_t first,
                   int32_t count, int32_t *refined) {
  int32_t *size = ALLOCATE(host, (int64_t)k + 1, int32_t);
  for (int32_t i = 0; i < evidence->graph.nodes; i++) {
    size[labels[i]]++;
  }
  evidence_sum *sums = ALLOCATE(host, (int64_t)k + 1, evidence_sum);
  for (int32_t i = 0; i < count; i++) {
    if (i % NODES_PER_INTERRUPT_CHECK == 0) {
      host->check_interrupt();
    }
    refined[i] = likeliest_block(evidence, labels, size, k, first + i, sums);
  }
}

int32_t consensus_block(const sbm_host *host, const int32_t *labels,
                        const int32_t *baseline, int32_t nodes, int32_t k,
                        int32_t block) {
  int32_t *shared = ALLOCATE(host, (int64_t)k + 1, int32_t);
  for (int32_t i = 0; i < nodes; i++) {
    shared[baseline[i]] += labels[i] == block;
  }
  int32_t best = 1;
  for (int32_t candidate = 2; candidate <= k; candidate++) {
    best = shared[candidate] > shared[best] ? candidate : best;
  }
  return best;
}
