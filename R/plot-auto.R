#' Figures that can be restyled
#'
#' Methods for [ggplot2::autoplot()]. Each returns a ggplot, to which themes,
#' scales and titles can be added.
#'
#' @section Types:
#' * `"matrix"`: the adjacency matrix, with the nodes in the order of their
#'   blocks, as in [plot.interactions()]. Here and in the next three, a pair has
#'   its total over time, in which a category counts as 1. Pairs that were never
#'   observed are grey. Up to 50 nodes are named.
#' * `"mixing"`: the heatmap of [mixing_matrix()].
#' * `"network"`: the nodes and their links or arrows, placed by igraph's
#'   force-directed layout, which does not use the blocks. Nodes whose block is
#'   uncertain are paler, and up to 50 nodes are named. Where links differ in
#'   strength, only each node's ten strongest are drawn.
#' * `"blocks"`: the graph of the blocks, for a network of any size. A line
#'   shows the mean of the pairs between two blocks, and a disc's colour that of
#'   the pairs within one. Only the strongest lines are drawn, three per block.
#' * `"estimates"`: the parameters from `tidy(fit, "summary")`, with 95%
#'   intervals. At most 12 parameters and 30 pairs of blocks are shown, first
#'   those within blocks.
#' * `"laws"`: the fitted model as lines and crosses, and the data as circles.
#'   The panels are those of [plot.sbm_fit()].
#' * `"tree"`, `"profiles"`, `"uncertainty"` and `"criterion"`: as there.
#' * `"alluvial"`: the one type of an [sbm_dynamic_fit].
#'
#' A stream shows its labels over time. The other objects show what their
#' `plot()` does; for [goodness_of_fit()] that is either the `"statistics"` or
#' the `"distributions"`.
#'
#' @param object What to draw.
#' @param type String: see Types. Networks have the first two.
#' @param labels Factor or vector with one label per node, or a fit. The default
#'   is the planted labels, if there are any.
#' @param against String: the parameter along the horizontal axis, as in
#'   [plot.recovery_study()].
#' @param ... Must be empty.
#' @param layer String or whole number: the one layer to draw, as in
#'   [plot.sbm_fit()]; or `NULL` for all.
#' @return A `ggplot`.
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' set.seed(1)
#' fit <- fit_sbm(sim_weights, 3)
#' ggplot2::autoplot(fit, "blocks")
#' ggplot2::autoplot(fit, "estimates") + ggplot2::theme_bw()
#' @exportS3Method ggplot2::autoplot
autoplot.sbm_fit <- function(object, type = "matrix", ..., layer = NULL) {
  check_no_dots(...)
  fit <- check_whole_fit(object)
  types <- c(
    "matrix", "mixing", "network", "blocks", "tree", "laws", "profiles",
    "estimates", "uncertainty", "criterion"
  )
  switch(check_plot_type(type, types, layer),
    matrix = matrix_figure(shown_layer(fit$data, layer), plotted_labels(fit)),
    mixing = autoplot.mixing_matrix(mixing_matrix(fit, layer = layer)),
    network = network_figure(
      shown_layer(fit$data, layer), unname(fit$labels),
      reported_confidence(fit)
    ),
    blocks = block_graph_figure(fit, layer),
    tree = tree_figure(fit),
    laws = laws_figure(fit, layer),
    profiles = profiles_figure(fit, layer),
    estimates = estimates_figure(fit, layer),
    uncertainty = uncertainty_figure(fit),
    criterion = criterion_figure(selection_table(fit))
  )
}

#' @rdname autoplot.sbm_fit
#' @exportS3Method ggplot2::autoplot
autoplot.sbm_dynamic_fit <- function(object, type = "alluvial", ...) {
  check_no_dots(...)
  check_choice(type, "alluvial")
  alluvial_figure(check_dynamic_fit(object))
}

#' @rdname autoplot.sbm_fit
#' @exportS3Method ggplot2::autoplot
autoplot.interactions <- function(object, type = "matrix", labels = NULL, ...,
                                  layer = NULL) {
  check_no_dots(...)
  x <- check_interactions(object)
  labels <- labels %||% x[["planted"]]
  blocks <- if (!is.null(labels)) plotted_blocks(labels, x)
  x <- shown_layer(x, layer)
  switch(check_choice(type, c("matrix", "network")),
    matrix = matrix_figure(x, blocks),
    network = network_figure(x, blocks)
  )
}

#' @rdname autoplot.sbm_fit
#' @exportS3Method ggplot2::autoplot
autoplot.sbm_goodness <- function(object, type = "statistics", ...) {
  check_no_dots(...)
  switch(check_choice(type, c("statistics", "distributions")),
    statistics = departures_figure(goodness_departures(object)),
    distributions = curves_figure(goodness_curves(check_goodness(object)))
  )
}

#' @rdname autoplot.sbm_fit
#' @exportS3Method ggplot2::autoplot
autoplot.sbm_stream <- function(object, ...) {
  check_no_dots(...)
  stream <- check_stream(object)
  snapshots <- as.integer(spread_rows(stream$snapshots, 200L))
  if (length(snapshots) == 0L) {
    raise_error(
      "data", "This stream has seen no snapshot, so there is nothing to plot.",
      remedy = "Give it some with update()."
    )
  }
  history <- label_history(stream, snapshots)
  nodes <- order(history[, ncol(history)])[spread_rows(nrow(history), 400L)]
  history <- history[nodes, , drop = FALSE]
  evenly <- seq(1, stream$snapshots, length.out = ncol(history))
  cells <- data.frame(
    snapshot = evenly[col(history)], node = c(row(history)), block = factor(
      history
    )
  )
  ticks <- stream_ticks(stream)
  figure(cells, x = "snapshot", y = "node", fill = "block") +
    ggplot2::geom_raster() +
    block_scale(cells$block, "fill") +
    ggplot2::scale_y_reverse(breaks = NULL) +
    ggplot2::scale_x_continuous(
      breaks = ticks$at, labels = ticks$labels,
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::labs(x = ticks$title, y = "Nodes, by current block")
}

#' @rdname autoplot.sbm_fit
#' @exportS3Method ggplot2::autoplot
autoplot.recovery_study <- function(object, against = NULL, ...) {
  check_no_dots(...)
  layout <- study_layout(check_study(object, "object"), against)
  against <- layout$against
  means <- layout$means
  means$panel <- layout$panel
  means$lower <- pmax(means$accuracy - means$sd, 0)
  means$upper <- pmin(means$accuracy + means$sd, 1)
  figure(means, x = against, y = "accuracy", colour = "method") +
    list(
      ggplot2::geom_linerange(
        mapping(ymin = "lower", ymax = "upper"), na.rm = TRUE
      ),
      if (is.numeric(means[[against]])) ggplot2::geom_line(na.rm = TRUE),
      ggplot2::geom_point(na.rm = TRUE),
      if (is.factor(means$panel)) ggplot2::facet_wrap("panel")
    ) +
    block_scale(means$method, "colour", "Method") +
    ggplot2::labs(y = "Accuracy")
}

#' @rdname autoplot.sbm_fit
#' @exportS3Method ggplot2::autoplot
autoplot.accuracy_curve <- function(object, ...) {
  check_no_dots(...)
  check_accuracy_curve(object)
  curve <- as.data.frame(object)
  sizes <- c("nodes", "snapshots")
  sizes <- sizes[order(-vapply(curve[sizes], count_distinct, 0L))]
  curve$group <- factor(curve[[sizes[2L]]])
  figure(curve, x = sizes[1L], y = "accuracy", colour = "group") +
    ggplot2::geom_hline(yintercept = curve$chance[1L], linetype = "dotted") +
    ggplot2::geom_line() +
    ggplot2::geom_point() +
    block_scale(curve$group, "colour", paste("Number of", sizes[2L])) +
    ggplot2::labs(x = paste("Number of", sizes[1L]), y = "Expected accuracy")
}

# A caption for a figure that leaves some things out.
word_selection <- function(shown, all, thing) {
  if (NROW(shown) < NROW(all)) {
    paste(format_count(NROW(shown)), "of", count_of(NROW(all), thing))
  }
}

# Data frames one below the other, each with its title as the factor `panel`.
stack_panels <- function(tables, titles) {
  sizes <- vapply(tables, nrow, 0L)
  table <- data.table::setDF(data.table::rbindlist(tables))
  table$panel <- factor(rep(titles, sizes), unique(titles))
  table
}

# Aesthetics from the names of columns.
mapping <- function(...) {
  do.call(ggplot2::aes, lapply(list(...), as.name))
}

figure <- function(data, ...) {
  ggplot2::ggplot(data, mapping(...))
}

# The package's colours. One colour needs no key, and dozens cannot be told
# apart in one.
block_scale <- function(blocks, aesthetic, title = "Block") {
  count <- nlevels(blocks)
  ggplot2::scale_discrete_manual(
    aesthetic,
    name = title,
    values = stats::setNames(block_colours(count), levels(blocks)),
    guide = if (count %in% 2:20) "legend" else "none"
  )
}
