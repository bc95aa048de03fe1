# A model's likelihood is a product of parts, each of which explains one aspect
# of one variable: whether pairs meet, how much, for how long.
#
# A pooled part sees only `totals`, the expected pairs at each value (rows) in
# each class (columns). Its `estimate(totals, sides)` returns
#
#   log_density   a matrix like `totals`
#   df            the number of free parameters
#   penalty       what integrating them out takes from the log-likelihood
#   laws          a function that gives the fitted law of each class
#
# Parts with node activity are in fit-activity.R.

pooled_part <- function(name, role, variable, estimate) {
  list(name = name, role = role, variable = variable, estimate = estimate)
}

#' A part made of coin flips
#'
#' @param hits,misses Double vectors: how many of each every value stands for.
#' @noRd
binomial_part <- function(role, variable, hits, misses) {
  flips <- cbind(hits, misses, deparse.level = 0L)
  pooled_part("bernoulli", role, variable, function(totals, sides) {
    fit <- binomial_fit(crossprod(flips, totals), sides)
    list(
      log_density = flips %*% fit$log_prob, df = ncol(totals),
      penalty = fit$penalty,
      laws = function() lapply(exp(fit$log_prob[1L, ]), law_bernoulli)
    )
  })
}

presence_part <- function(frame, name) {
  values <- frame$variables[[name]]$values
  present <- values != 0 & !is.na(values)
  binomial_part("presence", name, as.double(present), as.double(values %in% 0))
}

#' A part that is a family of laws
#'
#' @param family A law, or a bare prototype of one.
#' @param role `"whole"` for all values, `"weights"` for those other than 0.
#' @noRd
law_part <- function(frame, name, family, role) {
  values <- frame$variables[[name]]$values
  pooled <- pooled_counts(frame, frame$variables[[name]])
  rows <- which(pooled > 0 & !is.na(values) & (role == "whole" | values != 0))
  x <- values[rows]
  # One pair's worth of the pooled data keeps an empty class well defined.
  anchor <- pooled[rows] / sum(pooled[rows])
  whole <- role == "whole"
  fitted <- if (whole) family else law_prototype("sparse", law = family)
  pooled_part(family_name(family), role, name, function(totals, sides) {
    counts <- totals[rows, , drop = FALSE]
    laws <- lapply(seq_len(ncol(counts)), function(class) {
      law <- law_estimate(fitted, x, counts[, class] + anchor)
      if (whole) law else law$law
    })
    log_density <- array(0, dim(totals))
    log_density[rows, ] <- vapply(laws, function(law) {
      excluded <- if (whole) 0 else law_zero_prob(law)
      pmax(law_log_density(law, x), -1e100) - log1p(-excluded)
    }, x)
    df <- law_df(laws[[1L]])
    list(
      log_density = log_density, df = df * length(laws),
      penalty = df / 2 * sum(log1p(colSums(counts * (x != 0)))),
      laws = function() laws
    )
  })
}

family_name <- function(law) {
  sub("^law_", "", class(law)[1L])
}

# A part without parameters, the same in every class. It completes a model of
# summaries into one of the raw data, so that likelihoods can be compared.
constant_part <- function(variable, log_density) {
  pooled_part(NULL, "constant", variable, function(totals, sides) {
    list(log_density = array(log_density, dim(totals)), df = 0, penalty = 0)
  })
}
