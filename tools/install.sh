#!/bin/sh
# Usage: tools/install.sh LIBRARY [MAKEVARS]
# Installs anysbm into LIBRARY, compiled under the file MAKEVARS if one is
# given. It builds a fresh copy of the sources, so no old object is reused and
# none is left in the tree. It does nothing if no source has changed.
set -eu

mkdir -p "$1"
library=$(cd "$1" && pwd)
if [ $# -gt 1 ]; then
  export R_MAKEVARS_USER="$PWD/$2"
fi

sources() {
  for part in DESCRIPTION NAMESPACE LICENSE R src man inst data; do
    [ ! -e "$part" ] || find "$part" -type f ! -name '*.o' ! -name '*.so' \
      ! -name '*.dll'
  done | LC_ALL=C sort
}

stamp="$library/anysbm/sources.cksum"
state=$({
  R --version
  [ $# -lt 2 ] || cksum "$2"
  sources | tr '\n' '\0' | xargs -0 cksum
} | cksum)
if [ -f "$stamp" ] && [ "$(cat "$stamp")" = "$state" ]; then
  exit 0
fi

echo "Building anysbm into $1" >&2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM
mkdir "$work/anysbm"
sources | tar -cf - -T - | tar -xf - -C "$work/anysbm"

# A sanitized build loads only beside its runtime, so loading is not tried.
if ! MAKEFLAGS='' R_LIBS="$library:${R_LIBS:-}" \
  R CMD INSTALL --no-test-load "$work/anysbm" >"$work/log" 2>&1; then
  cat "$work/log" >&2
  exit 1
fi
echo "$state" >"$stamp"
