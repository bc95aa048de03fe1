# Small dense networks, and checks that the tests of every source share.

symmetric_counts <- function(n, lambda = 0.4, names = letters[seq_len(n)]) {
  x <- matrix(0, n, n, dimnames = list(names, names))
  x[lower.tri(x)] <- stats::rpois(n * (n - 1) / 2, lambda)
  x + t(x)
}

stacked_counts <- function(n, snapshots, lambda = 0.4) {
  slices <- replicate(snapshots, symmetric_counts(n, lambda), simplify = FALSE)
  names <- c(dimnames(slices[[1L]]), list(NULL))
  array(unlist(slices), c(n, n, snapshots), names)
}

with_pair <- function(x, i, j, value, back = value) {
  x[i, j] <- value
  x[j, i] <- back
  x
}

read_quietly <- function(...) {
  suppressMessages(as_interactions(...), classes = "anysbm_message")
}

expect_refused <- function(code, kind, text) {
  error <- testthat::expect_error(code, class = paste0("anysbm_error_", kind))
  testthat::expect_match(conditionMessage(error), text, fixed = TRUE)
}

# Returns the value of `code`, one of whose messages must contain `text`.
expect_told <- function(code, text) {
  run <- testthat::evaluate_promise(code)
  testthat::expect_match(run$messages, text, fixed = TRUE, all = FALSE)
  invisible(run$result)
}

# Few filled cells, many, and a sparse matrix take three different routes.
for_each_route <- function(check) {
  set.seed(1)
  names <- paste0("v", 1:70)
  sparse <- \(x) methods::as(Matrix::Matrix(x, sparse = TRUE), "generalMatrix")
  check(symmetric_counts(70, 0.02, names), identity)
  check(symmetric_counts(70, 2, names), identity)
  check(symmetric_counts(70, 0.3, names), sparse)
}
