# Blocks beyond what covariates explain: see docs/covariates.md.

# Turns of the regression and propagation. The search leaves them close.
most_regression_rounds <- 8L

#' What fit_sbm() does with `covariates`
#'
#' @param k From [check_block_counts()].
#' @noRd
fit_with_covariates <- function(x, covariates, family, k, choices, call) {
  may_be_frail <- check_family(family, x)[[1L]]$name != "poisson"
  family <- regression_family(family, x)
  terms <- covariate_terms(covariates, x)
  if (attr(terms, "activity")) {
    choices$degree_correction <- TRUE
  }
  listed <- regression_frame(regression_pairs(x, terms, family))
  pairs <- c(listed$pairs, may_be_frail = may_be_frail && family == "poisson")
  problem <- new_problem(listed$frame, choices)
  problem$may_pool <- FALSE
  ranges <- block_ranges(k, side_sizes(listed$frame))
  fit <- search_beyond(problem, pairs, ranges)
  warn_without_evidence(problem, fit)
  fit <- with_predictors(problem, fit)
  problem$log_priors <- fit$log_priors
  fit <- settle_regression(problem, pairs, fit)
  described <- new_problem(
    interactions_frame(x), choices,
    check_family(if (family == "bernoulli") family else "auto", x)
  )
  fit$model$components[[1L]]$part <- \(...) list(kind = "regression")
  with_regression(new_fit(x, described, fit, NULL, call), pairs, fit, terms)
}

check_laws_not_given <- function(given) {
  if (given) {
    raise_error(
      "argument", "`covariates` apply only when the laws are estimated.",
      remedy = "Leave them out, or leave out `within` and `between`."
    )
  }
}

regression_family <- function(family, x) {
  if (x$kind != "static" || !is.numeric(x$value %||% 1)) {
    raise_error(
      "argument", "`covariates` need one layer of links, counts or real ",
      "values, without time.",
      remedy = "Choose a layer, or sum over layers and time with as.matrix()."
    )
  }
  chosen <- check_family(family, x)[[1L]]
  allowed <- c("auto", regression_families, "negbinomial")
  if (chosen$sparse || !chosen$name %in% allowed) {
    wanted <- enumerate(quoted(allowed), "or")
    reject_argument("family", paste(wanted, "with `covariates`"), family)
  }
  if (chosen$name != "auto") {
    return(sub("negbinomial", "poisson", chosen$name))
  }
  values <- (x$value %||% 1)[which((x$value %||% 1) != 0)]
  if (all(values == 1)) {
    return("bernoulli")
  }
  if (all(is_count_value(values))) {
    return("poisson")
  }
  zeros <- possible_pairs_count(x) - length(values) - sum(is.na(x$value))
  commonest <- max(tabulate(match(values, values)))
  if (zeros - commonest > 3 * sqrt(zeros + commonest)) {
    raise_error(
      "data", "With `covariates`, real values are taken as normal, but ",
      count_of(zeros, "pair"), " of these are 0.",
      remedy = paste(
        "Fit the links alone, make absent pairs NA, or keep the zeros as",
        "values with `family = \"normal\"`."
      )
    )
  }
  "normal"
}

# The regressions without blocks to search beyond: with the nodes' activity if
# it has evidence or was asked for, and without.
null_regressions <- function(problem, pairs) {
  plain <- fit_regression(pairs, null_regression(pairs))
  plain <- fit_with_spread(pairs, check_separation(pairs, plain))
  plain$reference <- regression_log_likelihood(pairs, plain)
  if (plain$frailty > 0 && any(pairs$value == 0)) {
    warn_if_links_suffice(pairs, plain)
  }
  asked <- problem$degree_correction
  tried <- if (is.logical(asked)) asked else has_uneven_residuals(pairs, plain)
  if (!tried) {
    return(list(plain))
  }
  active <- with_frailty(pairs, fit_activity(pairs, plain), fit_activity)
  if (isTRUE(asked)) {
    return(list(active))
  }
  helps <- tempered_likelihood(pairs, active) - active$cost > plain$reference
  c(if (helps) list(active), list(plain))
}

# A law of counts ties their size to the chance of any. Where sizes that follow
# nothing at all are likelier, that tie would hide the blocks of the links.
warn_if_links_suffice <- function(pairs, regression) {
  sizes <- pairs$value[pairs$value > 0]
  links <- pairs
  links[c("family", "value")] <- list("bernoulli", sign(pairs$value))
  links <- fit_regression(links, null_regression(links), tolerance = 0.01)
  seen <- tabulate(distinct_values(sizes)$index)
  apart <- links$sums$log_likelihood + sum(seen * log(weight_shares(seen))) -
    length(seen) * log(length(sizes)) / 2
  if (apart > regression$reference - sum(lfactorial(sizes))) {
    raise_warning(
      "misfit", "The sizes of the counts do not follow the chance of a link, ",
      "as the regression takes them to. Its blocks may be wrong.",
      remedy = "Fit the links alone, as `x > 0`."
    )
  }
}

# Dispersion divides what a regression gains over the plainest.
tempered_likelihood <- function(pairs, regression) {
  gain <- regression_log_likelihood(pairs, regression) - regression$reference
  regression$reference + gain / regression$dispersion
}

# The problem with the `model` of one component, whose types are its own.
with_component <- function(problem, component) {
  problem$frame$cache <- new.env(parent = emptyenv())
  components <- anchor_components(problem$frame, list(component))
  problem$model <- assemble_model(problem, components)
  problem
}

offset_problem <- function(problem, pairs, regression) {
  null <- tempered_likelihood(pairs, regression)
  problem$regression <- regression
  component <- offset_component(problem$frame, pairs, regression, null)
  with_component(problem, component)
}

# As fit_problem(). The fit has the `regression` that it was found beyond.
search_beyond <- function(problem, pairs, ranges) {
  problems <- lapply(
    null_regressions(problem, pairs), offset_problem,
    problem = problem, pairs = pairs
  )
  best <- NULL
  for (range in ranges) {
    active <- NULL
    for (own in problems) {
      if (is.null(active) || could_match(own, own$model, active)) {
        fit <- search_and_refit(own, pairs, range)
        active <- if (own$model$active) fit
        best <- better_fit(best, fit)
      }
    }
  }
  null <- max(vapply(problems, \(own) own$model$null_criterion, 0))
  best$evidence <- if (all(best$blocks == 1L)) 0 else best$criterion - null
  best
}

# Effects that were estimated without blocks have taken up some of theirs, and
# the dispersion all of it. So blocks with evidence are searched for once more,
# beyond the effects that were estimated with them.
search_and_refit <- function(problem, pairs, range) {
  fit_from <- function(problem, start) {
    fit <- if (is.null(problem$init)) {
      fit_model(problem, problem$model, range, start)
    } else {
      propagate(problem, problem$model, problem$init, FALSE)
    }
    c(fit, list(regression = problem$regression))
  }
  fit <- fit_from(problem, NULL)
  if (all(fit$blocks == 1L) || !has_evidence(fit)) {
    return(fit)
  }
  class <- fitted_classes(problem$frame, fit)
  regression <- with_blocks(fit$regression, class, fit$beliefs)
  regression <- fit_with_spread(pairs, regression, tolerance = 0.1, steps = 20L)
  regression <- without_blocks(regression, pairs$n)
  other <- offset_problem(problem, pairs, fit_intercept(pairs, regression))
  other_fit <- fit_from(other, as_start(fit))
  other_fit$model[c("null_criterion", "null_log_likelihood")] <-
    fit$model[c("null_criterion", "null_log_likelihood")]
  better_fit(fit, other_fit)
}

fit_intercept <- function(pairs, regression) {
  offset <- regression_offset(pairs, regression)
  for (round in seq_len(most_newton_steps)) {
    regression$sums <- regression_sums(pairs, regression, offset)
    step <- regression$sums$score / regression$sums$information
    gain <- step * regression$sums$score * regression_precision(regression)
    if (gain < 1e-4) {
      break
    }
    regression$intercepts <- regression$intercepts +
      min(max(step, -longest_step), longest_step)
  }
  regression
}

# Alternates the exact regression with propagation under it, until a turn moves
# the estimates by under half a standard error in all.
settle_regression <- function(problem, pairs, fit) {
  class <- fitted_classes(problem$frame, fit)
  regression <- with_blocks(fit$regression, class, fit$beliefs)
  fit$entropy <- 0
  for (round in seq_len(most_regression_rounds * any(fit$blocks > 1L))) {
    regression <- fit_regression(
      pairs, regression,
      tolerance = 0.01, steps = 20L
    )
    if (round > 1L && regression$gain < 1 / 8) {
      break
    }
    regression <- with_design_effect(pairs, regression)
    own <- with_component(
      problem, intercepts_component(problem$frame, pairs, regression)
    )
    own$model$log_likelihood_offset <- 0
    run <- propagate(own, own$model, as_start(fit), is_clear(fit))
    settled <- c(
      "labels", "beliefs", "converged", "sweeps",
      if (is.null(problem$log_priors)) "log_shares"
    )
    fit[settled] <- run[settled]
    expected <- split_kernel(own$frame, own$model$components, run$kernel)[[1L]]
    fit$entropy <- run$log_likelihood - expected$log_likelihood
    regression$likely <- likely_blocks(fit$beliefs)
  }
  fit$regression <- regression
  fit
}

# Completes the stored `result` with the regression on its own blocks.
with_regression <- function(result, pairs, fit, terms) {
  order <- fitted_order(fit)
  class <- class_table(result)$index
  cells <- block_cells(result)
  class[!cells] <- NA
  start <- fit$regression
  regression <- with_blocks(start, class, fit$beliefs[, order, drop = FALSE])
  earlier <- start$class[order, order][cells]
  regression$intercepts[class[cells]] <- start$intercepts[earlier]
  regression <- fit_with_spread(
    pairs, regression,
    tolerance = 1e-8 + 1e-3 * (1 - mean(row_maxima(fit$beliefs))), steps = 30L
  )
  part <- regression_part(pairs, regression, terms)
  part$errors <- regression_errors(pairs, regression, result$probabilities)
  result$model[[1L]] <- list(value = part)
  result$dispersion <- regression$dispersion
  if (part$frailty > 0) {
    result$family <- "negbinomial"
  }
  log_likelihood <- fit$entropy +
    whole_likelihood(pairs, regression, part, as.integer(result$labels))
  shift <- log_likelihood - result$log_likelihood
  scores <- c("log_likelihood", "criterion")
  result[scores] <- lapply(result[scores], `+`, shift)
  result$selection[scores] <- result$selection[scores] + shift
  result
}

# The expected log-likelihood of all pairs, with its constants.
whole_likelihood <- function(pairs, regression, part, labels) {
  if (pairs$family == "normal") {
    constant <- length(pairs$value) * log(sqrt(2 * pi) * pairs$scale[1L])
    return(regression_log_likelihood(pairs, regression) - constant)
  }
  predictor <- linear_predictor(part, labelled_pairs(pairs, labels))
  whole <- regression_log_density(part, pairs$value, predictor) *
    pairs_represented(pairs)
  listed <- listed_log_density(part$family, part$frailty, pairs, predictor)
  regression$sums$log_likelihood + sum(whole - listed)
}
