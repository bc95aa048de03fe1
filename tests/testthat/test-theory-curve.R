strong_model <- function(n = 100, ...) {
  sbm_model(n, 2, law_poisson(9), law_poisson(4), ...)
}

test_that("a curve holds the accuracy at each combination of sizes", {
  curve <- accuracy_curve(strong_model(), nodes = c(30, 20), snapshots = 1:2)
  expect_identical(curve$nodes, c(20L, 30L, 20L, 30L))
  expect_identical(curve$snapshots, c(1L, 1L, 2L, 2L))
  expect_identical(
    curve$accuracy[3L], expected_accuracy(strong_model(20, snapshots = 2))
  )
  expect_identical(curve$chance, rep(0.5, 4L))
})

test_that("by default it varies the snapshots, or else the nodes", {
  nodes <- accuracy_curve(strong_model(800))$nodes
  expect_identical(range(nodes), c(100L, 3200L))
  expect_identical(
    accuracy_curve(strong_model(snapshots = 1))$snapshots, 1:4
  )
})

test_that("the plot runs along the size with more values", {
  pdf(NULL)
  on.exit(dev.off())
  curve <- accuracy_curve(strong_model(), c(100, 200), snapshots = c(1, 3, 5))
  expect_identical(plot(curve, xaxs = "i", ylim = 0:1, yaxs = "i"), curve)
  expect_equal(par("usr"), c(1, 5, 0, 1))
  expect_refusal(plot(curve[0L, ]), "has lost its rows", "damaged")
})

test_that("bad sizes are refused", {
  expect_refusal(
    accuracy_curve(strong_model(), nodes = c(10, 1)),
    "`nodes` must be a whole number from 2"
  )
  expect_refusal(
    accuracy_curve(strong_model(), snapshots = "5"),
    "`snapshots` must be one or more whole numbers"
  )
})
