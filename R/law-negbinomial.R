#' Negative binomial counts
#'
#' Counts 0, 1, 2, ... that vary more than Poisson counts do, as in
#' [stats::dnbinom()]. The variance is `mu + mu^2 / size`.
#'
#' @param size Positive number: the smaller, the more the counts vary.
#' @param mu Non-negative number: the mean.
#' @return A law: an object of class `interaction_law`. See [log_density()] for
#'   what can be done with one.
#' @family laws
#' @examples
#' law_negbinomial(size = 0.5, mu = 3)
#' @export
law_negbinomial <- function(size, mu) {
  new_law(
    "negbinomial",
    size = check_parameter(size, positive = TRUE),
    mu = check_parameter(mu, min = 0)
  )
}

#' @export
law_text.law_negbinomial <- function(law, digits) {
  format_law("Negative binomial", law_parameters(law), digits)
}

#' @export
law_log_density.law_negbinomial <- function(law, x) {
  density_on(x, is_count_value(x), function(x) {
    stats::dnbinom(x, law$size, mu = law$mu, log = TRUE)
  })
}

#' @export
law_draw.law_negbinomial <- function(law, n, ...) {
  as.double(stats::rnbinom(n, law$size, mu = law$mu))
}

#' @export
law_draw_nonzero.law_negbinomial <- function(law, n) {
  nonzero <- law_nonzero_prob(law)
  if (nonzero > 0.05) {
    return(NextMethod())
  }
  beyond <- stats::runif(n) * nonzero
  pmax(stats::qnbinom(beyond, law$size, mu = law$mu, lower.tail = FALSE), 1)
}

#' @export
law_support.law_negbinomial <- function(law, tail = 1e-16) {
  count_support(stats::qnbinom, tail, law$size, mu = law$mu)
}

#' @export
law_estimate.law_negbinomial <- function(law, x, weights) {
  estimate_negbinomial(x, weights, truncated = FALSE)
}

#' @export
law_estimate_nonzero.law_negbinomial <- function(law, x, weights) {
  estimate_negbinomial(x, weights, truncated = TRUE)
}

#' @export
law_df.law_negbinomial <- function(law) 2L

#' @export
law_family_allows.law_negbinomial <- function(law, x) is_count_value(x)

# At any size the best `mu` matches the mean, which leaves one dimension.
estimate_negbinomial <- function(x, weights, truncated) {
  shares <- weight_shares(weights)
  average <- sum(shares * x)
  if (average <= 0) {
    return(new_law("negbinomial", size = 1, mu = if (truncated) 1e-9 else 0))
  }
  best_mu <- \(size) if (truncated) untruncated_mean(average, size) else average
  profile <- function(log_size) {
    size <- exp(log_size)
    mu <- best_mu(size)
    log_zero <- -size * log1p(mu / size)
    sum(shares * lgamma(x + size)) - lgamma(size) + log_zero -
      average * log1p(size / mu) - truncated * log(-expm1(log_zero))
  }
  best <- stats::optimize(profile, log(c(1e-8, 1e6)), maximum = TRUE)
  size <- exp(best$maximum)
  new_law("negbinomial", size = size, mu = best_mu(size))
}

# The `mu` at which the non-zero counts have mean `average`. The equation is
# convex, so Newton's method falls to its root from above.
untruncated_mean <- function(average, size) {
  if (average < 1 + 1e-9) {
    return(1e-9 / (1 + 1 / size))
  }
  mu <- average
  for (iteration in seq_len(100L)) {
    log_zero <- -size * log1p(mu / size)
    slope <- 1 - average * exp(log_zero) / (1 + mu / size)
    step <- (mu + average * expm1(log_zero)) / slope
    if (step < 1e-10 * mu) break
    mu <- mu - step
  }
  mu
}
