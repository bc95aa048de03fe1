test_that("a list-valued law is called once, and composes", {
  calls <- 0
  law <- law_custom(
    function(x) {
      calls <<- calls + 1
      vapply(x, nrow, 0L) * log(2) - 2
    },
    function(n) lapply(rpois(n, 2), \(count) matrix(runif(2 * count), ncol = 2))
  )
  patterns <- list(diag(2), NULL, NA, cbind(0.1, 0.2))
  expect_equal(log_density(law, patterns), c(2, 0, NA, 1) * log(2) - 2)
  expect_identical(calls, 1)

  sparse <- law_sparse(law, 0.3)
  expect_equal(
    log_density(sparse, patterns[1:2]), log(c(0.3 * 4 / (exp(2) - 1), 0.7))
  )
  sizes <- vapply(simulate(sparse, 3000, seed = 1), nrow, 0L)
  prob <- c(0.7, 0.3 * dpois(1:20, 2) / (1 - exp(-2)))
  expect_gt(fit_p_value(sizes, 0:20, prob), 1e-3)
})

test_that("a density at 0 is not taken for a probability", {
  law <- law_custom(\(x) dt(x, 3, log = TRUE), \(n) rt(n, 3))
  expect_equal(log_density(law_sparse(law, 0.5), 1), log(0.5 * dt(1, 3)))
})

test_that("making a custom law leaves the seed alone", {
  set.seed(1)
  before <- .Random.seed
  point_pattern_law(1)
  expect_identical(.Random.seed, before)
})

test_that("the user's functions and their results are checked", {
  flat <- \(x) numeric(length(x))
  expect_refusal(law_custom(), "`log_density` is missing")
  expect_refusal(law_custom(1), "`log_density` must be a function")
  expect_refusal(law_custom(flat, 1), "`sample` must be a function or NULL")
  expect_refusal(simulate(law_custom(flat)), "cannot be sampled")
  expect_refusal(law_custom(flat, \(n) 1), "returned 1 for n = 200")
  expect_refusal(law_custom(flat, \(n) rep(NaN, n)), "returned NaN")
  expect_refusal(law_custom(flat, \(n) stop("{no}")), "failed: {no}")
  expect_refusal(log_density(law_custom(sum), 1:2), "returned 3 for 2 values")
  expect_refusal(log_density(law_custom(\(x) 1 / x), 1:0), "returned Inf for 0")
  never <- law_custom(\(x) flat(x) - 1, numeric)
  expect_refusal(simulate(law_sparse(never, 1)), "gave 0 non-zero values in")
})
