counts <- 0:400
discrete_cases <- list(
  list(law_bernoulli(0.3), dbinom(counts, 1, 0.3)),
  list(law_poisson(0.02), dpois(counts, 0.02)),
  list(law_poisson(0.8), dpois(counts, 0.8)),
  list(law_poisson(3), dpois(counts, 3)),
  list(law_geometric(0.2), dgeom(counts, 0.2)),
  list(law_negbinomial(0.7, 3), dnbinom(counts, 0.7, mu = 3)),
  list(law_negbinomial(0.01, 0.05), dnbinom(counts, 0.01, mu = 0.05)),
  list(law_categorical(c(0.5, 0.2, 0.3)), c(0.5, 0.2, 0.3, numeric(398))),
  list(
    law_histogram(c(-1, 1, 5.5), c(0.6, 0.4), discrete = TRUE),
    c(0.3, 0.3, rep(0.1, 4), numeric(395))
  ),
  list(
    law_sparse(law_geometric(0.4), 0.25), c(0.75, 0.25 * dgeom(0:399, 0.4))
  ),
  list(
    law_mixture(law_poisson(1), law_poisson(9), weights = c(3, 1)),
    0.75 * dpois(counts, 1) + 0.25 * dpois(counts, 9)
  ),
  list(
    law_custom(\(x) dbinom(x, 5, 0.2, log = TRUE), \(n) rbinom(n, 5, 0.2)),
    dbinom(counts, 5, 0.2)
  )
)

continuous_cases <- list(
  list(law_normal(1, 2), \(x) dnorm(x, 1, 2), \(x) pnorm(x, 1, 2)),
  list(law_exponential(3), \(x) dexp(x, 3), \(x) pexp(x, 3)),
  list(
    law_mixture(law_normal(-1.3), law_exponential(1)),
    \(x) (dnorm(x, -1.3) + dexp(x)) / 2, \(x) (pnorm(x, -1.3) + pexp(x)) / 2
  ),
  list(
    law_histogram(c(0, 1, 4), c(0.5, 0.5)),
    \(x) (dunif(x, 0, 1) + dunif(x, 1, 4)) / 2,
    \(x) (punif(x, 0, 1) + punif(x, 1, 4)) / 2
  )
)

test_that("discrete laws agree with stats, and their draws fit", {
  set.seed(1)
  for (case in discrete_cases) {
    law <- case[[1]]
    prob <- case[[2]]
    expect_equal(exp(log_density(law, counts)), prob, label = format(law))
    expect_equal(law_zero_prob(law), prob[1])
    expect_gt(fit_p_value(simulate(law, 2e4), counts, prob), 1e-3)
    nonzero <- law_draw_nonzero(law, 2e4)
    expect_true(length(nonzero) == 2e4 && all(nonzero != 0))
    if (sum(prob > 0) > 2) {
      expect_gt(fit_p_value(nonzero, 1:400, prob[-1] / sum(prob[-1])), 1e-3)
    }
  }
})

test_that("continuous laws agree with stats, and their draws fit", {
  set.seed(2)
  x <- seq(-3.05, 5, by = 0.1)
  for (case in continuous_cases) {
    law <- case[[1]]
    expect_equal(log_density(law, x), log(case[[2]](x)))
    expect_gt(ks.test(simulate(law, 5000), case[[3]])$p.value, 1e-3)
    expect_identical(law_zero_prob(law), 0)
    expect_lt(1 - diff(case[[3]](range(law_support(law, 1e-8)$breaks))), 1.1e-8)

    censored <- law_sparse(law, 0.3)
    expect_equal(
      log_density(censored, c(0, x)), log(c(0.7, 0.3 * case[[2]](x)))
    )
    draws <- simulate(censored, 5000)
    expect_gt(binom.test(sum(draws != 0), 5000, 0.3)$p.value, 1e-3)
    expect_gt(ks.test(draws[draws != 0], case[[3]])$p.value, 1e-3)
  }
})

test_that("the listed atoms hold all the mass", {
  for (case in head(discrete_cases, -1)) {
    atoms <- law_support(case[[1]])$atoms
    expect_equal(sum(exp(log_density(case[[1]], atoms))), 1, tolerance = 1e-12)
  }
  expect_refusal(
    law_support(law_geometric(1e-12)), "Listing the values", "limit"
  )
})

test_that("values off the support get -Inf quietly, and NA stays NA", {
  for (case in head(discrete_cases, -1)) {
    expect_silent(found <- log_density(case[[1]], c(2.5, -1, Inf, NA)))
    expect_identical(found, c(-Inf, -Inf, -Inf, NA))
  }
  expect_identical(log_density(law_poisson(1), c("a", "0")), c(-Inf, -1))
  expect_identical(log_density(law_poisson(1), list(1:2, NULL)), c(-Inf, -1))
  expect_identical(dim(log_density(law_normal(), diag(2))), c(2L, 2L))
})

test_that("a tiny chance of interacting keeps its digits", {
  law <- law_sparse(law_poisson(1e-18), 1e-20)
  expect_equal(law_nonzero_prob(law) * 1e20, 1)
  expect_equal(log_density(law, 1), log(1e-20))
})

test_that("in a mixture an atom outweighs a density", {
  law <- law_mixture(law_bernoulli(0.5), law_normal(), weights = c(0.2, 0.8))
  expect_equal(exp(log_density(law, 0:2)), c(0.1, 0.1, 0.8 * dnorm(2)))
  expect_identical(law_is_atom(law, 0:2), c(TRUE, TRUE, FALSE))
  expect_equal(
    exp(log_density(law_sparse(law, 0.45), 0:2)), c(0.55, 0.05, 0.4 * dnorm(2))
  )
})

test_that("categories go by name or by number", {
  signed <- law_categorical(c("-1" = 0.2, "0" = 0.5, "1e1" = 0.3))
  expect_equal(exp(log_density(signed, c(-1, 0, 10, 1))), c(0.2, 0.5, 0.3, 0))
  ties <- law_sparse(law_categorical(c(friend = 0.75, foe = 0.25)), 0.4)
  values <- c("0", "friend", "foe")
  expect_equal(exp(log_density(ties, factor(values))), c(0.6, 0.3, 0.1))
  draws <- simulate(ties, 5000, seed = 1)
  expect_gt(fit_p_value(draws, values, c(0.6, 0.3, 0.1)), 1e-3)
})

test_that("Markov paths have the chain's law", {
  paths <- as.matrix(expand.grid(rep(list(0:1), 5)))
  chains <- list(
    law_markov(0.3, 0.8), law_markov(0.02, 0.4),
    law_markov(initial = 0, transition = rbind(c(0.6, 0.4), c(0.9, 0.1))),
    law_markov(initial = 0.5, transition = rbind(c(0, 1), c(0.5, 0.5)))
  )
  for (law in chains) {
    expected <- apply(paths, 1, chain_log_prob, law)
    expect_equal(log_density(law, paths), expected)
    draws <- simulate(law, 2e4, seed = 3, snapshots = 5) %*% 2^(0:4)
    expect_true(all(expected[draws + 1] > -Inf))
    expect_gt(fit_p_value(draws, 0:31, exp(expected)), 1e-3)
  }
  expect_equal(log_density(chains[[1]], c(1, NA, 1, 1)), log(0.3 * 0.8))
  expect_identical(log_density(chains[[1]], c(0, 2)), -Inf)
})

test_that("marks are conditioned on not being 0", {
  law <- law_markov(0.5, 0.8, marks = law_poisson(1))
  mark <- dpois(1:20, 1) / (1 - exp(-1))
  expect_equal(
    log_density(law, c(2, 1, 0)), log(0.5 * 0.8 * 0.2 * mark[2] * mark[1])
  )
  draws <- simulate(law, 4000, seed = 1, snapshots = 3)
  expect_gt(fit_p_value(draws[, 3], 0:20, c(0.5, 0.5 * mark)), 1e-3)
})

test_that("layers add up, by name or by position", {
  chain <- law_markov(0.3, 0.8)
  law <- law_layers(a = law_bernoulli(0.2), b = law_normal(), c = chain)
  draws <- simulate(law, 50, seed = 1, snapshots = 4)
  expect_identical(lengths(draws), c(a = 50L, b = 50L, c = 200L))
  expected <- dbinom(draws$a, 1, 0.2, log = TRUE) + dnorm(draws$b, log = TRUE) +
    apply(draws$c, 1, chain_log_prob, chain)
  expect_equal(log_density(law, rev(draws)), expected)
  expect_equal(log_density(law, unname(draws)), expected)

  two <- law_layers(law_bernoulli(0.2), law_bernoulli(0.4))
  expect_equal(log_density(two, rbind(1:0, c(NA, 1))), log(c(0.12, 0.4)))
  expect_equal(log_density(two, c(1, 1)), log(0.08))
  expect_identical(dim(simulate(two, 3, snapshots = 2)[[2]]), 3:2)
  expect_refusal(log_density(two, list(1, 0:1)), "describe 1 and 2 pairs")
  expect_refusal(log_density(two, list()), "at least one layer")
})

test_that("a seed repeats the draws and leaves the session's stream alone", {
  set.seed(1)
  before <- .Random.seed
  law <- law_normal()
  expect_identical(simulate(law, 3, seed = 9), simulate(law, 3, seed = 9))
  expect_identical(.Random.seed, before)
})

test_that("bad arguments are refused", {
  law <- law_poisson(1)
  expect_refusal(log_density(law), "`x` is missing")
  expect_refusal(log_density(law, mean), "`x` must be a vector, matrix or list")
  expect_refusal(log_density(law, cars), "`x` must be a vector or list")
  expect_refusal(simulate(law, -1), "`nsim` must be a whole number")
  expect_refusal(simulate(law, seed = "a"), "`seed` must be a whole number")
  expect_refusal(simulate(law, snapshot = 2), "Unknown argument `snapshot`")
  expect_refusal(simulate(law_markov(0.1, 0.5)), "`snapshots` is missing")
  expect_refusal(simulate(law, 1e6, snapshots = 1e6), "take 8 TB", "limit")
})
