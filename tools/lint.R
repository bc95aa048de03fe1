# Lints the R files given, or else all R code, and checks that no name is
# defined twice where files share a scope. anysbm must be installed, so that
# lintr knows its functions.

r_files <- function(folders, pattern = "[.]R$") {
  list.files(folders, pattern, full.names = TRUE, recursive = TRUE)
}

# A vignette with a .Rmd.orig file is knitted from that.
vignette_sources <- function() {
  files <- r_files("vignettes", "[.]Rmd([.]orig)?$")
  files[!paste0(files, ".orig") %in% files]
}

top_level_names <- function(file) {
  is_assignment <- function(code) {
    is.call(code) && identical(code[[1L]], quote(`<-`)) && is.name(code[[2L]])
  }
  code <- as.list(parse(file, keep.source = FALSE, encoding = "UTF-8"))
  vapply(Filter(is_assignment, code), function(x) as.character(x[[2L]]), "")
}

# R keeps the last of two definitions without a word, and a helper of the tests
# would hide the package's function of the same name.
repeated_names <- function(files) {
  defined <- lapply(files, top_level_names)
  homes <- split(rep(files, lengths(defined)), unlist(defined))
  homes <- homes[lengths(homes) > 1L]
  sprintf("`%s` is defined in %s", names(homes), vapply(homes, toString, ""))
}

# Tests see testthat and the helpers, and a script sees its neighbours.
names_in_scope <- function(file) {
  if (startsWith(file, "tests/")) {
    c(getNamespaceExports("testthat"), unlist(lapply(helpers, top_level_names)))
  } else if (!startsWith(file, "R/")) {
    neighbours <- c(r_files(dirname(file)), "tests/testthat/helper-intercept.R")
    unlist(lapply(neighbours, top_level_names))
  }
}

lint_file <- function(file) {
  scope <- sapply(names_in_scope(file), \(name) \(...) NULL, simplify = FALSE)
  attach(scope, name = "lint scope", warn.conflicts = FALSE)
  on.exit(detach("lint scope"))
  found <- as.data.frame(lintr::lint(file))
  sprintf(
    "%s:%d:%d: [%s] %s",
    file, found$line_number, found$column_number, found$linter, found$message
  )
}

report <- function(findings) {
  writeLines(findings)
  findings
}

helpers <- r_files("tests/testthat", "^helper.*[.]R$")
files <- commandArgs(trailingOnly = TRUE)
if (length(files) == 0L) {
  files <- c(
    r_files(c("R", "tests", "tools", "bench", "data-raw", "inst")),
    vignette_sources()
  )
}
findings <- c(
  report(repeated_names(c(r_files("R"), helpers))),
  unlist(lapply(files, function(file) report(lint_file(file))))
)
message("Linted ", length(files), " R files: ", length(findings), " findings.")
quit(status = as.integer(length(findings) > 0L))
