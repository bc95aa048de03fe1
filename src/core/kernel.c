#include "kernel.h"

#include <string.h>

// The place of two events on the grid of strengths.
enum { FIRST_STRENGTH = 2 };

block_kernel kernel_new(const sbm_host *host, const network *data) {
  block_kernel kernel = {
      .data = data,
      .cells = {.columns = data->columns},
      .scratch = ALLOCATE(host, (int64_t)SCRATCH_ROWS * data->columns, double),
      .estimates = ALLOCATE(host, data->term_count, term_estimate),
      .means = ALLOCATE(host, data->node_term_count, block_means),
  };
  for (int32_t t = 0; t < data->node_term_count; t++) {
    kernel.means[t].term = data->node_terms + t;
  }
  for (int32_t zone = 0; zone < ZONES; zone++) {
    kernel.total[zone] = ALLOCATE(host, data->columns, double);
    kernel.prior[zone] = ALLOCATE(host, data->columns, double);
    kernel.tied[zone] = ALLOCATE(host, data->columns, double);
    for (int32_t t = 0; t < data->term_count; t++) {
      kernel.estimates[t].strength[zone] = FIRST_STRENGTH;
    }
  }
  return kernel;
}

static void clear_activities(const block_kernel *kernel) {
  memset(kernel->activity, 0,
         (size_t)kernel->capacity * WAYS * (size_t)kernel->data->term_count *
             sizeof(double));
}

static void clear_blocks(const block_kernel *kernel) {
  FOR_MEANS(means, kernel) {
    memset(means->sums, 0,
           (size_t)(kernel->blocks * row_width(means->term)) * sizeof(double));
  }
  memset(kernel->size, 0, (size_t)kernel->blocks * sizeof(double));
  clear_activities(kernel);
  if (kernel->cells.sparse) {
    memset(kernel->partners, 0,
           WAYS * (size_t)kernel->data->term_count * sizeof(quadrature));
  }
}

void kernel_clear(const block_kernel *kernel) {
  const cell_table *cells = &kernel->cells;
  clear_blocks(kernel);
  memset(cells->sums, 0,
         (size_t)(cells->used * cells->columns) * sizeof(double));
}

void kernel_reset(const sbm_host *host, block_kernel *kernel, int32_t blocks,
                  const node_blocks *open) {
  const int64_t ways = (int64_t)WAYS * kernel->data->term_count;
  if (blocks > kernel->capacity) {
    // The host frees nothing until the end, so growth must be geometric.
    const int32_t grown = kernel->capacity + kernel->capacity / 2;
    const int64_t room = kernel->capacity = blocks > grown ? blocks : grown;
    kernel->side = ALLOCATE(host, room, int32_t);
    kernel->size = ALLOCATE(host, room, double);
    kernel->activity = ALLOCATE(host, room * ways, double);
    FOR_MEANS(means, kernel) {
      means_make_room(host, means, room);
    }
  }
  kernel->blocks = blocks;
  if (open) {
    cells_list_filled(host, &kernel->cells, blocks, &kernel->data->graph,
                      *open);
  } else {
    cells_list_all(host, &kernel->cells, blocks);
  }
  if (kernel->cells.sparse && !kernel->partners) {
    kernel->partners = ALLOCATE(host, ways, quadrature);
  }
  clear_blocks(kernel);
}

void kernel_count_partner(const block_kernel *kernel, int32_t a, double sign) {
  const int32_t side = kernel->data->row_nodes ? 1 - kernel->side[a] : 0;
  if (!kernel->cells.sparse || kernel->size[a] == 0) {
    return;
  }
  FOR_TERMS(t, kernel->data) {
    for (int32_t way = 0; t->silent != 0 && way < ways_of(t); way++) {
      quadrature_add(partners_of(kernel, t, side, way),
                     block_activity(kernel, t, 1 - way)[a], sign);
    }
  }
}

void kernel_whole_sums(const block_kernel *kernel, double *sums) {
  const cell_table *cells = &kernel->cells;
  for (int32_t a = 0; a < kernel->blocks; a++) {
    for (int32_t b = 0; b < kernel->blocks; b++, sums += cells->columns) {
      const int64_t place = place_of(cells, a, b);
      for (int32_t c = 0; c < cells->columns; c++) {
        sums[c] = place < 0 ? 0 : cells->sums[place * cells->columns + c];
      }
      FOR_TERMS(t, kernel->data) {
        sums[t->first] +=
            has_cell(kernel, a, b) ? cell_silence(kernel, t, a, b) : 0;
      }
    }
  }
}

void kernel_add_silence(const block_kernel *kernel) {
  kernel_whole_sums(kernel, kernel->cells.sums);
  clear_activities(kernel);
}

void kernel_keep_empty_blocks(block_kernel *kernel) {
  for (int32_t a = 0; a < kernel->blocks; a++) {
    kernel->size[a] = fmax(kernel->size[a], 1e-12);
  }
}

// Without direction, a cell above the diagonal stands for its mirror image too.
static int32_t cells_represented(const term *t, int32_t a, int32_t b) {
  return t->arcs ? 1 : (b >= a) + (b > a);
}

// All cells by quadrature, less the listed ones.
double sum_over_empty_cells(const block_kernel *kernel, const term *t,
                            double (*f)(const block_kernel *, const term *,
                                        double)) {
  if (!kernel->cells.sparse || t->silent == 0) {
    return 0;
  }
  const bool sides = kernel->data->row_nodes > 0;
  double sum = 0;
  FOR_POINTS(sender, partners_of(kernel, t, sides, RECEIVING)) {
    FOR_POINTS(receiver, partners_of(kernel, t, 0, SENDING)) {
      sum += (1 + sides) * sender->weight * receiver->weight *
             f(kernel, t, t->silent * sender->value * receiver->value);
    }
  }
  for (int32_t a = 0; a < kernel->blocks; a++) {
    FOR_LISTED(b, at, kernel, a) {
      const int32_t cells = cells_represented(t, a, b);
      sum -= cells ? cells * f(kernel, t, cell_silence(kernel, t, a, b)) : 0;
    }
  }
  return sum;
}
