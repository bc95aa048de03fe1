# Neighbour lists of a pair set, and products with its matrix.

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
