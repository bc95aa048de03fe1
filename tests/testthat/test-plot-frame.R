test_that("a user's parameters win over the defaults and the axes", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  sides <- function(...) {
    frame <- list(xlim = 0:1, ylim = 0:1, xaxs = "i")
    unlist(open_plot(frame, ..., x_axis = identity, y_axis = identity))
  }
  expect_identical(sides(xlim = c(2, 5)), 1:2)
  expect_equal(graphics::par("usr")[1:2], c(2, 5))
  expect_identical(sides(xaxt = "n"), 2L)
  expect_null(sides(axes = FALSE))
})

test_that("axes show only whole counts and possible probabilities", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  ticks <- open_plot(
    list(xlim = c(-0.5, 1.5), ylim = c(0, 1.4)),
    x_axis = whole_axis, y_axis = probability_axis
  )
  expect_equal(ticks, list(0:1, 0:5 / 5))
})

test_that("a legend of the given lines clears the highest value", {
  grDevices::pdf(NULL, height = 4)
  on.exit(grDevices::dev.off())
  open_plot(list(xlim = 0:1, ylim = range_under_legend(c(3, Inf, NA), 3)))
  drawn <- graphics::legend("top", letters[1:3])
  expect_gt(min(drawn$text$y) - graphics::strheight("A"), 3)
})
