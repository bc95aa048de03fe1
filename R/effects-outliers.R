# Under a law with light tails, the two nodes of one outlier would be worth a
# block, and it would decide the effects. So a regression gets the heavy tail of
# R/part-tail.R, if that is the likelier. It is fitted to the bounded values.

# A bound that an outlier has inflated falls severalfold in each round.
most_outlier_rounds <- 20L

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
#' @param always Logical: keep the tail wherever a value is in it, also if it
#'   does not pay? A few such values could otherwise pay for blocks.
#' @return The regression as a `start`, and each `value` as it reads it. With
#'   the tail, also what that adds to their log-likelihood, as a `gain`, and its
#'   `cost`.
#' @noRd
fit_tail <- function(regression, seen, likely, always = FALSE) {
  value <- seen$value
  price <- log(length(value)) / 2
  plain <- least <- NULL
  regression$free <- TRUE
  for (round in seq_len(most_outlier_rounds)) {
    regression <- fit_effects(regression, seen, likely, pairs = TRUE)
    if (isTRUE(regression$spread < least)) {
      regression[c("spread", "free")] <- list(least, FALSE)
      regression <- fit_effects(regression, seen, likely, pairs = TRUE)
    }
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
    least <- least %||% least_spread(law, value)
  }
  gain <- tail_gain(law, value, found$value, seen$times)
  found$score <- found$score + gain - price
  pays <- found$score > plain$score || (always && round > 1L)
  if (pays) c(found, gain = gain, cost = price) else plain
}

# Where most normal values are tied, bounding the others would take the variance
# to 0 and the density to infinity. So it may fall from that of the first `law`
# only until the bound is at the median distance of the untied values.
least_spread <- function(law, value) {
  if (law$counts) {
    return(0)
  }
  distance <- abs(value - stats::median(value))
  min((stats::median(distance[distance > 0]) / law$tail)^2, law$spread)
}
