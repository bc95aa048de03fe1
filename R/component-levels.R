# Weights to which each node adds a level, and whose spread it scales. The
# blocks shift and stretch the normal score of what is left: see R/part-level.R.

#' @param family String: "normal", or "log-normal" or "logit-normal" if the
#'   levels add up on that scale.
#' @param any_errors Logical: may the errors have their own shape? With normal
#'   ones, heavy tails would pass for blocks that differ in spread.
#' @param start The `regression` of an earlier fit, or `NULL`.
#' @noRd
level_component <- function(view, role, family, any_errors, start = NULL) {
  fit <- fit_levels(view, view$labelling, family, any_errors, start)
  seen <- fit$seen
  moments <- fit$scores$moments
  keys <- lapply(list(moments[, 2L], fit$scores$width), rounded_index)
  variable <- typed_variable(view, seen, keys, moments)
  table <- variable$values
  share <- sum(pooled_counts(view$frame, variable)[-1L]) /
    possible_positions(view$frame)
  component <- new_component(
    role, family, variable, list(model_term("normal", table)), NULL,
    fit$scores$constant + fit$steps,
    cost = fit$cost, df = fit$df,
    features = cbind(table[, 2L], (table[, 3L] - table[, 1L]) / sqrt(2)) /
      sqrt(share),
    active = TRUE
  )
  component$node_terms <- fit$node_terms
  with_levels(component, view, family, any_errors, fit$start)
}

with_levels <- function(component, view, family, any_errors, start) {
  role <- component$role
  component$refit <- function(labelling) {
    view$labelling <- labelling
    level_component(view, role, family, any_errors, start)
  }
  component$estimate <- function(labelling) {
    fit <- fit_levels(view, labelling, family, any_errors, start)
    law <- class_normals(fit$scores$sums, labelling$common)
    classes <- fit$likely$classes
    by_cell <- \(x) array(x[fit$likely$class], dim(fit$likely$class))
    part <- c(fit$part, list(mean = by_cell(law$mean), sd = by_cell(law$sd)))
    value <- entry_values(view$variable)[fit$seen$entries]
    list(
      part = part, df = fit$df + classes + if (labelling$common) 1 else classes,
      log_likelihood = rows_log_likelihood(part, role, fit, value) + fit$steps
    )
  }
  component
}

class_normals <- function(sums, common = FALSE) {
  normal_parameters(class_coefficients("normal", sums, common))
}

# The expected log density of the `value` of each pair that a `fit` has seen.
rows_log_likelihood <- function(part, role, fit, value) {
  regression <- fit$regression
  pair <- regression$row_pair
  density <- part_log_density(
    layer_part(stats::setNames(list(part), role), role),
    row_pairs(regression, fit$seen, fit$likely), value[pair]
  )
  sum(regression$row_chance * density * fit$seen$times[pair] %||% 1)
}

#' Estimate all of a level part but the blocks' means and spreads
#'
#' @return The `part`, the `scores` under it, and the `cost`, `df` and
#'   `node_terms` of its effects; the `regression` of the levels, with what it
#'   has `seen` and the `likely` blocks; the log `steps` by which its densities
#'   become probabilities; and a `start` for a later fit.
#' @noRd
fit_levels <- function(view, labelling, family, any_errors, start) {
  x <- entry_values(view$variable)
  entries <- which(x != 0)
  blank <- level_scale(family, x[entries], view$variable$unit)
  y <- scaled_values(blank, x[entries])$value
  centre <- mean(y)
  scale <- max(
    root_sum_squares(y - centre, 1 / length(y)), 1e-8 * abs(centre), 1e-300
  )
  seen <- observations(
    view$frame, view$variable, replace(x, entries, (y - centre) / scale),
    entries
  )
  seen$guide <- weight_guide(view, seen)
  likely <- likely_classes(seen, labelling)
  start <- start %||% new_regression(seen, "normal", 1, TRUE)
  # Errors of their own shape can hold an outlier, which must not set a level.
  whole <- seen
  if (any_errors) {
    bounded <- fit_tail(start, seen, likely)
    start <- bounded$start
    seen$value <- bounded$value
  } else {
    start <- fit_effects(start, seen, likely)
  }
  regression <- with_means_moved(start, seen, labelling, likely)
  blank$location <- centre
  # Means would otherwise rest on a tail far beyond all the data, which two
  # nodes of large scale can give. A true model hardly ever reaches this bound.
  if (family == "log-normal") {
    blank$highest <- max(y) + scale
  }
  complete <- function(regression, scales) {
    fit <- level_fit(blank, scale, regression, scales)
    shaped <- with_errors(fit$part, regression, seen, x[entries], any_errors)
    knots <- length(shaped$part$errors$score)
    # The term has the variance, and the shape pays as in AIC.
    list(
      part = shaped$part, scores = shaped$scores, regression = regression,
      node_terms = fit$node_terms, merit = shaped$merit - fit$cost,
      cost = fit$cost - log(length(y)) / 2 + knots, df = fit$df - 1 + knots
    )
  }
  none <- list(effects = 0 * regression$effects, cost = 0, df = 0, seen = seen)
  fit <- complete(regression, none)
  refitted <- function(scales) {
    again <- fit_effects(start, scales$seen, likely)
    complete(with_means_moved(again, scales$seen, labelling, likely), scales)
  }
  if (!is.null(fit$part$errors)) {
    none$seen <- scored_values(fit$part$errors, regression, seen)
    fit <- best_by(list(fit, refitted(none)), "merit")
  }
  # Under normal errors, outliers pass for nodes of large scale. So the scales
  # must also pay under the errors' own shape.
  scales <- fit_scales(regression, whole, likely)
  if (!is.null(scales)) {
    fit <- best_by(list(fit, refitted(scales)), "merit")
  }
  c(fit, list(
    seen = seen, likely = likely, start = light_regression(start),
    steps = (blank$unit == 0) * log_step(view$variable) *
      sum(seen$times %||% length(y))
  ))
}

# The first fields of a level part. A proportion of 1 needs a ceiling above it:
# by the unit of its rounding, or by the mean gap between values. No draw
# passes 1.
level_scale <- function(family, x, unit) {
  part <- list(kind = "level", logarithm = family != "normal", unit = unit)
  if (family == "logit-normal") {
    part$ceiling <- 1
    if (max(x) + unit / 2 >= 1) {
      part$ceiling <- 1 + max(unit, 1 / length(x))
      part$highest <- scaled_values(part, 1)$value
    }
  }
  part
}

# Least squares is inefficient under `errors` that are not normal, and what it
# gets wrong of each node's level would pass for blocks. These working values
# give one step of the estimator that sets the nodes' mean normal scores to 0.
scored_values <- function(errors, regression, seen) {
  sd <- sqrt(regression$spread)
  centre <- pair_offsets(regression, seen) + regression$typical
  line <- broken_line((seen$value - centre) / sd, errors$residual, errors$score)
  replace(seen, "value", list(centre + sd * line$value / mean(line$slope)))
}

# Gives a `part` the nodes' levels and `scales`, which were fitted to values in
# units of `scale`. Returns it with their `cost`, `df` and `node_terms`.
level_fit <- function(part, scale, regression, scales) {
  seen <- scales$seen
  levels <- effects_evidence(regression, seen)
  interaction <- level_interaction(regression, seen)
  effects <- both_ends(scale * regression$effects, seen$n)
  spreads <- both_ends(
    exp(scales$effects) * sqrt(scale * sqrt(regression$spread)), seen$n
  )
  part$location <- part$location + scale * regression$typical
  list(
    part = c(part, effects, list(
      interaction = interaction$value / scale, sending_scale = spreads$sending,
      receiving_scale = spreads$receiving, errors = NULL
    )),
    node_terms = levels$node_terms,
    cost = levels$cost + scales$cost + interaction$cost,
    df = levels$df + scales$df + (interaction$cost > 0)
  )
}

# Each round of scoring closes most of the gap that remains.
scale_rounds <- 4L

#' The nodes' effects on the log scale, by iteratively reweighted least squares
#'
#' A scale multiplies the blocks' mean as well as the error. The doubt about the
#' two levels is added to each squared error, or a node with one pair would fit
#' it exactly, and its scale would vanish.
#'
#' @return The `effects`, their `cost` and `df`, and the observations as the
#'   levels' regression has `seen` them; or `NULL` if they have no evidence.
#' @noRd
fit_scales <- function(levels, seen, likely) {
  ends <- effect_ends(seen)
  doubt <- 1 / (levels$nodes$information + 1 / effect_variances(levels, seen))
  doubt <- doubt[ends$from] + doubt[ends$to]
  left <- seen$value - pair_offsets(levels, seen) - levels$typical
  times <- seen$times %||% 1
  working <- seen
  fit <- new_regression(seen, "normal", 1)
  fit[c("cells", "variance")] <- list(0, rep(0.01, 3L))
  logs <- numeric(length(left))
  by_pair <- function(by_class) {
    rows <- levels$row_chance * by_class[levels$row_class]
    sum_by_group(rows, levels$row_pair, length(left))[, 1L]
  }
  for (round in seq_len(scale_rounds)) {
    scale <- exp(logs)
    value <- left / scale
    sums <- class_sums(
      levels, cbind(1, value, value^2 + doubt / scale^2) * times
    )
    law <- class_normals(sums)
    mean <- by_pair(law$mean)
    variance <- by_pair(law$sd^2)
    squares <- ((value - mean)^2 + doubt / scale^2) / variance
    information <- 1 + squares + mean^2 / variance
    working$times <- times * information
    working$value <- logs +
      (squares + mean * (value - mean) / variance - 1) / information
    fit <- fit_effects(fit, working, likely, steps = 4L)
    logs <- pair_offsets(fit, seen)
    nodes <- fit$nodes
    gain <- sum(fit$effects *
      (nodes$information * fit$effects / 2 + nodes$events - nodes$expected))
    evidence <- effects_evidence(fit, working)
    if (!isTRUE(gain > evidence$cost)) {
      return(NULL)
    }
  }
  precision <- exp(-2 * logs)
  seen$times <- times * precision / mean(precision)
  seen$value <- seen$value - expm1(logs) * mean
  list(
    effects = fit$effects, cost = evidence$cost, df = evidence$df, seen = seen
  )
}

# Tukey's one degree of freedom for non-additivity, if it pays as in BIC.
level_interaction <- function(regression, seen) {
  ends <- effect_ends(seen)
  product <- regression$effects[ends$from] * regression$effects[ends$to]
  residual <- regression$pair_events - regression$pair_expected
  sums <- class_sums(
    regression, cbind(1, product, product^2, product * residual) *
      seen$times %||% 1
  )
  information <- sum(sums[, 3L] - sums[, 2L]^2 / pmax(sums[, 1L], 1e-100)) /
    regression$spread
  score <- sum(sums[, 4L])
  cost <- log(length(product)) / 2
  if (isTRUE(information > 1 && score^2 / information / 2 > cost)) {
    return(list(value = score / information, cost = cost))
  }
  list(value = 0, cost = 0)
}

# The `part` with normal errors, or with their own shape if that is likelier by
# AIC, and the `scores` under it.
with_errors <- function(part, regression, seen, value, any_errors) {
  pairs <- block_pairs(seen$from, seen$to, 1L, 1L)
  shape <- level_shape(c(part, list(mean = matrix(0), sd = matrix(1))), pairs)
  residual <- level_score(part, shape, value)$score
  shapes <- c(list(NULL), if (any_errors) list(error_quantiles(residual)))
  best_by(lapply(shapes, function(errors) {
    part["errors"] <- list(errors)
    scores <- level_scores(part, shape, value, seen$times %||% 1)
    scores$sums <- class_sums(regression, scores$moments * seen$times %||% 1)
    fitted <- sum(t(class_coefficients("normal", scores$sums)) * scores$sums)
    list(
      part = part, scores = scores,
      merit = scores$constant + fitted - length(errors$score)
    )
  }), "merit")
}

# The `moments` of each value's normal score, and the `constant` that makes
# their term a likelihood of the values. A rounded value stands for an interval
# of scores, of some `width`, over which its log density is averaged.
level_scores <- function(part, shape, value, times) {
  if (part$unit == 0) {
    at <- level_score(part, shape, value)
    score <- at$score
    width <- numeric(length(score))
    logs <- log(at$slope)
  } else {
    edge <- \(sign) level_score(part, shape, value + sign * part$unit / 2)$score
    lower <- edge(-1)
    width <- pmax(edge(1) - lower, 1e-15)
    score <- lower + width / 2
    logs <- log(width)
  }
  list(
    moments = cbind(1, score, score^2 + width^2 / 12), width = width,
    constant = sum(times * (logs - log(2 * pi) / 2))
  )
}

# The residuals' quantiles at even normal scores, from the least to the
# greatest. Their number grows as the fourth root of the residuals', which
# balances the bias and the noise of a broken line.
error_quantiles <- function(residual) {
  n <- length(residual)
  reach <- stats::qnorm(1 - 0.5 / n)
  score <- seq(-reach, reach, length.out = max(2, round(n^(1 / 4))))
  rank <- round(stats::pnorm(score) * n + 0.5)
  values <- sort(residual, partial = unique(rank))[rank]
  kept <- c(TRUE, diff(values) > 1e-8)
  if (sum(kept) > 1L) list(score = score[kept], residual = values[kept])
}
