dense_squares <- function(stack) {
  total <- matrix(rowSums(apply(stack, 3, crossprod)), nrow(stack))
  total - diag(diag(total))
}

operator_matrix <- function(x, method, ...) {
  x <- as_interactions(x, ...)
  spectral_operator(x, method)(diag(x$n))
}

test_that("the operators are the dense matrices, over time and over layers", {
  set.seed(1)
  for (values in list(c(0, 0, 1), c(0, 1, 1, 1, 0.5, -0.25))) {
    stack <- random_snapshots(9, 12, values)
    stack[4, , ] <- stack[, 4, ] <- 0
    for (along in c("time", "layer")) {
      expect_equal(
        operator_matrix(stack, "sum_of_squares", along = along),
        dense_squares(stack)
      )
      expect_equal(
        operator_matrix(stack, "adjacency", along = along),
        rowSums(stack, dims = 2)
      )
    }
  }
})

test_that("unobserved entries take the mean, and negative totals are shifted", {
  a <- symmetric_from(c(1, NA, 0, 0.5, 0, 0), 4)
  expect_equal(operator_matrix(a, "adjacency"), replace(a, is.na(a), 0.3))
  stack <- array(c(a, a), c(4, 4, 2))
  expect_equal(
    operator_matrix(stack, "adjacency"), 2 * replace(a, is.na(a), 0.3)
  )
  signed <- symmetric_from(c(1, -0.5, 0), 3)
  expect_equal(
    operator_matrix(signed, "laplacian"), symmetric_from(c(1.5, 0, 0.5), 3)
  )
})

test_that("each method equals its dense transcription", {
  set.seed(2)
  truth <- rep(1:3, c(40, 30, 20))
  stack <- replicate(
    3, planted_matrix(truth, \(n) rbinom(n, 1, 0.16), \(n) rbinom(n, 1, 0.04))
  )
  a <- rowSums(stack, dims = 2)
  top <- function(m, size = identity) {
    pairs <- eigen(m, symmetric = TRUE)
    pairs$vectors[, order(-size(pairs$values))[1:3]]
  }
  normalised <- top(a / sqrt(outer(rowSums(a), rowSums(a))))
  points <- list(
    regularised = dense_regularised_points(a, 3), adjacency = top(a, abs),
    laplacian = normalised / sqrt(rowSums(normalised^2)),
    sum_of_squares = top(dense_squares(stack))
  )
  for (method in names(points)) {
    found <- cluster_spectral(stack, 3, method)
    expect_same_blocks(found, dense_kmeans(points[[method]], 3))
    expect_false(is.unsorted(-table(found)))
  }
})

test_that("components, isolated nodes and any unit give the right blocks", {
  set.seed(3)
  truth <- rep(1:5, each = 30)
  a <- planted_matrix(truth, \(n) rbinom(n, 1, 0.7), numeric)
  a[1, ] <- a[, 1] <- 0
  for (method in spectral_methods) {
    for (unit in c(1, 1e200, 1e-200)) {
      expect_same_blocks(cluster_spectral(a * unit, 5, method)[-1], truth[-1])
    }
  }
})

test_that("the sum of squares sees snapshots whose sum is flat", {
  set.seed(4)
  truth <- rep(1:2, 40)
  a <- planted_matrix(truth, \(n) rbinom(n, 1, 0.8), \(n) rbinom(n, 1, 0.2))
  stack <- array(c(a, 1 - a - diag(80)), c(80, 80, 2))
  expect_same_blocks(cluster_spectral(stack, 2, "sum_of_squares"), truth)
  expect_warning(
    cluster_spectral(stack, 2), "sees all pairs alike",
    class = "anysbm_warning_no_signal"
  )
})

test_that("data without signal warn, and every k gives k levels", {
  for (method in spectral_methods) {
    for (a in list(matrix(0, 12, 12), 3 - 3 * diag(70), array(0, c(5, 5, 3)))) {
      expect_warning(
        found <- cluster_spectral(a, 3, method), "no block signal",
        class = "anysbm_warning_no_signal"
      )
      expect_setequal(found, 1:3)
    }
    path <- symmetric_from(c(1, 0, 0, 1, 0, 1), 4)
    dimnames(path) <- list(letters[4:1], letters[4:1])
    for (k in 1:4) {
      found <- cluster_spectral(path, k, method)
      expect_named(found, letters[4:1])
      expect_identical(sort(unique(unname(found))), factor(seq_len(k)))
    }
  }
})

test_that("categories count as presence, with a message", {
  truth <- rep(1:2, each = 4)
  a <- ifelse(outer(truth, truth, "==") & !diag(8), "friend", "0")
  expect_message(found <- cluster_spectral(a, 2), "Every category counts")
  expect_same_blocks(found, truth)
})

test_that("bad arguments are named", {
  a <- 1 - diag(3)
  expect_refusal(cluster_spectral(a, 2, "svd"), "`method` must be")
  expect_refusal(cluster_spectral(a, 4), "only 3 nodes")
  expect_refusal(cluster_spectral(a), "`k` is missing")
})
