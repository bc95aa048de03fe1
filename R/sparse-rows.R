# A matrix of nodes by blocks in which few entries are not 0, as the beliefs
# are among many blocks. It lists each row's `count` of entries, with their
# `column` and `value`. The functions here take a plain matrix too.

# Gives a plain matrix if that is no larger.
new_sparse_rows <- function(entries, columns, dimnames = NULL) {
  x <- structure(
    c(entries, list(columns = columns, names = dimnames)),
    class = "anysbm_sparse_rows"
  )
  if (12 * length(x$value) < 8 * prod(dim(x))) x else as.matrix(x)
}

as_sparse_rows <- function(x) {
  new_sparse_rows(large_entries(x, 0), ncol(x), dimnames(x))
}

#' @export
dim.anysbm_sparse_rows <- function(x) c(length(x$count), x$columns)

#' @export
as.matrix.anysbm_sparse_rows <- function(x, ...) {
  matrix <- array(0, dim(x), x$names)
  matrix[cbind(owners(x$count), x$column)] <- x$value
  matrix
}

# The `count`, `column` and `value` of the entries above `least`.
large_entries <- function(x, least) {
  if (!is.list(x)) {
    return(.Call(C_large_entries, x, least))
  }
  kept <- x$value > least
  list(
    count = tabulate(owners(x$count)[kept], length(x$count)),
    column = x$column[kept], value = x$value[kept]
  )
}

largest_entries <- function(x) {
  if (!is.list(x)) {
    return(row_maxima(x))
  }
  group_maxima(x$value, owners(x$count), nrow(x))
}

# Each row's entry in its own one of the `columns`, which may be NA.
entries_at <- function(x, columns) {
  if (!is.list(x)) {
    return(x[cbind(seq_along(columns), columns)])
  }
  rows <- owners(x$count)
  found <- which(x$column == columns[rows])
  replace(0 * columns, rows[found], x$value[found])
}

with_columns_ordered <- function(x, order, dimnames) {
  dimnames <- lapply(dimnames, as.character)
  if (!is.list(x)) {
    return(`dimnames<-`(x[, order, drop = FALSE], dimnames))
  }
  x$column <- match(x$column, order)
  x$names <- dimnames
  x
}

check_sparse_rows <- function(x) {
  count <- x[["count"]]
  require_fields(probabilities = all(
    are_integers(count, NA, min = 0L), are_integers(x[["columns"]]),
    has_shape(x[["names"]], "list", 2L)
  ) && all(
    are_integers(x[["column"]], sum(as.double(count)), max = x$columns),
    has_shape(x[["value"]], "double", length(x[["column"]])),
    mapply(is_bare, x$names, "character", dim(x))
  ))
  x
}
