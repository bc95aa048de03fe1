#' Plot a network as a matrix
#'
#' Draws each pair's total over time and layers, with the nodes in the order of
#' their blocks. In a large network a pixel shows the mean of many pairs. The
#' largest 2% of the values share the darkest colour, and the scale is
#' logarithmic if the rest are very uneven.
#'
#' In a static network, categories have their own colours and unobserved pairs
#' are grey. In a total, a category counts as 1, a list element as its length,
#' and an unobserved value as 0.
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
  picture <- network_picture(x, sorted, size)
  names <- if (is.null(blocks) && x$n <= 30L) x$nodes

  old <- graphics::par(
    mar = matrix_margins(names, levels(blocks), picture, ...names())
  )
  on.exit(graphics::par(old))
  graphics::plot.new()
  graphics::plot.window(c(-0.03, 1), c(-0.03, 1), asp = 1, xaxs = "i")
  draw_pixels(picture$colours, 0, 1)
  quantity <- if (x$kind == "static") "Value" else "Total"
  draw_picture_key(picture, if (size < x$n) "Mean" else quantity)
  if (!is.null(blocks)) {
    draw_block_bands(blocks)
  } else if (!is.null(names)) {
    draw_node_names(names)
  }
  graphics::title(...)
}

# The lines of margin that the names, the key and the `titles` need, as far as
# the figure has room.
matrix_margins <- function(nodes, blocks, picture, titles) {
  lines <- \(text) letter_lines * max(0, nchar(short_names(text), "width"))
  needed <- c(
    1 + lines(nodes), 1 + lines(c(nodes, blocks)), 1,
    3 + lines(c("0.00000", names(picture$swatches)))
  )
  titled <- c(
    any(c("xlab", "sub") %in% titles), "ylab" %in% titles, "main" %in% titles,
    FALSE
  )
  figure <- graphics::par("fin")[c(2L, 1L, 2L, 1L)] / graphics::par("csi")
  pmin(pmax(needed, titled * c(5.1, 4.1, 3, 0)), 0.4 * figure)
}

short_names <- function(names) {
  ifelse(nchar(names) > 20L, paste0(substr(names, 1L, 17L), "..."), names)
}

plotted_blocks <- function(labels, x) {
  labels <- check_labelling(labels, "labels")
  labels <- match_labelling(labels, x$nodes, x$n, "labels")
  if (is.factor(labels)) labels else factor(labels, distinct_labels(labels))
}

draw_pixels <- function(colours, left, right, bottom = 0, top = 1) {
  graphics::rasterImage(
    grDevices::as.raster(colours), left, bottom, right, top,
    interpolate = FALSE, xpd = TRUE
  )
  graphics::rect(left, bottom, right, top, border = "grey40", xpd = TRUE)
}

draw_picture_key <- function(picture, title) {
  if (!is.null(picture$scale)) {
    draw_colour_scale(picture$scale, title)
  }
  if (length(picture$swatches) > 0L) {
    graphics::legend(
      1.01, if (is.null(picture$scale)) 0.7 else 0.25,
      short_names(names(picture$swatches)),
      fill = picture$swatches, border = NA, bty = "n", cex = 0.8, xpd = TRUE
    )
  }
}

draw_colour_scale <- function(scale, title) {
  draw_pixels(matrix(rev(scale$colours)), 1.04, 1.08, 0.3, 0.7)
  middle <- if (scale$ends[1L] < 0) {
    0
  } else if (!is.null(scale$knee)) {
    signif(sqrt(scale$knee * scale$ends[2L]), 1L)
  }
  values <- c(scale$ends, middle)
  beyond <- c(ifelse(scale$clipped, c("< ", "> "), ""), rep("", length(middle)))
  graphics::text(
    1.09, 0.3 + 0.4 * scale_position(values, scale),
    paste0(beyond, signif(values, 2L)),
    adj = 0, cex = 0.8, xpd = TRUE
  )
  graphics::text(1.04, 0.77, title, adj = 0, cex = 0.8, xpd = TRUE)
}

draw_block_bands <- function(blocks) {
  share <- tabulate(blocks, nlevels(blocks)) / length(blocks)
  end <- cumsum(share)
  start <- end - share
  colours <- block_colours(length(share))
  graphics::rect(start, -0.03, end, -0.01, col = colours, border = NA)
  graphics::rect(-0.03, 1 - end, -0.01, 1 - start, col = colours, border = NA)
  graphics::rect(start, 1 - end, end, 1 - start, border = "grey40", lwd = 0.5)
  shown <- ifelse(share >= 0.03, short_names(levels(blocks)), "")
  graphics::text(
    -0.04, 1 - (start + end) / 2, shown,
    adj = 1, cex = 0.8, xpd = TRUE
  )
}

draw_node_names <- function(nodes) {
  middle <- (seq_along(nodes) - 0.5) / length(nodes)
  nodes <- short_names(nodes)
  graphics::text(-0.01, 1 - middle, nodes, adj = 1, cex = 0.7, xpd = TRUE)
  graphics::text(middle, -0.01, nodes, adj = 1, cex = 0.7, xpd = TRUE, srt = 90)
}
