#!/bin/sh
# Usage: tools/sanitized.sh COMMAND...
# Runs COMMAND with AddressSanitizer's runtime loaded first, as an R that was
# built without it needs. This takes gcc on Linux.
set -eu

compiler=$(R CMD config CC)
runtime=$($compiler -print-file-name=libasan.so)
if [ ! -f "$runtime" ]; then
  echo "AddressSanitizer's runtime, libasan.so, is not installed." >&2
  exit 1
fi

# The runtime must find C++'s exceptions at the start, for RSpectra and readxl.
LD_PRELOAD="$runtime $($compiler -print-file-name=libstdc++.so)"
# R never frees its own heap, and it reports a refused allocation itself.
ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:malloc_context_size=2
UBSAN_OPTIONS=print_stacktrace=1
export LD_PRELOAD ASAN_OPTIONS UBSAN_OPTIONS
exec "$@"
