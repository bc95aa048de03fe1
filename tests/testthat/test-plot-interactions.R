test_that("networks of every kind are drawn, leaving par() alone", {
  skip_if_not_installed("withr")
  withr::local_pdf(NULL)
  set.seed(2)
  cells <- stacked_counts(6, 2)
  settings <- c("mar", "mfrow", "xpd", "pty")
  before <- graphics::par(settings)
  for (source in list(cells, -cells[, , 1], matrix(0, 1, 1))) {
    x <- as_interactions(source)
    expect_identical(expect_silent(plot(x, main = "Title")), x)
  }
  kinds <- matrix(c("0", "a", NA, "a", "0", "b", NA, "b", "0"), 3)
  expect_silent(plot(as_interactions(kinds), xlab = "Nodes", ylab = "Nodes"))
  x <- as_interactions(cells, along = "layer")
  expect_silent(plot(x, labels = rep(c("u", "v"), 3), resolution = 4))
  expect_identical(graphics::par(settings), before)
  expect_refusal(plot(x, labels = 1:2), "2 labels for 6 nodes")
  expect_refusal(plot(x, resolution = 0), "`resolution` must be")
})

test_that("long names fit a small device, even after a plot that failed", {
  grDevices::pdf(NULL, width = 2, height = 2)
  on.exit(grDevices::dev.off())
  graphics::par(mar = rep(20, 4))
  expect_error(graphics::plot.new(), "margins too large")
  names <- strrep(c("W", "M", "X"), 60)
  x <- as_interactions(matrix(1 - diag(3), 3, dimnames = list(names, names)))
  expect_silent(plot(x, main = "Title"))
})
