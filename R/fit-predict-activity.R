# The terms in which a new node has an activity or a level of its own.

# The cells whose pairs interact in `x`, with their `value`, their place
# (`cell`), their `new` node, and their partner's number in the fit (`old`).
met_cells <- function(x, links, rows) {
  value <- replace(numeric(length(links$new)), rows, listed_values(x))
  cell <- which(value[links$cells$pair] != 0)
  cells <- lapply(links$cells, `[`, cell)
  c(cells, list(
    cell = cell, value = value[cells$pair], new = links$new[cells$pair],
    old = links$old[links$partner[cells$pair]]
  ))
}

#' Integrate out each new node's own effect, by Laplace's method
#'
#' The prior is normal, and wider than the `fitted` effects, since a new node
#' may be more or less active than any that was fitted.
#' @param least Number: the least variance of the prior.
#' @param slope Function of the effects: the `gradient` and `information` of the
#'   log-likelihood.
#' @return The likeliest `effect`, and the `cost` of it in log-likelihood.
#' @noRd
integrate_effect <- function(fitted, least, count, slope, stride = Inf) {
  centre <- mean(fitted)
  variance <- max(4 * mean((fitted - centre)^2), least)
  effect <- rep(centre, count)
  for (i in seq_len(50L)) {
    at <- slope(effect)
    information <- at$information + 1 / variance
    step <- (at$gradient - (effect - centre) / variance) / information
    effect <- effect + pmin(pmax(step, -stride), stride)
    if (max(step^2 * information) < 1e-4) {
      break
    }
  }
  list(
    effect = effect,
    cost = ((effect - centre)^2 / variance + log(information)) / 2
  )
}

rate_term <- function(x, rate, context) {
  value <- listed_values(x)
  if (rate$counted) {
    wrong <- !is.na(value) & !is_count_value(value)
    reject_new_value(x, match(TRUE, wrong), context)
  }
  new_term(x, active = TRUE, function(links, rows) {
    met <- met_cells(x, links, rows)
    events <- if (rate$counted) met$value
    stored <- rows[!value %in% 0]
    sums <- \(terms) new_node_sums(links, met$share * terms, met$pair)
    function(block, classes) {
      exposure <- rate$activity[links$old] *
        drop(links$beliefs %*% rate$rate[, block])
      silent <- sum(exposure) -
        new_node_sums(links, exposure[links$partner[stored]], stored)
      silent <- pmax(silent, 0)
      base <- rate$activity[met$old] * rate$rate[met$block, block]
      own <- integrate_effect(log(rate$activity), 1, links$count, function(u) {
        slopes <- event_slopes(base * exp(u[met$new]), events)
        list(
          gradient = sums(slopes$gradient) - exp(u) * silent,
          information = sums(slopes$information) + exp(u) * silent
        )
      }, stride = 1)
      mean <- base * exp(own$effect[met$new])
      cell <- numeric(length(links$cells$pair))
      list(
        cell = replace(cell, met$cell, event_terms(mean, events) - mean),
        node = -exp(own$effect) * silent - own$cost
      )
    }
  })
}

# Derivatives in log(mean) of the log-probability of the `events`, or of any.
event_slopes <- function(mean, events) {
  if (!is.null(events)) {
    return(list(gradient = events - mean, information = mean))
  }
  gradient <- mean / expm1(mean)
  list(gradient = gradient, information = gradient * (gradient + mean - 1))
}

weight_term <- function(x, weight, context) {
  value <- listed_values(x)
  wrong <- !is.na(value) & (!is.numeric(value) | (weight$logarithm & value < 0))
  reject_new_value(x, match(TRUE, wrong), context)
  new_term(x, active = TRUE, function(links, rows) {
    met <- met_cells(x, links, rows)
    rounded <- weight$discrete && is_whole(met$value) &&
      all(abs(met$value) < 1e6)
    weights <- weight_scale(met$value, rounded, weight$logarithm)
    function(block, classes) {
      centre <- weight$level[met$old] + weight$mean[met$block, block]
      sd <- weight$sd[met$block, block]
      moments <- \(level) weight_moments(weights, centre + level[met$new], sd)
      sums <- \(terms) new_node_sums(links, met$share * terms / sd^2, met$pair)
      own <- integrate_effect(
        weight$level, mean(weight$sd^2), links$count,
        \(u) list(gradient = sums(moments(u)$residual), information = sums(1))
      )
      cell <- numeric(length(links$cells$pair))
      list(
        cell = replace(cell, met$cell, moments(own$effect)$log_density),
        node = -own$cost
      )
    }
  })
}
