#include "posterior.h"

#include <math.h>
#include <string.h>

enum {
  // The most blocks among which a node chooses at once, beside a new one.
  MOST_CANDIDATES = 12,
  // The scans that prepare a split, as Jain and Neal (2004) advise.
  LAUNCH_SCANS = 5,
};

typedef struct {
  const chain_plan *plan;
  const sbm_host *host;
  const network *data;
  block_state *state;
  mover *mover;
  double evidence;  // of the present labelling
  int32_t *members; // scratch: the nodes that a split shares out
  int32_t *before;  // scratch: their blocks
  int32_t member_count;
} chain;

typedef struct {
  int32_t count;
  int32_t block[MOST_CANDIDATES + 1];
  double log_chance[MOST_CANDIDATES + 1];
} block_choice;

// Also brings the priors up to date, which the next proposal reads.
static double estimate_evidence(const chain *c) {
  block_kernel *kernel = &c->state->kernel;
  if (!c->plan->log_shares) {
    return blocks_estimate(c->state);
  }
  double evidence = kernel_estimate(kernel, true);
  for (int32_t a = 0; a < kernel->blocks; a++) {
    evidence += kernel->size[a] * c->plan->log_shares[a];
  }
  return evidence;
}

static bool is_known(const chain *c, int32_t node) {
  return c->plan->known && c->plan->known[node];
}

static int32_t draw_below(const chain *c, int32_t count) {
  return (int32_t)(c->host->uniform() * count);
}

// Another node of the same side, which must have one: any, a neighbour or a
// neighbour's neighbour. The labels play no part, so the choice cancels from
// every acceptance ratio.
static int32_t draw_companion(const chain *c, int32_t node) {
  const pair_graph *graph = &c->data->graph;
  const int32_t side = node_side(c->data, node);
  int32_t at = node;
  for (int32_t steps = draw_below(c, 3); steps > 0; steps--) {
    const int32_t degree = degree_of(graph, at);
    if (degree > 0) {
      at = graph->neighbour[graph->offset[at] + draw_below(c, degree)];
    }
  }
  if (at != node && node_side(c->data, at) == side) {
    return at;
  }
  at = side * c->data->row_nodes + draw_below(c, side_size(c->data, side) - 1);
  return at + (at >= node);
}

// Makes room if there is none, which spoils the mover.
static int32_t empty_block(const chain *c) {
  const int32_t blocks = c->state->kernel.blocks;
  for (int32_t a = 0; a < blocks; a++) {
    if (c->state->kernel.size[a] == 0) {
      return a;
    }
  }
  blocks_assign(c->state, c->state->label, blocks + 1);
  mover_make_room(c->state, c->mover);
  return blocks;
}

static void merge_blocks(const chain *c, int32_t from, int32_t to) {
  load_block(c->state, from, c->mover);
  move_to(c->state, c->mover, to);
}

static void put_node(const chain *c, int32_t node, int32_t block) {
  if (c->state->label[node] != block) {
    load_node(c->state, node, c->mover);
    move_to(c->state, c->mover, block);
  }
}

static int32_t choice_of(const block_choice *choice, int32_t block) {
  for (int32_t at = 0; at < choice->count; at++) {
    if (choice->block[at] == block) {
      return at;
    }
  }
  return -1;
}

// The blocks of the other nodes, or if they are many those of some companions;
// and a block of its own. The list is the same wherever the node is.
static block_choice list_candidates(const chain *c, int32_t node) {
  const block_kernel *kernel = &c->state->kernel;
  const int32_t side = node_side(c->data, node);
  const int32_t own = c->state->label[node];
  const bool alone = kernel->size[own] == 1;
  const int32_t others = c->state->filled[side] - alone;
  block_choice choice = {0};
  if (others < c->plan->fewest[side]) {
    return choice;
  }
  if (others > MOST_CANDIDATES) {
    for (int32_t drawn = 0; drawn < MOST_CANDIDATES; drawn++) {
      const int32_t a = c->state->label[draw_companion(c, node)];
      if (choice_of(&choice, a) < 0) {
        choice.block[choice.count++] = a;
      }
    }
  } else {
    for (int32_t a = 0; a < kernel->blocks; a++) {
      if (kernel->side[a] == side && kernel->size[a] > (a == own)) {
        choice.block[choice.count++] = a;
      }
    }
  }
  if (others < c->plan->most[side]) {
    choice.block[choice.count++] = alone ? own : empty_block(c);
  }
  return choice;
}

// move_gain() knows no empty blocks, so such a move is scored by the way back.
static double gain_of_joining(const chain *c, int32_t node, int32_t to) {
  const int32_t from = c->state->label[node];
  if (to == from) {
    return 0;
  }
  if (c->state->kernel.size[to] > 0) {
    return move_gain(c->state, c->mover, to);
  }
  move_to(c->state, c->mover, to);
  const double back = move_gain(c->state, c->mover, from);
  move_to(c->state, c->mover, from);
  return -back;
}

// The node's conditional law under the present priors. It must be loaded.
static void weigh_candidates(const chain *c, int32_t node,
                             block_choice *choice) {
  double highest = 0;
  for (int32_t at = 0; at < choice->count; at++) {
    choice->log_chance[at] = gain_of_joining(c, node, choice->block[at]);
    highest = fmax(highest, choice->log_chance[at]);
  }
  double total = 0;
  for (int32_t at = 0; at < choice->count; at++) {
    total += exp(choice->log_chance[at] - highest);
  }
  for (int32_t at = 0; at < choice->count; at++) {
    choice->log_chance[at] -= highest + log(total);
  }
}

static int32_t draw_place(const chain *c, const block_choice *choice) {
  double left = c->host->uniform();
  int32_t at = 0;
  for (; at < choice->count - 1; at++) {
    left -= exp(choice->log_chance[at]);
    if (left < 0) {
      break;
    }
  }
  return at;
}

// A Gibbs step, which is refused only as far as the move shifts the priors.
static void update_node(chain *c, int32_t node) {
  block_choice choice = list_candidates(c, node);
  const int32_t from = choice_of(&choice, c->state->label[node]);
  if (from < 0 || choice.count == 1) {
    return;
  }
  load_node(c->state, node, c->mover);
  weigh_candidates(c, node, &choice);
  const int32_t to = draw_place(c, &choice);
  if (to == from) {
    return;
  }
  const double forth = choice.log_chance[to];
  move_to(c->state, c->mover, choice.block[to]);
  const double proposed = estimate_evidence(c);
  weigh_candidates(c, node, &choice);
  const double ratio = proposed - c->evidence + choice.log_chance[from] - forth;
  if (log(c->host->uniform()) < ratio) {
    c->evidence = proposed;
  } else {
    move_to(c->state, c->mover, choice.block[from]);
    c->evidence = estimate_evidence(c);
  }
}

// One Gibbs scan of the members between blocks `a` and `b`, or the scan that
// would give the blocks `wanted`. Returns its log probability.
static double scan_members(const chain *c, int32_t a, int32_t b,
                           const int32_t *wanted) {
  c->host->check_interrupt();
  // A term that is pooled now may be the one that tells the two halves apart.
  kernel_estimate(&c->state->kernel, false);
  double log_chance = 0;
  for (int32_t at = 0; at < c->member_count; at++) {
    const int32_t node = c->members[at];
    const int32_t other = a + b - c->state->label[node];
    load_node(c->state, node, c->mover);
    const double gain = move_gain(c->state, c->mover, other);
    const double log_stay = -fmax(gain, 0) - log1p(exp(-fabs(gain)));
    const bool moves =
        wanted ? wanted[at] == other : log(c->host->uniform()) > log_stay;
    log_chance += log_stay + (moves ? gain : 0);
    if (moves) {
      move_to(c->state, c->mover, other);
    }
  }
  return log_chance;
}

// Shares out the members, from a start that forgets where they were. Returns
// the log probability of the last scan.
static double split_members(const chain *c, int32_t a, int32_t b,
                            const int32_t *wanted) {
  const double share = c->host->uniform();
  for (int32_t at = 0; at < c->member_count; at++) {
    put_node(c, c->members[at], c->host->uniform() < share ? a : b);
  }
  for (int32_t scan = 0; scan < LAUNCH_SCANS; scan++) {
    scan_members(c, a, b, NULL);
  }
  return scan_members(c, a, b, wanted);
}

// Lists the nodes that may move in the blocks of `stays` and `leaves`, but for
// those two. Known nodes go with the first, so it fails if one is parted.
static bool list_members(chain *c, int32_t stays, int32_t leaves) {
  const int32_t *label = c->state->label;
  c->member_count = 0;
  for (int32_t i = 0; i < c->data->graph.nodes; i++) {
    if (label[i] != label[stays] && label[i] != label[leaves]) {
      continue;
    }
    if (is_known(c, i) && (i == leaves || label[i] != label[stays])) {
      return false;
    }
    if (!is_known(c, i) && i != stays && i != leaves) {
      c->before[c->member_count] = label[i];
      c->members[c->member_count++] = i;
    }
  }
  return true;
}

static void try_split(chain *c, int32_t leaves) {
  const int32_t a = c->state->label[leaves];
  const int32_t b = empty_block(c);
  put_node(c, leaves, b);
  const double forth = split_members(c, a, b, NULL);
  const double ratio = estimate_evidence(c) - c->evidence - forth;
  if (!(log(c->host->uniform()) < ratio)) {
    merge_blocks(c, b, a);
  }
}

// The chance of the split back is at most 1, so most merges fail without it.
static void try_merge(chain *c, int32_t stays, int32_t leaves) {
  const int32_t a = c->state->label[stays];
  const int32_t b = c->state->label[leaves];
  merge_blocks(c, b, a);
  const double needed =
      log(c->host->uniform()) - (estimate_evidence(c) - c->evidence);
  put_node(c, leaves, b);
  if (needed < 0) {
    if (needed < split_members(c, a, b, c->before)) {
      merge_blocks(c, b, a);
    }
    return;
  }
  for (int32_t at = 0; at < c->member_count; at++) {
    put_node(c, c->members[at], c->before[at]);
  }
}

// The move of Jain and Neal (2004): two nodes are drawn, and their block is
// split between them, or their two blocks are merged.
static void merge_or_split(chain *c) {
  const int32_t stays = draw_below(c, c->data->graph.nodes);
  const int32_t side = node_side(c->data, stays);
  if (c->plan->fewest[side] == c->plan->most[side]) {
    return;
  }
  const int32_t leaves = draw_companion(c, stays);
  const bool together = c->state->label[stays] == c->state->label[leaves];
  const int32_t limit = together ? c->plan->most[side] : c->plan->fewest[side];
  if (c->state->filled[side] == limit || !list_members(c, stays, leaves)) {
    return;
  }
  if (together) {
    try_split(c, leaves);
  } else {
    try_merge(c, stays, leaves);
  }
  c->evidence = estimate_evidence(c);
}

static void sweep(chain *c, int32_t attempts) {
  for (int32_t i = 0; i < c->data->graph.nodes; i++) {
    if (i % 64 == 0) {
      c->host->check_interrupt();
    }
    if (!is_known(c, i)) {
      update_node(c, i);
    }
  }
  for (int32_t attempt = 0; attempt < attempts; attempt++) {
    c->host->check_interrupt();
    merge_or_split(c);
  }
}

void sample_labels(block_state *state, const chain_plan *plan, int32_t *labels,
                   double *evidence) {
  const int32_t nodes = state->kernel.data->graph.nodes;
  mover moving = {0};
  mover_make_room(state, &moving);
  chain c = {
      .plan = plan,
      .host = state->host,
      .data = state->kernel.data,
      .state = state,
      .mover = &moving,
      .members = ALLOCATE(state->host, nodes, int32_t),
      .before = ALLOCATE(state->host, nodes, int32_t),
  };
  c.evidence = estimate_evidence(&c);
  // So many splits visit about as many nodes as the rest of a sweep does. Their
  // number must not follow the state of the chain.
  const int32_t attempts = 1 + state->kernel.blocks / LAUNCH_SCANS;
  for (int32_t draw = -plan->warm_up; draw < plan->draws; draw++) {
    for (int32_t done = 0; done < plan->thin; done++) {
      sweep(&c, attempts);
    }
    if (draw >= 0) {
      memcpy(labels + (int64_t)draw * nodes, state->label,
             (size_t)nodes * sizeof(int32_t));
      evidence[draw] = c.evidence;
    }
    c.host->report_progress();
  }
}
