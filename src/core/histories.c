#include "histories.h"

#include <math.h>
#include <stdbool.h>

enum { PAIRS_PER_CHECK = 1 << 20 };

// The row after the last one of the pair in `row`.
static int64_t history_end(const pair_set *rows, int64_t row) {
  int64_t next = row + 1;
  while (next < rows->count && rows->to[next] == rows->to[row] &&
         rows->from[next] == rows->from[row]) {
    next++;
  }
  return next;
}

int64_t count_histories(const pair_set *rows) {
  int64_t pairs = 0;
  for (int64_t row = 0; row < rows->count; row = history_end(rows, row)) {
    pairs++;
  }
  return pairs;
}

typedef struct {
  int32_t seen; // snapshots so far
  int32_t first;
  int32_t state;
  int32_t moves[4];
} chain_walk;

// Stays in `state` up to and including the snapshot `last`.
static inline void walk_to(chain_walk *walk, int32_t state, int32_t last) {
  if (last == walk->seen) {
    return;
  }
  if (walk->seen == 0) {
    walk->first = state;
  }
  if (state != STATE_UNSEEN) {
    if (walk->state != STATE_UNSEEN) {
      walk->moves[2 * walk->state + state]++;
    }
    walk->moves[2 * state + state] += last - walk->seen - 1;
  }
  walk->state = state;
  walk->seen = last;
}

void count_transitions(const sbm_host *host, const pair_histories *histories,
                       const transition_table *table) {
  const pair_set *rows = &histories->rows;
  for (int64_t row = 0, pair = 0; row < rows->count; pair++) {
    if (pair % PAIRS_PER_CHECK == 0) {
      host->check_interrupt();
    }
    table->from[pair] = rows->from[row];
    table->to[pair] = rows->to[row];
    chain_walk walk = {.state = STATE_UNSEEN};
    for (const int64_t end = history_end(rows, row); row < end; row++) {
      const bool unseen = histories->value && isnan(histories->value[row]);
      walk_to(&walk, 0, histories->start[row] - 1);
      walk_to(&walk, unseen ? STATE_UNSEEN : 1, histories->end[row]);
    }
    walk_to(&walk, 0, histories->snapshots);
    table->first[pair] = walk.first;
    for (int32_t move = 0; move < 4; move++) {
      table->moves[move][pair] = walk.moves[move];
    }
  }
}

void sum_spell_values(const pair_histories *histories, int32_t *from,
                      int32_t *to, double *total) {
  const pair_set *rows = &histories->rows;
  for (int64_t row = 0, pair = 0; row < rows->count; pair++) {
    from[pair] = rows->from[row];
    to[pair] = rows->to[row];
    double sum = 0;
    for (const int64_t end = history_end(rows, row); row < end; row++) {
      const double value = histories->value ? histories->value[row] : 1;
      const int32_t length = histories->end[row] - histories->start[row] + 1;
      sum += isnan(value) ? 0 : value * length;
    }
    total[pair] = sum;
  }
}

// Avoids 0 * -Inf.
static inline double repeated(double term, int32_t times) {
  return times > 0 ? term * times : 0;
}

void sum_snapshot_terms(const sbm_host *host, const pair_histories *histories,
                        const double *term, double zero_term, double *total) {
  const pair_set *rows = &histories->rows;
  for (int64_t row = 0, pair = 0; row < rows->count; pair++) {
    if (pair % PAIRS_PER_CHECK == 0) {
      host->check_interrupt();
    }
    double sum = 0;
    int32_t zeros = histories->snapshots;
    for (const int64_t end = history_end(rows, row); row < end; row++) {
      const int32_t length = histories->end[row] - histories->start[row] + 1;
      sum += term[row] * length;
      zeros -= length;
    }
    total[pair] = sum + repeated(zero_term, zeros);
  }
}

void sum_chain_terms(const sbm_host *host, int64_t pairs, const int32_t *first,
                     const int32_t *const moves[4], const double *log_initial,
                     const double *log_move, double *total) {
  PARALLEL_FOR(threads_for(host, pairs))
  for (int64_t pair = 0; pair < pairs; pair++) {
    double sum = first[pair] < 0 ? 0 : log_initial[first[pair]];
    for (int32_t move = 0; move < 4; move++) {
      sum += repeated(log_move[move], moves[move][pair]);
    }
    total[pair] = sum;
  }
}
