// The sums and coefficients of the cells, which are the ordered pairs of
// blocks. Among many blocks most cells hold no stored pair, and a sparse table
// leaves those out.
#ifndef ANYSBM_CORE_CELL_TABLE_H
#define ANYSBM_CORE_CELL_TABLE_H

#include "graph.h"

// The places of one block's listed cells, with room for more.
typedef struct {
  int32_t first;
  int32_t end;
  int32_t limit;
} cell_row;

// Cell (b, a) is listed if (a, b) is, and (a, a) always. Unless the table is
// sparse, the place of (a, b) is a * blocks + b.
typedef struct {
  int32_t columns;
  int32_t blocks;
  bool sparse;
  cell_row *rows;       // per block
  int32_t *place;       // per cell; -1 if it is not listed
  int32_t *partner;     // per place: the second block
  double *sums;         // per place and column
  double *coefficients; // per place and column
  int64_t used;         // places
  int64_t room;
  int32_t block_room;
} cell_table;

static inline int64_t place_of(const cell_table *cells, int32_t a, int32_t b) {
  return cells->place[(int64_t)a * cells->blocks + b];
}

// The blocks that each node may be in. Those of node i lie from first[i] up to
// first[i + 1], or at i alone if `first` is NULL.
typedef struct {
  const int64_t *first;
  const int32_t *block;
} node_blocks;

// Lists every cell, with sums of 0.
void cells_list_all(const sbm_host *host, cell_table *cells, int32_t blocks);

// The same for the cells that may hold a pair of the graph, or a node with
// itself, if they are few enough for a sparse table to pay.
void cells_list_filled(const sbm_host *host, cell_table *cells, int32_t blocks,
                       const pair_graph *graph, node_blocks open);

// Lists a cell and its mirror image, with sums of 0. Other cells may move.
void cells_add(const sbm_host *host, cell_table *cells, int32_t a, int32_t b);

#endif
