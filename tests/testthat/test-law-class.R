estimate_from <- function(law, draws) {
  found <- distinct_values(draws)
  law_estimate(law, found$values, tabulate(found$index) / 7)
}

sparse_prototype <- function(name) {
  law_prototype("sparse", law = law_prototype(name))
}

test_that("closed forms are the weighted estimates", {
  x <- c(0, 1, 4)
  w <- c(0.5, 0.25, 0.25) * 3
  estimate <- \(name) unname(coef(law_estimate(law_prototype(name), x, w)))
  expect_equal(estimate("poisson"), 1.25)
  expect_equal(estimate("geometric"), 1 / 2.25)
  expect_equal(estimate("exponential"), 0.8)
  expect_equal(estimate("normal"), c(1.25, sqrt(4.25 - 1.25^2)))
  expect_equal(estimate("categorical"), c(0.5, 0.25, 0.25))
  bernoulli <- law_estimate(law_prototype("bernoulli"), 0:1, c(3, 1))
  expect_identical(bernoulli, law_bernoulli(0.25))
  bins <- law_prototype("histogram", breaks = c(-1, 1, 9), discrete = TRUE)
  expect_equal(law_estimate(bins, x, w)$prob, c(0.75, 0.25))
  hurdle <- law_estimate(law_prototype("sparse", law = bins), x, w)
  expect_equal(exp(log_density(hurdle, 0:2)), c(0.5, 0.25, 0.25 / 8))
})

test_that("iterative estimates match a general optimiser", {
  set.seed(1)
  draws <- rnbinom(2000, size = 0.8, mu = 2)
  positive <- draws[draws > 0]
  truncated <- \(density) \(x, p) density(x, p) / (1 - density(0, p))
  negbinomial <- \(x, p) dnbinom(x, p[1], mu = p[2])
  best <- function(density, x, start) {
    cost <- \(p) -sum(log(density(x, exp(p))))
    exp(nlminb(start, cost)$par)
  }
  expect_equal(
    unname(coef(estimate_from(law_prototype("negbinomial"), draws))),
    best(negbinomial, draws, c(0, 0)),
    tolerance = 1e-3
  )
  expect_equal(
    unname(coef(estimate_from(sparse_prototype("negbinomial"), draws))),
    c(mean(draws > 0), best(truncated(negbinomial), positive, c(0, 0))),
    tolerance = 1e-3
  )
  expect_equal(
    estimate_from(sparse_prototype("poisson"), draws)$law$lambda,
    best(truncated(dpois), positive, 0),
    tolerance = 1e-5
  )
  expect_equal(
    estimate_from(sparse_prototype("geometric"), draws)$law$prob,
    1 / mean(positive)
  )
})

test_that("repeated estimates of a mixture climb to the truth", {
  hurdle <- function(a, b, weights) {
    law_sparse(
      law_mixture(law_poisson(a), law_poisson(b), weights = weights), 0.5
    )
  }
  truth <- hurdle(1, 8, c(0.7, 0.3))
  prob <- exp(log_density(truth, 0:40))
  law <- hurdle(3, 4, c(0.5, 0.5))
  scores <- numeric(50)
  for (i in seq_along(scores)) {
    law <- law_estimate(law, 0:40, prob)
    scores[i] <- sum(prob * log_density(law, 0:40))
  }
  expect_true(all(diff(scores) > -1e-12))
  expect_equal(coef(law), coef(truth), tolerance = 1e-4)
})

test_that("degenerate data still gives a valid law", {
  names <- c(
    "bernoulli", "poisson", "geometric", "negbinomial", "normal", "exponential",
    "categorical"
  )
  families <- c(
    lapply(names, law_prototype), lapply(names, sparse_prototype),
    list(
      law_mixture(law_normal(), law_normal(1)),
      law_sparse(law_mixture(law_poisson(1), law_geometric(0.5)), 0.5),
      law_prototype("histogram", breaks = c(-1, 0, 2))
    )
  )
  data <- list(
    list(0:1, c(0, 0)), list(0:1, c(1, 0)), list(0:1, c(0, 1)), list(0, 1),
    list(1, 1), list(0:1, c(1e-320, 1e-320))
  )
  for (family in families) {
    for (case in data) {
      law <- check_law(law_estimate(family, case[[1]], case[[2]]))
      expect_true(all(log_density(law, case[[1]])[case[[2]] > 0] > -Inf))
    }
  }
})

test_that("families know their parameters and their values", {
  laws <- list(
    law_sparse(law_bernoulli(0.5), 0.1), law_sparse(law_normal(), 0.1),
    law_sparse(law_categorical(c(0.2, 0.3, 0.5)), 0.1),
    law_mixture(law_poisson(1), law_negbinomial(1, 1)),
    law_layers(
      law_geometric(0.5), law_markov(0.1, 0.5, marks = law_exponential())
    )
  )
  expect_identical(vapply(laws, law_df, 0L), c(1L, 3L, 2L, 4L, 5L))
  allowed <- function(name) {
    which(law_family_allows(law_prototype(name), c(0, 1, 2, 0.5, -1)))
  }
  names <- c("bernoulli", "poisson", "exponential", "normal")
  expect_identical(lapply(names, allowed), list(1:2, 1:3, 1:4, 1:5))
})
