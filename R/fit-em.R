# Expectation-maximisation, with belief propagation as its expectation step.
#
# A candidate is a model ready to be fitted: its `frame`, `parts`, `k`,
# `structure`, and `proportions` if those are fixed. A fitted one also has
# `beliefs`, `expected`, `estimates`, `log_likelihood` and `criterion`.

# The class of each pair of blocks.
block_classes <- function(k, structure) {
  row <- .row(c(k, k))
  column <- .col(c(k, k))
  if (structure == "homogeneous") {
    return(1L + (row != column))
  }
  high <- pmax(row, column)
  (high * (high - 1L)) %/% 2L + pmin(row, column)
}

hard_beliefs <- function(labels, k) {
  beliefs <- matrix(0, length(labels), k)
  beliefs[cbind(seq_along(labels), labels)] <- 1
  beliefs
}

likeliest_blocks <- function(beliefs) {
  max.col(beliefs, ties.method = "first")
}

#' Fit a candidate
#'
#' @param beliefs Matrix, nodes by blocks: where to start.
#' @param sweeps Integer: the most sweeps of belief propagation.
#' @noRd
propagate <- function(candidate, beliefs, sweeps = 200L, tolerance = 1e-4) {
  frame <- candidate$frame
  classes <- block_classes(candidate$k, candidate$structure)
  learning <- is.null(candidate$known)
  estimates <- candidate$estimates
  estimate <- function(beliefs, counts) {
    if (learning) {
      expected <- expectations(frame, classes, beliefs, counts)
      estimates <<- Map(
        function(part, previous) estimate_part(part, expected, previous),
        candidate$parts, estimates %||% list(NULL)
      )
    }
    model <- candidate$known %||% potentials(frame, candidate$parts, estimates)
    model$log_prior <- log(candidate$proportions %||% block_shares(beliefs))
    model
  }
  control <- list(
    sweeps = as.integer(sweeps), tolerance = tolerance, counts = learning,
    terms = length(candidate$parts) + 1L
  )
  two_classes <- candidate$structure == "homogeneous" && candidate$k > 1L
  run <- .Call(
    C_propagate, frame$graph, beliefs, if (!two_classes) classes, estimate,
    control, thread_count()
  )
  free_shares <- if (is.null(candidate$proportions)) candidate$k - 1L else 0L
  kept <- c("beliefs", "log_likelihood", "sweeps", "converged")
  candidate[kept] <- run[kept]
  candidate$shares <- exp(run$model$log_prior)
  candidate$evidence <- run$model
  candidate$estimates <- estimates
  candidate$expected <- if (learning) {
    expectations(frame, classes, run$beliefs, run$counts)
  }
  candidate$df <- sum_of(estimates, "df") + free_shares
  candidate$criterion <- run$log_likelihood - sum_of(estimates, "penalty") -
    free_shares / 2 * log(frame$n)
  candidate
}

sum_of <- function(items, field) {
  sum(vapply(items, `[[`, 0, field))
}

block_shares <- function(beliefs) {
  (colSums(beliefs) + 1) / (nrow(beliefs) + ncol(beliefs))
}

# What the parts are estimated from. `totals` has a matrix for each variable.
expectations <- function(frame, classes, beliefs, counts) {
  expected <- list(classes = classes, beliefs = beliefs, counts = counts)
  silent <- silent_exposure(frame, expected, NULL, colSums(counts))
  expected$totals <- lapply(frame$variables, value_counts, counts, silent)
  expected
}

# The silent pairs of each class, each weighted by its nodes' `activity`, given
# the same sum over the `stored` pairs.
silent_exposure <- function(frame, expected, activity, stored) {
  if (frame$silent == 0) {
    return(0 * stored)
  }
  mass <- expected$beliefs
  if (!is.null(activity)) {
    mass <- mass * activity
  }
  ordered <- tcrossprod(colSums(mass)) - crossprod(mass)
  every <- sum_by_group(c(ordered), c(expected$classes), length(stored)) / 2
  pmax(every[, 1L] - stored, 0)
}

# A part's `tie` gives each class the number of the law that it uses.
estimate_part <- function(part, expected, previous = NULL) {
  if (!is.null(part$marginal)) {
    return(part$estimate(expected, previous))
  }
  totals <- expected$totals[[part$variable]]
  tie <- part[["tie"]]
  if (is.null(tie)) {
    return(part$estimate(totals))
  }
  estimate <- part$estimate(t(sum_by_group(t(totals), tie, max(tie))))
  estimate$log_density <- estimate$log_density[, tie, drop = FALSE]
  tied_laws <- estimate$laws
  estimate$laws <- function() tied_laws()[tie]
  estimate
}

# The estimates in the form that the C engine reads.
potentials <- function(frame, parts, estimates) {
  log_density <- 0
  silent <- 0
  activity <- list()
  scaled <- list()
  for (i in seq_along(parts)) {
    table <- estimates[[i]]$log_density
    if (is.null(parts[[i]]$marginal)) {
      silent <- silent + table[1L, ]
      variable <- frame$variables[[parts[[i]]$variable]]
      table <- by_type(variable, table, frame$graph$types)
    } else {
      activity[[i]] <- estimates[[i]][["activity"]]
      scaled[[i]] <- estimates[[i]][["silent"]]
    }
    log_density <- log_density + table
  }
  if (any(silent != 0)) {
    activity <- c(activity, list(rep(1, frame$n)))
    scaled <- c(scaled, list(silent))
  }
  any_silent <- frame$silent > 0
  list(
    log_density = log_density,
    activity = as.double(if (any_silent) unlist(activity)),
    silent = as.double(if (any_silent) unlist(scaled))
  )
}
