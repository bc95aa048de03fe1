// The law of the number of spells of a two-state Markov chain.
#ifndef ANYSBM_CORE_SPELL_COUNTS_H
#define ANYSBM_CORE_SPELL_COUNTS_H

#include <stdint.h>

// Each probability lies strictly between 0 and 1.
typedef struct {
  double first;  // of being on in the first snapshot
  double onset;  // of turning on
  double ending; // of turning off
} switching_chain;

// The log probability of so many `spells` in at least one of `snapshots`. It
// is exact, but to about 1% a spell where the state changes in under one step
// in a hundred. Its cost follows the spells, however long they are.
double log_spell_count(switching_chain chain, int32_t spells,
                       int32_t snapshots);

#endif
