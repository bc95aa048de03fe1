# From data to the best fitted model. A problem holds the `frame`, the user's
# choices, and either the `families` to choose among or the `given` model.

new_problem <- function(frame, choices, families = NULL) {
  auto <- vapply(families, `[[`, "", "name") == "auto"
  c(choices, list(
    frame = frame, families = lapply(families, searched_family),
    named = families, may_pool = all(auto),
    advance = choices$advance %||% progress_bar("", wanted = FALSE)
  ))
}

# `scores` are those of the within and the between law. The `exposure` among the
# choices, if any, scales the evidence of each node's silent pairs.
given_problem <- function(scores, choices) {
  terms <- scores$terms
  found <- distinct_values(terms[[1L]] - terms[[2L]])
  evidence <- c(scores$silent[1L] - scores$silent[2L], found$values)
  variable <- list(
    values = evidence, index = spread_terms(found$index, scores) + 1L
  )
  frame <- new_frame(list(
    list(pairs = pair_set(scores), variables = list(value = variable))
  ))
  view <- variable_view(frame, frame$layers[[1L]]$value, NULL)
  component <- given_component(
    view, "value", cbind(pmin(evidence, 0), pmin(-evidence, 0))
  )
  component$constant <- sum(spread_terms(do.call(pmax, terms), scores)) +
    silent_pairs_count(scores) * max(scores$silent)
  component$terms[[1L]][c("sending", "receiving")] <- list(choices$exposure)
  component$features <- evidence_features(evidence, view$counts)
  choices$structures <- "homogeneous"
  problem <- new_problem(frame, choices)
  components <- anchor_components(frame, list(component))
  problem$given <- assemble_model(problem, components)
  if (all(evidence == 0)) {
    problem$flat <- "the laws give every pair the same likelihood"
  }
  problem
}

# The linear response of propagation to a pair's evidence, which is bounded.
evidence_features <- function(evidence, counts) {
  response <- tanh(evidence / 2) - tanh(evidence[1L] / 2)
  spread <- weighted_average(
    (response - weighted_average(response, counts))^2, counts
  )
  as.matrix(response / sqrt(spread))[, spread > 0, drop = FALSE]
}

#' The best fit over several ranges of blocks
#'
#' @return The fitted model, whose `rows` are all the candidates, and whose
#'   `evidence` is against the best model without blocks.
#' @noRd
fit_problem <- function(problem, ranges) {
  models <- if (is.null(problem$given)) {
    null_models(problem)
  } else {
    list(problem$given)
  }
  fits <- lapply(ranges, fit_range, problem = problem, models = models)
  best <- Reduce(better_fit, fits)
  if (length(ranges) == 1L && is.null(problem$init)) {
    best <- prefer_strong_ties(problem, best, ranges[[1L]])
  }
  null <- max(vapply(c(models, list(best$model)), `[[`, 0, "null_criterion"))
  odds <- block_prior_odds(problem$frame, best$blocks)
  null <- max(null, if (has_evidence(best)) best$mixture$criterion)
  best$evidence <- (odds > 0) * (best$criterion - null + odds)
  best
}

# Of two models, the first has node activity.
fit_range <- function(problem, models, range) {
  fit <- fit_and_rechoose(problem, models[[1L]], range)
  if (length(models) > 1L && could_match(problem, models[[2L]], fit)) {
    fit <- better_fit(fit, fit_and_rechoose(problem, models[[2L]], range))
  }
  with_every_count(problem, fit, range)
}

# Moves can empty several blocks at once, so a descent may pass over a number
# that was asked for. Each of those gets a short search from the one before.
with_every_count <- function(problem, fit, range) {
  searchable <- length(fit$model$features$degree) > 0L
  if (!range$every_count || length(fit$blocks) > 1L || !searchable) {
    return(fit)
  }
  problem$restarts <- 1L
  found <- fit
  for (count in setdiff(range$fewest:range$most, fit$rows$k)) {
    found <- search_labels(problem, fit$model, block_range(count), found)
    if (found$rows$criterion > fit$criterion) {
      fit <- better_fit(fit, propagate(problem, fit$model, found, TRUE))
    } else {
      fit$rows <- rbind(fit$rows, found$rows)
    }
  }
  fit
}

# The best model without blocks with node activity, if it has any use for that,
# and the best without.
null_models <- function(problem) {
  choose <- function(activity) {
    offer <- list(activity = activity)
    model <- choose_model(problem, one_block(problem$frame), offer)
    c(model, list(offer = offer))
  }
  model <- choose(problem$degree_correction)
  if (model$active && !isTRUE(problem$degree_correction)) {
    return(list(model, choose(FALSE)))
  }
  model$offer$activity <- model$active
  list(model)
}

# Blocks that differ in how busy they are can stand in for activity, as a core
# and its periphery do. That is searched for unless the active fit's blocks, as
# they are or each cut into busy and quiet nodes, fall short of it by more than
# a quarter of a unit of evidence per node: a third of what such a cut costs.
could_match <- function(problem, plain, active) {
  frame <- problem$frame
  busiest <- Find(\(x) x$active, active$model$components)
  if (is.null(busiest) || frame$n < 3L) {
    return(TRUE)
  }
  busy <- kmeans_labels(log(busiest$activity), 2L)
  evidence <- vapply(list(0L, busy), function(cut) {
    labelling <- as_labelling(frame, 2L * active$labels - cut)
    estimate_kernel(plain$network, labelling)$evidence
  }, 0)
  collapsed <- estimate_kernel(active$model$network, active)$evidence
  max(evidence) + plain$offset + frame$n / 4 > collapsed + active$model$offset
}

# The family is chosen without blocks, so that it cannot fit their noise. Blocks
# that have evidence may show a better one, which must then prove itself with
# the labels summed out.
fit_and_rechoose <- function(problem, model, range) {
  init <- problem$init
  fit_from <- function(model, start) {
    if (is.null(init)) {
      return(fit_model(problem, model, range, start))
    }
    propagate(problem, model, init, FALSE)
  }
  fit <- fit_from(model, NULL)
  labelling <- if (has_evidence(fit)) {
    as_start(fit)
  } else {
    fit$hint %||% init
  }
  if (is.null(labelling) || !is.null(problem$given)) {
    return(fit)
  }
  other <- choose_model(problem, labelling, model$offer)
  if (identical(model_key(other), model_key(model))) {
    return(fit)
  }
  other_fit <- less_overstatement(fit_from(other, labelling))
  best_by(list(fit, other_fit), "criterion")
}

# A search is drawn to the labels under which approximate terms overstate most,
# so their error is taken again under the labels that it found.
less_overstatement <- function(fit) {
  error <- sum(vapply(fit$model$components, function(x) {
    if (is.null(x$uncharged)) 0 else x$uncharged(as_start(fit)) / x$dispersion
  }, 0))
  scores <- c("criterion", "log_likelihood")
  fit[scores] <- lapply(fit[scores], `-`, error)
  fit$rows[scores] <- fit$rows[scores] - error
  if (!is.null(fit$mixture)) {
    fit$mixture$criterion <- fit$mixture$criterion - error
  }
  fit
}
