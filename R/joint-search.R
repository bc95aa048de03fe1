# The search for the blocks of a correlation or distance matrix. C moves the
# nodes, and this file chooses its starts. Each likelihood has a `wider` form:
# with a general factor, or with a covariance for each block.

#' Fit the model from some labels
#'
#' @param held Logical: keep all these labels, and not only the known ones?
#' @param last Logical: score each node under the fit to the others?
#' @noRd
joint_run <- function(problem, start, wider, held = FALSE, last = FALSE) {
  n <- problem$frame$n
  k <- start$blocks
  beliefs <- start[["beliefs"]] %||%
    diag(k)[, with_known_labels(problem, start)$labels, drop = FALSE]
  flags <- pmax(problem$known$flags %||% integer(n), as.integer(held))
  run <- .Call(
    C_fit_joint, problem$data, wider, beliefs, flags, share_concentration, last,
    thread_count()
  )
  problem$advance()
  dim(run$beliefs) <- dim(run$scores) <- c(k, n)
  sizes <- rowSums(run$beliefs)
  log_shares <- log(weight_shares(sizes + share_concentration))
  # The K! numberings are distinct only as far as the nodes tell blocks apart.
  told <- sum(run$beliefs * (log(run$beliefs) - log_shares), na.rm = TRUE)
  given_known_labels(problem, c(run, list(
    labels = likeliest_blocks(t(run$beliefs)), blocks = k, wider = wider,
    log_shares = log_shares, of_labels = -told, df = k - 1,
    criterion = run$bound + min(lfactorial(k), told) - wider * log(n) -
      block_prior_odds(problem$frame, k)
  )))
}

# The best run for each number of blocks that was reached among the `counts`.
search_joint <- function(problem, counts) {
  runs <- list()
  for (wider in c(FALSE, if (!isTRUE(problem$data$equal)) TRUE)) {
    start <- problem$init %||% if (wider) {
      as_start(best_by(runs, "criterion"))
    } else {
      spectral_start(problem, counts[1L], FALSE)
    }
    runs <- c(runs, improve_joint(problem, counts, start, wider))
  }
  runs <- runs[order(-vapply(runs, `[[`, 0, "criterion"))]
  runs[!duplicated(vapply(runs, `[[`, 0L, "blocks"))]
}

# Starts from too many blocks and merges them, for as long as that gains.
improve_joint <- function(problem, counts, start, wider) {
  runs <- list(joint_run(problem, start, wider))
  n <- problem$frame$n
  settled <- !is.null(problem$init) || max(counts) == 1L
  many <- as.integer(sqrt(n))
  while (!settled) {
    best <- best_by(runs, "criterion")
    k <- best$blocks
    many <- min(max(many, 2L * k), 2L * max(counts), n)
    near <- intersect(k + 0:1, counts)
    descend <- \(start) descend_joint(problem, counts, start, wider)
    runs <- c(
      runs, descend(split_start(problem, best, wider)),
      descend(spectral_start(problem, many, FALSE)),
      Map(function(k, second) {
        joint_run(problem, spectral_start(problem, k, second), wider)
      }, rep(near, 2L), rep(c(FALSE, TRUE), each = length(near)))
    )
    # A run that has converged may still be dozens of sweeps from its limit.
    gain <- best_by(runs, "criterion")$criterion - best$criterion
    settled <- gain <= 50 * best$tolerance
  }
  runs
}

spectral_start <- function(problem, k, second) {
  labels <- kmeans_labels(problem$embed(k, second), k, problem$restarts)
  list(labels = labels, blocks = k)
}

# Every block in two.
split_start <- function(problem, run, second) {
  points <- problem$embed(2L * run$blocks, second)
  halves <- lapply(split(seq_along(run$labels), run$labels), function(nodes) {
    kmeans_labels(points[nodes, , drop = FALSE], min(length(nodes), 2L), 3L)
  })
  labels <- run$labels + run$blocks * (unsplit(halves, run$labels) - 1L)
  list(labels = labels, blocks = 2L * run$blocks)
}

# With `k` free, the descent ends three merges past its best.
descend_joint <- function(problem, counts, start, wider) {
  runs <- list()
  repeat {
    run <- joint_run(problem, start, wider)
    runs <- c(runs, if (run$blocks %in% counts) list(run))
    if (run$blocks <= counts[1L] || problem$free && length(runs) > 0L &&
          best_by(runs, "criterion")$blocks >= run$blocks + 3L) {
      return(runs)
    }
    # Among many blocks, a tenth are merged at once.
    spare <- run$blocks - max(counts[counts < run$blocks])
    steps <- max(run$blocks %/% 10L, 1L)
    steps <- if (problem$free) steps else min(steps, spare)
    start <- merged_start(run, likely_merges(run, problem$known$groups), steps)
    # Blocks that have emptied need no run of their own.
    used <- union(seq_len(counts[1L]), start$labels)
    if (problem$free) {
      start <- list(labels = match(start$labels, used), blocks = length(used))
    }
  }
}

# Pairs of blocks, by what the nodes of the second lose in joining the first.
# Known `groups` stay.
likely_merges <- function(run, groups = NULL) {
  totals <- tcrossprod(run$scores, run$beliefs)
  loss <- rep(diag(totals), each = run$blocks) - totals
  diag(loss) <- loss[, seq_len(groups %||% 0L)] <- NA
  arrayInd(order(loss, na.last = NA), dim(loss))
}

# Makes up to `steps` of the first merges among `pairs`, one for each block.
merged_start <- function(run, pairs, steps = 1L) {
  into <- seq_len(run$blocks)
  while (steps > 0L && nrow(pairs) > 0L) {
    into[pairs[1L, 2L]] <- pairs[1L, 1L]
    touched <- pairs[, 1L] %in% pairs[1L, ] | pairs[, 2L] %in% pairs[1L, ]
    pairs <- pairs[!touched, , drop = FALSE]
    steps <- steps - 1L
  }
  kept <- which(into == seq_along(into))
  list(labels = match(into, kept)[run$labels], blocks = length(kept))
}

# The tree above some labels, as merge_trees() gives it. Each step tries the
# likeliest merge, and among ten blocks or fewer the next two as well.
joint_tree <- function(problem, start, wider) {
  problem$known <- NULL
  run <- joint_run(problem, start, wider, held = TRUE)
  name <- -seq_len(run$blocks)
  merge <- matrix(0L, run$blocks - 1L, 2L)
  loss <- numeric(run$blocks - 1L)
  for (step in seq_along(loss)) {
    pairs <- likely_merges(run)
    pairs <- unique(cbind(do.call(pmin, asplit(pairs, 2L)), row_maxima(pairs)))
    pairs <- utils::head(pairs, if (run$blocks > 10L) 1L else 3L)
    best <- best_by(lapply(asplit(pairs, 1L), function(pair) {
      start <- merged_start(run, rbind(pair))
      merged <- joint_run(problem, start, wider, held = TRUE)
      c(merged, list(pair = pair))
    }), "criterion")
    merge[step, ] <- name[best$pair]
    name <- replace(name, best$pair[1L], step)[-best$pair[2L]]
    loss[step] <- run$criterion - best$criterion
    run <- best
  }
  list(merge = merge, loss = loss)
}
