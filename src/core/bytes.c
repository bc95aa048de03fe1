#include "bytes.h"

enum { TABLES = 8 };

void count_bytes(const uint8_t *bytes, uint32_t size,
                 double counts[BYTE_VALUES]) {
  // Text repeats few values, so with one table each count would wait for the
  // one before it.
  uint32_t tables[TABLES][BYTE_VALUES] = {{0}};
  const uint8_t *stop = bytes + size;
  for (; stop - bytes >= TABLES; bytes += TABLES) {
    tables[0][bytes[0]]++;
    tables[1][bytes[1]]++;
    tables[2][bytes[2]]++;
    tables[3][bytes[3]]++;
    tables[4][bytes[4]]++;
    tables[5][bytes[5]]++;
    tables[6][bytes[6]]++;
    tables[7][bytes[7]]++;
  }
  for (; bytes < stop; bytes++) {
    tables[0][*bytes]++;
  }
  for (int32_t table = 0; table < TABLES; table++) {
    for (int32_t b = 0; b < BYTE_VALUES; b++) {
      counts[b] += tables[table][b];
    }
  }
}
