# Dense transcriptions of the offline methods, as oracles.

# A symmetric matrix with draws of `within(count)` and `between(count)`.
planted_matrix <- function(truth, within, between) {
  same <- outer(truth, truth, "==")
  same <- same[lower.tri(same)]
  count <- length(same)
  symmetric_from(ifelse(same, within(count), between(count)), length(truth))
}

poisson_case <- function(n, k, high, low) {
  truth <- rep_len(seq_len(k), n)
  a <- planted_matrix(truth, \(n) rpois(n, high), \(n) rpois(n, low))
  list(
    a = a, truth = truth,
    ratio = dpois(a, high, log = TRUE) - dpois(a, low, log = TRUE),
    refine = function(...) {
      cluster_refine(a, k, law_poisson(high), law_poisson(low), ...)
    }
  )
}

random_snapshots <- function(n, snapshots, values) {
  vapply(seq_len(snapshots), function(t) {
    symmetric_from(sample(values, n * (n - 1) / 2, replace = TRUE), n)
  }, diag(n))
}

dense_scores <- function(ratio, labels, k, node) {
  vapply(seq_len(k), function(block) {
    sum(ratio[node, setdiff(which(labels == block), node)])
  }, 0)
}

# Algorithm 1 with one start. A tie keeps the label.
dense_refine <- function(ratio, start, k) {
  vapply(seq_along(start), function(node) {
    scores <- dense_scores(ratio, start, k, node)
    if (scores[start[node]] == max(scores)) start[node] else which.max(scores)
  }, 0L)
}

# Algorithm 1 as printed.
dense_leave_one_out <- function(ratio, binary, cluster, k) {
  n <- nrow(ratio)
  each <- lapply(seq_len(n), function(i) {
    labels <- integer(n)
    labels[-i] <- cluster(binary[-i, -i], k)
    replace(labels, i, which.max(dense_scores(ratio, labels, k, i)))
  })
  consensus <- vapply(2:n, function(i) {
    which.max(tabulate(each[[1]][each[[i]] == each[[i]][i]], k))
  }, 0L)
  c(each[[1]][1], consensus)
}

dense_regularised_points <- function(a, k) {
  a <- a + mean(rowSums(a)) / nrow(a)
  normalised <- a / sqrt(outer(rowSums(a), rowSums(a)))
  vectors <- eigen(normalised, symmetric = TRUE)$vectors[, seq_len(k)]
  vectors / sqrt(rowSums(vectors^2))
}

dense_kmeans <- function(points, k) {
  stats::kmeans(points, k, nstart = 20)$cluster
}

expect_same_blocks <- function(found, wanted) {
  testthat::expect_identical(classification_error(found, unname(wanted)), 0)
}

expect_recovered <- function(found, x, accuracy = 0.97) {
  testthat::expect_gte(
    1 - classification_error(found, planted_labels(x)), accuracy
  )
}

# Runs `code` under a plan with two R processes on this machine.
on_two_workers <- function(code) {
  testthat::skip_on_cran()
  testthat::skip_if_not_installed("future.apply")
  workers <- parallel::makePSOCKcluster(2L, master = "127.0.0.1")
  on.exit(parallel::stopCluster(workers))
  parallel::clusterCall(workers, eval, call(".libPaths", .libPaths()))
  previous <- future::plan(future::cluster, workers = workers)
  on.exit(future::plan(previous), add = TRUE, after = FALSE)
  code
}
