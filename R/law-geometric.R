#' Geometric counts
#'
#' Counts 0, 1, 2, ... as in [stats::dgeom()].
#'
#' @param prob Number above 0 and at most 1: the probability of stopping at each
#'   step, and so of the value 0.
#' @return A law: an object of class `interaction_law`. See [log_density()] for
#'   what can be done with one.
#' @family laws
#' @examples
#' law_geometric(0.2)
#'
#' # Zero-inflated: 1 pair in 20 has a count of 1, 2, ...
#' law_sparse(law_geometric(0.2), density = 0.05)
#' @export
law_geometric <- function(prob) {
  new_law("geometric", prob = check_parameter(prob, max = 1, positive = TRUE))
}

#' @export
law_text.law_geometric <- function(law, digits) {
  format_law("Geometric", law_parameters(law), digits)
}

#' @export
law_log_density.law_geometric <- function(law, x) {
  density_on(x, is_count_value(x), \(x) stats::dgeom(x, law$prob, log = TRUE))
}

#' @export
law_draw.law_geometric <- function(law, n, ...) {
  floor(log(stats::runif(n)) / log1p(-law$prob))
}

#' @export
law_draw_nonzero.law_geometric <- function(law, n) 1 + law_draw(law, n)

#' @export
law_support.law_geometric <- function(law, tail = 1e-16) {
  count_support(stats::qgeom, tail, law$prob)
}

#' @export
law_estimate.law_geometric <- function(law, x, weights) {
  new_law("geometric", prob = 1 / (1 + max(weighted_average(x, weights), 0)))
}

#' @export
law_estimate_nonzero.law_geometric <- function(law, x, weights) {
  new_law("geometric", prob = 1 / max(weighted_average(x, weights), 1 + 1e-9))
}

#' @export
law_df.law_geometric <- function(law) 1L

#' @export
law_family_allows.law_geometric <- function(law, x) is_count_value(x)
