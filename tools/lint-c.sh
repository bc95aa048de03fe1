#!/bin/sh
# Checks the layout of the C code, what it calls and what clang-tidy finds.
set -eu

files=$(find src -name '*.[ch]' | sort)
status=0

# Usage: forbid WHY PATTERN FILE...
forbid() {
  why=$1 pattern=$2
  shift 2
  if grep -nE "$pattern" "$@" | grep -vE '^[^:]*:[0-9]+: *//'; then
    echo "The lines above $why." >&2
    status=1
  fi
}

outside_api='DATAPTR|STRING_PTR|VECTOR_PTR|SETLENGTH|SET_TRUELENGTH'
outside_api="$outside_api|(SET_)?NAMED|(SET_)?ATTRIB|(SET_)?OBJECT|(SET)?LEVELS"
outside_api="$outside_api|Rf_findVar|Rf_findVarInFrame3?|Rf_isFrame|R_nchar"
outside_api="$outside_api|SET_TYPEOF|IS_ASCII|IS_UTF8|REAL0|X?TRUELENGTH"
unsafe='v?f?printf|v?sprintf|f?puts|putchar|_?exit|_Exit|abort|assert'
unsafe="$unsafe|s?rand|s?random|[dl]rand48|omp_set_num_threads"
called() {
  echo "(^|[^[:alnum:]_])($1) *\\("
}

forbid "use what is not in R's API" "$(called "$outside_api")" $files
forbid "call what CRAN rejects" "$(called "$unsafe")" $files
# Jobs on other threads may not call R, and no interrupt can reach them.
forbid "take memory that an interrupt would leak" \
  "$(called 'malloc|calloc|realloc|R_Calloc|R_Realloc')" \
  $(echo "$files" | grep -vx src/bridge-jobs.c)
forbid "bring R into the core" '#include *(<R|"\.\./|"bridge)' src/core/*.[ch]

clang-format --dry-run --Werror $files || status=1

r_headers=$(Rscript -e 'cat(R.home("include"))')
clang-tidy --quiet $(echo "$files" | grep '\.c$') -- -std=c17 \
  -fno-caret-diagnostics -Wall -Wextra -isystem "$r_headers" || status=1
exit $status
