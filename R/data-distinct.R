# Long columns repeat few values, so work is done on the distinct ones.

is_plain_integer <- function(x) {
  is.integer(x) && !is.object(x)
}

# The distinct `values` of a vector, and the `index` of each element among them.
code_distinct <- function(x) {
  if (is.factor(x) && !anyNA(x)) {
    used <- sorted_distinct(as.integer(x))
    index <- recode_integers(as.integer(x), used, seq_along(used))
    values <- structure(used, levels = levels(x), class = oldClass(x))
    return(list(values = values, index = index))
  }
  # The hash for doubles takes NA and NaN for one value.
  hashed <- if (is.double(x) && !isS4(x) && !anyNA(unclass(x))) {
    .Call(C_distinct_values, x, 100000000L)
  }
  if (!is.null(hashed$values)) {
    return(list(values = with_class_of(x, hashed$values), index = hashed$index))
  }
  bare <- unclass(x)
  find <- if (is.character(bare)) data.table::chmatch else match
  first <- find(bare, bare)
  rows <- sorted_distinct(first)
  list(values = x[rows], index = recode_integers(first, rows, seq_along(rows)))
}

# `f(x)` for an elementwise `f` that is too slow to apply to every row.
by_distinct <- function(x, f) {
  coded <- code_distinct(x)
  f(coded$values)[coded$index]
}

# For numbers or times without NA. Logs mostly come in order; where they do not,
# hashing pays only if the values are few.
sorted_distinct <- function(x) {
  if (is_plain_integer(x)) {
    return(.Call(C_distinct_integers, x) %||% sort(unique(x)))
  }
  bare <- as.double(x)
  if (is.unsorted(bare)) {
    bare <- sort(.Call(C_distinct_values, bare, 500000L)$values %||% bare)
  }
  with_class_of(x, .Call(C_run_values, bare))
}

with_class_of <- function(x, values) {
  attributes(values) <- attributes(unname(x[0L]))
  values
}

# The integer `codes` stand for the rising integers `distinct`.
recode_integers <- function(x, distinct, codes) {
  if (identical(distinct, codes)) {
    return(x)
  }
  .Call(C_recode_integers, x, distinct, codes, thread_count()) %||%
    codes[match(x, distinct)]
}
