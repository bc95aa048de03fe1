test_that("the number of blocks is chosen, and is 1 without any", {
  withr::local_seed(1)
  for (k in c(1L, 2L, 4L)) {
    x <- sample_interactions(sbm_model(80, k, law_poisson(2), law_poisson(0.8)))
    fit <- fit_sbm(x)
    expect_identical(fit$k, k)
    expect_identical(unique(fit$selection$k), seq_len(k + 2L))
    expect_identical(fit$criterion, max(fit$selection$criterion))
  }
})

test_that("k is chosen from a range, also under given laws", {
  withr::local_seed(1)
  model <- sbm_model(90, 3, law_markov(0.1, 0.7), law_markov(0.05, 0.3), 12)
  x <- sample_interactions(model)
  fit <- fit_sbm(x, c(5, 2, 3), model$within, model$between)
  expect_identical(fit$selection$k, c(2L, 3L, 5L))
  expect_identical(fit$k, 3L)
})

test_that("a scan over k, and restarts, are the same on two workers", {
  x <- simulate(sbm_model(50, 3, law_poisson(3), law_poisson(1)), seed = 1)
  fits <- function() withr::with_seed(1, list(fit_sbm(x, 2:4), fit_sbm(x, 3)))
  expect_identical(on_two_workers(fits()), fits())
})
