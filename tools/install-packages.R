# Installs from CRAN, into the first library of .libPaths(), those packages that
# are missing or older than DESCRIPTION asks. An argument is a package's name,
# or "Imports" or "Suggests" for all in that field.

# The least version of each package in a field of DESCRIPTION, by name.
declared <- function(field) {
  entries <- trimws(strsplit(read.dcf("DESCRIPTION", field), ",")[[1L]])
  bounded <- grepl(">=", entries, fixed = TRUE)
  versions <- ifelse(bounded, gsub(".*>=|[)[:space:]]", "", entries), "0.0")
  stats::setNames(versions, sub("[([:space:]].*", "", entries))
}

lacking <- function(packages, least) {
  is_present <- function(package) {
    wanted <- if (package %in% names(least)) least[[package]] else "0.0"
    nzchar(system.file(package = package)) &&
      utils::packageVersion(package) >= wanted
  }
  Filter(Negate(is_present), packages)
}

# Without a mirror install.packages() would ask for one, which a script cannot
# answer. R's own list begins with the one that redirects to the nearest.
repositories <- function() {
  repos <- getOption("repos")
  unset <- repos == "@CRAN@"
  if (any(unset)) {
    repos[unset] <- utils::getCRANmirrors(local.only = TRUE)$URL[1L]
  }
  repos
}

fields <- sapply(c("Imports", "Suggests"), declared, simplify = FALSE)
least <- unlist(unname(fields))
asked <- commandArgs(trailingOnly = TRUE)
wanted <- c(
  unlist(lapply(fields[intersect(asked, names(fields))], names)),
  setdiff(asked, names(fields))
)

needed <- lacking(unique(wanted), least)
if (length(needed) > 0L) {
  message("Installing ", toString(needed), " into ", .libPaths()[1L])
  # The flags of the make that runs this are not meant for other packages.
  Sys.unsetenv(c("MAKEFLAGS", "MFLAGS"))
  # fs, which testthat needs, otherwise asks for the system's libuv.
  Sys.setenv(USE_BUNDLED_LIBUV = "1")
  options(timeout = max(600, getOption("timeout")), warn = 1L)
  utils::install.packages(
    needed,
    lib = .libPaths()[1L], repos = repositories(),
    Ncpus = getOption("Ncpus", 2L)
  )
}

failed <- lacking(needed, least)
if (length(failed) > 0L) {
  message(
    "Could not install ", toString(failed), ": see the lines above.\n",
    "Where CRAN's version needs a newer R, install your system's build ",
    "(on Debian or Ubuntu: ", toString(paste0("r-cran-", tolower(failed))), ")."
  )
  quit(status = 1L)
}
