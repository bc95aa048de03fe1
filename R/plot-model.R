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
