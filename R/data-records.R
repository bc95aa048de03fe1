# Records are a named list of columns of one length: lines of text, the rows of
# a network, the attributes of its nodes.

# An NA in `index` gives missing values.
take_records <- function(records, index) {
  lapply(records, `[`, index)
}

row_fields <- c("from", "to", "layer", "value", "start", "end")

# Only those fields of `rows` that hold one element per row.
take_rows <- function(rows, index) {
  take_records(rows[intersect(row_fields, names(rows))], index)
}

# The `columns` of several `tables` of the given `sizes`, one below the other. A
# table that lacks one has NA there, or the value `absent`. Pieces of different
# types go through `unify` first.
stack_records <- function(tables, sizes, columns, absent = NULL,
                          unify = as.list) {
  lapply(stats::setNames(nm = columns), function(name) {
    pieces <- lapply(unname(tables), `[[`, name)
    filler <- absent %||% Find(Negate(is.null), pieces)[NA_integer_]
    pieces <- Map(\(piece, size) piece %||% rep(filler, size), pieces, sizes)
    types <- lapply(pieces, \(piece) c(mode(piece), oldClass(piece)))
    mixed <- length(unique(types)) > 1L
    do.call(c, if (mixed) lapply(pieces, unify) else pieces)
  })
}
