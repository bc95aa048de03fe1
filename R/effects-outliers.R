# Under a law with light tails, the two nodes of one outlier would be worth a
# block, and it would decide the effects. So a regression gets the heavy tail of
# R/part-tail.R, if that is the likelier. It is fitted to the bounded values.

# A bound that an outlier has inflated falls severalfold in each round.
most_outlier_rounds <- 50L

# The largest of n normal residuals is about sqrt(2 log n).
tailed_law <- function(regression, seen) {
  predictor <- pair_offsets(regression, seen) + regression$pair_intercept
  counts <- regression$family == "count"
  list(
    mean = if (counts) exp(pmin(pmax(predictor, -200), 200)) else predictor,
    spread = regression$spread, tail = sqrt(2 * log(length(seen$value))),
    counts = counts
  )
}

#' Fit a regression with or without the tail, which pays as in BIC
#'
#' @return The regression as a `start`, and each `value` as it reads it. With
#'   the tail, also what that adds to their log-likelihood, as a `gain`, and its
#'   `cost`.
#' @noRd
fit_tail <- function(regression, seen, likely) {
  value <- seen$value
  price <- log(length(value)) / 2
  plain <- NULL
  for (round in seq_len(most_outlier_rounds)) {
    regression <- fit_effects(regression, seen, likely, pairs = TRUE)
    law <- tailed_law(regression, seen)
    found <- list(
      start = regression, value = seen$value,
      score = laplace_evidence(regression, seen)
    )
    plain <- plain %||% found
    bounded <- bounded_values(law, value)
    # The bounds have settled once none moves by a tenth of its reach.
    reach <- abs(bounded - law$mean)
    if (all(abs(bounded - seen$value) <= reach / 10)) {
      break
    }
    seen$value <- bounded
  }
  gain <- tail_gain(law, value, found$value, seen$times)
  found$score <- found$score + gain - price
  best_by(list(plain, c(found, gain = gain, cost = price)), "score")
}
