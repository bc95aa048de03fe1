# Node effects are estimated under a normal prior. Where their true law is
# skewed or bounded, a few plain blocks of rising activity would describe it
# better, and so pass for structure. The evidence therefore allows the effects
# any of a family of laws with one mode. Separate modes are still blocks.

# The points on which the effects are integrated, in standard deviations.
effect_grid <- seq(-5, 5, by = 0.2)

#' What a prior with one mode adds to the evidence of some effects
#'
#' Its logarithm is concave: a normal's, less a quartic on either side of 0.
#' These two parameters pay as in BIC.
#' @param effects From C: the `value` and `information` of each, and the
#'   `variance` of their normal prior.
#' @noRd
unimodal_gain <- function(effects) {
  nodes <- effect_likelihoods(effects)
  z <- effect_grid
  basis <- cbind(z, -z^2 / 2, -pmin(z, 0)^4 / 24, -pmax(z, 0)^4 / 24)
  prior <- function(shape) {
    log_prior <- drop(basis %*% shape)
    proportions(exp(log_prior - max(log_prior)))
  }
  marginal <- \(prior) pmax(drop(nodes$likelihood %*% prior), 1e-300)
  evidence <- \(shape) sum(nodes$count * log(marginal(prior(shape))))
  gradient <- function(shape) {
    prior <- prior(shape)
    support <- drop(crossprod(nodes$likelihood, nodes$count / marginal(prior)))
    drop(crossprod(basis, prior * (support - sum(nodes$count))))
  }
  normal <- c(0, 1, 0, 0)
  best <- stats::optim(
    normal, evidence, gradient,
    method = "L-BFGS-B", lower = c(-Inf, 0, 0, 0),
    control = list(fnscale = -sum(nodes$count), factr = 1e9)
  )
  max(best$value - evidence(normal) - log(sum(nodes$count)), 0)
}

# The `likelihood` on the grid for each kind of node, and its `count`. It is
# that of a Poisson count with the node's own score and information.
effect_likelihoods <- function(effects) {
  sd <- sqrt(effects$variance)
  information <- pmax(effects$information, 1e-10)
  kinds <- distinct_rows(lapply(
    list(effects$value / sd, log(information)),
    \(x) as.integer(round(steps_per_log * x))
  ))
  value <- effects$value[kinds$example]
  information <- information[kinds$example]
  events <- pmax(information + value / sd^2, 0)
  shift <- outer(-value, sd * effect_grid, "+")
  log_likelihood <- events * shift - information * expm1(pmin(shift, 50))
  list(
    likelihood = exp(log_likelihood - row_maxima(log_likelihood)),
    count = tabulate(kinds$index)
  )
}
