# A problem holds what does not depend on the number of blocks: the `frame`, the
# user's choices, and either the `known` potentials or the `features` and
# `directions` from which starts are made. `flat` says why there is no signal,
# if that is plain before any fit.

learning_problem <- function(frame, families, choices,
                             degree = feature_degree(families)) {
  problem <- c(choices, list(frame = frame, families = families))
  problem$ties <- all(vapply(families, `[[`, "", "name") == "auto")
  problem$features <- frame_features(frame, degree)
  if (length(problem$features) == 0L) {
    problem$flat <- "all observed pairs are alike"
  } else if (is.null(problem$starts) && frame$n > 1L) {
    problem$directions <- signal_directions(
      frame, problem$features, problem$restarts
    )
  }
  problem
}

# Under a family of laws the evidence is about as simple as they are.
feature_degree <- function(families) {
  flexible <- vapply(families, \(x) is.null(x$law) || x$name == "mixture", NA)
  if (any(flexible)) 6L else 2L
}

# No pair counts for more than this, as in the C engine.
most_evidence <- 69

# `scores` are those of the within and the between law. The potentials are
# relative to the likelier law of each pair, whose total is the `baseline`.
known_problem <- function(scores, choices) {
  terms <- scores$terms
  stored <- stored_pairs_count(scores)
  found <- distinct_values(terms[[1L]] - terms[[2L]])
  values <- found$values
  type <- spread_terms(found$index, scores)
  silent <- scores$silent[1L] - scores$silent[2L]
  layout <- frame_pairs(list(pair_set(scores)))
  if (!is.null(layout$rows[[1L]])) {
    values <- c(values, silent)
    every <- rep.int(length(values), stored_pairs_count(layout$pairs))
    type <- replace(every, layout$rows[[1L]], type)
  }
  frame <- new_frame(layout$pairs, type, list(), list())
  relative <- function(x) pmax(pmin(c(x, -x), 0), -most_evidence)
  any_silent <- frame$silent > 0
  c(choices, list(
    frame = frame,
    flat = if (all(values == 0) && silent == 0) {
      "the laws give every pair the same likelihood"
    } else if (length(values) + any_silent < 2L) {
      "all observed pairs are alike"
    },
    known = list(
      log_density = matrix(relative(values), ncol = 2L),
      silent = any_silent * relative(silent),
      activity = numeric(), scaled = numeric(),
      baseline = sum(spread_terms(do.call(pmax, terms), scores)) +
        (all_pairs_count(frame$n) - stored) * max(scores$silent)
    )
  ))
}

#' Fit each number of blocks, and keep the best
#'
#' @param k Rising integers, or `NULL` to go on while the criterion rises.
#' @return The `best` fitted candidate, and the `selection` table.
#' @noRd
scan_blocks <- function(problem, k) {
  open <- is.null(k)
  most <- min(problem$frame$n, size_limits[["blocks"]])
  if (open) {
    k <- seq_len(if (is.null(problem$flat)) min(most, 3L) else 1L)
  }
  best <- NULL
  selection <- NULL
  while (length(k) > 0L) {
    wave <- map_tasks(k, blocks_task(problem), "Choosing the number of blocks")
    best <- best_by(c(best, lapply(wave, `[[`, "best")), "criterion") |> list()
    selection <- do.call(rbind, c(list(selection), lapply(wave, `[[`, "rows")))
    further <- if (open && is.null(problem$flat)) {
      min(most, best[[1L]]$k + 2L + best[[1L]]$k %/% 8L) - max(k)
    }
    k <- max(k) + seq_len(max(0L, further))
  }
  rownames(selection) <- NULL
  list(best = best[[1L]], selection = selection, flat = problem$flat)
}

# The task returns only what the fit keeps, since it may come from a worker.
blocks_task <- function(problem) {
  function(k) {
    if (!is.null(problem$flat)) {
      problem$starts <- list(arbitrary_labels(problem$frame$n, k))
    }
    fits <- lapply(fit_blocks(problem, k), finish_candidate)
    columns <- c(
      "k", "structure", "degree_correction", "log_likelihood", "df",
      "criterion", "converged"
    )
    rows <- do.call(rbind, lapply(fits, function(fit) list2DF(fit[columns])))
    # Structures compete as starts do. Degree correction must earn its place.
    sides <- split(fits, vapply(fits, \(fit) fit$frame$pairwise, NA))
    best <- best_by(lapply(sides, \(side) ranked(side)[[1L]]), "criterion")
    if (is.null(best$known)) {
      best$layers <- describe_layers(best)
    }
    list(
      best = best[c(columns, "beliefs", "shares", "sweeps", "layers")],
      rows = distinct_models(rows)
    )
  }
}

# A search that is offered node activity may decline it, and so repeat a model.
distinct_models <- function(rows) {
  by_criterion <- order(-rows$criterion)
  again <- duplicated(rows[by_criterion, c("structure", "degree_correction")])
  rows[sort(by_criterion[!again]), ]
}

finish_candidate <- function(fitted) {
  baseline <- fitted$known$baseline %||% 0
  fitted$log_likelihood <- fitted$log_likelihood + baseline
  fitted$criterion <- fitted$criterion + baseline
  fitted$degree_correction <- any(vapply(fitted$parts, has_activity, NA))
  fitted
}
