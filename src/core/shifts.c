#include "shifts.h"

#include <string.h>

// Returns whether each class is one pair of blocks.
static bool list_cells(const design *x, row_ends *ends) {
  const likely_blocks *likely = x->likely;
  const bool directed = x->seen->directed;
  const int32_t rows = x->row_blocks;
  int64_t cells = 0;
  for (int32_t b = 0; b < (rows ? rows : likely->blocks); b++) {
    for (int32_t a = first_sender(x, b); a < likely->blocks; a++, cells++) {
      ends[likely->class_of[a + (int64_t)b * likely->blocks] - 1] =
          (row_ends){a, b + directed * likely->blocks};
    }
  }
  return cells == likely->classes;
}

shift_set shifts_new(const sbm_host *host, const design *x) {
  const observations *seen = x->seen;
  shift_set shifts = {.x = x};
  if (!seen->active) {
    return shifts;
  }
  shifts.class_ends = ALLOCATE(host, x->likely->classes, row_ends);
  const bool free = seen->epochs == 1 && list_cells(x, shifts.class_ends);
  for (int32_t c = 0; !free && c < x->likely->classes; c++) {
    shifts.class_ends[c] = (row_ends){0, seen->directed};
  }
  shifts.groups = free ? x->likely->blocks : 1;
  shifts.count = (1 + seen->directed) * shifts.groups + 1;
  shifts.curvature = ALLOCATE(host, shifts.count, double);
  shifts.amount = ALLOCATE(host, shifts.count, double);
  return shifts;
}

// The shifts that raise one effect, and by how much.
typedef struct {
  int32_t count;
  int32_t before; // added to each `block`, it gives the shift
  const int32_t *block;
  const double *share;
} effect_shifts;

static inline effect_shifts shifts_of(const shift_set *shifts, int64_t effect) {
  static const int32_t only_block = 1;
  static const double whole = 1;
  const observations *seen = shifts->x->seen;
  const likely_blocks *likely = shifts->x->likely;
  const int32_t each =
      seen->epochs > 1 ? seen->nodes / seen->epochs : seen->nodes;
  const int32_t end = effect >= each;
  if (shifts->groups == 1) {
    return (effect_shifts){1, end - 1, &only_block, &whole};
  }
  const int32_t *first = likely->first + (effect - (int64_t)end * each);
  return (effect_shifts){first[1] - first[0], end * shifts->groups - 1,
                         likely->block + *first, likely->share + *first};
}

static inline double guide_of(const design *x, int64_t effect) {
  return x->seen->guide ? x->seen->guide[effect] : 0;
}

// A node in doubt rises by its share alone, which its pairs do notice. The
// intercepts' prior ignores what they all have in common.
void shifts_set_curvature(const shift_set *shifts, const double *information,
                          const double *precision) {
  const parameter_layout at = shifts->x->at;
  double *curvature = shifts->curvature;
  for (int32_t s = 0; s < shifts->count; s++) {
    curvature[s] = s == shifts->count - 1 ? precision[at.slope]
                                          : precision[0] * (shifts->groups - 1);
  }
  for (int64_t i = at.deviations; i < at.count; i++) {
    const effect_shifts own = shifts_of(shifts, i - at.deviations);
    const double guide = guide_of(shifts->x, i - at.deviations);
    const double known = information[i] > 0 ? information[i] : 0;
    for (int32_t a = 0; a < own.count; a++) {
      const double share = own.share[a];
      curvature[own.before + own.block[a]] +=
          share * (share * precision[i] + (share < 1 ? 1 - share : 0) * known);
    }
    curvature[shifts->count - 1] += guide * guide * precision[i];
  }
}

static void set_amounts(const shift_set *shifts, const double *gradient) {
  const parameter_layout at = shifts->x->at;
  double *amount = shifts->amount;
  double along_guide = gradient[at.slope];
  memset(amount, 0, (size_t)shifts->count * sizeof(double));
  for (int64_t c = 0; c < at.betas; c++) {
    amount[shifts->class_ends[c].sender] -= gradient[c];
    amount[shifts->class_ends[c].receiver] -= gradient[c];
  }
  for (int64_t i = at.deviations; i < at.count; i++) {
    const effect_shifts own = shifts_of(shifts, i - at.deviations);
    for (int32_t a = 0; a < own.count; a++) {
      amount[own.before + own.block[a]] += own.share[a] * gradient[i];
    }
    along_guide -= guide_of(shifts->x, i - at.deviations) * gradient[i];
  }
  amount[shifts->count - 1] = shifts->x->seen->guide ? along_guide : 0;
  for (int32_t s = 0; s < shifts->count; s++) {
    amount[s] = shifts->curvature[s] > 0 ? amount[s] / shifts->curvature[s] : 0;
  }
}

void add_shifts(const shift_set *shifts, const double *gradient, double *step) {
  if (shifts->count == 0) {
    return;
  }
  const parameter_layout at = shifts->x->at;
  const double *amount = shifts->amount;
  set_amounts(shifts, gradient);
  const double along_guide = amount[shifts->count - 1];
  for (int64_t c = 0; c < at.betas; c++) {
    const row_ends ends = shifts->class_ends[c];
    step[c] -= amount[ends.sender] + amount[ends.receiver];
  }
  step[at.slope] += along_guide;
  for (int64_t i = at.deviations; i < at.count; i++) {
    const effect_shifts own = shifts_of(shifts, i - at.deviations);
    for (int32_t a = 0; a < own.count; a++) {
      step[i] += own.share[a] * amount[own.before + own.block[a]];
    }
    step[i] -= guide_of(shifts->x, i - at.deviations) * along_guide;
  }
}
