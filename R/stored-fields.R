# What the validators of all stored classes are made of. A predicate here takes
# any value whatever, and neither fails nor warns.

require_intact <- function(holds, field) {
  if (!isTRUE(holds)) {
    raise_damaged(paste0("`", field, "` is not valid"))
  }
}

# Each argument is named after a field, and says whether that is intact. They
# are evaluated in turn, so each may rely on those before it.
require_fields <- function(...) {
  fields <- ...names()
  for (i in seq_along(fields)) {
    require_intact(...elt(i), fields[i])
  }
}

# The fields of `x` as a plain list. All the `required` ones are there, so that
# `$` cannot match a part of another name.
stored_fields <- function(x, required = character()) {
  fields <- unclass(check_format(x))
  lacking <- required[!required %in% names(fields)]
  if (length(lacking) > 0L) {
    raise_damaged(paste0("`", lacking[1L], "` is missing"))
  }
  fields
}

is_bare <- function(x, type, length) {
  typeof(x) %in% type && length(x) == length && is.null(attributes(x))
}

# `shape` is a length or the dimensions. An NA in it stands for any number.
has_shape <- function(x, type, shape) {
  if (!typeof(x) %in% type || is.object(x) || has_odd_name(x)) {
    return(FALSE)
  }
  found <- dim(x) %||% length(x)
  length(found) == length(shape) && all(found == shape, na.rm = TRUE)
}

# Looks at the first name only, as the rest may be lazy.
has_odd_name <- function(x) {
  is.object(names(x)) || anyNA(names(x)[1L])
}

is_within <- function(x, min, max) {
  length(x) == 0L || (!anyNA(x) && min(x) >= min && max(x) <= max)
}

are_integers <- function(x, shape = 1L, min = 1L, max = Inf) {
  has_shape(x, "integer", shape) && is_within(x, min, max)
}

# Finite, unless a bound is infinite.
are_reals <- function(x, shape = 1L, min = -.Machine$double.xmax,
                      max = .Machine$double.xmax) {
  has_shape(x, c("double", "integer"), shape) && is_within(x, min, max)
}

are_reals_or_na <- function(x, shape = 1L) {
  has_shape(x, c("double", "integer"), shape)
}

are_flags <- function(x, shape = 1L) {
  has_shape(x, "logical", shape) && !anyNA(x)
}

are_strings <- function(x, shape = 1L) {
  has_shape(x, "character", shape) && !anyNA(x)
}

are_choices <- function(x, choices, shape = 1L) {
  are_strings(x, shape) && all(x %in% choices)
}

# Default names are lazy, and a look at their values would spell them out.
are_node_names <- function(x, n) {
  is_bare(x, "character", n)
}

has_distinct_names <- function(x) {
  are_strings(names(x), NA) && all(nzchar(names(x))) && !anyDuplicated(names(x))
}

is_stored_factor <- function(x, n) {
  inherits(x, "factor") && has_shape(unclass(x), "integer", n) &&
    are_strings(levels(x), NA) && !anyDuplicated(levels(x)) &&
    sum(tabulate(x, nlevels(x)), is.na(x)) == n
}

# A data frame with at least one row, whose columns are all vectors that long.
is_stored_table <- function(x) {
  is_column <- \(column) is.null(dim(column)) && length(column) == nrow(x)
  is.list(x) && is.data.frame(x) && has_distinct_names(x) && nrow(x) > 0L &&
    all(vapply(unclass(x), is_column, NA))
}
