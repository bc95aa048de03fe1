// Standardised summaries of a pair's data, which are 0 for a silent pair. They
// propose labellings; only the terms judge them.
#ifndef ANYSBM_CORE_PAIR_FEATURES_H
#define ANYSBM_CORE_PAIR_FEATURES_H

#include "type-table.h"

#include <stdbool.h>

typedef struct {
  type_table values;      // If directed, the arc back has columns of its own.
  const double *affinity; // per type: how much the pair suggests one block
  // Whether a node's overall level is its own affair, and no sign of its block.
  bool level_free;
} pair_features;

#endif
