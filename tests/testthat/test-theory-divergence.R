orders <- c(0.01, 0.25, 0.5, 1, 1.5)

test_that("laws of counts agree with the definition", {
  x <- 0:150
  cases <- list(
    list(law_poisson(3), dpois(x, 3), law_poisson(4), dpois(x, 4)),
    list(
      law_geometric(0.5), dgeom(x, 0.5), law_geometric(0.4), dgeom(x, 0.4)
    ),
    list(
      law_negbinomial(2, 1), dnbinom(x, 2, mu = 1),
      law_negbinomial(2, 3), dnbinom(x, 2, mu = 3)
    ),
    list(
      law_negbinomial(5, 1), dnbinom(x, 5, mu = 1),
      law_negbinomial(2, 3), dnbinom(x, 2, mu = 3)
    ),
    list(law_poisson(3), dpois(x, 3), law_geometric(0.3), dgeom(x, 0.3)),
    list(law_bernoulli(0.2), dbinom(x, 1, 0.2), law_poisson(2), dpois(x, 2)),
    list(
      law_histogram(c(-1, 0, 3), c(0.4, 0.6), TRUE), c(0.4, 0.2, 0.2, 0.2),
      law_categorical(1:4 / 10), 1:4 / 10
    ),
    list(
      law_categorical(c(a = 0.3, b = 0.7)), c(0.3, 0.7, 0),
      law_categorical(c(c = 0.2, b = 0.3, a = 0.5)), c(0.5, 0.3, 0.2)
    ),
    list(
      law_sparse(law_mixture(law_bernoulli(0.5), law_bernoulli(1)), 0.1),
      c(0.9, 0.1), law_bernoulli(0.3), c(0.7, 0.3)
    )
  )
  for (case in cases) {
    expect_relative(
      renyi_divergence(case[[1L]], case[[3L]], orders),
      vapply(orders, renyi_by_definition, 0, f = case[[2L]], g = case[[4L]])
    )
  }
})

test_that("quadrature agrees with the closed forms, also far into the tails", {
  pairs <- list(
    list(law_normal(0, 1), law_normal(0.5, 1.3)),
    list(law_normal(0, 1), law_normal(300, 1)),
    list(law_normal(2, 1.73), law_normal(0, 1)),
    list(law_normal(0, 1e-4), law_normal(1, 50)),
    list(law_exponential(0.34), law_exponential(1)),
    list(law_poisson(2e4), law_poisson(1e4)),
    list(law_poisson(10), law_poisson(1e-4)),
    list(law_geometric(0.21), law_geometric(0.5)),
    list(law_sparse(law_poisson(3), 0.2), law_sparse(law_poisson(9), 1e-3)),
    list(law_sparse(law_poisson(0.1), 1), law_sparse(law_poisson(0.2), 1)),
    list(law_sparse(law_normal(), 0.2), law_sparse(law_normal(40), 1e-3))
  )
  for (pair in pairs) {
    expect_relative(
      renyi_divergence(disguised(pair[[1L]]), pair[[2L]], orders),
      renyi_divergence(pair[[1L]], pair[[2L]], orders), 1e-8
    )
  }
})

test_that("a huge divergence is not taken for an infinite one", {
  sparse <- \(lambda) law_sparse(law_poisson(lambda), 0.1)
  expect_relative(renyi_divergence(sparse(10), sparse(1), 30), 1e30 / 29)
})

test_that("densities of different families and supports are integrated", {
  root <- \(x) sqrt(dnorm(x, 1, 2) * dexp(x, 3))
  expect_relative(
    renyi_divergence(law_normal(1, 2), law_exponential(3)),
    -2 * log(integrate(root, 0, Inf, rel.tol = 1e-12)$value)
  )
  narrow <- law_histogram(c(0, 1), 1)
  wide <- law_histogram(c(0, 0.5, 4), c(1, 7) / 8)
  expect_relative(renyi_divergence(narrow, wide, orders), log(4))
  expect_identical(renyi_divergence(wide, narrow, 1), Inf)
})

test_that("an atom shares nothing with a density", {
  expect_identical(renyi_divergence(law_poisson(1), law_normal()), Inf)
  expect_identical(hellinger_distance(law_poisson(1), law_normal()), 1)
  half <- law_sparse(law_normal(), 0.5)
  expect_relative(renyi_divergence(law_normal(), half, orders), log(2))
  expect_identical(renyi_divergence(half, law_normal(), 1), Inf)
  mixed <- law_mixture(law_poisson(2), law_normal(), weights = c(3, 1))
  expect_relative(renyi_divergence(law_normal(), mixed, orders), log(4))
})

test_that("the tails alone can make a divergence infinite", {
  pairs <- list(
    list(law_normal(0, 1.74), law_normal(0, 1)),
    list(law_exponential(0.33), law_exponential(1)),
    list(law_exponential(1), law_exponential(3)),
    list(law_geometric(0.2), law_geometric(0.5)),
    list(law_geometric(0.9), law_poisson(50)),
    list(law_exponential(1), law_normal(0, 100)),
    list(law_normal(100, 1), law_exponential(1)),
    list(law_poisson(1e-3), law_categorical(rep(0.02, 50))),
    list(law_poisson(1), law_poisson(0))
  )
  for (pair in pairs) {
    for (wrap in c(identity, disguised, \(law) law_sparse(law, 1e-6))) {
      expect_identical(renyi_divergence(wrap(pair[[1L]]), pair[[2L]], 1.5), Inf)
    }
    expect_lt(renyi_divergence(pair[[1L]], pair[[2L]]), Inf)
  }
})

test_that("a divergence of 1e-12 keeps its digits", {
  # Each family, and its Fisher information at 0.4.
  families <- list(
    list(law_bernoulli, 1 / 0.24), list(law_poisson, 1 / 0.4),
    list(law_geometric, 1 / 0.096), list(law_exponential, 1 / 0.16),
    list(law_normal, 1), list(\(sd) law_normal(0, sd), 2 / 0.16)
  )
  for (family in families) {
    f <- family[[1L]](0.4 - 5e-7)
    g <- family[[1L]](0.4 + 5e-7)
    wanted <- orders / 2 * family[[2L]] * 1e-12
    for (wrap in c(identity, disguised)) {
      found <- renyi_divergence(wrap(f), g, orders, symmetric = TRUE)
      expect_relative(found, wanted, 1e-8)
    }
  }
  rare <- \(p) law_sparse(law_normal(), p)
  expect_relative(renyi_divergence(rare(4e-12), rare(1e-12)), 1e-12)
  expect_relative(hellinger_distance(rare(4e-12), rare(1e-12)), sqrt(5e-13))
  expect_identical(renyi_divergence(rare(0.1), rare(0.1), orders), numeric(5L))
})

test_that("the divergence is continuous at order 1", {
  f <- law_poisson(3)
  g <- law_geometric(0.3)
  expect_relative(
    renyi_divergence(f, g, 1 + c(-1e-12, 1e-12)), renyi_divergence(f, g, 1)
  )
})

test_that("the paper's formulas for dense networks hold", {
  expect_relative(
    renyi_divergence(law_bernoulli(0.3), law_bernoulli(0.1)),
    -2 * log(sqrt(0.7 * 0.9) + sqrt(0.3 * 0.1))
  )
  expect_relative(
    renyi_divergence(law_poisson(9), law_poisson(4)), (3 - 2)^2
  )
  expect_relative(
    renyi_divergence(law_normal(0, 2), law_normal(0, 5)), log(1 + 9 / 20)
  )
  e <- 1e-6
  near <- \(law, a, ...) renyi_divergence(law(a + e), law(a), ...) / e^2
  spread <- \(sd) law_normal(0, sd)
  expect_relative(near(law_bernoulli, 0.3), 1 / (4 * 0.3 * 0.7), 1e-5)
  expect_relative(near(law_poisson, 7), 1 / (4 * 7), 1e-5)
  expect_relative(near(spread, 1), 1 / 2, 1e-5)
  expect_relative(near(spread, 1, 1.5, symmetric = TRUE), 3 / 2, 1e-5)
  expect_relative(
    near(\(a) law_geometric(1 - a), 0.3), 1 / (4 * 0.3 * 0.7^2), 1e-5
  )
})

test_that("zero-inflated geometric laws are finite on the paper's leaf", {
  sparse <- \(a) law_sparse(law_geometric(1 - a), 0.01)
  a <- c(0.124, 0.126, 0.79, 0.8)
  found <- vapply(a, function(a) {
    renyi_divergence(sparse(a), sparse(0.5), 1.5, symmetric = TRUE)
  }, 0)
  expect_identical(is.finite(found), 0.5^3 < a & a < 0.5^(1 / 3))
})

test_that("layers and independent snapshots add up", {
  expect_relative(renyi_divergence(law_poisson(9), law_poisson(4), 0.5, 7), 7)
  f <- law_layers(a = law_poisson(9), b = law_normal(0, 2))
  g <- law_layers(b = law_normal(0, 5), a = law_poisson(4))
  expect_relative(renyi_divergence(f, g), 1 + log(1.45))
  expect_relative(renyi_divergence(f, g, snapshots = 3), 3 + 3 * log(1.45))
  chains <- list(law_markov(0.1, 0.5), law_markov(0.2, 0.7))
  expect_relative(
    renyi_divergence(
      law_layers(law_poisson(9), chains[[1L]]),
      law_layers(law_poisson(4), chains[[2L]]),
      snapshots = 6
    ),
    1 + renyi_divergence(chains[[1L]], chains[[2L]], snapshots = 6)
  )
})

test_that("custom laws are estimated, with an honest standard error", {
  set.seed(1)
  marked <- \(law) law_markov(0.1, 0.5, marks = law)
  for (wrap in c(identity, \(law) law_sparse(law, 1e-7), marked)) {
    f <- wrap(custom_normal_law(1))
    g <- wrap(custom_normal_law(2))
    exact <- renyi_divergence(wrap(law_normal()), wrap(law_normal(0, 2)), 1, 4)
    scores <- replicate(40L, {
      found <- renyi_divergence(f, g, 1, 4, draws = 2000)
      (found - exact) / attr(found, "std_error")
    })
    expect_lt(abs(mean(scores)), 0.6)
    expect_lt(abs(sd(scores) - 1), 0.35)
  }
  expect_null(attributes(exact))
  far <- renyi_divergence(point_pattern_law(16), point_pattern_law(4))
  expect_lt(abs(far - 4), 4 * attr(far, "std_error"))
  expect_lt(attr(far, "std_error"), 0.05)
  found <- hellinger_distance(custom_normal_law(2), law_normal())
  expect_lt(abs(found - sqrt(1 - sqrt(0.8))), 4 * attr(found, "std_error"))
})

test_that("bad arguments are refused", {
  f <- law_poisson(1)
  expect_refusal(renyi_divergence(f, 2), "`g` must be a law")
  expect_refusal(hellinger_distance(f), "`g` is missing")
  expect_refusal(renyi_divergence(f, f, c(1, 0)), "`order` must be a finite")
  expect_refusal(renyi_divergence(f, f, "a"), "one or more positive numbers")
  expect_refusal(renyi_divergence(f, f, symmetric = NA), "`symmetric` must be")
  expect_refusal(renyi_divergence(f, f, draws = 3), "`draws` must be")
  expect_refusal(renyi_divergence(f, law_layers(f)), "Only some of the laws")
  expect_refusal(
    renyi_divergence(f, law_markov(0.1, 0.5)), "`snapshots` is missing"
  )
  wrong <- law_custom(\(x) dexp(x, log = TRUE), \(n) rep(-1.5, n))
  expect_refusal(
    renyi_divergence(wrong, law_normal()), "drew -1.5, where its own density"
  )
})
