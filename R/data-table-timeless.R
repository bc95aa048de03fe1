# Static layers in a table whose other layers have times.

# The rows of the layers that have no time at all, if other rows have one.
timeless_rows <- function(table, roles, settings) {
  if (is.null(roles[["layer"]]) || is.null(roles[["time"]])) {
    return(integer())
  }
  values <- \(j) table_column(table, j, settings)$values
  columns <- lapply(c(roles[["time"]], roles[["end"]]), values)
  blank <- Reduce(`&`, lapply(columns, is_missing_cell))
  if (all(blank) || !any(blank)) {
    return(integer())
  }
  layer <- written_column(table, roles[["layer"]])
  which(!layer %in% layer[!blank])
}

is_missing_cell <- function(x) {
  if (is.character(x) || is.factor(x)) x %in% c(missing_words, NA) else is.na(x)
}

# As table_rows(), with the names of the `static_layers`. Their rows borrow the
# times of another row, which leaves the clock as it would be without them.
mixed_table_rows <- function(table, roles, settings) {
  timeless <- timeless_rows(table, roles, settings)
  if (length(timeless) == 0L) {
    return(table_rows(table, roles, settings))
  }
  lender <- seq_len(table$rows)[-timeless][1L]
  for (j in c(roles[["time"]], roles[["end"]])) {
    table$columns[[j]][timeless] <- table$columns[[j]][lender]
  }
  rows <- table_rows(table, roles, settings)
  rows$static_layers <- rows$layers[unique(rows$layer[timeless])]
  inform(
    "Read as static, for lack of times: layer ",
    enumerate(quoted(rows$static_layers)), "."
  )
  rows
}
