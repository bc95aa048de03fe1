#' Binary interactions
#'
#' A pair is linked (1) or not (0), as in the classical block model.
#'
#' @param prob Number from 0 to 1: the probability of a link.
#' @return A law: an object of class `interaction_law`. See [log_density()] for
#'   what can be done with one.
#' @family laws
#' @examples
#' law_bernoulli(0.1)
#' @export
law_bernoulli <- function(prob) {
  new_law("bernoulli", prob = check_parameter(prob, 0, 1))
}

#' @export
law_text.law_bernoulli <- function(law, digits) {
  format_law("Bernoulli", law_parameters(law), digits)
}

#' @export
law_log_density.law_bernoulli <- function(law, x) {
  state <- match(numeric_values(x), c(0, 1), nomatch = 3L)
  c(log1p(-law$prob), log(law$prob), -Inf)[state]
}

#' @export
law_draw.law_bernoulli <- function(law, n, ...) {
  as.double(stats::rbinom(n, 1L, law$prob))
}

#' @export
law_draw_nonzero.law_bernoulli <- function(law, n) rep(1, n)

#' @export
law_support.law_bernoulli <- function(law, tail = 1e-16) {
  list(atoms = c(0, 1), breaks = NULL)
}

#' @export
law_estimate.law_bernoulli <- function(law, x, weights) {
  new_law("bernoulli", prob = min(weighted_average(x != 0, weights), 1))
}

#' @export
law_estimate_nonzero.law_bernoulli <- function(law, x, weights) {
  new_law("bernoulli", prob = 1)
}

#' @export
law_df.law_bernoulli <- function(law) 1L

#' @export
law_df_nonzero.law_bernoulli <- function(law) 0L

#' @export
law_family_allows.law_bernoulli <- function(law, x) {
  numeric_values(x) %in% c(0, 1)
}
