#include "membership.h"

#include "graph.h"
#include "membership-draws.h"
#include "membership-priors.h"
#include "vectors.h"

#include <string.h>

static void clear(double *x, int64_t count) {
  memset(x, 0, (size_t)count * sizeof *x);
}

// The totals, and exposure[a, b] = sum over i != j of
// sending[i] shares[i, a] receiving[j] shares[j, b].
static void sum_exposure(const chain *c) {
  const int64_t k = c->k;
  clear(c->exposure, k * k);
  clear(c->total[0], k);
  clear(c->total[1], k);
  for (int64_t i = 0; i < c->nodes; i++) {
    const double *own = c->shares + i * k;
    const double both = c->activity[0][i] * c->activity[1][i];
    for (int32_t end = 0; end < c->ends; end++) {
      add_scaled(c->total[end], own, c->activity[end][i], k);
    }
    for (int64_t a = 0; a < k; a++) {
      add_scaled(c->exposure + a * k, own, -both * own[a], k);
    }
  }
  for (int64_t a = 0; a < k; a++) {
    add_scaled(c->exposure + a * k, c->total[1], c->total[0][a], k);
  }
}

// Draws each pair's number of events, if it is not known, and the two blocks
// of each event.
static void draw_events(const chain *c, const membership_layer *layer,
                        const double *kernel) {
  const sbm_host *host = c->host;
  const int32_t k = c->k;
  PARALLEL_FOR(threads_for(host, c->nodes * k * k))
  for (int64_t j = 0; j < c->nodes; j++) {
    for (int64_t a = 0; a < k; a++) {
      c->reach[j * k + a] = dot(kernel + a * k, c->shares + j * k, k);
    }
  }
  clear(c->events, (int64_t)k * k);
  for (int64_t pair = 0, done = 0; pair < layer->pairs.count; pair++) {
    const int64_t i = layer->pairs.from[pair] - 1;
    const int64_t j = layer->pairs.to[pair] - 1;
    const int64_t ahead =
        layer->pairs.to[pair + 4 < layer->pairs.count ? pair + 4 : pair] - 1;
    for (int64_t a = 0; a < k; a += 8) {
      PREFETCH(c->reach + ahead * k + a);
      PREFETCH(c->shares + ahead * k + a);
      PREFETCH(c->counts + ahead * k + a);
    }
    const double *reach = c->reach + j * k;
    const double affinity = dot(c->shares + i * k, reach, k);
    const double mean = c->activity[0][i] * c->activity[1][j] * affinity;
    int64_t count = layer->value[pair];
    if (count == UNOBSERVED_COUNT) {
      count = poisson_variate(host, mean);
    } else if (layer->binary && count > 0) {
      count = positive_poisson_variate(host, mean);
    }
    c->degree[0][i] += (double)count;
    c->degree[1][j] += (double)count;
    for (; count > 0; count--) {
      const int64_t a =
          product_variate(host, c->shares + i * k, reach, k, affinity);
      const int64_t b =
          product_variate(host, c->shares + j * k, kernel + a * k, k, reach[a]);
      c->counts[i * k + a]++;
      c->counts[j * k + b]++;
      c->events[a * k + b]++;
      if (++done % 65536 == 0) {
        host->check_interrupt();
      }
    }
  }
}

// The likelihood of the shares has the factor exp(-sum_a shares[a] load[a]).
// It becomes constant once Poisson(shares[a] (max(load) - load[a])) auxiliary
// events are added to each block, and the shares are then Dirichlet.
static void draw_node(const chain *c, side *s, int64_t i) {
  const int64_t k = c->k;
  double *own = c->shares + i * k;
  double *counts = c->counts + i * k;
  double *load = c->work;
  clear(load, k);
  for (int32_t end = 0; end < c->ends; end++) {
    add_scaled(c->total[end], own, -c->activity[end][i], k);
  }
  for (int32_t end = 0; end < c->ends; end++) {
    for (int64_t a = s->first_block; a < s->end_block; a++) {
      const double *kernel = c->summed + (end * k + a) * k;
      c->rate[end][a] = fmax(dot(kernel, c->total[1 - end], c->k), 0);
    }
    add_scaled(load, c->rate[end], c->activity[end][i], k);
  }
  double most = 0;
  for (int32_t a = s->first_block; a < s->end_block; a++) {
    most = load[a] > most ? load[a] : most;
  }
  double sum = 0;
  for (int32_t a = s->first_block; a < s->end_block; a++) {
    counts[a] += (double)poisson_variate(c->host, own[a] * (most - load[a]));
    load[a] = gamma_variate(c->host, c->alpha[a] + counts[a]);
    sum += load[a];
  }
  // All draws are 0 only without events and under a tiny concentration.
  for (int32_t a = s->first_block; sum > 0 && a < s->end_block; a++) {
    own[a] = load[a] / sum;
  }
  for (int32_t end = 0; end < c->ends; end++) {
    const double draw =
        gamma_variate(c->host, s->shape[end] + c->degree[end][i]);
    c->activity[end][i] = fmax(draw, DBL_EPSILON) /
                          (s->shape[end] + dot(own, c->rate[end], c->k));
    add_scaled(c->total[end], own, c->activity[end][i], k);
  }
}

static void sweep_chain(chain *c, bool starting) {
  const int64_t k = c->k;
  sum_exposure(c);
  clear(c->counts, c->nodes * k);
  clear(c->degree[0], c->nodes);
  clear(c->degree[1], c->nodes);
  clear(c->summed, k * k);
  for (int64_t l = 0; l < c->data->layers; l++) {
    double *kernel = c->kernel + l * k * k;
    draw_events(c, c->data->layer + l, kernel);
    membership_draw_kernel(c, l, starting && c->data->assortative);
    add_scaled(c->summed, kernel, 1, k * k);
  }
  for (int64_t at = 0; at < k * k; at++) { // its transpose follows it
    c->summed[(k + at % k) * k + at / k] = c->summed[at];
  }
  for (side *s = c->side; s < c->side + c->sides; s++) {
    for (int64_t i = s->first_node; i < s->end_node; i++) {
      if (i % 1024 == 0) {
        c->host->check_interrupt();
      }
      draw_node(c, s, i);
    }
    if (!starting) {
      membership_draw_alpha(c, s);
    }
    for (int32_t end = 0; end < c->ends; end++) {
      membership_draw_shape(c, s, end);
    }
  }
}

static chain new_chain(const sbm_host *host, const membership_data *data) {
  const pair_set *pairs = &data->layer->pairs;
  const int64_t n = pairs->nodes;
  const int64_t rows = pairs->row_nodes;
  const int32_t k = data->blocks;
  const int64_t cells = (int64_t)k * k;
  chain c = {
      .host = host,
      .data = data,
      .nodes = n,
      .pairs = (double)(rows ? rows * (n - rows)
                             : n * (n - 1) / (pairs->directed ? 1 : 2)),
      .k = k,
      .ends = pairs->directed ? 2 : 1,
      .sides = rows ? 2 : 1,
      .side = {{0, rows ? rows : n, 0, rows ? data->row_blocks : k, {1, 1}},
               {rows, n, data->row_blocks, k, {1, 1}}},
      .shares = ALLOCATE(host, n * k, double),
      .kernel = ALLOCATE(host, data->layers * cells, double),
      .alpha = ALLOCATE(host, k, double),
      .density = ALLOCATE(host, data->layers, double),
      .prior = ALLOCATE(host, 2 * (int64_t)data->layers, gamma_prior),
      .cells = ALLOCATE(host, cells, cell),
      .counts = ALLOCATE(host, n * k, double),
      .events = ALLOCATE(host, cells, double),
      .reach = ALLOCATE(host, n * k, double),
      .exposure = ALLOCATE(host, cells, double),
      .summed = ALLOCATE(host, 2 * cells, double),
      .work = ALLOCATE(host, k, double),
  };
  // Unless the network is directed, both ends are the same arrays.
  for (int32_t end = 0; end < 2; end++) {
    const bool own = end < c.ends;
    c.activity[end] = own ? ALLOCATE(host, n, double) : c.activity[0];
    c.degree[end] = own ? ALLOCATE(host, n, double) : c.degree[0];
    c.total[end] = own ? ALLOCATE(host, k, double) : c.total[0];
    c.rate[end] = own ? ALLOCATE(host, k, double) : c.rate[0];
  }
  return c;
}

// Activity starts in proportion to degree, and the kernel at the density. To
// keep the labels, the prior on the shares starts with the weight of one event.
// An assortative start is meant to leave them, and its prior is uniform.
static void start_chain(const chain *c, const int32_t *labels) {
  const int64_t k = c->k;
  const int64_t rows = c->data->layer->pairs.row_nodes;
  for (int64_t l = 0; l < c->data->layers; l++) {
    const membership_layer *layer = c->data->layer + l;
    double events = 0.5;
    for (int64_t pair = 0; pair < layer->pairs.count; pair++) {
      const double value = fmax(layer->value[pair], 0);
      c->degree[0][layer->pairs.from[pair] - 1] += value;
      c->degree[1][layer->pairs.to[pair] - 1] += value;
      events += value;
    }
    c->density[l] = events / c->pairs;
    c->prior[2 * l] = c->prior[2 * l + 1] = (gamma_prior){1, c->density[l]};
    for (int64_t at = 0; at < k * k; at++) {
      const int64_t split = c->data->row_blocks;
      const bool used = !rows || (at / k < split) != (at % k < split);
      c->kernel[l * k * k + at] = used ? c->density[l] : 0;
    }
  }
  for (const side *s = c->side; s < c->side + c->sides; s++) {
    for (int32_t a = s->first_block; a < s->end_block; a++) {
      c->alpha[a] =
          c->data->assortative ? 1 : 1.0 / (s->end_block - s->first_block);
    }
    for (int32_t end = 0; end < c->ends; end++) {
      double mean = 1;
      for (int64_t i = s->first_node; i < s->end_node; i++) {
        mean += c->degree[end][i] / (double)(s->end_node - s->first_node);
      }
      for (int64_t i = s->first_node; i < s->end_node; i++) {
        c->activity[end][i] = (1 + c->degree[end][i]) / mean;
        c->shares[i * k + labels[i] - 1] = 1;
      }
    }
  }
}

// Faint blocks can trade numbers as the chain runs, which would blur the means.
// So block a is added to the mean's block place[a], and two blocks swap places
// if that brings their shares nearer to the mean's (Stephens 2000).
static void match_places(const chain *c, const double *mean, int32_t *place) {
  const int64_t k = c->k;
  double *overlap = c->events;
  clear(overlap, k * k);
  for (int64_t i = 0; i < c->nodes; i++) {
    for (int64_t a = 0; a < k; a++) {
      add_scaled(overlap + a * k, mean + i * k, c->shares[i * k + a], k);
    }
  }
  for (const side *s = c->side; s < c->side + c->sides; s++) {
    for (int64_t a = s->first_block; a < s->end_block; a++) {
      for (int64_t b = s->first_block; b < a; b++) {
        const int32_t ours = place[a];
        if (overlap[a * k + place[b]] + overlap[b * k + ours] >
            overlap[a * k + ours] + overlap[b * k + place[b]]) {
          place[a] = place[b];
          place[b] = ours;
        }
      }
    }
  }
}

static void add_draw(const chain *c, const int32_t *place, double weight,
                     const membership_parameters *mean) {
  const int64_t k = c->k;
  add_scaled(mean->sending, c->activity[0], weight, c->nodes);
  add_scaled(mean->receiving, c->activity[1], weight, c->nodes);
  for (int64_t i = 0; i < c->nodes; i++) {
    for (int64_t a = 0; a < k; a++) {
      mean->shares[i * k + place[a]] += weight * c->shares[i * k + a];
    }
  }
  for (int64_t a = 0; a < k; a++) {
    mean->log_alpha[place[a]] += weight * log(c->alpha[a]);
    for (int64_t row = 0; row < c->data->layers * k; row += k) {
      for (int64_t b = 0; b < k; b++) {
        mean->kernel[(row + place[a]) * k + place[b]] +=
            weight * c->kernel[(row + a) * k + b];
      }
    }
  }
}

void sample_membership(const sbm_host *host, const membership_data *data,
                       const int32_t *labels, int32_t sweeps,
                       const membership_parameters *mean) {
  chain c = new_chain(host, data);
  start_chain(&c, labels);
  int32_t *place = ALLOCATE(host, c.k, int32_t);
  for (int32_t a = 0; a < c.k; a++) {
    place[a] = a;
  }
  const int32_t discarded = sweeps < 2000 ? sweeps / 2 : 1000;
  const double weight = 1.0 / (sweeps - discarded);
  for (int32_t sweep = 0; sweep < sweeps; sweep++) {
    // Alpha is held at first: the start is hard, and an alpha near 0 would
    // keep it so.
    sweep_chain(&c, sweep < discarded / 10);
    host->report_progress();
    // Numbers change over dozens of sweeps.
    if (sweep > discarded && sweep % 10 == 0) {
      match_places(&c, mean->shares, place);
    }
    if (sweep >= discarded) {
      add_draw(&c, place, weight, mean);
    }
  }
}
