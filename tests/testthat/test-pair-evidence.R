test_that("static evidence is the log ratio, and 0 where unobserved", {
  set.seed(1)
  for (lambda in c(0.2, 5)) {
    values <- replace(rpois(190, lambda), 1:3, NA)
    ratio <- dpois(values, 2, log = TRUE) - dgeom(values, 0.4, log = TRUE)
    expect_equal(
      evidence_of_all_pairs(
        static_of_values(values), law_poisson(2), law_geometric(0.4)
      ),
      replace(ratio, 1:3, 0)
    )
  }
  values <- rnorm(choose(400, 2))
  expect_equal(
    pair_evidence(static_of_values(values), law_normal(1), law_normal(0))$value,
    values - 0.5
  )
})

test_that("binary data needs one number", {
  x <- static_of_values(c(1, 0, 0, 1, 0, 0))
  laws <- lapply(c(0.5, 0.25, 0), law_bernoulli)
  evidence <- pair_evidence(x, laws[[1]], laws[[2]])
  expect_equal(c(evidence$value, evidence$silent), log(c(2, 2 / 3)))
  densities <- pair_log_densities(x, laws)
  expect_equal(densities$value, log(matrix(c(0.5, 0.25, 0), 2, 3, TRUE)))
  expect_equal(densities$silent, log(c(0.5, 0.75, 1)))
  empty <- pair_log_densities(static_of_values(numeric(3)), laws[c(3, 3)])
  expect_identical(dim(empty$value), c(0L, 2L))
})

test_that("different supports give infinite evidence of the right sign", {
  evidence <- function(values, within, between) {
    evidence_of_all_pairs(static_of_values(values), within, between)
  }
  expect_identical(
    evidence(c(1, 0, 0), law_bernoulli(1), law_bernoulli(0)), c(Inf, -Inf, -Inf)
  )
  expect_identical(
    evidence(c(0, 2, 2.5), law_poisson(1), law_normal()), c(Inf, Inf, -Inf)
  )
  expect_equal(
    evidence(c(0, -1, 1), law_sparse(law_exponential(), 0.5), law_normal()),
    c(Inf, -Inf, log(0.5 * dexp(1) / dnorm(1)))
  )
  poisson <- law_custom(\(x) dpois(x, 2, log = TRUE))
  expect_equal(evidence(0:2, poisson, law_poisson(1)), 0:2 * log(2) - 1)
})

test_that("temporal evidence is that of the dense paths", {
  set.seed(2)
  paths <- matrix(sample(c(0:2, NA), 315, TRUE, c(30, 3, 2, 1)), 45)
  f <- law_markov(0.2, 0.7, marks = law_geometric(0.5))
  g <- law_markov(initial = 0.1, transition = rbind(c(0.8, 0.2), c(1, 0)))
  marks <- rowSums(paths, na.rm = TRUE) * log(0.5)
  chain <- \(law) apply(paths, 1, chain_log_prob, law)
  independent <- rowSums(dpois(paths, 0.3, log = TRUE), na.rm = TRUE)
  x <- as_interactions(array_of_paths(paths))
  expect_equal(
    evidence_of_all_pairs(x, f, law_poisson(0.3)),
    chain(f) + marks - independent
  )
  binary <- as_interactions(array_of_paths(sign(paths)))
  expected <- chain(f) - chain(g)
  expect_true(any(expected == Inf))
  expect_equal(evidence_of_all_pairs(binary, law_markov(0.2, 0.7), g), expected)
})

test_that("a matrix is one snapshot of a chain", {
  x <- static_of_values(c(1, 0, 0))
  expect_equal(
    evidence_of_all_pairs(x, law_markov(0.5, 0.9), law_markov(0.25, 0.1)),
    log(c(2, 2 / 3, 2 / 3))
  )
})

test_that("layers add their evidence, matched by name", {
  set.seed(3)
  for (density in c(0.2, 1)) {
    values <- cbind(rbinom(45, 1, 0.2), rnorm(45) * rbinom(45, 1, density))
    layers <- array_of_paths(values)
    dimnames(layers) <- list(NULL, NULL, c("tie", "score"))
    score <- \(mean) law_sparse(law_normal(mean), density)
    f <- law_layers(score = score(1), tie = law_bernoulli(1))
    g <- law_layers(score(0), law_bernoulli(0.5))
    x <- as_interactions_for(layers, f)
    expect_equal(
      evidence_of_all_pairs(x, f, g),
      log(2 * values[, 1]) + (values[, 2] - 0.5) * (values[, 2] != 0)
    )
  }
  x <- as_interactions(array_of_paths(cbind(0:2, 1)), along = "layer")
  expect_equal(
    evidence_of_all_pairs(x, law_poisson(2), law_poisson(1)), 1:3 * log(2) - 2
  )
  expect_refusal(
    pair_evidence(x, law_layers(g$layers[1]), law_layers(g$layers[1])),
    "are needed"
  )
  expect_refusal(
    pair_evidence(static_of_values(1), f, g), "but `x` has none", "data"
  )
})

test_that("list-valued data is weighed as a whole list", {
  patterns <- matrix(list(numeric()), 3, 3)
  patterns[[1, 3]] <- patterns[[3, 1]] <- c(0.2, 0.5)
  x <- as_interactions(patterns)
  expect_equal(
    evidence_of_all_pairs(x, point_pattern_law(2), point_pattern_law(1)),
    c(0, 2, 0) * log(2) - 1
  )
})

test_that("data that no law allows is named", {
  refuse <- function(x, law, message, other = law) {
    expect_refusal(pair_evidence(x, law, other), message, "data")
  }
  poisson <- law_poisson(1)
  chain <- law_markov(0.1, 0.5)
  refuse(
    static_of_values(c(1, 2.5, 3)), poisson,
    "pair (\"1\", \"3\") has the value 2.5, which none of the laws allows"
  )
  refuse(static_of_values(c(0, 0, -1)), poisson, "\"3\") has the value -1,")
  refuse(
    static_of_values(c(1, 1, 0, 0, 0, 0)), law_bernoulli(1),
    "(\"1\", \"4\") has the value 0 (no interaction)"
  )
  counts <- array_of_paths(rbind(c(0, 1), c(0, 0), c(1, 3)))
  refuse(
    as_interactions(counts), chain,
    "(\"2\", \"3\") has the value 3 in snapshot 2,"
  )
  refuse(
    as_interactions(counts, along = "layer"), law_bernoulli(0.5),
    "has the value 3 in layer \"2\","
  )
  refuse(
    as_interactions(sign(counts)), law_markov(0.1, 1),
    "(\"1\", \"2\") has a history,"
  )
  refuse(
    as_interactions(sign(counts), along = "layer"), law_bernoulli(1),
    "(\"1\", \"2\") has a combination of values,", law_bernoulli(0)
  )
})
