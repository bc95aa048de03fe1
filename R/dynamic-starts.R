# Starts for labels that change: fits of fixed labels to windows of epochs, and
# to the whole span. A starter is a function from `counts` to a start.

window_start <- function(frame, labelling, window = c(1L, frame$epochs)) {
  list(
    labels = rep.int(labelling$labels, frame$epochs), blocks = labelling$blocks,
    first = window[1L], last = window[2L]
  )
}

# The first and last epoch of windows in the middle, at the start and at the
# end. Each is just long enough for N log N new ties, which is the order at
# which labels can be found exactly. One more is halfway to the whole span.
start_windows <- function(frame, count) {
  n <- nrow(frame$present)
  ties <- Reduce(`+`, lapply(frame$layers, function(layer) {
    copies <- position_ends(frame, which(begins_tie(layer$tie)))$from
    tabulate(epoch_of(frame, copies), frame$epochs)
  }))
  reached <- cumsum(as.double(ties))
  all <- reached[frame$epochs]
  short <- ceiling(min(n * log(n), all / 2))
  size <- c(short, short, short, ceiling(sqrt(short * all)))
  before <- floor((all - size) * c(0.5, 0, 1, 0.5))
  windows <- Map(function(before, size) {
    1L + c(sum(reached <= before), sum(reached < before + size))
  }, before, size)
  if (all > 0) utils::head(unique(windows), count + 1L)
}

window_starter <- function(window, problem) {
  force(window)
  function(counts) {
    choices <- replace(problem$choices, "restarts", 1L)
    own <- problem$in_window(window[1L]:window[2L], choices)
    found <- fit_problem(own, block_ranges(counts, side_sizes(own$frame)))
    window_start(problem$frame, found, window)
  }
}

#' A function from `counts` to the fit of fixed labels to the whole span
#'
#' It keeps the fit for the user's own `counts`. That one starts from the random
#' numbers of this moment, so it is the fit that `dynamic = FALSE` gives.
#' @noRd
fixed_fitter <- function(problem, counts) {
  state <- generator_state()
  fit <- \(counts) {
    fit_problem(problem, block_ranges(counts, side_sizes(problem$frame)))
  }
  kept <- NULL
  function(wanted = counts) {
    if (!identical(wanted, counts)) {
      return(fit(wanted))
    }
    if (is.null(kept)) {
      session <- globalenv()
      session[[".Random.seed"]] <- state
      kept <<- fit(counts)
    }
    kept
  }
}

# Under one label in a hundred differs, as in is_clear().
is_same_history <- function(fit, other) {
  identical(fit$blocks, other$blocks) && mean(
    align_blocks(fit$labels, other$labels, sum(fit$blocks)) != other$labels
  ) < 0.01
}

# Tries the windows in turn, until a second one `agrees` with the best so far.
best_window <- function(problem, model) {
  windows <- if (is.null(problem$init)) {
    start_windows((problem$described %||% problem)$frame, problem$restarts)
  }
  # Nodes that do not differ over all the epochs do not in a few of them.
  if (!model$active) {
    problem$choices$degree_correction <- FALSE
  }
  best <- list(agrees = FALSE)
  for (starter in lapply(windows, window_starter, problem)) {
    fit <- propagate_epochs(problem, model, starter(problem$counts))
    best$agrees <- beats_one_block(fit) && is_same_history(fit, best$fit)
    best <- better_starter(best, fit, starter)
    if (best$agrees) {
      break
    }
  }
  best
}

better_starter <- function(best, fit, starter) {
  best$fit <- better_fit(best$fit, fit)
  if (identical(best$fit$criterion, fit$criterion)) {
    best$starter <- starter
  }
  best
}

#' The best fit from the windows and from the whole span
#'
#' Where labels change, the whole span shows each path as a block. It then gets
#' only one block more than the windows have, and twice as many while that gives
#' the best fit. With one `k`, it is left out if two windows agree.
#' @return The `fit`, its `starter`, and any fit to the `whole` span.
#' @noRd
best_start <- function(problem, model, fixed) {
  best <- best_window(problem, model)
  starter <- \(counts) window_start(problem$frame, fixed(counts))
  if (best$agrees && all(lengths(problem$counts) == 1L)) {
    return(best)
  }
  changes <- beats_one_block(best$fit)
  if (changes) {
    best$fit <- with_usual(problem, best$fit)
    changes <- clearly_changes(problem, best$fit)
  }
  most <- if (changes) best$fit$blocks + 1L else Inf
  repeat {
    best$whole <- fixed(
      if (changes) counts_up_to(problem, most) else problem$counts
    )
    start <- window_start(problem$frame, best$whole)
    fit <- propagate_epochs(problem, model, start)
    best <- better_starter(best, fit, starter)
    if (all(best$fit$blocks < most)) {
      return(best)
    }
    most <- 2L * most
  }
}
