# Runs from several starts, and how fits with the same number of blocks compare.

# Sweeps after which hopeless runs are dropped, and the best run is picked.
heat_sweeps <- 3L
final_sweeps <- 11L
most_finalists <- 4L

#' Run a candidate from each distinct start, and return the best
#'
#' A run is dropped if it trails the leader, or `rival`, by more than the labels
#' could make up. The best one may not have converged: see `settle()`.
#' @noRd
race <- function(candidate, starts, rival = NULL) {
  k <- candidate$k
  starts <- distinct_starts(starts, k, candidate$proportions)
  runs <- map_tasks(starts, function(labels) {
    run <- propagate(candidate, hard_beliefs(labels, k), heat_sweeps)
    run[setdiff(names(run), c("frame", "parts", "known"))]
  }, "Trying starts")
  runs <- lapply(runs, \(run) replace(candidate, names(run), run))
  criteria <- vapply(runs, `[[`, 0, "criterion")
  close <- rank(-criteria, ties.method = "first") <= most_finalists &
    criteria >= max(criteria, rival$criterion) - label_slack(candidate)
  runs[close] <- lapply(runs[close], settle, final_sweeps)
  ranked(runs)[[1L]]
}

# The best run from `starts`, taken to convergence.
best_run <- function(candidate, starts, sweeps = most_sweeps) {
  starts <- distinct_starts(starts, candidate$k, candidate$proportions)
  if (length(starts) == 1L) {
    beliefs <- hard_beliefs(starts[[1L]], candidate$k)
    return(propagate(candidate, beliefs, sweeps))
  }
  settle(race(candidate, starts), sweeps)
}

# Numbered by size, so that equal starts are seen to be, and fixed shares go to
# the blocks that they fit.
distinct_starts <- function(starts, k, proportions) {
  if (length(starts) == 1L && is.null(proportions)) {
    return(starts)
  }
  by_size <- order(-(proportions %||% numeric(k)))
  unique(lapply(starts, \(z) by_size[order(block_order(z, k))][z]))
}

settle <- function(fitted, sweeps = most_sweeps) {
  if (fitted$converged) fitted else resume(fitted, sweeps)
}

# About how much a fit can gain by settling its labels.
label_slack <- function(candidate) {
  30 + candidate$frame$n / 4
}

# Whoever asks for k blocks wants them all used, unless that fits far worse.
merit <- function(fit) {
  fit$criterion + label_slack(fit) * filled_blocks(fit$beliefs)
}

ranked <- function(fits) {
  fits[order(-vapply(fits, merit, 0))]
}

# Blocks that hold at least one pair, and that some nodes prefer more than
# others do.
filled_blocks <- function(beliefs) {
  sum(colSums(beliefs) > 1.5 & belief_spreads(beliefs) > 0.2)
}

belief_spreads <- function(beliefs) {
  vapply(seq_len(ncol(beliefs)), \(block) diff(range(beliefs[, block])), 0)
}
