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
  c(
    paste("<sbm_model>", paste(size, collapse = ", ")),
    paste(" ", format(paste0(names(rows), ":")), rows),
    word_rest(length(laws) - length(shown), "law")
  )
}
