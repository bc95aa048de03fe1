# Parts in which a value, or its logarithm, is a rising function of a standard
# normal score. The nodes shift and stretch that function, and the blocks shift
# and stretch the score. No value is 0.

# Each `value` on the part's scale, and its `slope` there. Under a ceiling the
# logarithm is that of the odds, x / (1 - x / ceiling).
scaled_values <- function(part, x) {
  if (!part$logarithm) {
    return(list(value = x, slope = 1))
  }
  x <- pmax(x, 0)
  rest <- pmax(1 - x / part[["ceiling"]] %||% Inf, 0)
  list(value = log(x / rest), slope = 1 / (x * rest))
}

level_shape <- function(part, pairs) {
  sending <- part$sending[pairs$from]
  receiving <- part$receiving[pairs$to]
  list(
    centre = part$location + sending + receiving +
      part$interaction * sending * receiving,
    scale = part$sending_scale[pairs$from] * part$receiving_scale[pairs$to],
    mean = at_blocks(part$mean, pairs), sd = at_blocks(part$sd, pairs)
  )
}

# The `value` and `slope` at `at` of the broken line through `x` and `y`, which
# goes on beyond both ends. Without points it is the identity.
broken_line <- function(at, x, y) {
  if (is.null(x)) {
    return(list(value = at, slope = 1))
  }
  piece <- findInterval(at, x, all.inside = TRUE)
  slope <- (diff(y) / diff(x))[piece]
  list(value = y[piece] + slope * (at - x[piece]), slope = slope)
}

# The value, before any rounding, that has the given score.
level_value <- function(part, shape, score) {
  errors <- part[["errors"]]
  line <- broken_line(
    shape$mean + shape$sd * score, errors$score, errors$residual
  )
  y <- shape$centre + shape$scale * line$value
  if (!part$logarithm) {
    return(y)
  }
  odds <- exp(pmin(y, part[["highest"]] %||% Inf))
  if (is.null(part[["ceiling"]])) odds else 1 / (1 / odds + 1 / part$ceiling)
}

# The inverse: the `score` of each value, and its `slope` in the value.
level_score <- function(part, shape, value) {
  errors <- part[["errors"]]
  y <- scaled_values(part, value)
  line <- broken_line(
    (y$value - shape$centre) / shape$scale, errors$residual, errors$score
  )
  list(
    score = (line$value - shape$mean) / shape$sd,
    slope = line$slope * y$slope / (shape$scale * shape$sd)
  )
}

# The log probability of a standard normal interval, from its nearer tail.
log_normal_interval <- function(lower, upper) {
  near <- stats::pnorm(pmin(upper, -lower), log.p = TRUE)
  far <- stats::pnorm(pmin(lower, -upper), log.p = TRUE)
  near + log(-expm1(far - near))
}

#' @export
part_log_density.part_level <- function(part, pairs, value) {
  shape <- level_shape(part, pairs)
  value <- numeric_values(value)
  if (part$unit == 0) {
    at <- level_score(part, shape, value)
    density <- stats::dnorm(at$score, log = TRUE) + log(at$slope)
  } else {
    # All that lies between 0 and one unit is rounded away from 0.
    units <- in_units(value, part$unit)
    edge <- \(x) level_score(part, shape, part$unit * x * (abs(x) > 1))$score
    density <- log_normal_interval(edge(units - 0.5), edge(units + 0.5))
  }
  replace(density, is.na(density) | value == 0, -Inf)
}

#' @export
part_nonzero_prob.part_level <- function(part, pairs) rep(1, length(pairs$a))

# The mean of `f(score)` by the trapezoidal rule. The normal density is below
# the precision of a double at the ends of the grid.
normal_average <- function(f) {
  step <- 0.25
  total <- 0
  for (score in seq(-9, 9, by = step)) {
    total <- total + step * stats::dnorm(score) * f(score)
  }
  total
}

# A rounded value has the mean of the sum of its tail probabilities. Rounding
# matters little beyond the first few, and the rest are taken as an integral.
#' @export
part_nonzero_mean.part_level <- function(part, pairs) {
  shape <- level_shape(part, pairs)
  summed <- 8L
  reach <- summed * part$unit
  mean <- normal_average(function(score) {
    value <- level_value(part, shape, score)
    sign(value) * pmax(abs(value) - reach, 0)
  })
  edges <- if (part$unit > 0) part$unit * c(0, seq_len(summed - 1L) + 0.5)
  below <- \(edge) stats::pnorm(level_score(part, shape, edge)$score)
  for (edge in edges) {
    mean <- mean + part$unit * (1 - below(edge) - below(-edge))
  }
  mean
}

#' @export
part_draw_nonzero.part_level <- function(part, pairs) {
  score <- stats::rnorm(length(pairs$a))
  value <- level_value(part, level_shape(part, pairs), score)
  if (part$unit == 0) value else nonzero_multiple(value, part$unit)
}

nonzero_multiple <- function(value, unit) {
  ifelse(value < 0, -1, 1) * unit * pmax(round(abs(value) / unit), 1)
}
