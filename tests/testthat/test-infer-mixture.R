skip_on_cran() # These take too long there.

# Sparse networks whose pairs show the two laws long before they show a label.

short_contacts <- function(n, k = 2, degree = 2) {
  sbm_model(
    n, k, law_markov(degree / n, 0.6), law_markov(degree / n, 0.3),
    snapshots = 8
  )
}

accuracy_on <- function(x, ...) {
  1 - classification_error(fit_sbm(x, ...), planted_labels(x))
}

test_that("pairs that follow one of two chains at random are no blocks", {
  withr::local_seed(1)
  n <- 1500L
  spells <- as.data.frame(sample_interactions(short_contacts(n)))
  history <- as.integer(factor(paste(spells$from, spells$to)))
  pairs <- which(upper.tri(diag(n)), arr.ind = TRUE)
  spells[c("from", "to")] <- pairs[sample(nrow(pairs))[history], ]
  x <- suppressMessages(as_interactions(spells, nodes = n))
  expect_identical(fit_sbm(x)$k, 1L)
  expect_warning(fit <- fit_sbm(x, 2), class = "anysbm_warning_no_signal")
  expect_lt(mean(row_maxima(block_probabilities(fit))), 0.6)
})

test_that("laws that are learnt from the mixture do as well as given ones", {
  withr::local_seed(1)
  for (model in list(short_contacts(5000), short_contacts(3000, 3, 5))) {
    x <- sample_interactions(model)
    given <- accuracy_on(x, model$k, model$within, model$between)
    expect_gt(given, 0.8)
    expect_gt(accuracy_on(x), given - 0.015)
  }
})

test_that("a mixture of approximate terms is not taken for the null", {
  half <- \(law) law_sparse(law, 0.5)
  humps <- law_mixture(
    law_normal(-1.3, 1), law_normal(1.3, 1),
    weights = c(0.5, 0.5)
  )
  model <- sbm_model(400, 2, half(law_normal(0, sqrt(2.69))), half(humps))
  x <- with_seed(1, sample_interactions(model))
  fit <- with_seed(1, fit_sbm(x, 2))
  expect_lt(classification_error(fit, planted_labels(x)), 0.07)
  expect_gt(fit$evidence, 20)
})

test_that("a poor greedy start rules out no block under given laws", {
  withr::local_seed(2)
  laws <- lapply(c(1, 3), \(rate) law_sparse(law_exponential(rate), 1 / 300))
  model <- sbm_model(3000, 2, laws[[1L]], laws[[2L]])
  found <- accuracy_on(sample_interactions(model), 2, laws[[1L]], laws[[2L]])
  expect_gt(found, expected_accuracy(model) - 0.02)
})
