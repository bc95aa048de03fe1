# Damages one place, at any depth, of any R value.

one_of <- function(choices) {
  choices[[sample.int(length(choices), 1L)]]
}

odd_values <- list(
  integer = c(NA, -1L, 0L, 1L, 2L, 1000L, .Machine$integer.max),
  double = c(NA, NaN, Inf, -Inf, -1, 0, 0.5, 1, 2.5, 2^31, 1e300, 1e-300),
  logical = c(NA, TRUE, FALSE),
  character = c(NA, "", "0", "1", "junk", "{stop()}%s", "\u00e9")
)

strangers <- list(
  NULL, NA, "junk", 1L, 0.5, TRUE, list(), list(NULL), list(a = 1), raw(3L), 1i,
  factor("a"), diag(2), data.frame(a = 1:2), sum, emptyenv(), quote(a)
)

# Edits the values of a vector, and keeps all its attributes.
with_values <- function(x, edit) {
  values <- edit(unclass(x))
  oldClass(values) <- oldClass(x)
  values
}

replace_one <- function(x) {
  position <- sample.int(length(x), 1L)
  odd <- odd_values[[typeof(x)]]
  nudged <- if (is.numeric(x)) x[position] + c(-1L, 1L)
  x[position] <- one_of(c(odd, nudged, x[1L], x[length(x)]))
  x
}

replace_attribute <- function(x) {
  name <- one_of(names(attributes(x)) %||% "names")
  attr(x, name) <- if (stats::runif(1L) < 0.5) mutate(attr(x, name))
  x
}

`%||%` <- function(x, fallback) if (is.null(x)) fallback else x

value_edits <- list(
  function(x) with_values(x, replace_one),
  function(x) with_values(x, replace_one),
  function(x) with_values(x, replace_one),
  function(x) with_values(x, \(x) replace(x, TRUE, rev(x))),
  function(x) with_values(x, \(x) replace(x, TRUE, replace_one(x[1L])))
)

shape_edits <- list(
  function(x) one_of(strangers),
  function(x) with_values(x, \(x) x[-sample.int(length(x), 1L)]),
  function(x) with_values(x, \(x) x[0L]),
  function(x) with_values(x, \(x) c(x, x[1L])),
  function(x) `storage.mode<-`(x, one_of(c(names(odd_values), "list"))),
  function(x) if (is.matrix(x)) x[, -1L, drop = FALSE] else t(unclass(x)),
  replace_attribute
)

# If R refuses an edit, or it changes nothing, another is drawn.
edit_here <- function(x) {
  edits <- c(shape_edits, if (is.atomic(x)) value_edits)
  edited <- tryCatch(
    list(suppressWarnings(one_of(edits)(x))),
    error = function(error) NULL
  )
  if (is.null(edited) || identical(edited[[1L]], x)) {
    return(edit_here(x))
  }
  edited[[1L]]
}

mutate_element <- function(x) {
  position <- sample.int(length(x), 1L)
  replace(x, position, list(mutate(x[[position]])))
}

# A function gives damaged results from then on.
mutate <- function(x) {
  deeper <- stats::runif(1L) < 0.85
  if (deeper && is.list(x) && length(unclass(x)) > 0L) {
    with_values(x, mutate_element)
  } else if (deeper && is.function(x)) {
    function(...) mutate(x(...))
  } else {
    edit_here(x)
  }
}
