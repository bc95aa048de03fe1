poisson_model <- function(n, k = 2, ...) {
  sbm_model(n, k, law_poisson(10), law_poisson(10.5), ...)
}

test_that("the threshold, the rate and the lower bound are Theorem 1's", {
  f <- dpois(0:80, 10)
  g <- dpois(0:80, 10.5)
  i <- (sqrt(10) - sqrt(10.5))^2
  j <- sum(sqrt(f * g) * log(f / g)^2) / sum(sqrt(f * g))
  for (k in 2:4) {
    limits <- recovery_limits(poisson_model(2000, k))
    i21 <- (1 / 2 - 1 / k) / k * i^2 + j / (2 * k)
    expect_relative(limits$divergence, i)
    expect_relative(limits$threshold_ratio, 2000 * i / (k * log(2000)))
    expect_relative(limits$rate, exp(-2000 * i / k))
    expect_relative(
      limits$lower_bound,
      exp(-2000 * i / k - sqrt(8 * 2000 * i21)) / (84 * k^3) -
        exp(-2000 / (8 * k)) / 6,
      1e-6
    )
    expect_identical(limits$upper_bound, 1)
    expect_identical(limits$vacuous, c(lower = FALSE, upper = TRUE))
  }
  expect_identical(recovery_limits(poisson_model(20))$lower_bound, 0)
})

test_that("the upper bound is the least over its parameters", {
  steps <- seq(0, 1 / 21, length.out = 500L)
  grid <- subset(expand.grid(epsilon = steps, zeta = steps), epsilon <= zeta)
  for (k in 2:3) {
    n <- 2e5 * (k - 1)^2
    limits <- recovery_limits(poisson_model(n, k))
    i <- limits$divergence
    kappa <- 56 * max(k^2 * exp(-n * i / (8 * k)), k / n)
    least <- with(grid, min(
      8 * exp(1) * (k - 1) * exp(-(1 - zeta - kappa) * n / k * i) +
        exp(n * log(k) - (zeta / (k - 1) - epsilon) * (n / k)^2 * i / 4) +
        2 * k * exp(-epsilon^2 * n / (3 * k))
    ))
    expect_lte(limits$upper_bound, least)
    expect_gt(limits$upper_bound, 0.7 * least)
    expect_false(limits$vacuous[["upper"]])
  }
})

test_that("a kernel with uneven blocks follows the general lower bound", {
  rates <- matrix(c(3, 1.8, 2, 1.8, 2, 1.9, 2, 1.9, 1.7), 3L)
  shares <- c(0.5, 0.3, 0.2)
  limits <- recovery_limits(
    sbm_model(1500, kernel = poisson_kernel(rates), proportions = shares)
  )
  expect_identical(limits$hardest, 2:3)
  chernoff <- optimize(function(t) {
    mixed <- t * rates[2L, ] + (1 - t) * rates[3L, ]
    sum(shares * (mixed - rates[2L, ]^t * rates[3L, ]^(1 - t)))
  }, 0:1, maximum = TRUE, tol = 1e-9)$objective
  expect_relative(limits$rate, exp(-1500 * chernoff))
  expect_relative(limits$divergence, 3 * chernoff)

  weight <- c(0.6, 0.4)
  reference <- rates[2L, ]^0.6 * rates[3L, ]^0.4
  own <- rates[, 2:3]
  kl <- reference * log(reference / own) - reference + own
  a <- colSums(shares * kl)
  b <- colSums(shares * kl^2) - a^2
  variance <- reference * log(reference / own)^2
  i21 <- sum(weight * (colSums(shares * variance) + b))
  i22 <- sum(weight * a^2) - sum(weight * a)^2
  spread <- sqrt(0.5 / 0.05 * (1500 * i21 + 1500^2 * i22))
  expect_relative(
    limits$lower_bound,
    0.2^2 * 0.05 / 21 * exp(-1500 * sum(weight * a) - spread) -
      0.2 * 3 / 6 * exp(-1500 * 0.2 / 8),
    1e-6
  )
  expect_match(format(limits)[1L], "Blocks 2 and 3 are the hardest")
  expect_match(format(limits)[3L], "No upper bound is proven")
})

test_that("two laws and their kernel have the same limits", {
  shared <- c("threshold_ratio", "rate", "lower_bound")
  for (shares in list(c(1, 1, 1), c(3, 1, 2), c(1, 0, 1))) {
    model <- poisson_model(3000, 3, proportions = shares)
    laws <- model_kernel(model)
    kernel <- sbm_model(3000, kernel = laws, proportions = shares)
    expect_relative(
      unlist(recovery_limits(kernel)[shared]),
      unlist(recovery_limits(model)[shared]), 1e-6
    )
  }
})

test_that("the ratio of divergences is that of Algorithm 1's theorem", {
  ratio <- function(sd, ...) {
    model <- sbm_model(100, 2, law_normal(), law_normal(0, sd))
    recovery_limits(model, ...)$divergence_ratio
  }
  expect_relative(ratio(1.0001), 3, 1e-6)
  expect_relative(ratio(1.0001, r = 0.1), 11, 1e-6)
  expect_identical(ratio(2), Inf)
  expect_identical(ratio(1), NA_real_)
})

test_that("equal and disjoint laws give clean limits", {
  limits <- \(p, q, ...) {
    recovery_limits(sbm_model(400, 2, law_bernoulli(p), law_bernoulli(q), ...))
  }
  for (shares in list(c(1, 1), c(3, 1))) {
    same <- limits(0.3, 0.3, proportions = shares)
    expect_identical(c(same$threshold_ratio, same$rate), c(0, 1))
    expect_output(print(same), "No amount of such data")
    apart <- expect_silent(limits(1, 0, proportions = shares))
    expect_identical(c(apart$divergence, apart$rate), c(Inf, 0))
    expect_identical(apart$lower_bound, 0)
  }
})

test_that("custom laws have the limits of the laws they copy", {
  limits <- \(law) recovery_limits(sbm_model(400, 2, law(1), law(1.1)))
  custom <- limits(custom_normal_law)
  exact <- limits(\(sd) law_normal(0, sd))
  expect_relative(custom$divergence, exact$divergence, 0.05)
  expect_relative(log(custom$lower_bound), log(exact$lower_bound), 0.05)
})

test_that("the limits print as sentences", {
  small <- paste(format(recovery_limits(poisson_model(400))), collapse = " ")
  expect_match(small, "400 nodes in 2 equal blocks.* 0.0061 per pair")
  expect_match(small, "0.204 times the threshold.*misclassify some nodes")
  expect_match(small, "upper bound is vacuous")
  large <- paste(format(recovery_limits(poisson_model(1e5))), collapse = " ")
  expect_match(large, "every node can be classified.*best method has at most")
})

test_that("bad arguments are refused", {
  expect_refusal(recovery_limits(3), "`model` must be a model")
  expect_refusal(recovery_limits(poisson_model(9, 1)), "has one block")
  expect_refusal(recovery_limits(poisson_model(9), r = 0.6), "`r` must be")
})
