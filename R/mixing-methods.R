#' @rdname mixing_matrix
#' @param x A `mixing_matrix`.
#' @param digits Whole number: the significant digits shown.
#' @param ... Not used.
#' @export
print.mixing_matrix <- function(x, digits = 3L, ...) {
  cells <- format(x, digits)
  writeLines(strwrap(paste0(
    mixing_title(x), if (attr(x, "directed")) ", from row to column",
    ", with ", 100 * attr(x, "level"), "% intervals:"
  )))
  print(cells, quote = FALSE, right = TRUE)
  invisible(x)
}

#' @rdname mixing_matrix
#' @export
format.mixing_matrix <- function(x, digits = 3L, ...) {
  number <- \(values) format_parameters(c(values), digits)
  cells <- x$estimate
  cells[] <- paste0(
    number(cells), " (", number(x$conf.low), " to ", number(x$conf.high), ")"
  )
  replace(cells, is.na(x$estimate), "-")
}

mixing_title <- function(x) {
  unit <- attr(x, "unit")
  paste0(
    "Mean per ", attr(x, "per"),
    if (!is.null(unit)) paste(" over", format(unit))
  )
}

#' @rdname mixing_matrix
#' @param row.names,optional Not used.
#' @export
as.data.frame.mixing_matrix <- function(x, row.names = NULL, optional = FALSE,
                                        ...) {
  names <- dimnames(x$estimate)
  ends <- expand.grid(from = names[[1L]], to = names[[2L]])
  data.frame(ends, lapply(unclass(x), c))
}
