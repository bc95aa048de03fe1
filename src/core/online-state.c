#include "online-state.h"

#include <string.h>

#include "graph.h"
#include "online-walk.h"

// Adds a term to both sums that hold the pair, whose nodes count from 1.
static ALWAYS_INLINE void credit(online_state *state, int32_t from, int32_t to,
                                 const pair_tally *term) {
  const int32_t width = state->past.width;
  add_tally(tally_of(state, from - 1, state->label[to - 1] - 1), term->of, 1,
            width);
  add_tally(tally_of(state, to - 1, state->label[from - 1] - 1), term->of, 1,
            width);
}

void online_recount(const sbm_host *host, online_state *state) {
  memset(state->tally, 0,
         (size_t)state->past.nodes * (size_t)state->blocks *
             (size_t)state->past.width * sizeof *state->tally);
  for (int32_t position = 0; position < state->past.table.count; position++) {
    pair_tally term;
    const pair_states *pair = read_pair(&state->past, position, &term);
    if (pair) {
      credit(state, pair->from, pair->to, &term);
    }
    if (position % (1 << 20) == 0) {
      host->check_interrupt();
    }
  }
}

void online_tick(online_state *state) {
  pair_past *past = &state->past;
  past->snapshots++;
  while (state->present < past->nodes &&
         state->joined[state->arrivals[state->present] - 1] <=
             past->snapshots) {
    state->present++;
  }
  if (past->decay > 0) {
    const double weight = weight_at_age(past->decay, 1);
    const int64_t count = (int64_t)past->nodes * state->blocks;
    for (int64_t i = 0; i < count; i++) {
      fade_tally(state->tally + i * past->width, weight, past->width);
    }
  }
}

static inline void take_change(online_state *state, pair_change change,
                               value_change value, double steps) {
  pair_past *past = &state->past;
  change.snapshot = past->snapshots;
  if (state->joined[change.from - 1] >= past->snapshots ||
      state->joined[change.to - 1] >= past->snapshots) {
    change.step = PAIR_STATES * PAIR_ABSENT + change.step % PAIR_STATES;
  }
  log_change(&past->log, change, value);
  const pair_tally term = tally_of_change(change, value, steps);
  credit(state, change.from, change.to, &term);
  if (past->width == FULL_WIDTH && support_of(value.after) > state->support) {
    state->support = support_of(value.after);
  }
}

// The changes come in order of `from`, so it is `to` that waits for memory.
void online_change(online_state *state, const pair_change *changes,
                   const value_change *values, int32_t count) {
  for (int32_t i = 0; i < count; i++) {
    const int32_t from = changes[i].from - 1;
    const int32_t to = changes[i].to - 1;
    const double *tally = tally_of(state, to, state->label[from] - 1);
    PREFETCH(tally);
    PREFETCH(tally + state->past.width - 1);
    PREFETCH(state->label + to);
    PREFETCH(state->joined + to);
    PREFETCH(state->past.log.latest + to);
  }
  const double steps =
      weight_of_steps(state->past.decay, state->past.snapshots - 1);
  for (int32_t i = 0; i < count; i++) {
    take_change(state, changes[i], values[i], steps);
  }
}

// Shifts a pair of `node` to `block`, in the tallies of its other node.
static ALWAYS_INLINE void shift(online_state *state, int32_t from, int32_t to,
                                const pair_tally *term, int32_t node,
                                int32_t block) {
  const int32_t other = (from == node + 1 ? to : from) - 1;
  const int32_t width = state->past.width;
  add_tally(tally_of(state, other, state->label[node] - 1), term->of, -1,
            width);
  add_tally(tally_of(state, other, block), term->of, 1, width);
}

static inline void shift_stored(online_state *state, int64_t position,
                                int32_t node, int32_t block) {
  pair_tally term;
  const pair_states *pair = read_pair(&state->past, position, &term);
  if (pair) {
    shift(state, pair->from, pair->to, &term, node, block);
  }
}

void online_move(online_state *state, int32_t node, int32_t block) {
  const pair_table *table = &state->past.table;
  const pair_ends begin = node > 0 ? table->ends[node - 1] : (pair_ends){0};
  for (int32_t i = begin.to; i < table->ends[node].to; i++) {
    const int64_t position = (int64_t)table->by_to[i] - 1;
    if (position >= 0 && position < table->count && table->whole) {
      PREFETCH(table->states + position);
      PREFETCH(table->whole + position * PAIR_COUNTS);
    }
  }
  for (int32_t i = begin.from; i < table->ends[node].from; i++) {
    shift_stored(state, i, node, block);
  }
  for (int32_t i = begin.to; i < table->ends[node].to; i++) {
    shift_stored(state, (int64_t)table->by_to[i] - 1, node, block);
  }
  pair_past *past = &state->past;
  for (int32_t link = past->log.latest[node]; link != 0;) {
    const log_entry *entry = read_entry(past, link - 1);
    if (!entry) {
      break;
    }
    const pair_change change = entry->change;
    const pair_tally term =
        aged_tally(past, change, value_at(&past->log, (uint32_t)link - 1));
    shift(state, change.from, change.to, &term, node, block);
    link = change.from == node + 1 ? entry->previous_from : entry->previous_to;
  }
  state->label[node] = block + 1;
}

// Of the walk's node with so many `earlier` ones.
static inline void add_silence(const node_walk *walk, double earlier,
                               pair_sums *sums) {
  const double pairs = walk->state->arcs * earlier;
  sums->firsts += walk->joined == 1 ? pairs : 0;
  sums->steps += walk->steps * pairs;
}

// A pair is in the tallies of both its nodes, and its silence goes to the
// later.
pooled_counts online_pool(const online_state *state) {
  pair_sums sums[2] = {0};
  double earlier[2] = {0}; // on each side
  node_walk walk = blank_walk(state);
  for (int32_t arrival = 0; arrival < state->present; arrival++) {
    visit(&walk, arrival);
    const int32_t own = state->label[walk.node] - 1;
    const double within = partner_census(state, walk.node, own)[EARLIER];
    const double between = earlier[partner_side(state, walk.node)] - within;
    add_silence(&walk, within, &sums[0]);
    add_silence(&walk, between, &sums[1]);
    own_census(state, walk.node)[EARLIER]++;
    earlier[own_side(state, walk.node)]++;
    for (int32_t block = 0; block < state->blocks; block++) {
      add_tally(sums[block != own].tally.of, tally_of(state, walk.node, block),
                0.5, state->past.width);
    }
  }
  pooled_counts pooled;
  spell_out(&walk, &sums[0], pooled.within);
  spell_out(&walk, &sums[1], pooled.between);
  // Rounding can take a faded count just below 0.
  for (int32_t i = 0; i <= OUTCOMES; i++) {
    pooled.within[i] = fmax(pooled.within[i], 0);
    pooled.between[i] = fmax(pooled.between[i], 0);
  }
  return pooled;
}
