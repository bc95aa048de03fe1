test_that("a fit stands in for its model", {
  within <- law_markov(0.2, 0.8)
  between <- law_markov(0.2, 0.3)
  fit <- small_fit(within, between, snapshots = 6)
  model <- sbm_model(30, 2, within, between, 6, fit$proportions)
  expect_equal(as_sbm_model(fit), model)
  expect_equal(as_sbm_model(model), model)
  expect_equal(recovery_limits(fit), recovery_limits(model))
  expect_identical(dim(sample_interactions(fit)), dim(fit$data))
  expect_error(as_sbm_model(1), "`x` must be", class = "anysbm_error_argument")
})

test_that("kernels and mixed layers keep their shape", {
  set.seed(1)
  fit <- suppressMessages(fit_sbm(sim_layers, 3, structure = "full"))
  expect_equal(as_sbm_model(fit)$kernel, coef(fit)$kernel)
  laws <- list(law_bernoulli(0.7), law_bernoulli(0.1))
  draw <- \(t) sample_interactions(sbm_model(12, 2, laws[[1]], laws[[2]], t))
  layered_fit <- function(...) {
    x <- as_interactions(list(...), along = "layer")
    fit_sbm(x, 2, laws[[1]], laws[[2]])
  }
  x <- sample_interactions(layered_fit(a = draw(NULL), b = draw(4)))
  expect_identical(x$layers$a$kind, "static")
  expect_identical(x$layers$b$snapshots, 4L)
  expect_error(
    as_sbm_model(layered_fit(draw(3), draw(4))), "have 3 and 4 snapshots",
    class = "anysbm_error_data"
  )
})

test_that("dropping node activity is announced", {
  set.seed(2)
  x <- uneven_network(30, uneven_draws$counts)$x
  fit <- fit_sbm(x, 2, degree_correction = TRUE)
  expect_message(as_sbm_model(fit), "no node act", class = "anysbm_message")
})
