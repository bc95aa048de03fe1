test_that("transitions are counted as on the dense paths", {
  paths <- rbind(
    c(1, 2, 0, 0, 1), c(0, 0, 0, 0, 0), c(NA, 1, 1, NA, 0), c(0, 0, 3, 0, 0),
    c(NA, NA, NA, NA, NA), c(0, 0, 0, 0, 0)
  )
  x <- as_interactions(array_of_paths(paths))
  expect_identical(transition_counts(x), list(
    n = 4L, from = c(1L, 1L, 2L, 2L), to = c(2L, 4L, 3L, 4L), snapshots = 5L,
    first = c(1L, NA, 0L, NA), n00 = c(1L, 0L, 2L, 0L), n01 = c(1L, 0L, 1L, 0L),
    n10 = c(1L, 0L, 1L, 0L), n11 = c(1L, 1L, 0L, 0L)
  ))
  x$start[2] <- 1L
  expect_refusal(transition_counts(x), "`end` are out of order", "damaged")
  x$end[1] <- 9L
  expect_refusal(transition_counts(x), "`end` is out of range", "damaged")
})
