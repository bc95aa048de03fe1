test_that("a subset is the same as indexing the array", {
  set.seed(1)
  cells <- stacked_counts(7, 9, 1)
  cells[1, 2, ] <- cells[2, 1, ] <- 1
  x <- as_interactions(cells)
  for (t in list(c(2, 3, 7), 9:1, c(6:8, 1:3), -4, 5, 1:9 > 3)) {
    for (i in list(c("g", "a", "b"), -3, 1:7 < 5)) {
      expected <- as_interactions(cells[i, i, t, drop = FALSE])
      expect_identical(subset(x, nodes = i, snapshots = t), expected)
    }
  }
  dimnames(cells)[[3]] <- LETTERS[1:9]
  x <- as_interactions(cells, along = "layer")
  expect_identical(as.array(subset(x, 3:1, layers = 4:2)), cells[3:1, 3:1, 4:2])
  expect_identical(subset(x, layers = "C"), as_interactions(cells[, , "C"]))
})

test_that("planted labels follow their nodes", {
  set.seed(2)
  model <- sbm_model(8, 2, law_markov(0.4, 0.8), law_markov(0.1, 0.5), 4)
  x <- sample_interactions(model)
  part <- subset(x, nodes = c(7, 2, 3), snapshots = 2:3)
  expect_identical(planted_labels(part), planted_labels(x)[c(7, 2, 3)])
})

test_that("a bad selection is named", {
  x <- as_interactions(symmetric_counts(3, 0))
  refused <- \(text, ...) expect_refusal(subset(x, ...), text)
  refused("\"z\", which `x` does not have", nodes = c("a", "z"))
  refused("holds 1.5, which", nodes = 1.5)
  refused("holds -1, which", nodes = c(-1, 2))
  refused("holds 2 twice", nodes = c(2, 2))
  refused("selects nothing", nodes = logical(3))
  refused("3 logical values", nodes = TRUE)
  refused("without time", snapshots = 1)
  refused("without layers", layers = 1)
  refused("Unknown argument `select`", select = 1)
})
