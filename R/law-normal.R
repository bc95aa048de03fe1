#' Normal weights
#'
#' Real values as in [stats::dnorm()]. Every pair has one; wrap the law in
#' [law_sparse()] if only some do.
#'
#' @param mean Number: the mean.
#' @param sd Positive number: the standard deviation.
#' @return A law: an object of class `interaction_law`. See [log_density()] for
#'   what can be done with one.
#' @family laws
#' @examples
#' law_normal(0, 1.2)
#' @export
law_normal <- function(mean = 0, sd = 1) {
  new_law(
    "normal",
    mean = check_parameter(mean), sd = check_parameter(sd, positive = TRUE)
  )
}

#' @export
law_text.law_normal <- function(law, digits) {
  format_law("Normal", law_parameters(law), digits)
}

#' @export
law_log_density.law_normal <- function(law, x) {
  density_on(x, law_family_allows(law, x), function(x) {
    -0.5 * ((x - law$mean) / law$sd)^2 - (log(law$sd) + 0.5 * log(2 * pi))
  })
}

#' @export
law_is_atom.law_normal <- function(law, x, ...) logical(length(x))

#' @export
law_draw.law_normal <- function(law, n, ...) stats::rnorm(n, law$mean, law$sd)

#' @export
law_support.law_normal <- function(law, tail = 1e-16) {
  reach <- stats::qnorm(tail / 2, lower.tail = FALSE)
  knots <- seq(-reach, reach, length.out = 2 * ceiling(reach) + 1)
  list(atoms = NULL, breaks = law$mean + law$sd * knots)
}

# The floor on `sd` keeps the likelihood finite when one value has all weight.
#' @export
law_estimate.law_normal <- function(law, x, weights) {
  shares <- weight_shares(weights)
  mean <- sum(shares * x)
  spread <- if (length(x) > 1L) max(x) - min(x) else 0
  least <- 1e-9 * if (spread > 0) spread else max(abs(mean), 1)
  sd <- max(sqrt(sum(shares * (x - mean)^2)), least)
  new_law("normal", mean = mean, sd = sd)
}

#' @export
law_df.law_normal <- function(law) 2L

#' @export
law_family_allows.law_normal <- function(law, x) is.finite(numeric_values(x))
