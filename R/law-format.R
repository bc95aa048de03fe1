#' Show a law and its parameters
#'
#' @param x,object A law.
#' @param digits Whole number: the significant digits shown.
#' @param ... Ignored.
#' @return `format()` gives one string, `coef()` a named numeric vector, and
#'   `print()` the law, invisibly. The `density` of a Markov law is that of its
#'   first snapshot, and its `onset` is the probability of turning on.
#' @examples
#' law <- law_sparse(law_poisson(2), density = 0.1)
#' format(law)
#' coef(law)
#' @method print interaction_law
#' @export
print.interaction_law <- function(x, digits = 4L, ...) {
  cat("<law> ", format(x, digits = digits), "\n", sep = "")
  invisible(x)
}

#' @rdname print.interaction_law
#' @method format interaction_law
#' @export
format.interaction_law <- function(x, digits = 4L, ...) {
  law_text(check_law(x), digits)
}

#' @rdname print.interaction_law
#' @export
coef.interaction_law <- function(object, ...) {
  law_parameters(check_law(object))
}

# What format() and coef() give, for a law that has been checked.
law_text <- function(law, digits) UseMethod("law_text")
law_parameters <- function(law) UseMethod("law_parameters")

#' @export
law_parameters.interaction_law <- function(law) {
  unlist(unclass(law)[-1L])
}

# Each value gets its own notation. format() is slow, and a large table has few
# values that differ in the digits shown.
format_parameters <- function(values, digits, ...) {
  digits <- check_count(digits, max = 22L)
  shown <- if (is.numeric(values)) {
    sprintf("%.*g %.0f", digits, as.double(values), as.double(values))
  } else {
    seq_along(values)
  }
  first <- !duplicated(shown)
  text <- vapply(values[first], format, "", digits = digits, ...)
  unname(text)[match(shown, shown[first])]
}

# "Title(a = 1, b = 2)", from numbers or laws, cut short if they are many.
format_law <- function(title, parameters, digits) {
  shown <- utils::head(parameters, 12L)
  labels <- names(shown) %||% character(length(shown))
  parts <- paste0(
    labels, ifelse(nzchar(labels), " = ", ""), format_parameters(shown, digits)
  )
  left <- length(parameters) - length(shown)
  if (left > 0L) {
    parts <- c(parts, paste("and", format_count(left), "more"))
  }
  paste0(title, "(", paste(parts, collapse = ", "), ")")
}
