# Ways to split a block in two.

# A list of logical vectors: for each node, whether it is in the second piece of
# its block. `cut` gives the same for one block.
block_cuts <- function(frame, labels, k, evidence, cut) {
  pairs <- explicit_pairs(frame$pairs)
  block <- labels[pairs$from]
  inside <- which(block == labels[pairs$to])
  inside <- split(inside, block_factor(block[inside], k, NULL, FALSE))
  cuts <- list()
  for (b in which(tabulate(labels, k) > 1L)) {
    member <- labels == b
    rank <- cumsum(member)
    rows <- inside[[b]]
    own <- list(
      n = sum(member), from = rank[pairs$from[rows]], to = rank[pairs$to[rows]]
    )
    ways <- cut(own, list(
      stored = evidence$stored[if (frame$pairwise) rows else frame$type[rows]],
      silent = evidence$silent,
      activity = evidence$activity[member, , drop = FALSE]
    ))
    for (way in seq_along(ways)) {
      second <- if (way > length(cuts)) logical(frame$n) else cuts[[way]]
      cuts[[way]] <- replace(second, member, ways[[way]])
    }
  }
  cuts
}

# Leading eigenvectors of a block's evidence, once its mean is taken out.
block_vectors <- function(pairs, evidence, count, which, laplacian = FALSE) {
  n <- pairs$n
  graph <- pair_graph(pairs)
  activity <- evidence$activity
  centre <- function(x) {
    if (is.matrix(x)) x - rep(colMeans(x), each = n) else x - sum(x) / n
  }
  product <- function(x) {
    silent <- activity %*% (evidence$silent * crossprod(activity, x))
    graph_product(graph, evidence$stored, x) + drop(silent)
  }
  degree <- if (laplacian) product(rep(1, n)) else 0
  # The shift keeps the constant vector, whose eigenvalue is 0, from leading.
  diagonal <- max(degree) - degree
  centred <- function(x) {
    x <- centre(x)
    centre(product(x) + diagonal * x)
  }
  leading_eigen(centred, n, min(count, n - 1L), which, tol = 0.02)$vectors
}

variance_cuts <- function(pairs, evidence) {
  list(kmeans_labels(block_vectors(pairs, evidence, 1L, "LM"), 2L) == 2L)
}

# The evidence's own eigenvector finds two halves best. Those of its Laplacian
# find a few nodes that are loosely held.
evidence_cuts <- function(pairs, evidence, count) {
  vectors <- cbind(
    block_vectors(pairs, evidence, 1L, "LA"),
    if (count > 1L) block_vectors(pairs, evidence, count - 1L, "LA", TRUE)
  )
  apply(vectors, 2L, weakest_cut, pairs, evidence, simplify = FALSE)
}

# Orders the nodes by `position`, and cuts where the evidence across is least.
weakest_cut <- function(position, pairs, evidence) {
  n <- pairs$n
  rank <- rank(position, ties.method = "first")
  opens <- pmin(rank[pairs$from], rank[pairs$to])
  closes <- pmax(rank[pairs$from], rank[pairs$to])
  across <- cumsum(
    sum_by_group(evidence$stored, opens, n) -
      sum_by_group(evidence$stored, closes, n)
  )
  for (term in seq_along(evidence$silent)) {
    before <- cumsum(evidence$activity[order(rank), term])
    across <- across + evidence$silent[term] * before * (before[n] - before)
  }
  # A lone node is no block. And when every cut loses, the loss is taken per
  # pair, or the smallest cut would always win.
  size <- if (n < 4L) seq_len(n - 1L) else 2:(n - 2L)
  across <- across[size]
  if (all(across > 0)) {
    across <- across / size / (n - size)
  }
  rank > size[which.min(across)]
}
