# Standard errors and tests for the slopes of `predictors`.

#' A matrix whose cross-product is the covariance of the slopes
#'
#' The information is that of a multinomial logit, less what the doubt in each
#' label takes from it (Louis 1982), plus that of the slopes' prior.
#' @param priors,beliefs Matrices with a row per node and a column per block.
#' @return An array: its rows by the columns of the `design` by the blocks.
#' @noRd
slope_factors <- function(design, priors, beliefs) {
  x <- cbind(1, design)
  k <- ncol(priors)
  check_memory(
    24 * ncol(x) * k * (nrow(x) + ncol(x) * k),
    "The covariance of the predictors' slopes", "Use fewer predictors."
  )
  term <- rep(seq_len(ncol(x)), k)
  block <- rep(seq_len(k), each = ncol(x))
  information <- function(shares) {
    weighted <- x[, term] * shares[, block]
    crossprod(x, weighted)[term, ] * outer(block, block, "==") -
      crossprod(weighted)
  }
  spectrum <- eigen(information(priors) - information(beliefs), TRUE)
  root <- t(spectrum$vectors) * sqrt(pmax(spectrum$values, 0))
  # Only differences of intercepts matter, and a flat prior leaves those alone.
  prior <- ifelse(term == 1L, 1e-6, slope_sd^-2)
  factors <- inverse_root(crossprod(root) + diag(prior))
  factors <- array(factors, c(nrow(factors), ncol(x), k))[, -1L, , drop = FALSE]
  sweep(factors, 2L, attr(design, "scale"), "/")
}

#' Each slope against that of the first block of its side
#'
#' @param order,side Integer vectors: the final order of the blocks, and their
#'   sides.
#' @return The `errors` of these differences, in the shape of the slopes; and
#'   for each term, the `p_values` of Wald's test that its predictor has no
#'   slope in any block.
#' @noRd
slope_tests <- function(predictors, order, side) {
  if (is.null(predictors$factors)) {
    return(NULL)
  }
  first <- order[match(side, side)]
  slopes <- predictors$slopes[, order, drop = FALSE] -
    predictors$slopes[, first, drop = FALSE]
  factors <- predictors$factors[, , order, drop = FALSE] -
    predictors$factors[, , first, drop = FALSE]
  errors <- apply(factors, 2:3, root_sum_squares, 1)
  factors <- matrix(factors, nrow(factors))
  p_values <- vapply(unique(predictors$predictor), function(own) {
    at <- which(outer(predictors$predictor == own, order != first, "&"))
    standard <- sweep(factors[, at, drop = FALSE], 2L, errors[at], "/")
    root <- inverse_root(crossprod(standard))
    statistic <- sum((root %*% (slopes / errors)[at])^2)
    stats::pchisq(statistic, length(at), lower.tail = FALSE)
  }, 0)
  list(errors = errors, p_values = p_values[predictors$predictor])
}

# The rows of tidy(fit, "predictors"). Fits of format 2 have no errors.
predictor_table <- function(fit) {
  predictors <- fit[["predictors"]]
  if (is.null(predictors)) {
    raise_error(
      "argument", "This fit has no predictors.",
      remedy = "Fit with `predictors = `, as in ?fit_sbm."
    )
  }
  slopes <- predictors$slopes
  side <- block_sides(fit)
  first <- match(side, side)
  at <- which(col(slopes) != first[col(slopes)])
  term <- row(slopes)[at]
  block <- col(slopes)[at]
  names <- factor(levels(fit$labels), levels(fit$labels))
  estimate <- slopes[at] - slopes[cbind(term, first[block])]
  error <- (predictors[["errors"]] %||% NA_real_)[at]
  data.frame(
    block = names[block], reference = names[first[block]],
    term = rownames(slopes)[term], estimate = estimate, std.error = error,
    statistic = estimate / error, p.value = wald_p_values(estimate, error),
    p.overall = (predictors[["p_values"]] %||% NA_real_)[term]
  )
}
