// Triadic closure (Peixoto 2022). The *first* links come from the block model.
// Each path of two first links, from i through u to j, then adds the link from
// i to j with a probability `rate`. Which links came first is not observed.
#ifndef ANYSBM_CORE_CLOSURE_H
#define ANYSBM_CORE_CLOSURE_H

#include "graph.h"

// Each pair of the graph is its own type. It holds one arc, or if `directed`
// two: from its lower node, and back.
typedef struct {
  pair_graph graph;
  bool directed;
  // Per arc: the block model's log odds of a link if there is one, -Inf if
  // there is none, and NaN if it was not observed.
  const double *log_odds;
} closure_data;

typedef struct {
  int32_t *first; // per arc: the start, and then the last draw
  double *share;  // per arc: the probability that it came first
  double rate;    // the start, or 0 for none, and then the estimate
  // Added to the block model's log-likelihood of the last draw, this estimates
  // a lower bound on that of all the links.
  double log_likelihood;
} first_links;

// Gibbs sampling, which also estimates the rate and a common factor of the
// odds. The odds must have been fitted to the start. Without a rate to start
// from, the draw is annealed, and its rate is rough.
// After the triangles are listed, a sweep costs O(arcs + triangles).
void draw_first_links(const sbm_host *host, const closure_data *data,
                      first_links *result);

#endif
