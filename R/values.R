# What pairs can hold: numbers, categories, or the elements of a list.

# "No interaction" is 0, "0" or an empty element.
is_zero_value <- function(x) {
  if (is.list(x)) lengths(x) == 0L else !is.na(x) & x == 0
}

# "No interaction" in the form of `values`. In a list it is one of the elements,
# emptied, so that a matrix keeps its columns.
zero_like <- function(values) {
  if (is.character(values)) {
    return("0")
  }
  if (!is.list(values)) {
    return(0)
  }
  longest <- values[which.max(lengths(values))]
  list(if (length(longest)) utils::head(longest[[1L]], 0L) else numeric())
}

# `n` values that are 0 but at `positions`.
fill_with_zeros <- function(n, positions, values) {
  replace(rep(zero_like(values), n), positions, values)
}

# Values as a law of numbers sees them: NA where they are not numbers.
numeric_values <- function(x) {
  if (!is.list(x)) {
    return(if (is.numeric(x)) x else suppressWarnings(as.double(x)))
  }
  numbers <- ifelse(lengths(x) == 0L, 0, NA_real_)
  single <- lengths(x) == 1L & vapply(x, is.numeric, NA)
  numbers[single] <- unlist(x[single])
  numbers
}

is_count_value <- function(x) {
  x <- numeric_values(x)
  is.finite(x) & x >= 0 & x == floor(x)
}
