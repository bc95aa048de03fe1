#include "ranking.h"

#include <string.h>

// Walks of two steps look for candidates, unless the blocks are so few that
// scoring them all costs little more. Each sweep draws other walks.
enum { NODE_WALKS = 8, BLOCK_WALKS = 64, MOST_SCORED = 64 };

// An empty cell's coefficients are looked up by its blocks' activities, in
// eighths of an octave below the largest.
static const double levels_per_octave = 8;
enum { MOST_LEVELS = 160 };

static void make_room(const block_state *state, block_ranking *ranking) {
  const sbm_host *host = state->host;
  const network *data = state->kernel.data;
  const int64_t room = ranking->capacity = state->kernel.capacity;
  ranking->log_size = ALLOCATE(host, room, double);
  ranking->silent = ALLOCATE(host, room * WAYS * data->term_count, double);
  ranking->level = ALLOCATE(host, room * WAYS * data->term_count, int32_t);
  ranking->first_member = ALLOCATE(host, room, int32_t);
}

static int64_t way_row(const block_kernel *kernel, const term *t, int32_t way) {
  return way_index(kernel->data, t, way) * kernel->capacity;
}

static double *empty_row(const block_kernel *kernel,
                         const block_ranking *ranking, int64_t levels) {
  return ranking->empty + levels * kernel->data->columns;
}

static void set_empty_cells(const block_kernel *kernel,
                            const block_ranking *ranking, const term *t) {
  double silence = t->silent;
  int32_t deepest = 0;
  for (int32_t way = 0; way < WAYS; way++) {
    const double *activity = block_activity(kernel, t, way);
    int32_t *level = ranking->level + way_row(kernel, t, way);
    double largest = 0;
    for (int32_t a = 0; a < kernel->blocks; a++) {
      largest = fmax(largest, activity[a]);
    }
    for (int32_t a = 0; a < kernel->blocks; a++) {
      const double below = levels_per_octave * log2(largest / activity[a]);
      level[a] = below >= 0 && below < MOST_LEVELS - 1 ? (int32_t)(below + 0.5)
                                                       : MOST_LEVELS - 1;
      deepest = level[a] > deepest ? level[a] : deepest;
    }
    silence *= largest;
  }
  for (int32_t levels = 0; levels <= 2 * deepest; levels++) {
    empty_coefficients(kernel, t,
                       silence * exp2(-(double)levels / levels_per_octave),
                       empty_row(kernel, ranking, levels) + t->first);
  }
}

// A sparse table scores all cells as empty, and then takes back those listed.
static void set_silent_scores(const block_kernel *kernel,
                              const block_ranking *ranking, const term *t,
                              int32_t way) {
  const cell_table *cells = &kernel->cells;
  const double *theirs = block_activity(kernel, t, 1 - way);
  const int32_t *level = ranking->level + way_row(kernel, t, 1 - way);
  const bool sides = kernel->data->row_nodes > 0;
  double by_level[2][MOST_LEVELS] = {0}; // per side: the partners' activity
  for (int32_t b = 0; cells->sparse && b < kernel->blocks; b++) {
    by_level[sides && kernel->side[b] == 0][level[b]] +=
        kernel->size[b] > 0 ? theirs[b] : 0;
  }
  for (int32_t a = 0; a < kernel->blocks; a++) {
    const int64_t own = way_row(kernel, t, way) + a;
    const double *empty =
        cells->sparse ? empty_row(kernel, ranking, ranking->level[own]) : NULL;
    double sum = 0;
    for (int64_t l = 0; empty && l < MOST_LEVELS; l++) {
      sum +=
          by_level[kernel->side[a]][l] * empty[l * cells->columns + t->first];
    }
    FOR_LISTED(b, at, kernel, a) {
      const int64_t place =
          way == SENDING || !t->arcs ? at : place_of(cells, b, a);
      sum +=
          theirs[b] *
          (cells->coefficients[place * cells->columns + t->first] -
           (empty ? empty[(int64_t)level[b] * cells->columns + t->first] : 0));
    }
    ranking->silent[own] = t->silent * sum;
  }
}

static void list_members(const block_state *state, block_ranking *ranking) {
  const block_kernel *kernel = &state->kernel;
  const int32_t nodes = kernel->data->graph.nodes;
  if (!ranking->empty) {
    ranking->empty = ALLOCATE(
        state->host, (int64_t)2 * MOST_LEVELS * kernel->data->columns, double);
    ranking->next_member = ALLOCATE(state->host, nodes, int32_t);
  }
  memset(ranking->first_member, -1, (size_t)kernel->blocks * sizeof(int32_t));
  for (int32_t i = 0; i < nodes; i++) {
    ranking->next_member[i] = ranking->first_member[state->label[i]];
    ranking->first_member[state->label[i]] = i;
  }
}

void ranking_refresh(block_state *state, block_ranking *ranking) {
  block_kernel *kernel = &state->kernel;
  if (ranking->capacity < kernel->capacity) {
    make_room(state, ranking);
  }
  if (kernel->cells.sparse) {
    list_members(state, ranking);
  }
  kernel_set_coefficients(kernel);
  ranking->round++;
  ranking->tied_between = kernel->data->row_nodes == 0;
  FOR_TERMS(t, kernel->data) {
    if (estimate_of(kernel, t)->free[BETWEEN]) {
      ranking->tied_between = false;
    }
    if (kernel->cells.sparse) {
      set_empty_cells(kernel, ranking, t);
    }
    for (int32_t way = 0; t->silent != 0 && way < ways_of(t); way++) {
      set_silent_scores(kernel, ranking, t, way);
    }
  }
  for (int32_t a = 0; a < kernel->blocks; a++) {
    ranking->log_size[a] =
        log(kernel->size[a] + kernel->data->concentration - 1);
  }
}

void candidates_make_room(const block_state *state, candidates *lists,
                          int32_t count) {
  const int64_t room = state->kernel.capacity + APART;
  for (candidates *list = lists; list < lists + count; list++) {
    if (list->mover.capacity < state->kernel.capacity) {
      mover_make_room(state, &list->mover);
      list->blocks = ALLOCATE(state->host, room, int32_t);
      list->score = ALLOCATE(state->host, room, double);
      list->is_listed = ALLOCATE(state->host, room, bool);
    }
  }
}

int64_t work_per_node(const block_state *state) {
  const network *data = state->kernel.data;
  const int64_t blocks = state->kernel.blocks;
  return 10 * (data->graph.slots / data->graph.nodes +
               (blocks < MOST_SCORED ? blocks : MOST_SCORED) * data->columns);
}

// Each walk takes a step from its node. They do so side by side, so that their
// reads from memory overlap. The generator is a linear congruential one with
// Knuth's constants: neither propagation nor a thread may draw the host's.
static void take_steps(const pair_graph *graph, uint64_t *generator,
                       int32_t *nodes, int32_t walks) {
  for (int32_t *node = nodes; node < nodes + walks; node++) {
    *generator = *generator * 6364136223846793005U + 1442695040888963407U;
    const uint64_t degree = (uint64_t)degree_of(graph, *node);
    const int32_t choice = (int32_t)((*generator >> 32U) * degree >> 32U);
    *node =
        degree > 0 ? graph->neighbour[graph->offset[*node] + choice] : *node;
  }
}

// Whether a block is new cannot be predicted, so no branch asks.
static inline void list_block(const block_kernel *kernel, candidates *list,
                              int32_t block) {
  list->blocks[list->count] = block;
  list->count +=
      !list->is_listed[block] * may_join(kernel, list->mover.block, block);
  list->is_listed[block] = true;
}

// A block walks from its members in turn, and lists both steps.
static void list_near(const block_state *state, const block_ranking *ranking,
                      candidates *list) {
  const block_kernel *kernel = &state->kernel;
  const mover *m = &list->mover;
  const bool whole = m->node < 0;
  const int32_t walks = whole ? BLOCK_WALKS : NODE_WALKS;
  uint64_t generator =
      (ranking->round << 32U) + (uint64_t)(whole ? m->block : m->node);
  int32_t nodes[BLOCK_WALKS];
  for (int32_t walk = 0, node = m->node; walk < walks; walk++) {
    node = whole && node >= 0 ? ranking->next_member[node] : node;
    nodes[walk] = node = node < 0 ? ranking->first_member[m->block] : node;
  }
  memset(list->is_listed, false, (size_t)kernel->blocks);
  for (int32_t at = 0; (!whole || ranking->tied_between) && at < m->count;
       at++) {
    list_block(kernel, list, m->touched[at]);
  }
  for (int32_t step = 1; step <= 2; step++) {
    take_steps(&kernel->data->graph, &generator, nodes, walks);
    for (int32_t walk = 0; (whole || step == 2) && walk < walks; walk++) {
      list_block(kernel, list, state->label[nodes[walk]]);
    }
  }
}

// The mover's own block comes last.
static void list_candidates(const block_state *state,
                            const block_ranking *ranking, candidates *list) {
  const block_kernel *kernel = &state->kernel;
  const mover *m = &list->mover;
  const bool near =
      kernel->blocks > MOST_SCORED &&
      (m->node < 0 ? kernel->cells.sparse
                   : degree_of(&kernel->data->graph, m->node) > 0);
  list->count = 0;
  if (near) {
    list_near(state, ranking, list);
  }
  if (!near || (m->node < 0 && list->count == 0)) {
    // Under one law between blocks, a few stand for all that it does not meet.
    const int32_t most =
        near && ranking->tied_between ? MOST_SCORED : INT32_MAX;
    for (int32_t step = 0, a = near ? m->block : 0;
         step < kernel->blocks && list->count < most; step++) {
      list->blocks[list->count] = a;
      list->count += may_join(kernel, m->block, a);
      a = a + 1 < kernel->blocks ? a + 1 : 0;
    }
  }
  list->blocks[list->count++] = m->block;
}

// Scores all the mover's pairs as silent, and its own means.
static void start_scores(const block_kernel *kernel,
                         const block_ranking *ranking, const candidates *list) {
  for (int32_t at = 0; at < list->count; at++) {
    list->score[at] = ranking->log_size[list->blocks[at]];
  }
  FOR_TERMS(t, kernel->data) {
    for (int32_t way = 0; t->silent != 0 && way < ways_of(t); way++) {
      const double *silent = ranking->silent + way_row(kernel, t, way);
      const double own = list->mover.activity[way_index(kernel->data, t, way)];
      for (int32_t at = 0; at < list->count; at++) {
        list->score[at] += own * silent[list->blocks[at]];
      }
    }
  }
  FOR_MEANS(means, kernel) {
    const double *row = mover_row(&list->mover, means);
    for (int32_t at = 0; !means->pooled && at < list->count; at++) {
      list->score[at] += means_score(means, row, list->blocks[at]);
    }
  }
}

// What the mover's pairs with itself would hold if they were silent.
static double own_silence(const network *data, const mover *m, const term *t) {
  const double *own = m->activity + way_index(data, t, SENDING);
  return data->row_nodes ? 0 : t->silent * own[SENDING] * own[RECEIVING];
}

// Adds to every score two neighbouring columns of the mover's pairs with block
// `b`, or one if the second sum is 0. Cells are read along the row of `b`
// where the two ways are the same.
static void score_columns(const block_kernel *kernel,
                          const block_ranking *ranking, const candidates *list,
                          const term *t, int32_t b, int32_t way, int32_t column,
                          const double *sums) {
  const cell_table *cells = &kernel->cells;
  const int64_t columns = cells->columns;
  const bool across = t->arcs && way == SENDING;
  const int64_t stride = across ? cells->blocks : 1;
  const int64_t first = across ? b : (int64_t)b * cells->blocks;
  const double one = sums[0];
  const double other = sums[1];
  const int32_t next = other != 0;
  const int32_t *blocks = list->blocks;
  double *restrict score = list->score;
  if (!cells->sparse) {
    const double *row = cells->coefficients + first * columns + column;
    for (int32_t at = 0; at < list->count; at++) {
      const double *cell = row + blocks[at] * stride * columns;
      score[at] += one * cell[0] + other * cell[next];
    }
    return;
  }
  // Whether a cell is listed cannot be predicted, so no branch asks.
  const int32_t *level = ranking->level + way_row(kernel, t, way);
  const int32_t theirs = ranking->level[way_row(kernel, t, 1 - way) + b];
  const double *tables[2] = {cells->coefficients + column,
                             empty_row(kernel, ranking, theirs) + column};
  for (int32_t at = 0; at < list->count; at++) {
    const int32_t place = cells->place[first + blocks[at] * stride];
    const int32_t empty = place < 0;
    const double *cell =
        tables[empty] + (place + empty * (level[blocks[at]] + 1)) * columns;
    score[at] += one * cell[0] + other * cell[next];
  }
}

static void score_links(const block_kernel *kernel,
                        const block_ranking *ranking, const candidates *list,
                        const term *t, int32_t b, int32_t way) {
  const mover *m = &list->mover;
  const double *links = m->links[way] + (int64_t)b * kernel->data->columns;
  const int32_t end = t->first + t->width;
  for (int32_t c = t->first; c < end; c += 2) {
    double sums[2] = {links[c], c + 1 < end ? links[c + 1] : 0};
    if (b == m->block && c == t->first) {
      sums[0] -= own_silence(kernel->data, m, t);
    }
    if (sums[0] != 0 || sums[1] != 0) {
      score_columns(kernel, ranking, list, t, b, way, c, sums);
    }
  }
}

// What the pairs that would lie within block `b` gain there. If all cells
// between blocks are `tied`, those are its links too, and else only its own.
static double within_score(const block_kernel *kernel, const mover *m,
                           int32_t b, bool tied) {
  const network *data = kernel->data;
  const double *within = kernel->cells.coefficients +
                         place_of(&kernel->cells, b, b) * data->columns;
  const double *out = m->links[SENDING] + (int64_t)b * data->columns;
  const double *in = m->links[RECEIVING] + (int64_t)b * data->columns;
  double score = 0;
  FOR_TERMS(t, data) {
    const double self = own_silence(data, m, t);
    const int32_t selves = 1 - 2 * (tied && b == m->block);
    for (int32_t c = t->first; c < t->first + t->width; c++) {
      const double sum = m->inside[c] + (tied ? out[c] + in[c] : 0) +
                         (c == t->first ? selves * self : 0);
      score += term_share(t) * sum * (within[c] - kernel->tied[BETWEEN][c]);
    }
  }
  return score;
}

double rank_candidates(const block_state *state, const block_ranking *ranking,
                       candidates *list) {
  const block_kernel *kernel = &state->kernel;
  const mover *m = &list->mover;
  const bool tied = ranking->tied_between;
  list_candidates(state, ranking, list);
  start_scores(kernel, ranking, list);
  for (int32_t at = 0; !tied && at < m->count; at++) {
    FOR_TERMS(t, kernel->data) {
      for (int32_t way = 0; way < ways_of(t); way++) {
        score_links(kernel, ranking, list, t, m->touched[at], way);
      }
    }
  }
  const bool whole = m->node < 0 && kernel->data->row_nodes == 0;
  for (int32_t at = 0; (tied || whole) && at < list->count; at++) {
    const int32_t b = list->blocks[at];
    if (whole || m->is_touched[b]) {
      list->score[at] += within_score(kernel, m, b, tied);
    }
  }
  return list->score[--list->count];
}

double best_score(const candidates *list) {
  double best = -INFINITY;
  for (int32_t at = 0; at < list->count; at++) {
    best = list->score[at] > best ? list->score[at] : best;
  }
  return best;
}

int32_t take_best_block(const candidates *list, double bar) {
  int32_t best = -1;
  for (int32_t at = 0; at < list->count; at++) {
    if (list->score[at] > bar) {
      bar = list->score[at];
      best = at;
    }
  }
  if (best < 0) {
    return -1;
  }
  list->score[best] = -INFINITY;
  return list->blocks[best];
}
