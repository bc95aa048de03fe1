# A regression of normal values or counts may have a heavy tail. A value passes
# its bound, which lies at the normal score `tail`, as often as its family says.
# But its distance d from the mean then has a density that falls as 1 / d^2.
#
# A `law` has each value's `mean`, the `spread` (a variance, or a frailty), the
# `tail`, and whether the values are `counts`.

# Each value, or its bound if it lies beyond that.
bounded_values <- function(law, value) {
  if (!law$counts) {
    reach <- law$tail * sqrt(law$spread)
    return(pmin(pmax(value, law$mean - reach), law$mean + reach))
  }
  # Counts are skewed to the right, so their bound is beyond a normal law's.
  sd <- sqrt(law$mean * (1 + law$spread * law$mean))
  high <- which(value > pmax(law$mean + law$tail * sd, 1))
  bound <- stats::qnbinom(
    stats::pnorm(-law$tail), 1 / law$spread,
    mu = law$mean[high], lower.tail = FALSE
  )
  replace(value, high, pmin(value[high], pmax(bound, 1)))
}

# The log density of the values `at` some places, without the tail.
body_log_density <- function(law, value, at) {
  if (law$counts) {
    stats::dnbinom(value[at], 1 / law$spread, mu = law$mean[at], log = TRUE)
  } else {
    stats::dnorm(value[at], law$mean[at], sqrt(law$spread), log = TRUE)
  }
}

# The same with it, for values that lie beyond their `bound`.
tail_log_density <- function(law, value, bound, at) {
  beyond <- if (law$counts) {
    stats::pnbinom(
      bound[at], 1 / law$spread,
      mu = law$mean[at], lower.tail = FALSE, log.p = TRUE
    )
  } else {
    stats::pnorm(-law$tail, log.p = TRUE)
  }
  distance <- abs(value[at] - law$mean[at])
  beyond + log(abs(bound[at] - law$mean[at]) + law$counts) - log(distance) -
    log(distance + law$counts)
}

# The log-likelihood of the `value`s with the tail, less that of those that were
# `read` in their place without it. Each was seen so many `times`.
tail_gain <- function(law, value, read, times = NULL) {
  bound <- bounded_values(law, value)
  at <- which(bound != value | read != value)
  own <- body_log_density(law, value, at)
  far <- bound[at] != value[at]
  own[far] <- tail_log_density(law, value, bound, at[far])
  sum((own - body_log_density(law, read, at)) * times[at] %||% 1)
}

# Gives a stored part's log `density` of some values its tail.
with_stored_tail <- function(density, part, predictor, value) {
  counts <- part$family == "poisson"
  law <- list(
    mean = if (counts) exp(predictor) else predictor, tail = part$tail,
    spread = if (counts) part$frailty else part$sd^2, counts = counts
  )
  jacobian <- numeric(length(value))
  if (counts) {
    value <- replace(value - least_count(part), !is_count_value(value), NA)
  } else if (part$family == "log-normal") {
    value <- jacobian <- log(replace(value, value <= 0, NA))
  }
  bound <- bounded_values(law, value)
  far <- which(bound != value)
  replace(
    density, far, tail_log_density(law, value, bound, far) - jacobian[far]
  )
}
