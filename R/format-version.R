# Every object that users may store is a plain list whose first field, `format`,
# is this number. Raise it, and migrate in `check_format()`, whenever a stored
# field changes its meaning. docs/format.md describes the fields.
format_version <- 1L

new_object <- function(class, ...) {
  structure(list(format = format_version, ...), class = class)
}

# Returns `x` in the current format.
check_format <- function(x) {
  found <- if (is.list(x)) .subset2(x, "format")
  if (!are_reals(found, min = 1)) {
    raise_damaged("it has no format version")
  }
  if (found > format_version) {
    raise_error(
      "version", "This object has format version ", found,
      ", and this release of anysbm reads up to version ", format_version, ".",
      remedy = "Update anysbm."
    )
  }
  x
}
