#' Plot a network as a matrix
#'
#' Draws each pair's total over time and layers, with the nodes in the order of
#' their blocks. In a large network a pixel shows the mean of many pairs. A
#' category counts as 1 and a list element as its length.
#'
#' @param x An `interactions` object.
#' @param labels Factor or vector with one label per node, or a fit, to order
#'   the nodes by. The default is the planted labels, if there are any.
#' @param resolution Integer: the most pixels along each side.
#' @param ... Passed to [graphics::title()], such as `main`.
#' @return `x`, invisibly.
#' @examples
#' model <- sbm_model(90, 3, law_poisson(1), law_poisson(0.2))
#' plot(sample_interactions(model), main = "Simulated counts")
#' @export
plot.interactions <- function(x, labels = NULL, resolution = 300L, ...) {
  x <- check_interactions(x)
  plot_block_matrix(x, labels %||% x[["planted"]], resolution = resolution, ...)
  invisible(x)
}

plot_block_matrix <- function(x, labels, ..., resolution = 300L) {
  size <- min(x$n, check_count(resolution, max = 2000L))
  blocks <- if (!is.null(labels)) plotted_blocks(labels, x)
  sorted <- if (is.null(blocks)) seq_len(x$n) else order(blocks)
  means <- pixel_means(pair_totals(x), sorted, size)
  scale <- pixel_scale(means)

  graphics::plot.new()
  graphics::plot.window(
    c(-0.06, 1.25), c(-0.06, 1.02),
    asp = 1, xaxs = "i", yaxs = "i"
  )
  draw_pixels(pixel_colours(means, scale), 0, 1)
  draw_colour_key(scale, if (size < x$n) "Mean" else "Value")
  if (!is.null(blocks)) {
    draw_block_bands(blocks)
  } else if (x$n <= 30L) {
    draw_node_names(x$nodes)
  }
  graphics::title(...)
}

plotted_blocks <- function(labels, x) {
  labels <- check_labelling(labels, "labels")
  labels <- match_labelling(labels, x$nodes, x$n, "labels")
  if (is.factor(labels)) labels else factor(labels, distinct_labels(labels))
}

# The mean over the pairs in each pixel, for the nodes in the order `sorted`.
pixel_means <- function(totals, sorted, size) {
  pixel <- integer(totals$n)
  pixel[sorted] <- as.integer(((seq_along(sorted) - 1) * size) %/% totals$n + 1)
  sums <- .Call(C_pixel_totals, totals, pixel, size)
  width <- as.double(tabulate(pixel, size))
  (sums + t(sums)) / pmax(outer(width, width) - diag(width, size), 1)
}

# The scale ends short of the largest values, which would wash out the rest.
pixel_scale <- function(means) {
  sizes <- abs(means[means != 0])
  top <- if (length(sizes)) stats::quantile(sizes, 0.98, type = 1L)[[1L]] else 1
  signed <- any(means < 0)
  shades <- c(if (signed) "#B35806", "white", "#08306B")
  list(
    ends = c(if (signed) -top else 0, top),
    clipped = any(sizes > top),
    colours = grDevices::colorRampPalette(shades, space = "Lab")(255L)
  )
}

pixel_colours <- function(means, scale) {
  share <- (means - scale$ends[1L]) / diff(scale$ends)
  shade <- 1 + round(pmin(pmax(share, 0), 1) * (length(scale$colours) - 1L))
  matrix(scale$colours[shade], nrow(means))
}

draw_pixels <- function(colours, left, right, bottom = 0, top = 1) {
  graphics::rasterImage(
    grDevices::as.raster(colours), left, bottom, right, top,
    interpolate = FALSE
  )
  graphics::rect(left, bottom, right, top, border = "grey40")
}

draw_colour_key <- function(scale, title) {
  draw_pixels(matrix(rev(scale$colours)), 1.04, 1.08, 0.3, 0.7)
  ends <- paste0(signif(scale$ends, 2L), c("", if (scale$clipped) "+" else ""))
  graphics::text(
    c(1.09, 1.09, 1.04), c(0.3, 0.7, 0.76), c(ends, title),
    adj = 0, cex = 0.8, xpd = TRUE
  )
}

draw_block_bands <- function(blocks) {
  share <- tabulate(blocks, nlevels(blocks)) / length(blocks)
  end <- cumsum(share)
  start <- end - share
  colours <- block_colours(length(share))
  graphics::rect(start, -0.03, end, -0.01, col = colours, border = NA)
  graphics::rect(-0.03, 1 - end, -0.01, 1 - start, col = colours, border = NA)
  graphics::rect(start, 1 - end, end, 1 - start, border = "grey40", lwd = 0.5)
  shown <- ifelse(share >= 0.03, levels(blocks), "")
  graphics::text(
    -0.04, 1 - (start + end) / 2, shown,
    adj = 1, cex = 0.8, xpd = TRUE
  )
}

draw_node_names <- function(nodes) {
  middle <- (seq_along(nodes) - 0.5) / length(nodes)
  graphics::text(-0.01, 1 - middle, nodes, adj = 1, cex = 0.7, xpd = TRUE)
  graphics::text(middle, -0.01, nodes, adj = 1, cex = 0.7, xpd = TRUE, srt = 90)
}
