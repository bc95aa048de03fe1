#include "edge-sort.h"

#include <math.h>
#include <string.h>

enum { DIGITS = 256, SHORT_RUN = 48, INTERRUPT_MASK = (1 << 20) - 1 };

static void insertion_sort(edge_record *records, int64_t count) {
  for (int64_t i = 1; i < count; i++) {
    const edge_record moving = records[i];
    int64_t place = i;
    for (; place > 0 && records[place - 1].key > moving.key; place--) {
      records[place] = records[place - 1];
    }
    records[place] = moving;
  }
}

static void sort_by_byte(const edge_record *source, int64_t count,
                         uint32_t shift, edge_record *target) {
  int64_t next[DIGITS + 1] = {0};
  for (int64_t i = 0; i < count; i++) {
    next[(source[i].key >> shift) % DIGITS + 1]++;
  }
  for (int32_t digit = 1; digit < DIGITS; digit++) {
    next[digit] += next[digit - 1];
  }
  for (int64_t i = 0; i < count; i++) {
    target[next[(source[i].key >> shift) % DIGITS]++] = source[i];
  }
}

// Skips the bytes that all keys share, and runs that are in order already.
static void radix_sort(edge_record *records, int64_t count,
                       edge_record *spare) {
  uint64_t varying = 0;
  bool sorted = true;
  for (int64_t i = 1; i < count; i++) {
    varying |= records[i].key ^ records[0].key;
    sorted &= records[i - 1].key <= records[i].key;
  }
  edge_record *source = records;
  for (uint32_t shift = 0; shift < 64 && !sorted; shift += 8) {
    if ((varying >> shift) % DIGITS != 0) {
      edge_record *target = source == records ? spare : records;
      sort_by_byte(source, count, shift, target);
      source = target;
    }
  }
  if (source != records) {
    memcpy(records, source, (size_t)count * sizeof *records);
  }
}

// Leaves the first position of node i in offset[i + 1], where scatter_rows()
// advances it to the first position of node i + 1.
static void count_rows(const edge_rows *rows, int64_t *offset,
                       sorted_edges *sorted) {
  for (int64_t row = 0; row < rows->count; row++) {
    const int32_t from = rows->from[row];
    const int32_t to = rows->to[row];
    const double size = rows->value ? fabs(rows->value[row]) : 1;
    if (from == to) {
      sorted->loops += size > 0;
    } else {
      offset[(from < to ? from : to) + 2]++;
      sorted->largest_size =
          size > sorted->largest_size ? size : sorted->largest_size;
    }
  }
  for (int64_t i = 1; i <= (int64_t)rows->nodes + 1; i++) {
    sorted->widest = offset[i] > sorted->widest ? offset[i] : sorted->widest;
    offset[i] += offset[i - 1];
  }
}

static void scatter_rows(const sbm_host *host, const edge_rows *rows,
                         int64_t *offset, edge_record *records) {
  for (int64_t row = 0; row < rows->count; row++) {
    if ((row & INTERRUPT_MASK) == 0) {
      host->check_interrupt();
    }
    const int32_t from = rows->from[row];
    const int32_t to = rows->to[row];
    if (from != to) {
      const uint64_t higher = (uint64_t)(from < to ? to : from);
      const uint64_t start = rows->start ? (uint64_t)rows->start[row] : 1;
      records[offset[(from < to ? from : to) + 1]++] = (edge_record){
          .key = higher << 32U | start,
          .value = rows->value ? rows->value[row] : 1,
          .end = rows->end ? rows->end[row] : 1,
          .backward = from > to,
      };
    }
  }
}

sorted_edges edges_sort(const sbm_host *host, const edge_rows *rows) {
  int64_t *offset = ALLOCATE(host, (int64_t)rows->nodes + 2, int64_t);
  edge_record *records = ALLOCATE(host, rows->count, edge_record);
  sorted_edges sorted = {
      .nodes = rows->nodes, .offset = offset, .records = records};
  count_rows(rows, offset, &sorted);
  scatter_rows(host, rows, offset, records);

  edge_record *spare = ALLOCATE(host, sorted.widest, edge_record);
  for (int32_t node = 1; node < rows->nodes; node++) {
    const int64_t count = offset[node + 1] - offset[node];
    if (count <= SHORT_RUN) {
      insertion_sort(records + offset[node], count);
    } else {
      host->check_interrupt();
      radix_sort(records + offset[node], count, spare);
    }
  }
  return sorted;
}
