# A pair set is any list with `n`, `from` and `to`: distinct pairs with
# `from < to`, sorted by `from` and then `to`. Without `from` and `to` it is all
# the pairs, in that same order.

all_pairs_count <- function(n) {
  as.double(n) * (n - 1) / 2
}

stored_pairs_count <- function(pairs) {
  if (is.null(pairs$from)) all_pairs_count(pairs$n) else length(pairs$from)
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

#' Each node's list of neighbours
#'
#' @param pairs A pair set.
#' @param type Integer vector: for each pair, the row that it reads in a table
#'   of weights. `NULL` gives each pair its own row.
#' @return A list for [graph_product()] and the other graph routines.
#' @noRd
pair_graph <- function(pairs, type = NULL) {
  check_limit(stored_pairs_count(pairs), "pairs")
  .Call(C_pair_graph, pairs, type, thread_count())
}

#' Multiply by the symmetric matrix that holds `weight[type]` at stored pairs
#'
#' @param graph From [pair_graph()].
#' @param weight Double vector, one per type.
#' @param x Double vector of length N, or matrix with N rows.
#' @noRd
graph_product <- function(graph, weight, x) {
  .Call(C_graph_product, graph, weight, x, thread_count())
}
