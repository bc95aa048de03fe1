# Nodes on a circle, each linked to its nearest: any rotation fits as well.
circle_network <- function(n = 120, reach = 3) {
  steps <- seq_len(n) - 1L
  loopless(circulant(as.integer(pmin(steps, n - steps) <= reach)))
}

claim_of <- function(fit) mean(apply(block_probabilities(fit), 1L, max))

doubts_search <- function(fit) any(grepl("Repeated searches", fit$cautions))

test_that("blocks that could be cut anywhere are not claimed to be sure", {
  fits <- lapply(1:2, function(seed) {
    set.seed(seed)
    fit_sbm(circle_network(), closure = FALSE)
  })
  for (fit in fits) {
    probabilities <- block_probabilities(fit)
    expect_true(doubts_search(fit))
    expect_lt(claim_of(fit), 0.93)
    expect_equal(summary(fit)$expected_accuracy, claim_of(fit))
    expect_equal(unname(rowSums(probabilities)), rep(1, 120))
    expect_identical(max.col(probabilities, "first"), as.integer(labels(fit)))
  }
})

test_that("true blocks have no rivals", {
  set.seed(1)
  means <- rbind(c(3, 1, 0.2), c(1, 0.3, 2), c(0.2, 2, 4))
  model <- sbm_model(60, kernel = matrix(lapply(means, law_poisson), 3L))
  for (sample in 1:4) {
    fit <- fit_sbm(sample_interactions(model))
    expect_false(doubts_search(fit))
    expect_gt(claim_of(fit), 0.99)
  }
})

test_that("a search that finds no blocks is no rival", {
  set.seed(1)
  case <- model_cases$cyclic_poisson()
  x <- as_interactions(case$x, directed = TRUE)
  fit <- fit_sbm(x, 3, family = "poisson", degree_correction = FALSE)
  right <- 1 - classification_error(labels(fit), unname(case$z))
  expect_false(doubts_search(fit))
  expect_lt(abs(claim_of(fit) - right), 0.03)
})

test_that("a rival's blocks are first matched to the fit's", {
  fit <- list(labels = c(1L, 1L, 1L, 2L, 2L, 2L))
  moved <- list(labels = c(2L, 2L, 1L, 1L, 1L, 1L))
  split <- list(labels = c(3L, 3L, 3L, 2L, 2L, 1L))
  expect_identical(
    rival_placements(fit, list(moved, split)),
    list(node = c(3L, 6L), block = c(2L, NA), weight = c(0.25, 0.25))
  )
  expect_null(rival_placements(fit, list(list(labels = 3L - fit$labels))))
})

test_that("a rival's weight goes to its block, or evenly to the others", {
  fit <- list(
    k = 3L, labels = factor(1:3), probabilities = 0.1 + 0.7 * diag(3),
    rivals = list(node = 1:2, block = c(2L, NA), weight = c(0.25, 0.2))
  )
  expect_equal(
    reported_probabilities(fit),
    rbind(c(0.6, 0.325, 0.075), c(0.18, 0.64, 0.18), c(0.1, 0.1, 0.8))
  )
  expect_equal(reported_confidence(fit), c(0.6, 0.64, 0.8))
})

test_that("a node that a rival would outvote stays just ahead in its block", {
  probabilities <- cbind(rbind(c(0.6, 0.4), c(0, 1)), matrix(0, 2L, 4L))
  fit <- list(
    k = 6L, labels = factor(1:2, 1:6),
    probabilities = as_sparse_rows(probabilities),
    rivals = list(node = 1L, block = 2L, weight = 0.5)
  )
  expect_s3_class(fit$probabilities, "anysbm_sparse_rows")
  expect_equal(reported_confidence(fit), c(1.001 / 2.001, 1))
  fit$probabilities <- probabilities
  expect_equal(reported_probabilities(fit)[1L, 1:3], c(1.001, 1, 0) / 2.001)
})

test_that("damaged rivals are refused", {
  set.seed(2)
  fit <- fit_sbm(sim_weights, 3)
  intact <- list(node = 1:2, block = c(2L, NA), weight = c(0.3, 0.3))
  for (damage in list(
    list(node = c(1L, 100000L)), list(block = c(4L, 1L)), list(weight = 0.3),
    list(node = c(1L, 1L), weight = c(0.6, 0.6))
  )) {
    fit$rivals <- utils::modifyList(intact, damage)
    expect_error(block_probabilities(fit), "rivals", class = "anysbm_error")
  }
})
