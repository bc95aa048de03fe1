// What a file's bytes say about it, before any parser sees them.
#ifndef ANYSBM_CORE_BYTES_H
#define ANYSBM_CORE_BYTES_H

#include <stdint.h>

#define BYTE_VALUES 256

// Adds to `counts[b]` the number of the `size` bytes that equal b. O(size).
void count_bytes(const uint8_t *bytes, uint32_t size,
                 double counts[BYTE_VALUES]);

#endif
