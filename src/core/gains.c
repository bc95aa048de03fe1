// The change in the collapsed evidence that a move or a merge would make. It is
// exact, but for the quadrature over the cells that are not listed.
#include "blocks.h"

#include "label-prior.h"
#include "log-gamma.h"

// Rows of the mover's scratch. silence_gain() takes the first two.
enum { BEFORE, CHANGE, LOST, WON, ACROSS };

static inline double *mover_scratch(const block_kernel *kernel, const mover *m,
                                    int32_t row) {
  return m->scratch + (int64_t)row * kernel->data->columns;
}

// Adds `sign` times the whole sums of the mover's pairs with the other nodes of
// block `b`, in one way.
static inline void add_links(const block_kernel *kernel, const mover *m,
                             const term *t, int32_t b, int32_t way, double sign,
                             double *sums) {
  const network *data = kernel->data;
  const double *links = m->links[way] + (int64_t)b * data->columns + t->first;
  for (int32_t c = 0; c < t->width; c++) {
    sums[c] += sign * links[c];
  }
  const double others =
      block_activity(kernel, t, 1 - way)[b] -
      (b == m->block ? m->activity[way_index(data, t, 1 - way)] : 0);
  sums[0] += sign * t->silent * m->activity[way_index(data, t, way)] * others;
}

static inline double *cleared(const term *t, double *sums) {
  for (int32_t c = 0; c < t->width; c++) {
    sums[c] = 0;
  }
  return sums;
}

// What `change` gains in a free cell.
static inline double cell_gain(const block_kernel *kernel, const mover *m,
                               const term *t, int32_t a, int32_t b,
                               const double *change) {
  return term_gain(t, kernel->prior[a != b] + t->first,
                   cell_sums(kernel, t, a, b, mover_scratch(kernel, m, BEFORE)),
                   change, a == b ? term_share(t) : 1);
}

// One block's cells with all third blocks, in one way.
typedef struct {
  const term *t;
  int32_t block;
  int32_t other; // the block that the mover leaves for it, or joins from it
  int32_t way;
  double sign;
  // Times a partner's activity: a cell's silence, and the change in that.
  double level;
  double step;
} cell_line;

// What a cell of the line gains if only its silence changes. `sums` are those
// beyond silence.
static inline double silent_gain(const block_kernel *kernel, const mover *m,
                                 const cell_line *line, const double *sums,
                                 double partner) {
  const term *t = line->t;
  return silence_gain(t, kernel->prior[BETWEEN] + t->first, sums,
                      line->level * partner, line->step * partner,
                      mover_scratch(kernel, m, BEFORE));
}

// The cells in which the mover has no stored pair. A sparse table scores all
// cells as empty, and then takes back those that are not.
static double untouched_gain(const block_kernel *kernel, const mover *m,
                             const cell_line *line) {
  const term *t = line->t;
  const cell_table *cells = &kernel->cells;
  const double *theirs = block_activity(kernel, t, 1 - line->way);
  const double *none = scratch_row(kernel, NO_SUMS);
  const int32_t a = line->block;
  double gain = 0;
  FOR_LISTED(b, at, kernel, a) {
    if (!m->is_touched[b] && b != a && b != line->other) {
      const int64_t place = line->way == SENDING ? at : place_of(cells, b, a);
      const double *sums = cells->sums + place * cells->columns + t->first;
      gain += silent_gain(kernel, m, line, sums, theirs[b]);
      gain -= cells->sparse ? silent_gain(kernel, m, line, none, theirs[b]) : 0;
    }
  }
  if (!cells->sparse) {
    return gain;
  }
  FOR_POINTS(p, partners_of(kernel, t, kernel->side[a], line->way)) {
    gain += p->weight * silent_gain(kernel, m, line, none, p->value);
  }
  if (kernel->data->row_nodes == 0) {
    gain -= silent_gain(kernel, m, line, none, theirs[a]) +
            silent_gain(kernel, m, line, none, theirs[line->other]);
  }
  return gain;
}

static double line_gain(const block_kernel *kernel, const mover *m,
                        cell_line line) {
  const term *t = line.t;
  const int32_t a = line.block;
  const double *theirs = block_activity(kernel, t, 1 - line.way);
  line.level = t->silent * block_activity(kernel, t, line.way)[a];
  line.step =
      line.sign * t->silent * m->activity[way_index(kernel->data, t, line.way)];
  double gain = t->silent != 0 ? untouched_gain(kernel, m, &line) : 0;
  double *change = mover_scratch(kernel, m, CHANGE);
  for (int32_t at = 0; at < m->count; at++) {
    const int32_t b = m->touched[at];
    if (b == a || b == line.other || !has_cell(kernel, a, b)) {
      continue;
    }
    if (kernel->cells.sparse && t->silent != 0) {
      gain -= silent_gain(kernel, m, &line, scratch_row(kernel, NO_SUMS),
                          theirs[b]);
    }
    add_links(kernel, m, t, b, line.way, line.sign, cleared(t, change));
    gain += line.way == SENDING ? cell_gain(kernel, m, t, a, b, change)
                                : cell_gain(kernel, m, t, b, a, change);
  }
  return gain;
}

static double between_gain(const block_kernel *kernel, const mover *m,
                           const term *t, int32_t to) {
  const int32_t from = m->block;
  double gain = 0;
  for (int32_t way = 0; way < ways_of(t); way++) {
    gain += line_gain(kernel, m, (cell_line){t, from, to, way, -1, 0, 0}) +
            line_gain(kernel, m, (cell_line){t, to, from, way, 1, 0, 0});
    if (has_cell(kernel, from, to)) {
      double *across = cleared(t, mover_scratch(kernel, m, ACROSS));
      add_links(kernel, m, t, from, 1 - way, 1, across);
      add_links(kernel, m, t, to, way, -1, across);
      gain += way == SENDING ? cell_gain(kernel, m, t, from, to, across)
                             : cell_gain(kernel, m, t, to, from, across);
    }
  }
  return gain;
}

// The two blocks' own cells, and the tied zones, between which pairs pass.
static double within_gain(const block_kernel *kernel, const mover *m,
                          const term *t, int32_t to) {
  const term_estimate *found = estimate_of(kernel, t);
  const double *own = m->activity + way_index(kernel->data, t, SENDING);
  double *lost = mover_scratch(kernel, m, LOST);
  double *won = mover_scratch(kernel, m, WON);
  for (int32_t c = 0; c < t->width; c++) {
    won[c] = m->inside[t->first + c] +
             (c == 0 ? t->silent * own[SENDING] * own[RECEIVING] : 0);
    lost[c] = -won[c];
  }
  for (int32_t way = 0; way < WAYS; way++) {
    add_links(kernel, m, t, m->block, way, -1, lost);
    add_links(kernel, m, t, to, way, 1, won);
  }
  double gain = found->free[WITHIN]
                    ? cell_gain(kernel, m, t, m->block, m->block, lost) +
                          cell_gain(kernel, m, t, to, to, won)
                    : 0;
  for (int32_t zone = 0; zone < ZONES; zone++) {
    double *change = mover_scratch(kernel, m, CHANGE);
    for (int32_t c = 0; c < t->width; c++) {
      change[c] = (zone == WITHIN ? 1 : -1) * (won[c] + lost[c]);
    }
    if (!found->free[zone]) {
      gain += term_gain(t, kernel->prior[zone] + t->first,
                        kernel->total[zone] + t->first, change, term_share(t));
    }
  }
  return gain;
}

// The gain in the label prior from one block fewer on a side.
static double block_removed(const block_state *state, int32_t side) {
  const network *data = state->kernel.data;
  const double left = data->concentration * (state->filled[side] - 1);
  return log_rising(left + side_size(data, side), data->concentration) -
         log_rising(left, data->concentration) + block_price(data, side) -
         log(state->filled[side]);
}

double move_gain(const block_state *state, const mover *m, int32_t to) {
  const block_kernel *kernel = &state->kernel;
  const double concentration = kernel->data->concentration;
  const double left = kernel->size[m->block] - m->size;
  double gain = log_rising(kernel->size[to] + concentration, m->size) -
                log_rising(left + concentration, m->size);
  if (left == 0) {
    gain += block_removed(state, kernel->side[to]);
  }
  FOR_TERMS(t, kernel->data) {
    const term_estimate *found = estimate_of(kernel, t);
    if (!found->pooled && found->free[BETWEEN]) {
      gain += between_gain(kernel, m, t, to);
    }
    if (!found->pooled && kernel->data->row_nodes == 0) {
      gain += within_gain(kernel, m, t, to);
    }
  }
  FOR_MEANS(means, kernel) {
    gain += means_gain(means, mover_row(m, means), m->block, to);
  }
  return gain;
}

// Events inform on a rate or a category, and the count of values on a mean. A
// node that is alone in a cell gains only the logarithm of this ratio, so the
// others count as a quarter of an event at least.
static double cell_optimism(const term *t, const double *prior,
                            const double *sums, const double *links,
                            double share) {
  const bool events = t->kind == TERM_POISSON || t->kind == TERM_CATEGORICAL;
  const int32_t first = t->kind == TERM_POISSON || (events && t->silent != 0);
  double sum = 0;
  for (int32_t c = first; c < (events ? t->width : 1); c++) {
    const double others = prior[c] + share * sums[c] - links[c];
    sum += links[c] > 0 ? links[c] / (others > 0.25 ? others : 0.25) : 0;
  }
  return events ? sum : term_parameters(t) * sum;
}

double own_optimism(const block_kernel *kernel, const mover *m, double enough) {
  const cell_table *cells = &kernel->cells;
  const int32_t a = m->block;
  double sum = 0;
  for (int32_t at = 0; at < m->count && sum <= enough; at++) {
    const int32_t b = m->touched[at];
    FOR_TERMS(t, kernel->data) {
      const bool free = estimate_of(kernel, t)->free[a != b];
      for (int32_t way = 0; free && way < ways_of(t); way++) {
        const int64_t place =
            way == SENDING ? place_of(cells, a, b) : place_of(cells, b, a);
        sum += cell_optimism(t, kernel->prior[a != b] + t->first,
                             cells->sums + place * cells->columns + t->first,
                             m->links[way] + (int64_t)b * cells->columns +
                                 t->first,
                             a == b ? term_share(t) : 1);
      }
    }
  }
  return sum;
}
