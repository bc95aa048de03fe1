# Parts in which a pair's linear predictor is the sum of its blocks' intercept,
# its nodes' effects, its covariates times their effects, and over time the
# level of its snapshot. Counts with a `frailty` are negative binomial, and as
# weights are one more than that. A "bernoulli" part chooses between two
# `values`.

# What the linear predictor is, in each family.
regression_links <- c(
  bernoulli = "logit", poisson = "log", normal = "identity",
  `log-normal` = "log", exponential = "log"
)

is_regression <- function(part) identical(part[["kind"]], "regression")

# A value that a term lacks is taken as its mean.
linear_predictor <- function(part, pairs) {
  snapshot <- pairs[["snapshot"]]
  total <- at_blocks(part$intercept, pairs) + part$sending[pairs$from] +
    part$receiving[pairs$to] + (part[["levels"]][snapshot] %||% 0)
  for (i in seq_along(part$terms)) {
    values <- term_values(part$terms[[i]], pairs$from, pairs$to, snapshot)
    if (anyNA(values)) {
      values[is.na(values)] <- part$means[i]
    }
    total <- total + part$effects[i] * values
  }
  total
}

two_values <- function(part) part[["values"]] %||% c(0, 1)

# The count that a Poisson part adds to its events.
least_count <- function(part) as.double(identical(part$role, "weights"))

nonzero_chance <- function(part, predictor) {
  if (part$family == "bernoulli" && two_values(part)[1L] == 0) {
    stats::plogis(predictor)
  } else if (part$family == "poisson" && least_count(part) == 0) {
    -expm1(log_silence(exp(predictor), part$frailty))
  } else {
    replace(predictor, TRUE, 1)
  }
}

#' @export
part_log_density.part_regression <- function(part, pairs, value) {
  predictor <- linear_predictor(part, pairs)
  if (part$role == "presence") {
    value <- as.double(value != 0)
  }
  density <- switch(part$family,
    bernoulli = stats::plogis(
      c(-1, 1)[match(value, two_values(part))] * predictor,
      log.p = TRUE
    ),
    poisson = stats::dnbinom(
      replace(value - least_count(part), !is_count_value(value), NA),
      1 / part$frailty,
      mu = exp(predictor), log = TRUE
    ),
    normal = stats::dnorm(value, predictor, part$sd, log = TRUE),
    `log-normal` = stats::dlnorm(value, predictor, part$sd, log = TRUE),
    exponential = stats::dexp(value, exp(-predictor), log = TRUE)
  )
  if (!is.null(part[["tail"]])) {
    density <- with_stored_tail(density, part, predictor, value)
  }
  replace(density, is.na(density), -Inf)
}

#' @export
part_nonzero_prob.part_regression <- function(part, pairs) {
  nonzero_chance(part, linear_predictor(part, pairs))
}

#' @export
part_nonzero_mean.part_regression <- function(part, pairs) {
  predictor <- linear_predictor(part, pairs)
  switch(part$family,
    bernoulli = {
      values <- two_values(part)
      values[2L] - diff(values) * lesser_chance(part, predictor)
    },
    poisson = {
      predictor <- pmax(predictor, -200)
      least_count(part) + exp(predictor) / nonzero_chance(part, predictor)
    },
    normal = predictor,
    `log-normal` = exp(predictor + part$sd^2 / 2),
    exponential = exp(predictor)
  )
}

# The chance of the first of two values, given that the value is not 0.
lesser_chance <- function(part, predictor) {
  (two_values(part)[1L] != 0) * stats::plogis(-predictor)
}

#' @export
part_draw_nonzero.part_regression <- function(part, pairs) {
  predictor <- linear_predictor(part, pairs)
  count <- length(predictor)
  value <- switch(part$family,
    bernoulli = if (two_values(part)[1L] == 0) {
      rep(two_values(part)[2L], count)
    } else {
      part$values[1L + (stats::runif(count) < stats::plogis(predictor))]
    },
    poisson = if (least_count(part) == 0) {
      draw_positive_counts(exp(predictor), part$frailty)
    } else {
      1 + stats::rnbinom(count, 1 / part$frailty, mu = exp(predictor))
    },
    normal = stats::rnorm(count, predictor, part$sd),
    `log-normal` = stats::rlnorm(count, predictor, part$sd),
    exponential = stats::rexp(count, exp(-predictor))
  )
  if (is.null(part[["unit"]])) value else nonzero_multiple(value, part$unit)
}

draw_positive_counts <- function(rate, frailty) {
  if (frailty > 0) {
    above <- -stats::runif(length(rate)) * expm1(log_silence(rate, frailty))
    counts <- stats::qnbinom(above, 1 / frailty, mu = rate, lower.tail = FALSE)
    return(pmax(counts, 1))
  }
  # The first event, and those in what is left of the rate after it.
  left <- pmax(rate + log1p(stats::runif(length(rate)) * expm1(-rate)), 0)
  1 + stats::rpois(length(rate), left)
}

is_regression_part <- function(part, shape) {
  terms <- part[["terms"]]
  optional <- \(x, ...) is.null(x) || are_reals(x, ...)
  has_shape(terms, "list", NA) &&
    all(vapply(terms, is_stored_term, NA, shape)) && all(
    are_choices(part[["family"]], names(regression_links)),
    are_reals(part[["effects"]], length(terms)),
    are_reals(part[["means"]], length(terms)) ||
      !anyNA(lapply(terms, `[[`, "values"), recursive = TRUE),
    is_block_table(part[["intercept"]], shape),
    are_reals(part[["sending"]], shape$n),
    are_reals(part[["receiving"]], shape$n),
    length(part[["levels"]]) == shape[["snapshots"]] %||% 0L,
    optional(part[["levels"]], NA), optional(part[["values"]], 2L),
    optional(part[["unit"]], min = .Machine$double.xmin),
    optional(part[["tail"]], min = 0), optional(part[["outliers"]], min = 0),
    are_reals(part[["frailty"]], min = 0),
    are_reals(part[["sd"]], min = 0), are_reals(part[["pairs"]], min = 1),
    are_regression_errors(part[["errors"]])
  )
}

are_regression_errors <- function(errors) {
  count <- if (is.list(errors)) length(errors[["variance"]])
  has_shape(errors, "list", NA) && all(
    are_reals(errors[["variance"]], NA, min = 0),
    is.null(errors[["scale"]]) || are_reals(errors[["scale"]], count, min = 0),
    are_reals(errors[["factors"]], c(NROW(errors[["factors"]]), count))
  )
}

is_stored_term <- function(term, shape) {
  kinds <- c("pair", names(node_term_kinds))
  if (!is.list(term) || !are_strings(term[["name"]]) ||
        !are_choices(term[["kind"]], kinds)) {
    return(FALSE)
  }
  before <- shape$rows %||% 0L
  paired <- term$kind == "pair"
  size <- c(
    if (paired) c(shape$rows %||% shape$n, shape$n - before) else shape$n,
    if (term_changes(term)) shape[["snapshots"]] %||% 0L
  )
  values <- term[["values"]]
  are_reals_or_na(values, size) && !any(is.infinite(values)) &&
    (!paired || identical(term[["before"]], before))
}
