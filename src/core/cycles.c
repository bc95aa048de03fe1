#include "cycles.h"

enum { STEPS_BETWEEN_INTERRUPTS = 1 << 24 };

typedef struct {
  double triangles;
  double squares;
} cycle_counts;

// The paths of two steps from one node, through and to nodes below it.
typedef struct {
  int32_t *paths_to; // per node
  int32_t *ends;     // the nodes with a path
  int32_t end_count;
  int64_t steps;
} two_paths;

static void add_paths_through(const pair_graph *graph, int32_t top,
                              int32_t middle, two_paths *paths) {
  FOR_SLOTS(slot, graph, middle) {
    const int32_t end = graph->neighbour[slot];
    if (has_lower_degree(graph, end, top) && paths->paths_to[end]++ == 0) {
      paths->ends[paths->end_count++] = end;
    }
  }
  paths->steps += degree_of(graph, middle);
}

// A path to a neighbour closes a triangle, which is so found twice. Any two
// paths to one node make a square. Leaves `paths` empty.
static void close_paths(const pair_graph *graph, int32_t top, two_paths *paths,
                        cycle_counts *counts) {
  FOR_SLOTS(slot, graph, top) {
    counts->triangles += paths->paths_to[graph->neighbour[slot]] / 2.0;
  }
  while (paths->end_count > 0) {
    const int32_t end = paths->ends[--paths->end_count];
    const double count = paths->paths_to[end];
    counts->squares += count * (count - 1) / 2;
    paths->paths_to[end] = 0;
  }
}

// Each cycle is found from its node of highest degree (Chiba and Nishizeki
// 1985), so a pair costs the smaller of its two degrees and hubs are cheap.
static cycle_counts cycles_by_paths(const sbm_host *host,
                                    const pair_graph *graph) {
  two_paths paths = {.paths_to = ALLOCATE(host, graph->nodes, int32_t),
                     .ends = ALLOCATE(host, graph->nodes, int32_t)};
  cycle_counts counts = {0};
  for (int32_t top = 0; top < graph->nodes; top++) {
    FOR_SLOTS(slot, graph, top) {
      if (has_lower_degree(graph, graph->neighbour[slot], top)) {
        add_paths_through(graph, top, graph->neighbour[slot], &paths);
      }
    }
    close_paths(graph, top, &paths, &counts);
    if (paths.steps > STEPS_BETWEEN_INTERRUPTS) {
      host->check_interrupt();
      paths.steps = 0;
    }
  }
  return counts;
}

// The adjacency matrix, with 64 columns in a word.
typedef struct {
  int32_t words; // per row
  const uint64_t *bits;
} bit_matrix;

static int32_t words_per_row(const pair_graph *graph) {
  return graph->nodes / 64 + 1;
}

static bit_matrix adjacency_bits(const sbm_host *host,
                                 const pair_graph *graph) {
  const int32_t words = words_per_row(graph);
  uint64_t *bits = ALLOCATE(host, (int64_t)graph->nodes * words, uint64_t);
  for (int32_t node = 0; node < graph->nodes; node++) {
    uint64_t *row = bits + (int64_t)node * words;
    FOR_SLOTS(slot, graph, node) {
      const int32_t other = graph->neighbour[slot];
      row[other / 64] |= UINT64_C(1) << (other % 64);
    }
  }
  return (bit_matrix){.words = words, .bits = bits};
}

// The bits of each byte, by sums of 2, 4 and 8 side by side. The builtin is a
// slower library call unless the compiler may assume a recent processor.
static inline uint64_t bits_by_byte(uint64_t x) {
  x -= (x >> 1) & UINT64_C(0x5555555555555555);
  x = (x & UINT64_C(0x3333333333333333)) +
      ((x >> 2) & UINT64_C(0x3333333333333333));
  return (x + (x >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
}

static inline int32_t sum_of_bytes(uint64_t x) {
  const uint64_t even = UINT64_C(0x00ff00ff00ff00ff);
  x = (x & even) + ((x >> 8) & even);
  return (int32_t)((x * UINT64_C(0x0001000100010001)) >> 48);
}

// The nodes before `node` that are neighbours of both `a` and `b`. A byte holds
// the counts of 31 words.
static inline int32_t common_before(const bit_matrix *matrix, int32_t a,
                                    int32_t b, int32_t node) {
  const uint64_t *first = matrix->bits + (int64_t)a * matrix->words;
  const uint64_t *second = matrix->bits + (int64_t)b * matrix->words;
  const int32_t last = node / 64;
  const uint64_t earlier = (UINT64_C(1) << (node % 64)) - 1;
  int32_t count =
      sum_of_bytes(bits_by_byte(first[last] & second[last] & earlier));
  for (int32_t start = 0; start < last; start += 31) {
    const int32_t end = start + 31 < last ? start + 31 : last;
    uint64_t bytes = 0;
    VECTORISED_SUM(bytes)
    for (int32_t word = start; word < end; word++) {
      bytes += bits_by_byte(first[word] & second[word]);
    }
    count += sum_of_bytes(bytes);
  }
  return count;
}

// Both counts find a cycle once, from its last node.
double count_triangles(const sbm_host *host, const pair_graph *graph) {
  // A pair costs a row's words here, and about a mean degree by paths.
  if ((int64_t)graph->nodes * words_per_row(graph) > graph->slots) {
    return cycles_by_paths(host, graph).triangles;
  }
  const bit_matrix matrix = adjacency_bits(host, graph);
  double total = 0;
  for (int32_t last = 0; last < graph->nodes; last++) {
    for (int32_t slot = graph->offset[last];
         slot < graph->offset[last + 1] && graph->neighbour[slot] < last;
         slot++) {
      const int32_t middle = graph->neighbour[slot];
      total += common_before(&matrix, last, middle, middle);
    }
    host->check_interrupt();
  }
  return total;
}

double count_squares(const sbm_host *host, const pair_graph *graph) {
  // A node costs all the words here, and its degree squared by paths.
  const double degree = (double)graph->slots / graph->nodes;
  if (!((double)graph->nodes * words_per_row(graph) <= degree * degree)) {
    return cycles_by_paths(host, graph).squares;
  }
  const bit_matrix matrix = adjacency_bits(host, graph);
  double total = 0;
  for (int32_t last = 0; last < graph->nodes; last++) {
    for (int32_t opposite = 0; opposite < last; opposite++) {
      const double common = common_before(&matrix, last, opposite, last);
      total += common * (common - 1) / 2;
    }
    host->check_interrupt();
  }
  return total;
}
