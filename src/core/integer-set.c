#include "integer-set.h"

#include <stdbool.h>

enum { WORD_BITS = 64 };

static inline int64_t count_bits(uint64_t word) {
  word -= (word >> 1U) & UINT64_C(0x5555555555555555);
  word = (word & UINT64_C(0x3333333333333333)) +
         ((word >> 2U) & UINT64_C(0x3333333333333333));
  word = (word + (word >> 4U)) & UINT64_C(0x0F0F0F0F0F0F0F0F);
  return (int64_t)((word * UINT64_C(0x0101010101010101)) >> 56U);
}

integer_set integer_set_of(const sbm_host *host, const int32_t *x,
                           int64_t length, int64_t most_words) {
  int32_t low = length > 0 ? x[0] : 0;
  int32_t high = low;
  for (int64_t i = 0; i < length; i++) {
    low = x[i] < low ? x[i] : low;
    high = x[i] > high ? x[i] : high;
  }
  integer_set set = {.low = low,
                     .words = ((int64_t)high - low) / WORD_BITS + 1};
  if (set.words > most_words) {
    return set;
  }
  set.bits = ALLOCATE(host, set.words, uint64_t);
  set.before = ALLOCATE(host, set.words + 1, int64_t);
  for (int64_t i = 0; i < length; i++) {
    const uint64_t place = (uint64_t)(x[i] - set.low);
    const uint64_t bit = UINT64_C(1) << place % WORD_BITS;
    // Without the test, repeats would each wait for the store before them.
    if ((set.bits[place / WORD_BITS] & bit) == 0) {
      set.bits[place / WORD_BITS] |= bit;
    }
  }
  for (int64_t word = 0; word < set.words; word++) {
    set.before[word + 1] = set.before[word] + count_bits(set.bits[word]);
  }
  return set;
}

void list_members(const integer_set *set, int32_t *members) {
  for (int64_t word = 0; word < set->words; word++) {
    for (uint64_t left = set->bits[word]; left != 0; left &= left - 1) {
      const int64_t lowest = count_bits(~left & (left - 1));
      *members++ = (int32_t)(set->low + word * WORD_BITS + lowest);
    }
  }
}

void recode_members(const sbm_host *host, const integer_set *set,
                    const int32_t *codes, int32_t absent, const int32_t *x,
                    int64_t length, int32_t *recoded) {
  const integer_set s = *set;
  PARALLEL_FOR(threads_for(host, length))
  for (int64_t i = 0; i < length; i++) {
    const uint64_t place = (uint64_t)(x[i] - s.low);
    const uint64_t word = place / WORD_BITS;
    const uint64_t bit = UINT64_C(1) << place % WORD_BITS;
    const bool member = word < (uint64_t)s.words && (s.bits[word] & bit) != 0;
    recoded[i] =
        member ? codes[s.before[word] + count_bits(s.bits[word] & (bit - 1))]
               : absent;
  }
}
