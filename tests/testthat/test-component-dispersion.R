test_that("copies of one residual have their number as design effect", {
  withr::local_seed(1)
  # One cluster has most of the squares.
  residual <- c(10, rnorm(30))
  expect_equal(cluster_effect(residual, 1:31, times = 12), 12)
  expect_equal(cluster_effect(rep(residual, 12), rep(1:31, 12)), 12)
  expect_identical(cluster_effect(residual, 1:31), 1)
})

test_that("independent residuals seldom have a design effect", {
  withr::local_seed(2)
  cluster <- rep(1:40, c(60, 30, rep(4, 38)))
  draws <- list(rnorm, \(n) rexp(n) - 1, \(n) rbinom(n, 1, 0.1) - 0.1)
  for (draw in draws) {
    effects <- replicate(300, cluster_effect(draw(length(cluster)), cluster))
    expect_lt(mean(effects > 1), 0.04)
  }
})

test_that("marks that repeat in a few busy pairs are not counted anew", {
  withr::local_seed(3)
  pairs <- t(utils::combn(24, 2))
  contacts <- replace(rep(2L, nrow(pairs)), sample(nrow(pairs), 4), 80L)
  pair <- rep(seq_along(contacts), contacts)
  fit_with <- function(value) {
    fit_sbm(suppressMessages(as_interactions(data.frame(
      from = pairs[pair, 1L], to = pairs[pair, 2L],
      time = unlist(lapply(contacts, sample, x = 100L)), value = value
    ))), 1)
  }
  level <- replace(rnorm(nrow(pairs), sd = 0.1), contacts > 2L, c(-2, 2))
  expect_gt(fit_with(10 + level[pair] + rnorm(length(pair)))$dispersion, 10)
  expect_identical(fit_with(10 + rnorm(length(pair)))$dispersion, 1)
})
