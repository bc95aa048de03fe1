#!/bin/sh
# Usage: tools/check.sh FOLDER [OPTION...]
# Builds the tarball in FOLDER and runs R CMD check --as-cran on it, offline.
# Fails on a warning as well as on an error.
set -eu

package=$PWD
folder=$1
shift
rm -rf "${folder:?}"
mkdir -p "$folder/anysbm" "$folder/repository/src/contrib"

# R CMD build would copy the hidden folders too, and they are large.
for part in * .Rbuildignore; do
  cp -R "$package/$part" "$folder/anysbm"
done
cd "$folder"

# The search for cyclic dependencies reads a repository's index, so it gets an
# empty one.
: >repository/src/contrib/PACKAGES
echo 'options(repos = c(CRAN = Sys.getenv("EMPTY_REPOSITORY")))' >Rprofile
export EMPTY_REPOSITORY="file://$PWD/repository" R_PROFILE_USER="$PWD/Rprofile"
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false
export MAKEFLAGS=''

R CMD build --no-manual anysbm
R CMD check --as-cran --no-manual "$@" anysbm_*.tar.gz
! grep -E '^Status:.*(WARNING|ERROR)' anysbm.Rcheck/00check.log
