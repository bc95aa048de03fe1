# The regressions that may explain a layer. A *plan* is one for all its values,
# or a hurdle: one for whether a pair is 0, and one for its weight if not. It
# has for each role the names of the families among which to choose.

# How fit_effects() fits each family, from what `spread`, and how its part is
# stored.
response_families <- data.frame(
  row.names = c(
    "bernoulli", "poisson", "geometric", "negbinomial", "normal", "log-normal",
    "exponential"
  ),
  fitted = c("presence", rep("count", 3L), "normal", "normal", "count"),
  spread = c(1, 0, 1, 1, 1, 1, 0),
  free = c(FALSE, FALSE, FALSE, TRUE, TRUE, TRUE, FALSE),
  stored = c(
    "bernoulli", rep("poisson", 3L), "normal", "log-normal", "exponential"
  )
)

check_numeric_layer <- function(x) {
  if (!is.numeric(x[["value"]] %||% 1)) {
    raise_error(
      "argument", "`covariates` need numbers: categories and lists have no ",
      "scale on which a covariate could raise or lower them.",
      remedy = "Code them as numbers, or make each category a layer of links."
    )
  }
}

check_regression_family <- function(family) {
  allowed <- setdiff(c("auto", rownames(response_families)), "log-normal")
  if (family$name == "markov") {
    raise_error(
      "argument", "With `covariates`, snapshots are independent given their ",
      "covariates, so the family cannot be \"markov\".",
      remedy = "To let ties persist, make the snapshot before a covariate."
    )
  }
  if (!family$name %in% allowed) {
    raise_error(
      "argument", "The family ", quoted(family$name), " has no mean for ",
      "`covariates` to act on.",
      remedy = paste0("Choose ", enumerate(quoted(allowed), "or"), ".")
    )
  }
}

# From this median on, rounding moves the logarithm of a typical count by 5% at
# most, so counts may also be read as amounts.
least_amount <- 10

# `family` is the layer's, from check_family().
response_plans <- function(x, family) {
  check_numeric_layer(x)
  check_regression_family(family)
  rows <- spell_rows(x)
  rows <- take_records(rows[c("start", "end", "value")], !is.na(rows$value))
  zeros <- zero_count(x)
  name <- family$name
  if (name == "auto") {
    return(automatic_plans(rows$value, rows$end - rows$start + 1, zeros))
  }
  apart <- name != "bernoulli" && (family$sparse || name == "exponential")
  (if (apart) hurdle_plan(zeros, name)) %||% whole_plan(name)
}

# Whether the search and the estimates may use a heavy tail. A family that was
# named is estimated as it is. Among Poisson counts an outlier is left to the
# negative binomial, which "auto" offers too.
tail_uses <- function(name, family) {
  free <- response_families[name, "free"]
  auto <- family$name == "auto"
  c(search = free && (auto || name == "normal"), estimates = free && auto)
}

whole_plan <- function(...) list(list(value = c(...)))

hurdle_plan <- function(zeros, ...) {
  if (zeros > 0) list(list(presence = "bernoulli", weights = c(...)))
}

# Each of the `values`, which are not 0, was seen so many `times`.
automatic_plans <- function(values, times, zeros) {
  distinct <- distinct_values(values)
  kinds <- length(distinct$values)
  if (kinds < 2L) {
    return(whole_plan("bernoulli"))
  }
  if (all(is_count_value(values))) {
    amounts <- if (stats::median(values) >= least_amount) "log-normal"
    return(c(
      whole_plan("poisson", "negbinomial", if (zeros == 0) amounts),
      hurdle_plan(zeros, "negbinomial", amounts)
    ))
  }
  if (kinds == 2L) {
    return(hurdle_plan(zeros, "bernoulli") %||% whole_plan("bernoulli"))
  }
  logs <- if (all(values > 0)) "log-normal"
  # Zeros are absences if they clearly outnumber any other value.
  commonest <- max(sum_by_group(times, distinct$index, kinds))
  if (zeros - commonest > 3 * sqrt(zeros + commonest)) {
    return(hurdle_plan(zeros, "normal", logs))
  }
  c(
    whole_plan("normal", if (zeros == 0) logs),
    if (!is.null(logs)) hurdle_plan(zeros, logs)
  )
}

#' The values of some rows, as fit_effects() reads them in a family
#'
#' @param offset Double vector: what is added to each row's linear predictor.
#' @return The `value` and any `offset`; the `centre` and `scale` of the linear
#'   predictor; the `constant` that makes the log-likelihood that of the data;
#'   and what the stored part needs to give the values back, as `fields`.
#' @noRd
standard_response <- function(rows, offset, role, name) {
  y <- rows$value
  if (name %in% c("normal", "log-normal", "exponential")) {
    return(continuous_response(y, offset, name))
  }
  centre <- -log_mean_exp(offset)
  offset <- offset + centre
  fields <- NULL
  if (name == "bernoulli") {
    values <- range(y)[if (max(y) == 0) 2:1 else 1:2]
    fields <- if (!identical(values, c(0, 1))) list(values = values)
    y <- as.double(y == values[2L])
    # In a logit model, sampling the zeros only shifts the log odds.
    offset <- offset - log(rows[["inclusion"]] %||% 1)
  } else if (role == "weights") {
    y <- y - 1
  }
  list(
    value = y, offset = if (any(offset != 0)) offset, centre = centre,
    scale = 1, constant = 0, fields = fields
  )
}

log_mean_exp <- function(x) max(x) + log(mean(exp(x - max(x))))

continuous_response <- function(y, offset, name) {
  step <- common_unit(y)
  constant <- length(y) * log_step(list(step = step))
  if (name != "normal") {
    y <- log(y)
    constant <- constant - sum(y)
  }
  y <- y - offset
  if (name == "exponential") {
    # Its density is the chance of one Poisson event at a rate of y / mean,
    # over y.
    centre <- log_mean_exp(y)
    return(list(
      value = rep(1, length(y)), offset = y - centre, centre = centre,
      scale = -1, constant = constant
    ))
  }
  centre <- mean(y)
  scale <- max(root_sum_squares(y - centre, 1 / length(y)), 1e-300)
  list(
    value = (y - centre) / scale, centre = centre, scale = scale,
    constant = constant - length(y) * log(scale),
    fields = if (name != "normal" && step > 0) list(unit = step)
  )
}
