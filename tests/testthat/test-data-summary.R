test_that("a summary counts what a case worked by hand has", {
  cells <- stacked_counts(5, 4, 0)
  cells[1, 2, ] <- cells[2, 1, ] <- c(2, 2, 0, 7)
  cells[2, 3, ] <- cells[3, 2, ] <- c(0, 1, 0, 0)
  cells[4, 5, ] <- cells[5, 4, ] <- c(NA, NA, NA, 0)
  cells[1, 1, 1] <- 1
  for (along in c("layer", "time")) {
    x <- read_quietly(cells, along = along)
    expect_equal(
      summary(x)[c("nodes", "isolated", "pairs", "density", "unobserved")],
      list(nodes = 5, isolated = 2, pairs = 2, density = 0.2, unobserved = 3)
    )
    expect_output(print(summary(x)), "20% of all pairs.*Dropped +1 self-loop")
  }
  expect_output(print(x), "5 nodes, 2 interacting pairs and 4 snapshots")
  expect_output(print(x), "whole numbers from 1 to 7")
})

test_that("time spans, categories and empty networks are described", {
  days <- as.Date("2024-03-01") + c(0, 7, 21)
  dated <- read_quietly(data.frame(from = "a", to = "b", time = days))
  expect_output(print(dated), "2024-03-01 to 2024-03-22, in steps of")
  kinds <- as_interactions(with_pair(symmetric_counts(3, 0), 1, 2, "kin"))
  expect_output(print(kinds), "categories \"kin\"")
  empty <- as_interactions(array(0, c(1, 1, 2)))
  expect_output(print(summary(empty)), "1 node, 0 interacting pairs")
})
