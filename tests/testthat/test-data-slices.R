named_slices <- function(names) {
  array(1 - diag(3), c(3, 3, length(names)), list(NULL, NULL, names))
}

test_that("slices and elements that are named by times keep them", {
  days <- as.Date("2021-03-01") + c(0, 7, 21)
  months <- as.Date(c("2020-11-01", "2020-12-01", "2021-01-01"))
  for (times in list(c(1990, 2000, 2020), days, months, c(0.5, 1, 1.5))) {
    cells <- named_slices(format(times))
    for (source in list(cells, array_slices(cells))) {
      x <- expect_silent(as_interactions(source))
      expect_identical(snapshot_times(x), times)
      expect_identical(unname(as.array(x)), unname(cells))
    }
  }
  expect_null(as_interactions(named_slices(1:3))$clock)
})

test_that("a number as `step` still counts slices", {
  x <- as_interactions(named_slices(c(1990, 1995, 2000, 2005)), step = 2)
  expect_identical(snapshot_times(x), c(1990, 2000))
  days <- named_slices(c("2021-01-30", "2021-01-31", "2021-02-01"))
  expect_identical(as_interactions(days, step = "1 month")$snapshots, 2L)
})

test_that("names that suggest layers give a warning", {
  layers <- list(c("trade", "war"), c("prey", "kin"), c("layer1", "layer2"))
  layers <- c(layers, list(c("like3", "dislike3")))
  for (names in layers) {
    cells <- named_slices(names)
    for (source in list(cells, array_slices(cells))) {
      expect_slip(x <- as_interactions(source), "suggest layers.*`along`")
      expect_silent(told <- as_interactions(source, along = "time"))
      expect_identical(told, x)
    }
  }
  times <- list(c("wave A", "wave B"), c("t1", "t2"), c("Monday", "Friday"))
  for (names in times) {
    expect_silent(as_interactions(named_slices(names)))
  }
})

test_that("names that R made up give way to the other dimension's", {
  cells <- symmetric_counts(4, 3, letters[1:4])
  for (side in 1:2) {
    renamed <- cells
    dimnames(renamed)[[side]] <- paste0("X", 1:4)
    expect_identical(read_quietly(renamed), read_quietly(cells))
  }
})

test_that("a step may come as a matrix of one number", {
  slices <- stats::setNames(rep(list(1 - diag(3)), 4L), c(10, 20, 30, 40))
  expect_silent(x <- as_interactions(slices, step = matrix(2)))
  expect_identical(x, as_interactions(slices, step = 2))
})
