# Many objects of one form, such as the laws of a kernel, as a few arrays.

#' A list of objects, field by field
#'
#' @return A list with one of: the value that is the `same` in all; `numbers`,
#'   a matrix with a column for each; their `fields`, each of which is again
#'   such a list; or `each` as it is. Numbers and fields come with the
#'   `attributes` that the objects share.
#' @noRd
as_columns <- function(x) {
  first <- x[[1L]]
  if (are_identical(x)) {
    return(list(same = list(first)))
  }
  if (!have_one_form(x)) {
    return(list(each = x))
  }
  c(list(attributes = attributes(first)), if (is.list(first)) {
    field <- \(i) as_columns(lapply(x, .subset2, i))
    list(fields = lapply(seq_along(unclass(first)), field))
  } else {
    list(numbers = matrix(unlist(x, use.names = FALSE), ncol = length(x)))
  })
}

are_identical <- function(x) identical(unname(x), rep(unname(x[1L]), length(x)))

have_one_form <- function(x) {
  first <- x[[1L]]
  is_kind <- if (is.double(first)) is.double else is.list
  # Names fix a length, and lengths() is slow on objects.
  is_named_list <- is.list(first) && !is.null(names(first))
  all(vapply(x, is_kind, NA)) && are_identical(lapply(x, attributes)) &&
    (is_named_list || are_identical(lengths(x)))
}

# The inverse, for the objects `at` some positions.
from_columns <- function(columns, at) {
  if (!"attributes" %in% names(columns)) {
    return(columns$each[at] %||% rep_len(columns$same, length(at)))
  }
  numbers <- columns[["numbers"]]
  x <- if (is.null(numbers)) {
    .mapply(list, lapply(unname(columns$fields), from_columns, at), NULL)
  } else if (nrow(numbers) == 1L) {
    as.list(numbers[at])
  } else {
    lapply(at, \(j) numbers[, j])
  }
  if (is.null(columns$attributes)) {
    return(x)
  }
  tryCatch(
    lapply(x, `attributes<-`, columns$attributes),
    error = \(error) require_intact(FALSE, "laws")
  )
}

are_columns <- function(x, count) {
  has_shape(x, "list", NA) && switch(toString(names(x)),
    same = has_shape(x$same, "list", 1L),
    each = has_shape(x$each, "list", count),
    "attributes, numbers" = has_shape(x$numbers, "double", c(NA, count)),
    "attributes, fields" = has_shape(x$fields, "list", NA) &&
      all(vapply(x$fields, are_columns, NA, count)),
    FALSE
  )
}

#' The few among many laws that need a check
#'
#' A kernel of 300 blocks has 45,000 laws. What is asked of a law's numbers are
#' bounds on each, on their sum and on their steps. So laws of one form are
#' valid if those are in which any of these is least, greatest or `NA`.
#' @return Positions in `laws`.
#' @noRd
extreme_elements <- function(laws) {
  if (length(laws) <= 2L) seq_along(laws) else extreme_columns(as_columns(laws))
}

extreme_columns <- function(columns) {
  numbers <- columns$numbers
  if (is.null(numbers)) {
    below <- unlist(lapply(columns$fields, extreme_columns))
    return(unique(c(1L, below, which(!duplicated(columns$each)))))
  }
  if (nrow(numbers) != 1L) {
    numbers <- rbind(numbers, colSums(numbers), diff(numbers))
  }
  unique(unlist(lapply(seq_len(nrow(numbers)), function(i) {
    row <- numbers[i, ]
    c(which.min(row), which.max(row), match(TRUE, is.na(row), 1L))
  })))
}
