#include "cell-table.h"

#include <string.h>

// Empty cells are scored through about 40 values of activity, so with fewer
// blocks than this it is quicker to visit them all.
enum { FEWEST_SPARSE = 48 };

// The host frees nothing until the end, so growth must be geometric.
static void make_rows(const sbm_host *host, cell_table *cells, int32_t blocks) {
  if (blocks > cells->block_room) {
    const int32_t grown = cells->block_room + cells->block_room / 2;
    const int64_t room = cells->block_room = blocks > grown ? blocks : grown;
    cells->rows = ALLOCATE(host, room, cell_row);
    cells->place = ALLOCATE(host, room * room, int32_t);
  }
  cells->blocks = blocks;
  cells->used = 0;
}

static void move_places(const cell_table *from, int64_t first, int64_t count,
                        const cell_table *to, int64_t place) {
  const int64_t columns = from->columns;
  const size_t bytes = (size_t)(count * columns) * sizeof(double);
  memcpy(to->partner + place, from->partner + first,
         (size_t)count * sizeof(int32_t));
  memcpy(to->sums + place * columns, from->sums + first * columns, bytes);
  memcpy(to->coefficients + place * columns,
         from->coefficients + first * columns, bytes);
}

// Returns the first of `count` further places, whose sums are 0.
static int32_t take_places(const sbm_host *host, cell_table *cells,
                           int64_t count) {
  const int64_t first = cells->used;
  const int64_t columns = cells->columns;
  if (first + count > cells->room) {
    const cell_table before = *cells;
    const int64_t grown = 2 * cells->room;
    cells->room = first + count > grown ? first + count : grown;
    cells->partner = ALLOCATE(host, cells->room, int32_t);
    cells->sums = ALLOCATE(host, cells->room * columns, double);
    cells->coefficients = ALLOCATE(host, cells->room * columns, double);
    if (first > 0) {
      move_places(&before, 0, first, cells, 0);
    }
  } else {
    memset(cells->sums + first * columns, 0,
           (size_t)(count * columns) * sizeof(double));
  }
  cells->used += count;
  return (int32_t)first;
}

void cells_list_all(const sbm_host *host, cell_table *cells, int32_t blocks) {
  const bool listed = !cells->sparse && cells->blocks == blocks;
  make_rows(host, cells, blocks);
  take_places(host, cells, (int64_t)blocks * blocks);
  cells->sparse = false;
  for (int32_t a = 0, at = 0; !listed && a < blocks; a++) {
    cells->rows[a] = (cell_row){at, at + blocks, at + blocks};
    for (int32_t b = 0; b < blocks; b++, at++) {
      cells->place[at] = at;
      cells->partner[at] = b;
    }
  }
}

static inline int64_t first_open(node_blocks open, int32_t node) {
  return open.first ? open.first[node] : node;
}

// Sets a row's `place` to 0 at a node's blocks, and counts those that were -1.
static inline int32_t mark_node(int32_t *place, node_blocks open,
                                int32_t node) {
  int32_t found = 0;
  for (int64_t at = first_open(open, node); at < first_open(open, node + 1);
       at++) {
    found -= place[open.block[at]];
    place[open.block[at]] = 0;
  }
  return found;
}

// Sets `place` to 0 in the cells that are to be listed, and each row's `limit`
// to their number. Returns how many there are.
static int64_t mark_filled(const cell_table *cells, const pair_graph *graph,
                           node_blocks open) {
  const int64_t blocks = cells->blocks;
  memset(cells->place, -1, (size_t)(blocks * blocks) * sizeof(int32_t));
  for (int32_t a = 0; a < blocks; a++) {
    cells->place[a * blocks + a] = 0;
    cells->rows[a].limit = 1;
  }
  int64_t count = blocks;
  for (int32_t i = 0; i < graph->nodes; i++) {
    for (int64_t at = first_open(open, i); at < first_open(open, i + 1); at++) {
      int32_t *place = cells->place + open.block[at] * blocks;
      int32_t found = mark_node(place, open, i);
      FOR_SLOTS(slot, graph, i) {
        found += mark_node(place, open, graph->neighbour[slot]);
      }
      cells->rows[open.block[at]].limit += found;
      count += found;
    }
  }
  return count;
}

// A listed cell is also among those that are scored as empty, and so costs
// twice: once as it is, and once to take that back.
void cells_list_filled(const sbm_host *host, cell_table *cells, int32_t blocks,
                       const pair_graph *graph, node_blocks open) {
  int64_t count = (int64_t)blocks * blocks;
  if (blocks >= FEWEST_SPARSE) {
    make_rows(host, cells, blocks);
    cells->sparse = true;
    count = mark_filled(cells, graph, open);
  }
  if (2 * count > (int64_t)blocks * blocks) {
    cells_list_all(host, cells, blocks);
    return;
  }
  take_places(host, cells, count + count / 2);
  for (int32_t a = 0, at = 0; a < blocks; a++) {
    cell_row *row = cells->rows + a;
    int32_t *place = cells->place + (int64_t)a * blocks;
    *row = (cell_row){at, at, at + row->limit + row->limit / 2};
    for (int32_t b = 0; b < blocks; b++) {
      if (place[b] == 0) {
        cells->partner[row->end] = b;
        place[b] = row->end++;
      }
    }
    at = row->limit;
  }
}

static void add_to_row(const sbm_host *host, cell_table *cells, int32_t a,
                       int32_t b) {
  cell_row *row = cells->rows + a;
  int32_t *place = cells->place + (int64_t)a * cells->blocks;
  if (row->end == row->limit) {
    const int32_t count = row->end - row->first;
    const int32_t first = take_places(host, cells, 2 * (int64_t)count);
    move_places(cells, row->first, count, cells, first);
    *row = (cell_row){first, first + count, first + 2 * count};
    for (int32_t at = first; at < row->end; at++) {
      place[cells->partner[at]] = at;
    }
  }
  cells->partner[row->end] = b;
  place[b] = row->end++;
}

void cells_add(const sbm_host *host, cell_table *cells, int32_t a, int32_t b) {
  add_to_row(host, cells, a, b);
  add_to_row(host, cells, b, a);
}
