# A mixing matrix as a heatmap, in base graphics and as a ggplot.

most_numbered_blocks <- 12L

#' Plot a mixing matrix
#'
#' Draws a heatmap with a cell for each pair of blocks. Where there is room, a
#' cell shows its estimate, and under that its confidence interval. A cell
#' without observed pairs is grey. `plot(fit, "mixing")` draws the same for
#' `mixing_matrix(fit)`.
#'
#' @param x,object A [mixing_matrix()].
#' @param digits Whole number: the significant digits shown.
#' @param ... For `plot()`, passed to [graphics::title()], such as `main`. For
#'   `autoplot()`, must be empty.
#' @return `plot()`: `x`, invisibly. `autoplot()`: a `ggplot`.
#' @examples
#' fit <- fit_sbm(sim_contacts, labels = attr(sim_contacts, "blocks"))
#' plot(mixing_matrix(fit, per = "node", unit = "1 hour"))
#' @export
plot.mixing_matrix <- function(x, digits = 2L, ...) {
  cells <- mixing_cells(x, digits)
  names <- lapply(dimnames(x$estimate), short_names)
  shape <- lengths(names)
  titles <- utils::modifyList(mixing_titles(x), list(...))
  lines <- vapply(names, \(x) text_lines(x) / 0.8, 0)
  figure <- graphics::par("fin") / graphics::par("csi")
  key <- 0.08 * figure[1L] + 2.3
  # The columns' names are turned if they would touch.
  turned <- lines[2L] + 0.5 > (figure[1L] - lines[1L] - 2.5 - key) / shape[2L]
  margins <- c(if (turned) lines[2L] else 1, lines[1L]) + 0.8
  old <- graphics::par(
    mar = pmin(c(margins + 1.7, 3, key), 0.4 * figure[c(2L, 1L, 2L, 1L)])
  )
  on.exit(graphics::par(old))
  graphics::plot.new()
  graphics::plot.window(0:1, 0:1, xaxs = "i", yaxs = "i")
  left <- (as.integer(cells$to) - 1) / shape[2L]
  top <- 1 - (as.integer(cells$from) - 1) / shape[1L]
  graphics::rect(
    left, top - 1 / shape[1L], left + 1 / shape[2L], top,
    col = cells$colour, border = if (max(shape) <= 30L) "grey85" else NA
  )
  graphics::box(col = "grey40")
  draw_cell_text(cells, left + 0.5 / shape[2L], top - 0.5 / shape[1L], shape)
  draw_colour_scale(mixing_scale(x), "")
  middles <- lapply(shape, \(count) (seq_len(count) - 0.5) / count)
  name_axis <- function(...) {
    graphics::axis(..., tick = FALSE, line = -0.6, gap.axis = 0.1)
  }
  name_axis(1L, middles[[2L]], names[[2L]], las = 1L + turned)
  name_axis(2L, 1 - middles[[1L]], names[[1L]], las = 1L)
  room <- graphics::par("mar") - 1.3
  graphics::title(xlab = titles$xlab, line = room[1L])
  graphics::title(ylab = titles$ylab, line = room[2L])
  do.call(graphics::title, titles[!names(titles) %in% c("xlab", "ylab")])
  invisible(x)
}

# The estimates, and under them the intervals, each only if all of them fit.
draw_cell_text <- function(cells, x, y, shape) {
  # Measuring is slow, so text that is too low to be drawn is not measured.
  size <- function(text, lines) {
    height <- 1 / shape[1L] / (lines * graphics::par("cxy")[2L])
    min(height, if (height >= 0.5) {
      0.9 / shape[2L] / max(graphics::strwidth(text))
    })
  }
  large <- min(size(cells$text, 1), 1)
  small <- min(size(cells$interval, 3), 0.75)
  shift <- (small >= 0.55) * 0.6 * small * graphics::par("cxy")[2L]
  if (large >= 0.5) {
    graphics::text(x, y + shift, cells$text, cex = large, col = cells$ink)
  }
  if (shift > 0) {
    graphics::text(x, y - shift, cells$interval, cex = small, col = cells$ink)
  }
}

#' @rdname plot.mixing_matrix
#' @exportS3Method ggplot2::autoplot
autoplot.mixing_matrix <- function(object, digits = 2L, ...) {
  check_no_dots(...)
  cells <- mixing_cells(object, digits)
  titles <- mixing_titles(object)
  # A ggplot does not know its size, so these suit a figure of 7 inches.
  count <- max(dim(object$estimate))
  if (count <= 6L) {
    cells$text <- paste0(cells$text, "\n", cells$interval)
  }
  turned <- count * max(nchar(levels(cells$to), "width")) > 50L
  figure(cells, x = "to", y = "from", fill = "estimate") +
    ggplot2::geom_tile(colour = if (count <= 30L) "grey85" else NA) +
    list(if (count <= most_numbered_blocks) {
      ggplot2::geom_text(mapping(label = "text"), colour = cells$ink, size = 3)
    }) +
    amount_scale(mixing_scale(object), "fill", "Mean") +
    ggplot2::scale_x_discrete(
      guide = ggplot2::guide_axis(angle = if (turned) 90, check.overlap = TRUE)
    ) +
    ggplot2::scale_y_discrete(
      limits = rev, guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::coord_cartesian(expand = FALSE) +
    ggplot2::labs(x = titles$xlab, y = titles$ylab, title = titles$main)
}

# The scale is linear while the cells are few enough to show their numbers.
mixing_scale <- function(x) {
  means <- x$estimate
  pixel_scale(means, linear = max(dim(means)) <= most_numbered_blocks)
}

mixing_titles <- function(x) {
  ends <- if (attr(x, "directed")) {
    c("From", "To")
  } else if (attr(x, "per") == "node") {
    c("One node of", "With all nodes of")
  } else {
    c("Block", "Block")
  }
  list(main = mixing_title(x), ylab = ends[1L], xlab = ends[2L])
}

# A row per cell, with its `colour`, its `text` and `interval`, and the colour
# of `ink` that shows on it.
mixing_cells <- function(x, digits) {
  cells <- as.data.frame(x)
  number <- \(values) format_parameters(values, digits, scientific = 2L)
  empty <- is.na(cells$estimate)
  cells$text <- replace(number(cells$estimate), empty, "")
  cells$interval <- replace(
    paste(number(cells$conf.low), "to", number(cells$conf.high)), empty, ""
  )
  cells$colour <- c(pixel_colours(x$estimate, mixing_scale(x)))
  cells$ink <- ink_on(cells$colour)
  cells
}
