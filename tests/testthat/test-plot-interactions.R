test_that("a pixel is the mean of its pairs", {
  set.seed(1)
  for (lambda in c(0.2, 3)) {
    m <- symmetric_counts(12, lambda)
    sorted <- sample(12)
    pixel <- rep(1:3, each = 4)
    sums <- rowsum(t(rowsum(m[sorted, sorted], pixel)), pixel)
    found <- pixel_means(pair_totals(as_interactions(m)), sorted, 3L)
    expect_equal(found, unname(sums) / (16 - diag(4, 3)))
  }
})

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
  x <- as_interactions(cells, along = "layer")
  expect_silent(plot(x, labels = rep(c("u", "v"), 3), resolution = 4))
  expect_identical(graphics::par(settings), before)
  expect_refused(plot(x, labels = 1:2), "argument", "2 labels for 6 nodes")
})
