# Matrices, arrays and tables as sources.

#' @rdname as_interactions
#' @export
as_interactions.matrix <- function(x, ..., nodes = NULL, symmetrise = NULL) {
  if (any(c("from", "to") %in% ...names()) || has_edge_header(x)) {
    edges <- as.data.frame(x)
    return(as_interactions(edges, ..., nodes = nodes, symmetrise = symmetrise))
  }
  reject_inapplicable("a matrix", ...)
  reshape_interactions(read_cells(x, symmetrise), nodes)
}

# As from cbind(from = , to = ). Single letters may well be nodes.
has_edge_header <- function(x) {
  header <- as.character(colnames(x))
  is.null(rownames(x)) && length(header) <= length(role_names) &&
    names_the_nodes(grep("^\\D\\D+$", header, value = TRUE))
}

#' @rdname as_interactions
#' @export
as_interactions.array <- function(x, ..., nodes = NULL, along = NULL,
                                  step = NULL, drop_empty = FALSE,
                                  symmetrise = NULL) {
  if (is.list(x) && length(dim(x)) == 1L) {
    return(as_interactions(
      c(x), ...,
      nodes = nodes, along = along, step = step, drop_empty = drop_empty,
      symmetrise = symmetrise
    ))
  }
  reject_inapplicable("an array", ...)
  x <- nodes_first(x)
  read <- if (check_along(along) == "time") {
    read_cells(x, symmetrise)
  } else {
    as_interactions(array_slices(x), along = along, symmetrise = symmetrise)
  }
  reshape_interactions(read, nodes, step, drop_empty)
}

#' @export
as_interactions.table <- function(x, ...) {
  as_interactions(square_table(unclass(x)), ...)
}

#' @export
as_interactions.ftable <- function(x, ...) {
  as_interactions(as.table(x), ...)
}

#' @export
as_interactions.dist <- function(x, ..., nodes = NULL) {
  reject_inapplicable("a `dist` object", ...)
  names <- source_node_names(attr(x, "Labels"), attr(x, "Size"))
  rows <- c(explicit_pairs(list(n = length(names))), list(value = c(x)))
  reshape_interactions(static_from_rows(names, rows, "listed"), nodes)
}

#' @export
as_interactions.Matrix <- function(x, ..., nodes = NULL, symmetrise = NULL) {
  reject_inapplicable("a matrix", ...)
  problem <- methods::validObject(x, test = TRUE)
  if (is.character(problem)) {
    raise_damaged(problem[1L])
  }
  read <- if (methods::is(x, "sparseMatrix")) {
    read_sparse_cells(x, symmetrise)
  } else {
    read_cells(as.matrix(x), symmetrise)
  }
  reshape_interactions(read, nodes)
}

# table(from, to) lists on each side only the nodes that it saw there.
square_table <- function(x) {
  rows <- rownames(x)
  columns <- if (length(dim(x)) %in% 2:3) colnames(x)
  transposed <- length(dim(x)) == 3L && setequal(columns, dimnames(x)[[3L]])
  if (transposed || is.null(columns) || setequal(rows, columns)) {
    return(x)
  }
  names <- union(rows, columns)
  slices <- prod(dim(x)[-(1:2)])
  square <- array(0, c(length(names), length(names), slices))
  square[match(rows, names), match(columns, names), ] <- x
  array(
    square, c(dim(square)[1:2], dim(x)[-(1:2)]),
    c(list(names, names), dimnames(x)[-(1:2)])
  )
}

nodes_first <- function(x) {
  extent <- dim(x)
  if (length(extent) == 3L && extent[3L] > 0L) {
    if (extent[1L] == extent[2L]) {
      reject_time_first_cube(x)
      return(x)
    }
    if (extent[2L] == extent[3L]) {
      inform("Read the ", word_shape(extent), " array as T x N x N.")
      return(aperm(x, c(2L, 3L, 1L)))
    }
  }
  raise_error(
    "data", "`x` is an array of shape ", word_shape(extent),
    ", not N x N x T with T of at least 1.",
    remedy = "Put the nodes first, as in aperm(x, c(1, 3, 2))."
  )
}

# When T equals N the shape cannot tell, so a cube that is symmetric only when
# read as T x N x N is refused.
reject_time_first_cube <- function(x) {
  mirrors <- \(order) identical(as.vector(x), as.vector(aperm(x, order)))
  cube <- all(dim(x) == nrow(x))
  if (cube && !mirrors(c(2L, 1L, 3L)) && mirrors(c(1L, 3L, 2L))) {
    raise_error(
      "data", "`x` is a ", word_shape(dim(x)), " array that is symmetric in ",
      "its last two dimensions, not its first two.",
      remedy = "If time comes first, pass aperm(x, c(2, 3, 1))."
    )
  }
}

array_slices <- function(x) {
  slices <- lapply(seq_len(dim(x)[3L]), function(slice) {
    array(x[, , slice], dim(x)[1:2], dimnames(x)[1:2])
  })
  stats::setNames(slices, dimnames(x)[[3L]])
}
