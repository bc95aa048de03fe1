# Marginals and the likelihood of a tiny network, summed over every labelling.
# `log_density[, , class]` holds each pair's log density in that class.
enumerate_labellings <- function(log_density, classes, shares) {
  n <- nrow(log_density)
  k <- length(shares)
  pairs <- which(upper.tri(diag(n)), arr.ind = TRUE)
  labellings <- as.matrix(expand.grid(rep(list(seq_len(k)), n)))
  weights <- exp(apply(labellings, 1L, function(z) {
    class <- classes[cbind(z[pairs[, 1L]], z[pairs[, 2L]])]
    sum(log(shares[z])) + sum(log_density[cbind(pairs, class)])
  }))
  marginals <- vapply(
    seq_len(k), function(block) colSums(weights * (labellings == block)),
    numeric(n)
  )
  list(
    beliefs = unname(marginals) / sum(weights),
    log_likelihood = log(sum(weights))
  )
}

# Runs the engine on fixed potentials, and enumerates the same model.
both_ways <- function(pairs, table, structure, shares, silent = NULL,
                      activity = rep(1, pairs$n)) {
  n <- pairs$n
  k <- length(shares)
  frame <- new_frame(pairs, seq_len(nrow(table)), list(), list())
  known <- list(
    log_density = table, silent = (silent %||% numeric(ncol(table))) / 2,
    scaled = as.double(silent) / 2,
    activity = as.double(if (!is.null(silent)) activity)
  )
  candidate <- list(
    frame = frame, known = known, k = k, structure = structure,
    proportions = shares
  )
  log_density <- outer(1 + tcrossprod(activity), known$silent)
  stored <- explicit_pairs(pairs)
  for (class in seq_len(ncol(table))) {
    log_density[cbind(stored$from, stored$to, class)] <- table[, class]
  }
  list(
    found = propagate(candidate, matrix(1 / k, n, k), tolerance = 1e-7),
    exact = enumerate_labellings(
      log_density, block_classes(k, structure), shares
    )
  )
}

tree <- list(n = 6L, from = c(1L, 1L, 2L, 2L, 5L), to = c(2L, 3L, 4L, 5L, 6L))

test_that("belief propagation is exact on a tree", {
  withr::local_seed(1)
  cases <- list(
    list("homogeneous", c(0.7, 0.3), 2L), list("full", c(0.6, 0.4), 3L),
    list("homogeneous", c(0.5, 0.3, 0.2), 2L), list("full", 3:1 / 6, 6L)
  )
  for (case in cases) {
    table <- matrix(rnorm(5L * case[[3L]], sd = 2), 5L)
    result <- both_ways(tree, table, case[[1L]], case[[2L]])
    expect_true(result$found$converged)
    expect_equal(result$found$beliefs, result$exact$beliefs, tolerance = 1e-5)
    expect_equal(
      result$found$log_likelihood, result$exact$log_likelihood,
      tolerance = 1e-5
    )
  }
})

test_that("it is close to exact on a complete graph of weak pairs", {
  withr::local_seed(2)
  table <- matrix(rnorm(28L * 2L, sd = 0.2), 28L)
  result <- both_ways(list(n = 8L), table, "homogeneous", c(0.7, 0.3))
  expect_gt(max(abs(result$exact$beliefs[, 1L] - 0.7)), 0.05)
  expect_lt(max(abs(result$found$beliefs - result$exact$beliefs)), 0.01)
  expect_lt(
    abs(result$found$log_likelihood - result$exact$log_likelihood), 0.02
  )
})

test_that("silent pairs act through the mean field, scaled by activity", {
  withr::local_seed(3)
  table <- matrix(rnorm(10L, sd = 0.5), 5L)
  activity <- runif(6L, 0.5, 1.5)
  shares <- c(0.8, 0.2)
  result <- both_ways(
    tree, table, "homogeneous", shares, c(-0.1, -0.02), activity
  )
  without <- both_ways(tree, table, "homogeneous", shares)$exact
  miss <- max(abs(result$found$beliefs - result$exact$beliefs))
  expect_lt(miss, max(abs(without$beliefs - result$exact$beliefs)) / 5)
  expect_lt(
    abs(result$found$log_likelihood - result$exact$log_likelihood), 0.02
  )
})

test_that("a pair that a law forbids is obeyed", {
  table <- cbind(c(0, -Inf, 0, -Inf, 0), c(-Inf, 0, -Inf, 0, -Inf))
  result <- both_ways(tree, table, "homogeneous", c(0.9, 0.1))
  expect_equal(result$found$beliefs, result$exact$beliefs, tolerance = 1e-5)
})

test_that("the engine refuses arguments that do not agree", {
  calls <- record_entry_calls(
    both_ways(tree, matrix(0, 5L, 2L), "homogeneous", c(0.5, 0.5))
  )
  intact <- calls$propagate[[1L]]
  refuse <- function(position, value, text) {
    damaged <- replace(intact, position, list(value))
    expect_refusal(call_entry("propagate", damaged), text, "damaged")
  }
  refuse(2L, rep(0.5, 12L), "`beliefs` has the wrong shape")
  refuse(4L, "estimate", "`estimate` has the wrong type")
  model <- replace(intact[[4L]](), "scaled", list(numeric(8L)))
  refuse(4L, function(...) model, "`scaled` has the wrong length")
})
