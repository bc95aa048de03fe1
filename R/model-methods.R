#' Show a block model
#'
#' The plot shows the blocks, to scale and shaded by the share of their pairs
#' that ever interact, beside the laws as [plot.interaction_law()] draws them.
#'
#' @param x A model from [sbm_model()].
#' @param digits Whole number: the significant digits shown.
#' @param ... For `plot()`, graphical parameters for the panels of the laws.
#'   Otherwise ignored.
#' @return `format()` gives a character vector of lines. `print()` and `plot()`
#'   give `x`, invisibly.
#' @examples
#' model <- sbm_model(
#'   300, 3, law_poisson(2), law_poisson(0.5),
#'   proportions = c(3, 2, 1)
#' )
#' model
#' plot(model)
#' @method print sbm_model
#' @export
print.sbm_model <- function(x, digits = 4L, ...) {
  writeLines(format(x, digits = digits))
  invisible(x)
}

#' @rdname print.sbm_model
#' @method format sbm_model
#' @export
format.sbm_model <- function(x, digits = 4L, ...) {
  x <- check_model(x)
  size <- c(
    count_of(x$n, "node"), count_of(x$k, "block"),
    if (!is.null(x$snapshots)) count_of(x$snapshots, "snapshot")
  )
  laws <- model_laws(x)$laws
  shown <- utils::head(laws, 15L)
  rows <- c(
    if (length(unique(x$proportions)) > 1L) {
      c(proportions = enumerate(format_parameters(x$proportions, digits)))
    },
    vapply(shown, format, "", digits = digits)
  )
  left <- length(laws) - length(shown)
  c(
    paste("<sbm_model>", paste(size, collapse = ", ")),
    paste(" ", format(paste0(names(rows), ":")), rows),
    if (left > 0L) paste("  and", count_of(left, "more law"))
  )
}

#' @rdname print.sbm_model
#' @method plot sbm_model
#' @export
plot.sbm_model <- function(x, ...) {
  model <- check_model(x)
  laws <- model_laws(model)$laws
  panels <- law_panels(utils::head(laws[!duplicated(laws)], 9L))
  old <- arrange_panels(length(panels) + 1L)
  on.exit(graphics::par(old))
  draw_model_blocks(model)
  lapply(panels, draw_law_panel, ...)
  invisible(x)
}

# For each of the model's laws, the probability of any interaction at all.
interacting_shares <- function(model) {
  plans <- plan_sample(model, rep(2, model$k))
  silent <- lapply(plans, function(plan) {
    chains <- lapply(plan$laws, switching_probs)
    means <- vapply(chains, chain_means, numeric(3L), plan$snapshots %||% 1L)
    log1p(-means["ever", ])
  })
  -expm1(Reduce(`+`, silent))
}

draw_model_blocks <- function(model) {
  share <- interacting_shares(model)
  index <- model_laws(model)$index
  ends <- c(0, cumsum(model$proportions)) * model$n
  palette <- grDevices::hcl.colors(101L, "Blues", rev = TRUE)
  level <- 1 + round(60 * share / max(share, .Machine$double.xmin))
  frame <- list(
    xlim = range(ends), ylim = rev(range(ends)), xaxs = "i", yaxs = "i",
    xlab = "Nodes", ylab = "Nodes", main = "Share of pairs that interact",
    font.main = 1L, cex.main = 1, bty = "o"
  )
  open_plot(frame, x_axis = whole_axis, y_axis = whole_axis)
  if (is.null(index)) {
    graphics::rect(
      0, 0, model$n, model$n, col = palette[level[2L]], border = NA
    )
  }
  a <- if (is.null(index)) seq_len(model$k) else c(row(index))
  b <- if (is.null(index)) a else c(col(index))
  graphics::rect(
    ends[a], ends[b], ends[a + 1L], ends[b + 1L],
    col = palette[level[index %||% 1L]],
    border = if (model$k <= 30L) "white" else NA
  )
  if (model$k <= 6L) {
    write_block_shares(share[index %||% (2L - diag(model$k))], ends)
  }
}

# A number is left out where its cell is too small for it.
write_block_shares <- function(shares, ends) {
  text <- as.character(signif(shares, 2L))
  size <- diff(ends)
  cell <- expand.grid(x = seq_along(size), y = seq_along(size))
  fits <- graphics::strwidth(text, cex = 0.8) < size[cell$x] &
    abs(graphics::strheight(text, cex = 0.8)) < size[cell$y]
  middle <- ends[-1L] - size / 2
  graphics::text(
    middle[cell$x], middle[cell$y], replace(text, !fits, ""),
    cex = 0.8
  )
}
