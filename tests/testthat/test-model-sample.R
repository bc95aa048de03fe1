# The counts of interacting pairs, standardised, for each pair of blocks.
block_count_scores <- function(x, prob) {
  blocks <- outer(as.integer(x$planted), seq_len(nrow(prob)), `==`)
  links <- crossprod(blocks, (as.matrix(x) != 0) %*% blocks)
  sizes <- colSums(blocks)
  halve <- 1 + diag(nrow(prob))
  pairs <- (outer(sizes, sizes) - diag(sizes, nrow(prob))) / halve
  scores <- (links / halve - pairs * prob) / sqrt(pairs * prob * (1 - prob))
  scores[upper.tri(scores, diag = TRUE)]
}

expect_canonical <- function(x) {
  x$planted <- NULL
  again <- suppressMessages(as_interactions(as.array(x)))
  fields <- c("kind", "from", "to", "start", "end", "value")
  testthat::expect_identical(unclass(x)[fields], unclass(again)[fields])
}

test_that("blocks have their proportions, in random order", {
  set.seed(1)
  empty <- law_bernoulli(0)
  model <- sbm_model(100, 3, empty, empty, proportions = 3:1)
  labels <- planted_labels(sample_interactions(model))
  expect_identical(tabulate(labels), c(50L, 33L, 17L))
  expect_true(is.unsorted(labels))

  model <- sbm_model(c("a", "b", "c"), 2, law_bernoulli(1), empty)
  x <- sample_interactions(model, c(b = 1, c = 2, a = 2))
  expect_identical(planted_labels(x), factor(c(a = 2, b = 1, c = 2)))
  expect_identical(c(x$from, x$to), c(1L, 3L))
})

test_that("pairs follow their blocks' laws", {
  set.seed(2)
  prob <- matrix(c(0.9, 0.02, 0.3, 0.02, 0.005, 0.1, 0.3, 0.1, 0.6), 3)
  kernel <- matrix(lapply(prob, law_bernoulli), 3)
  x <- sample_interactions(sbm_model(400, kernel = kernel, proportions = 1:3))
  expect_lt(sum(block_count_scores(x, prob)^2), qchisq(0.999, 6))
  expect_canonical(x)
  for (k in c(1, 2, 12)) {
    model <- sbm_model(360, k, law_poisson(0.4), law_geometric(0.9))
    x <- sample_interactions(model)
    scores <- block_count_scores(x, 0.1 + diag(0.9 - exp(-0.4), k))
    expect_lt(sum(scores^2), qchisq(0.999, length(scores)))
    expect_canonical(x)
  }
})

test_that("each pair has its own chance, and values have their law", {
  model <- sbm_model(5, 2, law_poisson(2), law_poisson(0.3))
  samples <- simulate(model, 300, seed = 1, labels = c(1, 2, 1, 2, 1))
  values <- vapply(samples, as.matrix, diag(5))
  expect_gt(fit_p_value(values[1, 5, ], 0:20, dpois(0:20, 2)), 1e-3)
  expect_gt(fit_p_value(values[4, 5, ], 0:20, dpois(0:20, 0.3)), 1e-3)
  expect_identical(simulate(model, seed = 1), simulate(model, seed = 1))
})

test_that("long sparse rows come out in order", {
  set.seed(3)
  kernel <- matrix(
    lapply(c(0, 0.01, 0.01, 0.01, 0, 0, 0.01, 0, 0), law_bernoulli), 3
  )
  model <- sbm_model(2e4, kernel = kernel, proportions = c(1, 500, 500))
  x <- sample_interactions(model)
  expect_false(is.unsorted(x$from * 2e4 + x$to, strictly = TRUE))
  expect_equal(length(x$from), 20 * 19980 * 0.01, tolerance = 0.05)
})

test_that("paths follow their blocks' chains", {
  set.seed(4)
  laws <- list(
    law_markov(0.05, 0.7),
    law_markov(initial = 0.6, transition = rbind(c(0.7, 0.3), c(0.8, 0.2)))
  )
  x <- sample_interactions(sbm_model(200, 2, laws[[1]], laws[[2]], 4))
  expect_canonical(x)
  code <- matrix(as.array(x), ncol = 4) %*% 2^(0:3)
  apart <- outer(x$planted, x$planted, `!=`)
  for (i in 1:2) {
    prob <- exp(
      apply(expand.grid(rep(list(0:1), 4)), 1, chain_log_prob, laws[[i]])
    )
    draws <- code[lower.tri(apart) & apart == (i - 1)]
    expect_gt(fit_p_value(draws, 0:15, prob), 1e-3)
  }
})

test_that("marks and independent snapshots fill every active snapshot", {
  set.seed(5)
  binomial <- law_custom(\(x) dbinom(x, 2, 0.5, TRUE), \(n) rbinom(n, 2, 0.5))
  cases <- list(
    list(
      law_markov(0.4, 0.9, marks = law_geometric(0.6)),
      c(0.6, 0.4 * dgeom(0:19, 0.6))
    ),
    list(law_poisson(0.7), dpois(0:20, 0.7)),
    list(binomial, dbinom(0:20, 2, 0.5))
  )
  for (case in cases) {
    x <- sample_interactions(sbm_model(80, 2, case[[1]], case[[1]], 4))
    expect_canonical(x)
    third <- as.array(x)[, , 3]
    expect_gt(fit_p_value(third[lower.tri(third)], 0:20, case[[2]]), 1e-3)
  }
})

test_that("certain and impossible events are exact, at any size", {
  set.seed(6)
  x <- sample_interactions(
    sbm_model(4, 2, law_markov(1, 1), law_markov(0, 0), 2e9)
  )
  expect_identical(c(x$start, x$end), rep(c(1L, 2000000000L), each = 2))
  flip <- law_markov(initial = 0, transition = 1 - diag(2))
  x <- sample_interactions(sbm_model(2, 1, flip, flip, 5))
  expect_identical(c(x$start, x$end), c(2L, 4L, 2L, 4L))
  x <- sample_interactions(sbm_model(9, 2, flip, flip, 1))
  expect_length(x$from, 0)
  x <- sample_interactions(sbm_model(1, 1, law_normal(), law_normal()))
  expect_identical(dim(x), c(1L, 1L))

  rare <- law_markov(2e-15, 0.5)
  x <- sample_interactions(sbm_model(1e5, 2, rare, rare, 1e9))
  expect_equal(length(x$from), 5000, tolerance = 0.05)
  expect_equal(mean(x$end - x$start + 1), 2, tolerance = 0.05)
  expect_gt(ks.test(unique(x$start), punif, 0, 1e9)$p.value, 1e-3)
})

test_that("layers, categories and point patterns are sampled", {
  set.seed(7)
  layers <- function(level) {
    law_layers(
      tie = law_bernoulli(level), score = law_normal(level),
      kind = law_sparse(law_categorical(c(a = level, b = 1 - level)), 0.3),
      events = point_pattern_law(level), contact = law_markov(level, level)
    )
  }
  x <- sample_interactions(sbm_model(30, 2, layers(1), layers(0.01), 3))
  expect_identical(check_interactions(x), x)
  expect_identical(
    vapply(x$layers, \(layer) paste(layer$kind, typeof(layer$value)), ""),
    c(
      tie = "static NULL", score = "static double", kind = "static character",
      events = "static list", contact = "temporal NULL"
    )
  )
  same <- outer(x$planted, x$planted, `==`)
  evidence <- evidence_of_all_pairs(x, layers(1), layers(0.01))
  expect_identical(evidence > 0, same[lower.tri(same)])
})

test_that("the expected size is that of the chain", {
  paths <- as.matrix(expand.grid(rep(list(0:1), 6)))
  stats <- cbind(
    ever = rowSums(paths) > 0, spells = rowSums(paths > cbind(0, paths[, -6])),
    on = rowSums(paths)
  )
  for (chain in list(c(0.7, 0.1, 0.3), c(0, 0.9, 0.8), c(0.4, 0, 0))) {
    transition <- rbind(c(1 - chain[2], chain[2]), c(chain[3], 1 - chain[3]))
    law <- law_markov(initial = chain[1], transition = transition)
    prob <- exp(apply(paths, 1, chain_log_prob, law))
    expect_equal(chain_means(chain, 6), colSums(prob * stats))
  }
})

test_that("what cannot be stored is refused", {
  dense <- sbm_model(1e6, 2, law_normal(), law_normal(1))
  expect_refusal(
    sample_interactions(dense),
    "about 500,000,000,000 interactions would take 16 TB", "limit"
  )
  busy <- law_markov(0.5, 0.5)
  expect_refusal(
    simulate(sbm_model(99, 2, busy, busy, 1e9)), "would take", "limit"
  )
  named <- law_categorical(c(a = 0.5, b = 0.5))
  expect_refusal(simulate(sbm_model(4, 2, named, named, 2)), "named categories")
})

test_that("the entry points check their input", {
  expect_refusal(
    .Call(C_sample_pairs, 1:3, 2L, c(0, 0), 0), "`labels`", "damaged"
  )
  expect_refusal(
    .Call(C_sample_pairs, 1:2, 2L, c(0, NA), 0), "`prob`", "damaged"
  )
  expect_refusal(
    .Call(C_sample_pairs, 1:2, 2L, c(0, 0), -1), "`expected`", "damaged"
  )
  expect_refusal(
    .Call(C_sample_spells, c(1, 1, 1), 2L, 5L, 0), "`type`", "damaged"
  )
  # Far more pairs than announced.
  expect_length(.Call(C_sample_pairs, rep(1L, 99), 1L, c(1, 1), 0)$to, 4851)
})

test_that("a bipartite model with two numbers of nodes is refused as damaged", {
  model <- sbm_model(
    c(rows = 5, columns = 7),
    kernel = matrix(lapply(c(0.5, 0.1, 0.1, 0.5), law_bernoulli), 2L)
  )
  model$n <- c(12L, 12L)
  expect_error(sample_interactions(model), class = "anysbm_error_damaged")
})
