# From a weighted graph to labels: embed the nodes, then group the points.

#' Group the rows of a matrix by k-means
#'
#' @param points Double matrix, or a vector for one dimension.
#' @param k,restarts Integers, with `k` at most the number of points.
#' @return Integer labels that use all of 1 to `k`.
#' @noRd
kmeans_labels <- function(points, k, restarts = 10L) {
  .Call(
    C_kmeans_labels, as.matrix(points), as.integer(k), as.integer(restarts),
    thread_count()
  )
}

#' Regularised spectral clustering
#'
#' @param pairs A pair set.
#' @param weight Non-negative doubles: one for all the pairs, or one each.
#' @param k Integer from 1 to the number of nodes.
#' @return Integer labels.
#' @noRd
spectral_labels <- function(pairs, weight, k) {
  n <- pairs$n
  if (is_forced_partition(n, k)) {
    return(arbitrary_labels(n, k))
  }
  product <- weight_operator(pairs, weight)
  kmeans_labels(regularised_embedding(product, n, k)$points, k)
}

is_forced_partition <- function(n, k) {
  k == 1L || k == n
}

arbitrary_labels <- function(n, k) {
  rep_len(seq_len(k), n)
}

# The product with the symmetric matrix that holds `weight` at the pairs.
weight_operator <- function(pairs, weight) {
  type <- if (length(weight) == 1L) rep.int(1L, stored_pairs_count(pairs))
  graph <- pair_graph(pairs, type)
  weight <- as.double(weight)
  function(x) graph_product(graph, weight, x)
}

# Labels need few digits, and each one costs many products on a large graph.
embedding_tolerance <- function(n) {
  if (n > 1e4) 1e-3 else 1e-5
}

#' Embed the nodes by the regularised, normalised adjacency matrix
#'
#' The mean degree is spread over all pairs (Amini, Chen, Bickel and Levina
#' 2013), which connects the graph and keeps eigenvectors off its fringes. The
#' leading eigenvector is then known, so only `k - 1` are computed.
#'
#' @param product Function: the product with a non-negative symmetric matrix.
#' @param which `"LA"` for blocks that are heavier inside, `"SA"` for blocks
#'   that are heavier between, `"LM"` for either.
#' @param start `vectors` of an embedding of a similar graph, or `NULL`.
#' @return A list of the `k - 1` eigenpairs, `values` and `vectors`, and the
#'   `points` on the unit sphere, one row per node.
#' @noRd
regularised_embedding <- function(product, n, k, which = "LA", start = NULL) {
  degree <- pmax(product(rep(1, n)), 0)
  added <- if (any(degree > 0)) mean(degree) else 1
  scale <- 1 / sqrt(degree + added)
  leading <- sqrt((degree + added) / sum(degree + added))
  low_rank <- cbind(scale, leading, deparse.level = 0L)
  centred <- function(x) {
    correction <- low_rank %*% (c(added / n, -1) * crossprod(low_rank, x))
    scale * product(scale * x) + drop(correction)
  }
  found <- leading_eigen(
    centred, n, k - 1L, which, embedding_tolerance(n), start
  )
  c(found, list(points = unit_rows(cbind(leading, found$vectors))))
}

# Rows that are zero but for rounding have no direction, and stay at the origin.
unit_rows <- function(points) {
  size <- sqrt(rowSums(points^2))
  size[size <= 1e-10 * max(size)] <- Inf
  points / size
}
