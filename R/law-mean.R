# The mean of a law of one value. A category counts 1 and a list its length, as
# in pair_totals().

law_mean <- function(law) UseMethod("law_mean")

# The mean given that the value is not 0; 1 if it always is.
law_nonzero_mean <- function(law) {
  nonzero <- law_nonzero_prob(law)
  if (nonzero > 0) law_mean(law) / nonzero else 1
}

# A law that is known only by its draws. These many leave an error of 1% of its
# standard deviation, and the seed makes it the same on every call.
#' @export
law_mean.interaction_law <- function(law) {
  values <- with_seed(1L, law_draw_nonzero(law, 1e4L))
  law_nonzero_prob(law) * mean(amounts(list(value = values)))
}

#' @export
law_mean.law_bernoulli <- function(law) law$prob

#' @export
law_mean.law_poisson <- function(law) law$lambda

#' @export
law_mean.law_geometric <- function(law) (1 - law$prob) / law$prob

#' @export
law_mean.law_negbinomial <- function(law) law$mu

#' @export
law_mean.law_normal <- function(law) law$mean

#' @export
law_mean.law_exponential <- function(law) 1 / law$rate

#' @export
law_mean.law_categorical <- function(law) {
  sum(law$prob * amounts(list(value = law$values)))
}

#' @export
law_mean.law_histogram <- function(law) sum(law$prob * bin_means(law))

#' @export
law_mean.law_mixture <- function(law) {
  sum(law$weights * vapply(law$components, law_mean, 0))
}

#' @export
law_mean.law_sparse <- function(law) law$density * law_nonzero_mean(law$law)
