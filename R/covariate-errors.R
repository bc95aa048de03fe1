# The standard errors of a regression on covariates and blocks.

#' The covariance of the intercepts and then the effects
#'
#' It is the inverse information, with the nodes' effects and the levels
#' integrated out; plus the covariances among the observations of each pair;
#' plus the variance of one Newton step over labellings drawn from the beliefs.
#' @return `variance`, `factors` and `scale`: the covariance is the diagonal
#'   matrix of the first plus the cross-product of the second, with each
#'   parameter multiplied by the third.
#' @noRd
regression_errors <- function(regression, seen, likely) {
  own <- regression$at$intercepts
  betas <- regression$at$betas
  columns <- matrix(regression$covariance, length(regression$parameters))
  excess <- if (seen$family == "poisson") excess_variance(regression) else 1
  within <- pair_dependence(regression, seen, likely, columns)
  inverse <- inverse_root(columns[betas, , drop = FALSE])
  covariance <- excess * columns[betas, , drop = FALSE] + within$covariance
  root <- inverse_root(covariance)
  variance <- excess * within$ratio / (pmax(regression$information[own], 0) +
    intercept_precision * (length(own) > 1L)) +
    mean_effect_variance(regression, seen, likely)
  shifts <- regression_shifts(regression, seen, likely)
  standard <- cbind(
    sweep(shifts[, own, drop = FALSE], 2L, sqrt(variance), "/"),
    tcrossprod(shifts[, -own, drop = FALSE], root)
  )
  # How the intercepts and the effects move with an error in each effect.
  slopes <- tcrossprod(
    crossprod(inverse), columns[c(own, betas), , drop = FALSE]
  )
  snapshots <- length(regression$levels)
  factors <- rbind(
    root %*% covariance %*% slopes, with_feedback(shifts, tcrossprod(standard)),
    # No intercept can be told from the mean of the levels.
    if (snapshots > 0L) {
      sqrt(regression$variance[3L] / snapshots) * (c(own, betas) %in% own)
    }
  )
  effects <- factors[, -own, drop = FALSE]
  factors[, own] <- factors[, own] -
    drop(effects %*% (seen$centre / seen$scale)[-1L])
  list(
    variance = c(variance, numeric(seen$terms)), factors = unname(factors),
    scale = abs(seen$scale[1L]) / c(rep(1, length(own)), seen$scale[-1L])
  )
}

#' What a pair's two arcs, and its snapshots, add by being correlated
#'
#' These are the cross terms of the sandwich estimate with pairs as clusters.
#' They count if their sum stands three standard errors above 0. What all the
#' pairs of a node share is left to degree correction, so the scores are taken
#' with node effects in any case.
#' @param columns Matrix: the covariance of all parameters with each effect.
#' @return What is added to the effects' `covariance`, and the `ratio` by which
#'   the variance of a mean grows.
#' @noRd
pair_dependence <- function(regression, seen, likely, columns) {
  none <- list(covariance = 0, ratio = 1)
  ends <- effect_ends(replace(seen, "directed", FALSE))
  pairs <- distinct_rows(list(do.call(pmin, ends), do.call(pmax, ends)))
  if (length(pairs$example) == length(seen$from)) {
    return(none)
  }
  fitted <- regression
  if (!seen$active) {
    active <- replace(seen, "active", TRUE)
    fitted$deviations <- numeric(effect_count(active))
    fitted$free <- FALSE
    fitted <- fit_effects(fitted, active, likely, pairs = TRUE)
  }
  score <- fitted$pair_events - fitted$pair_expected
  ratio <- cluster_effect(score, pairs$index)
  if (ratio == 1) {
    return(none)
  }
  influence <- score * vapply(seq_len(seen$terms), function(term) {
    predictor_along(columns[, term], regression, seen)
  }, score)
  by_pair <- sum_by_group(influence, pairs$index, length(pairs$example))
  list(covariance = crossprod(by_pair) - crossprod(influence), ratio = ratio)
}

# The change in each observation's linear predictor, for one in all parameters.
predictor_along <- function(change, regression, seen) {
  along <- lapply(regression$at, \(at) change[at])
  along$effects <- along$deviations
  rows <- regression$row_chance * along$intercepts[regression$row_class]
  pair_offsets(along, seen[names(seen) != "offset"]) +
    sum_by_group(rows, regression$row_pair, length(seen$from))[, 1L]
}

# A matrix whose cross-product is the inverse of the symmetric `x`.
inverse_root <- function(x) {
  if (length(x) == 0L) {
    return(x)
  }
  spectrum <- eigen(x, symmetric = TRUE)
  t(spectrum$vectors) / sqrt(pmax(spectrum$values, 1e-100))
}

# An intercept cannot be told from the mean effect of the nodes of its class.
mean_effect_variance <- function(regression, seen, likely) {
  if (!seen$active) {
    return(0)
  }
  sizes <- sum_by_group(likely$share, likely$block, likely$blocks)[, 1L] /
    seen$epochs
  class <- likely$class * likely$cells
  if (seen$row_nodes > 0L) {
    class[lower.tri(class)] <- 0L
  }
  nodes <- function(block) {
    ends <- unique(cbind(c(class), c(block))[class > 0L, , drop = FALSE])
    pmax(sum_by_group(sizes[ends[, 2L]], ends[, 1L], likely$classes)[, 1L], 1)
  }
  if (seen$directed || seen$row_nodes > 0L) {
    return(regression$variance[1L] / nodes(row(class)) +
             regression$variance[2L] / nodes(col(class)))
  }
  4 * regression$variance[1L] / nodes(row(class))
}

# A row for each labelling drawn, with its change to the intercepts and effects.
regression_shifts <- function(regression, seen, likely) {
  wanted <- unlist(regression$at[c("intercepts", "betas")])
  node <- rep.int(seq_len(seen$n), diff(likely$first))
  beliefs <- matrix(0, seen$n, likely$blocks)
  beliefs[cbind(node, likely$block)] <- likely$share
  labels <- likeliest_blocks(beliefs)
  moves <- with_seed(1L, draw_label_moves(beliefs, labels))
  # Twenty draws give this part of an error to a sixth.
  moves <- utils::head(moves, max(4 * large_pairs %/% length(seen$from), 20L))
  regression$free <- FALSE
  likely$first <- 0:seen$n
  likely$share <- rep(1, seen$n)
  distinct <- unique(moves)
  steps <- vapply(distinct, function(move) {
    likely$block <- replace(labels, move$node, move$block)
    fit_effects(regression, seen, likely, steps = 1L)$step[wanted]
  }, as.double(wanted))
  steps <- matrix(steps, length(wanted))
  centred_draws(t(steps)[match(moves, distinct), , drop = FALSE])
}

# Puts the errors of a stored fit's regressions in the order of tidy().
with_ordered_errors <- function(fit) {
  if (!has_covariates(fit)) {
    return(fit)
  }
  cells <- which(block_cells(fit))[shown_cells(fit)]
  fit$model <- lapply(fit$model, lapply, function(part) {
    columns <- c(
      part$class[cells],
      max(part$class, na.rm = TRUE) + seq_len(sum(!are_offsets(part$terms)))
    )
    part$errors <- lapply(part$errors, function(x) {
      if (is.matrix(x)) x[, columns, drop = FALSE] else x[columns]
    })
    part[names(part) != "class"]
  })
  fit
}
