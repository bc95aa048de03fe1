// Counts and sums over the spells of each pair.
#ifndef ANYSBM_CORE_HISTORIES_H
#define ANYSBM_CORE_HISTORIES_H

#include "host.h"
#include "pairs.h"

// The state of an unobserved snapshot; R's integer NA.
#define STATE_UNSEEN INT32_MIN

// One row per spell. A pair's rows are adjacent, in order of time and disjoint,
// with 1 <= start <= end <= snapshots.
typedef struct {
  pair_set rows;
  int32_t snapshots;
  const int32_t *start;
  const int32_t *end;
  const double *value; // NaN marks an unobserved spell; NULL for all ones
} pair_histories;

// One element per pair that has a spell.
typedef struct {
  int32_t *from;
  int32_t *to;
  int32_t *first;    // 0, 1 or STATE_UNSEEN
  int32_t *moves[4]; // counts of 00, 01, 10 and 11
} transition_table;

// Every function below costs O(spells).
int64_t count_histories(const pair_set *rows);

// Transitions from or to an unobserved snapshot are left out.
void count_transitions(const sbm_host *host, const pair_histories *histories,
                       const transition_table *table);

// For each pair, its nodes and the sum of its values over its observed
// snapshots.
void sum_spell_values(const pair_histories *histories, int32_t *from,
                      int32_t *to, double *total);

// total[pair] = the sum over its snapshots of term[spell] within a spell and of
// `zero_term` outside them.
void sum_snapshot_terms(const sbm_host *host, const pair_histories *histories,
                        const double *term, double zero_term, double *total);

// total[pair] = the log probability of the pair's first state and moves, given
// log_initial[2] and log_move[4]. What never happens may have probability 0.
void sum_chain_terms(const sbm_host *host, int64_t pairs, const int32_t *first,
                     const int32_t *const moves[4], const double *log_initial,
                     const double *log_move, double *total);

#endif
