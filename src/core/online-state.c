#include "online-state.h"

#include "pairs.h"

bool record_is_possible(const pair_record *pair, int32_t snapshots) {
  const int64_t steps = (int64_t)snapshots - 1;
  const int64_t n00 = pair->held[0][0] + steps * (pair->last == PAIR_OFF);
  const int64_t n11 = pair->held[1][1] + steps * (pair->last == PAIR_ON);
  const int64_t n01 = pair->held[0][1];
  const int64_t n10 = pair->held[1][0];
  return pair->first >= PAIR_OFF && pair->first <= PAIR_UNOBSERVED &&
         pair->last >= PAIR_OFF && pair->last <= PAIR_UNOBSERVED && n00 >= 0 &&
         n01 >= 0 && n10 >= 0 && n11 >= 0 && n00 + n01 + n10 + n11 <= steps;
}

// No change leads back to this, so a pair is linked at most once.
static bool always_off(const pair_record *pair) {
  return !(pair->first | pair->last | pair->held[0][0] | pair->held[0][1] |
           pair->held[1][0] | pair->held[1][1]);
}

static inline pair_tally tally_of(const pair_record *pair) {
  return (pair_tally){
      .held = {{pair->held[0][0], pair->held[0][1]},
               {pair->held[1][0], pair->held[1][1]}},
      .first_on = pair->first == PAIR_ON,
      .first_unobserved = pair->first == PAIR_UNOBSERVED,
      .last_on = pair->last == PAIR_ON,
      .last_unobserved = pair->last == PAIR_UNOBSERVED,
  };
}

static inline void add_tally(pair_tally *restrict sum,
                             const pair_tally *restrict term, int32_t sign) {
  sum->held[0][0] += sign * term->held[0][0];
  sum->held[0][1] += sign * term->held[0][1];
  sum->held[1][0] += sign * term->held[1][0];
  sum->held[1][1] += sign * term->held[1][1];
  sum->first_on += sign * term->first_on;
  sum->first_unobserved += sign * term->first_unobserved;
  sum->last_on += sign * term->last_on;
  sum->last_unobserved += sign * term->last_unobserved;
}

static inline pair_tally *tallies_of(const online_state *state, int32_t node) {
  return state->tally + (int64_t)node * state->blocks;
}

// Adds a term to every sum that holds the pair.
static inline void credit(online_state *state, const pair_record *pair,
                          const pair_tally *term) {
  const int32_t from_block = state->label[pair->from - 1] - 1;
  const int32_t to_block = state->label[pair->to - 1] - 1;
  add_tally(tallies_of(state, pair->from - 1) + to_block, term, 1);
  add_tally(tallies_of(state, pair->to - 1) + from_block, term, 1);
  add_tally(&state->all, term, 1);
  add_tally(&state->within, term, from_block == to_block);
}

static inline void link_pair(online_state *state, int32_t index) {
  slot_range *from = &state->range[state->pairs[index].from - 1];
  slot_range *to = &state->range[state->pairs[index].to - 1];
  state->slot_pair[from->start + from->count++] = index;
  state->slot_pair[to->start + to->count++] = index;
}

static void reserve_slots(const sbm_host *host, online_state *state) {
  slot_range *range = ALLOCATE(host, state->nodes, slot_range);
  for (int32_t index = 0; index < state->pair_count; index++) {
    range[state->pairs[index].from - 1].count++;
    range[state->pairs[index].to - 1].count++;
  }
  int32_t slots = 0;
  for (int32_t node = 0; node < state->nodes; node++) {
    const int32_t degree = range[node].count;
    range[node] = (slot_range){.start = slots};
    slots += degree;
  }
  state->range = range;
  state->slot_pair = ALLOCATE(host, slots, int32_t);
}

void online_open(const sbm_host *host, online_state *state) {
  state->size = ALLOCATE(host, state->blocks, int32_t);
  for (int32_t node = 0; node < state->nodes; node++) {
    state->size[state->label[node] - 1]++;
  }
  state->tally =
      ALLOCATE(host, (int64_t)state->nodes * state->blocks, pair_tally);
  state->within = state->all = (pair_tally){0};
  reserve_slots(host, state);
  for (int32_t index = 0; index < state->pair_count; index++) {
    const pair_record *pair = &state->pairs[index];
    if (!always_off(pair)) {
      const pair_tally term = tally_of(pair);
      credit(state, pair, &term);
      link_pair(state, index);
    }
    if (index % (1 << 20) == 0) {
      host->check_interrupt();
    }
  }
}

// `steps` includes the step into the state `now`.
static void count_step(pair_record *pair, int32_t now, int32_t steps) {
  const int32_t before = pair->last;
  if (before != PAIR_UNOBSERVED) {
    pair->held[before][before] += steps - 1;
  }
  if (now != PAIR_UNOBSERVED) {
    pair->held[now][now] -= steps;
  }
  if (before != PAIR_UNOBSERVED && now != PAIR_UNOBSERVED) {
    pair->held[before][now]++;
  }
}

void online_change(online_state *state, pair_record *pairs, int32_t index,
                   int32_t now) {
  pair_record *pair = &pairs[index];
  if (always_off(pair)) {
    link_pair(state, index);
  }
  const pair_tally before = tally_of(pair);
  if (state->snapshots == 1) {
    pair->first = now;
  } else {
    count_step(pair, now, state->snapshots - 1);
  }
  pair->last = now;
  pair_tally difference = tally_of(pair);
  add_tally(&difference, &before, -1);
  credit(state, pair, &difference);
}

void online_move(online_state *state, int32_t node, int32_t block) {
  const int32_t left = state->label[node] - 1;
  const slot_range range = state->range[node];
  for (int32_t slot = range.start; slot < range.start + range.count; slot++) {
    const pair_record *pair = &state->pairs[state->slot_pair[slot]];
    const pair_tally term = tally_of(pair);
    const int32_t other_end = pair->from ^ pair->to ^ (node + 1);
    pair_tally *neighbour = tallies_of(state, other_end - 1);
    add_tally(neighbour + left, &term, -1);
    add_tally(neighbour + block, &term, 1);
  }
  add_tally(&state->within, tallies_of(state, node) + left, -1);
  add_tally(&state->within, tallies_of(state, node) + block, 1);
  state->size[left]--;
  state->size[block]++;
  state->label[node] = block + 1;
}

// In doubles, because all pairs times all steps can pass 2^63.
static void spell_out(const pair_tally *sum, int64_t pairs, double steps,
                      double *counts) {
  const int64_t off = pairs - sum->last_on - sum->last_unobserved;
  counts[FIRST_0] = (double)(pairs - sum->first_on - sum->first_unobserved);
  counts[FIRST_1] = sum->first_on;
  counts[STEP_00] = (double)sum->held[0][0] + steps * (double)off;
  counts[STEP_01] = (double)sum->held[0][1];
  counts[STEP_10] = (double)sum->held[1][0];
  counts[STEP_11] = (double)sum->held[1][1] + steps * sum->last_on;
}

pooled_counts online_pool(const online_state *state) {
  int64_t pairs_within = 0;
  for (int32_t block = 0; block < state->blocks; block++) {
    pairs_within += all_pairs_count(state->size[block]);
  }
  const int64_t pairs_between = all_pairs_count(state->nodes) - pairs_within;
  pair_tally between = state->all;
  add_tally(&between, &state->within, -1);

  pooled_counts pooled;
  spell_out(&state->within, pairs_within, state->snapshots - 1, pooled.within);
  spell_out(&between, pairs_between, state->snapshots - 1, pooled.between);
  return pooled;
}
