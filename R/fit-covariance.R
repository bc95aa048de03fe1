# The covariance of the estimated laws, by the law of total variance: what it
# would be with the labels known, and how the estimates vary with the labels.
#
# Each layer has a cell for each class of pairs and outcome, and the estimates
# are linear in the cells' totals: see fit-influence.R.

# These many labellings leave an error of 7% in the part of a standard error
# that is due to the labels, which is seldom the larger part.
label_draws <- 100L

#' The covariance of the rows of a `component` of `tidy()`
#'
#' @return `known`, the sparse covariance given the labels; `shifts`, whose
#'   cross-product is the rest; and for each row its `column` in those two, its
#'   `range`, the value just `inside` that at which they were found, and the
#'   `unit` of all these.
#' @noRd
estimate_covariance <- function(fit, component = "laws") {
  if (!is.null(joint_part(fit))) {
    return(joint_covariance(fit))
  }
  classes <- if (has_changing_labels(fit)) {
    epoch_classes(fit)
  } else {
    relabelled_classes(fit)
  }
  layers <- unname(reported_layers(fit))
  layers <- lapply(layers, layer_influence, fit, classes, component)
  gather <- \(field) lapply(layers, `[[`, field)
  influence <- Matrix::bdiag(gather("influence"))
  known <- classes$sandwich(layers, influence, fit, classes)
  shortfall <- pmax(unlist(gather("variance")) - Matrix::diag(known), 0)
  widths <- lengths(gather("variance"))
  known <- known + Matrix::Diagonal(x = shortfall)
  shifts <- label_shifts(layers, classes)
  list(
    known = known,
    shifts = with_feedback(shifts, standard_products(shifts, known)),
    column = unlist(Map(`+`, gather("column"), cumsum(widths) - widths)),
    range = unlist(gather("range")), inside = unlist(gather("inside")),
    unit = unlist(gather("unit"))
  )
}

# The fit's class_table(), with their `count`, and `pairs`, a function that
# counts the pairs of each under other labels. It also has the `labels`, the
# `moves` of those drawn, a layer's `outcomes`, and their `sandwich` estimate.
relabelled_classes <- function(fit) {
  table <- class_table(fit)
  pairs <- function(labels) {
    class_pair_counts(replace(fit, "labels", list(labels)), table) *
      pair_repeats(fit)
  }
  labels <- as.integer(fit$labels)
  c(table, list(
    count = length(table$laws), pairs = pairs, labels = labels,
    moves = with_seed(1L, draw_label_moves(fit$probabilities, labels)),
    outcomes = \(layer) layer_outcomes(layer$data),
    sandwich = if (shares_kernel(fit)) subject_covariance else pair_covariance
  ))
}

# The cell of each of the outcomes' `rows`.
outcome_cells <- function(outcomes, rows, labels, classes) {
  class <- at_blocks(classes$index, labelled_pairs(rows, labels))
  rows$outcome + NROW(outcomes$silent) * (class - 1L)
}

# The totals, by outcome and class, of the `rows` and of every pair's silence.
cell_totals <- function(outcomes, rows, labels, classes) {
  silent <- tcrossprod(outcomes$silent, classes$pairs(labels))
  cell <- outcome_cells(outcomes, rows, labels, classes)
  silent + sum_by_group(rows$count, cell, length(silent))[, 1L]
}

# The layer's `outcomes`, and the `influence` of each cell on each estimate.
layer_influence <- function(layer, fit, classes, component) {
  outcomes <- classes$outcomes(layer)
  totals <- cell_totals(outcomes, outcomes$rows, classes$labels, classes)
  laws <- unname(layer$laws)
  reported <- lapply(laws, law_reporter, layer$data[["snapshots"]], component)
  parameters <- Map(\(law, report) report(law), laws, reported)
  counts <- lengths(parameters)
  check_memory(
    64 * nrow(totals) * sum(counts),
    paste("The standard errors of", count_of(sum(counts), "parameter")),
    "Fit fewer blocks, or a simpler structure."
  )
  unit <- parameter_units(unlist(parameters))
  found <- if (are_link_probabilities(laws, outcomes)) {
    proportion_influence(unlist(parameters), totals)
  } else {
    laws_influence(laws, totals, outcomes, reported, unit)
  }
  pooling <- pool_estimates(unlist(parameters), found$variance)
  rows <- seq_len(sum(counts[seq_along(shown_laws(layer, fit$k))]))
  # An outcome that no pair has cancels out of every sum. If it is 0 among
  # values far from 0, its influence is so large that rounding drowns the rest.
  occurs <- rowSums(totals) > 0
  influence <- block_diagonal(found$influence * occurs, counts)
  list(
    outcomes = outcomes, variance = pooling$variance,
    influence = influence %*% pooling$weights, column = pooling$column[rows],
    range = found$range[rows], inside = found$inside[rows],
    unit = unname(unit[names(unlist(parameters))])[rows]
  )
}

# As Matrix::bdiag(), which is slow for thousands. The blocks stand side by side
# in `values`, with these `widths`.
block_diagonal <- function(values, widths) {
  block <- owners(widths)
  Matrix::sparseMatrix(
    c(row(values) + nrow(values) * (block[col(values)] - 1L)), c(col(values)),
    x = c(values), dims = c(nrow(values) * length(widths), ncol(values))
  )
}

# By name, a unit in which the square of a parameter can be held.
parameter_units <- function(estimates) {
  sizes <- c(tapply(abs(estimates), names(estimates), max))
  extreme <- abs(log10(sizes)) > 50 & is.finite(log(sizes))
  replace(sizes, !extreme | names(sizes) %in% c("prob", "density"), 1)
}

# A parameter that is the same in every class was estimated from all pairs at
# once, which weights the classes by their precision.
pool_estimates <- function(estimates, variance) {
  first <- match(names(estimates), names(estimates))
  differs <- first %in% first[estimates != estimates[first]]
  column <- ifelse(differs, seq_along(first), first)
  column <- match(column, unique(column))
  precision <- ifelse(variance > 0, 1 / variance, 0)
  total <- sum_by_group(precision, column, max(column))[, 1L]
  variance <- ifelse(total > 0, 1 / total, 0)
  list(
    column = column, variance = variance,
    weights = Matrix::sparseMatrix(
      seq_along(column), column, x = precision * variance[column]
    )
  )
}

# The sandwich estimate. Its independent units are the pairs, each with all its
# layers, snapshots and both its arcs. Silent pairs enter only by their number.
pair_covariance <- function(layers, influence, fit, classes) {
  labels <- as.integer(fit$labels)
  outcomes <- lapply(layers, `[[`, "outcomes")
  rows <- data.table::rbindlist(lapply(outcomes, `[[`, "rows"))
  sizes <- vapply(layers, \(layer) nrow(layer$influence), 0L)
  cell <- unlist(Map(function(outcomes, before) {
    before + outcome_cells(outcomes, outcomes$rows, labels, classes)
  }, outcomes, cumsum(sizes) - sizes))
  pair <- data.table::frankv(
    list(pmin(rows$from, rows$to), pmax(rows$from, rows$to)),
    ties.method = "dense"
  )
  counts <- Matrix::sparseMatrix(
    pair, cell, x = rows$count, dims = c(max(pair, 0L), sum(sizes))
  )
  # The two arcs of a pair may be in two classes, which then share a stratum.
  index <- classes$index
  stratum <- seq_len(classes$count)
  if (is_directed(fit$data)) {
    stratum[index] <- pmin(index, t(index))
  }
  size <- sum_by_group(classes$pairs(labels), stratum, classes$count)[, 1L] /
    (1 + is_directed(fit$data))
  stratum <- stratum[at_blocks(index, labelled_pairs(rows, labels))]
  means <- Matrix::sparseMatrix(
    stratum, cell,
    x = rows$count / sqrt(size[stratum]), dims = c(classes$count, sum(sizes))
  )
  Matrix::crossprod(influence, Matrix::crossprod(counts) %*% influence) -
    Matrix::crossprod(means %*% influence)
}

# A row for each labelling drawn from the block probabilities, with the change
# that it makes to the estimates, centred and scaled. The seed is fixed, so that
# a fit always has the same errors.
label_shifts <- function(layers, classes) {
  labels <- classes$labels
  moves <- classes$moves
  moving <- tabulate(unlist(lapply(moves, `[[`, "node")), length(labels)) > 0L
  shifts <- lapply(layers, function(layer) {
    outcomes <- layer$outcomes
    rows <- outcomes$rows
    rows <- take_records(rows, moving[rows$from] | moving[rows$to])
    shift <- function(move) {
      drawn <- replace(labels, move$node, move$block)
      totals <- c(cell_totals(outcomes, rows, drawn, classes))
      as.vector(totals %*% layer$influence)
    }
    do.call(rbind, lapply(moves, shift))
  })
  centred_draws(do.call(cbind, shifts))
}

# Rows whose cross-product is the covariance of those of `draws`.
centred_draws <- function(draws) {
  (draws - rep(colMeans(draws), each = nrow(draws))) / sqrt(nrow(draws) - 1)
}

# The inner products of the rows of `shifts`, in the metric of the covariance
# `known`. That is singular where parameters add up to 1.
standard_products <- function(shifts, known) {
  variance <- Matrix::diag(known)
  scale <- ifelse(variance > 0, 1 / sqrt(variance), 0)
  scaling <- Matrix::Diagonal(x = scale)
  correlation <- scaling %*% known %*% scaling +
    Matrix::Diagonal(length(variance), 1e-6)
  scaled <- t(shifts) * scale
  crossprod(scaled, as.matrix(Matrix::solve(correlation, scaled)))
}

#' Widen the shifts, since the labels also follow the estimates
#'
#' If the labels' doubt takes a share f of the information on a parameter, an
#' error in it moves them, which adds f times that error, and so on: Louis's
#' (1982) identity. So their part of its variance is divided by 1 - f.
#' @param products Matrix: those of the shifts, in units of the information.
#' @noRd
with_feedback <- function(shifts, products) {
  # A draw's product with itself would count the noise of every parameter.
  diag(products) <- 0
  missing <- colSums(shifts * (products %*% shifts)) / colSums(shifts^2)
  # The draws cannot tell a share above this from 1.
  most <- 1 - sqrt(2 / nrow(shifts))
  missing <- pmin(pmax(missing, 0, na.rm = TRUE), most)
  shifts / rep(sqrt(1 - missing), each = nrow(shifts))
}

# For each labelling, the `node`s that leave their label, and their new `block`.
draw_label_moves <- function(probabilities, labels) {
  likely <- likely_blocks(probabilities)
  # Each node's shares cover a unit of this line.
  ends <- cumsum(likely$share)
  doubtful <- which(likely$count > 1L)
  last <- (likely$before + likely$count)[doubtful]
  lapply(seq_len(label_draws), function(draw) {
    place <- ends[last] - stats::runif(length(doubtful))
    block <- likely$block[findInterval(place, ends) + 1L]
    moved <- block != labels[doubtful]
    list(node = doubtful[moved], block = block[moved])
  })
}
