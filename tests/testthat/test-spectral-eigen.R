expect_eigenpairs <- function(a, k, which = "LA", ...) {
  found <- leading_eigen(function(x) drop(a %*% x), nrow(a), k, which, ...)
  all <- eigen(a, symmetric = TRUE, only.values = TRUE)$values
  wanted <- switch(which, LA = all, SA = rev(all), LM = all[order(-abs(all))])
  size <- max(abs(all), .Machine$double.xmin)
  testthat::expect_lt(max(abs(found$values - wanted[seq_len(k)])) / size, 1e-5)
  testthat::expect_equal(crossprod(found$vectors), diag(k), tolerance = 1e-6)
  residual <- a %*% found$vectors - found$vectors %*% diag(found$values, k)
  testthat::expect_lt(max(abs(residual)) / size, 1e-4)
}

test_that("each end of the spectrum agrees with eigen(), at any size", {
  set.seed(1)
  for (n in c(2, 3, 12, 150)) {
    a <- matrix(rnorm(n^2), n)
    for (which in c("LA", "SA", "LM")) {
      expect_eigenpairs(a + t(a), min(n, 3), which)
    }
  }
  expect_eigenpairs(a + t(a), 150)
  expect_eigenpairs(-crossprod(a) - diag(150) + 3, 1)
  expect_eigenpairs((a + t(a)) * 1e-30, 2)
})

test_that("repeated eigenvalues are all found", {
  set.seed(2)
  for (run in 1:10) {
    a <- matrix(0, 200, 200)
    for (part in split(1:200, rep(1:5, each = 40))) {
      edges <- matrix(rbinom(1600, 1, 0.2), 40)
      a[part, part] <- edges + t(edges)
    }
    expect_eigenpairs(a / sqrt(outer(rowSums(a), rowSums(a))), 5)
  }
})

test_that("operators of low rank are solved", {
  for (n in c(12, 100, 240)) {
    expect_eigenpairs(matrix(1, n, n), 3)
    expect_eigenpairs(matrix(1, n, n) - diag(n), 2, "SA")
    expect_eigenpairs(matrix(0, n, n), 2)
    expect_eigenpairs(diag(4) %x% matrix(1, n / 4, n / 4), 4)
  }
})

test_that("a warm start saves products, and a wrong one does no harm", {
  set.seed(3)
  a <- crossprod(matrix(rnorm(300^2), 300))
  vectors <- eigen(a, symmetric = TRUE)$vectors
  products_from <- function(start) {
    count <- 0
    counted <- function(x) {
      count <<- count + 1
      a %*% x
    }
    leading_eigen(counted, 300, 1, tol = 1e-4, start = start)
    count
  }
  expect_lt(products_from(vectors[, 1]), products_from(NULL))
  expect_eigenpairs(a, 1, start = vectors[, 100])
})

test_that("the generator is left alone, and the operator's errors get out", {
  set.seed(4)
  before <- .Random.seed
  leading_eigen(function(x) x * (1:100), 100, 2)
  expect_identical(.Random.seed, before)
  expect_error(
    leading_eigen(function(x) raise_damaged("a test"), 100, 2),
    "a test",
    class = "anysbm_error_damaged"
  )
})
