plain_fit <- function(x, k = 2, ...) {
  fit_sbm(x, k, structure = "homogeneous", degree_correction = FALSE, ...)
}

clear_fit <- function(within, between, ..., snapshots = NULL) {
  set.seed(1)
  model <- sbm_model(80, 2, within, between, snapshots)
  plain_fit(sample_interactions(model), ...)
}

# The data of the pairs within blocks: a vector, or a row per pair over time.
within_values <- function(fit) {
  same <- outer(labels(fit), labels(fit), `==`) & upper.tri(diag(fit$data$n))
  drop(matrix(as.array(fit$data), length(same))[c(same), ])
}

standard_errors <- function(fit) sqrt(diag(vcov(fit)))

test_that("with sure labels a probability has Wilson's interval", {
  fit <- clear_fit(law_bernoulli(0.7), law_bernoulli(0.05))
  x <- within_values(fit)
  test <- stats::prop.test(sum(x), length(x), conf.level = 0.9, correct = FALSE)
  limits <- confint(fit, "within:prob", level = 0.9)
  expect_equal(c(limits), c(test$conf.int), tolerance = 2e-3)
  expect_identical(dimnames(limits), list("within:prob", c("5 %", "95 %")))
})

test_that("a probability of 0 has an interval of some width", {
  fit <- clear_fit(law_bernoulli(0.7), law_bernoulli(0))
  fit$laws$between <- law_bernoulli(0)
  pairs <- prod(table(labels(fit)))
  expect_equal(
    c(confint(fit, 2)), c(0, 3.84 / (pairs + 3.84)), tolerance = 1e-3
  )
})

test_that("the error of overdispersed counts is the sandwich, without NA", {
  set.seed(1)
  model <- sbm_model(80, 2, law_geometric(0.1), law_poisson(0.1))
  x <- as.matrix(sample_interactions(model))
  x[1:20, 21:60] <- x[21:60, 1:20] <- NA
  fit <- plain_fit(x, family = "poisson")
  values <- stats::na.omit(within_values(fit))
  expect_equal(
    standard_errors(fit)[[1L]], stats::sd(values) / sqrt(length(values)),
    tolerance = 0.01
  )
})

test_that("sparse normal weights have the textbook errors", {
  law <- \(mean, density) law_sparse(law_normal(mean, 2), density)
  fit <- clear_fit(law(9, 0.7), law(0, 0.2), family = "sparse_normal")
  x <- within_values(fit)
  links <- sum(x != 0)
  expect_equal(
    standard_errors(fit)[1:3] /
      c(sqrt(0.21 / length(x)), 2 / sqrt(links), 2 / sqrt(2 * links)),
    rep(1, 3),
    tolerance = 0.06, ignore_attr = TRUE
  )
})

test_that("a chain's persistence has the error of a share of its trials", {
  fit <- clear_fit(
    law_markov(0.3, 0.7), law_markov(0.02, 0.3),
    family = "markov", snapshots = 10
  )
  trials <- sum(within_values(fit)[, -10L])
  expect_equal(
    standard_errors(fit)[["within:persistence"]] / sqrt(0.21 / trials), 1,
    tolerance = 0.06
  )
})

test_that("a layer and its copy have estimates that move together", {
  x <- clear_fit(law_bernoulli(0.7), law_bernoulli(0.05))$data
  fit <- plain_fit(list(a = x, b = x), along = "layer")
  correlation <- stats::cov2cor(vcov(fit))
  expect_gt(correlation["a:within:prob", "b:within:prob"], 0.98)
  expect_lt(abs(correlation["a:within:prob", "b:between:prob"]), 0.01)
})

test_that("returned arcs count once, and each side's pairs are counted", {
  set.seed(1)
  chances <- matrix(c(0.5, 0.2, 0.2, 0.4), 2)
  part <- list(presence = laws_part(law_bernoulli, chances))
  fit <- hand_fit(part, rep(1:2, c(30, 20)))
  fit$data <- as_interactions(as.matrix(simulate(fit)), directed = TRUE)
  fit$laws$kernel[] <- lapply(chances, law_bernoulli)
  expected <- chances * (1 - chances) / c(435, 600, 600, 190)
  expect_equal(
    unname(diag(vcov(fit))) / c(expected), rep(1, 4), tolerance = 0.1
  )
  expect_equal(stats::cov2cor(vcov(fit))["1->2:prob", "2->1:prob"], 1)

  across <- matrix(NA, 3, 3)
  across[1:2, 3L] <- chances[, 1L]
  part <- list(presence = laws_part(law_bernoulli, across))
  fit <- hand_fit(part, rep(1:3, c(30, 20, 40)), rows = 50L)
  fit$data <- simulate(fit)
  fit$laws$kernel[] <- lapply(chances[, 1L], law_bernoulli)
  expected <- c(0.25 / 1200, 0.16 / 800)
  expect_equal(unname(diag(vcov(fit))) / expected, rep(1, 2), tolerance = 0.1)
})

test_that("with doubt, the information is less the variance of the score", {
  set.seed(1)
  model <- sbm_model(80, 2, law_poisson(2), law_poisson(1.45))
  # The draws of labels leave each ratio with an error of about a quarter.
  ratios <- replicate(8, {
    fit <- plain_fit(sample_interactions(model), family = "poisson")
    x <- as.matrix(fit$data)
    rates <- tidy.sbm_fit(fit)$estimate
    chance <- block_probabilities(fit)[, 1L]
    totals <- replicate(500, {
      first <- stats::runif(80) < chance
      apart <- outer(first, first, `!=`)[upper.tri(x)]
      rowsum(cbind(x[upper.tri(x)], 1), +apart)
    })
    information <- diag(rowMeans(totals[, 2L, ]) / rates)
    missing <- stats::var(t(totals[, 1L, ] / rates - totals[, 2L, ]))
    louis <- diag(solve(information - missing) - solve(information))
    seed <- .Random.seed
    added <- diag(vcov(fit)) - Matrix::diag(estimate_covariance(fit)$known)
    expect_identical(.Random.seed, seed)
    unname(added / louis)
  })
  expect_equal(apply(ratios, 1L, stats::median), c(1, 1), tolerance = 0.25)
})

test_that("the share of missing information is found among many parameters", {
  set.seed(1)
  shifts <- centred_draws(matrix(stats::rnorm(1e5, sd = sqrt(0.5)), 1000L))
  known <- Matrix::Diagonal(100L)
  widened <- with_feedback(shifts, standard_products(shifts, known))
  expect_equal(sum(widened^2) / sum(shifts^2), 2, tolerance = 0.05)
})

test_that("each family has the information that it is known to have", {
  variance <- function(law, values) {
    law_influence(law, c(1, 0 * seq_along(values)[-1L]), list(
      values = values, timed = FALSE
    ))$variance
  }
  shares <- c(0.2, 0.5, 0.3)
  expect_equal(variance(law_categorical(shares), 0:2), shares * (1 - shares))
  expect_equal(variance(law_histogram(0:3, shares), 1), shares * (1 - shares))
  expect_equal(variance(law_geometric(0.2), 1), 0.2^2 * 0.8, tolerance = 1e-6)
  expect_equal(variance(law_exponential(3), 1), 9, tolerance = 0.01)
  expect_equal(variance(law_negbinomial(2, 4), 1)[2L], 12, tolerance = 1e-6)
  apart <- law_mixture(law_normal(-50), law_normal(50), weights = c(1, 3))
  expect_equal(
    variance(apart, 50), c(3 / 16, 4, 2, 3 / 16, 4 / 3, 2 / 3), tolerance = 1e-3
  )
})

test_that("a parameter that all classes share is estimated from all", {
  pooled <- pool_estimates(
    c(p = 0.1, mean = 1, p = 0.1, mean = 2), c(3, 1, 6, 1)
  )
  expect_equal(pooled$variance[pooled$column], c(2, 1, 2, 1))
})

test_that("tidy() has the same intervals, and those of the blocks' shares", {
  fit <- clear_fit(law_bernoulli(0.7), law_bernoulli(0.05))
  table <- tidy.sbm_fit(fit, conf.int = TRUE, conf.level = 0.8)
  expect_equal(table$std.error, unname(standard_errors(fit)))
  expect_equal(table$conf.high, unname(confint(fit, level = 0.8)[, 2L]))
  blocks <- tidy.sbm_fit(fit, "blocks", conf.int = TRUE)
  test <- stats::prop.test(blocks$size[1L], 80, correct = FALSE)
  expect_equal(c(blocks$conf.low[1L], blocks$conf.high[1L]), c(test$conf.int))
})

test_that("given laws have no errors, and wrong arguments are refused", {
  given <- small_fit()
  expect_refusal(vcov(given), "were given")
  expect_identical(
    tidy.sbm_fit(given, conf.int = TRUE)$conf.low, rep(NA_real_, 2)
  )
  own <- \(rate) law_custom(
    \(x) stats::dpois(x, rate, TRUE), \(n) rpois(n, rate)
  )
  custom <- fit_sbm(given$data, 2, own(1.6), own(1))
  expect_identical(nrow(tidy.sbm_fit(custom, conf.int = TRUE)), 0L)
  fit <- plain_fit(given$data, 1, family = "poisson")
  expect_refusal(confint(fit, "lambda"), "Choose among \"within:lambda\".")
  expect_refusal(confint(fit, level = 1), "`level` must be")
})

test_that("fits at the edge of what is possible have sound intervals", {
  for (case in Filter(\(case) case$fit$estimated, degenerate_fits())) {
    table <- tidy.sbm_fit(case$fit, conf.int = TRUE)
    inside <- table$conf.low <= table$estimate &
      table$estimate <= table$conf.high
    expect_identical(inside, ifelse(is.na(table$std.error), NA, TRUE))
  }
})

test_that("standard errors and bins' names survive values far from 0", {
  set.seed(1)
  x <- sample_interactions(sbm_model(40, 2, law_normal(3), law_normal(0)))
  shifted <- function(by, family) {
    values <- (as.matrix(x) + by) * (1 - diag(40))
    fit <- fit_sbm(values, 2, family = family, degree_correction = FALSE)
    tidy.sbm_fit(fit, conf.int = TRUE)
  }
  near <- shifted(10, "normal")
  sd <- near$estimate[near$term == "sd"]
  by_hand <- c(rbind(sd / sqrt(c(380, 400)), sd / sqrt(c(760, 800))))
  expect_equal(near$std.error, by_hand, tolerance = 0.05)
  for (by in c(1e5, 1e9)) {
    far <- shifted(by, "normal")
    expect_equal(far$std.error, near$std.error, tolerance = 1e-3)
  }
  expect_identical(anyDuplicated(shifted(1e5, "empirical")[1:2]), 0L)

  errors <- function(by) {
    law <- law_mixture(law_normal(by), law_normal(by + 3))
    law_influence(law, c(0, 1), list(values = 0:1, timed = FALSE))$variance
  }
  expect_equal(errors(1e5), errors(0), tolerance = 1e-3)
})

test_that("the formula for link probabilities is the general influence", {
  prob <- c(0, 1e-5, 0.3, 1, 0.5)
  totals <- cbind(c(9, 0), c(1e5, 1), c(14, 6), c(0, 3), c(0, 0))
  outcomes <- list(values = c(0, 1), timed = FALSE)
  general <- laws_influence(
    lapply(prob, law_bernoulli), totals, outcomes, list(law_parameters),
    c(prob = 1)
  )
  expect_equal(
    proportion_influence(prob, totals), general,
    tolerance = 1e-6, ignore_attr = TRUE
  )
})

test_that("the summary of a histogram has the errors of a sample's mean", {
  set.seed(1)
  model <- sbm_model(
    80, 2, law_sparse(law_exponential(1 / 3), 0.6),
    law_sparse(law_exponential(1), 0.3)
  )
  x <- sample_interactions(model)
  fit <- fit_sbm(x, 2, family = "empirical", degree_correction = FALSE)
  table <- tidy.sbm_fit(fit, "summary", conf.int = TRUE)
  expect_identical(table$term, rep(c("density", "mean", "sd"), 2L))
  values <- as.matrix(x)
  within <- values[upper.tri(values) & outer(labels(fit), labels(fit), "==")]
  met <- within[within > 0]
  expect_equal(
    table$estimate[1:3], c(mean(within > 0), mean(met), stats::sd(met)),
    tolerance = 0.05
  )
  expect_equal(
    table$std.error[2L], stats::sd(met) / sqrt(length(met)), tolerance = 0.1
  )
  plain <- update(fit, family = "sparse_exponential")
  expect_identical(tidy.sbm_fit(plain, "summary"), tidy.sbm_fit(plain))
})
