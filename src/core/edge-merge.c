#include "edge-merge.h"

enum { WORK_BETWEEN_INTERRUPTS = 1 << 22 };

typedef struct {
  const sbm_host *host;
  const spell_columns *columns;
  direction_rule rule;
  bool presence;
  double unit;
  int64_t work;
  merge_report report;
  // The pair at hand, its rows that cover the current snapshot, and its latest
  // spell.
  int32_t from;
  int32_t to;
  edge_record *active;
  int64_t active_count;
  int64_t last_end;
  double last_value;
} merger;

// What the active rows hold, forward and backward, until the first one ends.
typedef struct {
  double total[2];
  int64_t rows[2];
  int64_t end;
} stretch;

static bool same_value(double a, double b) {
  return a == b || (isnan(a) && isnan(b));
}

// Contacts that overlap share one slot, so that at most four are active.
static void activate(merger *m, const edge_record *record) {
  for (int64_t i = 0; m->presence && i < m->active_count; i++) {
    edge_record *other = m->active + i;
    if (other->backward == record->backward &&
        same_value(other->value, record->value)) {
      other->end = record->end > other->end ? record->end : other->end;
      return;
    }
  }
  m->active[m->active_count++] = *record;
}

static void retire(merger *m, int64_t end) {
  int64_t kept = 0;
  for (int64_t i = 0; i < m->active_count; i++) {
    if (m->active[i].end > end) {
      m->active[kept++] = m->active[i];
    }
  }
  m->active_count = kept;
}

static stretch add_active(const merger *m, int64_t latest_end) {
  stretch s = {.end = latest_end};
  for (int64_t i = 0; i < m->active_count; i++) {
    const edge_record *record = m->active + i;
    double *total = s.total + record->backward;
    // fmax() prefers a contact to a NaN.
    *total = m->presence && s.rows[record->backward] > 0
                 ? fmax(*total, record->value)
                 : *total + record->value;
    s.rows[record->backward]++;
    s.end = record->end < s.end ? record->end : s.end;
  }
  return s;
}

static void emit(merger *m, int64_t start, int64_t end, double value) {
  const spell_columns *out = m->columns;
  if (start != m->last_end + 1 || !same_value(value, m->last_value)) {
    const int64_t row = m->report.count++;
    m->report.all_ones &= value == 1;
    if (out->from) {
      out->from[row] = m->from;
      out->to[row] = m->to;
    }
    if (out->start) {
      out->start[row] = (int32_t)start;
    }
    if (out->value) {
      out->value[row] = isnan(value) ? out->unobserved : value;
    }
  }
  if (out->end) {
    out->end[m->report.count - 1] = (int32_t)end;
  }
  m->last_end = end;
  m->last_value = value;
}

static void settle(merger *m, int64_t start, const stretch *s) {
  const bool lone = m->rule == RULE_LISTED && !(s->rows[0] && s->rows[1]);
  double value = 0;
  if (!join_directions(lone ? RULE_SUM : m->rule, s->total[0], s->total[1],
                       m->unit, &value)) {
    m->report.conflict = (pair_conflict){m->from, m->to, (int32_t)start,
                                         s->total[0], s->total[1]};
  } else if (value != 0) {
    emit(m, start, s->end, value);
  }
}

// Most pairs of a static edge list have one row, which needs no sweep.
static void keep_lone_row(merger *m, const edge_record *record) {
  if (record->value != 0) {
    emit(m, record_start(record), record->end, record->value);
  }
}

static void merge_pair(merger *m, const edge_record *next,
                       const edge_record *stop) {
  bool both_ways = false;
  bool repeated = false;
  int64_t now = 0;
  while ((next < stop || m->active_count > 0) && !m->report.conflict.from) {
    now = m->active_count > 0 ? now : record_start(next);
    for (; next < stop && record_start(next) == now; next++) {
      activate(m, next);
    }
    const stretch s =
        add_active(m, next < stop ? record_start(next) - 1 : INT32_MAX);
    both_ways |= s.rows[0] > 0 && s.rows[1] > 0;
    repeated |= s.rows[0] > 1 || s.rows[1] > 1;
    settle(m, now, &s);
    m->work += m->active_count;
    if (m->work > WORK_BETWEEN_INTERRUPTS) {
      m->work = 0;
      m->host->check_interrupt();
    }
    retire(m, s.end);
    now = s.end + 1;
  }
  m->report.both_ways += both_ways;
  m->report.repeated += repeated;
}

merge_report edges_merge(const sbm_host *host, const sorted_edges *edges,
                         direction_rule rule, bool presence,
                         const spell_columns *columns) {
  merger m = {
      .host = host,
      .columns = columns,
      .rule = rule,
      .presence = presence,
      .unit = fmin(1, edges->largest_size),
      .report = {.all_ones = true},
      .active = ALLOCATE(host, edges->widest, edge_record),
  };
  for (m.from = 1; m.from < edges->nodes; m.from++) {
    const edge_record *next = edges->records + edges->offset[m.from];
    const edge_record *stop = edges->records + edges->offset[m.from + 1];
    while (next < stop) {
      const edge_record *first = next;
      m.to = record_node(first);
      while (next < stop && record_node(next) == m.to) {
        next++;
      }
      m.last_end = -1;
      if (next == first + 1 && rule == RULE_LISTED) {
        keep_lone_row(&m, first);
      } else {
        merge_pair(&m, first, next);
      }
    }
  }
  return m.report;
}
