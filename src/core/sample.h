// Random pairs and spells, by jumps over everything that stays silent.
#ifndef ANYSBM_CORE_SAMPLE_H
#define ANYSBM_CORE_SAMPLE_H

#include <stdbool.h>

#include "host.h"

// A growing vector in the host's memory.
typedef struct {
  int64_t count;
  int64_t capacity;
  int32_t *items;
} int_buffer;

typedef struct {
  int32_t nodes;
  int32_t blocks;
  const int32_t *label; // [nodes], from 1 to blocks
  // Probabilities in [0, 1]: {within, between} if homogeneous, and else a
  // symmetric blocks x blocks matrix.
  bool homogeneous;
  const double *prob;
} block_design;

// Chooses each pair independently. Returns the larger node of every chosen pair
// (1-based, in the order of a pair set) and writes to degree[nodes] how many
// pairs have each node as their smaller one. `expected` sizes the first
// allocation. O(nodes + pairs log degree), and O(nodes * blocks) more for a
// matrix.
int_buffer sample_pairs(const sbm_host *host, const block_design *design,
                        double expected, int32_t *degree);

// A binary Markov chain, by probabilities in [0, 1].
typedef struct {
  double initial; // of being on at first
  double onset;   // of turning on
  double ending;  // of turning off
} binary_chain;

// Draws a path for each of `pairs` pairs from chains[type[pair] - 1], given
// that it is on at some time. Returns the start and end of every spell in turn
// (1-based, inclusive) and writes to spells[pairs] how many each pair has.
// O(pairs + spells), whatever the number of snapshots.
int_buffer sample_spells(const sbm_host *host, const binary_chain *chains,
                         int32_t types, const int32_t *type, int64_t pairs,
                         int32_t snapshots, double expected, int32_t *spells);

#endif
