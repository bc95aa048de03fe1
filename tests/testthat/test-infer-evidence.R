skip_on_cran() # These take too long there.

# What must not pass for blocks, and what must not change them.

test_that("networks without blocks get one", {
  withr::local_seed(1)
  for (name in names(null_cases)) {
    fit <- suppressMessages(fit_sbm(null_cases[[name]](60)))
    expect_identical(fit$k, 1L, label = name)
  }
})

test_that("noise gets one block, and a warning if more are asked for", {
  withr::local_seed(1)
  cells <- \(values) matrix(values, 60L, 60L)
  noise <- list(
    as_interactions(undirected(cells(rbinom(3600, 1, 0.1)))),
    as_interactions(undirected(cells(rnorm(3600)))),
    as_interactions(loopless(cells(rpois(3600, 1))), directed = TRUE),
    as_interactions(cells(rpois(3600, 0.5)), bipartite = TRUE)
  )
  for (x in noise) {
    expect_identical(fit_sbm(x)$k, 1L + is_bipartite(x))
    expect_warning(
      fit <- fit_sbm(x, 2), "no evidence for",
      class = "anysbm_warning_no_signal"
    )
    expect_lt(mean(row_maxima(block_probabilities(fit))[1:60]), 0.75)
  }
})

test_that("the unit of counts makes no difference", {
  withr::local_seed(1)
  even <- poisson_case(60, 3, 2, 0.8)$a
  uneven <- uneven_network(60, uneven_draws$counts)$x
  for (x in list(even, uneven)) {
    run <- \(x) unclass(with_seed(1, fit_sbm(x)))[c("k", "labels", "criterion")]
    plain <- run(x)
    expect_gt(plain$k, 1L)
    expect_equal(run(20 * x), plain)
    expect_equal(run(x / 3), plain)
    expect_equal(run(x * 0.7 - x * (row(x) + col(x)) %% 2 * 1e-16), plain)
  }
})

test_that("extreme values and unobserved snapshots give whole fits", {
  withr::local_seed(1)
  expect_whole <- function(x, ...) {
    fit <- suppressWarnings(fit_sbm(x, ...), classes = "anysbm_warning")
    expect_true(is.finite(check_whole_fit(fit)$criterion))
  }
  for (size in c(1e-300, 1e15, 1e300)) {
    x <- symmetric_from(size * (rpois(66, 2) + rpois(66, 1) / 1e15), 12)
    expect_whole(x, 3)
    expect_whole(x, 3, family = "normal", degree_correction = TRUE)
  }
  expect_whole(symmetric_from(1e300 * rexp(6), 4), 4, family = "poisson")
  gaps <- random_snapshots(12, 5, c(1, NA))
  expect_whole(gaps, 1:3, family = "empirical", degree_correction = TRUE)
  expect_whole(matrix(0, 4, 4), 2, directed = TRUE)
  expect_whole(matrix(0, 1, 1), family = "categorical")
})

test_that("a law stands for its family", {
  withr::local_seed(1)
  x <- poisson_case(20, 2, 4, 1)$a
  fit <- fit_sbm(x, 2, family = law_geometric(0.5))
  expect_identical(fit$family, "geometric")
})

test_that("activity may have any law with one mode, but two modes are blocks", {
  withr::local_seed(1)
  links <- function(activity) {
    n <- length(activity)
    undirected(matrix(rbinom(n^2, 1, 12 * tcrossprod(activity) / n), n))
  }
  expect_identical(fit_sbm(links(runif(1500, 0.2, 1.8)))$k, 1L)
  expect_identical(fit_sbm(links(rep(c(0.5, 1.5), 150)))$k, 2L)
})

test_that("only effects that are not normal gain from another prior", {
  gain <- function(truth) {
    nodes <- list(
      events = rpois(length(truth), 20 * exp(truth)), expected = 20 * exp(truth)
    )
    z <- seq(-5, 5, by = 0.1)
    kinds <- effect_likelihoods(
      nodes, truth - mean(truth), "count", z * sd(truth), sd(truth), 0.01
    )
    evidence <- function(shape) {
      sum(kinds$count * log_marginals(kinds, prior_weights(shape, z)))
    }
    evidence(unimodal_prior(kinds, z)$shape) - evidence(c(0, 1, 0, 0))
  }
  withr::local_seed(1)
  expect_lt(gain(rnorm(2000, 0, 0.7)), 10)
  expect_gt(gain(log(runif(2000, 0.1, 2))), 100)
})

test_that("levels that add up get no interaction, also from few weights each", {
  withr::local_seed(1)
  n <- 1000
  activity <- pair_activity(n, 0.5)
  met <- runif(n^2) < 8 * activity / n
  fit <- fit_sbm(undirected(met * rlnorm(n^2, log(activity))), 1)
  weights <- fit$model[[1L]]$weights
  expect_lt(abs(weights$interaction), 0.3)
  expect_gt(sd(weights$sending), 0.4)
})

test_that("a few extreme weights do not pass for a block", {
  # Here the smooth shape's terms alone favour one of a handful of nodes.
  withr::local_seed(20)
  truth <- even_labels(300, 2)
  scale <- ifelse(outer(truth, truth, "=="), 1.4, 0.7)
  x <- undirected((runif(300^2) < scale / 30) * rlnorm(300^2, log(scale)))
  expect_lt(classification_error(labels(fit_sbm(x, 2)), truth), 0.25)
})

test_that("levels with heavy-tailed errors do not pass for blocks", {
  withr::local_seed(1)
  n <- 200L
  activity <- pair_activity(n, 0.7)
  met <- runif(n^2) < 25 * activity / n
  x <- undirected(met * (log(activity) / 2 + rt(n^2, 3)))
  expect_identical(fit_sbm(x)$k, 1L)
})

test_that("generous raters are no block, and their tastes are still found", {
  withr::local_seed(1)
  taste <- rep(c(-1, 1), c(70L, 30L))
  ratings <- function(strength) {
    liking <- outer(rnorm(100L, 0, 0.5), rnorm(30L, 0, 0.6), "+") +
      strength * outer(taste, rep(c(-1, 1), c(10L, 20L))) + rnorm(3000L)
    stars <- findInterval(liking, c(-2, -1, 0, 1)) + 1
    as_interactions(array(stars, dim(liking)), bipartite = TRUE)
  }
  fit <- fit_sbm(ratings(0))
  expect_equal(fit$sides, c(1, 1), ignore_attr = TRUE)
  expect_equal(mean(fitted(fit)), mean(as.matrix(fit$data)), tolerance = 0.01)
  expect_setequal(as.matrix(simulate(fit)), 1:5)
  fit <- fit_sbm(ratings(0.6))
  expect_equal(fit$sides, c(2, 2), ignore_attr = TRUE)
  expect_lt(classification_error(unname(labels(fit))[1:100], taste), 0.05)
})

test_that("a new node's rating that was never seen is left out", {
  withr::local_seed(1)
  level <- rnorm(60L)
  x <- undirected(ifelse(outer(level, level, "+") > rnorm(60L^2), 1, -1))
  dimnames(x) <- rep(list(paste0("n", 1:60)), 2L)
  fit <- fit_sbm(x, init = level > 0, degree_correction = TRUE) |>
    suppressWarnings(classes = "anysbm_warning_no_signal")
  chances <- function(last) {
    value <- c(x[-1L, 1L], last)
    new <- data.frame(from = "new", to = rownames(x), value)
    suppressMessages(predict(fit, new, type = "probabilities"))
  }
  expect_warning(found <- chances(7), "not seen", class = "anysbm_warning_data")
  expect_equal(found, chances(NA))
})

test_that("levels that dense layers share do not pass for blocks", {
  withr::local_seed(1)
  level <- rnorm(70L, 0, 0.5)
  layers <- lapply(c(a = 1, b = 2, c = 3), function(layer) {
    undirected(outer(level, level, "+") + rnorm(70L^2))
  })
  x <- as_interactions(layers, along = "layer")
  expect_identical(fit_sbm(x)$k, 1L)
})
