test_that("storage is dense exactly when over half of the pairs are filled", {
  half <- new_static(letters[1:4], NULL, NULL, c(0, 2, 0, NA, 0, 5))
  expect_identical(half$from, 1:3)
  expect_identical(half$to, c(3L, 3L, 4L))
  more <- new_static(letters[1:4], c(1L, 1L, 2L, 3L), c(2L, 4L, 3L, 4L), NULL)
  expect_null(more$from)
  expect_identical(more$value, c(1, 0, 1, 1, 0, 1))
  expect_identical(pair_names(more, 5), "(\"b\", \"d\")")
  expect_null(new_static(letters[1:4], 1:2, 3:4, c(1, 0))$value)
})

test_that("planted labels are returned, or their absence explained", {
  model <- sbm_model(4, 2, law_bernoulli(0.5), law_bernoulli(0.1))
  x <- sample_interactions(model, c(2, 1, 1, 2))
  expected <- factor(c("1" = 2, "2" = 1, "3" = 1, "4" = 2))
  expect_identical(planted_labels(x), expected)
  expect_refusal(planted_labels(diag(2)), "`interactions` object")
  expect_refusal(
    planted_labels(as_interactions(matrix(0, 2, 2))), "no planted", "data"
  )
})

test_that("totals over time and layers leave out what is unobserved", {
  set.seed(3)
  for (lambda in c(0.1, 3)) {
    cells <- stacked_counts(7, 4, lambda)
    cells[1, 2, 3] <- cells[2, 1, 3] <- NA
    expected <- unname(apply(cells, 1:2, sum, na.rm = TRUE))
    for (along in c("time", "layer")) {
      totals <- pair_totals(as_interactions(cells, along = along))
      pairs <- explicit_pairs(totals)
      found <- matrix(0, 7, 7)
      found[cbind(pairs$from, pairs$to)] <- totals$value
      expect_equal(found + t(found), expected)
    }
  }
})
