#' @rdname sbm_stream
#' @export
plot.sbm_stream <- function(x, ...) {
  stream <- check_history(check_stream(x))
  if (ncol(stream$trace) == 0L) {
    raise_error(
      "data", "This stream has made no sweep yet, so there is nothing to plot.",
      remedy = "Give it more snapshots with update()."
    )
  }
  saved <- graphics::par(c("mfrow", "cex", "mar", "mgp", "las"))
  on.exit(graphics::par(saved))
  graphics::layout(rbind(c(1L, 1L), c(2L, 3L)))
  graphics::par(mar = c(3.5, 4.5, 2, 1), mgp = c(2.2, 0.6, 0), las = 1L)
  plot_label_history(stream)
  graphics::par(mar = c(3.5, 4.5, 3.2, 1))
  plot_outcome_trace(stream, 6L, "Chance of staying on")
  plot_outcome_trace(stream, 4L, "Chance of turning on", log = "y")
  invisible(x)
}

# At most `most` of 1 to `count`, with both ends.
evenly_spaced <- function(count, most) {
  as.integer(round(seq(1, count, length.out = min(count, most))))
}

plot_label_history <- function(stream) {
  nodes <- order(stream$labels)[evenly_spaced(stream$n, 400L)]
  snapshots <- evenly_spaced(stream$snapshots, 400L)
  labels <- labels_after(stream$history, nodes, snapshots)
  raster <- grDevices::dev.capabilities("rasterImage")$rasterImage
  graphics::image(
    seq(0.5, stream$snapshots + 0.5, length.out = length(snapshots) + 1L),
    c(0L, seq_along(nodes)), t(labels),
    col = block_colours(stream$k), breaks = seq(0.5, stream$k + 0.5),
    ylim = c(length(nodes), 0), yaxt = "n", xlab = "Snapshot",
    ylab = "Nodes, by current block", main = "Labels",
    useRaster = identical(raster, "yes")
  )
  middles <- tapply(seq_along(nodes) - 0.5, stream$labels[nodes], mean)
  graphics::axis(2L, middles, names(middles), tick = FALSE)
}

# The estimates of one outcome's probability, with the given ones dotted.
plot_outcome_trace <- function(stream, outcome, title, log = "") {
  trace <- stream$trace
  estimate <- function(rows) {
    estimated_outcomes(trace[rows, , drop = FALSE])[outcome, ]
  }
  estimates <- cbind(estimate(2:7), estimate(8:13))
  given <- given_outcomes(stream)[outcome, ]
  given <- given[given > 0]
  styles <- c("solid", "dashed")
  graphics::matplot(
    trace[1L, ], estimates,
    type = if (ncol(trace) > 1L) "l" else "p", lty = styles, pch = c(19L, 1L),
    col = "black", lwd = 2, log = log, ylim = range(estimates, given),
    xlab = "Snapshot", ylab = ""
  )
  graphics::title(title, line = 2)
  graphics::abline(h = given, lty = "dotted", col = "grey40")
  graphics::legend(
    "bottom", c("within", "between", if (length(given) > 0L) "given"),
    lty = c(styles, "dotted"), lwd = c(2, 2, 1), bty = "n", horiz = TRUE,
    inset = c(0, 1), xpd = NA, cex = 0.9
  )
}
