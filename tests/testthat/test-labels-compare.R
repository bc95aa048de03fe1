permutations <- function(k) {
  all <- as.matrix(expand.grid(rep(list(seq_len(k)), k)))
  all[apply(all, 1, anyDuplicated) == 0, , drop = FALSE]
}

test_that("the measures agree with brute force", {
  set.seed(1)
  orders <- permutations(5)
  for (run in 1:40) {
    a <- sample(sample(5, 1), 14, replace = TRUE)
    b <- sample(sample(5, 1), 14, replace = TRUE)
    least <- min(apply(orders, 1, function(order) mean(order[a] != b)))
    expect_equal(classification_error(a, b), least)
    aligned <- align_labels(a, b)
    expect_equal(mean(aligned != b), least)
    expect_identical(match(aligned, aligned), match(a, a))
    expect_equal(mean(align_blocks(a, b, 5L) != b), least)
    differing <- sum(outer(a, a, "==") != outer(b, b, "=="))
    expect_equal(mirkin_distance(a, b), differing)
    expect_equal(rand_index(a, b), 1 - differing / (14 * 13))
  }
})

test_that("the adjusted Rand index agrees with igraph", {
  skip_if_not_installed("igraph")
  set.seed(2)
  a <- sample(3, 50, replace = TRUE)
  b <- ifelse(runif(50) < 0.6, a, 4)
  expect_equal(
    rand_index(a, b, adjusted = TRUE), igraph::compare(a, b, "adjusted.rand")
  )
})

test_that("equal trivial partitions have index 1", {
  expect_identical(rand_index(1, "a"), 1)
  expect_identical(rand_index(c(1, 1), c(2, 2), adjusted = TRUE), 1)
  expect_identical(rand_index(1:3, 3:1, adjusted = TRUE), 1)
  expect_identical(rand_index(1:3, c(1, 1, 1), adjusted = TRUE), 0)
})

test_that("labels of any type are matched by name when both have names", {
  a <- c(x = TRUE, y = TRUE, z = FALSE)
  b <- factor(c(z = "p", x = "q", y = "q"), c("unused", "q", "p"))
  expect_identical(classification_error(a, b), 0)
  expect_equal(classification_error(unname(a), b), 1 / 3)
  expect_identical(align_labels(a, b), b[c("x", "y", "z")])
  expect_identical(mirkin_distance(as.Date("2020-01-01") + c(0, 0, 1), a), 0)
  expect_identical(classification_error(cbind(c(2, 2, 5)), a), 0)
})

test_that("surplus blocks get labels of their own", {
  a <- c(1, 1, 2, 3, 3)
  expect_identical(align_labels(a, c(7, 7, 7, 4, 4)), c(7, 7, 8, 4, 4))
  named <- c("3", "3", "3", "b", "b")
  expect_identical(align_labels(a, named), c("3", "3", "4", "b", "b"))
  expect_identical(levels(align_labels(a, factor(named))), c("3", "b", "4"))
})

test_that("many nodes and many blocks do not overflow", {
  n <- 2e5
  halves <- rep(1:2, each = n / 2)
  expect_identical(mirkin_distance(halves, rep(1L, n)), n^2 / 2)
  expect_identical(classification_error(seq_len(n), rev(seq_len(n))), 0)
  expect_equal(classification_error(seq_len(n), halves), 1 - 2 / n)
})

test_that("labellings that cannot be compared are refused", {
  refused <- function(code, message) {
    expect_error(code, message, class = "anysbm_error_argument")
  }
  refused(classification_error(1:3, 1:2), "`b` has 2 labels for 3 nodes")
  refused(rand_index(c(a = 1, b = NA), 1:2), "`a` has no label for node \"b\"")
  refused(mirkin_distance(list(1), 1), "`a` must be a vector or factor")
  refused(mirkin_distance(1:4, diag(2)), "`b` must be a vector or factor")
  refused(align_labels(1, integer()), "`reference` must be a vector")
  refused(rand_index(c(a = 1, b = 2), c(a = 1, c = 2)), "see node \"b\"")
  refused(rand_index(c(a = 1, a = 2), c(a = 1, c = 2)), "see node \"a\"")
  refused(rand_index(1, 1, adjusted = NA), "`adjusted` must be TRUE or FALSE")
})
