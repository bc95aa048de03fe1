#' How much the blocks interact
#'
#' The mean value of a pair of nodes, for each pair of blocks: the density of
#' links, the mean count or weight with its zeros, or for contacts over time the
#' number of snapshots in contact. A category counts as 1.
#'
#' @section Method:
#' Each cell has its own estimate, whatever the fit's structure. Where the
#' labels are sure it is the observed mean. Otherwise each pair is shared among
#' the cells that it may be in. Pairs that are `NA` are left out.
#'
#' The intervals take the pairs of a cell as independent, with the two arcs of a
#' pair together, and add the variance over labellings drawn from the block
#' probabilities. They are Wilson's for links, score intervals with the cell's
#' own dispersion for other values that are never negative, and Student's for
#' the rest. They are conservative where nodes differ much in activity, or many
#' labels are in doubt.
#'
#' For replicates the estimate is the mean over the subjects. They are then the
#' independent units, and the intervals are Student's.
#'
#' @param fit An `sbm_fit`.
#' @param per String: `"pair"` for the mean of one pair, or `"node"` for the
#'   mean total of a node of the row's block with all of the column's block.
#' @param unit For data over time, the time over which values are summed: a
#'   string such as `"1 day"`, a `difftime`, or a number in the units of the
#'   times. `NULL` is all the snapshots.
#' @param layer String or whole number: one layer or subject. `NULL` sums over
#'   the layers, and averages over subjects.
#' @param level Number between 0 and 1: the confidence level.
#' @return A list of class `mixing_matrix` with the matrices `estimate`,
#'   `conf.low`, `conf.high` and `observed`, which is the mean under the
#'   likeliest labels. Arcs go from the row's block to the column's. A bipartite
#'   fit has the rows' blocks by the columns'. A cell without pairs is `NA`.
#'   `as.data.frame()` gives a row per cell, from `from` to `to`. `format()`
#'   gives the printed table as a matrix of strings, for `knitr::kable()`.
#' @seealso [plot.mixing_matrix()] for its heatmap, and [block_names()].
#' @examples
#' groups <- attr(sim_weights, "blocks")
#' mixing <- mixing_matrix(fit_sbm(sim_weights, labels = groups))
#' mixing
#' head(as.data.frame(mixing))
#' @order 1
#' @export
mixing_matrix <- function(fit, per = "pair", unit = NULL, layer = NULL,
                          level = 0.95) {
  if (missing(fit)) {
    reject_missing("fit", "a fit from fit_sbm()")
  }
  fit <- check_any_fit(fit)
  per <- check_choice(per, c("pair", "node"))
  tails <- interval_tails(level)
  x <- fit$data
  layers <- layers_of(x)[chosen_layers(x, layer)]
  if (has_changing_labels(fit)) {
    tables <- epoch_mixing(fit, layers, check_unit(unit, layers), per, tails)
    return(new_mixing(fit, tables, per, unit, level))
  }
  pairs <- pair_amounts(layers, check_unit(unit, layers))
  labels <- as.integer(fit$labels)
  observed <- cell_means(fit, pairs, labels)
  estimate <- expected_cell_means(fit, pairs, observed)
  limits <- if (has_replicates(x) && length(layers) > 1L) {
    subject_intervals(fit, pairs, estimate, tails)
  } else {
    cell_intervals(fit, pairs, estimate, tails)
  }
  partners <- if (per == "node") {
    sizes <- tabulate(labels, fit$k)
    rep(sizes, each = fit$k) - diag(fit$k)
  }
  tables <- c(list(estimate = estimate), limits, list(observed = observed))
  new_mixing(fit, lapply(tables, `*`, partners %||% 1), per, unit, level)
}

new_mixing <- function(fit, tables, per, unit, level) {
  names <- levels(fit$labels)
  sides <- fit_side_blocks(fit)
  structure(
    lapply(tables, function(table) {
      table <- matrix(table, fit$k, dimnames = list(names, names))
      table[is.nan(table)] <- NA
      table[sides[[1L]], sides[[length(sides)]], drop = FALSE]
    }),
    per = per, unit = unit, level = level, directed = is_directed(fit$data),
    class = "mixing_matrix"
  )
}

# For each layer, the number of `unit`s that it was observed for.
check_unit <- function(unit, layers) {
  if (is.null(unit)) {
    return(rep(1, length(layers)))
  }
  checked <- as_period(unit) %||%
    reject_argument("unit", "a positive number or a length of time", unit)
  vapply(layers, function(x) {
    if (!is_temporal(x) || !suits_clock(checked, x)) {
      raise_error(
        "argument", "`unit` is ", describe(checked), ", but the data have ",
        if (is_temporal(x)) "plain numbers as times." else "no time.",
        remedy = "Leave it out, or give it as a number in the times' units."
      )
    }
    cells <- max(grid_cells(x))
    ends <- periods_passed(clock_times(x$clock, c(1, cells + 1)), checked)
    diff(ends) * x$snapshots / cells
  }, 0)
}

# The stored pairs of some layers. Matrices with a column per layer have each
# pair's `amount` per unit of time, and the share of it that was `hidden`.
pair_amounts <- function(layers, units) {
  rows <- data.table::rbindlist(Map(function(layer, units, column) {
    x <- spell_rows(layer)
    span <- x$end - x$start + 1
    list(
      from = x$from, to = x$to, column = rep(column, length(span)),
      amount = replace(amounts(x), is.na(x$value), 0) * span / units,
      hidden = is.na(x$value) * span / layer[["snapshots"]] %||% 1
    )
  }, layers, units, seq_along(layers)))
  pairs <- distinct_rows(list(rows$from, rows$to))
  by_layer <- function(values) {
    count <- length(pairs$example)
    sums <- class_histogram(
      pairs$index, max(count, 1L), rows$column, length(layers), values
    )
    sums[seq_len(count), , drop = FALSE]
  }
  list(
    from = rows$from[pairs$example], to = rows$to[pairs$example],
    amount = by_layer(rows$amount), hidden = by_layer(rows$hidden)
  )
}

# The sums of the columns of `values` in each cell, which is a row.
sum_by_cell <- function(fit, pairs, values) {
  cell <- pairs$a + fit$k * (pairs$b - 1L)
  sums <- sum_by_group(values + 0, cell, fit$k^2)
  if (is_symmetric(fit$data)) {
    apart <- which(diag(fit$k) == 0)
    mirror <- t(matrix(seq_len(fit$k^2), fit$k))[apart]
    sums[apart, ] <- sums[apart, ] + sums[mirror, ]
  }
  sums
}

# The observed pairs of each cell (rows) in each layer.
cell_pairs <- function(fit, pairs, labels) {
  sizes <- as.double(tabulate(labels, fit$k))
  all <- (tcrossprod(sizes) - diag(sizes, fit$k)) * block_cells(fit) /
    (1 + is_symmetric(fit$data) * diag(fit$k))
  if (!any(pairs$hidden > 0)) {
    return(matrix(all, length(all), ncol(pairs$hidden)))
  }
  pmax(
    c(all) - sum_by_cell(fit, labelled_pairs(pairs, labels), pairs$hidden), 0
  )
}

# The mean of each cell (rows) in each layer.
layer_cell_means <- function(fit, pairs, labels) {
  totals <- sum_by_cell(fit, labelled_pairs(pairs, labels), pairs$amount)
  totals / cell_pairs(fit, pairs, labels)
}

# Layers are added up, and subjects are averaged.
join_layers <- function(fit, means) {
  if (has_replicates(fit$data)) {
    return(rowMeans(means, na.rm = TRUE))
  }
  rowSums(means)
}

cell_means <- function(fit, pairs, labels) {
  join_layers(fit, layer_cell_means(fit, pairs, labels))
}

# A pair's own value says which cell it is in, so the pairs of nodes in doubt
# are shared out under a regression of the values on the cells.
expected_cell_means <- function(fit, pairs, observed) {
  beliefs <- unname(fit$probabilities)
  value <- rowSums(pairs$amount)
  if (all(row_maxima(beliefs) > 1 - 1e-4) || all(value == 0)) {
    return(observed)
  }
  x <- fit$data
  signed <- any(value < 0)
  # In this unit the variance of a sparse value is its mean, as a count's is.
  top <- max(abs(value))
  count <- possible_pairs_count(x)
  unit <- if (signed) {
    root_sum_squares(value, 1 / length(value))
  } else {
    share <- value / top
    top * max(sum(share^2) / sum(share) - sum(share) / count, 1e-8)
  }
  seen <- c(pairs[c("from", "to")], list(
    n = x$n, row_nodes = x[["sides"]][["rows"]] %||% 0L, epochs = 1L,
    directed = is_directed(x), value = value / unit, terms = 0L,
    silent = !signed, active = FALSE, pairs = count
  ))
  labelling <- list(blocks = unname(fit$sides) %||% fit$k, beliefs = beliefs)
  likely <- likely_classes(seen, labelling)
  start <- new_regression(
    seen, if (signed) "normal" else "count", as.double(signed), signed
  )
  regression <- fit_effects(start, seen, likely, pairs = TRUE)
  by_cell <- function(table) {
    class_sums(regression, table)[likely$class, , drop = FALSE]
  }
  all <- (tcrossprod(colSums(beliefs)) - crossprod(beliefs)) *
    block_cells(fit) / (1 + is_symmetric(x) * diag(fit$k))
  means <- by_cell(pairs$amount) / (c(all) - by_cell(pairs$hidden))
  means <- join_layers(fit, means)
  # A hundredth of one pair is an error of the approximation.
  means[by_cell(cbind(value != 0)) < 0.01] <- 0
  # A few pairs cannot have a mean beyond all the values.
  replace(pmin(pmax(means, min(value, 0)), max(value, 0)), is.na(observed), NA)
}

# The matrices `conf.low` and `conf.high`, as vectors.
cell_intervals <- function(fit, pairs, estimate, tails) {
  if (!is.null(joint_part(fit))) {
    return(joint_cell_intervals(fit, estimate, tails))
  }
  labels <- as.integer(fit$labels)
  value <- rowSums(pairs$amount)
  scale <- max(abs(value), .Machine$double.xmin)
  value <- value / scale
  estimate <- estimate / scale
  ends <- labelled_pairs(pairs, labels)
  count <- do.call(pmin, asplit(cell_pairs(fit, pairs, labels), 2L))
  sums <- sum_by_cell(fit, ends, cbind(value, value^2))
  squares <- pmax(sums[, 2L] - sums[, 1L]^2 / count, 0)
  doubt <- cell_doubt(fit, pairs, scale, squares / count^2)
  design <- 1 + returned_correlation(
    fit, ends, value, count, sums[, 1L], squares
  )
  filled <- value[value != 0]
  # One more value, like those of all cells, gives an empty cell a variance.
  pooled <- sum(squares, na.rm = TRUE) / sum(count)
  student <- student_factor(tails, count)
  intervals <- function(range, variance, ...) {
    known <- design * variance / count
    score_intervals(estimate, range, known, doubt, tails, ...)
  }
  limits <- if (all(filled == 1)) {
    intervals("probability", 0.25, at = 0.5)
  } else if (all(filled > 0)) {
    dispersion <- (squares + pooled * sum(count) / length(filled)) /
      (sums[, 1L] + mean(filled))
    intervals("positive", student^2 * dispersion, at = 1)
  } else {
    intervals("real", student^2 * (squares + pooled) / count)
  }
  lapply(limits[-1L], `*`, scale)
}

# The same from the variation between subjects. Where they do not vary, a cell
# gets the variance of one more value, so that its interval has a width.
subject_intervals <- function(fit, pairs, estimate, tails) {
  labels <- as.integer(fit$labels)
  filled <- pairs$amount[pairs$amount != 0]
  scale <- if (length(filled) > 0L) mean(abs(filled)) else 1
  own <- row_means(layer_cell_means(fit, pairs, labels) / scale)
  one_more <- 1 / rowSums(cell_pairs(fit, pairs, labels))^2
  known <- ifelse(own$variance > 0, own$variance, one_more)
  limits <- score_intervals(
    estimate / scale, "real", student_factor(tails, own$count)^2 * known,
    cell_doubt(fit, pairs, scale, known), tails
  )
  lowest <- if (all(filled > 0)) 0 else -Inf
  highest <- if (all(filled == 1)) 1 else Inf
  lapply(limits[-1L], \(limit) pmin(pmax(scale * limit, lowest), highest))
}

# The two arcs of a pair within a block are in one cell.
returned_correlation <- function(fit, ends, value, count, totals, squares) {
  if (!is_directed(fit$data)) {
    return(0)
  }
  key <- \(pairs) pair_keys(pairs, fit$data$n)
  back <- value[match(key(reverse_pairs(ends)), key(ends))]
  products <- sum_by_cell(fit, ends, ifelse(is.na(back), 0, value * back))[, 1L]
  correlation <- (products - totals^2 / count) / squares
  c(diag(fit$k)) * pmin(pmax(correlation, 0, na.rm = TRUE), 1)
}

# The variance of the cells' means over labellings, in units of `scale`. `known`
# is their variance given the labels.
cell_doubt <- function(fit, pairs, scale, known) {
  labels <- as.integer(fit$labels)
  moves <- with_seed(1L, draw_label_moves(fit$probabilities, labels))
  distinct <- unique(moves)
  means <- vapply(distinct, function(move) {
    cell_means(fit, pairs, replace(labels, move$node, move$block)) / scale
  }, known)
  means <- t(matrix(means, length(known)))
  doubt_of_means(fit, means[match(moves, distinct), , drop = FALSE], known)
}

# `means` has a row per labelling.
doubt_of_means <- function(fit, means, known) {
  # Among many blocks, most cells are empty under every labelling.
  used <- which(colSums(means != 0, na.rm = TRUE) > 0)
  means <- means[, used, drop = FALSE]
  # A labelling that leaves a cell without pairs says nothing of its mean.
  lacking <- which(is.na(means), arr.ind = TRUE)
  means[lacking] <- colMeans(means, na.rm = TRUE)[lacking[, 2L]]
  shifts <- centred_draws(means)
  weight <- c(ifelse(known > 0 & !is.na(known), 1 / known, 0)) /
    (1 + is_symmetric(fit$data) * c(1 - diag(fit$k)))
  products <- crossprod(t(shifts) * sqrt(weight[used]))
  doubt <- colSums(with_feedback(shifts, products)^2)
  replace(numeric(length(known)), used, doubt)
}
