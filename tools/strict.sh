#!/bin/sh
# Compiles the C code with warnings as errors: as C99, C17 and C23, with and
# without OpenMP, under R's compiler and under clang 19 or later.
set -eu

compiler=${STRICT_CC:-$(R CMD config CC)}
clang=${STRICT_CLANG:-$(command -v clang-19 || echo clang)}
r_headers=$(Rscript -e 'cat(R.home("include"))')
warnings='-Werror -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wvla -Wundef
  -Wstrict-prototypes -Wmissing-prototypes -Wcast-qual -Wwrite-strings
  -Wformat=2 -Wpointer-arith'

status=0
compile() {
  echo "Compiling with $*"
  for file in src/*.c src/core/*.c; do
    "$@" $warnings -isystem "$r_headers" "$file" >/dev/null || status=1
  done
}

# Some of gcc's warnings come from the optimiser.
compile $compiler -std=c17 -fopenmp -O2 -S -o -
compile $compiler -std=c2x -fno-openmp -O2 -S -o -

# R 4.1 on Windows asks for this dialect, whose headers lack C11's additions.
compile $compiler -std=gnu99 -Wno-c99-c11-compat -fopenmp -fsyntax-only

# Under C23, R 4.5 makes NORET an attribute that must come first.
for threads in -fopenmp -fno-openmp; do
  compile "$clang" -std=c23 $threads -fsyntax-only -include tools/noret.h
done
exit $status
