spectral_methods <- c("regularised", "adjacency", "laplacian", "sum_of_squares")

#' Spectral clustering
#'
#' Embeds the nodes by `k` eigenvectors and groups them by k-means. It needs no
#' laws and is quick, but it sees only how much each pair interacts:
#' [cluster_sbm()] also learns from how they do.
#'
#' @section Methods:
#' Write \eqn{X_t}{X_t} for a snapshot or layer, \eqn{A} for their sum and
#' \eqn{D} for the diagonal matrix of its row sums.
#'
#' * `"regularised"` spreads the mean degree over all pairs, and then goes on as
#'   `"laplacian"`. It is the one to use on sparse or disconnected networks.
#' * `"adjacency"` takes the eigenvalues of \eqn{A} that are largest in
#'   magnitude, so it also finds blocks that interact less inside than between.
#' * `"laplacian"` takes the largest eigenvalues of
#'   \eqn{D^{-1/2} A D^{-1/2}}{D^(-1/2) A D^(-1/2)}, and scales each node's
#'   coordinates to length one.
#' * `"sum_of_squares"` takes the largest eigenvalues of
#'   \eqn{\sum_t X_t^2}{sum_t X_t^2} without its diagonal (Lei and Lin 2022), so
#'   that snapshots of opposite structure do not cancel.
#'
#' The last three are the baselines of Avrachenkov, Dreveton and Leskelä (2022).
#' Time and memory follow the stored pairs or spells, for every method.
#'
#' @section Values:
#' A category counts as 1, and a list element as its length. An unobserved entry
#' takes the mean of the observed ones. For the two normalised methods, negative
#' totals are shifted up to start at 0.
#'
#' @param x An undirected network that is not bipartite: anything that
#'   [as_interactions()] accepts.
#' @param k Whole number of blocks, at most the number of nodes.
#' @param method String: `"regularised"`, `"adjacency"`, `"laplacian"` or
#'   `"sum_of_squares"`.
#' @param ... Passed to [as_interactions()].
#' @return A factor with levels `"1"` to `"k"`, named by node. Block 1 is the
#'   largest.
#' @family clustering methods
#' @examples
#' set.seed(1)
#' model <- sbm_model(120, 3, law_bernoulli(0.3), law_bernoulli(0.05))
#' x <- sample_interactions(model)
#' table(cluster_spectral(x, 3), planted_labels(x))
#' @export
cluster_spectral <- function(x, k, method = "regularised", ...) {
  if (identical(method, "regularized")) {
    method <- "regularised"
  }
  check_choice(method, spectral_methods)
  x <- check_undirected(as_interactions(x, ...), "cluster_spectral()")
  k <- check_k(k, x$n)
  labels <- if (is_forced_partition(x$n, k)) {
    arbitrary_labels(x$n, k)
  } else {
    cluster_operator(spectral_operator(x, method), x$n, k, method)
  }
  block_factor(labels, k, x$nodes)
}

cluster_operator <- function(product, n, k, method) {
  if (is_structureless(product, n)) {
    return(labels_without_signal(n, k, "this method sees all pairs alike"))
  }
  tol <- embedding_tolerance(n)
  points <- switch(method,
    regularised = regularised_embedding(product, n, k)$points,
    adjacency = leading_eigen(product, n, k, "LM", tol)$vectors,
    laplacian = laplacian_points(product, n, k, tol),
    sum_of_squares = leading_eigen(product, n, k, "LA", tol)$vectors
  )
  kmeans_labels(points, k)
}

labels_without_signal <- function(n, k, cause) {
  warn_no_signal(cause)
  arbitrary_labels(n, k)
}

# Only a matrix that is constant off its diagonal has a random contrast as an
# eigenvector.
is_structureless <- function(product, n) {
  contrast <- fixed_noise(n, 0L)
  contrast <- contrast - mean(contrast)
  image <- product(contrast)
  residual <- image - contrast * sum(image * contrast) / sum(contrast^2)
  sum(residual^2) <= 1e-20 * sum(image^2)
}

laplacian_points <- function(product, n, k, tol) {
  degree <- product(rep(1, n))
  scale <- replace(1 / sqrt(abs(degree)), degree <= 0, 0)
  normalised <- function(x) scale * product(scale * x)
  unit_rows(leading_eigen(normalised, n, k, "LA", tol)$vectors)
}

# The product with the matrix that `method` starts from.
spectral_operator <- function(x, method) {
  if (any(vapply(layers_of(x), \(layer) is.character(layer[["value"]]), NA))) {
    inform(
      "Every category counts as one interaction. cluster_sbm() and ",
      "cluster_binned() tell categories apart."
    )
  }
  x <- scale_amounts(replace_layer_values(x, imputed_amounts))
  if (method == "sum_of_squares") {
    parts <- lapply(layers_of(x), squares_operator)
    return(function(v) Reduce(function(sum, part) sum + part(v), parts, 0))
  }
  totals <- pair_totals(x)
  product <- weight_operator(totals, totals$value)
  lowest <- min(totals$value, 0)
  if (method == "adjacency" || lowest == 0) {
    return(product)
  }
  function(v) product(v) - lowest * sum_of_others(v)
}

# No method depends on the unit, and squares of extreme values would overflow.
scale_amounts <- function(x) {
  largest <- max(vapply(layers_of(x), \(layer) max(abs(layer$value), 0), 0))
  if (largest %in% c(0, 1)) {
    return(x)
  }
  replace_layer_values(x, function(layer) layer$value / largest)
}

# The product with the sum of a layer's squared snapshots, less its diagonal.
squares_operator <- function(layer) {
  if (is_temporal(layer)) {
    return(spell_squares_operator(layer))
  }
  graph <- pair_graph(layer)
  product <- function(v) graph_product(graph, layer$value, v)
  diagonal <- graph_product(graph, layer$value^2, rep(1, layer$n))
  function(v) product(product(v)) - diagonal * v
}

# Entry j of X_t v changes only when a spell of node j starts or ends. With
# these events in order of node and time, one running sum gives that entry and a
# second its total over time, from which each spell reads off its own stretch.
spell_squares_operator <- function(layer) {
  ends <- c(layer$from, layer$to)
  node <- rep(ends, 2L)
  time <- c(rep(layer$start - 1L, 2L), rep(layer$end, 2L))
  position <- order(order(node, time))
  jumps <- Matrix::sparseMatrix(
    i = position, j = rep(c(layer$to, layer$from), 2L),
    x = c(rep(layer$value, 2L), rep(-layer$value, 2L)),
    dims = c(length(node), layer$n)
  )
  node[position] <- node
  time[position] <- time
  lasts <- c(diff(time) * (diff(node) == 0L), 0)[seq_along(node)]
  squares <- rep(layer$value^2 * (layer$end - layer$start + 1), 2L)
  diagonal <- numeric(layer$n)
  diagonal[sort(unique(ends))] <- rowsum(squares, ends)
  multiply <- function(v) {
    area <- cumsum(as.vector(jumps %*% v)) * lasts
    as.vector(Matrix::crossprod(jumps, area - cumsum(area))) - diagonal * v
  }
  function(v) if (is.matrix(v)) apply(v, 2L, multiply) else multiply(v)
}
