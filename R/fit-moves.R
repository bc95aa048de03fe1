# Merge-and-split moves. Node by node, a fit cannot leave a labelling in which
# one block is cut in two while two others share a label. A move splits one
# block and merges two of the k + 1 that result.

# Tries the most promising moves until none raises the criterion.
merge_and_split <- function(fitted, refit, contrast = NULL) {
  for (round in seq_len(2L * fitted$k)) {
    improved <- NULL
    for (labels in proposed_labels(fitted, contrast)) {
      trial <- refit(fitted, labels)
      if (isTRUE(trial$criterion > fitted$criterion + 0.1)) {
        improved <- trial
        break
      }
    }
    if (is.null(improved)) {
      break
    }
    fitted <- improved
  }
  fitted
}

# Under the within/between model a labelling is scored by its evidence. A full
# kernel has no one evidence, and is scored by how much of the variance of the
# weight `contrast` its blocks explain.
proposed_labels <- function(fitted, contrast, most = 3L) {
  frame <- fitted$frame
  k <- fitted$k
  labels <- likeliest_blocks(fitted$beliefs)
  homogeneous <- fitted$structure == "homogeneous"
  evidence <- if (homogeneous) fitted_evidence(fitted) else {
    list(
      stored = contrast$stored - contrast$silent, silent = contrast$silent,
      activity = matrix(1, frame$n, 1L)
    )
  }
  pieces <- labels + k * halve_blocks(frame, labels, k, evidence, homogeneous)
  sums <- piece_sums(frame, pieces, 2L * k, evidence)
  sizes <- tabulate(pieces, 2L * k)
  score <- if (homogeneous) evidence_score else variance_score
  moves <- possible_moves(k, sizes)
  gains <- vapply(moves, function(block) {
    joined <- sum_by_group(t(sum_by_group(sums, block, k)), block, k)
    size <- sum_by_group(as.double(sizes), block, k)[, 1L]
    score(joined, size) + sum(size * log(pmax(size, 1)))
  }, 0)
  gains <- gains[-1L] - gains[1L]
  # A move gains more once the nodes and the laws have adapted to it, but not
  # so much that it is worth trying one that loses as much as a block holds.
  hopeful <- gains > -abs(score(
    sum_by_group(t(sum_by_group(sums, moves[[1L]], k)), moves[[1L]], k),
    tabulate(labels, k)
  )) / k / 4
  best <- utils::head(order(-gains), min(most, sum(hopeful)))
  lapply(moves[-1L][best], function(block) block[pieces])
}

evidence_score <- function(sums, sizes) {
  sum(diag(sums)) / 2
}

variance_score <- function(sums, sizes) {
  sum(sums^2 / pmax(tcrossprod(sizes) - diag(sizes, length(sizes)), 1)) / 4
}

# Each move as the block of each piece; block b has the pieces b and b + k. The
# first leaves everything as it is.
possible_moves <- function(k, sizes) {
  stay <- rep(seq_len(k), 2L)
  blocks <- seq_len(k)
  whole <- sizes[blocks] + sizes[blocks + k]
  moves <- lapply(which(sizes[blocks + k] > 0L), function(split) {
    others <- blocks[-split]
    # Only the smallest blocks are merged when there are many.
    merged <- utils::head(others[order(whole[others])], 12L)
    merges <- expand.grid(gone = merged, into = others)
    merges <- merges[match(merges$gone, merged) <
      match(merges$into, merged, k + 1L), ]
    handovers <- expand.grid(piece = c(split, split + k), into = others)
    c(
      Map(function(gone, into) {
        replace(replace(stay, stay == gone, into), split + k, gone)
      }, merges$gone, merges$into),
      Map(replace, list(stay), handovers$piece, handovers$into)
    )
  })
  c(list(stay), do.call(c, moves))
}

# A pair's evidence is `stored[type]` plus the product of its nodes' rows of
# `activity`, weighted by `silent`. Without that product for the stored pairs,
# it is the log-likelihood ratio of within against between.
fitted_evidence <- function(fitted) {
  frame <- fitted$frame
  model <- fitted$evidence
  silent <- drop(c(1, -1) %*% matrix(model$silent, 2L))
  activity <- matrix(model$activity, frame$n)
  stored <- pmin(pmax(model$log_density %*% c(1, -1), -70), 70)[, 1L]
  background <- if (frame$graph$types == length(frame$type) &&
    !is.null(frame$pairs$from)) {
    products <- activity[frame$pairs$from, , drop = FALSE] *
      activity[frame$pairs$to, , drop = FALSE]
    replace(stored, frame$type, products %*% silent)
  } else {
    sum(silent)
  }
  list(stored = stored - background, silent = silent, activity = activity)
}

# The evidence summed over the ordered pairs between each two pieces.
piece_sums <- function(frame, pieces, count, evidence) {
  members <- hard_beliefs(pieces, count)
  stored <- graph_product(frame$graph, evidence$stored, members)
  totals <- sum_by_group(evidence$activity, pieces, count)
  own <- sum_by_group(evidence$activity^2, pieces, count) %*% evidence$silent
  sum_by_group(stored, pieces, count) +
    totals %*% (evidence$silent * t(totals)) - diag(own[, 1L], count)
}

# For each node, whether it is in the second half of its block's best split.
halve_blocks <- function(frame, labels, k, evidence, homogeneous) {
  pairs <- explicit_pairs(frame$pairs)
  block <- labels[pairs$from]
  block[block != labels[pairs$to]] <- NA
  inside <- split(seq_along(block), structure(
    block,
    levels = as.character(seq_len(k)), class = "factor"
  ))
  second <- logical(frame$n)
  for (b in which(tabulate(labels, k) > 1L)) {
    member <- labels == b
    rank <- cumsum(member)
    rows <- inside[[b]]
    own <- list(
      n = sum(member), from = rank[pairs$from[rows]], to = rank[pairs$to[rows]]
    )
    second[member] <- halve_block(own, list(
      stored = evidence$stored[frame$type[rows]], silent = evidence$silent,
      activity = evidence$activity[member, , drop = FALSE]
    ), homogeneous)
  }
  second
}

# Orders the nodes along a leading eigenvector, and cuts where the evidence
# across the cut is least.
halve_block <- function(pairs, evidence, homogeneous) {
  n <- pairs$n
  graph <- pair_graph(pairs)
  activity <- evidence$activity
  product <- function(x) {
    graph_product(graph, evidence$stored, x) +
      drop(activity %*% (evidence$silent * crossprod(activity, x)))
  }
  centre <- function(x) x - rep(colMeans(as.matrix(x)), each = n)
  vectors <- leading_eigen(
    function(x) centre(product(centre(x))), n, min(1L + homogeneous, n - 1L),
    if (homogeneous) "LA" else "LM",
    tol = 0.05
  )$vectors
  if (!homogeneous) {
    return(kmeans_labels(vectors, 2L) == 2L)
  }
  cuts <- apply(vectors, 2L, weakest_cut, pairs, evidence, simplify = FALSE)
  best_by(cuts, "gain")$second
}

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
  # Per pair, so that shaving off one node is not always the cheapest cut.
  size <- seq_len(n - 1L)
  gain <- -across[-n]
  if (all(gain < 0)) {
    gain <- gain / (size * (n - size))
  }
  list(gain = max(gain), second = rank > which.max(gain))
}
