// Chooses and fits the structure and the priors of a kernel's terms.
#include "kernel.h"

#include "log-gamma.h"

#include <string.h>

// Half an event, as in Jeffreys' prior.
static const double weak_strength = 0.5;

// A free zone's prior is worth 1/8, 1/2, 2, ... or 8,192 events: from cells
// that differ by orders of magnitude to cells that differ by 1%.
enum { STRENGTHS = 9 };

static double strength_at(int32_t place) {
  return ldexp(1, 2 * place - 3);
}

static void add_silence_to_zones(const block_kernel *kernel, const term *t) {
  const bool sides = kernel->data->row_nodes > 0;
  double earlier[2][WAYS] = {0}; // per side: the blocks' activity so far
  for (int32_t a = 0; t->silent != 0 && a < kernel->blocks; a++) {
    const double sends = block_activity(kernel, t, SENDING)[a];
    const double receives = block_activity(kernel, t, RECEIVING)[a];
    const double *met = earlier[sides ? 1 - kernel->side[a] : 0];
    if (kernel->size[a] > 0) {
      kernel->total[WITHIN][t->first] +=
          sides ? 0 : t->silent * sends * receives;
      kernel->total[BETWEEN][t->first] +=
          t->silent * (sends * met[RECEIVING] + receives * met[SENDING]);
      earlier[kernel->side[a]][SENDING] += sends;
      earlier[kernel->side[a]][RECEIVING] += receives;
    }
  }
}

// Returns the number of ordered cells in each zone through `cells`.
static void add_up_zones(const block_kernel *kernel, double *cells) {
  const network *data = kernel->data;
  double filled[2] = {0};
  for (int32_t zone = 0; zone < ZONES; zone++) {
    memset(kernel->total[zone], 0, (size_t)data->columns * sizeof(double));
  }
  for (int32_t a = 0; a < kernel->blocks; a++) {
    filled[kernel->side[a]] += kernel->size[a] > 0;
    FOR_LISTED(b, at, kernel, a) {
      const double *sums = kernel->cells.sums + (int64_t)at * data->columns;
      for (int32_t c = 0; c < data->columns; c++) {
        kernel->total[a != b][c] += sums[c];
      }
    }
  }
  cells[WITHIN] = data->row_nodes ? 0 : filled[0];
  cells[BETWEEN] =
      filled[0] * (data->row_nodes ? 2 * filled[1] : filled[0] - 1);
  FOR_TERMS(t, data) {
    add_silence_to_zones(kernel, t);
  }
}

static double marginal(const block_kernel *kernel, const term *t,
                       const double *prior, const double *sums, double share) {
  return term_gain(t, prior + t->first, scratch_row(kernel, NO_SUMS),
                   sums + t->first, share);
}

// Centres a prior on the posterior of some sums under the prior `before`.
static void centre_prior(const block_kernel *kernel, const term *t,
                         int32_t before, const double *ordered_sums,
                         double strength, double *prior) {
  double *sums = scratch_row(kernel, ZONE_SUMS);
  for (int32_t c = 0; c < t->width; c++) {
    sums[c] = scratch_row(kernel, before)[t->first + c] +
              term_share(t) * ordered_sums[t->first + c];
  }
  term_prior(t, sums, strength, prior + t->first);
}

static double empty_evidence(const block_kernel *kernel, const term *t,
                             double silence) {
  return silence_gain(t, kernel->prior[BETWEEN] + t->first,
                      scratch_row(kernel, NO_SUMS), 0, silence,
                      scratch_row(kernel, CELL_SUMS));
}

static double cell_evidence(const block_kernel *kernel, const term *t,
                            int32_t a, int32_t b) {
  return term_gain(t, kernel->prior[a != b] + t->first,
                   scratch_row(kernel, NO_SUMS),
                   cell_sums(kernel, t, a, b, scratch_row(kernel, CELL_SUMS)),
                   a == b ? term_share(t) : 1);
}

static double free_cells(const block_kernel *kernel, const term *t,
                         int32_t zone, int32_t place) {
  centre_prior(kernel, t, WEAK_PRIOR, kernel->total[zone], strength_at(place),
               kernel->prior[zone]);
  double evidence = 0;
  for (int32_t a = 0; zone == WITHIN && a < kernel->blocks; a++) {
    evidence += has_cell(kernel, a, a) ? cell_evidence(kernel, t, a, a) : 0;
  }
  for (int32_t a = 0; zone == BETWEEN && a < kernel->blocks; a++) {
    FOR_LISTED(b, at, kernel, a) {
      evidence +=
          b > a || (t->arcs && b < a) ? cell_evidence(kernel, t, a, b) : 0;
    }
  }
  return evidence + (zone == WITHIN
                         ? 0
                         : term_share(t) *
                               sum_over_empty_cells(kernel, t, empty_evidence));
}

// Climbs from the strength that was last best.
static double best_free_cells(const block_kernel *kernel, const term *t,
                              int32_t zone, int32_t *place) {
  const int32_t start = *place;
  double best = free_cells(kernel, t, zone, start);
  for (int32_t step = 1; step >= -1 && *place == start; step -= 2) {
    for (int32_t next = start + step; next >= 0 && next < STRENGTHS;
         next += step) {
      const double evidence = free_cells(kernel, t, zone, next);
      if (!(evidence > best)) {
        break;
      }
      best = evidence;
      *place = next;
    }
  }
  return best;
}

static double zone_log_likelihood(const block_kernel *kernel, const term *t,
                                  int32_t zone) {
  double *centre = scratch_row(kernel, CENTRE);
  const double *total = kernel->total[zone] + t->first;
  term_coefficients(t, scratch_row(kernel, WEAK_PRIOR) + t->first, total,
                    term_share(t), centre);
  double sum = 0;
  for (int32_t c = 0; c < t->width; c++) {
    sum += centre[c] * total[c];
  }
  return term_share(t) * sum;
}

// A free zone pays for its centre as a tied one does, and for its strength as
// BIC would: half the logarithm of the number of pairs.
static double estimate_zone(const block_kernel *kernel, const term *t,
                            int32_t zone, double cells, term_estimate *found) {
  const network *data = kernel->data;
  const double *weak = scratch_row(kernel, WEAK_PRIOR);
  const double tied =
      marginal(kernel, t, weak, kernel->total[zone], term_share(t));
  const block_structure freeing =
      zone == WITHIN ? STRUCTURE_ASSORTATIVE : STRUCTURE_FULL;
  double evidence = tied;
  found->free[zone] = false;
  if (data->richest >= freeing && cells > 1) {
    const double free =
        best_free_cells(kernel, t, zone, &found->strength[zone]) + tied -
        zone_log_likelihood(kernel, t, zone) - log(data->graph.nodes);
    found->free[zone] = free > tied || data->simplest >= freeing;
    evidence = found->free[zone] ? free : tied;
  }
  if (found->free[zone]) {
    centre_prior(kernel, t, WEAK_PRIOR, kernel->total[zone],
                 strength_at(found->strength[zone]), kernel->prior[zone]);
  } else {
    memcpy(kernel->prior[zone] + t->first, weak + t->first,
           (size_t)t->width * sizeof(double));
  }
  found->parameters +=
      term_parameters(t) * (found->free[zone] ? cells : fmin(cells, 1));
  return evidence;
}

static void estimate_term(const block_kernel *kernel, const term *t,
                          const double *ordered_cells, term_estimate *found) {
  found->pooled = false;
  found->evidence = found->parameters = 0;
  for (int32_t zone = 0; zone < ZONES; zone++) {
    const double cells =
        ordered_cells[zone] * (zone == WITHIN ? 1 : term_share(t));
    found->evidence += estimate_zone(kernel, t, zone, cells, found);
  }
  // The weak prior is centred on the data. Integrating its centre out, as in
  // REML, costs two zones at most this much more than one.
  if (ordered_cells[WITHIN] > 0 && ordered_cells[BETWEEN] > 0) {
    found->evidence -= term_parameters(t) * log(2) / 2;
  }
}

static void take_as_given(const block_kernel *kernel, const term *t,
                          term_estimate *found) {
  *found = (term_estimate){0};
  if (t->given_blocks > 0) {
    found->free[WITHIN] = found->free[BETWEEN] = true;
    found->evidence = listed_log_likelihood(kernel, t);
    return;
  }
  for (int32_t zone = 0; zone < ZONES; zone++) {
    memcpy(kernel->prior[zone] + t->first, t->given + (int64_t)zone * t->width,
           (size_t)t->width * sizeof(double));
    found->evidence += marginal(kernel, t, kernel->prior[zone],
                                kernel->total[zone], term_share(t));
  }
}

// The evidence of one law for all pairs.
static double pooled_evidence(const block_kernel *kernel, const term *t) {
  return marginal(kernel, t, scratch_row(kernel, WEAK_PRIOR),
                  scratch_row(kernel, ALL_SUMS), term_share(t));
}

// Blocks must differ in something, so the term that tells most is not pooled.
static void pool_idle_terms(const block_kernel *kernel) {
  const term *most_telling = NULL;
  double most = -INFINITY;
  FOR_TERMS(t, kernel->data) {
    const double gain =
        t->kind == TERM_LINEAR
            ? INFINITY
            : estimate_of(kernel, t)->evidence - pooled_evidence(kernel, t);
    if (gain > most) {
      most = gain;
      most_telling = t;
    }
  }
  FOR_TERMS(t, kernel->data) {
    term_estimate *found = kernel->estimates + (t - kernel->data->terms);
    if (t == most_telling || t->kind == TERM_LINEAR ||
        pooled_evidence(kernel, t) < found->evidence) {
      continue;
    }
    found->pooled = true;
    found->evidence = pooled_evidence(kernel, t);
    found->parameters = term_parameters(t);
    for (int32_t zone = 0; zone < ZONES; zone++) {
      found->free[zone] = false;
      memcpy(kernel->prior[zone] + t->first,
             scratch_row(kernel, WEAK_PRIOR) + t->first,
             (size_t)t->width * sizeof(double));
    }
  }
}

// Two undirected blocks have one cell between them, which is tied to none.
static bool has_lone_cell(const block_kernel *kernel) {
  return kernel->blocks == 2 && !kernel->data->directed &&
         kernel->data->richest == STRUCTURE_FULL;
}

double kernel_estimate(block_kernel *kernel, bool may_pool) {
  const network *data = kernel->data;
  double cells[ZONES] = {0};
  add_up_zones(kernel, cells);
  double *all = scratch_row(kernel, ALL_SUMS);
  for (int32_t c = 0; c < data->columns; c++) {
    all[c] = kernel->total[WITHIN][c] + kernel->total[BETWEEN][c];
  }
  FOR_TERMS(t, data) {
    term_estimate *found = kernel->estimates + (t - data->terms);
    if (t->kind == TERM_LINEAR) {
      take_as_given(kernel, t, found);
    } else {
      centre_prior(kernel, t, NO_SUMS, all, weak_strength,
                   scratch_row(kernel, WEAK_PRIOR));
      estimate_term(kernel, t, cells, found);
    }
  }
  if (may_pool && data->may_pool) {
    pool_idle_terms(kernel);
  }
  double evidence = 0;
  FOR_TERMS(t, data) {
    evidence += estimate_of(kernel, t)->evidence;
  }
  FOR_MEANS(means, kernel) {
    const bool *free = kernel->estimates[means->term->owner].free;
    means->paid = free[BETWEEN] || (free[WITHIN] && has_lone_cell(kernel));
    means_estimate(means, kernel->blocks, may_pool);
    evidence += means->evidence;
  }
  return evidence;
}

block_structure kernel_structure(const block_kernel *kernel) {
  const network *data = kernel->data;
  FOR_MEANS(means, kernel) {
    if (!means->pooled) {
      return STRUCTURE_FULL;
    }
  }
  block_structure structure = data->simplest;
  FOR_TERMS(t, data) {
    const term_estimate *found = estimate_of(kernel, t);
    if (found->free[BETWEEN] ||
        (found->free[WITHIN] && has_lone_cell(kernel))) {
      return STRUCTURE_FULL;
    }
    if (found->free[WITHIN] && structure < STRUCTURE_ASSORTATIVE) {
      structure = STRUCTURE_ASSORTATIVE;
    }
  }
  return structure;
}
