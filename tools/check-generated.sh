#!/bin/sh
# Fails if a generated file differs from what tools/generate.R would write now.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
for part in DESCRIPTION NAMESPACE R src man inst data tools; do
  [ ! -e "$part" ] || cp -R "$part" "$work"
done
if ! (cd "$work" && Rscript tools/generate.R) >"$work/log" 2>&1 ||
  grep -q '^Warning' "$work/log"; then
  cat "$work/log" >&2
  exit 1
fi

status=0
for part in NAMESPACE man src/init.c src/init.h src/Makevars; do
  diff -ru "$part" "$work/$part" || status=1
done
[ $status -eq 0 ] || echo 'Generated files are out of date: run "make docs".' >&2
exit $status
