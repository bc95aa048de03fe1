# Attributes that inform the labels: each node's prior over the blocks of its
# side is a multinomial logit of them (Newman and Clauset 2016).

# The prior standard deviation of a slope, per standard deviation of its
# attribute. It is wide enough for an attribute that all but decides the block.
slope_sd <- 2.5

most_predictor_rounds <- 20L

#' The attributes that `predictors` names
#'
#' @return `NULL`, or a matrix of standardised columns, with their `scale` and
#'   the `predictor` that each comes from.
#' @noRd
predictor_design <- function(formula, x, proportions) {
  if (is.null(formula)) {
    return(NULL)
  }
  calls <- formula_calls(formula, "predictors", "~ age + office")
  if (any(vapply(calls, called_name, "") == "offset")) {
    raise_error(
      "argument", "`predictors` takes no offset, which would raise the odds ",
      "of all blocks alike.",
      remedy = "Leave it out, or give it in `covariates`."
    )
  }
  if (length(calls) == 0L || !is.null(proportions)) {
    raise_error(
      "argument", "`predictors` needs at least one term, and no `proportions`.",
      remedy = "Leave one of the two out."
    )
  }
  columns <- Map(function(call, name) {
    value <- formula_value(call, formula, x)
    value <- node_values(value, name, x)
    if (length(unique(value[!is.na(value)])) < 2L) {
      reject_term(
        name, "is the same for all nodes", "Leave it out of `predictors`.",
        "data"
      )
    }
    if (anyNA(value)) {
      inform(
        "The term `", name, "` is missing for ",
        count_of(sum(is.na(value)), "node"), ", and is taken as average there."
      )
    }
    attribute_columns(value, name)
  }, calls, names(calls))
  design <- scale(do.call(cbind, do.call(c, unname(columns))))
  design[is.na(design)] <- 0
  check_independence(design)
  structure(
    design,
    scale = attr(design, "scaled:scale"),
    predictor = owners(lengths(columns))
  )
}

# `slopes` has a row for the intercept and each term, and a column per block.
# `barred` is -Inf for the blocks of a node's other side, and otherwise 0.
log_block_priors <- function(design, slopes, barred) {
  scores <- design %*% slopes + barred
  scores <- scores - row_maxima(scores)
  scores - log(rowSums(exp(scores)))
}

#' The slopes that make the beliefs likeliest
#'
#' @return The `slopes`, the nodes' `log_priors`, and the `cost` of integrating
#'   the slopes out, by Laplace's method with a diagonal information.
#' @noRd
fit_slopes <- function(design, beliefs, barred, start) {
  precision <- c(0, rep(slope_sd^-2, ncol(design) - 1L))
  open <- barred == 0
  priors_at <- \(x) log_block_priors(design, array(x, dim(start)), barred)
  found <- stats::optim(
    c(start), \(x) sum(precision * x^2) / 2 - sum(
      (beliefs * priors_at(x))[open]
    ),
    \(x) precision * x - c(crossprod(design, beliefs - exp(priors_at(x)))),
    method = "L-BFGS-B"
  )
  log_priors <- priors_at(found$par)
  shares <- exp(log_priors)
  information <- crossprod(design[, -1L]^2, shares * (1 - shares))
  # Only differences among a side's blocks matter, so one of them is free.
  blocks <- drop(crossprod(open, rowSums(open))) / colSums(open)
  widths <- colSums(
    log1p(slope_sd^2 * information * blocks / pmax(blocks - 1, 1))
  )
  list(
    slopes = array(found$par, dim(start)), log_priors = log_priors,
    cost = (sum(widths * (1 - 1 / blocks)) + sum(precision * found$par^2)) / 2
  )
}

#' Propagate again under priors that follow the predictors, if they help
#'
#' @return The fit with `predictors`: their `evidence` and `slopes`. If that is
#'   positive it has the new beliefs, and the `log_priors` that gave them.
#' @noRd
with_predictors <- function(problem, fit) {
  design <- problem$predictors
  if (is.null(design)) {
    return(fit)
  }
  slopes <- rbind(fit$log_shares, matrix(0, ncol(design), sum(fit$blocks)))
  found <- if (any(fit$blocks > 1L)) informed_fit(problem, fit, slopes)
  evidence <- found$gains[["criterion"]] %||% 0
  slopes <- (found$slopes %||% slopes)[-1L, , drop = FALSE]
  rownames(slopes) <- colnames(design)
  fit$predictors <- list(
    evidence = evidence, slopes = slopes / attr(design, "scale"),
    factors = if (!is.null(found)) {
      slope_factors(design, exp(found$log_priors), found$run$beliefs)
    },
    predictor = attr(design, "predictor")
  )
  if (evidence <= 0) {
    return(fit)
  }
  run <- found$run
  fields <- c(
    "labels", "beliefs", "kernel", "counts", "converged", "sweeps", "of_labels"
  )
  fit[fields] <- run[fields]
  scores <- names(found$gains)
  fit[scores] <- Map(`+`, fit[scores], found$gains)
  run$rows[scores] <- fit[scores]
  run$rows$df <- fit$df + fit$model$df
  fit$rows <- rbind(run$rows, fit$rows)
  fit$evidence <- fit$evidence + evidence
  fit$log_priors <- found$log_priors
  sizes <- rep.int(side_sizes(problem$frame), fit$blocks)
  fit$log_shares <- log(colSums(exp(found$log_priors)) / sizes)
  fit
}

# Alternates the slopes with propagation, until the evidence stops rising.
informed_fit <- function(problem, fit, slopes) {
  side <- owners(fit$blocks)
  barred <- log(outer(one_block(problem$frame)$labels, side, "=="))
  design <- cbind(1, problem$predictors)
  under <- function(log_priors, start) {
    problem$log_priors <- log_priors
    run <- (problem$propagate %||% propagate)(
      problem, fit$model, as_start(start), FALSE
    )
    replace(run, "beliefs", list(as.matrix(run$beliefs)))
  }
  run <- plain <- under(log_block_priors(design, slopes, barred), fit)
  best <- NULL
  for (round in seq_len(most_predictor_rounds)) {
    found <- fit_slopes(design, run$beliefs, barred, best$slopes %||% slopes)
    run <- found$run <- under(found$log_priors, run)
    found$gains <- c(
      criterion = run$criterion - plain$criterion - found$cost,
      log_likelihood = run$log_likelihood - plain$log_likelihood,
      df = run$df - plain$df + (ncol(design) - 1) * sum(fit$blocks - 1)
    )
    rise <- found$gains[["criterion"]] - (best$gains[["criterion"]] %||% -Inf)
    best <- if (rise > 0) found else best
    if (rise < 0.05) {
      break
    }
  }
  best
}

# As a fit stores them: by the final blocks, and centred on each side.
stored_predictors <- function(fit, order) {
  predictors <- fit$predictors
  if (!is.null(predictors)) {
    side <- owners(fit$blocks)
    slopes <- predictors$slopes[, order, drop = FALSE]
    means <- slopes %*% (outer(side, side, "==") / fit$blocks[side])
    colnames(slopes) <- seq_along(side)
    c(
      list(evidence = predictors$evidence, slopes = slopes - means),
      slope_tests(predictors, order, side)
    )
  }
}

are_stored_predictors <- function(predictors, k) {
  slopes <- if (is.list(predictors)) predictors[["slopes"]]
  are_reals(slopes, c(NROW(slopes), k)) && are_strings(rownames(slopes), NA) &&
    are_reals(predictors[["evidence"]]) &&
    (is.null(predictors[["errors"]]) || all(
      are_reals(predictors[["errors"]], dim(slopes), min = 0),
      are_reals(predictors[["p_values"]], nrow(slopes), min = 0, max = 1)
    ))
}

uses_predictors <- function(fit) isTRUE(fit[["predictors"]]$evidence > 0)

report_predictors <- function(facts) {
  predictors <- facts[["predictors"]]
  if (!is.null(predictors)) {
    report_item("Priors", paste0(
      if (uses_predictors(facts)) "informed" else "not informed", " by ",
      enumerate(rownames(predictors$slopes)), " (log Bayes factor ",
      format_decimals(predictors$evidence), ")"
    ))
  }
}
