#include "closure.h"

#include "triads.h"

// A simulated rate is found after 25 annealing sweeps as it is after 200, and
// then settles within 6. The kept ones leave the bound with less error than one
// draw gives the block model's evidence.
static const int32_t annealing_sweeps = 25;
static const int32_t settling_sweeps = 6;
static const int32_t kept_sweeps = 6;

// A rate of 0 or 1 would make some states impossible.
static const double least_rate = 1e-6;

typedef struct {
  const closure_data *data;
  triad_lists lists;
  network_link *links;
  int32_t link_count;
  uint8_t *first;    // per arc
  uint8_t *later;    // per arc: whether it is a link that did not come first
  int32_t *paths;    // per arc: the paths of two first links that it closes
  int32_t *sent;     // per node: its first links
  int32_t *received; // the same array, unless the network is directed
  int32_t first_count;
  int64_t open_paths; // of two first links, whose ends have no link
  double rate;
  double shift;       // of all the log odds
  double log_leak;    // see anneal()
  double *log_closed; // per number of paths: the log chance that any closes
  double *closing;    // the same: how many close, given that any does
  double log_open;    // the log chance that one path does not
  // The arcs that close the paths of one link with other first links.
  int32_t *ends;
  int32_t end_count;
} sampler;

static void set_rate(sampler *s, double rate) {
  s->rate = fmin(fmax(rate, least_rate), 1 - least_rate);
  s->log_open = log1p(-s->rate);
  double open = 1;
  for (int32_t paths = 1; paths <= s->data->graph.nodes; paths++) {
    open = open > 1e-20 ? open * (1 - s->rate) : 0;
    s->log_closed[paths] = open > 0 ? log1p(-open) : 0;
    s->closing[paths] = paths * s->rate / (1 - open);
  }
}

// The log chance of a link that did not come first, if it closes these `paths`.
static double log_later(const sampler *s, int32_t arc, int32_t paths) {
  return paths > 0 ? s->log_closed[paths]
                   : s->data->log_odds[arc] + s->shift + s->log_leak;
}

// Fills `ends`. Which links came first cannot be predicted, so no branch asks.
static void list_ends(sampler *s, network_link link) {
  const triad *start = s->lists.triads + s->lists.offset[link.arc];
  const triad *end = start + s->lists.count[link.arc];
  const uint8_t *first = s->first;
  int32_t *ends = s->ends;
  for (const triad *t = start; t < end; t++) {
    *ends = t->closing;
    ends += first[t->partner];
  }
  s->end_count = (int32_t)(ends - s->ends);
}

// The link's other paths, whose ends have no link. This function and the next
// two need its `ends`.
static int32_t open_paths_with(const sampler *s, network_link link) {
  return s->received[link.from] + s->sent[link.to] - 2 * s->first[link.back] -
         s->end_count;
}

static void flip(sampler *s, network_link link) {
  const int32_t sign = s->first[link.arc] ? -1 : 1;
  for (int32_t at = 0; at < s->end_count; at++) {
    s->paths[s->ends[at]] += sign;
  }
  s->open_paths += (int64_t)sign * open_paths_with(s, link);
  s->first[link.arc] = sign > 0;
  s->later[link.arc] = sign < 0;
  s->first_count += sign;
  s->sent[link.from] += sign;
  s->received[link.to] += sign;
}

// The log odds that a link came first, given the others. They are infinite if
// it closes no path, or if a later link has no path without it.
static double first_log_odds(const sampler *s, network_link link) {
  const int32_t own = s->first[link.arc];
  double log_odds = s->data->log_odds[link.arc] + s->shift -
                    log_later(s, link.arc, s->paths[link.arc]);
  for (int32_t at = 0; at < s->end_count; at++) {
    const int32_t arc = s->ends[at];
    const int32_t others = s->paths[arc] - own;
    log_odds +=
        s->later[arc] * (s->log_closed[others + 1] - s->log_closed[others]);
    if (s->later[arc] > others) {
      log_odds -= log_later(s, arc, 0);
    }
  }
  return log_odds + open_paths_with(s, link) * s->log_open;
}

// With a `share`, which gains the links' probabilities, it returns the sum of
// their entropies, each given the others. That is a lower bound on their joint
// entropy.
static double sweep(const sbm_host *host, sampler *s, double *share) {
  double entropy = 0;
  for (int32_t at = 0; at < s->link_count; at++) {
    if (at % 16384 == 0) {
      host->check_interrupt();
    }
    const network_link link = s->links[at];
    if (at + 8 < s->link_count) {
      PREFETCH(s->lists.offset + s->links[at + 8].arc);
      PREFETCH(s->lists.count + s->links[at + 8].arc);
      PREFETCH(s->data->log_odds + s->links[at + 8].arc);
    }
    const bool forced = s->first[link.arc] &&
                        log_later(s, link.arc, s->paths[link.arc]) == -INFINITY;
    if (!forced) {
      list_ends(s, link);
    }
    const double log_odds = forced ? INFINITY : first_log_odds(s, link);
    double chance = 1;
    if (log_odds < INFINITY) {
      const double odds = exp(-fabs(log_odds));
      chance = (log_odds > 0 ? 1 : odds) / (1 + odds);
      entropy += share ? log1p(odds) + fabs(log_odds) * odds / (1 + odds) : 0;
    }
    if ((chance == 1 || host->uniform() < chance) != s->first[link.arc]) {
      flip(s, link);
    }
    if (share) {
      share[link.arc] += chance;
    }
  }
  return entropy;
}

// A step of EM: the share of the paths that closed, among those whose ends had
// no first link.
static double estimated_rate(const sampler *s) {
  double closed = 0;
  double paths = (double)s->open_paths;
  for (int32_t arc = 0; arc < arc_count(s->data); arc++) {
    const int32_t own = s->later[arc] * s->paths[arc];
    closed += s->closing[own];
    paths += own;
  }
  return (closed + 0.5) / (paths + 1);
}

// The part of the block model's log-likelihood that depends on the draw.
static double log_odds_of_first(const sampler *s) {
  double sum = 0;
  for (int32_t arc = 0; arc < arc_count(s->data); arc++) {
    sum += s->first[arc] ? s->data->log_odds[arc] + s->shift : 0;
  }
  return sum;
}

static double log_chance_of_later(const sampler *s) {
  double sum = (double)s->open_paths * s->log_open;
  for (int32_t arc = 0; arc < arc_count(s->data); arc++) {
    sum += s->later[arc] * s->log_closed[s->paths[arc]];
  }
  return sum;
}

// In random order, since of a triangle's links the one that is visited first
// tends to be taken for the later one.
static void list_links(const sbm_host *host, sampler *s) {
  const closure_data *data = s->data;
  const pair_graph *graph = &data->graph;
  for (int32_t i = 0; i < graph->nodes; i++) {
    FOR_SLOTS(slot, graph, i) {
      const int32_t j = graph->neighbour[slot];
      const int32_t pair = slot_type(graph, slot);
      const int32_t arc = arc_of(data, pair, i, j);
      if ((data->directed || i < j) && is_link(data, arc)) {
        const int32_t place = (int32_t)(host->uniform() * (s->link_count + 1));
        s->links[s->link_count++] = s->links[place];
        s->links[place] = (network_link){arc, i, j, arc_of(data, pair, j, i)};
      }
    }
  }
}

static sampler sampler_new(const sbm_host *host, const closure_data *data,
                           const int32_t *start) {
  const int32_t nodes = data->graph.nodes;
  const int32_t arcs = arc_count(data);
  sampler s = {
      .data = data,
      .links = ALLOCATE(host, data->graph.slots, network_link),
      .first = ALLOCATE(host, arcs, uint8_t),
      .later = ALLOCATE(host, arcs, uint8_t),
      .ends = ALLOCATE(host, 2 * (int64_t)nodes, int32_t),
      .closing = ALLOCATE(host, (int64_t)nodes + 1, double),
      .paths = ALLOCATE(host, arcs, int32_t),
      .sent = ALLOCATE(host, nodes, int32_t),
      .log_closed = ALLOCATE(host, (int64_t)nodes + 1, double),
  };
  s.received = data->directed ? ALLOCATE(host, nodes, int32_t) : s.sent;
  list_links(host, &s);
  s.lists = list_triads(host, data, s.links, s.link_count);
  for (int32_t at = 0; at < s.link_count; at++) {
    s.later[s.links[at].arc] = true;
    if (start[s.links[at].arc]) {
      list_ends(&s, s.links[at]);
      flip(&s, s.links[at]);
    }
  }
  return s;
}

static bool is_unexplained(const sampler *s, int32_t arc) {
  return s->later[arc] > s->paths[arc];
}

// A step of stochastic EM. The odds were fitted to so many first links.
static void sweep_and_estimate(const sbm_host *host, sampler *s,
                               double fitted) {
  sweep(host, s, NULL);
  set_rate(s, estimated_rate(s));
  int32_t from_blocks = s->first_count;
  for (int32_t arc = 0; arc < arc_count(s->data); arc++) {
    from_blocks += is_unexplained(s, arc);
  }
  s->shift = log((from_blocks + 0.5) / (fitted + 0.5));
}

static void end_leaks(sampler *s) {
  s->log_leak = -INFINITY;
  for (int32_t at = 0; at < s->link_count; at++) {
    if (is_unexplained(s, s->links[at].arc)) {
      list_ends(s, s->links[at]);
      flip(s, s->links[at]);
    }
  }
}

// A link cannot leave the first ones while a later link depends on it, so a
// chain from all links would freeze. Here a link of the block model may also
// *leak*: stay out of all paths. Its odds fall from 1 to 0. The rate starts
// from the clustering coefficient, and is rough, as leaks open no path.
static void anneal(const sbm_host *host, sampler *s) {
  const double fitted = s->first_count;
  const double closed = (double)s->lists.total / 2;
  set_rate(s, closed / (closed + (double)s->open_paths + 1));
  for (int32_t done = 0; done < annealing_sweeps; done++) {
    s->log_leak = log(1 - (double)done / annealing_sweeps);
    sweep_and_estimate(host, s, fitted);
  }
  end_leaks(s);
  sweep(host, s, NULL);
}

// From an earlier draw, the chain is that of the model itself.
static void resume(const sbm_host *host, sampler *s, double rate) {
  const double fitted = s->first_count;
  set_rate(s, rate);
  end_leaks(s);
  for (int32_t done = 0; done < settling_sweeps; done++) {
    sweep_and_estimate(host, s, fitted);
  }
}

void draw_first_links(const sbm_host *host, const closure_data *data,
                      first_links *result) {
  sampler s = sampler_new(host, data, result->first);
  const int32_t arcs = arc_count(data);
  if (result->rate > 0) {
    resume(host, &s, result->rate);
  } else {
    anneal(host, &s);
  }
  double bound = 0;
  for (int32_t done = 0; done < kept_sweeps; done++) {
    bound += sweep(host, &s, result->share);
    bound += log_odds_of_first(&s) + log_chance_of_later(&s);
  }
  result->rate = s.rate;
  result->log_likelihood = bound / kept_sweeps - log_odds_of_first(&s);
  for (int32_t arc = 0; arc < arcs; arc++) {
    result->first[arc] = s.first[arc];
    result->share[arc] /= kept_sweeps;
  }
}
