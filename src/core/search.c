#include "search.h"

#include "merges.h"
#include "modularity.h"
#include "splits.h"

#include <math.h>
#include <string.h>

enum {
  // Moves between two rounds of merges. Later rounds carry on their work.
  SWEEPS_PER_LEVEL = 8,
  // The levels in a row that may fall short of the best before a pass ends.
  PATIENCE = 2,
};

// A start whose sweeps take this work in all terms lasts about half a second.
static const double MOST_JOB_WORK = 1e6;

typedef struct {
  int32_t *labels;
  double evidence;
} labelling;

typedef struct {
  const search_plan *plan;
  block_state state;
  block_ranking ranking;
  candidates *lists; // per thread
  merge_queue merges;
  node_queue queue;
  block_splitter splitter;
  labelling best;
  search_level *levels;
} search;

static int32_t node_count(const search *s) {
  return s->state.kernel.data->graph.nodes;
}

static int32_t block_count(const search *s) {
  return s->state.filled[0] + s->state.filled[1];
}

static bool has_too_many(const search *s, int32_t side) {
  return s->state.filled[side] > s->plan->most[side];
}

static bool has_too_few(const search *s, int32_t side) {
  return s->state.filled[side] < s->plan->fewest[side];
}

static bool is_in_range(const search *s) {
  return !has_too_many(s, 0) && !has_too_many(s, 1) && !has_too_few(s, 0) &&
         !has_too_few(s, 1);
}

static void set_labelling(labelling *to, const int32_t *labels, double evidence,
                          int32_t nodes) {
  to->evidence = evidence;
  memcpy(to->labels, labels, (size_t)nodes * sizeof(int32_t));
}

static void record_level(search *s, double evidence) {
  block_kernel *kernel = &s->state.kernel;
  search_level *level = s->levels + block_count(s);
  if (evidence > s->best.evidence) {
    set_labelling(&s->best, s->state.label, evidence, node_count(s));
  }
  if (level->row_blocks > 0 && evidence <= level->evidence) {
    return;
  }
  kernel_set_coefficients(kernel);
  *level = (search_level){s->state.filled[0], kernel_structure(kernel),
                          evidence, kernel_log_likelihood(kernel), 0};
  FOR_TERMS(t, kernel->data) {
    level->parameters += estimate_of(kernel, t)->parameters;
  }
  for (int32_t a = 0; a < kernel->blocks; a++) {
    const double size = kernel->size[a];
    const int32_t nodes = side_size(kernel->data, kernel->side[a]);
    level->log_likelihood += size > 0 ? size * log(size / nodes) : 0;
  }
}

// Lets the nodes settle, and returns the evidence that they reach.
static double settle_level(search *s) {
  s->state.host->report_progress();
  blocks_estimate(&s->state);
  settle_nodes(&s->state, &s->ranking, s->lists, &s->queue, s->plan->fewest,
               SWEEPS_PER_LEVEL);
  const double evidence = blocks_estimate(&s->state);
  if (is_in_range(s)) {
    record_level(s, evidence);
  }
  return evidence;
}

// Merges up to half of the blocks while that gains, and else a few: a quarter
// on the way to the range, and a twentieth within it. Returns whether any were.
static bool merge_level(search *s) {
  const int32_t blocks = block_count(s);
  const bool above = !is_in_range(s);
  const int32_t at_a_loss = blocks / (above ? 4 : 20);
  const int32_t at_a_gain = s->plan->every_count && !above ? 0 : blocks / 2;
  merges_start(&s->state, &s->ranking, &s->merges);
  bool gained = false;
  for (int32_t done = 0; done == 0 || done < at_a_gain; done++) {
    bool open[2];
    for (int32_t side = 0; side < 2; side++) {
      open[side] = above ? has_too_many(s, side)
                         : s->state.filled[side] > s->plan->fewest[side];
    }
    const merge_offer offer =
        best_merge(&s->state, &s->ranking, &s->merges, open);
    const bool worth = offer.gain > 0 || (done < at_a_loss && !gained);
    if (offer.partner < 0 || (done > 0 && !worth)) {
      break;
    }
    gained = gained || (offer.gain > 0 && !above);
    take_merge(&s->state, &s->ranking, &s->merges, offer);
  }
  if (block_count(s) == blocks) {
    return false;
  }
  blocks_compact(&s->state, s->state.label);
  return true;
}

// A sweep reads each pair, and ranks each block for each node.
static double work_among(const network *data, double blocks) {
  return data->graph.slots * (data->directed ? 1 : 0.5) +
         data->graph.nodes * blocks;
}

static double sweep_work(const search *s) {
  return work_among(s->state.kernel.data, block_count(s));
}

// The evidence past which the blocks are split again.
static double worthwhile_evidence(const search *s) {
  return s->best.evidence + NEGLIGIBLE_GAIN * node_count(s);
}

// The first merges gain nearly all that there is to gain. So where sweeps are
// slow, those that lose wait for the descent after which no split will follow.
static void descend(search *s) {
  const double worthwhile = worthwhile_evidence(s);
  for (bool open[2] = {true, true};;) {
    open[0] = has_too_few(s, 0);
    open[1] = has_too_few(s, 1);
    if (!(open[0] || open[1]) ||
        !split_blocks(&s->state, &s->splitter, s->state.label, open)) {
      break;
    }
    settle_level(s);
  }
  double best = -INFINITY;
  int32_t misses = 0;
  do {
    const double evidence = settle_level(s);
    if (is_in_range(s)) {
      if (best > -INFINITY && evidence > worthwhile && !s->plan->every_count &&
          sweep_work(s) > s->plan->work) {
        return;
      }
      misses = evidence > best ? 0 : misses + 1;
      best = fmax(best, evidence);
    }
  } while ((misses < PATIENCE || s->plan->every_count) && merge_level(s));
}

static bool split_all(search *s, const int32_t *labels) {
  const bool open[2] = {true, true};
  return split_blocks(&s->state, &s->splitter, labels, open);
}

// Returns whether that gained.
static bool split_and_descend(search *s, bool inside) {
  const double worthwhile = worthwhile_evidence(s);
  s->splitter.inside = inside;
  split_all(s, s->best.labels);
  if (inside) { // Halves of three or more such blocks may not pay yet.
    settle_level(s);
    split_all(s, s->state.label);
  }
  s->splitter.inside = false;
  descend(s);
  return s->best.evidence > worthwhile;
}

// Blocks that differ only among themselves are lost in the noise of their other
// pairs, so splits by their own pairs come last. That needs work to spare, and
// room for twice the blocks among the sqrt(N) that can be resolved.
static bool may_split_inside(const search *s) {
  return s->state.kernel.data->row_nodes == 0 &&
         sweep_work(s) <= s->plan->work &&
         block_count(s) < sqrt(node_count(s)) / 2;
}

static void refine(search *s) {
  descend(s);
  if (s->plan->resumed && sweep_work(s) > s->plan->work) {
    return;
  }
  while (split_and_descend(s, false) ||
         (may_split_inside(s) && split_and_descend(s, true))) {
  }
}

// Beyond 4 sqrt(N) blocks, or as many cells as pairs, the table of cells would
// cost more than the sweeps. Later splits can pass that.
static void start_from_communities(search *s, const pair_features *features) {
  const network *data = s->state.kernel.data;
  const double most =
      fmin(4 * sqrt(data->graph.nodes), sqrt(data->graph.slots));
  modularity_groups(s->state.host, data, features, &s->queue, 1 + (int32_t)most,
                    s->state.label);
  blocks_compact(&s->state, s->state.label);
}

static void start_from_splits(search *s) {
  memset(s->state.label, 0, (size_t)node_count(s) * sizeof(int32_t));
  blocks_compact(&s->state, s->state.label);
  double best = settle_level(s);
  for (int32_t misses = 0; misses < PATIENCE && !has_too_many(s, 0) &&
                           !has_too_many(s, 1) &&
                           split_all(s, s->state.label);) {
    const double evidence = settle_level(s);
    misses = evidence > best ? 0 : misses + 1;
    best = fmax(best, evidence);
  }
}

typedef struct {
  labelling best;
  search_level *levels;
  double work; // of its last sweep
} start_result;

// Starts that run side by side.
typedef struct {
  const network *data;
  const pair_features *features;
  const search_plan *plan;
  int32_t done; // before these
  start_result *results;
} start_wave;

static void prepare_start(const sbm_host *host, int32_t index, void *shared) {
  const start_wave *wave = shared;
  start_result *result = wave->results + index;
  if (!result->levels) {
    result->levels = ALLOCATE(host, wave->data->graph.nodes + 1, search_level);
    result->best.labels = ALLOCATE(host, wave->data->graph.nodes, int32_t);
  }
}

static void run_start(const sbm_host *host, int32_t index, void *shared) {
  const start_wave *wave = shared;
  const search_plan *plan = wave->plan;
  const int32_t nodes = wave->data->graph.nodes;
  start_result *result = wave->results + index;
  search s = {
      .plan = plan,
      .state = blocks_new(host, wave->data, true),
      .lists = ALLOCATE(host, host->threads, candidates),
      .queue = queue_new(host, nodes),
      .splitter = splitter_new(wave->data, wave->features),
      .best = {ALLOCATE(host, nodes, int32_t), -INFINITY},
      .levels =
          memset(result->levels, 0, ((size_t)nodes + 1) * sizeof(search_level)),
  };
  const int32_t fresh = wave->done + index + (plan->labels == NULL);
  queue_shuffle(host, &s.queue, nodes);
  if (fresh == 0) {
    blocks_compact(&s.state, plan->labels);
  } else if (fresh % 2 == 1) {
    start_from_communities(&s, wave->features);
  } else {
    start_from_splits(&s);
  }
  refine(&s);
  result->work = sweep_work(&s);
  close_gaps(&s.state, s.best.labels);
  set_labelling(&result->best, s.state.label, s.best.evidence, nodes);
}

// As many starts as may yet be wanted, if a sweep takes this `work`.
static int32_t wave_size(const sbm_host *host, const start_wave *wave,
                         double work) {
  const search_plan *plan = wave->plan;
  const double wanted = fmin(plan->starts, plan->work / work) - wave->done;
  const bool brief = work * wave->data->term_count <= MOST_JOB_WORK;
  return brief && !plan->resumed ? (int32_t)fmax(fmin(wanted, host->threads), 1)
                                 : 1;
}

static void keep_better_levels(search_level *levels, const search_level *found,
                               int32_t nodes) {
  for (int32_t k = 1; k <= nodes; k++) {
    if (found[k].row_blocks > 0 &&
        (levels[k].row_blocks == 0 || found[k].evidence > levels[k].evidence)) {
      levels[k] = found[k];
    }
  }
}

// The starts are judged in their order, and any after the last that counts are
// dropped. So the result does not depend on how many ran side by side.
void search_blocks(const sbm_host *host, const network *data,
                   const pair_features *features, const search_plan *plan,
                   int32_t *labels, search_level *levels) {
  const int32_t nodes = data->graph.nodes;
  const uint64_t seed = (uint64_t)(host->uniform() * 0x1p62);
  start_wave wave = {data, features, plan, 0,
                     ALLOCATE(host, host->threads, start_result)};
  double work =
      work_among(data, fmax(sqrt(nodes), plan->fewest[0] + plan->fewest[1]));
  labelling best = {.evidence = -INFINITY};
  best.labels = labels;
  for (int32_t agreeing = 0;;) {
    const int32_t size = wave_size(host, &wave, work);
    host->run_jobs(host, &(job_set){prepare_start, run_start, &wave, size,
                                    seed + (uint64_t)wave.done});
    for (const start_result *found = wave.results; found < wave.results + size;
         found++) {
      const double lead = found->best.evidence - best.evidence;
      agreeing = lead > ROUNDING_GAIN ? 1 : agreeing + (lead > -ROUNDING_GAIN);
      if (wave.done++ == 0 || lead > 0) {
        set_labelling(&best, found->best.labels, found->best.evidence, nodes);
      }
      keep_better_levels(levels, found->levels, nodes);
      work = found->work;
      // A peak that a third of the starts reach leaves little room for a
      // higher.
      const bool agreed = agreeing > 1 && 3 * agreeing >= plan->starts;
      if (agreed || plan->resumed || wave.done == plan->starts ||
          (wave.done + 1) * work > plan->work) {
        return;
      }
    }
  }
}
