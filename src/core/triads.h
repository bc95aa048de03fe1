// The closed triads of a network: paths of two links whose ends are joined.
#ifndef ANYSBM_CORE_TRIADS_H
#define ANYSBM_CORE_TRIADS_H

#include "closure.h"

#include <math.h>

// A triad as one link of its path sees it.
typedef struct {
  int32_t partner; // the other link of the path
  int32_t closing; // the arc between the ends: a link, or not observed
} triad;

// An arc is on the path of `count` triads, from its `offset` on.
typedef struct {
  int64_t *offset;
  int32_t *count;
  int64_t total;
  triad *triads;
} triad_lists;

static inline int32_t arc_count(const closure_data *data) {
  return data->graph.types * (data->directed ? 2 : 1);
}

// The arc from node `from` to node `to`, which make up `pair`.
static inline int32_t arc_of(const closure_data *data, int32_t pair,
                             int32_t from, int32_t to) {
  return data->directed ? 2 * pair + (from > to) : pair;
}

static inline bool is_link(const closure_data *data, int32_t arc) {
  return data->log_odds[arc] > -INFINITY;
}

typedef struct {
  int32_t arc;
  int32_t from;
  int32_t to;
  int32_t back; // the opposite arc
} network_link;

// The lists lie in the order of the `links`, which are all that there are, so
// that a sweep over those reads memory in order. A pair costs the smaller of
// its two degrees.
triad_lists list_triads(const sbm_host *host, const closure_data *data,
                        const network_link *links, int32_t link_count);

// The log probability that no path from i to j closes, if each arc came first
// with the probability `share`. It reads the neighbours of the lower degree.
double log_chance_open(const closure_data *data, const double *share,
                       double rate, int32_t i, int32_t j);

#endif
