#' Poisson counts
#'
#' Counts 0, 1, 2, ... as in [stats::dpois()].
#'
#' @param lambda Non-negative number: the mean.
#' @return A law: an object of class `interaction_law`. See [log_density()] for
#'   what can be done with one.
#' @family laws
#' @examples
#' law_poisson(2)
#' @export
law_poisson <- function(lambda) {
  new_law("poisson", lambda = check_parameter(lambda, min = 0))
}

#' @export
law_text.law_poisson <- function(law, digits) {
  format_law("Poisson", law_parameters(law), digits)
}

#' @export
law_log_density.law_poisson <- function(law, x) {
  density_on(x, is_count_value(x), \(x) stats::dpois(x, law$lambda, log = TRUE))
}

#' @export
law_draw.law_poisson <- function(law, n, ...) {
  as.double(stats::rpois(n, law$lambda))
}

# The first event of a unit-rate process on (0, lambda), then those after it.
# Where 0 is rare, drawing again is quicker.
#' @export
law_draw_nonzero.law_poisson <- function(law, n) {
  if (law$lambda > 1) {
    return(NextMethod())
  }
  first <- -log1p(stats::runif(n) * expm1(-law$lambda))
  1 + stats::rpois(n, pmax(law$lambda - first, 0))
}

#' @export
law_support.law_poisson <- function(law, tail = 1e-16) {
  count_support(stats::qpois, tail, law$lambda)
}

#' @export
law_estimate.law_poisson <- function(law, x, weights) {
  new_law("poisson", lambda = max(weighted_average(x, weights), 0))
}

# The Poisson law is the negative binomial of unbounded size.
#' @export
law_estimate_nonzero.law_poisson <- function(law, x, weights) {
  average <- weighted_average(x, weights)
  new_law("poisson", lambda = untruncated_mean(average, size = 1e100))
}

#' @export
law_df.law_poisson <- function(law) 1L

#' @export
law_family_allows.law_poisson <- function(law, x) is_count_value(x)
