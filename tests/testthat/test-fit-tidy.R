test_that("tidy(), glance() and augment() give the fit's figures", {
  skip_if_not_installed("generics")
  fit <- small_fit()
  expect_identical(generics::tidy(fit), data.frame(
    pairs = c("within", "between"), term = "lambda", estimate = c(1.6, 1)
  ))
  expect_identical(generics::tidy(fit, "blocks")$size, tabulate(labels(fit)))
  expect_identical(generics::glance(fit)$BIC, BIC(fit))
  expect_identical(generics::augment(fit)$.block, unname(labels(fit)))
  some <- generics::augment(fit, data.frame(node = c(9, 2)))
  expect_identical(some$.block_2, unname(block_probabilities(fit)[c(9, 2), 2]))
  new <- generics::augment(fit, newdata = matrix(1, 2, 30))
  expect_identical(new$node, c("new 1", "new 2"))
  expect_error(
    generics::augment(fit, 1), "`data` must be a data frame",
    class = "anysbm_error_argument"
  )
})

test_that("degenerate fits are tidied", {
  skip_if_not_installed("generics")
  skip_if_not_installed("igraph")
  set.seed(1)
  for (case in degenerate_fits()) {
    expect_false(anyNA(generics::tidy(case$fit)))
    expect_identical(generics::glance(case$fit)$k, case$fit$k)
    expect_identical(dim(generics::augment(case$fit)), c(7L, 3L + case$fit$k))
    expect_length(igraph::membership(as_communities(case$fit)), 7L)
  }
})
