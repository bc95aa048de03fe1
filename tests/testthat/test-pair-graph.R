test_that("a graph product equals the dense one, in either storage", {
  withr::local_seed(1)
  n <- 7L
  weight <- rnorm(21L)
  x <- matrix(rnorm(2L * n), n)
  as_dense <- function(values) {
    lower <- matrix(0, n, n)
    lower[lower.tri(lower)] <- values
    lower + t(lower)
  }
  expect_equal(
    graph_product(pair_graph(list(n = n)), weight, x), as_dense(weight) %*% x
  )

  every <- explicit_pairs(list(n = n))
  kept <- c(2L, 3L, 9L, 21L)
  some <- list(n = n, from = every$from[kept], to = every$to[kept])
  expect_equal(
    graph_product(pair_graph(some, c(1L, 2L, 2L, 1L)), c(5, 7), x),
    as_dense(replace(numeric(21L), kept, c(5, 7, 7, 5))) %*% x
  )
})

test_that("pairs out of range or out of order are refused", {
  expect_error(
    pair_graph(list(n = 3L, from = 1L, to = 4L)),
    "`to` is out of range",
    class = "anysbm_error_damaged"
  )
  expect_error(
    pair_graph(list(n = 3L, from = c(2L, 1L), to = c(3L, 2L))),
    "out of order",
    class = "anysbm_error_damaged"
  )
})
