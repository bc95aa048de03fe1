# Components that are a regression: of links, counts, persistence or levels.
#
# With the effects fixed, the blocks' part of the likelihood is replaced by a
# conjugate term that has the same value and score for every pair at the fitted
# parameters. It is the likelihood itself for Poisson counts, and for any pair
# whose effects are average.

# The links tried for presence: complementary log-log, logit, and that of pairs
# which differ still more.
presence_frailties <- c(0, 1, 3)

#' Fit a regression given a view's labelling, and make it a component
#'
#' @param spec List: the `role`, the `name` of the family, the observations
#'   `seen`, any `shift` of their log-likelihood and further `cost`, and a
#'   function that can `estimate` the regression and its stored part.
#' @param regression Where the fit starts, or with `steps = 0` ends.
#' @param ... Passed to [fit_effects()].
#' @noRd
rate_component <- function(view, spec, regression, ...) {
  seen <- spec$seen
  likely <- likely_classes(seen, view$labelling)
  fitted <- fit_effects(regression, seen, likely, ...)
  regression <- with_means_moved(fitted, seen, view$labelling, likely)
  evidence <- effects_evidence(regression, seen)
  found <- if (regression$family == "normal") {
    location_term(regression, seen)
  } else {
    event_term(regression, seen, likely)
  }
  variable <- typed_variable(
    view, seen, found$keys,
    cbind(found$statistics, pair_residuals(regression, seen))
  )
  table <- variable$values
  rounded <- table[variable$kind, 1:2, drop = FALSE] * seen$times %||% 1
  sums <- class_sums(regression, rounded)
  # The term's peak stands for the regression's.
  peak <- found$coefficients %||% t(class_coefficients(found$term$kind, sums))
  approximation <- sum(sums * peak) - found$silent_events
  found$term$statistics <- table[, 1:2, drop = FALSE]
  component <- new_component(
    spec$role, spec$name, variable, list(found$term), NULL,
    regression$log_likelihood + sum(spec$shift) - approximation,
    cost = evidence$cost + sum(spec$cost), df = evidence$df,
    features = rate_features(view$frame, variable, table[, 3L]),
    active = seen$active
  )
  component$node_terms <- evidence$node_terms
  if (!is.null(seen[["snapshot"]])) {
    component$scores <- regression$pair_events - regression$pair_expected
  }
  if (seen$terms > 0L && spec$name == "poisson") {
    component$excess <- excess_variance(regression)
  }
  with_regression(component, view, spec, light_regression(fitted))
}

# Pearson's statistic per pair, if it is three standard errors above 1. No pair
# counts for more than the largest of so many would by chance, so that one
# outlier does not make all counts seem overdispersed.
excess_variance <- function(regression) {
  expected <- regression$pair_expected
  squares <- (regression$pair_events - expected)^2
  ratio <- 1
  for (round in seq_len(5L)) {
    kept <- pmin(squares, 2 * log(length(squares)) * ratio * (1 + expected))
    ratio <- max(sum(kept) / sum(expected), 1)
  }
  if (sum(kept - expected) > 3 * sqrt(sum((kept - expected)^2))) ratio else 1
}

# What a later fit needs to start from.
light_regression <- function(regression) {
  regression[c(
    "family", "spread", "free", "variance", "cells", "typical", "betas",
    "levels", "slope", "deviations"
  )]
}

with_regression <- function(component, view, spec, start) {
  component$refit <- function(labelling) {
    rate_component(replace(view, "labelling", list(labelling)), spec, start)
  }
  component$estimate <- function(labelling) {
    seen <- spec$seen
    likely <- likely_classes(seen, labelling)
    found <- spec$estimate(start, seen, likely, labelling$dispersion)
    fitted <- found$regression
    list(
      part = found$part, log_likelihood = fitted$log_likelihood,
      df = likely$classes + seen$terms + fitted$free + fitted$effective
    )
  }
  component
}

#' The conjugate term of a regression under a log link
#'
#' @return The `term`, still without statistics; the `statistics` of each pair,
#'   and the `keys` by which they are rounded; the `silent_events` that it
#'   expects, and if there are any, the `coefficients` of each class.
#' @noRd
event_term <- function(regression, seen, likely) {
  if (seen$complete && !is.null(regression$reliability)) {
    regression <- given_node_totals(regression, seen, likely)
  }
  events <- regression$pair_events
  expected <- regression$pair_expected
  intercepts <- regression$intercepts - regression$typical
  own <- regression$pair_intercept - regression$typical
  poisson <- seen$silent ||
    (regression$family == "count" && regression$spread == 0)
  found <- if (poisson) {
    term <- list(
      kind = "poisson", silent = seen$silent * exp(regression$typical)
    )
    list(
      term = c(term, if (seen$silent) node_rates(regression, seen)),
      statistics = cbind(expected * exp(-own), events),
      coefficients = if (seen$silent) cbind(-exp(intercepts), intercepts)
    )
  } else {
    odds_term(regression, seen, expected, events)
  }
  # A count of y tells its mean to a share of y^(-1/2), so steps shrink with it.
  steps <- steps_per_log + 3 * sqrt(events)
  found$keys <- c(
    list(distinct_values(seen$value)$index),
    lapply(1:2, \(j) rounded_index(log(found$statistics[, j] + 1e-12), steps))
  )
  c(found, list(silent_events = regression$silent_events))
}

# If the effects match each node's total, the term is that of its pairs given
# that total, and the node terms have all that the total says.
given_node_totals <- function(regression, seen, likely) {
  saturates <- regression$family == "presence" && !seen$silent
  nodes <- count_likelihoods(regression$nodes, saturates)
  ends <- effect_ends(seen)
  by_pair <- \(factor) factor[ends$from] * factor[ends$to]
  regression$pair_expected <- regression$pair_expected *
    by_pair(exp(nodes$shift))
  regression$pair_events <- regression$pair_events *
    by_pair(exp(-nodes$saturation * nodes$shift))
  if (seen$silent) {
    regression$deviations <- regression$deviations + nodes$shift
    fields <- c("effects", "silent_events")
    regression[fields] <-
      fit_effects(regression, seen, likely, steps = 0L)[fields]
  }
  regression
}

# Weighted coin flips, whose log odds are linear in the intercept. For links in
# a logit model their ratio is the Mantel-Haenszel estimate.
odds_term <- function(regression, seen, expected, events) {
  slope <- 1
  origin <- log(regression$spread)
  if (regression$family == "presence") {
    at <- regression$at$intercepts
    slope <- sum(regression$information[at]) / sum(regression$expected[at])
    slope <- if (isTRUE(slope > 0 && slope < Inf)) slope else 1
    origin <- matching_origin(regression, seen, slope)
  }
  own <- pmin(pmax(origin + slope * regression$pair_intercept, -30), 30)
  list(
    term = list(kind = "categorical", silent = 0),
    statistics = cbind(expected * (1 + exp(-own)), events * (1 + exp(own))) /
      slope
  )
}

# The log odds at an intercept of 0 with which the coins expect the links seen.
matching_origin <- function(regression, seen, slope) {
  read <- !is.na(seen$value)
  trials <- cbind(read, read & seen$value > 0) * seen$times %||% 1
  sums <- class_sums(regression, trials)
  links <- (sum(sums[, 2L]) + 0.5) / (sum(sums[, 1L]) + 1)
  excess <- function(origin) {
    chance <- stats::plogis(origin + slope * regression$intercepts)
    weighted_average(chance, sums[, 1L]) - links
  }
  stats::uniroot(excess, c(-1, 1), extendInt = "upX", tol = 0.01)$root
}

# The same for normal values of one variance, for which the term is exact.
location_term <- function(regression, seen) {
  sd <- sqrt(regression$spread)
  residual <- (seen$value - pair_offsets(regression, seen)) / sd
  list(
    term = list(kind = "location", silent = 0), statistics = cbind(1, residual),
    keys = list(rounded_index(residual)), silent_events = 0
  )
}

# The factors by which each node, in its epoch, multiplies a rate.
node_rates <- function(regression, seen) {
  n <- seen$n %/% seen$epochs
  effects <- if (seen$active) regression$effects else numeric(n)
  levels <- if (seen$epochs > 1L) regression$levels else 0
  lapply(both_ends(effects, n), function(own) {
    c(exp(outer(own, levels / 2, "+"))) * sign(seen$exposed %||% 1)
  })
}

# What the effects leave of each value, bounded so that no single pair makes an
# eigenvector. Among silent pairs the starts project the effects out instead.
pair_residuals <- function(regression, seen) {
  if (seen$silent) {
    return(sqrt(seen$value))
  }
  predictor <- pair_offsets(regression, seen) + regression$typical
  if (regression$family == "normal") {
    return(soft_cap((seen$value - predictor) / sqrt(regression$spread)))
  }
  mean <- exp(pmin(predictor, 200))
  if (regression$family == "presence") {
    return(seen$value + expm1(log_silence(mean, regression$spread)))
  }
  variance <- mean * (1 + regression$spread * mean)
  soft_cap((seen$value - mean) / sqrt(variance + 1))
}

rate_features <- function(frame, variable, feature) {
  counts <- pooled_counts(frame, variable)
  squares <- sum(counts * feature^2) / possible_positions(frame)
  as.matrix(feature / sqrt(max(squares, 1e-100)))
}

#' A variable whose rows are kinds of pairs
#'
#' @param keys List of integer vectors: pairs that agree on all are of one kind.
#' @param table Matrix with a row per pair.
#' @return The variable. Its `values` are the means of the table in each kind,
#'   after a row of zeros for what is not read; `kind` has each pair's row.
#' @noRd
typed_variable <- function(view, seen, keys, table) {
  found <- distinct_rows(keys)
  kinds <- length(found$example)
  table[is.na(seen$value), ] <- 0
  variable <- view$variable
  variable$values <- rbind(
    0, sum_by_group(table, found$index, kinds) / tabulate(found$index, kinds)
  )
  variable$kind <- index <- found$index + 1L
  if (!is.null(seen$entries)) {
    back <- if (isTRUE(variable$symmetric)) seen$entries + 1L
    entries <- c(seen$entries, back)
    index <- replace(rep.int(1L, length(variable$index)), entries, index)
  }
  variable$index <- index
  if (is.null(variable$owner)) {
    variable$source <- new_source(view$frame, index)
  }
  variable
}

rate_spec <- function(view, role, name, seen) {
  unit <- if (name == "bernoulli") 1 else view$variable$unit
  seen$pairs <- seen[["pairs"]] %||% sum(view$counts)
  estimate <- function(start, seen, likely, dispersion) {
    regression <- fit_effects(start, seen, likely)
    part <- c(list(kind = "rate"), node_rates(regression, seen), list(
      rate = exp(regression$cells) * likely$cells, frailty = regression$spread,
      unit = unit
    ))
    list(regression = regression, part = part)
  }
  list(role = role, name = name, seen = seen, estimate = estimate)
}

layer_observations <- function(view, value) {
  seen <- observations(view$frame, view$variable, value)
  replace(seen, "guide", list(layer_guide(view, seen)))
}

# Silent pairs must have the plain Poisson form. A frailty is one more
# parameter, and pays as in BIC.
active_presence_component <- function(view, role) {
  met <- (view$variable$values != 0)[view$variable$index]
  spec <- rate_spec(view, role, "bernoulli", layer_observations(view, met))
  seen <- spec$seen
  best <- list(regression = new_regression(seen, "presence"))
  price <- log1p(sum(seen$value, na.rm = TRUE)) / 2
  likely <- if (!seen$silent) likely_classes(seen, view$labelling)
  for (frailty in if (!seen$silent) presence_frailties) {
    start <- replace(best$regression, "spread", frailty)
    regression <- fit_effects(start, seen, likely)
    score <- laplace_evidence(regression, seen) - (frailty > 0) * price
    if (isTRUE(score <= best$score)) {
      break
    }
    best <- list(regression = regression, score = score)
  }
  spec$cost <- (best$regression$spread > 0) * price
  rate_component(view, spec, best$regression, steps = 50L * seen$silent)
}

# With the nodes' effects integrated out under their normal prior.
laplace_evidence <- function(regression, seen) {
  variance <- effect_variances(regression, seen)
  regression$log_likelihood - sum(
    log1p(pmax(regression$nodes$information, 0) * variance) +
      regression$deviations^2 / variance
  ) / 2
}

# Negative binomial counts need every pair to be stored.
active_count_component <- function(view, name) {
  counts <- round(entry_values(view$variable) / view$variable$unit)
  spec <- rate_spec(view, "value", name, layer_observations(view, counts))
  free <- name == "negbinomial"
  rate_component(
    view, spec, new_regression(spec$seen, "count", as.double(free), free)
  )
}

# A count beyond 1, as negative binomial. Nodes that meet many often meet more
# strongly too, so their effects follow their degrees.
excess_component <- function(view, role, active = TRUE) {
  excess <- round(entry_values(view$variable) / view$variable$unit) - 1
  seen <- observations(view$frame, view$variable, excess, which(excess >= 0))
  seen$active <- active
  seen$guide <- if (active) weight_guide(view, seen)
  spec <- rate_spec(view, role, "negbinomial", seen)
  rate_component(view, spec, new_regression(seen, "count", 1, TRUE))
}

# Whether a spell goes on, by a logit. The ties of active nodes may last longer,
# or less long, so their effects follow their degrees.
active_persistence_component <- function(views) {
  frame <- views$path$frame
  variable <- stays_variable(views$path$variable)
  view <- variable_view(frame, variable, views$path$labelling)
  stays <- entry_values(variable)
  seen <- observations(frame, variable, stays, seq_along(stays))
  seen$guide <- degree_guide(seen, link_degrees(frame, views$spells$variable))
  spec <- rate_spec(view, "persistence", "bernoulli", seen)
  rate_component(view, spec, new_regression(seen, "presence", 1))
}
