#' Plot a fit
#'
#' @section Types:
#' * `"matrix"`: the data, with the nodes in the order of their blocks, as
#'   [plot.interactions()] draws them. Ten or more blocks stand in the order of
#'   their tree.
#' * `"blocks"`: the blocks as discs whose area follows their size, on a circle
#'   or in two columns. The width of a line is the data's mean value between two
#'   blocks, and that of a rim the mean within one; negative means are brown.
#'   Only the strongest lines are drawn, three for each block. They are arrows
#'   if the data are directed.
#' * `"tree"`: the merges above the blocks; see [as.hclust.sbm_fit()].
#' * `"laws"`: the fitted model as bars and lines, and the data as circles. Each
#'   layer shows the share of pairs that interact, how long spells last, and the
#'   values other than 0, where it has these. Heavy tails get logarithmic axes.
#'   A kernel of over three blocks shows its eight largest, with the laws
#'   between blocks in grey, and plots the data against the fit in place of
#'   bars. Under degree correction the fit is averaged over the pairs.
#' * `"profiles"`: where rates vary in time, the fitted rate at which spells
#'   begin as lines, and the data as circles, each divided by its mean. At most
#'   nine are drawn, first those within blocks.
#' * `"uncertainty"`: each node's block probabilities as a column, block by
#'   block, with the surest nodes first. In a large network a column is the mean
#'   of many nodes.
#' * `"criterion"`: how far each candidate fell short of the best, over the
#'   number of blocks if several were tried. The chosen one is ringed.
#' * `"alluvial"`: with `dynamic = TRUE`, the blocks over time; see
#'   [sbm_dynamic_fit].
#'
#' @param x An `sbm_fit`.
#' @param type String: see Types.
#' @param ... Graphical parameters, such as `main`.
#' @return `x`, invisibly.
#' @seealso [autoplot.sbm_fit()] for figures that can be restyled.
#' @examples
#' set.seed(1)
#' fit <- fit_sbm(sim_weights, k = 2:4)
#' plot(fit)
#' plot(fit, "blocks")
#' plot(fit, "tree")
#' plot(fit, "laws")
#' plot(fit, "uncertainty")
#' plot(fit, "criterion")
#' @export
plot.sbm_fit <- function(x, type = "matrix", ...) {
  fit <- check_whole_fit(x)
  types <- c(
    "matrix", "blocks", "tree", "laws", "profiles", "uncertainty", "criterion",
    "alluvial"
  )
  switch(check_choice(type, types),
    matrix = plot_block_matrix(fit$data, plotted_labels(fit), ...),
    blocks = plot_block_graph(fit, ...),
    tree = plot_block_tree(fit, ...),
    laws = plot_fitted_laws(fit, ...),
    profiles = plot_profiles(fit, ...),
    uncertainty = plot_uncertainty(fit, ...),
    criterion = plot_criterion(selection_table(fit), ...),
    alluvial = plot_alluvial(check_dynamic_fit(fit), ...)
  )
  invisible(x)
}

plotted_labels <- function(fit) {
  labels <- unname(fit$labels)
  if (fit$k < 10L) labels else factor(labels, blocks_in_tree_order(fit))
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
  open_plot(list(
    xlim = c(0, fit$data$n), ylim = 0:1, xaxs = "i", yaxs = "i", las = 1L,
    xlab = "Nodes by block, the surest first",
    ylab = "Probability of each block"
  ), ..., x_axis = whole_axis)
  # Each block is painted over the later ones: separate bars would show seams.
  tops <- matrix(apply(columns$means, 1L, cumsum), fit$k)
  edges <- rep(c(0, cumsum(columns$size)), each = 2L)
  colours <- block_colours(fit$k)
  for (block in rev(seq_len(fit$k))) {
    heights <- c(0, rep(tops[block, ], each = 2L), 0)
    graphics::polygon(edges, heights, col = colours[block], border = NA)
  }
  sizes <- tabulate(fit$labels, fit$k)
  ends <- cumsum(sizes)
  graphics::abline(v = ends[-fit$k], col = "white")
  named <- sizes >= 0.03 * fit$data$n
  graphics::mtext(
    ifelse(named, seq_len(fit$k), ""),
    at = ends - sizes / 2, line = 0.2, cex = graphics::par("cex")
  )
}

# Differences in log evidence run from a few units to millions, so their scale
# is logarithmic.
evidence_height <- function(difference) asinh(difference / 2)

# `sign` is 1 for an axis that rises from 0, and -1 for one that falls.
evidence_axis <- function(sign) {
  powers <- 2:15
  text <- paste0(if (sign < 0) "-", c(1, 10, paste0("10^", powers)))
  function(side) {
    graphics::axis(
      side, sign * evidence_height(c(0, 1, 10, 10^powers)),
      str2expression(c("0", text)),
      las = 1L, mgp = c(3, 0.6, 0), tcl = -0.3
    )
  }
}

plot_criterion <- function(selection, ...) {
  selection <- selection[is.finite(selection$criterion) | selection$chosen, ]
  # A bipartite fit has several candidates for one k, of which the best is
  # shown.
  selection <- selection[order(selection$k, -selection$criterion), ]
  repeated <- duplicated(selection[c("k", "structure", "degree_correction")])
  selection <- selection[!repeated | selection$chosen, ]
  shortfall <- max(selection$criterion) - selection$criterion
  height <- -evidence_height(replace(shortfall, is.na(shortfall), 0))
  model <- paste0(
    selection$structure, ifelse(selection$degree_correction, ", corrected", "")
  )
  model <- factor(model, unique(model))
  over_k <- any(selection$k != selection$k[1L])
  at <- if (over_k) selection$k else as.integer(model)
  open_plot(
    list(
      xlim = range(at) + c(-0.4, 0.4),
      ylim = min(height, -evidence_height(10)) * c(1, -0.3),
      xlab = if (over_k) {
        "Number of blocks"
      } else {
        paste("Models of", count_of(selection$k[1L], "block"))
      },
      ylab = "Criterion, less the best"
    ),
    ...,
    x_axis = if (over_k) whole_axis else named_axis(levels(model)),
    y_axis = evidence_axis(-1)
  )
  draw_candidates(at, height, model, legend = over_k)
  graphics::points(at[selection$chosen], height[selection$chosen], cex = 2.5)
}

draw_candidates <- function(at, height, model, legend) {
  colours <- block_colours(nlevels(model))
  symbols <- rep_len(c(16L, 17L, 15L, 18L), nlevels(model))
  Map(
    graphics::lines, split(at, model), split(height, model),
    type = "o", col = colours, pch = symbols, lwd = 2,
    cex = if (length(unique(at)) > 30L) 0.5 else 1
  )
  if (legend) {
    graphics::legend(
      "top", paste0(levels(model), "   "),
      col = colours, pch = symbols, lwd = 2, bty = "n", cex = 0.8,
      ncol = min(nlevels(model), 2L)
    )
  }
}
