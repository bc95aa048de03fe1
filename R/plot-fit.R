#' Plot a fit
#'
#' @section Types:
#' * `"matrix"`: the data, with the nodes in the order of their blocks, as
#'   [plot.interactions()] draws them.
#' * `"laws"`: the fitted laws as bars and lines, and the data as circles. Each
#'   layer shows the share of pairs that interact, how long spells last, and the
#'   values other than 0, where it has these. A kernel shows its nine largest
#'   blocks, and a fit of bursts the nearest Markov chains.
#' * `"uncertainty"`: each node's block probabilities as a column, block by
#'   block, with the surest nodes first. In a large network a column is the mean
#'   of many nodes.
#' * `"criterion"`: how far each candidate fell short of the best, over the
#'   number of blocks. The chosen one is ringed.
#'
#' @param x An `sbm_fit`.
#' @param type String: see Types.
#' @param ... Graphical parameters, such as `main`.
#' @return `x`, invisibly.
#' @examples
#' set.seed(1)
#' fit <- fit_sbm(sim_weights, k = 2:4)
#' plot(fit)
#' plot(fit, "laws")
#' plot(fit, "uncertainty")
#' plot(fit, "criterion")
#' @export
plot.sbm_fit <- function(x, type = "matrix", ...) {
  fit <- check_whole_fit(x)
  switch(check_choice(type, c("matrix", "laws", "uncertainty", "criterion")),
    matrix = plot_block_matrix(fit$data, unname(fit$labels), ...),
    laws = plot_fitted_laws(fit, ...),
    uncertainty = plot_uncertainty(fit, ...),
    criterion = plot_criterion(selection_table(fit), ...)
  )
  invisible(x)
}

# An empty plot, whose `defaults` give way to the user's parameters.
open_plot <- function(defaults, ...) {
  defaults <- c(list(x = NA, bty = "l"), defaults)
  do.call(graphics::plot, utils::modifyList(defaults, list(...)))
}

# The mean probabilities in about `most` columns of nodes, none of which spans
# two blocks, and the `size` of each column.
uncertainty_columns <- function(fit, most = 400L) {
  labels <- as.integer(fit$labels)
  n <- length(labels)
  sorted <- order(labels, -row_maxima(fit$probabilities))
  column <- integer(n)
  column[sorted] <- data.table::rleid(
    labels[sorted], ((seq_len(n) - 1) * most) %/% n
  )
  size <- tabulate(column)
  list(
    size = size,
    means = sum_by_group(fit$probabilities, column, length(size)) / size
  )
}

plot_uncertainty <- function(fit, ...) {
  columns <- uncertainty_columns(fit)
  means <- t(columns$means)
  top <- array(apply(means, 2L, cumsum), dim(means))
  right <- cumsum(columns$size)
  open_plot(list(
    xlim = c(0, fit$data$n), ylim = 0:1, xaxs = "i", yaxs = "i", las = 1L,
    xlab = "Nodes by block, the surest first", xaxt = "n",
    ylab = "Probability of each block"
  ), ...)
  ticks <- unique(round(graphics::axTicks(1L)))
  graphics::axis(1L, ticks, format_count(ticks))
  seen <- means > 1e-4
  column <- col(means)[seen]
  colours <- block_colours(fit$k)[row(means)[seen]]
  graphics::rect(
    (right - columns$size)[column], (top - means)[seen], right[column],
    top[seen],
    col = colours, border = colours, lwd = 0.5
  )
  sizes <- tabulate(fit$labels, fit$k)
  ends <- cumsum(sizes)
  graphics::abline(v = ends[-fit$k], col = "white", lwd = 2)
  named <- sizes >= 0.03 * fit$data$n
  graphics::mtext(
    ifelse(named, seq_len(fit$k), ""),
    at = ends - sizes / 2, line = 0.2, cex = graphics::par("cex")
  )
}

# Shortfalls run from a few units to millions, so their scale is logarithmic.
plot_criterion <- function(selection, ...) {
  selection <- selection[is.finite(selection$criterion) | selection$chosen, ]
  selection <- selection[order(selection$k), ]
  height <- \(shortfall) -asinh(shortfall / 2)
  shortfall <- max(selection$criterion) - selection$criterion
  shortfall[is.na(shortfall)] <- 0
  ticks <- c(0, 10^seq_len(ceiling(log10(max(shortfall, 10)))))
  model <- paste0(
    selection$structure, ifelse(selection$degree_correction, ", corrected", "")
  )
  groups <- split(seq_along(model), factor(model, unique(model)))
  open_plot(list(
    xlim = range(selection$k) + c(-0.3, 0.3), xaxt = "n", yaxt = "n",
    ylim = height(max(ticks)) * c(1, -0.2), xlab = "Number of blocks",
    ylab = "Criterion, less the best"
  ), ...)
  graphics::axis(1L, unique(selection$k))
  graphics::axis(2L, height(ticks), format_count(-ticks), cex.axis = 0.85)
  colours <- block_colours(length(groups))
  symbols <- c(16L, 17L, 15L, 18L)[seq_along(groups)]
  Map(function(rows, colour, symbol) {
    graphics::lines(
      selection$k[rows], height(shortfall[rows]),
      type = "o", col = colour, pch = symbol, lwd = 2
    )
  }, groups, colours, symbols)
  chosen <- selection$chosen
  graphics::points(selection$k[chosen], height(shortfall[chosen]), cex = 2.5)
  graphics::legend(
    "top", paste0(names(groups), "   "),
    col = colours, pch = symbols, lwd = 2, bty = "n", cex = 0.8,
    ncol = min(length(groups), 2L)
  )
}
