#include "design.h"

#include <string.h>

// What the nodes of a block add up to at one end of their pairs.
enum { ACTIVITY, CHANGE, PARTNERS, PARTNERS_CHANGE, TOTALS };

parameter_layout layout_of(const observations *seen, int32_t classes) {
  parameter_layout at = {.betas = classes};
  at.levels = at.betas + seen->terms;
  at.slope = at.levels + seen->levels;
  at.deviations = at.slope + 1;
  at.count = at.deviations + (int64_t)seen->active * (1 + seen->directed) *
                                 (seen->nodes / seen->epochs);
  return at;
}

// Lists each class that a pair may be in once, from row `first` on, and returns
// the next row. `row_of` is scratch, per class. Without rows it only counts.
static int64_t list_classes(const design *x, int64_t pair, int64_t first,
                            int64_t *row_of) {
  const likely_blocks *likely = x->likely;
  const pair_ends ends = ends_of(x->seen, pair);
  int64_t next = first;
  for (int32_t a = likely->first[ends.from]; a < likely->first[ends.from + 1];
       a++) {
    for (int32_t b = likely->first[ends.to]; b < likely->first[ends.to + 1];
         b++) {
      const int32_t c = class_between(likely, a, b);
      row_of[c] = row_of[c] > first ? row_of[c] : ++next;
      if (x->row_class) {
        x->row_class[row_of[c] - 1] = c;
        x->row_share[row_of[c] - 1] += likely->share[a] * likely->share[b];
      }
    }
  }
  return next;
}

static void list_rows(const sbm_host *host, const design *x) {
  int64_t *row_of = ALLOCATE(host, x->likely->classes, int64_t);
  host->check_interrupt();
  for (int64_t pair = 0; pair < x->pairs; pair++) {
    x->first_row[pair + 1] = list_classes(x, pair, x->first_row[pair], row_of);
  }
}

design design_new(const sbm_host *host, const observations *seen,
                  const likely_blocks *likely) {
  design x = {
      .seen = seen,
      .likely = likely,
      .at = layout_of(seen, likely->classes),
      .pairs =
          seen->count + (seen->silent && !seen->row_nodes ? seen->nodes : 0),
      .totals = ALLOCATE(host, (int64_t)2 * TOTALS * likely->blocks, double),
  };
  for (int32_t i = 0; seen->row_nodes && i < seen->nodes; i++) {
    for (int32_t a = likely->first[i];
         i % (seen->nodes / seen->epochs) < seen->row_nodes &&
         a < likely->first[i + 1];
         a++) {
      x.row_blocks =
          likely->block[a] > x.row_blocks ? likely->block[a] : x.row_blocks;
    }
  }
  x.effect = ALLOCATE(host, x.at.count - x.at.deviations, double);
  x.rate = ALLOCATE(host, x.at.count, double);
  x.first_row = ALLOCATE(host, x.pairs + 1, int64_t);
  list_rows(host, &x);
  x.row_class = ALLOCATE(host, x.first_row[x.pairs], int32_t);
  x.row_share = ALLOCATE(host, x.first_row[x.pairs], double);
  list_rows(host, &x);
  if (seen->active && seen->terms == 0 && seen->levels == 0) {
    x.row_ends = ALLOCATE(host, x.first_row[x.pairs], row_ends);
    for (int64_t pair = 0, row = 0; pair < x.pairs; pair++) {
      const pair_ends ends = ends_of(seen, pair);
      for (; row < x.first_row[pair + 1]; row++) {
        x.row_ends[row] =
            (row_ends){(int32_t)ends.sender, (int32_t)ends.receiver};
      }
    }
  }
  return x;
}

void set_effects(const design *x, const double *parameters) {
  const double *guide = x->seen->guide;
  for (int64_t i = 0; i < x->at.count - x->at.deviations; i++) {
    x->effect[i] = parameters[x->at.deviations + i] +
                   (guide ? parameters[x->at.slope] * guide[i] : 0);
  }
}

void set_slope(const design *x, bool squares, double *sums) {
  const double *guide = x->seen->guide;
  sums[x->at.slope] = 0;
  for (int64_t i = 0; guide && i < x->at.count - x->at.deviations; i++) {
    sums[x->at.slope] +=
        sums[x->at.deviations + i] * (squares ? guide[i] * guide[i] : guide[i]);
  }
}

// Without direction a node's two ends are the same, and have one set of totals.
static double *block_totals(const design *x, int32_t end, int64_t block) {
  return x->totals + (2 * block + (x->seen->directed ? end : 0)) * TOTALS;
}

// With no `sums` it adds one end of each node of an epoch to its blocks'
// totals. With them it adds to the node what those blocks' partners expect of
// it.
static inline void visit_ends(const design *x, int32_t epoch, int32_t end,
                              bool directional, double *sums) {
  const observations *seen = x->seen;
  const likely_blocks *likely = x->likely;
  const int32_t each = seen->nodes / seen->epochs;
  for (int32_t node = 0, i = epoch * each; node < each; node++, i++) {
    const int64_t own = (int64_t)end * each + node;
    const double activity =
        (seen->exposed ? seen->exposed[i] : 1) *
        (seen->active ? x->rate[x->at.deviations + own] : 1);
    const double change = directional && seen->active ? x->effect[own] : 0;
    for (int32_t a = likely->first[i]; a < likely->first[i + 1]; a++) {
      double *totals = block_totals(x, end, likely->block[a] - 1);
      const double weight = likely->share[a] * activity;
      if (sums) {
        sums[x->at.deviations + own] +=
            weight * (totals[PARTNERS] * change + totals[PARTNERS_CHANGE]);
      } else {
        totals[ACTIVITY] += weight;
        totals[CHANGE] += weight * change;
      }
    }
  }
}

static void visit_nodes(const design *x, int32_t epoch, bool directional,
                        double *sums) {
  for (int32_t end = 0; end <= x->seen->directed; end++) {
    visit_ends(x, epoch, end, directional, sums);
  }
}

static double add_silent_cells(const design *x, int32_t epoch,
                               const double *direction, double *sums) {
  const observations *seen = x->seen;
  const likely_blocks *likely = x->likely;
  const bool timed = seen->epochs > 1;
  const double scale = timed ? x->rate[x->at.levels + epoch] : 1;
  const double level = timed && direction ? direction[x->at.levels + epoch] : 0;
  const int64_t rows = x->row_blocks;
  double all = 0;
  for (int64_t b = 0; b < (rows ? rows : likely->blocks); b++) {
    double *in = block_totals(x, 1, b);
    const double activity = in[ACTIVITY];
    const double own_change = in[CHANGE];
    double partners = 0;
    double partners_change = 0;
    for (int64_t a = first_sender(x, (int32_t)b); a < likely->blocks; a++) {
      double *out = block_totals(x, 0, a);
      const int32_t c = likely->class_of[a + b * likely->blocks] - 1;
      const double rate =
          (a == b && !seen->directed ? 0.5 : 1) * scale * x->rate[c];
      const double change = direction ? direction[c] + level : 1;
      const double to_sender = rate * (activity * change + own_change);
      const double events =
          out[ACTIVITY] * to_sender + out[CHANGE] * rate * activity;
      out[PARTNERS] += rate * activity;
      out[PARTNERS_CHANGE] += to_sender;
      partners += rate * out[ACTIVITY];
      partners_change += rate * (out[ACTIVITY] * change + out[CHANGE]);
      sums[c] += events;
      all += events;
    }
    in[PARTNERS] += partners;
    in[PARTNERS_CHANGE] += partners_change;
  }
  if (timed) {
    sums[x->at.levels + epoch] += all;
  }
  return all;
}

double add_silent_events(const design *x, const double *direction,
                         double *sums) {
  double all = 0;
  for (int32_t epoch = 0; x->seen->silent && epoch < x->seen->epochs; epoch++) {
    memset(x->totals, 0,
           (size_t)x->likely->blocks * 2 * TOTALS * sizeof(double));
    visit_nodes(x, epoch, direction != NULL, NULL);
    all += add_silent_cells(x, epoch, direction, sums);
    if (x->seen->active) {
      visit_nodes(x, epoch, direction != NULL, sums);
    }
  }
  return all;
}

static void add_pair_products(const design *x, const double *information,
                              const double *direction, double *result) {
  for (int64_t pair = 0; pair < x->pairs; pair++) {
    const pair_ends ends = ends_of(x->seen, pair);
    const double shared = shared_predictor(x, direction, pair, ends);
    double total = 0;
    for (int64_t row = x->first_row[pair]; row < x->first_row[pair + 1];
         row++) {
      const int32_t c = x->row_class[row];
      const double amount = information[row] * (shared + direction[c]);
      result[c] += amount;
      total += amount;
    }
    add_pair(x, pair, ends, total, false, result);
  }
}

// The same in a third of the time, where there are `row_ends`.
static void add_row_products(const design *x, const double *information,
                             const double *direction, double *result) {
  const int64_t rows = x->first_row[x->pairs];
  const double *effect = x->effect;
  double *nodes = result + x->at.deviations;
  for (int64_t row = 0; row < rows; row++) {
    const row_ends ends = x->row_ends[row];
    const int32_t c = x->row_class[row];
    const double amount =
        information[row] *
        (effect[ends.sender] + effect[ends.receiver] + direction[c]);
    result[c] += amount;
    nodes[ends.sender] += amount;
    nodes[ends.receiver] += amount;
  }
}

void information_product(const design *x, const double *information,
                         const double *direction, double *result) {
  memset(result, 0, (size_t)x->at.count * sizeof(double));
  set_effects(x, direction);
  (x->row_ends ? add_row_products : add_pair_products)(x, information,
                                                       direction, result);
  add_silent_events(x, direction, result);
  set_slope(x, false, result);
}
