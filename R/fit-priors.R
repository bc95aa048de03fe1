# Conjugate priors. Each fit gives posterior means, and as its `penalty` how far
# their log-likelihood lies above the marginal one.

# The weights, in events, among which a prior's own is chosen.
prior_strengths <- 2^c(-1, 0, 1, 2, 4, 6)

#' Probabilities of the rows of `counts`, for each column
#'
#' @param prior Double vector or matrix: the Dirichlet prior's counts.
#' @noRd
dirichlet_fit <- function(counts, prior) {
  prior <- array(prior, dim(counts))
  posterior <- counts + prior
  sizes <- colSums(posterior)
  log_prob <- log(posterior) - rep(log(sizes), each = nrow(counts))
  marginal <- sum(lgamma(posterior) - lgamma(prior)) -
    sum(lgamma(sizes) - lgamma(colSums(prior)))
  list(
    log_prob = log_prob, marginal = marginal,
    penalty = sum(counts * log_prob) - marginal
  )
}

# Poisson rates under gamma priors of the given means and shape.
gamma_fit <- function(events, exposure, mean, shape) {
  rate <- (shape + events) / (shape / mean + exposure)
  marginal <- sum(
    shape * log(shape / mean) - lgamma(shape) + lgamma(shape + events) -
      (shape + events) * log(shape / mean + exposure)
  )
  list(
    rate = rate, marginal = marginal,
    penalty = sum(events * log(rate) - exposure * rate) - marginal
  )
}

# The blocks' shares are drawn towards equality as far as the data allow.
block_shares <- function(beliefs) {
  sizes <- as.matrix(colSums(beliefs))
  fits <- lapply(2 * prior_strengths, dirichlet_fit, counts = sizes)
  best_by(fits, "marginal")
}

# Classes are of two sides, within blocks and between them. Those of a side tend
# to be alike, so a rate is drawn towards that of its side, or of all pairs if
# that explains the data better. `sides` gives each class its side, or is `NULL`
# if the classes have none.
#
# `fit(groups, strength)` fits the classes under priors centred on their groups.
shrunken_fit <- function(fit, sides, classes) {
  fits <- list(fit(rep(1L, classes), prior_strengths[1L]))
  if (!is.null(sides)) {
    strengths <- if (classes > 2L) prior_strengths else max(prior_strengths)
    fits <- c(fits, lapply(strengths, fit, groups = sides))
  }
  best_by(fits, "marginal")
}

# What it costs to have learned the centres of the priors from so many events.
charge_for_centres <- function(fit, events) {
  cost <- sum(log(40 * events)) / 2
  fit$penalty <- fit$penalty + cost
  fit$marginal <- fit$marginal - cost
  fit
}

# `flips` has the hits and the misses of each class in its column. A prior's
# strength counts events of the rarer kind, so that a class with no pairs is
# ordinary rather than extreme.
binomial_fit <- function(flips, sides) {
  shrunken_fit(function(groups, strength) {
    centres <- t(sum_by_group(t(flips), groups, max(groups))) + 0.5
    rarer <- pmin(centres[1L, ], centres[2L, ])
    prior <- strength * centres / rep(rarer, each = 2L)
    charge_for_centres(dirichlet_fit(flips, prior[, groups]), rarer)
  }, sides, ncol(flips))
}

poisson_fit <- function(events, exposure, sides) {
  shrunken_fit(function(groups, strength) {
    totals <- sum_by_group(cbind(events, exposure), groups, max(groups)) + 0.5
    mean <- (totals[, 1L] / totals[, 2L])[groups]
    charge_for_centres(
      gamma_fit(events, exposure, mean, strength), totals[, 1L]
    )
  }, sides, length(events))
}
