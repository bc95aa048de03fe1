#include "triads.h"

#include "paths.h"

// The nodes of a triangle, each with the pair opposite to it.
typedef struct {
  int32_t node[3];
  int32_t pair[3];
} triangle;

// Without room for the triads, it only counts them.
static void add_triad(const triad_lists *lists, int32_t arc, triad added) {
  if (lists->triads) {
    lists->triads[--lists->offset[arc]] = added;
  } else {
    lists->count[arc]++;
  }
}

static void add_triangle(const closure_data *data, const triad_lists *lists,
                         triangle t) {
  for (int32_t u = 0; u < 3; u++) {
    for (int32_t way = 1; way <= 1 + data->directed; way++) {
      const int32_t i = (u + way) % 3;
      const int32_t j = 3 - u - i;
      const int32_t in = arc_of(data, t.pair[j], t.node[i], t.node[u]);
      const int32_t out = arc_of(data, t.pair[i], t.node[u], t.node[j]);
      const int32_t closing = arc_of(data, t.pair[u], t.node[i], t.node[j]);
      if (is_link(data, in) && is_link(data, out) &&
          data->log_odds[closing] != -INFINITY) {
        add_triad(lists, in, (triad){out, closing});
        add_triad(lists, out, (triad){in, closing});
      }
    }
  }
}

// Finds each triangle from its node of highest degree. `pair_with` is 0 for
// all nodes before and after.
static void add_triangles_below(const closure_data *data,
                                const triad_lists *lists, int32_t top,
                                int32_t *pair_with) {
  const pair_graph *graph = &data->graph;
  const int32_t end = graph->offset[top + 1];
  for (int32_t slot = graph->offset[top]; slot < end; slot++) {
    const int32_t middle = graph->neighbour[slot];
    if (!has_lower_degree(graph, middle, top)) {
      continue;
    }
    FOR_SLOTS(at, graph, middle) {
      const int32_t last = graph->neighbour[at];
      if (pair_with[last] > 0) {
        add_triangle(data, lists,
                     (triangle){{top, middle, last},
                                {slot_type(graph, at), pair_with[last] - 1,
                                 slot_type(graph, slot)}});
      }
    }
    pair_with[middle] = slot_type(graph, slot) + 1;
  }
  for (int32_t slot = graph->offset[top]; slot < end; slot++) {
    pair_with[graph->neighbour[slot]] = 0;
  }
}

static void add_triangles(const sbm_host *host, const closure_data *data,
                          const triad_lists *lists) {
  int32_t *pair_with = ALLOCATE(host, data->graph.nodes, int32_t);
  for (int32_t top = 0; top < data->graph.nodes; top++) {
    if (top % 256 == 0) {
      host->check_interrupt();
    }
    add_triangles_below(data, lists, top, pair_with);
  }
}

triad_lists list_triads(const sbm_host *host, const closure_data *data,
                        const network_link *links, int32_t link_count) {
  triad_lists lists = {.offset = ALLOCATE(host, arc_count(data), int64_t),
                       .count = ALLOCATE(host, arc_count(data), int32_t)};
  add_triangles(host, data, &lists);
  for (const network_link *link = links; link < links + link_count; link++) {
    lists.offset[link->arc] = lists.total += lists.count[link->arc];
  }
  lists.triads = ALLOCATE(host, lists.total, triad);
  add_triangles(host, data, &lists);
  return lists;
}

double log_chance_open(const closure_data *data, const double *share,
                       double rate, int32_t i, int32_t j) {
  const pair_graph *graph = &data->graph;
  const int32_t end = has_lower_degree(graph, i, j) ? i : j;
  double sum = 0;
  FOR_SLOTS(slot, graph, end) {
    const int32_t u = graph->neighbour[slot];
    const int32_t own = slot_type(graph, slot);
    const int32_t other = type_between(graph, i + j - end, u);
    if (other >= 0) {
      sum += log1p(-rate * share[arc_of(data, end == i ? own : other, i, u)] *
                   share[arc_of(data, end == i ? other : own, u, j)]);
    }
  }
  return sum;
}
