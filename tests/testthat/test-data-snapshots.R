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
  expect_refusal(as_interactions(cells, step = 1.5), "whole number")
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
  expect_refusal(
    as_interactions(cells * 0, drop_empty = TRUE), "Every snapshot", "data"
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
  expect_refusal(as_interactions(expected, step = "1 day"), "would split")
})

test_that("a contact outweighs an NA of its window, before it or after it", {
  for (seen in list(c(1, NA), c(NA, 1))) {
    cells <- outer(1 - diag(2), seen)
    x <- read_quietly(cells, step = 2)
    expect_identical(as.array(x)[1, 2, 1], 1)
  }
})

test_that("work that would not fit in memory is refused, with its size", {
  skip_if_not_installed("withr")
  spells <- data.frame(from = 1:2, to = 2:3, start = c(1, 3), end = c(99, 50))
  x <- read_quietly(spells, step = 1)
  withr::local_options(anysbm.max_bytes = 100)
  expect_refusal(snapshot_times(x), "list of times would take 784 B", "limit")
  expect_refusal(as_interactions(x, step = 2), "Joining these", "limit")
  expect_refusal(as_interactions(x, drop_empty = TRUE), "not empty", "limit")
  expect_refusal(subset(x, snapshots = c(9, 5)), "Cutting the spells", "limit")
})

test_that("too many snapshots or nodes are refused", {
  long <- read_quietly(events_at(c(1, 2, 1.5e9)))
  expect_refusal(as_interactions(list(long, long)), "3,000,000,000 sn", "limit")
  expect_refusal(
    temporal_from_rows(c("a", "b"), list(), "listed", snapshots = 3e9),
    "3,000,000,000 snapshots", "limit"
  )
  expect_refusal(source_node_names(NULL, 2e8), "200,000,000 nodes", "limit")
  expect_refusal(static_from_edges(1:2e8, 1, 2), "200,000,000 nodes", "limit")
})
