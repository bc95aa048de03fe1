#include "sample.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  STEPS_PER_CHECK = 1 << 20,
  // Up to here, a visit to every block from every node costs next to nothing.
  FEW_BLOCKS = 8,
  SHORT_ROW = 64,
};

static int_buffer new_buffer(const sbm_host *host, double expected) {
  const int64_t capacity = (int64_t)(expected + 8 * sqrt(expected)) + 64;
  return (int_buffer){.capacity = capacity,
                      .items = ALLOCATE(host, capacity, int32_t)};
}

static inline void append(const sbm_host *host, int_buffer *buffer,
                          int32_t item) {
  if (buffer->count == buffer->capacity) {
    buffer->capacity *= 2;
    buffer->items =
        memcpy(ALLOCATE(host, buffer->capacity, int32_t), buffer->items,
               (size_t)buffer->count * sizeof(int32_t));
  }
  if (buffer->count % STEPS_PER_CHECK == 0) {
    host->check_interrupt();
  }
  buffer->items[buffer->count++] = item;
}

static inline double draw_exponential(const sbm_host *host) {
  return -log(host->uniform());
}

// A trial of probability p uses up -log(1 - p) of an exponential clock, and
// succeeds if the clock runs out.
static double hazard_of(double prob) {
  return prob > 0 ? -log1p(-prob) : 0;
}

// The position of the first success among `count` trials, or `count`. What is
// left of the clock carries over, so a run of failures costs no draw.
static inline int32_t next_success(const sbm_host *host, double *clock,
                                   double hazard, int32_t count) {
  if (count == 0 || isinf(hazard)) {
    return 0;
  }
  if (*clock >= hazard * count) {
    *clock -= hazard * count;
    return count;
  }
  const int32_t position = (int32_t)(*clock / hazard);
  *clock = draw_exponential(host);
  return position < count ? position : count - 1;
}

typedef struct {
  const sbm_host *host;
  const block_design *design;
  double *hazard;  // shaped as design->prob
  int32_t *member; // 1-based nodes, block by block and rising in each
  int32_t *next;   // [blocks]: the first member after the current node
  int32_t *end;    // [blocks]: one past the last member
  bool *chosen;    // [nodes + 1], all false between rows
  double clock;
  int_buffer to;
} pair_sampler;

static void list_members(pair_sampler *sampler) {
  const block_design *design = sampler->design;
  for (int32_t node = 0; node < design->nodes; node++) {
    sampler->end[design->label[node] - 1]++;
  }
  for (int32_t block = 0, first = 0; block < design->blocks; block++) {
    const int32_t size = sampler->end[block];
    sampler->next[block] = sampler->end[block] = first;
    first += size;
  }
  for (int32_t node = 0; node < design->nodes; node++) {
    sampler->member[sampler->end[design->label[node] - 1]++] = node + 1;
  }
}

static void choose_in_block(pair_sampler *sampler, int32_t block,
                            double hazard) {
  const int32_t end = sampler->end[block];
  for (int32_t at = sampler->next[block];; at++) {
    at += next_success(sampler->host, &sampler->clock, hazard, end - at);
    if (at == end) {
      return;
    }
    append(sampler->host, &sampler->to, sampler->member[at]);
  }
}

// Runs over all later nodes at once, and discards those of the node's block.
static void choose_in_other_blocks(pair_sampler *sampler, int32_t node,
                                   double hazard) {
  const int32_t *label = sampler->design->label;
  const int32_t end = sampler->design->nodes;
  for (int32_t at = node + 1;; at++) {
    at += next_success(sampler->host, &sampler->clock, hazard, end - at);
    if (at == end) {
      return;
    }
    if (label[at] != label[node]) {
      append(sampler->host, &sampler->to, at + 1);
    }
  }
}

static void choose_partners(pair_sampler *sampler, int32_t node) {
  const block_design *design = sampler->design;
  const int32_t own = design->label[node] - 1;
  sampler->next[own]++;
  if (design->homogeneous && design->blocks > FEW_BLOCKS) {
    choose_in_block(sampler, own, sampler->hazard[0]);
    choose_in_other_blocks(sampler, node, sampler->hazard[1]);
    return;
  }
  for (int32_t block = 0; block < design->blocks; block++) {
    const int64_t cell = design->homogeneous
                             ? block != own
                             : (int64_t)own * design->blocks + block;
    choose_in_block(sampler, block, sampler->hazard[cell]);
  }
}

static void sort_by_insertion(int32_t *row, int32_t count) {
  for (int32_t i = 1; i < count; i++) {
    const int32_t item = row[i];
    int32_t j = i;
    for (; j > 0 && row[j - 1] > item; j--) {
      row[j] = row[j - 1];
    }
    row[j] = item;
  }
}

// For distinct items of at least `least` that fill much of their range.
static void sort_by_marks(int32_t *row, int32_t count, int32_t least,
                          bool *chosen) {
  for (int32_t i = 0; i < count; i++) {
    chosen[row[i]] = true;
  }
  for (int32_t item = least, i = 0; i < count; item++) {
    row[i] = item;
    i += chosen[item];
    chosen[item] = false;
  }
}

static int compare_ints(const void *a, const void *b) {
  const int32_t left = *(const int32_t *)a;
  const int32_t right = *(const int32_t *)b;
  return (left > right) - (left < right);
}

static void sort_partners(pair_sampler *sampler, int32_t node, int32_t count) {
  int32_t *row = sampler->to.items + sampler->to.count - count;
  if (count <= SHORT_ROW) {
    sort_by_insertion(row, count);
  } else if (count > (sampler->design->nodes - node) / 64) {
    sort_by_marks(row, count, node + 2, sampler->chosen);
  } else {
    qsort(row, (size_t)count, sizeof *row, compare_ints);
  }
}

int_buffer sample_pairs(const sbm_host *host, const block_design *design,
                        double expected, int32_t *degree) {
  const int64_t cells =
      design->homogeneous ? 2 : (int64_t)design->blocks * design->blocks;
  pair_sampler sampler = {
      .host = host,
      .design = design,
      .hazard = ALLOCATE(host, cells, double),
      .member = ALLOCATE(host, design->nodes, int32_t),
      .next = ALLOCATE(host, design->blocks, int32_t),
      .end = ALLOCATE(host, design->blocks, int32_t),
      .chosen = ALLOCATE(host, (int64_t)design->nodes + 1, bool),
      .clock = draw_exponential(host),
      .to = new_buffer(host, expected),
  };
  for (int64_t cell = 0; cell < cells; cell++) {
    sampler.hazard[cell] = hazard_of(design->prob[cell]);
  }
  list_members(&sampler);
  for (int32_t node = 0; node < design->nodes; node++) {
    if (node % 4096 == 0) {
      host->check_interrupt();
    }
    const int64_t before = sampler.to.count;
    choose_partners(&sampler, node);
    degree[node] = (int32_t)(sampler.to.count - before);
    sort_partners(&sampler, node, degree[node]);
  }
  return sampler.to;
}

typedef struct {
  double onset;    // hazard of turning on
  double ending;   // hazard of turning off
  double later;    // probability of ever turning on, if off at first
  double at_first; // probability of being on at first, if ever on
} chain_rates;

static chain_rates rates_of(const binary_chain *chain, int32_t snapshots) {
  const double onset = hazard_of(chain->onset);
  const double later = snapshots > 1 ? -expm1(-onset * (snapshots - 1)) : 0;
  const double ever = chain->initial + (1 - chain->initial) * later;
  return (chain_rates){
      .onset = onset,
      .ending = hazard_of(chain->ending),
      .later = later,
      .at_first = later > 0 ? chain->initial / ever : 1,
  };
}

// The further snapshots that a state lasts after its first, up to `most`.
static inline int64_t draw_stay(const sbm_host *host, double hazard,
                                int64_t most) {
  const double clock = draw_exponential(host);
  return most > 0 && clock < hazard * (double)most ? (int64_t)(clock / hazard)
                                                   : most;
}

static int64_t draw_first_start(const sbm_host *host, const chain_rates *rates,
                                int32_t snapshots) {
  if (host->uniform() < rates->at_first) {
    return 1;
  }
  const double wait = -log1p(-host->uniform() * rates->later) / rates->onset;
  return (int64_t)fmin(2 + wait, snapshots);
}

int_buffer sample_spells(const sbm_host *host, const binary_chain *chains,
                         int32_t types, const int32_t *type, int64_t pairs,
                         int32_t snapshots, double expected, int32_t *spells) {
  chain_rates *table = ALLOCATE(host, types, chain_rates);
  for (int32_t i = 0; i < types; i++) {
    table[i] = rates_of(&chains[i], snapshots);
  }
  int_buffer bounds = new_buffer(host, 2 * expected);
  for (int64_t pair = 0; pair < pairs; pair++) {
    const chain_rates *rates = &table[type[pair] - 1];
    spells[pair] = 0;
    int64_t start = draw_first_start(host, rates, snapshots);
    while (start <= snapshots) {
      const int64_t end =
          start + draw_stay(host, rates->ending, snapshots - start);
      append(host, &bounds, (int32_t)start);
      append(host, &bounds, (int32_t)end);
      spells[pair]++;
      start = end + 2 + draw_stay(host, rates->onset, snapshots - end);
    }
  }
  return bounds;
}
