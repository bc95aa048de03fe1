# Divergences between two laws of one family. A family needs no method here:
# without one, its divergences are summed or integrated numerically.

# `g` has the class of `f`. Returns a number, or NULL if there is no formula.
closed_divergence <- function(f, g, order) UseMethod("closed_divergence")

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
