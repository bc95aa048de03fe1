#' Turn `interactions` into arrays, data frames and graphs
#'
#' [as_interactions()] reads each of these forms back. An array holds no times,
#' and a data frame holds neither the step nor nodes without interactions, so
#' give `step` and `nodes` again, and for both `directed` or `bipartite`. A
#' dense form larger than `options(anysbm.max_bytes)` is refused at once, with
#' its size.
#'
#' * `as.array()` gives N x N, or N x N x T for snapshots or layers. A bipartite
#'   network has its rows and columns in place of N x N.
#' * `as.matrix()` and `as_sparse_matrix()` give N x N, summed over snapshots
#'   and layers. As with [sum()], a pair that is ever unobserved is `NA`.
#' * `as.data.frame()` gives one row per pair or spell that is not 0, with the
#'   columns `from` and `to`, and where they apply `start`, `end`, `layer` and
#'   `value`. A spell lasts from the time `start` until just before `end`.
#' * `as_igraph()` gives a graph with one edge for each such row, and keeps
#'   everything, including direction, the clock, planted labels and the node
#'   table. Its edge attributes are `start` and `end` (the first and last
#'   snapshot), `layer`, and `weight` for numbers or else `value`. The vertex
#'   attribute `type` is `TRUE` for the columns of a bipartite network.
#' * `t()` reverses every arc, or swaps the two sides.
#' * `dim()` and `dimnames()` describe the array without building it.
#'
#' @param x An `interactions` object. `as_sparse_matrix()` and `as_igraph()`
#'   take any source of [as_interactions()]. `as_igraph()` also takes a fit, and
#'   gives its data with the vertex attributes `block` and `probability`.
#' @param row.names,optional As in [as.data.frame()].
#' @param ... Not used.
#' @return An array, a matrix, a `dsCMatrix` (a `dgCMatrix` if directed or
#'   bipartite), a data frame, an igraph graph or `interactions`.
#' @examples
#' model <- sbm_model(4, 2, law_markov(0.6, 0.8), law_markov(0.2, 0.5), 3)
#' x <- sample_interactions(model)
#' dim(x)
#' as.array(x)
#' as_sparse_matrix(x)
#' as.data.frame(x)
#' @method as.array interactions
#' @export
as.array.interactions <- function(x, ...) {
  check_no_dots(...)
  x <- check_interactions(x)
  check_memory(
    8 * prod(dim(x)), paste("A dense", word_shape(dim(x)), "array"),
    "Use as_sparse_matrix(), as.data.frame() or subset()."
  )
  cells <- array_cells(x)
  value <- cells$value %||% 1
  dense <- array(zero_like(value), dim(x), dimnames(x))
  dense[cbind(cells$from, column_of(cells$to, x), cells$slice)] <- value
  if (is_symmetric(x)) {
    dense[cbind(cells$to, cells$from, cells$slice)] <- value
  }
  dense
}

#' @rdname as.array.interactions
#' @method as.matrix interactions
#' @export
as.matrix.interactions <- function(x, ...) {
  check_no_dots(...)
  as.array(sum_slices(check_interactions(x)))
}

#' @rdname as.array.interactions
#' @export
as_sparse_matrix <- function(x) {
  x <- sum_slices(as_interactions(x))
  check_numbers(x, "A sparse matrix", "Use as.matrix() or as.data.frame().")
  rows <- filled_rows(x)
  Matrix::sparseMatrix(
    rows$from, column_of(rows$to, x),
    x = listed_values(rows),
    dims = dim(x), dimnames = dimnames(x), symmetric = is_symmetric(x)
  )
}

#' @rdname as.array.interactions
#' @export
as.data.frame.interactions <- function(x, row.names = NULL, optional = FALSE,
                                       ...) {
  x <- check_interactions(x)
  rows <- edge_columns(x, timed_spells)
  rows$from <- x$nodes[rows$from]
  rows$to <- x$nodes[rows$to]
  frame <- list2DF(rows)
  row.names(frame) <- row.names
  frame
}

#' @rdname as.array.interactions
#' @export
dim.interactions <- function(x) {
  x <- check_format(x)
  layers <- x[["layers"]]
  extent <- unname(x[["sides"]]) %||% c(x$n, x$n)
  c(extent, x[["snapshots"]], if (!is.null(layers)) length(layers))
}

#' @rdname as.array.interactions
#' @export
dimnames.interactions <- function(x) {
  rank <- length(dim(x))
  names <- list(x$nodes, x$nodes)
  if (is_bipartite(x)) {
    check_stored_pairing(x)
    require_intact(are_node_names(x$nodes, x$n), "nodes")
    names <- unname(by_side(x$nodes, x$sides))
  }
  c(names, list(names(x[["layers"]])))[seq_len(rank)]
}

#' @rdname as.array.interactions
#' @method t interactions
#' @export
t.interactions <- function(x) {
  x <- check_interactions(x)
  if (is_bipartite(x)) {
    origin <- by_side(seq_len(x$n), x$sides)
    swapped <- join_sides(x$nodes[origin$columns], x$nodes[origin$rows])
    position <- order(c(origin$columns, origin$rows))
    return(move_nodes(x, position, swapped$nodes, swapped$sides))
  }
  if (!is_directed(x)) {
    return(x)
  }
  map_layers(x, function(layer) {
    rows <- replace(unclass(layer), c("from", "to"), list(layer$to, layer$from))
    sort_layer(layer, rows, layer$nodes, NULL)
  })
}

# The column of the array that each of some nodes has.
column_of <- function(node, x) {
  if (is_bipartite(x)) node - x$sides[["rows"]] else node
}

holds_numbers <- function(x) {
  is.null(x$value) || is.double(x$value)
}

check_numbers <- function(x, what, remedy) {
  if (!all(vapply(layers_of(x), holds_numbers, NA))) {
    raise_error(
      "data", what, " needs numbers, and `x` holds categories or lists.",
      remedy = remedy
    )
  }
}

# The cells that are not 0, and of a symmetric array only the upper ones.
array_cells <- function(x) {
  if (is_temporal(x)) {
    span <- x$end - x$start + 1L
    return(list(
      from = rep.int(x$from, span), to = rep.int(x$to, span),
      slice = sequence(span, x$start), value = rep(x$value, span)
    ))
  }
  if (length(timed_layers(x)) > 0L) {
    raise_error(
      "data", "Layers that change over time do not fit in one array.",
      remedy = "Take one at a time, with subset(x, layers = )."
    )
  }
  cells <- edge_columns(x)
  if (x$kind == "layered") {
    cells$slice <- match(cells$layer, names(x$layers))
  }
  cells
}

# The static network of sums over snapshots and layers.
sum_slices <- function(x) {
  if (x$kind == "static") {
    return(x)
  }
  check_numbers(
    x, "A sum over layers", "Take one at a time, with subset(x, layers = )."
  )
  rows <- edge_columns(map_temporal(x, function(layer) {
    value <- (layer$value %||% 1) * (layer$end - layer$start + 1)
    static_from_edges(layer$nodes, layer$from, layer$to, value, layer)
  }))
  static_from_edges(x$nodes, rows$from, rows$to, listed_values(rows), x)
}

# One row per pair or spell, with nodes as positions. `spells` gives the rows of
# a temporal layer.
edge_columns <- function(x, spells = filled_rows) {
  parts <- lapply(unname(layers_of(x)), function(layer) {
    timed <- is_temporal(layer)
    rows <- if (timed) spells(layer) else filled_rows(layer)
    ones <- holds_numbers(rows) && isTRUE(all(rows$value == 1))
    rows[c("from", "to", if (timed) c("start", "end"), if (!ones) "value")]
  })
  if (x$kind == "layered") bind_layers(parts, names(x$layers)) else parts[[1L]]
}

bind_layers <- function(parts, layers) {
  sizes <- vapply(parts, \(part) length(part$from), 0L)
  present <- unique(unlist(lapply(parts, names)))
  c(
    stack_records(parts, sizes, setdiff(present, "value")),
    list(layer = rep.int(layers, sizes)),
    stack_records(parts, sizes, intersect(present, "value"), absent = 1)
  )
}
