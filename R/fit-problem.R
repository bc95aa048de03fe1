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
