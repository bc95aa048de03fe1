# A type table has a row of `values` for each of some `types` of pair, or for
# all of them if that is `NULL`. The other types are silent in it. Several such
# tables stand side by side in a list, as src/core/type-table.h reads them.

new_type_table <- function(values, types = NULL) {
  list(values = values, width = ncol(values), types = types)
}

# From a matrix with a row per value of a variable.
type_table <- function(frame, variable, table, layout) {
  if (!leaves_zeros_silent(frame, variable)) {
    return(new_type_table(by_type(variable, table, layout)))
  }
  rows <- variable$index[layout$example]
  types <- which(rows > 1L)
  new_type_table(table[rows[types], , drop = FALSE], types)
}

# Is a stored pair silent in a variable where that is 0? Over epochs a 0 may be
# a tie that has ended, and a variable with owners has no one value for a pair.
leaves_zeros_silent <- function(frame, variable) {
  frame$sparse && is.null(frame$epochs) && is.null(variable$owner)
}

# The same as a plain matrix, with a row for every type.
by_type <- function(variable, table, layout) {
  if (is.null(variable$owner)) {
    return(table[variable$index[layout$example], , drop = FALSE])
  }
  sums <- sum_by_group(
    table[variable$index, , drop = FALSE] * variable$times, variable$owner,
    length(variable$source$index)
  )
  sums[layout$example, , drop = FALSE]
}

# In a directed frame, the table of the arcs back.
reversed_table <- function(table) {
  types <- table$types %||% seq_len(nrow(table$values))
  new_type_table(table$values, types + 2L * (types %% 2L) - 1L)
}

table_columns <- function(table, columns) {
  new_type_table(table$values[, columns, drop = FALSE], table$types)
}

# For each of so many `types`, the sum of the tables' columns times `weights`.
combine_columns <- function(tables, weights, types) {
  owner <- rep.int(seq_along(tables), vapply(tables, `[[`, 0L, "width"))
  sum <- numeric(types)
  for (i in unique(owner[weights != 0])) {
    rows <- tables[[i]]$types %||% seq_len(types)
    sum[rows] <- sum[rows] + tables[[i]]$values %*% weights[owner == i]
  }
  sum
}

#' The sums of the products of the tables' columns, and of their squares
#'
#' @param weights Double vector, one per type.
#' @return A list of two square matrices, `products` and `squares`.
#' @noRd
column_products <- function(tables, weights) {
  .Call(C_column_products, tables, as.double(weights))
}
