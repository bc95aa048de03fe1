// A set of integers as one bit for each in their range. Ids and times lie close
// together, so the set stays in the cache where a hash table would not.
#ifndef ANYSBM_CORE_INTEGER_SET_H
#define ANYSBM_CORE_INTEGER_SET_H

#include "host.h"

typedef struct {
  int64_t low; // the integer of the first bit
  int64_t words;
  uint64_t *bits;  // NULL if the set was refused
  int64_t *before; // members before each word, and then their total
} integer_set;

// The set of x[length], unless it would take more than `most_words` words of 64
// bits. O(length + words).
integer_set integer_set_of(const sbm_host *host, const int32_t *x,
                           int64_t length, int64_t most_words);

// Writes the before[words] members, rising.
void list_members(const integer_set *set, int32_t *members);

// Writes to recoded[length] the code of each x: codes[r] for the member of rank
// r, and `absent` for any other integer. O(length).
void recode_members(const sbm_host *host, const integer_set *set,
                    const int32_t *codes, int32_t absent, const int32_t *x,
                    int64_t length, int32_t *recoded);

#endif
