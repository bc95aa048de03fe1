#' Does the model fit?
#'
#' Simulates networks from the fit, and compares their statistics with those of
#' the data. If an `observed` value lies far outside the range from `lower` to
#' `upper`, the model fails to reproduce that feature. Pairs that were `NA` in
#' the data are left out of the simulated networks too.
#'
#' @section Statistics:
#' Each layer has those that apply to it, unless they cannot vary.
#' * Degrees: the number of `links`, which are the pairs or arcs that are not
#'   always 0; the standard deviation and the largest of the nodes' numbers of
#'   links; the nodes with none; and the spread of their `strength`, the sum of
#'   their values. Where every pair interacts, the links are the pairs above the
#'   data's median.
#' * Closure: `triangles`, whatever the direction of their arcs, and
#'   `transitivity`, the share of paths of two links that a third one closes. A
#'   bipartite network has `four-cycles`.
#' * `reciprocity`: the share of arcs that are returned.
#' * Values other than 0: their mean, standard deviation and percentiles, or the
#'   shares of the commonest categories.
#' * Over time: the number of `spells`, which are unbroken runs of contact, and
#'   the same summaries of their lengths.
#' * Rhythm: the standard deviation over the snapshots of the number of
#'   `contacts at once`; and if the times have hours, the share of the spells
#'   that begin in each quarter of the day.
#' * `presence`: the mean and standard deviation, over the nodes that have a
#'   contact, of the snapshots from their first to their last.
#' * `overlap of layers`: how many links repeat one of another layer.
#'
#' Replicates that share their laws have each statistic's mean over the
#' subjects, and its standard deviation `between subjects`.
#'
#' @section P-values:
#' The p-values are adjusted for testing many statistics at once, so the model
#' is rejected if any of them is below your significance level. After that
#' adjustment, a statistic that the model reproduces well often has a p-value of
#' exactly 1. That is no sign of a problem, nor proof that the model is true.
#'
#' Each is the share of networks, the data among them, in which *any* statistic
#' lies as many standard deviations from its mean as this one does in the data
#' (Westfall and Young 1993). They are conservative, since the model was fitted
#' to the same data.
#'
#' Degree correction fits each node's degree or strength, including its random
#' variation, and simulation adds such variation again. The spread of the
#' degrees therefore cannot test the model, and is left out. The layer's other
#' statistics are adjusted by regression to the spread that the data have.
#' Likewise, values that are fitted on a log scale are rescaled to the data's
#' mean in each simulated network, and their mean is left out.
#'
#' A large real network rejects nearly any block model. Look at which statistics
#' miss, and by how much, to see what the blocks leave unexplained.
#'
#' @param fit An `sbm_fit`.
#' @param nsim Whole number of networks, at least 19. No p-value is below
#'   `1 / (nsim + 1)`.
#' @param level Number between 0 and 1: the share of the networks that lie
#'   between `lower` and `upper`, for each statistic on its own.
#' @param seed Whole number that seeds these draws alone, or `NULL` to use the
#'   session's random numbers.
#' @return A data frame of class `sbm_goodness`, with the `layer` if there are
#'   layers, the `statistic`, its `observed` value, the range from `lower` to
#'   `upper`, and the `p.value`.
#' @references Hunter, D. R., Goodreau, S. M. and Handcock, M. S. (2008).
#'   Goodness of fit of social network models. *Journal of the American
#'   Statistical Association* 103, 248-258.
#'
#'   Westfall, P. H. and Young, S. S. (1993). *Resampling-Based Multiple
#'   Testing*. Wiley.
#' @seealso [plot.sbm_goodness()]
#' @examples
#' set.seed(1)
#' model <- sbm_model(80, 2, law_geometric(0.4), law_poisson(1))
#' x <- sample_interactions(model)
#' goodness_of_fit(fit_sbm(x, 2, family = "poisson"), nsim = 99)
#' @export
goodness_of_fit <- function(fit, nsim = 199L, level = 0.95, seed = NULL) {
  if (missing(fit)) {
    reject_missing("fit", "a fit from fit_sbm()")
  }
  fit <- by_epoch(check_any_fit(fit))
  nsim <- check_simulation_count(nsim)
  tails <- interval_tails(level)
  units <- Map(log_scale_unit, layers_of(fit$data), fit$model)
  measure <- network_measurer(fit$data, units, pooled = shares_kernel(fit))
  observed <- measure(fit$data)
  simulated <- with_optional_seed(seed, measure_simulations(fit, nsim, measure))
  table <- observed[intersect(c("layer", "statistic"), names(observed))]
  table$observed <- observed$value
  draws <- rbind(observed$value, simulated)

  curves <- !is.na(observed$percentile)
  tested <- !curves & observed$role != "scaled" & apply(draws, 2L, varies)
  matched <- is_matched_by_activity(observed, parts_with_activity(fit))
  spreads <- tested & matched & observed$role != "degrees"
  tested <- tested & !matched
  for (rows in split(which(tested), observed$position[tested])) {
    # A statistic of several layers comes after them all, and rests on them all.
    position <- observed$position[rows[1L]]
    own <- observed$position == position | position > length(fit$model)
    if (any(spreads & own)) {
      draws[, rows] <- adjust_draws(
        draws[, rows, drop = FALSE], draws[, spreads & own, drop = FALSE]
      )
    }
  }
  table[c("lower", "upper")] <- column_ranges(draws[-1L, , drop = FALSE], tails)
  p_values <- joint_p_values(draws[, tested, drop = FALSE])
  structure(
    cbind(table[tested, ], p.value = p_values),
    row.names = seq_len(sum(tested)), class = c("sbm_goodness", "data.frame"),
    curves = cbind(table, observed["percentile"])[curves, ]
  )
}

# Any activity of the nodes fits their degrees, and one in the size of the links
# fits their strengths too.
is_matched_by_activity <- function(statistics, model) {
  roles <- lapply(model, function(parts) {
    active <- names(parts)[
      !vapply(parts, `[[`, "", "kind") %in% c("laws", "category")
    ]
    c(
      if (length(active) > 0L) c("degree spread", "degrees"),
      if (!all(active %in% indicator_roles)) "strength spread"
    )
  })
  mapply(`%in%`, statistics$role, roles[statistics$position], USE.NAMES = FALSE)
}

# The unit of a layer's values if their logarithms have node effects, or NULL.
# Over time, the other roles describe the number of spells.
log_scale_unit <- function(layer, parts) {
  roles <- if (is_temporal(layer)) "marks" else c("value", "weights")
  parts <- parts[names(parts) %in% roles]
  is_log <- function(part) {
    part$kind == "level" && part$logarithm && is.null(part[["ceiling"]])
  }
  Find(is_log, parts)$unit
}

# With fewer networks, no p-value could reach 0.05.
check_simulation_count <- function(nsim) {
  check_count(nsim, min = 19L, max = 100000L)
}

# The probabilities at the two ends of an interval.
interval_tails <- function(level, name = "level") {
  level <- check_number(level, 0, 1, open = TRUE, name = name)
  c(1 - level, 1 + level) / 2
}

# A row per network.
measure_simulations <- function(fit, nsim, measure) {
  advance <- progress_bar("Simulating", nsim)
  grow_heap(250 * sum(vapply(layers_of(fit$data), stored_pairs_count, 0)))
  draw <- if (has_changing_labels(fit)) {
    changing_sampler(fit)
  } else {
    network_sampler(fit, as.integer(fit$labels))
  }
  do.call(rbind, lapply(seq_len(nsim), function(i) {
    x <- draw()
    advance()
    measure(x)$value
  }))
}

# In `draws`, here and below, a column is a statistic. The first row is the data
# and the others are simulated. A statistic is NA where it is not defined.
varies <- function(draws) {
  defined <- draws[is.finite(draws)]
  is.finite(draws[1L]) && length(defined) > 2L && any(defined != draws[1L])
}

column_ranges <- function(x, tails) {
  lapply(tails, function(tail) {
    apply(x, 2L, stats::quantile, tail, na.rm = TRUE, names = FALSE, type = 1L)
  })
}

# The least gap between values: 1 for a count, and next to nothing for a mean.
lattice_step <- function(x) {
  gaps <- diff(sort(unique(x)))
  if (length(gaps) > 0L) min(gaps) else 0
}

#' The simulated statistics as they would be with the data's `covariates`
#'
#' Each is the regression's prediction for the data plus its own residual,
#' scaled to the error of that prediction. A count stays a count, and a positive
#' statistic stays positive.
#' @noRd
adjust_draws <- function(draws, covariates) {
  simulated <- covariates[-1L, , drop = FALSE]
  design <- cbind(1, sweep(simulated, 2L, covariates[1L, ]))
  apply(draws, 2L, function(x) {
    rows <- which(is.finite(x[-1L]))
    step <- lattice_step(x[rows + 1L])
    # Too few networks for the covariates would leave no residual to go by.
    if (step == 0 || length(rows) < 2L * ncol(design)) {
      return(x)
    }
    positive <- all(x[c(1L, rows + 1L)] > 0)
    y <- if (positive) log(x[rows + 1L]) else x[rows + 1L]
    model <- stats::lm.fit(design[rows, , drop = FALSE], y)
    kept <- seq_len(model$rank)
    leverage <- chol2inv(model$qr$qr[kept, kept, drop = FALSE])[1L, 1L]
    scale <- sqrt((1 + leverage) * length(rows) / model$df.residual)
    y <- model$coefficients[[1L]] + scale * model$residuals
    shift <- (if (positive) exp(y) else y) - x[1L]
    replace(x, rows + 1L, x[1L] + step * round(shift / step))
  })
}

# How many standard deviations each value lies from the mean of the others. The
# variance of rounding keeps a rare step of a count from being infinitely far.
distances_from_rest <- function(x) {
  defined <- is.finite(x)
  count <- sum(defined)
  centred <- x - mean(x[defined])
  stretch <- count / (count - 1)
  squares <- pmax(sum(centred[defined]^2) - stretch * centred^2, 0)
  variance <- squares / (count - 2) + lattice_step(x[defined])^2 / 12
  distance <- stretch * abs(centred) / sqrt(variance)
  replace(distance, is.na(distance), 0)
}

joint_p_values <- function(draws) {
  if (ncol(draws) == 0L) {
    return(numeric())
  }
  distances <- apply(draws, 2L, distances_from_rest)
  largest <- row_maxima(distances)
  vapply(distances[1L, ], \(distance) mean(largest >= distance), 0)
}

#' @rdname goodness_of_fit
#' @param x A result of `goodness_of_fit()`.
#' @param digits Whole number: the significant digits shown.
#' @param ... Passed to [print.data.frame()].
#' @export
print.sbm_goodness <- function(x, digits = 3L, ...) {
  # Counts of thousands share their columns with shares.
  shown <- lapply(x, function(column) {
    if (is.double(column)) format_parameters(column, digits) else column
  })
  print(list2DF(shown), ...)
  invisible(x)
}
