#' Sparse interactions
#'
#' A pair has the value 0 with probability `1 - density`. Otherwise its value
#' comes from `law`, conditioned on not being 0. This covers zero-inflated
#' counts and censored weights.
#'
#' @param law A law of one value: any but [law_markov()] and [law_layers()].
#' @param density Number from 0 to 1: the probability that a pair interacts.
#' @return A law: an object of class `interaction_law`. See [log_density()] for
#'   what can be done with one.
#' @family laws
#' @examples
#' law_sparse(law_normal(0, 1.2), density = 0.5)
#' @export
law_sparse <- function(law, density) {
  law <- check_value_law(law, "law")
  density <- check_parameter(density, 0, 1)
  if (density > 0) {
    check_not_always_zero(law)
  }
  new_law("sparse", law = law, density = density)
}

#' @export
law_parameters.law_sparse <- function(law) {
  c(density = law$density, law_parameters(law$law))
}

#' @export
law_text.law_sparse <- function(law, digits) {
  format_law("Sparse", list(law$law, density = law$density), digits)
}

#' @export
law_log_density.law_sparse <- function(law, x) {
  zero <- is_zero_value(x)
  result <- rep(log1p(-law$density), length(x))
  result[!zero] <- if (law$density > 0) {
    log(law$density) + nonzero_log_density(law$law, x[!zero])
  } else {
    -Inf
  }
  result
}

#' @export
law_log_zero_prob.law_sparse <- function(law) log1p(-law$density)

#' @export
law_is_atom.law_sparse <- function(law, x, ...) {
  atom <- law$density > 0 & law_is_atom(law$law, x)
  replace(atom, is_zero_value(x), law$density < 1)
}

#' @export
law_is_opaque.law_sparse <- function(law) law_is_opaque(law$law)

#' @export
law_draw.law_sparse <- function(law, n, ...) {
  active <- which(stats::runif(n) < law$density)
  values <- if (length(active) > 0L) law_draw_nonzero(law, length(active))
  fill_with_zeros(n, active, values)
}

#' @export
law_draw_nonzero.law_sparse <- function(law, n) law_draw_nonzero(law$law, n)

#' @export
law_support.law_sparse <- function(law, tail = 1e-16) {
  support <- law_support(law$law, tail * max(law_nonzero_prob(law$law), 1e-200))
  if (!is.null(support)) {
    list(atoms = unique(c(0, support$atoms)), breaks = support$breaks)
  }
}

#' @export
law_estimate.law_sparse <- function(law, x, weights) {
  active <- !is_zero_value(x)
  new_law(
    "sparse",
    law = law_estimate_nonzero(law$law, x[active], weights[active]),
    density = min(weighted_average(active, weights), 1)
  )
}

#' @export
law_df.law_sparse <- function(law) 1L + law_df_nonzero(law$law)

#' @export
law_df_nonzero.law_sparse <- function(law) law_df_nonzero(law$law)

#' @export
law_family_allows.law_sparse <- function(law, x) {
  is_zero_value(x) | law_family_allows(law$law, x)
}
