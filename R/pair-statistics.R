# Summaries of stored pairs that do not depend on a law.

#' The distinct values of a vector, and where each element is among them
#'
#' @param x Numeric or character vector. The elements of a list are all taken
#'   as distinct.
#' @param most Whole number: give up, with `NULL`, past this many numbers.
#' @return A list of `values` (sorted, `NA` last) and the integer `index` for
#'   which `values[index]` is `x`.
#' @noRd
distinct_values <- function(x, most = 2^29) {
  if (is.list(x)) {
    return(list(values = x, index = seq_along(x)))
  }
  if (is.character(x) || length(x) == 0L) {
    values <- sort(unique(x), method = "radix", na.last = TRUE)
    return(list(values = values, index = match(x, values)))
  }
  found <- .Call(C_distinct_values, as.double(x), as.integer(most))
  if (!is.null(found)) {
    rising <- order(found$values, method = "radix")
    position <- replace(rising, rising, seq_along(rising))
    list(values = found$values[rising], index = position[found$index])
  }
}

#' Each pair's first state and numbers of transitions
#'
#' Any non-zero value is "on". Transitions from or to `NA` are left out.
#'
#' @param x Temporal interactions.
#' @return The pair set of the pairs with a spell, with `snapshots` and the
#'   integer vectors `first` (0, 1 or `NA`), `n00`, `n01`, `n10` and `n11`.
#' @noRd
transition_counts <- function(x) {
  .Call(C_transition_counts, x)
}

# Where each pair stands among all pairs.
position_among_all <- function(pairs) {
  from <- pairs$from
  if (is.null(from)) {
    return(seq_len(all_pairs_count(pairs$n)))
  }
  (from - 1) * (pairs$n - from / 2) + (pairs$to - from)
}

#' The pairs that are in any of several pair sets
#'
#' @param sets List of pair sets on the same nodes.
#' @return A pair set with `rows`: for each input, where its pairs are in it.
#' @noRd
pair_union <- function(sets) {
  n <- sets[[1L]]$n
  if (any(vapply(sets, \(set) is.null(set$from), NA))) {
    rows <- lapply(sets, \(set) as.integer(position_among_all(set)))
    return(list(n = n, from = NULL, to = NULL, rows = rows))
  }
  froms <- lapply(sets, `[[`, "from")
  from <- unlist(froms, use.names = FALSE)
  to <- unlist(lapply(sets, `[[`, "to"), use.names = FALSE)
  row <- data.table::frankv(list(from, to), ties.method = "dense")
  source <- replace(integer(max(row, 0L)), row, seq_along(row))
  sizes <- lengths(froms)
  rows <- Map(
    \(size, last) row[last - size + seq_len(size)], sizes, cumsum(sizes)
  )
  list(n = n, from = from[source], to = to[source], rows = rows)
}
