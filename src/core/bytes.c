#include "bytes.h"

void count_bytes(const uint8_t *bytes, int64_t size,
                 double counts[BYTE_VALUES]) {
  // Text repeats few values, so with one table each count would wait for the
  // one before it.
  int64_t tables[4][BYTE_VALUES] = {{0}};
  int64_t i = 0;
  for (; i + 4 <= size; i += 4) {
    tables[0][bytes[i]]++;
    tables[1][bytes[i + 1]]++;
    tables[2][bytes[i + 2]]++;
    tables[3][bytes[i + 3]]++;
  }
  for (; i < size; i++) {
    tables[0][bytes[i]]++;
  }
  for (int32_t b = 0; b < BYTE_VALUES; b++) {
    counts[b] =
        (double)(tables[0][b] + tables[1][b] + tables[2][b] + tables[3][b]);
  }
}
