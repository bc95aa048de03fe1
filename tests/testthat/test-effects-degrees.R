test_that("a histogram of degrees has the evidence worked out by hand", {
  # With one bin a doubling, the bins are {3}, {4, 5} and {6}.
  polya <- (0.5 * 1.5 * 2.5 * 0.5 * 0.5) / prod(1.5 + 0:4)
  # With more, each degree has its own.
  finer <- (0.5 * 1.5 * 2.5 * 0.5 * 0.5) / prod(2 + 0:4)
  expect_equal(
    degree_histogram(c(3, 3, 3, 5, 6)), log(max(polya / 2, finer) / 5)
  )
  expect_equal(degree_histogram(rep(7, 10)), -log(10))
})

test_that("degrees with a lower bound do not pass for blocks", {
  withr::local_seed(1)
  fit <- fit_sbm(configuration_model(power_law_degrees(3000L, 3)))
  expect_identical(fit$k, 1L)
})

test_that("nor do they add to the blocks that there are", {
  withr::local_seed(1)
  block <- rep(1:3, c(1500L, 1000L, 500L))
  fit <- fit_sbm(configuration_model(power_law_degrees(3000L, 4), block, 0.8))
  expect_identical(fit$k, 3L)
  expect_lt(classification_error(unname(labels(fit)), block), 0.05)
})

test_that("the histogram gains nothing where degrees are as the model says", {
  withr::local_seed(1)
  n <- 1000L
  rate <- tcrossprod(rlnorm(n, 0, 0.4)) / 20
  x <- undirected(matrix(rbinom(n^2, 1, -expm1(-rate)), n))
  criterion <- fit_sbm(x, 1)$criterion
  unmask <- mask_in_package(degree_histogram = \(degree) -Inf)
  withr::defer(unmask())
  expect_equal(fit_sbm(x, 1)$criterion, criterion)
})

test_that("equal nodes of a dense network gain nothing from activity", {
  withr::local_seed(1)
  n <- 1000L
  # So dense that a degree varies a fifth less than a Poisson count.
  x <- undirected(matrix(rbinom(n^2, 1, 0.2), n))
  criterion <- \(active) fit_sbm(x, 1, degree_correction = active)$criterion
  expect_lt(criterion(TRUE), criterion(FALSE))
})

test_that("a law of weights that suits blocks of degree does not keep them", {
  withr::local_seed(1)
  links <- as.data.frame(configuration_model(power_law_degrees(1000L, 3)))
  links$value <- rlnorm(nrow(links))
  expect_no_warning(fit <- suppressMessages(fit_sbm(links)))
  expect_identical(fit$k, 1L)
})

test_that("blocks are not credited with a family that one block lacks", {
  withr::local_seed(1)
  n <- 100L
  rate <- tcrossprod(rlnorm(n, 0, 0.8)) / 2
  x <- undirected((runif(n^2) < rate / (1 + rate)) * rlnorm(n^2, 8, 2))
  expect_identical(fit_sbm(x)$k, 1L)
})

test_that("nearly equal degrees do not count as activity", {
  withr::local_seed(1)
  block <- rep(1:2, c(120L, 80L))
  fit <- fit_sbm(configuration_model(rep(10, 200L), block, 0.8))
  expect_identical(fit$k, 2L)
  expect_false(fit$degree_correction)
})
