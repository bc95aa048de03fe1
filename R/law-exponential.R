#' Exponential weights
#'
#' Non-negative real values, such as durations, as in [stats::dexp()].
#'
#' @param rate Positive number: one over the mean.
#' @return A law: an object of class `interaction_law`. See [log_density()] for
#'   what can be done with one.
#' @family laws
#' @examples
#' law_exponential(0.5)
#' @export
law_exponential <- function(rate = 1) {
  new_law("exponential", rate = check_parameter(rate, positive = TRUE))
}

#' @export
law_text.law_exponential <- function(law, digits) {
  format_law("Exponential", law_parameters(law), digits)
}

#' @export
law_log_density.law_exponential <- function(law, x) {
  density_on(x, law_family_allows(law, x), \(x) log(law$rate) - law$rate * x)
}

#' @export
law_is_atom.law_exponential <- function(law, x, ...) logical(length(x))

#' @export
law_draw.law_exponential <- function(law, n, ...) stats::rexp(n, law$rate)

#' @export
law_support.law_exponential <- function(law, tail = 1e-16) {
  reach <- -log(tail)
  knots <- seq(0, reach, length.out = ceiling(reach / 2) + 1)
  list(atoms = NULL, breaks = knots / law$rate)
}

#' @export
law_estimate.law_exponential <- function(law, x, weights) {
  least <- 1e-12 * if (any(x > 0)) min(x[x > 0]) else 1
  new_law("exponential", rate = 1 / max(weighted_average(x, weights), least))
}

#' @export
law_df.law_exponential <- function(law) 1L

#' @export
law_family_allows.law_exponential <- function(law, x) {
  x <- numeric_values(x)
  is.finite(x) & x >= 0
}
