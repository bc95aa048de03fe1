# A pair set is any list with `n`, `from` and `to`: distinct pairs with
# `from < to`, sorted by `from` and then `to`. Without `from` and `to` it is all
# the pairs, in that same order.
#
# Its pairing says which pairs exist. With `directed = TRUE` they are ordered,
# so `from` may be the larger. With `sides`, the numbers of rows and columns,
# each joins a row to a column. Either way `from` and `to` are always there.

pair_set <- function(x) {
  c(list(n = x[["n"]], from = x[["from"]], to = x[["to"]]), pairing(x))
}

new_pairing <- function(directed = FALSE, sides = NULL) {
  c(
    list(), if (directed) list(directed = TRUE),
    if (!is.null(sides)) list(sides = sides)
  )
}

pairing <- function(x) {
  new_pairing(is_directed(x), x[["sides"]])
}

is_directed <- function(x) {
  isTRUE(x[["directed"]])
}

is_bipartite <- function(x) {
  !is.null(x[["sides"]])
}

is_symmetric <- function(x) {
  !is_directed(x) && !is_bipartite(x)
}

word_pairing <- function(x) {
  kinds <- c("directed", "bipartite", "undirected")
  kinds[c(is_directed(x), is_bipartite(x), TRUE)][1L]
}

possible_pairs_count <- function(x) {
  if (is_bipartite(x)) {
    return(prod(x[["sides"]]))
  }
  all_pairs_count(x[["n"]]) * (1 + is_directed(x))
}

all_pairs_count <- function(n) {
  as.double(n) * (n - 1) / 2
}

stored_pairs_count <- function(pairs) {
  if (is.null(pairs$from)) all_pairs_count(pairs$n) else length(pairs$from)
}

silent_pairs_count <- function(pairs) {
  possible_pairs_count(pairs) - stored_pairs_count(pairs)
}

has_silent_pairs <- function(pairs) {
  stored_pairs_count(pairs) < possible_pairs_count(pairs)
}

# The same pair set with its index arrays spelt out.
explicit_pairs <- function(pairs) {
  n <- pairs$n
  if (!is.null(pairs$from)) {
    return(pair_set(pairs))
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
    ends <- list(n = n, from = pairs$from[rows], to = pairs$to[rows])
    return(c(ends, pairing(pairs)))
  }
  before <- all_pairs_count(n) - all_pairs_count(n - seq_len(n) + 1)
  from <- findInterval(rows, before, left.open = TRUE)
  list(n = n, from = from, to = as.integer(rows - (before - seq_len(n))[from]))
}

# Where each pair stands among all pairs.
position_among_all <- function(pairs) {
  from <- pairs$from
  if (is.null(from)) {
    return(seq_len(all_pairs_count(pairs$n)))
  }
  node <- seq_len(pairs$n)
  ((node - 1) * (pairs$n - node / 2) - node)[from] + pairs$to
}

# The first pair that could be in the set and is not, as a pair set.
first_silent_pair <- function(pairs) {
  n <- pairs$n
  rows <- pairs[["sides"]][["rows"]]
  pairs <- explicit_pairs(pairs)
  partners <- function(node) {
    before <- rows %||% if (is_directed(pairs)) 0L else node
    setdiff(before + seq_len(n - before), node)
  }
  possible <- if (is_symmetric(pairs)) n - seq_len(n) else length(partners(1L))
  from <- match(TRUE, tabulate(pairs$from, n) < possible)
  to <- setdiff(partners(from), pairs$to[pairs$from == from])[1L]
  list(n = n, from = from, to = to)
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
  union <- list(n = n, from = from[source], to = to[source], rows = rows)
  c(union, pairing(sets[[1L]]))
}

# A number for each ordered pair of `n` nodes, by which to match pairs.
pair_keys <- function(pairs, n) pairs$from + as.double(n) * pairs$to
