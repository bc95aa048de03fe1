# Propagation from spectral starts, for signals too weak for the greedy search.

# Past this many blocks, a signal that can be detected at all is strong enough
# for the greedy search (Decelle et al. 2011), and eigenvectors cost the most.
most_spectral_blocks <- 12L

# The criterion need not rise with each block on the way to its peak. So where
# labels are in doubt, this many numbers of blocks in a row may add nothing.
most_falls <- 3L

# Starts at the search's own number of blocks, unless that fit is clear, and
# then at more blocks while they add evidence or promise to.
spectral_fits <- function(problem, model, range, fit) {
  frame <- problem$frame
  fit <- or_one_block(problem, model, range, fit)
  counts <- spectral_counts(fit, range)
  if (length(counts) == 0L) {
    return(fit)
  }
  both_ways <- if (frame$directed) both_directions(model) else model
  directions <- signal_directions(frame, both_ways)
  falls <- 0L
  for (blocks in counts) {
    before <- fit
    fit <- with_blocks_tried(problem, model, both_ways, directions, blocks, fit)
    more <- sum(blocks) > sum(before$blocks %||% Inf)
    fell <- more && fit$criterion <= before$criterion && !fit$promising
    falls <- (falls + 1L) * fell
    if (!is_worth_going_on(frame, fit, blocks, falls)) {
      break
    }
  }
  fit
}

# A descent may have stopped at many blocks that fit worse than none.
or_one_block <- function(problem, model, range, fit) {
  is_one <- !is.null(fit) && all(fit$blocks == 1L)
  if (is_one || beats_one_block(fit) || any(range$fewest > 1L)) {
    return(fit)
  }
  better_fit(propagate(problem, model, one_block(problem$frame), TRUE), fit)
}

# `both_ways` is the `model` with the features of the `directions`.
with_blocks_tried <- function(problem, model, both_ways, directions, blocks,
                              fit) {
  more <- sum(blocks) > sum(fit$blocks %||% Inf)
  starts <- distinct_starts(lapply(
    directions, spectral_labelling,
    frame = problem$frame, model = both_ways, blocks = blocks
  ))
  starts <- utils::head(starts, problem$restarts)
  thorough <- more && may_have_more_blocks(problem$frame, fit, blocks)
  in_doubt <- thorough && is_in_doubt(fit, errors = 1)
  fit <- from_spectral_starts(problem, both_ways, starts, fit, in_doubt)
  if (thorough) from_greedy_start(problem, model, blocks, fit) else fit
}

# One end of the spectrum often holds all the eigenvectors of the first start.
# Another is new if one of its vectors has a cosine under 0.9 with their span.
distinct_starts <- function(starts) {
  first <- starts[[1L]]$vectors
  is_new <- \(start) sum(crossprod(start$vectors, first)^2) < ncol(first) - 0.19
  c(starts[1L], Filter(is_new, starts[-1L]))
}

# Are so many `blocks` affordable, and is there a sign of any: an eigenvalue, or
# a Bayes factor above 1?
may_have_more_blocks <- function(frame, fit, blocks) {
  odds <- (fit$rows$k - length(blocks)) * log(frame$n) / 2
  favoured <- fit$rows$criterion + odds > fit$model$null_criterion + 1e-6
  max(blocks) <= affordable_blocks(frame) &&
    (any(favoured) || !is.null(fit$hint))
}

is_in_doubt <- function(fit, errors) {
  expected_errors(fit) > errors || !is_clear(fit)
}

# One more block costs about log N, so as many wrong labels could hide it.
is_worth_going_on <- function(frame, fit, blocks, falls) {
  falls == 0L || (
    falls < most_falls && max(blocks) < affordable_blocks(frame) &&
      is_in_doubt(fit, errors = log(frame$n))
  )
}

spectral_counts <- function(fit, range) {
  first <- fit$blocks %||% range$fewest
  counts <- lapply(
    seq_len(max(most_spectral_blocks - max(first) + 1L, 0L)) - 1L,
    \(more) pmin(first + more, range$most)
  )
  settled <- length(counts) > 0L && (all(first == 1L) || is_clear(fit))
  utils::tail(unique(counts), if (settled) -1L else Inf)
}

# While there is no evidence, more blocks are `promising` if the eigenvalues
# stand out or a pair mixture has just come to light.
from_spectral_starts <- function(problem, model, starts, fit, in_doubt) {
  first <- starts[[1L]]
  signal <- stands_out(first$weakest, problem$frame)
  more <- sum(first$blocks) > sum(fit$blocks %||% Inf)
  before <- fit
  mixed <- if (more) {
    mixture_starts(problem$frame, model, fit$mixture, first$blocks)
  }
  if (any(in_doubt, signal, !more, !beats_one_block(fit), !is.null(mixed))) {
    fit <- from_each_start(problem, model, starts, mixed, fit)
  }
  fit$hint <- before$hint %||% if (signal) first
  fit$promising <- !beats_one_block(fit) &&
    (signal || (is.null(before$mixture) && !is.null(fit$mixture)))
  fit
}

# A run with more `blocks` than a fit is of use if its Bayes factor against that
# fit is above 1. Known labels change the criterion only after the run.
bar_for <- function(problem, blocks, fit) {
  if (sum(blocks) <= sum(fit$blocks %||% Inf) || !is.null(problem$known)) {
    return(-Inf)
  }
  fit$criterion - block_prior_odds(problem$frame, blocks, fit$blocks)
}

# The best single labelling with so many blocks is a start even where it does
# not pay for them.
from_greedy_start <- function(problem, model, blocks, fit) {
  problem$restarts <- 1L
  found <- search_labels(problem, model, block_range(blocks), as_start(fit))
  bar <- bar_for(problem, blocks, fit)
  best <- better_fit(fit, propagate(problem, model, found, TRUE, bar = bar))
  replace(best, c("hint", "promising"), list(fit$hint, fit$promising))
}

# Once a run has learnt a pair mixture and no blocks, that gives better starts.
# And from poor labels the laws part so slowly that the sweeps may run out; then
# the likeliest run starts again from its own labels, which overstate them.
from_each_start <- function(problem, model, starts, mixed, fit) {
  runs_from <- function(starts) {
    starts <- lapply(starts, function(start) {
      ranked_by_size(as_start(start), problem$proportions)
    })
    bar <- bar_for(problem, starts[[1L]]$blocks, fit)
    propagate_each(problem, model, starts, FALSE, bar = bar)
  }
  starts <- mixed %||% starts
  quick <- max(starts[[1L]]$blocks) <= affordable_blocks(problem$frame)
  likeliest <- list(log_likelihood = -Inf)
  while (length(starts) > 0L) {
    # With evidence for blocks, the runs need not wait for each other's mixture.
    taken <- if (quick && beats_one_block(fit)) seq_along(starts) else 1L
    for (run in runs_from(starts[taken])) {
      fit <- better_start(fit, run)
      likeliest <- best_by(list(run, likeliest), "log_likelihood")
    }
    starts <- starts[-taken]
    if (is.null(mixed) && !beats_one_block(fit)) {
      mixed <- mixture_starts(problem$frame, model, run$mixture, run$blocks)
      starts <- mixed %||% starts
    }
  }
  if (likeliest$converged) {
    return(fit)
  }
  better_start(fit, runs_from(list(likeliest))[[1L]])
}

# Without evidence, a fit whose beliefs are a mere guess can be the likeliest,
# but has no labels to offer. So the one kept expects the most labels right
# beyond a guess: its evidence times their number.
better_start <- function(fit, other) {
  likelier <- better_fit(fit, other)
  if (!identical(fit$blocks, other$blocks) || beats_one_block(likelier)) {
    return(likelier)
  }
  merit <- function(fit) {
    side <- owners(fit$blocks)
    beliefs <- as.matrix(fit$beliefs)
    guessed <- sum(tapply(colSums(beliefs), side, max))
    fit$criterion + log(max(sum(row_maxima(beliefs)) - guessed, 1e-6))
  }
  kept <- if (merit(other) > merit(fit)) list(other, fit) else list(fit, other)
  with_best_mixture(do.call(with_lesser_rows, kept), fit, other)
}
