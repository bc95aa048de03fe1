// Between R's lists and the networks, labellings and kernels of the core.
#ifndef ANYSBM_BRIDGE_NETWORK_H
#define ANYSBM_BRIDGE_NETWORK_H

#include "bridge.h"
#include "core/blocks.h"

// From the result of R's term_network().
network unpack_network(const sbm_host *host, SEXP list);

// From a list of tables, side by side: see R's type_table(). They are the
// statistics of the `terms`, unless that is NULL.
type_table unpack_type_table(const sbm_host *host, SEXP list, int32_t types,
                             const term *terms);

// Labels from 1 to at most the number of nodes, as labels from 0.
int32_t *unpack_labels(const sbm_host *host, const network *data, SEXP labels);

// The state of `labels` in `blocks`, which has a number per side. The rows'
// blocks come first, and some may be empty.
block_state unpack_blocks(const sbm_host *host, const network *data,
                          SEXP labels, SEXP blocks, bool may_be_sparse);

// A list of the `coefficients` and `sums` (columns x receiving block x sending
// block), the `structure`, and each term's `evidence` and `parameters`. The
// table must not be sparse.
SEXP pack_kernel(const block_kernel *kernel);

// Sets a field to the evidence of each term, and then of each node term.
void pack_term_evidence(const block_kernel *kernel, SEXP list, int32_t field);

#endif
