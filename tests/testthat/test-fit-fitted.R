test_that("expected values are the laws' means, averaged over the labels", {
  fit <- small_fit()
  together <- tcrossprod(block_probabilities(fit))
  expected <- (1 + 0.6 * together) * (1 - diag(30))
  expect_equal(fitted(fit), expected, tolerance = 1e-5)
  expect_equal(
    residuals(fit), as.matrix(fit$data) - expected, tolerance = 1e-5
  )
  expect_identical(deviance(fit), -2 * fit$log_likelihood)

  pairs <- data.frame(to = c("7", "1"), from = c(2, 30), note = "kept aside")
  cells <- cbind(c(2, 30), c(7, 1))
  silent <- together * exp(-1.6) + (1 - together) * exp(-1)
  expect_equal(predict(fit, pairs = pairs), 1 - silent[cells], tolerance = 1e-5)
  expect_equal(predict(fit, pairs = cells, type = "mean"), fitted(fit)[cells])
  expect_identical(predict(fit, pairs = pairs[0L, ]), numeric())
})

test_that("layers and snapshots are summed, or one layer is taken", {
  law <- \(p) law_layers(tie = law_bernoulli(p), met = law_markov(p / 2, 0.6))
  fit <- small_fit(law(0.4), law(0.2), n = 12L, snapshots = 5)
  same <- sum(block_probabilities(fit)[1L, ] * block_probabilities(fit)[2L, ])
  average <- \(f) same * f(0.4) + (1 - same) * f(0.2)
  expect_equal(fitted(fit)[1L, 2L], average(\(p) 3.5 * p), tolerance = 1e-5)
  expect_equal(fitted(fit, "tie")[2L, 1L], average(identity), tolerance = 1e-5)
  never <- \(p) (1 - p) * (1 - p / 2) * (1 - 0.4 * p / (2 - p))^4
  expect_equal(
    predict(fit, pairs = cbind(1, 2)), 1 - average(never), tolerance = 1e-5
  )
  expect_equal(
    residuals(fit, 2) + fitted(fit, "met"),
    as.matrix(subset(fit$data, layers = "met"))
  )
  expect_refusal(predict(fit, pairs = cbind(1, 2), layer = "x"), "\"tie\" or")
})

test_that("under degree correction each node's total is kept", {
  set.seed(1)
  x <- uneven_network(60, uneven_draws$counts, scale = 3)$x
  x[1L, 2L] <- x[2L, 1L] <- NA
  fit <- fit_sbm(x, 2, family = "poisson", degree_correction = TRUE)
  expected <- fitted(fit)
  expect_gt(expected[1L, 2L], 0)
  expect_identical(is.na(residuals(fit)), is.na(x))
  expect_equal(
    rowSums(expected * !is.na(x)), rowSums(x, na.rm = TRUE), tolerance = 0.02
  )
})

test_that("what cannot be predicted is refused", {
  fit <- small_fit()
  refused <- function(text, ...) expect_refusal(predict(fit, ...), text)
  refused("columns `from` and `to`", pairs = 1:2)
  refused("columns `from` and `to`", pairs = data.frame(a = 1, b = 2, c = 3))
  refused("not fitted: \"31\" and NA", pairs = cbind(1, c(31, NA)))
  refused("Row 2 of `pairs` joins \"3\" to itself", pairs = cbind(3, 2:3))
  refused("Give a table", type = "link")
  refused("no `newdata`", fit$data, pairs = cbind(1, 2))
  refused("\"link\" or \"mean\"", pairs = cbind(1, 2), type = "labels")
  kinds <- \(p) law_categorical(c("0" = 1 - p, ally = p))
  expect_refusal(
    fitted(small_fit(kinds(0.5), kinds(0.1))), "needs numbers", "data"
  )
  old <- options(anysbm.max_bytes = 2e4)
  on.exit(options(old))
  expect_refusal(fitted(fit), "pairs = ", "limit")
})
