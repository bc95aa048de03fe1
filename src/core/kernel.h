// The sums and the parameters of every pair of blocks. A cell is an ordered
// pair of blocks; its zone is within (a = b) or between.
//
// A cell's sums are kept as what they have beyond silence. The rest follows
// from the two blocks' activities, so a cell without stored pairs needs no
// place in the table.
#ifndef ANYSBM_CORE_KERNEL_H
#define ANYSBM_CORE_KERNEL_H

#include "cell-table.h"
#include "network.h"
#include "quadrature.h"

#include <math.h>

enum { WITHIN, BETWEEN, ZONES };

// The cells of a zone are either tied, with one parameter under a weak prior,
// or free, each drawn from a prior that is centred on their zone.
typedef struct {
  bool pooled;
  bool free[ZONES];
  int32_t strength[ZONES]; // the place of a free zone's prior on its grid
  double evidence;         // the log marginal likelihood
  double parameters;
} term_estimate;

typedef struct {
  const network *data;
  int32_t capacity; // the blocks for which there is room
  int32_t blocks;
  int32_t *side;        // per block
  double *size;         // per block; one of size 0 has no cells
  double *activity;     // per term, way and block: that of its nodes
  quadrature *partners; // per term and way or side, if the table is sparse
  cell_table cells;     // Its sums run over ordered pairs of nodes.
  double *total[ZONES]; // per column
  double *prior[ZONES]; // per column
  double *tied[ZONES];  // per column: the coefficients of a tied zone
  double *scratch;
  term_estimate *estimates; // per term
  block_means *means;       // per node term
} block_kernel;

#define FOR_MEANS(m, kernel)                                                   \
  for (block_means * (m) = (kernel)->means;                                    \
       (m) < (kernel)->means + (kernel)->data->node_term_count; (m)++)

// Each listed cell (a, b) of a block, and its place.
#define FOR_LISTED(b, at, kernel, a)                                           \
  for (int32_t(b), (at) = (kernel)->cells.rows[a].first;                       \
       (at) < (kernel)->cells.rows[a].end; (at)++)                             \
    if (has_cell((kernel), (a), (b) = (kernel)->cells.partner[at]))

// Where a cell's columns begin, in a table that is not sparse.
static inline int64_t cell_at(const block_kernel *kernel, int32_t a,
                              int32_t b) {
  return ((int64_t)a * kernel->blocks + b) * kernel->data->columns;
}

// The one place that knows which blocks have pairs between them.
static inline bool has_cell(const block_kernel *kernel, int32_t a, int32_t b) {
  return kernel->size[a] > 0 && kernel->size[b] > 0 &&
         (kernel->data->row_nodes == 0 || kernel->side[a] != kernel->side[b]);
}

static inline const term_estimate *estimate_of(const block_kernel *kernel,
                                               const term *t) {
  return kernel->estimates + (t - kernel->data->terms);
}

// The blocks' activities as senders or as receivers.
static inline double *block_activity(const block_kernel *kernel, const term *t,
                                     int32_t way) {
  return kernel->activity + way_index(kernel->data, t, way) * kernel->capacity;
}

// What a cell's first column would hold if all its pairs were silent, and each
// node were paired with itself too.
static inline double cell_silence(const block_kernel *kernel, const term *t,
                                  int32_t a, int32_t b) {
  return t->silent * block_activity(kernel, t, SENDING)[a] *
         block_activity(kernel, t, RECEIVING)[b];
}

// The activities of all the blocks that one on this `side` meets in this `way`.
static inline quadrature *partners_of(const block_kernel *kernel, const term *t,
                                      int32_t side, int32_t way) {
  return kernel->partners + way_index(kernel->data, t, t->arcs ? way : side);
}

// A term's whole sums in a cell, which it writes to `sums`.
static inline double *cell_sums(const block_kernel *kernel, const term *t,
                                int32_t a, int32_t b, double *sums) {
  const int64_t at = place_of(&kernel->cells, a, b) * kernel->data->columns;
  for (int32_t c = 0; c < t->width; c++) {
    sums[c] = at < 0 ? 0 : kernel->cells.sums[at + t->first + c];
  }
  sums[0] += cell_silence(kernel, t, a, b);
  return sums;
}

block_kernel kernel_new(const sbm_host *host, const network *data);

// Empties the sums, sizes and activities, for this many blocks. It lists every
// cell, unless it is given the blocks that are `open` to the nodes.
void kernel_reset(const sbm_host *host, block_kernel *kernel, int32_t blocks,
                  const node_blocks *open);

// The same, for the blocks and the cells that it has.
void kernel_clear(const block_kernel *kernel);

// Adds a block's activities to `partners`, or with a `sign` of -1 takes them
// out, as is needed before they change.
void kernel_count_partner(const block_kernel *kernel, int32_t a, double sign);

// Writes the whole sums of every cell, as a table that is not sparse has them.
void kernel_whole_sums(const block_kernel *kernel, double *sums);

// Makes the sums of a table that is not sparse whole, and the activities 0.
void kernel_add_silence(const block_kernel *kernel);

// Gives each empty block a trace of size, so that it has cells and may fill.
void kernel_keep_empty_blocks(block_kernel *kernel);

// The sum of f(kernel, t, silence) over the ordered cells that are not listed.
double sum_over_empty_cells(const block_kernel *kernel, const term *t,
                            double (*f)(const block_kernel *, const term *,
                                        double));

// These two are in kernel-estimate.c, and the next in kernel-coefficients.c.
// Each costs the listed cells.

// Chooses each term's structure and priors, and returns the log marginal
// likelihood of the sums.
double kernel_estimate(block_kernel *kernel, bool may_pool);

// The richest structure that any term has. Free means make it full.
block_structure kernel_structure(const block_kernel *kernel);

// Sets the coefficients to their posterior means under the priors.
void kernel_set_coefficients(block_kernel *kernel);

// Those of a term in a cell between blocks that holds only this `silence`.
void empty_coefficients(const block_kernel *kernel, const term *t,
                        double silence, double *coefficients);

// In one way of a term, the log-likelihood of a node of unit activity in block
// `a` from its pairs in the cells that are not listed.
double unlisted_score(const block_kernel *kernel, const term *t, int32_t way,
                      int32_t a);

// A term's log-likelihood in the listed cells, under any given coefficients.
double listed_log_likelihood(const block_kernel *kernel, const term *t);

// The log-likelihood of the sums under the coefficients.
double kernel_log_likelihood(const block_kernel *kernel);

// The same for the node terms, against pooled means.
double kernel_node_log_likelihood(const block_kernel *kernel);

// Rows of `scratch`, each with a place per column. The first stays 0, and
// silence_gain() may take the last two.
enum {
  NO_SUMS,
  ALL_SUMS,
  WEAK_PRIOR,
  ZONE_SUMS,
  CELL_SUMS,
  CENTRE,
  SCRATCH_ROWS
};

static inline double *scratch_row(const block_kernel *kernel, int32_t row) {
  return kernel->scratch + (int64_t)row * kernel->data->columns;
}

#endif
