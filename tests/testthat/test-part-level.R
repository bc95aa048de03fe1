test_that("under a ceiling a level part is logit-normal", {
  part <- layer_part(list(value = list(
    kind = "level", logarithm = TRUE, ceiling = 1, unit = 0, location = 0.5,
    sending = 0.2, receiving = 0.2, interaction = 0, sending_scale = 1,
    receiving_scale = 1, mean = matrix(0), sd = matrix(0.8)
  )), "value")
  pairs <- \(n) do.call(block_pairs, rep(list(rep(1L, n)), 4L))
  density <- \(x) stats::dnorm(stats::qlogis(x), 0.9, 0.8) / (x * (1 - x))
  x <- c(0.01, 0.4, 0.97)
  expect_equal(exp(part_log_density(part, pairs(3), x)), density(x))
  expect_identical(part_log_density(part, pairs(2), c(1, 1.5)), c(-Inf, -Inf))
  mean <- stats::integrate(\(x) x * density(x), 0, 1)$value
  expect_equal(part_nonzero_mean(part, pairs(1)), mean, tolerance = 1e-6)
  set.seed(1)
  drawn <- part_draw_nonzero(part, pairs(1e4))
  expect_equal(stats::sd(stats::qlogis(drawn)), 0.8, tolerance = 0.03)
})

test_that("the levels of proportions are not taken for blocks", {
  skip_on_cran()
  set.seed(1)
  z <- rep(1:3, c(55, 30, 15))
  level <- stats::rnorm(100, sd = 0.5)
  log_odds <- outer(level, level, "+") + 0.9 * outer(z, z, "==") - 0.7
  mean <- stats::plogis(log_odds)
  x <- undirected(matrix(stats::rbeta(1e4, 8 * mean, 8 * (1 - mean)), 100))
  for (values in list(x, round(x, 2))) {
    fit <- fit_sbm(values)
    expect_match(fit$family, "logit-normal")
    expect_identical(classification_error(unname(labels(fit)), z), 0)
    expect_equal(mean(fitted(fit)), mean(values), tolerance = 0.01)
    new <- replace(values[1L, , drop = FALSE], 1L, 1)
    expect_identical(unname(predict(fit, new)), unname(labels(fit)[1L]))
  }
})

test_that("no proportion is drawn above 1", {
  set.seed(4)
  level <- stats::rnorm(40)
  odds <- outer(level, level, "+") + 2.5 + stats::rnorm(1600, sd = 0.5)
  fit <- fit_sbm(undirected(round(stats::plogis(odds), 2)), 1)
  expect_match(fit$family, "logit-normal")
  expect_equal(max(as.matrix(simulate(fit))), 1)
})
