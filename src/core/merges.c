#include "merges.h"

#include <math.h>

// The partners whose exact gain is computed, until one gains. A merge has two
// chances, one from each of its blocks.
enum { PARTNERS_TRIED = 3 };

static void find_partner(const block_state *state, const block_ranking *ranking,
                         const merge_queue *queue, candidates *list,
                         int32_t a) {
  merge_offer *offer = queue->offers + a;
  *offer = (merge_offer){a, -1, -INFINITY, 0, queue->merges};
  if (state->kernel.size[a] == 0) {
    return;
  }
  load_block(state, a, &list->mover);
  rank_candidates(state, ranking, list);
  for (int32_t tried = 0; tried < PARTNERS_TRIED && offer->gain <= 0; tried++) {
    const int32_t b = take_best_block(list, -INFINITY);
    const double gain = b < 0 ? -INFINITY : move_gain(state, &list->mover, b);
    if (gain > offer->gain) {
      offer->partner = b;
      offer->gain = gain;
      offer->partner_size = state->kernel.size[b];
    }
  }
}

void merges_start(block_state *state, block_ranking *ranking,
                  merge_queue *queue) {
  const sbm_host *host = state->host;
  const int32_t blocks = state->kernel.blocks;
  if (!queue->offers || queue->capacity < state->kernel.capacity) {
    queue->capacity = state->kernel.capacity;
    queue->offers = ALLOCATE(host, queue->capacity, merge_offer);
    queue->lists = ALLOCATE(host, host->threads, candidates);
  }
  candidates_make_room(state, queue->lists, host->threads);
  ranking_refresh(state, ranking);
  host->check_interrupt();
  const int32_t threads =
      threads_for(host, work_per_node(state) * blocks * PARTNERS_TRIED);
  PARALLEL_FOR(threads)
  for (int32_t part = 0; part < threads; part++) {
    for (int32_t a = part; a < blocks; a += threads) {
      find_partner(state, ranking, queue, queue->lists + part, a);
    }
  }
}

merge_offer best_merge(const block_state *state, const block_ranking *ranking,
                       merge_queue *queue, const bool *open) {
  const block_kernel *kernel = &state->kernel;
  for (;;) {
    merge_offer *best = NULL;
    for (int32_t a = 0; a < kernel->blocks; a++) {
      merge_offer *offer = queue->offers + a;
      if (offer->partner >= 0 && open[kernel->side[a]] &&
          (!best || offer->gain > best->gain)) {
        best = offer;
      }
    }
    if (!best) {
      return (merge_offer){.partner = -1};
    }
    if (best->checked == queue->merges) {
      return *best;
    }
    if (kernel->size[best->partner] == 0) {
      find_partner(state, ranking, queue, queue->lists, best->block);
      continue;
    }
    load_block(state, best->block, &queue->lists->mover);
    best->gain = move_gain(state, &queue->lists->mover, best->partner);
    best->checked = queue->merges;
    // Under one law between many blocks, a merge changes all other gains alike.
    if (kernel->cells.sparse && ranking->tied_between &&
        best->partner_size == kernel->size[best->partner]) {
      return *best;
    }
    best->partner_size = kernel->size[best->partner];
  }
}

void take_merge(block_state *state, const block_ranking *ranking,
                merge_queue *queue, merge_offer offer) {
  load_block(state, offer.block, &queue->lists->mover);
  move_to(state, &queue->lists->mover, offer.partner);
  queue->merges++;
  find_partner(state, ranking, queue, queue->lists, offer.block);
  find_partner(state, ranking, queue, queue->lists, offer.partner);
}

// The priors are estimated afresh whenever an eighth of the blocks has gone.
int32_t merge_side(block_state *state, int32_t side, merge_offer *merges) {
  const bool open[2] = {side == 0, side == 1};
  block_ranking ranking = {0};
  merge_queue queue = {0};
  for (int32_t count = 0, due = 0;; count++) {
    if (count == due) {
      blocks_estimate(state);
      merges_start(state, &ranking, &queue);
      due += 1 + (state->filled[0] + state->filled[1]) / 8;
    }
    const merge_offer offer = best_merge(state, &ranking, &queue, open);
    if (offer.partner < 0) {
      return count;
    }
    merges[count] = offer;
    take_merge(state, &ranking, &queue, offer);
  }
}
