# Fitting labels that change: propagation over time, the number of blocks, and
# the comparison with labels that do not change. docs/dynamic.md describes the
# method.
#
# `counts` is a list with the numbers of blocks allowed on each side, or `NULL`.
# A start is a labelling of all copies of the nodes, with the `first` and the
# `last` epoch in which it is trusted.

#' Propagate beliefs over time, while the laws and the chain are estimated
#'
#' The problem's `log_priors`, if any, are those of each node's first label.
#' @param frozen Logical: must the labels stay the same in all epochs?
#' @param change Per step, the evidence that it is a change point, or `NA`.
#' @return A fitted model. Its `beliefs` and `filtered` have a row per copy of a
#'   node; `moves` and `transition` are blocks before by blocks after by steps.
#' @noRd
propagate_epochs <- function(problem, model, start, frozen = FALSE,
                             change = NA_real_) {
  change <- rep_len(change, problem$frame$epochs - 1L)
  blocks <- start$blocks
  k <- sum(blocks)
  priors <- fixed_log_shares(problem)
  run <- .Call(
    C_propagate_epochs, model$network, start$labels, blocks,
    list(
      first = start$first, last = start$last, frozen = frozen,
      change = as.integer(!is.na(change)), sweeps = most_sweeps,
      tolerance = belief_tolerance, initial = if (!is.null(priors)) exp(priors)
    ),
    thread_count()
  )
  problem$advance()
  run$labels <- max.col(run$beliefs, "first")
  run[c("moves", "transition")] <- lapply(run[c("moves", "transition")], \(x) {
    aperm(array(x, c(k, k, length(change))), c(2L, 1L, 3L))
  })
  run$df <- sum(run$kernel$parameters) + run$parameters + sum(blocks - 1)
  expected <- split_kernel(problem$frame, model$components, run$kernel)
  run$of_labels <- run$log_likelihood - sum_of(expected, "log_likelihood")
  run$log_likelihood <- run$log_likelihood + model$log_likelihood_offset
  run$criterion <- run$evidence + model$offset + sum(lfactorial(blocks)) -
    log_symmetries(run$beliefs, blocks) -
    block_prior_odds(problem$frame, blocks)
  rows <- selection_rows(
    model, blocks, stored_structures[run$kernel$structure], run$log_likelihood,
    run$df, run$criterion, "summed", run$converged
  )
  c(run, list(model = model, blocks = blocks, rows = rows, change = change))
}

# A start with only the largest `blocks` of each side of a fit.
without_small_blocks <- function(frame, fit, blocks) {
  side <- rep.int(seq_along(blocks), fit$blocks)
  by_size <- order(side, -colSums(fit$beliefs))
  kept <- by_size[sequence(fit$blocks) <= blocks[side]]
  open <- outer(one_block(frame)$labels, side[kept], "==")
  labels <- max.col(fit$beliefs[, kept, drop = FALSE] - !open, "first")
  restart(frame, list(labels = labels, blocks = blocks))
}

# The numbers of blocks allowed on each side, up to the `most` there. The least
# is always among them.
counts_up_to <- function(problem, most = size_limits[["blocks"]]) {
  sizes <- unname(problem$data[["sides"]]) %||% problem$data$n
  Map(function(counts, most) {
    counts <- counts %||% seq_len(most)
    counts[counts <= max(most, min(counts))]
  }, problem$counts, pmin(most, sizes))
}

# Fewer blocks on a side, or else more, while each step adds evidence. A window
# shows only the blocks of its time.
climb_block_counts <- function(problem, starter, fit, side) {
  allowed <- counts_up_to(problem)[[side]]
  found <- fit$blocks[side]
  fewer <- rev(allowed[allowed < found])
  for (counts in list(fewer, allowed[allowed > found])) {
    for (k in if (fit$blocks[side] == found) counts) {
      blocks <- replace(fit$blocks, side, k)
      start <- if (k > found) {
        starter(as.list(blocks))
      } else {
        without_small_blocks(problem$frame, fit, blocks)
      }
      fit <- better_fit(fit, propagate_epochs(problem, fit$model, start))
      if (fit$blocks[side] != k) {
        break
      }
    }
  }
  fit
}

climb_sides <- function(problem, starter, fit) {
  for (side in seq_along(fit$blocks)) {
    fit <- climb_block_counts(problem, starter, fit, side)
  }
  fit
}

# One round of infer(), for labels that change.
rechoose_epoch_model <- function(problem, fit, null) {
  model <- model_at(problem, null, fit)
  if (!is_new_model(model, fit$model)) {
    return(fit)
  }
  tied <- tied_model(problem, fit, model)
  if (isTRUE(tied$score > labels_criterion(model, fit))) {
    model <- tied
  }
  scored <- propagate_epochs(problem, model, restart(problem$frame, fit))
  if (is_exact(fit$model)) {
    better_fit(fit, scored)
  } else {
    with_lesser_rows(scored, fit)
  }
}

restart <- function(frame, fit) {
  c(fit[c("labels", "blocks")], first = 1L, last = frame$epochs)
}

# The expected number of nodes that move at each step.
moves_by_step <- function(moves) {
  colSums(moves * c(diag(nrow(moves)) == 0), dims = 2L)
}

# The step with the most moves gets a matrix of its own, while that adds
# evidence. A common matrix spreads a change over the steps around it, so the
# runner-up is tried too. Change points are the fewer of the steps.
add_change_points <- function(problem, fit) {
  for (point in seq_len(any(fit$blocks > 1L) * length(fit$change) %/% 2L)) {
    moved <- replace(moves_by_step(fit$moves), !is.na(fit$change), NA)
    steps <- order(-moved)[1:2]
    tries <- lapply(steps[abs(steps - steps[1L]) <= 1L], function(step) {
      tried <- propagate_epochs(
        problem, fit$model, restart(problem$frame, fit),
        change = replace(fit$change, step, 0)
      )
      tried$change[step] <- tried$criterion - fit$criterion
      tried
    })
    best <- best_by(tries, "criterion")
    if (best$criterion <= fit$criterion + 1e-6) {
      break
    }
    fit <- better_fit(fit, best)
  }
  fit
}

# The criterion of a fit's model if no node may move, from a `labelling` of the
# nodes. By default that has each node's usual block in the fit.
frozen_criterion <- function(problem, fit, labelling = NULL) {
  n <- problem$data$n
  node <- rep.int(seq_len(n), problem$frame$epochs)
  labelling <- labelling %||% list(
    labels = max.col(sum_by_group(fit$beliefs, node, n), "first"),
    blocks = fit$blocks
  )
  start <- window_start(problem$frame, labelling)
  propagate_epochs(problem, fit$model, start, frozen = TRUE)$criterion
}

# Gives a fit the criterion of its `usual` labels, unless it has that.
with_usual <- function(problem, fit) {
  fit$usual <- fit$usual %||% frozen_criterion(problem, fit)
  fit
}

# Is no fit of fixed labels within reach? As in is_within_reach(), a search for
# them is taken to gain at most 1 a node.
clearly_changes <- function(problem, fit) {
  fit$criterion > fit$usual + problem$data$n
}

# Given the labels, this model takes a pair's epochs to be independent but for
# the last state. Lasting differences between pairs, as of friends, then count
# anew in each epoch, and a few of them can make a block. The fit of fixed
# labels reads a pair's history as one observation, and has no such fault. With
# frozen labels the two answer the same question. So if that fit clearly rejects
# further blocks that gain here although no node moves, they are of that kind.
repeats_evidence <- function(fit, fixed, frozen) {
  any(fit$blocks > fixed$blocks) && fit$usual > frozen && is_clear(fixed)
}

#' The best fit of labels that may change
#'
#' @param fixed A function from [fixed_fitter()].
#' @return The fitted model, with its `evidence` against one block and the
#'   evidence for `changing` against fixed labels.
#' @noRd
fit_changing_labels <- function(problem, fixed) {
  frame <- problem$frame
  offer <- list(activity = problem$degree_correction)
  null <- choose_model(problem, one_block(frame), offer)
  found <- best_start(problem, null, fixed)
  fit <- rechoose_epoch_model(problem, found$fit, null)
  started <- fit$blocks
  fit <- climb_sides(problem, found$starter, fit)
  if (any(fit$blocks != started)) {
    fit <- rechoose_epoch_model(problem, fit, null)
  }
  fit <- with_usual(problem, fit)
  rival <- if (clearly_changes(problem, fit)) {
    found$whole
  } else {
    fixed(problem$counts)
  }
  frozen <- if (!is.null(rival)) frozen_criterion(problem, fit, rival)
  if (!is.null(rival) && repeats_evidence(fit, rival, frozen)) {
    problem$counts <- counts_up_to(problem, rival$blocks)
    fit <- propagate_epochs(problem, fit$model, window_start(frame, rival))
    fit <- with_usual(problem, climb_sides(problem, found$starter, fit))
    frozen <- frozen_criterion(problem, fit, rival)
  }
  frozen <- max(frozen, fit$usual)
  fit <- add_change_points(problem, fit)
  fit <- with_evidence(problem, fit, fit$model$null_criterion)
  fit$changing <- if (any(fit$blocks > 1L)) {
    min(fit$criterion - frozen, fit$evidence)
  } else {
    0
  }
  fit
}
