#!/bin/sh
# Usage: tools/valgrind.sh [PATTERN]
# Runs the test files that match PATTERN under valgrind. That is some 50 times
# slower, so the default is the files that reach the C code most directly.
set -eu

direct='bridge|interrupts|data-(cells|edges|validate)|distinct|fit-em|pair-'
direct="$direct|model-sample|online-stream|spectral-labels"
export VALGRIND_OPTS="--quiet --error-exitcode=1 --leak-check=full \
--show-leak-kinds=definite --errors-for-leak-kinds=definite"
exec R -d valgrind --no-echo --no-restore -f tools/test.R --args "${1:-$direct}"
