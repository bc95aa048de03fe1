# The standard errors of a regression on covariates and blocks.

#' The covariance of the intercepts and then the effects, on the data's scale
#'
#' It is the inverse information, plus what the nodes' activity adds, plus the
#' variance of one Newton step over labellings drawn from the beliefs.
#' @return `variance` and `factors`: the covariance is the diagonal matrix of
#'   the one plus the cross-product of the other.
#' @noRd
regression_errors <- function(pairs, regression, probabilities) {
  system <- newton_system(pairs, regression$sums)
  spread <- 1 / regression_precision(regression)
  root <- matrix_root(spread * system$inverse + (regression$widening %||% 0))
  factors <- rbind(
    cbind(-tcrossprod(root, system$slopes), root),
    regression_shifts(pairs, regression, system, probabilities)
  )
  own <- seq_along(system$own)
  effects <- sweep(factors[, -own, drop = FALSE], 2L, pairs$scale[-1L], "/")
  intercepts <- factors[, own, drop = FALSE] -
    drop(effects %*% pairs$centre[-1L])
  list(
    variance = pairs$scale[1L]^2 * c(spread / system$own, numeric(pairs$terms)),
    factors = unname(pairs$scale[1L] * cbind(intercepts, effects))
  )
}

# A matrix whose cross-product is the positive part of the symmetric `x`.
matrix_root <- function(x) {
  spectrum <- eigen(x, symmetric = TRUE)
  t(spectrum$vectors) * sqrt(pmax(spectrum$values, 0))
}

regression_shifts <- function(pairs, regression, system, probabilities) {
  labels <- likeliest_blocks(probabilities)
  moves <- with_seed(1L, draw_label_moves(probabilities, labels))
  offset <- regression_offset(pairs, regression)
  ones <- rep.int(1L, pairs$n)
  scores <- function(listed, rows, labels) {
    regression$likely <- list(count = ones, block = labels, share = ones + 0)
    sums <- regression_sums(listed, regression, offset[rows])
    c(sums$score, crossprod(listed$design, sums$residual))
  }
  # The pairs of each node, so that a draw visits only those that it changes.
  ends <- c(pairs$from, pairs$to)
  by_node <- rep.int(seq_along(offset), 2L)[order(ends, method = "radix")]
  degree <- tabulate(ends, pairs$n)
  starts <- cumsum(degree) - degree + 1L
  visits <- cumsum(vapply(moves, \(move) sum(degree[move$node], 0), 0))
  # Twenty draws give that part of an error to a sixth.
  moves <- moves[seq_len(max(sum(visits <= 10 * large_pairs), 20L))]
  own <- seq_along(system$own)
  changes <- do.call(rbind, lapply(moves, function(move) {
    rows <- unique(by_node[sequence(degree[move$node], starts[move$node])])
    listed <- c(
      take_pairs(pairs[c("from", "to", "value", "inclusion")], rows),
      pairs[c("n", "family", "terms")],
      list(design = pairs$design[rows, , drop = FALSE])
    )
    scores(listed, rows, replace(labels, move$node, move$block)) -
      scores(listed, rows, labels)
  }))
  changes <- centred_draws(changes)
  shifts <- t(apply(changes, 1L, function(change) {
    step <- newton_step(system, change[own], change[-own])
    c(step$intercepts, step$effects)
  }))
  with_feedback(
    shifts, tcrossprod(shifts, changes) * regression_precision(regression)
  )
}
