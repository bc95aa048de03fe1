test_that("a comparison is that of the array", {
  withr::local_seed(1)
  cube <- stacked_counts(6, 5, lambda = 1.5)
  cube[1, 2, 2:3] <- cube[2, 1, 2:3] <- NA
  for (along in c("time", "layer")) {
    x <- as_interactions(cube, along = along)
    expect_identical(x != 0, as_interactions(cube != 0, along = along))
    expect_identical(2 <= x, as_interactions(cube >= 2, along = along))
  }
  flat <- symmetric_counts(6, 3)
  expect_identical(as_interactions(flat) == 3, as_interactions(flat == 3))
})

test_that("other operations are refused", {
  withr::local_seed(1)
  x <- as_interactions(symmetric_counts(6, 3))
  expect_refusal(x + 1, "`+` does not apply")
  expect_refusal(x > 1:2, "one number or string")
  expect_refusal(x < 2, "every pair that does not interact")
  model <- sbm_model(6, 2, point_pattern_law(5), point_pattern_law(1))
  expect_refusal(sample_interactions(model) > 0, "List-valued")
})

test_that("indices are those of the array", {
  withr::local_seed(1)
  cube <- stacked_counts(6, 3, lambda = 1.5)
  x <- as_interactions(cube)
  expect_equal(unname(x[1:2, , 3]), unname(cube[1:2, , 3]))
  expect_identical(dim(head(x, 2)), c(2L, 6L, 3L))
  expect_refusal(x[7, 1, 1], "do not suit a 6 x 6 x 3 network")
})
