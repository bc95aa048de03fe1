#!/bin/sh
# Compiles the C code with warnings as errors: as C17 and C2x, with and without
# OpenMP. It optimises, because some warnings come from the optimiser.
set -eu

compiler=${STRICT_CC:-$(R CMD config CC)}
r_headers=$(Rscript -e 'cat(R.home("include"))')
warnings='-Werror -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wvla -Wundef
  -Wstrict-prototypes -Wmissing-prototypes -Wcast-qual -Wwrite-strings
  -Wformat=2 -Wpointer-arith'

status=0
for standard in c17 c2x; do
  for threads in -fopenmp -fno-openmp; do
    echo "Compiling with -std=$standard $threads"
    for file in src/*.c src/core/*.c; do
      $compiler -std=$standard $threads -O2 $warnings -isystem "$r_headers" \
        -S -o - "$file" >/dev/null || status=1
    done
  done
done
exit $status
