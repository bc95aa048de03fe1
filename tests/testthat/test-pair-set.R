test_that("a union knows where its inputs went", {
  a <- list(n = 4L, from = c(1L, 2L), to = c(3L, 4L))
  b <- list(n = 4L, from = c(1L, 2L), to = c(2L, 4L))
  none <- list(n = 4L, from = integer(), to = integer())
  expect_identical(pair_union(list(a, none, b)), list(
    n = 4L, from = c(1L, 1L, 2L), to = 2:4,
    rows = list(2:3, integer(), c(1L, 3L))
  ))
  expect_identical(pair_union(list(none, none))$from, integer())
  expect_identical(pair_union(list(a, list(n = 4L)))$rows, list(c(2L, 5L), 1:6))
})
