# Tables that are a matrix, with or without names, and no list of edges.

is_open_to_guess <- function(table, settings) {
  length(settings$given) == 0L && is.null(settings$format) &&
    is.null(table$stated)
}

# The matrix that a table holds, or NULL.
table_matrix <- function(table, settings) {
  asked <- identical(settings$format, "matrix")
  if (!asked && !may_be_matrix(table, settings)) {
    return(NULL)
  }
  cells <- if (isTRUE(settings$bipartite)) {
    table_rectangle(table, settings)
  } else {
    other <- if (asked) table_rectangle else oblong_cells
    square_cells(table, settings, asked) %||% other(table, settings)
  }
  if (asked && is.null(cells)) {
    raise_error(
      "data", "The table in ", table$source, " is no matrix of numbers.",
      remedy = "Keep only the cells and their names, or change `format`."
    )
  }
  cells
}

# A survey is square if its respondents are one more than their nominations.
may_be_matrix <- function(table, settings) {
  survey <- table$rows == length(table$columns) &&
    !is.null(nomination_columns(table, settings)) &&
    !anyDuplicated(table$columns[[1L]])
  is_open_to_guess(table, settings) && !survey
}

# The first way to cut a square from the table that its names or cells bear out.
square_cells <- function(table, settings, asked) {
  table <- without_remarks(table)
  for (shape in matrix_shapes(table)) {
    cells <- matrix_cells(table, shape, settings)
    sure <- asked || shape$certain
    if (!is.null(cells) && (sure || has_matrix_pattern(cells))) {
      dimnames(cells) <- list(shape$row_names, shape$column_names)
      return(cells)
    }
  }
}

# Where the header names every row, other columns that hold no numbers are no
# part of the matrix.
without_remarks <- function(table) {
  if (table$rows < 3L || table$rows + 1L >= length(table$columns)) {
    return(table)
  }
  rows <- id_text(unlist(table$columns[[1L]]))
  kept <- table$names %in% rows | vapply(table$columns, is_numbers, NA)
  kept[1L] <- TRUE
  if (all(rows %in% table$names) && !all(kept)) {
    unused <- enumerate(column_label(table, which(!kept)))
    inform("Not part of the matrix: column ", unused, ".")
    table[c("columns", "names")] <- list(table$columns[kept], table$names[kept])
  }
  table
}

# Named rows of numbers that cannot be edges are a rectangle, or have a margin.
oblong_cells <- function(table, settings) {
  width <- length(table$columns)
  if (width < 4L || heads_edges(table$names)) {
    return(NULL)
  }
  top <- take_table_rows(table, seq_len(min(table$rows, layout_sample_size)))
  cells <- if (has_named_rows(top)) table_rectangle(table, settings)
  if (length(suppressMessages(drop_margins(cells))) < length(cells)) {
    return(cells)
  }
  check_square(table)
  if (!is.null(cells) && rules_out_edges(cells, table, settings)) cells
}

# Edges seldom have names of their own, many columns after an index, or numbers
# for a header.
rules_out_edges <- function(cells, table, settings) {
  cornered <- !nzchar(table$names[1L]) && any(nzchar(table$names)) &&
    (ncol(cells) > length(role_names) || !is_numbers(rownames(cells)))
  (cornered || has_numbered_columns(table) || !may_hold_pairs(cells)) &&
    is.null(nomination_columns(table, settings))
}

has_named_rows <- function(table) {
  named <- !is.null(table$row_names) ||
    (!anyDuplicated(table$columns[[1L]]) && names_rows_first(table))
  named && all(vapply(table$columns[-1L], is_numbers, NA))
}

# A table whose header names its rows is a matrix, though one that is cut off,
# or has another below it, is not square.
check_square <- function(table) {
  header <- table$names[-1L]
  size <- length(header)
  smallest <- if (has_header(table)) 3L else length(role_names)
  if (size < smallest || table$rows == size) {
    return()
  }
  first <- id_text(utils::head(table$columns[[1L]], 2L * size))
  named <- sum(first %in% header) >= max(2, table$rows / 2) &&
    !anyDuplicated(first) && !setequal(first, table$names)
  if (named || (has_header(table) && identical(first[seq_len(size)], header))) {
    lone <- c(setdiff(first, header), setdiff(header, first), header)[1L]
    raise_error(
      "data", "The matrix in ", table$source, " is ",
      word_shape(c(table$rows, size)), ", not square: see ", quoted(lone), ".",
      remedy = paste(
        "Give each node one row and one column, and remove any others.",
        "If its rows are edges, set `from` and `to`."
      )
    )
  }
}

# Each shape says which `rows` and `columns` would be cells, what their names
# are, and whether the names alone make it `certain`. The names of the rows come
# first or last, and perhaps after an index.
matrix_shapes <- function(table) {
  width <- length(table$columns)
  spare <- width - table$rows
  if (width < 2L || !spare %in% -1:2) {
    return(list())
  }
  header <- if (any(nzchar(table$names))) table$names
  shape <- list(rows = seq_len(table$rows), columns = seq_len(width))
  if (spare <= 0L) {
    shape <- if (is.null(header)) {
      headless_shape(table, shape)
    } else if (spare == 0L) {
      headed_shape(table, shape, header)
    }
    return(Filter(length, list(shape)))
  }
  text <- function(j) {
    if (is.atomic(table$columns[[j]])) id_text(written_column(table, j))
  }
  if (spare == 2L && !is_counter(text(1L))) {
    return(list())
  }
  Filter(length, lapply(c(spare, width), function(j) {
    shape$columns <- setdiff(spare:width, j)
    named_rows_shape(shape, text(j), header[shape$columns], first = j == 1L)
  }))
}

headed_shape <- function(table, shape, header) {
  certain <- names_agree(table$row_names, header)
  # Nodes named u, v and w are told from such columns by their symmetry.
  mirrored <- length(header) > 2L && all(nchar(header) == 1L) && {
    cells <- do.call(cbind, table$columns)
    identical(cells, t(cells)) && all(diag(cells) %in% 0)
  }
  if (certain || mirrored || !heads_pairs(header)) {
    c(shape, list(
      certain = certain, row_names = if (certain) table$row_names,
      column_names = header
    ))
  }
}

names_agree <- function(rows, columns) {
  length(rows) > 0L &&
    (setequal(rows, columns) || setequal(make.names(rows), columns))
}

named_rows_shape <- function(shape, labels, header, first) {
  # If only some names agree, the matrix is refused by the name that does not.
  at <- match_names(caseless(tidy_text(header)), caseless(tidy_text(labels)))
  certain <- names_agree(labels, header) ||
    (mostly(!is.na(at)) && length(at) > 2L)
  if (all(!anyNA(at), !anyDuplicated(at), length(at) > 0L)) {
    header <- labels[at]
  }
  shape[c("certain", "row_names", "column_names")] <- list(
    certain, labels, header
  )
  if (certain) {
    return(shape)
  }
  if (may_name_rows(labels, header, first)) settle_matrix_names(shape)
}

# Numbers do so only in the `first` column, and without a header only if they
# count the rows.
may_name_rows <- function(labels, header, first) {
  numbers <- first && (!is.null(header) || is_counter(labels))
  length(labels) > 0L && !anyDuplicated(labels) && !heads_pairs(header) &&
    (numbers || !any(looks_like_number(labels)))
}

# Where the rows or the columns are merely counted, the others name the nodes.
# So do the rows if the header only puts a prefix before their names.
settle_matrix_names <- function(shape) {
  labels <- shape$row_names
  header <- shape$column_names
  if (is.null(header)) {
    return(shape)
  }
  prefixes <- substring(header, 1L, nchar(header) - nchar(labels))
  prefixed <- length(unique(prefixes)) == 1L && all(endsWith(header, labels))
  counted <- length(unique(name_shape(header))) == 1L &&
    is_counter(sub("^\\D*", "", header))
  if (is_counter(labels) && !is_made_up(header)) {
    shape$row_names <- header
  } else if (prefixed || counted) {
    shape$column_names <- labels
  }
  shape
}

# Nodes that are numbers make a header that passes for a row.
headless_shape <- function(table, shape) {
  top <- vapply(table$columns, \(column) id_text(column[1L]), "")
  if (length(top) < table$rows) {
    if (anyDuplicated(top) || length(top) < 4L - is_counter(top)) {
      return(NULL)
    }
    shape$rows <- shape$rows[-1L]
    shape$column_names <- top
  }
  c(shape, list(certain = FALSE, row_names = table$row_names))
}

# Numbers, or NULL if the cells are text and the table may be something else.
matrix_cells <- function(table, shape, settings) {
  columns <- lapply(table$columns[shape$columns], `[`, shape$rows)
  size <- length(shape$rows)
  if (!all(vapply(columns, \(x) is.numeric(x) || is.logical(x), NA))) {
    columns <- lapply(columns, tidy_text)
  }
  values <- unlist(columns, use.names = FALSE)
  if (length(values) != size^2) {
    return(NULL)
  }
  if (is.character(values)) {
    diagonal <- seq(1L, size^2, by = size + 1L)
    values[intersect(diagonal, which(values == "-"))] <- "0"
    if (!shape$certain && !is_numbers(values)) {
      return(NULL)
    }
    blank <- values %in% ""
    values <- parse_values(list(
      values = values, label = "the matrix", dec = settings$dec,
      foreign = table$foreign,
      place = \(cell) table$place(shape$rows[(cell - 1L) %% size + 1L])
    ))
    # Among marks such as "x", a blank is no interaction, as in a matrix in R.
    if (is.character(values)) values[blank] <- ""
  }
  matrix(values, size, size)
}

# A few edges can fill a square too, but not with a matrix's diagonal.
has_matrix_pattern <- function(cells) {
  diagonal <- diag(cells)
  smallest <- if (length(unique(diagonal)) == 1L) 3L else 4L
  nrow(cells) > 6L || all(diagonal %in% c(0, NA)) ||
    (nrow(cells) >= smallest && identical(cells, t(cells))) ||
    (nrow(cells) > 3L && !may_hold_pairs(cells))
}

# Are there neighbouring columns of whole numbers, not just 0 and 1, that could
# be the ends of edges? Those seldom agree within a row.
may_hold_pairs <- function(cells) {
  any(vapply(seq_len(ncol(cells) - 1L), function(j) {
    ends <- cells[, j + 0:1, drop = FALSE]
    !anyNA(ends) && could_be_ids(ends, alone = FALSE) &&
      mean(ends[, 1L] == ends[, 2L]) < 0.25
  }, NA))
}

matrix_interactions <- function(cells, table, settings) {
  inform(
    "Read ", table$source, " as a ", word_shape(dim(cells)), " matrix",
    if (length(table$skipped) > 0L) paste0("; ", table$skipped), "."
  )
  warn_of_blanks(cells, table)
  read <- within_source(table$source, read_cells(cells, settings))
  reshape_interactions(read, settings$nodes, settings$step, settings$drop_empty)
}

# Errors say which `source` they are about.
within_source <- function(source, code) {
  withCallingHandlers(
    code,
    anysbm_error = \(error) raise_within(paste0("In ", source, ": "), error)
  )
}
