# Onsets make each pair a type of its own, which is slow. So profiles are tried
# after the fit without them, and unasked only where the data show a sign.

#' The better of a fit and the fit with profiles
#'
#' @param fit From [fit_problem()].
#' @param problem If it has a `period`, profiles are kept in any case.
#' @noRd
fit_profiles <- function(x, problem, fit, ranges) {
  asked <- !is.null(problem$period)
  spared <- !asked && is_large(problem$frame) && beats_one_block(fit)
  problem$onsets <- if (!spared) onset_views(x, problem)
  if (length(problem$onsets) == 0L) {
    return(fit)
  }
  problem$timeless <- fit$model
  fits <- lapply(ranges, \(range) search_profiles(problem, range, fit, asked))
  best <- Reduce(better_fit, Filter(Negate(is.null), fits))
  if (!improves_on(best, fit)) {
    if (!asked) {
      return(fit)
    }
    best <- fit_profiles_from(problem, as_start(fit))
  }
  best <- with_lesser_rows(best, fit)
  with_evidence(problem, best, fit$null)
}

# Do the profiles differ between the blocks for which they were chosen, by more
# than the choice among the steps and the wave could gain?
profiles_differ <- function(model) {
  any(vapply(model$profiles, `[[`, 0, "gain") > log(length(profile_steps) + 1))
}

improves_on <- function(other, fit) {
  mixtures <- c(fit$mixture$criterion, other$mixture$criterion)
  !is.null(other) && profiles_differ(other$model) &&
    other$criterion > max(fit$criterion, mixtures)
}

# The best fit with profiles in a range, or `NULL` if there is no sign of any.
search_profiles <- function(problem, range, fit, asked) {
  if (!is.null(problem$init)) {
    return(fit_profiles_from(problem, problem$init))
  }
  if (beats_one_block(fit) && !asked) {
    return(add_profiles(problem, range, fit))
  }
  by_nodes <- fit_node_profiles(problem, range, fit)
  if (improves_on(by_nodes, fit)) {
    return(by_nodes)
  }
  start <- if (is_clear(fit) && is_in_range(fit, range)) as_start(fit)
  model <- profile_model(problem, start %||% one_block(problem$frame))
  found <- if (asked) {
    fit_model(problem, model, range, start)
  } else if (any(range$most > 1L)) {
    fit_spectral_profiles(problem, model, range)
  }
  if (!is.null(found)) settle_profiles(problem, found)
}

# Unasked, profiles only sharpen blocks that have evidence without them. Groups
# of early and late nodes would otherwise displace those.
add_profiles <- function(problem, range, fit) {
  model <- if (is_in_range(fit, range)) profile_model(problem, as_start(fit))
  if (!profiles_differ(model)) {
    return(NULL)
  }
  # Given blocks that are in doubt may be cut in the wrong place.
  searched <- !is_clear(fit) && all(range$fewest == range$most)
  settle_profiles(problem, if (searched) {
    fit_model(problem, model, range, as_start(fit))
  } else {
    propagate(problem, model, as_start(fit), TRUE)
  })
}

# The model without time, and the profiles that suit a labelling.
profile_model <- function(problem, labelling) {
  timeless <- problem$timeless
  profiles <- choose_profiles(problem, labelling)
  model <- assemble_model(
    problem, c(timeless$components, profiles), timeless$shared
  )
  c(
    with_null(model, timeless),
    list(profiles = profiles, labels = labelling$labels)
  )
}

fit_profiles_from <- function(problem, start) {
  model <- profile_model(problem, start)
  settle_profiles(problem, propagate(problem, model, start, FALSE))
}

# Shape and dispersion must be those of the blocks that were found, whether or
# not that flatters them.
settle_profiles <- function(problem, fit) {
  found <- as_start(fit)
  if (identical(found$labels, fit$model$labels)) {
    return(fit)
  }
  model <- profile_model(problem, found)
  if (identical(model_key(model), model_key(fit$model))) {
    fit$model$profiles <- model$profiles
    return(fit)
  }
  with_lesser_rows(propagate(problem, model, found, is_clear(fit)), fit)
}

# Blocks with hours of their own show in when each node is busy, long before
# they show in an eigenvalue. Nodes are grouped by that, in more and more blocks
# until two in a row fail to beat the `leader`.
fit_node_profiles <- function(problem, range, leader) {
  frame <- problem$frame
  nodes <- lapply(problem$onsets, node_onsets, one_block(frame), most_degree)
  if (all(unlist(lapply(nodes, `[[`, "dispersion")) == 1)) {
    return(NULL)
  }
  points <- do.call(cbind, lapply(nodes, `[[`, "scores"))
  best <- NULL
  count <- last_lead <- max(min(range$fewest), 2L) - 1L
  while (count < min(max(range$most), last_lead + 2L)) {
    count <- count + 1L
    blocks <- pmin(pmax(count, range$fewest), range$most)
    labels <- kmeans_by_side(frame, points, blocks)
    fit <- fit_profiles_from(problem, ranked_by_size(
      list(labels = labels, blocks = blocks), problem$proportions
    ))
    if (improves_on(fit, leader)) {
      leader <- fit
      last_lead <- count
    }
    best <- better_fit(best, fit)
  }
  best
}

# Unasked, the starts are spectral. Where they are not cheap, an eigenvalue must
# show a signal first.
fit_spectral_profiles <- function(problem, model, range) {
  frame <- problem$frame
  model <- with_model_features(frame, model)
  if (frame$positions <= spare_work ||
        stands_out(signal_directions(frame, model)[[1L]]$values, frame)) {
    spectral_fits(problem, model, range, NULL)
  }
}
