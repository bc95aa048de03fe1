# Divergences between two laws of one family. A family needs no method here:
# without one, its divergences are summed or integrated numerically.

# Returns a number, or NULL if there is no formula.
closed_divergence <- function(f, g, order) {
  if (identical(class(f), class(g))) UseMethod("closed_divergence")
}

#' @export
closed_divergence.interaction_law <- function(f, g, order) NULL

#' @export
closed_divergence.law_poisson <- function(f, g, order) {
  ratio <- log_ratio(f$lambda, g$lambda)
  excess_terms(log(f$lambda), log(g$lambda), order, ratio)
}

#' @export
closed_divergence.law_exponential <- function(f, g, order) {
  scale_divergence(log_ratio(f$rate, g$rate), order)
}

#' @export
closed_divergence.law_normal <- function(f, g, order) {
  spread <- scale_divergence(2 * log_ratio(g$sd, f$sd), order) / 2
  if (spread == Inf) {
    return(Inf)
  }
  unit <- max(f$sd, g$sd)
  variance <- order * (g$sd / unit)^2 + (1 - order) * (f$sd / unit)^2
  spread + order * ((f$mean - g$mean) / unit)^2 / (2 * variance)
}

#' @export
closed_divergence.law_geometric <- function(f, g, order) {
  trial <- \(law) c(log(law$prob), log1p(-law$prob))
  waiting_divergence(trial(f), trial(g), order)
}

#' @export
closed_divergence.law_negbinomial <- function(f, g, order) {
  if (f$size == g$size) {
    trial <- \(law) -log1p(c(law$mu / law$size, law$size / law$mu))
    f$size * waiting_divergence(trial(f), trial(g), order)
  }
}

#' @export
closed_divergence.law_sparse <- function(f, g, order) {
  active <- nonzero_divergence(f$law, g$law, order)
  if (!is.null(active)) {
    transfer_divergence(lapply(list(f, g), log_chain_rows), active, order, 1L)
  }
}

# Takes the share of 0 out of a closed form, unless that would cancel digits.
nonzero_divergence <- function(f, g, order) {
  whole <- closed_divergence(f, g, order)
  if (is.null(whole)) {
    return(NULL)
  }
  states <- \(law) c(law_log_zero_prob(law), log(law_nonzero_prob(law)))
  tilt <- log_tilt(states(f), states(g), order)
  presence <- sum(excess_terms(states(f), states(g), order))
  excess <- divergence_to_excess(whole, order)
  log_z <- if (order == 1) 0 else (order - 1) * whole
  if (isTRUE(excess >= 2 * presence && tilt[1L] - log_z < log(0.99))) {
    excess_to_divergence(
      (excess - presence) / exp(tilt[2L]),
      log_z + log1p(-exp(tilt[1L] - log_z)) - tilt[2L], order
    )
  }
}

# Between exponential laws whose rates have the log-ratio `ratio`.
scale_divergence <- function(ratio, order) {
  log_f <- min(ratio, 0)
  log_g <- min(-ratio, 0)
  quotient_divergence(
    excess_terms(log_f, log_g, order), log_tilt(log_f, log_g, order),
    order * exp(log_f) + (1 - order) * exp(log_g), order
  )
}

# Between geometric laws, from the log probabilities of success and failure.
waiting_divergence <- function(log_f, log_g, order) {
  tilt <- log_tilt(log_f, log_g, order)
  quotient_divergence(
    sum(excess_terms(log_f, log_g, order)), tilt[1L], -expm1(tilt[2L]), order
  )
}

# Both have Z = top / bottom, where top - bottom is (order - 1) * excess. The
# tails diverge unless `bottom` is positive.
quotient_divergence <- function(excess, log_top, bottom, order) {
  if (bottom <= 0) {
    return(Inf)
  }
  excess_to_divergence(excess / bottom, log_top - log(bottom), order)
}
