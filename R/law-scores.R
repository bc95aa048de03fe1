# How a law depends on the parameters that coef() reports, for standard errors.
# The defaults suit any law whose fields are its parameters.

# For each parameter: "probability", "positive" or "real".
law_ranges <- function(law) UseMethod("law_ranges")

# The same law with other parameters. One that follows from the rest, as one of
# the shares that add up to 1 does, is worked out and not read.
law_at <- function(law, parameters) UseMethod("law_at")

#' @export
law_ranges.interaction_law <- function(law) {
  names <- names(law_parameters(law))
  known <- c(prob = "probability", mean = "real")
  ifelse(names %in% names(known), known[names], "positive")
}

#' @export
law_at.interaction_law <- function(law, parameters) {
  replace(law, names(law_parameters(law)), as.list(unname(parameters)))
}

complete_shares <- function(shares, old) {
  largest <- which.max(old)
  replace(old, TRUE, replace(shares, largest, 1 - sum(shares[-largest])))
}

#' @export
law_ranges.law_categorical <- function(law) rep("probability", length(law$prob))

#' @export
law_at.law_categorical <- function(law, parameters) {
  law$prob <- complete_shares(parameters, law$prob)
  law
}

#' @export
law_ranges.law_histogram <- law_ranges.law_categorical

#' @export
law_at.law_histogram <- law_at.law_categorical

#' @export
law_ranges.law_sparse <- function(law) c("probability", law_ranges(law$law))

#' @export
law_at.law_sparse <- function(law, parameters) {
  law$density <- parameters[[1L]]
  law$law <- law_at(law$law, parameters[-1L])
  law
}

#' @export
law_ranges.law_mixture <- function(law) {
  unlist(lapply(law$components, \(part) c("probability", law_ranges(part))))
}

#' @export
law_at.law_mixture <- function(law, parameters) {
  counts <- 1L + lengths(lapply(law$components, law_parameters))
  parts <- split(parameters, owners(counts))
  law$weights <- complete_shares(vapply(parts, `[[`, 0, 1L), law$weights)
  law$components <- Map(law_at, law$components, lapply(parts, `[`, -1L))
  law
}

#' @export
law_ranges.law_markov <- function(law) {
  c(rep("probability", 3L), if (!is.null(law$marks)) law_ranges(law$marks))
}

# A stationary chain stays so.
#' @export
law_at.law_markov <- function(law, parameters) {
  flows <- law$initial * switching_probs(law)[2:3]
  on <- unname(parameters[3:2])
  law$transition <- cbind(1 - on, on, deparse.level = 0L)
  stationary <- abs(diff(flows)) < 1e-9 * max(flows)
  density <- if (stationary) {
    stationary_density(law$transition)
  } else {
    parameters[[1L]]
  }
  law$initial <- c(1 - density, density)
  if (!is.null(law$marks)) {
    law$marks <- law_at(law$marks, parameters[-(1:3)])
  }
  law
}

# The law with its parameters just inside their ranges, where it has
# derivatives. Near 1 a double has fewer digits to spare than near 0.
law_inside <- function(law) {
  range <- law_ranges(law)
  lower <- ifelse(range == "real", -Inf, 0)
  parameters <- law_parameters(law)
  parameters[parameters == lower] <- 1e-12
  law_at(law, pmin(parameters, ifelse(range == "probability", 1 - 1e-9, Inf)))
}

# The derivatives of the vector `f(law)`, with a column per parameter, by
# central differences. Each parameter is measured in a unit of its own size, so
# that their squares do not overflow. They are 0 where `f` is not finite.
law_derivatives <- function(law, f) {
  parameters <- law_parameters(law)
  range <- law_ranges(law)
  room <- ifelse(
    range == "probability", pmin(parameters, 1 - parameters), parameters
  )
  # A mean moves on the scale of the spread, as far as its digits allow.
  real <- range == "real"
  room[real] <- max(parameters[range == "positive"], 1e-8 * abs(room[real]), 0)
  slopes <- lapply(seq_along(parameters), function(i) {
    ends <- parameters[[i]] + c(-1e-4, 1e-4) * room[[i]]
    at <- \(end) unname(f(law_at(law, replace(parameters, i, end))))
    (at(ends[2L]) - at(ends[1L])) / (diff(ends) / room[[i]])
  })
  slopes <- do.call(cbind, slopes)
  replace(slopes, !is.finite(slopes), 0)
}

# Points `x` with a `width` each, over which sums stand for integrals over a
# law_support().
support_grid <- function(support) {
  breaks <- as.double(support$breaks)
  width <- rep(diff(breaks) / 20, each = 20L)
  list(
    x = c(support$atoms, breaks[1L] + cumsum(width) - width / 2),
    width = c(rep(1, length(support$atoms)), width)
  )
}
