#include "sums.h"

void add_by_group(int64_t rows, const int32_t *group, const double *values,
                  double *sums) {
  for (int64_t row = 0; row < rows; row++) {
    sums[group[row] - 1] += values[row];
  }
}

void add_by_class(int64_t blocks, int32_t width, const double *cells,
                  const int32_t *class_of, int32_t classes, double *sums) {
  for (int64_t a = 0; a < blocks; a++) {
    for (int64_t b = 0; b < blocks; b++, cells += width) {
      const int32_t own = class_of[a + b * blocks];
      for (int64_t c = 0; own >= 1 && own <= classes && c < width; c++) {
        sums[c * classes + own - 1] += cells[c];
      }
    }
  }
}

void list_large_entries(const double *matrix, int32_t rows, int32_t width,
                        double least, int32_t *next, int32_t *columns,
                        double *values) {
  for (int32_t column = 1; column <= width; column++) {
    for (int32_t row = 0; row < rows; row++, matrix++) {
      if (*matrix > least) {
        if (columns) {
          columns[next[row]] = column;
          values[next[row]] = *matrix;
        }
        next[row]++;
      }
    }
  }
}
