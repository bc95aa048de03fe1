test_that("`step` sums values, and counts contacts once", {
  set.seed(1)
  cells <- stacked_counts(5, 11)
  cells[1, 2, ] <- cells[2, 1, ] <- c(0, rep(2, 9), 0)
  cells[3, 4, ] <- cells[4, 3, ] <- c(NA, 1, 0, NA, rep(0, 7))
  by_window <- function(cells, width, f) {
    windows <- unname(split(1:11, (0:10) %/% width))
    joined <- lapply(windows, \(t) apply(cells[, , t, drop = FALSE], 1:2, f))
    as_interactions(joined)
  }
  for (width in c(1, 2, 3, 20)) {
    expect_identical(
      as_interactions(cells, step = width), by_window(cells, width, sum)
    )
    expect_identical(
      as_interactions(cells > 0, step = width), by_window(cells > 0, width, any)
    )
  }
  expect_refused(as_interactions(cells, step = 1.5), "argument", "whole number")
})

test_that("empty snapshots are dropped, and spells joined across them", {
  cells <- stacked_counts(3, 6, 0)
  cells[1, 2, c(2, 5)] <- cells[2, 1, c(2, 5)] <- 1
  x <- as_interactions(cells, drop_empty = TRUE)
  expect_identical(c(x$start, x$end, x$snapshots), c(1L, 2L, 2L))
  expect_identical(snapshot_times(x), c(2, 5))
  expect_identical(as.data.frame(x)$end, c(3, 6))
  expect_identical(summary(x)$dropped, "4 empty snapshots")
  layers <- list(cells, cells[, , c(2, 1, 3:6)])
  both <- as_interactions(layers, along = "layer", drop_empty = TRUE)
  expect_identical(as.array(both$layers[[1]]), cells[, , c(1, 2, 5)])
  expect_refused(
    as_interactions(cells * 0, drop_empty = TRUE), "data", "Every snapshot"
  )
})

test_that("the clock survives cutting, joining and a longer step", {
  days <- as.Date("2024-01-29") + c(0, 1, 3, 40)
  events <- data.frame(from = "a", to = c("b", "c", "b", "c"), time = days)
  x <- read_quietly(events)
  busy <- as_interactions(x, drop_empty = TRUE)
  expect_equal(snapshot_times(busy), days)
  expect_equal(snapshot_times(subset(busy, snapshots = -2)), days[-2])
  pieces <- list(subset(x, snapshots = 1:3), subset(x, snapshots = 4:41))
  expect_identical(as_interactions(pieces), x)
  expect_told(as_interactions(rev(pieces)), "without their times")
  for (step in list(7, "1 month")) {
    expected <- read_quietly(events, step = step)
    expect_identical(as_interactions(x, step = step), expected)
  }
  expect_refused(
    as_interactions(expected, step = "1 day"), "argument", "would split"
  )
})

test_that("a contact outweighs an NA of its window, before it or after it", {
  for (seen in list(c(1, NA), c(NA, 1))) {
    cells <- outer(1 - diag(2), seen)
    x <- read_quietly(cells, step = 2)
    expect_identical(as.array(x)[1, 2, 1], 1)
  }
})
