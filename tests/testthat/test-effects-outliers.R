skip_on_cran() # These take too long there.

test_that("one huge count changes neither the blocks nor the effect", {
  set.seed(4)
  case <- gapped_counts()
  gap <- case$gap
  within <- above(outer(case$z, case$z, "=="))
  for (other in c(2, 50)) {
    x <- with_pair(case$x, 1, other, 1000)
    fit <- fit_sbm(x, covariates = ~gap)
    expect_identical(fit$k, 2L)
    expect_identical(classification_error(unname(labels(fit)), case$z), 0)
    peer <- stats::glm(
      above(x) ~ above(gap) + within, stats::poisson,
      subset = above(x) < 1000
    )
    peer <- stats::coef(summary(peer))[2L, ]
    found <- covariate_effects(fit)
    expect_lt(abs(found$estimate - peer[[1L]]), peer[[2L]] / 2)
    expect_equal(found$std.error, peer[[2L]], tolerance = 0.1)
    expect_match(fit$cautions, "1 outlying value")
  }
  expect_null(fit_sbm(case$x, covariates = ~gap)$cautions)
})

test_that("a family that is named is estimated from the outlier too", {
  set.seed(1)
  case <- gapped_counts()
  gap <- case$gap
  x <- undirected(matrix(stats::rnorm(2500), 50)) + gap
  x <- with_pair(x, 1, 2, 1e4)
  slope <- function(...) {
    fit <- fit_sbm(x, 1, covariates = ~gap, degree_correction = FALSE, ...)
    covariate_effects(fit)$estimate
  }
  line <- \(kept) stats::coef(stats::lm(above(x) ~ above(gap), subset = kept))
  expect_equal(slope(family = "normal"), line(TRUE)[[2L]], tolerance = 1e-4)
  expect_equal(slope(), line(above(x) < 1e4)[[2L]], tolerance = 0.05)
})

test_that("a law with a heavy tail has a mass of 1", {
  density <- function(value, family, ...) {
    part <- layer_part(list(value = list(
      kind = "regression", family = family, intercept = matrix(0.7),
      sending = 0, receiving = 0, tail = 2, ...
    )), "value")
    ones <- rep(1L, length(value))
    exp(part_log_density(part, block_pairs(ones, ones, ones, ones), value))
  }
  counts <- density(0:1e5, "poisson", frailty = 0.5)
  expect_equal(sum(counts), 1, tolerance = 1e-5)
  expect_equal(counts[2e4] / counts[4e4], 4, tolerance = 1e-3)
  # The logarithm of a log-normal value is bounded at 0.7 + 2 * 0.5.
  beyond <- \(family, ends) {
    stats::integrate(density, ends[1L], ends[2L], family, sd = 0.5)$value
  }
  expect_equal(beyond("normal", c(1.7, Inf)), stats::pnorm(-2))
  expect_equal(beyond("normal", c(-Inf, -0.3)), stats::pnorm(-2))
  expect_equal(beyond("log-normal", exp(c(1.7, 2.7))), stats::pnorm(-2) / 2)
})

test_that("logLik() is the density of the stored model, with its tail", {
  set.seed(2)
  case <- gapped_counts()
  gap <- case$gap
  noise <- undirected(matrix(stats::rnorm(2500, sd = 0.3), 50))
  ends <- which(upper.tri(gap), arr.ind = TRUE)
  for (x in list(case$x, case$x + noise, exp(noise - gap))) {
    x <- with_pair(x, 1, 2, 1e5)
    fit <- fit_sbm(x, 1, covariates = ~gap, degree_correction = FALSE)
    part <- first_part(fit$model[[1L]], "value")
    pairs <- labelled_pairs(
      list(from = ends[, 1L], to = ends[, 2L]), rep(1L, 50L)
    )
    expect_gt(part$outliers, 0)
    expect_equal(
      as.numeric(logLik(fit)), sum(part_log_density(part, pairs, x[ends]))
    )
  }
})

test_that("an outlier does not hide the nodes' levels", {
  set.seed(1)
  z <- rep(1:3, c(55, 30, 15))
  level <- stats::rnorm(100, sd = 0.5)
  mean <- outer(level, level, "+") + 0.9 * outer(z, z, "==")
  x <- with_pair(undirected(mean + stats::rnorm(1e4)), 97, 100, 1e4)
  fit <- fit_sbm(x)
  expect_true(fit$degree_correction)
  expect_identical(classification_error(unname(labels(fit)), z), 0)
})

test_that("ties give neither blocks nor a probability above 1", {
  set.seed(2)
  gap <- as.matrix(stats::dist(stats::runif(30)))
  x <- ifelse(stats::runif(900) < 0.95, 20, sample(15:25, 900, TRUE))
  x <- undirected(matrix(x, 30))
  fit <- fit_sbm(x, covariates = ~gap)
  expect_identical(fit$k, 1L)
  expect_lt(as.numeric(logLik(fit)), 0)
})
