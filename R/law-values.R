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

# `density(x)` where `allowed` and -Inf elsewhere, where stats would warn.
density_on <- function(x, allowed, density) {
  x <- numeric_values(x)
  if (all(allowed)) {
    return(density(x))
  }
  replace(rep(-Inf, length(x)), allowed, density(x[allowed]))
}

# The support of a law of counts, from its quantile function.
count_support <- function(quantile, tail, ...) {
  first <- quantile(tail / 2, ...)
  last <- quantile(tail / 2, ..., lower.tail = FALSE)
  list(atoms = whole_numbers(first, last + 1), breaks = NULL)
}

whole_numbers <- function(first, last) {
  check_memory(
    64 * (last - first), "Listing the values of this law",
    "Use a continuous law for counts this large."
  )
  first + seq_len(last - first + 1) - 1
}

# Weights that sum to 1; equal ones if there is no weight at all.
weight_shares <- function(weights) {
  total <- sum(weights)
  if (total > 0) weights / total else rep(1 / length(weights), length(weights))
}

weighted_average <- function(x, weights) {
  sum(x * weight_shares(weights))
}

# The total weight in each of the groups 1 to `groups`.
weight_by_group <- function(weights, group, groups) {
  totals <- numeric(groups)
  if (anyDuplicated(group)) {
    weights <- rowsum(weights, group, reorder = FALSE)
    group <- unique(group)
  }
  totals[group] <- weights
  totals
}

# `n` values that are 0 but at `positions`.
fill_with_zeros <- function(n, positions, values) {
  replace(rep(zero_like(values), n), positions, values)
}

#' Draw each value from the law of its group, with one call per law
#'
#' @param group Integer vector with values from 1 to `groups`.
#' @param draw Function of a group and a count.
#' @noRd
draw_by_group <- function(group, groups, draw) {
  counts <- tabulate(group, groups)
  used <- which(counts > 0L)
  parts <- Map(draw, used, counts[used])
  values <- unlist(parts, recursive = FALSE, use.names = FALSE) %||% numeric()
  if (length(used) > 1L) {
    values[order(group, method = "radix")] <- values
  }
  values
}
