test_that("k-means does as well as stats::kmeans()", {
  set.seed(1)
  points <- matrix(rnorm(600), 200) + 2 * diag(3)[rep_len(1:3, 200), ]
  labels <- kmeans_labels(points, 4)
  centres <- rowsum(points, labels) / tabulate(labels)
  best <- kmeans(points, 4, nstart = 20)$tot.withinss
  expect_lt(sum((points - centres[labels, ])^2), 1.02 * best)
})

test_that("k-means uses every label, also among equal points", {
  set.seed(2)
  expect_setequal(kmeans_labels(matrix(0, 6, 2), 3), 1:3)
  expect_setequal(kmeans_labels(c(1, 1, 2, 2), 4), 1:4)
  expect_identical(kmeans_labels(c(1, 5), 1), c(1L, 1L))
  expect_error(kmeans_labels(1, 2), "`k`", class = "anysbm_error_damaged")
})

test_that("k-means on a sample labels all points, on any number of threads", {
  truth <- rep(1:3, c(6e4, 3e4, 500))
  run <- function(threads) {
    previous <- options(anysbm.threads = threads)
    on.exit(options(previous))
    with_seed(3, kmeans_labels(truth + rnorm(length(truth), sd = 0.02), 3))
  }
  expect_identical(classification_error(run(1), truth), 0)
  expect_identical(run(1), run(2))
})

test_that("the embedding is that of the dense regularised matrix", {
  set.seed(4)
  n <- 90L
  a <- matrix(0, n, n)
  a[lower.tri(a)] <- weight <- rpois(n * (n - 1) / 2, 0.1)
  a <- a + t(a)
  a <- a + mean(rowSums(a)) / n
  dense <- eigen(a / sqrt(outer(rowSums(a), rowSums(a))), symmetric = TRUE)
  found <- regularised_embedding(weight_operator(list(n = n), weight), n, 3L)
  expect_equal(found$values, dense$values[2:3], tolerance = 1e-6)
  points <- dense$vectors[, 1:3] / sqrt(rowSums(dense$vectors[, 1:3]^2))
  expect_equal(tcrossprod(found$points), tcrossprod(points), tolerance = 1e-3)
})

test_that("spectral labels find cliques, sides, and cope without pairs", {
  set.seed(5)
  truth <- rep(1:4, each = 25)
  all <- explicit_pairs(list(n = 100L))
  inside <- truth[all$from] == truth[all$to]
  cliques <- list(n = 100L, from = all$from[inside], to = all$to[inside])
  error <- function(...) classification_error(spectral_labels(...), truth)
  expect_identical(error(cliques, 1, 4L), 0)
  sides <- regularised_embedding(weight_operator(all, !inside), 100L, 4L, "SA")
  expect_same_blocks(kmeans_labels(sides$points, 4L), truth)
  empty <- list(n = 100L, from = integer(), to = integer())
  expect_setequal(spectral_labels(empty, 1, 2L), 1:2)
  expect_setequal(spectral_labels(empty, numeric(), 2L), 1:2)
})
