test_that("the Dirichlet marginal is that of a Polya urn", {
  # Red, red, blue from an urn of one red and two blue balls.
  fit <- dirichlet_fit(cbind(c(2, 1)), c(1, 2))
  expect_equal(fit$marginal, log(1 / 3 * 2 / 4 * 2 / 5))
  expect_equal(exp(fit$log_prob), cbind(c(0.5, 0.5)))
  expect_equal(fit$penalty, 3 * log(0.5) - fit$marginal)
})

test_that("the gamma marginal is the integral over the rate", {
  joint <- function(rate) rate^7 * exp(-3 * rate) * dgamma(rate, 2, 2 / 1.5)
  fit <- gamma_fit(events = 7, exposure = 3, mean = 1.5, shape = 2)
  expect_equal(exp(fit$marginal), integrate(joint, 0, Inf)$value)
  expect_equal(fit$rate, 9 / (3 + 2 / 1.5))
})
