# Merge-and-split moves. Node by node, a fit cannot leave a labelling in which
# one block is cut in two while two others share a label. A move splits one
# block and merges two of the k + 1 that result.

#' Make moves until none improves the fit
#'
#' @param contrast For a full kernel, a pair weight that shows its blocks, from
#'   [combine_features()].
#' @param thorough Logical: try many moves where they are cheap?
#' @noRd
merge_and_split <- function(fitted, contrast = NULL, thorough = TRUE) {
  if (!worth_moving(fitted)) {
    return(fitted)
  }
  effort <- max(2L, thorough * min(24L, 2e5 %/% length(fitted$frame$type)))
  start <- fitted
  for (round in seq_len(2L * fitted$k)) {
    improved <- if (fitted$structure == "full") {
      first_improvement(fitted, kernel_proposals(fitted, contrast))
    } else {
      evidence_move(fitted, effort, thorough)
    }
    if (is.null(improved)) {
      break
    }
    fitted <- improved
  }
  if (identical(fitted$criterion, start$criterion)) {
    return(start)
  }
  # A move may have looked good only before it settled.
  ranked(list(settle(fitted), start))[[1L]]
}

evidence_move <- function(fitted, effort, thorough) {
  improved <- first_improvement(fitted, evidence_proposals(fitted, effort))
  if (is.null(improved) && thorough && has_minor_block(fitted)) {
    starts <- evidence_proposals(without_smallest_block(fitted), effort)
    improved <- first_improvement(fitted, starts)
  }
  improved
}

# Only on small data is a block of noise, or one of two blocks, split again.
worth_moving <- function(fitted) {
  if (is_small(fitted$frame)) {
    return(fitted$k > 1L)
  }
  filled_blocks(fitted$beliefs) > 0L && fitted$k > 1L + is_large(fitted$frame)
}

first_improvement <- function(fitted, starts) {
  for (labels in starts) {
    trial <- race(fitted, list(labels), rival = fitted)
    if (merit(trial) > merit(fitted) + 0.5) {
      return(trial)
    }
  }
}

has_minor_block <- function(fitted) {
  min(fitted$shares) < 0.5 / fitted$k &&
    filled_blocks(fitted$beliefs) == fitted$k
}

# The laws and activities adapt to a spurious small block, so its merger looks
# worse than it is until they have been estimated without it.
without_smallest_block <- function(fitted) {
  smallest <- which.min(fitted$shares)
  beliefs <- fitted$beliefs + 1e-9
  beliefs[, smallest] <- 0
  fitted$beliefs <- beliefs / rowSums(beliefs)
  fitted <- propagate(fitted, fitted$beliefs, sweeps = 5L)
  fitted$beliefs[, smallest] <- 0
  fitted
}

# Under the within/between model, moves are ranked by the present evidence. The
# best are then relaxed under it, which costs little, to see where they lead.
evidence_proposals <- function(fitted, effort) {
  labels <- likeliest_blocks(fitted$beliefs)
  evidence <- fitted_evidence(fitted)
  moved <- ranked_moves(
    fitted$frame, labels, fitted$k, evidence, evidence_score, effort,
    function(pairs, evidence) evidence_cuts(pairs, evidence, effort %/% 8L + 1L)
  )
  frozen <- fitted[c("frame", "k", "structure")]
  frozen$known <- fitted$evidence
  frozen$proportions <- fitted$proportions
  relaxed <- lapply(moved$labels, function(labels) {
    propagate(frozen, hard_beliefs(labels, fitted$k), sweeps = 5L)
  })
  ends <- lapply(ranked(relaxed), \(trial) likeliest_blocks(trial$beliefs))
  ends <- unique(lapply(c(list(labels), ends), \(z) match(z, unique(z))))
  utils::head(ends[-1L], 1L + effort %/% 8L)
}

# A full kernel has no one evidence. Its moves are ranked by how much of the
# variance of `contrast` the blocks explain.
kernel_proposals <- function(fitted, contrast) {
  frame <- fitted$frame
  stored <- contrast$stored - contrast$silent
  evidence <- list(
    stored = if (frame$pairwise) stored[frame$type] else stored,
    silent = contrast$silent, activity = matrix(1, frame$n, 1L)
  )
  moved <- ranked_moves(
    frame, likeliest_blocks(fitted$beliefs), fitted$k, evidence,
    variance_score, 1L + (fitted$k < 6L), variance_cuts
  )
  moved$labels[moved$gains > 0]
}

# Scores take the sums over the ordered pairs between each two blocks, and their
# sizes. They give the gain from merging each two.
evidence_score <- function(sums, sizes) {
  sums
}

variance_score <- function(sums, sizes) {
  explained <- function(sums, pairs) sums^2 / pmax(pairs, 1) / 2
  own <- sizes * (sizes - 1)
  pairs <- tcrossprod(sizes)
  cells <- explained(sums, pairs)
  diag(cells) <- explained(diag(sums), own) / 2
  blocks <- seq_along(sizes)
  outer(blocks, blocks, Vectorize(function(a, b) {
    rest <- -c(a, b)
    inside <- sum(sums[c(a, b), c(a, b)])
    sum(explained(
      sums[a, rest] + sums[b, rest], pairs[a, rest] + pairs[b, rest]
    )) + explained(inside, own[a] + own[b] + 2 * pairs[a, b]) / 2 -
      sum(cells[c(a, b), ]) + cells[a, b]
  }))
}

#' The most promising moves
#'
#' @param cut Function of a block's pairs and evidence that gives a list of ways
#'   to split it, each a logical vector.
#' @return The `labels` after each of the `most` best moves, and their `gains`.
#' @noRd
ranked_moves <- function(frame, labels, k, evidence, score, most, cut) {
  cuts <- block_cuts(frame, labels, k, evidence, cut)
  moves <- do.call(rbind, lapply(seq_along(cuts), function(way) {
    pieces <- labels + k * cuts[[way]]
    sums <- piece_sums(frame, pieces, 2L * k, evidence)
    sizes <- tabulate(pieces, 2L * k)
    moves <- lapply(which(sizes[-seq_len(k)] > 0L), function(split) {
      cbind(way, split, merges_after(split, sums, sizes, score))
    })
    do.call(rbind, moves)
  }))
  if (is.null(moves)) {
    return(list(labels = list(), gains = numeric()))
  }
  # Every split gets its best merge before any gets its second.
  turn <- pmin(moves[, "turn"], if (most > 4L) 3L else 1L)
  best <- utils::head(order(-moves[, "gain"]), ceiling(most / 2))
  best <- utils::head(union(best, order(turn, -moves[, "gain"])), most)
  list(gains = moves[best, "gain"], labels = lapply(best, function(row) {
    move <- moves[row, ]
    split <- labels == move[["split"]] & cuts[[move[["way"]]]]
    moved <- replace(labels, split, k + 1L)
    moved[moved == move[["gone"]]] <- move[["into"]]
    as.integer(replace(moved, moved > k, move[["gone"]]))
  }))
}

# With the second piece of block `split` as block k + 1: the gain from merging
# any two blocks instead of those two.
merges_after <- function(split, sums, sizes, score) {
  k <- length(sizes) %/% 2L
  block <- replace(rep(seq_len(k), 2L), split + k, k + 1L)
  sums <- sum_by_group(t(sum_by_group(sums, block, k + 1L)), block, k + 1L)
  sizes <- sum_by_group(as.double(sizes), block, k + 1L)[, 1L]
  entropy <- function(size) size * log(pmax(size, 1))
  gains <- score(sums, sizes) + entropy(outer(sizes, sizes, "+")) -
    outer(entropy(sizes), entropy(sizes), "+")
  gains <- gains - gains[split, k + 1L]
  gains[split, k + 1L] <- NA
  if (any(sizes == 0)) { # Then the split needs no merge but with that block.
    gains[-which(sizes == 0)[1L], ] <- NA
    gains[, -(k + 1L)] <- NA
  }
  merges <- which(upper.tri(gains) & !is.na(gains), arr.ind = TRUE)
  best <- utils::head(order(-gains[merges]), 6L)
  cbind(
    into = merges[best, 1L], gone = merges[best, 2L],
    gain = gains[merges][best], turn = seq_along(best)
  )
}

# The log-likelihood ratio of within against between is `stored[type]`, for the
# stored pairs, plus for all pairs the products of the two nodes' rows of
# `activity`, weighted by `silent`.
fitted_evidence <- function(fitted) {
  frame <- fitted$frame
  model <- fitted$evidence
  silent <- drop(c(1, -1) %*% matrix(c(model$silent, model$scaled), 2L))
  activity <- matrix(c(rep(1, frame$n), model$activity), frame$n)
  ratio <- model$log_density[, 1L] - model$log_density[, 2L]
  background <- if (frame$pairwise) {
    products <- activity[frame$pairs$from, , drop = FALSE] *
      activity[frame$pairs$to, , drop = FALSE]
    drop(products %*% silent)
  } else {
    sum(silent)
  }
  list(
    stored = pmin(pmax(ratio, -most_evidence), most_evidence) - background,
    silent = silent, activity = activity
  )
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
