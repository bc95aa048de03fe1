# A pair set is any list with `n`, `from` and `to`: distinct pairs with
# `from < to`, sorted by `from` and then `to`. Without `from` and `to` it is all
# the pairs, in that same order.

pair_set <- function(x) {
  list(n = x[["n"]], from = x[["from"]], to = x[["to"]])
}

all_pairs_count <- function(n) {
  as.double(n) * (n - 1) / 2
}

stored_pairs_count <- function(pairs) {
  if (is.null(pairs$from)) all_pairs_count(pairs$n) else length(pairs$from)
}

silent_pairs_count <- function(pairs) {
  all_pairs_count(pairs$n) - stored_pairs_count(pairs)
}

has_silent_pairs <- function(pairs) {
  stored_pairs_count(pairs) < all_pairs_count(pairs$n)
}

# The same pair set with its index arrays spelt out.
explicit_pairs <- function(pairs) {
  n <- pairs$n
  if (!is.null(pairs$from)) {
    return(list(n = n, from = pairs$from, to = pairs$to))
  }
  later <- n - seq_len(n)
  list(
    n = n, from = rep.int(seq_len(n), later),
    to = sequence(later, from = seq_len(n) + 1L)
  )
}

# The nodes of some `rows` of a pair set.
pairs_at <- function(pairs, rows) {
  n <- pairs$n
  if (!is.null(pairs$from)) {
    return(list(n = n, from = pairs$from[rows], to = pairs$to[rows]))
  }
  before <- all_pairs_count(n) - all_pairs_count(n - seq_len(n) + 1)
  from <- findInterval(rows - 1, before)
  list(n = n, from = from, to = as.integer(rows - before[from] + from))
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
