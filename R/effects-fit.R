# The one regression by which all effects are estimated given the blocks: those
# of nodes, of covariates and of times. src/core/design.h has its predictor.

effect_families <- c("presence", "count", "normal")

# The intercepts are normal around their mean. A standard deviation of 4 keeps a
# class without events finite. It moves an estimate that rests on 20 events by
# under a tenth of its standard error, up to a factor of 1,000 from that mean.
intercept_precision <- 1 / 4^2

#' The observations of a variable, as C takes them
#'
#' @param value Vector with an element for each of the variable's entries.
#' @param entries Integers: the entries that are read. `NULL` is all of them,
#'   and the silent pairs too.
#' @noRd
observations <- function(frame, variable, value, entries = NULL) {
  complete <- is.null(entries)
  symmetric <- isTRUE(variable$symmetric)
  if (complete && leaves_zeros_silent(frame, variable)) {
    entries <- which(variable$index > 1L)
  }
  if (symmetric) {
    entries <- entries %||% seq_len(frame$positions)
    entries <- entries[entries %% 2L == 1L]
  }
  pick <- \(x) if (is.null(entries)) x else x[entries]
  ends <- position_ends(frame, pick(variable$owner) %||% entries)
  list(
    n = frame$n, row_nodes = frame$row_nodes, epochs = frame$epochs %||% 1L,
    directed = frame$directed && !symmetric, from = ends$from, to = ends$to,
    value = as.double(pick(value)), times = pick(variable$times), terms = 0L,
    entries = entries, complete = complete,
    silent = complete && frame$sparse, active = TRUE,
    exposed = if (!is.null(frame$replicates)) rep(frame$replicates^0.5, frame$n)
  )
}

# Where each pair's sender and receiver are among the effects.
effect_ends <- function(seen) {
  n <- seen$n %/% seen$epochs
  own <- \(node) if (seen$epochs > 1L) (node - 1L) %% n + 1L else node
  list(from = own(seen$from), to = own(seen$to) + n * seen$directed)
}

effect_count <- function(seen) {
  seen$active * (1L + seen$directed) * seen$n %/% seen$epochs
}

# The effects that share a variance: all of them, or the senders' and the
# receivers', or the rows' and the columns'.
effect_groups <- function(seen) {
  at <- seq_len(effect_count(seen))
  first <- if (seen$row_nodes > 0L) seen$row_nodes else seen$n %/% seen$epochs
  Filter(length, list(at[at <= first], at[at > first]))
}

# The variance of each effect's prior.
effect_variances <- function(regression, seen) {
  sizes <- lengths(effect_groups(seen))
  rep.int(regression$variance[seq_along(sizes)], sizes)
}

# The senders' and the receivers' effects; one vector serves both if it can.
both_ends <- function(effects, n) {
  if (length(effects) == n) {
    return(list(sending = effects, receiving = effects))
  }
  list(sending = effects[seq_len(n)], receiving = effects[-seq_len(n)])
}

# A labelling as C takes it. Blocks under a ten-thousandth are left out, which
# moves a node's log-likelihood by a thousandth at most.
likely_classes <- function(seen, labelling) {
  class <- block_classes(labelling$blocks, labelling$structure, seen$directed)
  example <- class_examples(class)
  cells <- !is.na(class)
  likely <- if (is.null(labelling$beliefs)) {
    ones <- rep.int(1L, seen$n)
    list(block = labelling$labels, count = ones, share = as.double(ones))
  } else {
    likely_blocks(labelling$beliefs, least = 1e-4)
  }
  list(
    blocks = nrow(class), classes = length(example), example = example,
    class = replace(class, !cells, 1L), cells = cells,
    first = c(0L, cumsum(likely$count)), block = likely$block,
    share = likely$share
  )
}

#' Where a regression starts
#'
#' @param family String: one of `effect_families`.
#' @param spread Number: its frailty or variance, which is estimated if `free`.
#' @noRd
new_regression <- function(seen, family, spread = 0, free = FALSE) {
  represented <- seen$times %||% pairs_represented(seen)
  total <- sum(seen$value * represented, na.rm = TRUE)
  pairs <- if (seen$silent) {
    seen$pairs
  } else {
    sum(represented * !is.na(seen$value))
  }
  times <- seen[["snapshots"]] %||% seen$epochs
  mean <- if (family == "normal") total / pairs else log((total + 0.5) / pairs)
  list(
    family = family, spread = spread, free = free, variance = c(1, 1, 1),
    cells = if (is.finite(mean)) mean else 0, betas = numeric(seen$terms),
    levels = numeric((times > 1L) * times), slope = 0,
    deviations = numeric(effect_count(seen))
  )
}

# A listed zero stands for as many as the inverse of its inclusion.
pairs_represented <- function(seen) {
  if (is.null(seen$inclusion)) {
    1
  } else {
    1 / replace(seen$inclusion, seen$value != 0, 1)
  }
}

#' Estimate a regression given the blocks
#'
#' @param regression From [new_regression()], or an earlier result.
#' @param likely From [likely_classes()].
#' @param tolerance Number: the gain in log-likelihood that may be left. By
#'   default the effects are within a fiftieth of their standard errors.
#' @param ... More of the plan in src/core/effects.h. With `pairs = TRUE` the
#'   result has the derivatives of each pair, and the rows of the design.
#' @return The regression. `cells` has the intercepts as a K x K matrix.
#'   `effects` are the nodes', and `nodes` has their derivatives.
#' @noRd
fit_effects <- function(regression, seen, likely, ...,
                        tolerance = 0.01 + 2e-4 * effect_count(seen)) {
  cells <- regression$cells
  intercepts <- if (identical(dim(cells), dim(likely$class))) {
    cells[likely$example]
  } else {
    rep(regression$typical %||% cells, likely$classes)
  }
  fields <- c("intercepts", "betas", "levels", "slope", "deviations")
  regression$intercepts <- intercepts
  plan <- utils::modifyList(list(
    steps = 50L, tolerance = tolerance, free_spread = regression$free,
    precision = 1, intercept_precision = intercept_precision,
    beta_precision = seen$beta_precision %||% 1e-10, errors = FALSE,
    pairs = FALSE
  ), list(...))
  fit <- .Call(C_fit_effects, seen, likely, list(
    family = match(regression$family, effect_families),
    spread = regression$spread, variance = regression$variance,
    parameters = unlist(regression[fields], use.names = FALSE)
  ), plan)
  ends <- cumsum(lengths(regression[fields]))
  at <- Map(\(end, count) end - count + seq_len(count), ends, diff(c(0L, ends)))
  regression[names(fit)] <- fit
  regression[fields] <- lapply(at, \(own) fit$parameters[own])
  regression$at <- at
  regression$cells <- array(
    regression$intercepts[likely$class], dim(likely$class)
  )
  regression$typical <- weighted_average(
    regression$intercepts, pmax(fit$information[at$intercepts], 0)
  )
  regression$effects <- regression$deviations +
    if (is.null(seen$guide)) 0 else regression$slope * seen$guide
  regression$nodes <- lapply(
    fit[c("events", "expected", "information")], `[`, at$deviations
  )
  regression
}

# Each pair's linear predictor, but for its intercept.
pair_offsets <- function(regression, seen) {
  offset <- seen$offset %||% numeric(length(seen$from))
  if (seen$active) {
    ends <- effect_ends(seen)
    offset <- offset + regression$effects[ends$from] +
      regression$effects[ends$to]
  }
  if (length(regression$levels) > 0L) {
    each <- seen$n %/% seen$epochs
    time <- seen[["snapshot"]] %||% ((seen$from - 1L) %/% each + 1L)
    offset <- offset + regression$levels[time]
  }
  if (seen$terms > 0L) {
    offset + drop(seen$design %*% regression$betas)
  } else {
    offset
  }
}

# The sums of a `table` with a row per pair, in each class.
class_sums <- function(regression, table) {
  rows <- table[regression$row_pair, , drop = FALSE] * regression$row_chance
  sum_by_group(rows, regression$row_class, length(regression$intercepts))
}

# The regression's rows, as pairs with the blocks of a cell of their class.
row_pairs <- function(regression, seen, likely) {
  cell <- arrayInd(likely$example, dim(likely$class))
  pair <- regression$row_pair
  class <- regression$row_class
  block_pairs(seen$from[pair], seen$to[pair], cell[class, 1L], cell[class, 2L])
}
