# Small dense networks, and checks that the tests of every source share.

symmetric_counts <- function(n, lambda = 0.4, names = letters[seq_len(n)]) {
  x <- symmetric_from(stats::rpois(n * (n - 1) / 2, lambda), n)
  dimnames(x) <- list(names, names)
  x
}

symmetric_from <- function(lower, n) {
  a <- matrix(0, n, n)
  a[lower.tri(a)] <- lower
  a + t(a)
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

# Few filled cells, many, and a sparse matrix take three different routes.
for_each_route <- function(check) {
  set.seed(1)
  names <- paste0("v", 1:70)
  sparse <- \(x) methods::as(Matrix::Matrix(x, sparse = TRUE), "generalMatrix")
  check(symmetric_counts(70, 0.02, names), identity)
  check(symmetric_counts(70, 2, names), identity)
  check(symmetric_counts(70, 0.3, names), sparse)
}
