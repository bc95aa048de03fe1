# Fitting one model: the greedy search, spectral starts, and propagation from
# both. vignette("method") describes them.
#
# A fitted model is a labelling with its `model`, `beliefs`, `kernel` and
# `criterion`. A `range` has the `fewest` and the `most` blocks on each side.

most_sweeps <- 100L

# Beliefs have settled when they change by a twentieth of a percent on average.
belief_tolerance <- 5e-4

# The work, in pairs visited per sweep, that further starts and wider lists of
# candidates may add. It keeps small networks thorough and large ones quick.
spare_work <- 1e5

# A sweep reads each pair, and for each node each block's cells in each term.
sweep_work <- function(problem, fit) {
  terms <- length(fit$model$network$terms)
  problem$frame$positions + as.double(problem$frame$n) * sum(fit$blocks) * terms
}

# A node in doubt among more blocks than this adds little to any of them.
fewest_candidates <- 4L

# Propagation costs each pair the square of the blocks open to its nodes, and
# needs about a tenth of the sweeps of a search.
affordable_blocks <- function(frame) {
  as.integer(sqrt(10 * spare_work / max(frame$positions, 1)))
}

search_labels <- function(problem, model, range, start = NULL) {
  frame <- problem$frame
  # More restarts than the default of 3 may take more work in proportion.
  effort <- list(
    starts = 2L * problem$restarts,
    work = spare_work * max(problem$restarts / 3, 1),
    resumed = isTRUE(start[["resumed"]])
  )
  problem$advance(stage = "(searching for blocks)")
  found <- with_progress(problem$advance, .Call(
    C_search_blocks, model$network, search_features(frame, model),
    c(range, effort, list(labels = start$labels)), thread_count()
  ))
  levels <- matrix(found$levels, 6L)
  columns <- if (frame$row_nodes > 0L) levels[1L, ] - levels[2L, ]
  blocks <- rbind(levels[2L, ], columns)
  rows <- selection_rows(
    model, blocks, stored_structures[levels[3L, ]],
    levels[5L, ] + model$log_likelihood_offset,
    levels[6L, ] + colSums(blocks - 1), levels[4L, ] + model$offset, "best"
  )
  c(as_labelling(frame, found$labels), list(rows = rows))
}

# `blocks` has a row per side.
selection_rows <- function(model, blocks, structure, log_likelihood, df,
                           criterion, labelling, converged = TRUE) {
  blocks <- matrix(as.integer(blocks), ncol = length(criterion))
  rows <- list(
    k = as.integer(colSums(blocks)), structure = structure,
    degree_correction = model$active, log_likelihood = log_likelihood,
    df = df + model$df, criterion = criterion, converged = converged,
    labelling = labelling, closure = has_closure(model)
  )
  if (nrow(blocks) > 1L) {
    rows[c("k_rows", "k_columns")] <- list(blocks[1L, ], blocks[2L, ])
    rows$structure <- "full"
  }
  list2DF(lapply(rows, rep_len, length(criterion)))
}

propagate <- function(problem, model, start, trusted, ...) {
  propagate_each(problem, model, list(start), trusted, ...)[[1L]]
}

#' Propagate beliefs from some labellings, while the laws are estimated
#'
#' @param starts List of labellings with the same numbers of blocks. They share
#'   out the threads, which pays if each run is quick.
#' @param trusted Logical: are the labels good enough to say which blocks are
#'   out of the question for a node?
#' @param bar Number: the criterion below which a run is of no use.
#' @noRd
propagate_each <- function(problem, model, starts, trusted,
                           sweeps = most_sweeps, tolerance = belief_tolerance,
                           bar = -Inf) {
  starts <- lapply(starts, with_known_labels, problem = problem)
  blocks <- starts[[1L]]$blocks
  k <- sum(blocks)
  affordable <- max(fewest_candidates, affordable_blocks(problem$frame))
  widest <- if (k > max(affordable, most_spectral_blocks) ||
                  (is.null(problem$known) && trusted)) {
    min(k, affordable)
  }
  problem$advance(stage = "(propagating beliefs)")
  runs <- .Call(
    C_propagate, model$network, lapply(starts, `[[`, "labels"), blocks,
    list(
      sweeps = sweeps, tolerance = tolerance, widest = widest %||% 0L,
      log_shares = fixed_log_shares(problem), known = problem$known$flags,
      bar = bar - model$offset
    ),
    thread_count()
  )
  Map(\(run, start) fitted_run(problem, model, run, start), runs, starts)
}

# A `run` of C's as a fitted model.
fitted_run <- function(problem, model, run, start) {
  run$blocks <- start$blocks
  run$beliefs <- new_sparse_rows(run$beliefs, sum(start$blocks))
  run$df <- sum(run$kernel$parameters) +
    is.null(problem$proportions) * sum(start$blocks - 1)
  run$log_likelihood <- run$log_likelihood + model$log_likelihood_offset
  # Messages that are far from converging have no fixed point, and so no Bethe
  # likelihood.
  if (run$sweeps == most_sweeps && run$change > 10 * belief_tolerance) {
    run$evidence <- kernel_evidence(model$network, run)$evidence
  } else if (is.null(fixed_log_shares(problem))) {
    run$evidence <- run$evidence - log_symmetries(run$beliefs, start$blocks)
  }
  run$criterion <- run$evidence + model$offset
  run <- given_known_labels(problem, run)
  run <- against_pair_mixture(problem, model, run)
  # One labelling's evidence is a lower bound on that of them all.
  run$criterion <- max(
    run$criterion, if (is.null(problem$proportions)) start$rows$criterion
  )
  rows <- selection_rows(
    model, start$blocks, stored_structures[run$kernel$structure],
    run$log_likelihood, run$df, run$criterion, "summed", run$converged
  )
  run$rows <- rbind(rows, start$rows)
  c(run, list(model = model))
}

# The evidence counts each of the K! ways to number the blocks. Swapping two
# blocks whose beliefs overlap gives no new solution, so those are taken back.
# Only the few blocks of a spectral start or of `init` can be so alike.
log_symmetries <- function(beliefs, blocks) {
  if (max(blocks) > most_spectral_blocks && prod(dim(beliefs)) > spare_work) {
    return(0)
  }
  beliefs <- as.matrix(beliefs)
  sizes <- colSums(beliefs)
  distance <- outer(sizes, sizes, "+") - 2 * crossprod(sqrt(beliefs))
  side <- owners(blocks)
  earlier <- lower.tri(distance) & outer(side, side, "==")
  sum(log1p(rowSums(exp(-distance) * earlier)))
}

# The blocks' prior, for all nodes or node by node; `NULL` if it is estimated.
fixed_log_shares <- function(problem) {
  if (!is.null(problem$log_priors)) {
    return(c(t(pmax(problem$log_priors, -most_evidence))))
  }
  if (!is.null(problem$proportions)) log(problem$proportions)
}

# Gives the largest block of a start the largest of the given proportions.
ranked_by_size <- function(start, proportions) {
  if (!is.null(proportions)) {
    sizes <- tabulate(start$labels, length(proportions))
    ranks <- rank(sizes, ties.method = "first")
    start$labels <- order(proportions)[ranks][start$labels]
  }
  start
}

# The better of two fits, with the candidates of both.
better_fit <- function(fit, other) {
  fits <- Filter(Negate(is.null), list(fit, other))
  fits <- lapply(fits, with_best_mixture, fit, other)
  best <- best_by(fits, "criterion")
  best$rows <- do.call(rbind, lapply(fits, `[[`, "rows"))
  best
}

beats_one_block <- function(fit) {
  !is.null(fit) && fit$criterion > fit$model$null_criterion + 1e-6
}

has_empty_block <- function(fit) {
  any(tabulate(fit$labels, sum(fit$blocks)) == 0L)
}

# Would merging two blocks, or all of them, lower the marginal likelihood of the
# labels? If so the greedy search can see them, and another start adds nothing.
is_clear <- function(fit) {
  if (!beats_one_block(fit) || has_empty_block(fit)) {
    return(FALSE)
  }
  all(.Call(C_merge_gains, fit$model$network, fit$labels, fit$blocks) < 0)
}

#' The best fit of a model in a range
#'
#' @param start A labelling that replaces one of the greedy search's starts.
#' @noRd
fit_model <- function(problem, model, range, start = NULL) {
  frame <- problem$frame
  model <- with_model_features(frame, model)
  if (all(range$most == 1L) || length(model$features$degree) == 0L) {
    return(propagate(problem, model, arbitrary_labelling(frame, range), TRUE))
  }
  if (prefers_eigenvectors(frame, range)) {
    fit <- if (is_in_range(start, range)) {
      propagate(problem, model, start, FALSE)
    } else {
      spectral_fits(problem, model, range, NULL)
    }
    # Two blocks are parted by one eigenvector, which is all that a search adds.
    if (all(range$most <= 2L) || is_clear(fit)) {
      return(fit)
    }
    return(better_fit(fit, searched_fit(problem, model, range, start)))
  }
  fit <- searched_fit(problem, model, range, start)
  if (is.null(start)) spectral_fits(problem, model, range, fit) else fit
}

# On a large network a few eigenvectors cost less than a descent.
prefers_eigenvectors <- function(frame, range) {
  few <- all(range$fewest == range$most, range$most <= most_spectral_blocks)
  is_large(frame) && (few || all(range$most <= 2L))
}

searched_fit <- function(problem, model, range, start) {
  found <- search_labels(problem, model, range, start)
  found <- ranked_by_size(found, problem$proportions)
  # Given laws may leave every label in doubt, and cannot be fitted to show it.
  fit <- propagate(problem, model, found, is.null(problem$given))
  # A start with twice the errors that the beliefs expect ruled out too much.
  if (sum(fit$blocks) <= most_spectral_blocks &&
        sum(fit$labels != found$labels) > 2 * expected_errors(fit) + 1) {
    again <- propagate(problem, model, as_start(fit), FALSE)
    fit <- better_fit(again, fit)
  }
  # The search may have merged a few faint blocks of its start.
  if (is_in_range(start, range) &&
        min(max(start$blocks), max(fit$blocks)) <= most_spectral_blocks &&
        !is_clear(fit)) {
    fit <- better_fit(fit, propagate(problem, model, start, FALSE))
  }
  fit
}

expected_errors <- function(fit) sum(1 - entries_at(fit$beliefs, fit$labels))

as_start <- function(fit) fit[c("labels", "blocks")]

# A search is `resumed` if it has tried other starts under nearly this model.
later_start <- function(fit, resumed) c(as_start(fit), resumed = resumed)

is_in_range <- function(start, range) {
  !is.null(start) &&
    all(start$blocks >= range$fewest, start$blocks <= range$most)
}

arbitrary_labelling <- function(frame, range) {
  labels <- Map(arbitrary_labels, side_sizes(frame), range$fewest)
  as_labelling(frame, unlist(labels))
}
