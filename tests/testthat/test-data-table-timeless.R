test_that("static and temporal layers come back from a table together", {
  days <- as.Date("2024-03-01") + c(0, 1, 5)
  calls <- data.frame(from = "a", to = c("b", "b", "c"), time = days)
  kin <- with_pair(symmetric_counts(3, 0), 2, 3, 4)
  x <- read_quietly(list(aunts = kin, calls = calls), along = "layer")
  rows <- as.data.frame(x)
  back <- expect_told(as_interactions(rows), "lack of times: layer \"aunts\"")
  expect_identical(back, x)
  path <- withr::local_tempfile(fileext = ".csv")
  for (blank in c("NA", "")) {
    utils::write.csv(rows, path, na = blank, row.names = FALSE)
    expect_identical(read_file(path), x)
  }
})

test_that("a layer that lacks only some of its times is refused", {
  rows <- data.frame(
    from = 1:3, to = 2:4, time = c(NA, 1, NA), layer = c("a", "b", "b")
  )
  expect_refusal(as_interactions(rows), "is missing on row 3", "data")
  rows$time <- NA
  expect_refusal(as_interactions(rows), "is missing on row 1", "data")
})
