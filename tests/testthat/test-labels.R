test_that("blocks are numbered by size, then by first node", {
  labels <- c(4L, 2L, 3L, 3L, 2L, 3L, 4L)
  expect_identical(block_order(labels, 4L), c(3L, 4L, 2L, 1L))
  expect_identical(
    block_factor(labels, 4L, letters[1:7]),
    factor(c(a = 2, b = 3, c = 1, d = 1, e = 3, f = 1, g = 2), 1:4)
  )
  kept <- block_factor(labels, 4L, letters[1:7], renumber = FALSE)
  expect_identical(as.integer(kept), labels)
})

test_that("a user's labels become block numbers", {
  nodes <- c("a", "b", "c")
  expect_identical(check_labels(c(3, 1, 3), nodes, 3L), c(3L, 1L, 3L))
  expect_identical(check_labels(factor(c(3, 1, 3)), nodes, 3L), c(3L, 1L, 3L))
  expect_identical(check_labels(c(1, 0, 1), nodes, 2L), c(2L, 1L, 2L))
  expect_identical(
    check_labels(c(c = "x", a = "y", b = "y"), nodes, 2L), c(2L, 2L, 1L)
  )
  expect_error(
    check_labels(1:3, nodes, 2L), "`init` has 3 different labels, but `k` is 2",
    class = "anysbm_error_argument"
  )
})

test_that("every block has a colour of its own", {
  for (k in c(1, 9, 10, 41)) {
    expect_length(unique(block_colours(k)), k)
  }
})
