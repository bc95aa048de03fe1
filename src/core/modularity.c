#include "modularity.h"

#include <math.h>
#include <string.h>

enum { MOST_SWEEPS = 50 };

// A unit is a node at the first level, and then a group of the level before.
typedef struct {
  const network *data;
  const double *affinity;
  const node_queue *queue;
  int32_t *group;       // per node
  int32_t *unit;        // per node: the first member of its unit
  int32_t *next_member; // per node, or -1
  double *mass;         // per node: its expected affinities are products of it
  double *group_mass;
  double *towards; // per group: the affinity of the unit in hand
  int32_t *touched;
  bool *is_touched;
} partition;

static double slot_affinity(const partition *p, int32_t slot) {
  const int32_t type = slot_type(&p->data->graph, slot);
  return p->affinity[type] + p->affinity[reverse_type(p->data, type)];
}

// Centred affinities, which may be negative, have no mass.
static void set_masses(const partition *p) {
  const pair_graph *graph = &p->data->graph;
  double total = 0;
  bool centred = false;
  for (int32_t i = 0; i < graph->nodes; i++) {
    FOR_SLOTS(slot, graph, i) {
      p->mass[i] += slot_affinity(p, slot);
      centred = centred || slot_affinity(p, slot) < 0;
    }
    total += p->mass[i];
  }
  for (int32_t i = 0; i < graph->nodes; i++) {
    p->mass[i] = centred || total == 0 ? 0 : p->mass[i] / sqrt(total);
    p->group_mass[i] = p->mass[i];
    p->group[i] = i;
  }
}

// Returns the number of groups that the unit touches.
static int32_t gather_affinities(const partition *p, int32_t unit) {
  const pair_graph *graph = &p->data->graph;
  int32_t count = 0;
  for (int32_t i = unit; i >= 0; i = p->next_member[i]) {
    FOR_SLOTS(slot, graph, i) {
      const int32_t j = graph->neighbour[slot];
      const int32_t group = p->group[j];
      if (group == p->group[unit] && p->unit[j] == unit) {
        continue;
      }
      if (!p->is_touched[group]) {
        p->is_touched[group] = true;
        p->touched[count++] = group;
      }
      p->towards[group] += slot_affinity(p, slot);
    }
  }
  return count;
}

static bool move_unit(const partition *p, int32_t unit) {
  const pair_graph *graph = &p->data->graph;
  const int32_t from = p->group[unit];
  const int32_t count = gather_affinities(p, unit);
  double mass = 0;
  for (int32_t i = unit; i >= 0; i = p->next_member[i]) {
    mass += p->mass[i];
  }
  p->group_mass[from] -= mass;
  int32_t to = from;
  double best = p->towards[from] - mass * p->group_mass[from] + 1e-9;
  for (int32_t at = 0; at < count; at++) {
    const int32_t group = p->touched[at];
    const double gain = p->towards[group] - mass * p->group_mass[group];
    if (gain > best) {
      best = gain;
      to = group;
    }
    p->towards[group] = 0;
    p->is_touched[group] = false;
  }
  p->group_mass[to] += mass;
  for (int32_t i = unit; to != from && i >= 0; i = p->next_member[i]) {
    p->group[i] = to;
    FOR_SLOTS(slot, graph, i) {
      p->queue->unsettled[p->unit[graph->neighbour[slot]]] = true;
    }
  }
  return to != from;
}

static void settle_units(const sbm_host *host, const partition *p) {
  const int32_t nodes = p->data->graph.nodes;
  const node_queue *queue = p->queue;
  memset(queue->unsettled, true, (size_t)nodes);
  bool moved = true;
  for (int32_t sweep = 0; moved && sweep < MOST_SWEEPS; sweep++) {
    host->check_interrupt();
    moved = false;
    for (int32_t at = 0; at < nodes; at++) {
      const int32_t unit = queue->order[at];
      if (p->unit[unit] == unit && queue->unsettled[unit]) {
        queue->unsettled[unit] = false;
        moved = move_unit(p, unit) || moved;
      }
    }
  }
}

// Makes each group a unit, and returns their number.
static int32_t aggregate(const partition *p) {
  const int32_t nodes = p->data->graph.nodes;
  int32_t *first = p->touched;
  int32_t count = 0;
  memset(first, -1, (size_t)nodes * sizeof(int32_t));
  for (int32_t i = nodes - 1; i >= 0; i--) {
    p->next_member[i] = first[p->group[i]];
    count += p->next_member[i] < 0;
    first[p->group[i]] = i;
  }
  for (int32_t i = 0; i < nodes; i++) {
    p->unit[i] = first[p->group[i]];
  }
  return count;
}

// Components and lone nodes can still be too many. The smallest become one.
static void lump_small_groups(const partition *p, int32_t groups,
                              int32_t most) {
  const int32_t nodes = p->data->graph.nodes;
  int32_t *size = p->touched;
  memset(size, 0, (size_t)nodes * sizeof(int32_t));
  for (int32_t i = 0; i < nodes; i++) {
    size[p->group[i]]++;
  }
  int32_t lump = -1;
  for (int64_t limit = 1; groups > most; limit *= 2) {
    for (int32_t g = 0; g < nodes && groups > most; g++) {
      if (size[g] > 0 && size[g] <= limit) {
        groups -= lump >= 0;
        lump = lump >= 0 ? lump : g;
        size[g] = 0;
      }
    }
  }
  for (int32_t i = 0; i < nodes; i++) {
    p->group[i] = size[p->group[i]] > 0 ? p->group[i] : lump;
  }
}

void modularity_groups(const sbm_host *host, const network *data,
                       const pair_features *features, const node_queue *queue,
                       int32_t most, int32_t *labels) {
  const int32_t nodes = data->graph.nodes;
  const partition p = {
      .data = data,
      .affinity = features->affinity,
      .queue = queue,
      .group = ALLOCATE(host, nodes, int32_t),
      .unit = ALLOCATE(host, nodes, int32_t),
      .next_member = ALLOCATE(host, nodes, int32_t),
      .mass = ALLOCATE(host, nodes, double),
      .group_mass = ALLOCATE(host, nodes, double),
      .towards = ALLOCATE(host, nodes, double),
      .touched = ALLOCATE(host, nodes, int32_t),
      .is_touched = ALLOCATE(host, nodes, bool),
  };
  set_masses(&p);
  int32_t groups = aggregate(&p);
  int32_t before = 0;
  do {
    before = groups;
    settle_units(host, &p);
    groups = aggregate(&p);
  } while (groups > most && groups < before);
  lump_small_groups(&p, groups, most);
  memcpy(labels, p.group, (size_t)nodes * sizeof(int32_t));
}
