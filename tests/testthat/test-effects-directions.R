arcs_at <- function(rate) {
  loopless(matrix(rbinom(length(rate), 1, -expm1(-rate)), nrow(rate)))
}

fit_arcs <- function(x, ...) fit_sbm(x, ..., directed = TRUE)

test_that("nodes that send and receive alike do not form blocks", {
  withr::local_seed(1)
  n <- 200L
  expect_identical(fit_arcs(arcs_at(pair_activity(n, 0.6) * 12 / n))$k, 1L)
  level <- rnorm(60L, 0, 0.5)
  reals <- `diag<-`(outer(level, level, "+") + rnorm(60L^2), 0)
  expect_identical(fit_arcs(reals)$k, 1L)
})

test_that("nor do they add to unequal blocks", {
  withr::local_seed(1)
  block <- rep(1:2, c(140L, 60L))
  rate <- ifelse(outer(block, block, "=="), 0.12, 0.02)
  fit <- fit_arcs(arcs_at(rate * pair_activity(200L, 0.6)))
  expect_identical(fit$k, 2L)
  expect_lt(classification_error(unname(labels(fit)), block), 0.05)
})

test_that("the receivers' regression on the senders is that of lm()", {
  withr::local_seed(1)
  n <- 500L
  group <- function(effects) {
    sure <- rep(1e6, n)
    list(
      nodes = list(events = sure, expected = sure, information = sure),
      own = effects - mean(effects), mean = 0, variance = 1, price = 0
    )
  }
  sends <- rnorm(n)
  receives <- 0.7 * sends + rnorm(n, 0, 0.4)
  found <- given_senders(group(receives), group(sends), "normal")
  left <- unname(residuals(lm(receives ~ sends)))
  expect_equal(found$own, left, tolerance = 1e-4)
  expect_equal(found$variance, mean(left^2), tolerance = 1e-3)
  apart <- group(rnorm(n))
  expect_identical(given_senders(apart, group(sends), "normal"), apart)
})

test_that("returned arcs do not turn activity into blocks", {
  withr::local_seed(1)
  n <- 150L
  first <- arcs_at(pair_activity(n, 0.6) * 12 / n)
  expect_identical(fit_arcs(pmax(first, t(first) * (runif(n^2) < 0.6)))$k, 1L)
})

test_that("independent arcs must win with their design effect", {
  withr::local_seed(1)
  block <- rep(1:30, each = 8L)
  rate <- matrix(rgamma(900L, 0.1), 30L)
  first <- arcs_at((rate + t(rate))[block, block])
  x <- as_interactions(
    pmax(first, t(first) * (runif(240L^2) < 0.12)),
    directed = TRUE
  )
  problem <- family_problem(x, list(structures = "full"), "auto")
  labelling <- list(labels = block, blocks = 30L, structure = "full")
  criterion <- function(marginal) {
    offer <- list(activity = FALSE, marginal = marginal)
    labels_criterion(choose_model(problem, labelling, offer), labelling)
  }
  expect_gt(criterion(FALSE), criterion(TRUE) + 100)
})

test_that("directed layers that share one activity do not form blocks", {
  withr::local_seed(2)
  for (sample in 1:3) {
    rate <- tcrossprod(rlnorm(80L, 0, 0.6)) / 14
    layers <- lapply(c(a = 1, b = 2, c = 3), \(layer) arcs_at(rate))
    expect_identical(fit_arcs(layers, along = "layer")$k, 1L)
  }
})
