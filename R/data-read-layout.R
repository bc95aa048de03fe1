# Where the table is in a text, and how it is written. A `layout` has the `sep`,
# the column `names`, the line on which the rows `start`, the fields of some of
# them as a `sample`, the number of `titles` and comments above them, and
# whether those call the network `directed`.

layout_sample_size <- 200L

directed_title <- "^\\W*(directed (graph|network)|arcs$)"

# NULL if the records hold no row.
find_layout <- function(records, file, form) {
  records <- take_records(records, !is_blank_line(records$text))
  declared <- capture(records$text[1L], "^\"?sep=([\t;,|])")[1L]
  comment <- is_comment_line(records$text, form$comment)
  comment[which(!is.na(declared))] <- TRUE
  lines <- utils::head(which(!comment), layout_sample_size)
  if (length(lines) == 0L) {
    return(NULL)
  }
  text <- records$text[lines]
  marked <- may_be_comment(text, form$comment)
  if (grepl(konect_opening, records$text[1L], perl = TRUE) &&
        any(grepl("\t", text)) && any(grepl("^[\\d\t]+ ", text, perl = TRUE))) {
    declared <- " "
  }
  sep <- form$sep %||% Find(Negate(is.na), declared) %||%
    guess_separator(if (all(marked)) text else text[!marked])
  rows <- field_rows(text, sep)
  top <- find_top(rows, marked, form$header, file, records$line[lines])
  body <- rows[seq_along(rows) >= top$row + top$header]
  above <- records$text[seq_len(lines[top$row] - 1L)]
  header <- if (top$header) rows[[top$row]]
  quoted <- all(startsWith(text[seq_along(rows) > top$row], "\""))
  names <- fit_header(header, body, quoted)
  commented <- if (!top$header) commented_names(above, sep, length(names))
  list(
    sep = sep, header = header, sample = body, titles = length(above),
    names = if (names_the_nodes(commented)) commented else names,
    commented = commented,
    directed = any(grepl(directed_title, fold_case(above))),
    start = records$line[lines[top$row]] + top$header
  )
}

# The `row` at which the table begins, and whether it is a `header`.
find_top <- function(rows, marked, header, file, lines) {
  width <- most_common(rev(lengths(rows)))
  filled <- vapply(rows, \(row) sum(nzchar(row)), 0L)
  fits <- filled >= min(2L, width) &
    (lengths(rows) == width | (lengths(rows) == width - 1L & !marked))
  first <- c(which(fits), 1L)[1L]
  named <- if (!isFALSE(header)) find_named_header(rows, first)
  if (!is.null(named)) {
    return(list(row = named, header = TRUE))
  }
  # What looks like a row of the table is no title, however short it is.
  cells <- unlist(rows[-seq_len(first - 1L)])
  first <- Position(
    \(row) any(row %in% setdiff(cells, "")) || all(looks_like_number(row)),
    replace(rows, marked, "#")[seq_len(first - 1L)],
    nomatch = first
  )
  header <- header %||% is_header(rows[[first]], rows[-seq_len(first)])
  if (is.na(header)) {
    reject_line(
      file, lines[first], "may be a header or a row",
      "Set `header` to TRUE or FALSE."
    )
  }
  top <- rows[[first]]
  title <- !header && length(top) != width && first < length(rows) &&
    !all(looks_like_number(top)) && !any(top %in% unlist(rows[-seq_len(first)]))
  list(row = first + title, header = header)
}

# Below the `first` full row, short words count only if numbers follow them. A
# header's names, or such as differ from them only in a number, do not recur.
find_named_header <- function(rows, first) {
  top <- utils::head(rows, first + 20L)
  senders <- grepl(
    paste(role_headers$from, collapse = "|"), header_key(unlist(top))
  )
  Find(function(at) {
    row <- rows[[at]]
    numbers <- \(at) any(looks_like_number(rows[at][[1L]]))
    plain <- at <= first || (!numbers(at) && numbers(at + 1L))
    named <- if (plain) names_the_nodes(row) else names_the_nodes_in_words(row)
    below <- unlist(Filter(\(x) !identical(x, row), rows[-seq_len(at)]))
    ends <- row[c(headed_columns(row, "from"), headed_columns(row, "to"))]
    named && !any(name_shape(ends) %in% name_shape(below))
  }, unique(owners(lengths(top))[senders]))
}

name_shape <- function(text) {
  gsub("[0-9]+", "0", text)
}

# NA when it cannot be told.
is_header <- function(row, below) {
  width <- most_common(lengths(below))
  below <- below[lengths(below) == width]
  if (length(below) == 0L || !(width - length(row)) %in% 0:1) {
    return(FALSE)
  }
  cells <- do.call(rbind, below)
  if (heads_matrix(row, cells)) {
    return(TRUE)
  }
  is_datum <- \(text) looks_like_number(text) | looks_like_date(text)
  data <- colMeans(matrix(by_distinct(c(cells), is_datum), nrow(cells))) > 0.5
  if (!is_datum(row[1L]) && numbers_the_columns(row, cells, data[1L])) {
    return(if (data[1L]) TRUE else NA)
  }
  if (any(is_datum(row))) {
    return(counts_from_zero(row) && !any(data[1:2], na.rm = TRUE))
  }
  above <- utils::tail(c("", row), width)
  if (any(data & !above %in% missing_words)) TRUE else heads_text(row, cells)
}

# A word of its own and then rising numbers, such as years. Unless the rows are
# `numbered`, one of them may begin so too: `id i j time`, or a distance of 0
# and then others. So the numbers must be a series, or unlike those below.
numbers_the_columns <- function(row, cells, numbered) {
  labels <- numeric_values(row[-1L])
  if (length(labels) < 3L || length(row) < ncol(cells) || anyNA(labels)) {
    return(FALSE)
  }
  distances <- labels[1L] == 0 && length(labels) == nrow(cells) + 1L
  below <- stats::na.omit(numeric_values(cells[, -1L]))
  outside <- labels < min(below, Inf) | labels > max(below, -Inf)
  all(
    is_whole(labels), !is.unsorted(labels, strictly = TRUE), !distances,
    numbered || length(unique(diff(labels))) == 1L || mostly(outside),
    nzchar(row[1L]), !name_shape(row[1L]) %in% name_shape(cells[, 1L]),
    !anyDuplicated(cells[, 1L])
  )
}

# What pandas writes above columns that have no names.
counts_from_zero <- function(row) {
  is_counter(row, from = 0L)
}

is_counter <- function(text, from = 0:1) {
  text[1L] %in% from &&
    identical(text, id_text(as.integer(text[1L]) + seq_along(text) - 1L))
}

# Names of columns that are also the names of the rows, or that follow a blank
# corner.
heads_matrix <- function(row, cells) {
  names <- utils::tail(row, ncol(cells) - 1L)
  if (anyDuplicated(cells[, 1L]) || anyDuplicated(names) || ncol(cells) < 3L) {
    return(FALSE)
  }
  unnamed <- counts_from_zero(names) || !any(looks_like_number(names))
  square <- nrow(cells) == length(names) ||
    nrow(cells) > layout_sample_size / 2
  cornered <- length(row) < ncol(cells) || !looks_like_number(row[1L])
  all(!nzchar(row[1L]), unnamed) ||
    all(square, cornered, cells[, 1L] %in% names)
}

# Where all is text, a header stands out only above marks, or if the nodes recur
# and it does not.
heads_text <- function(row, cells) {
  if (any(name_shape(row) %in% name_shape(cells))) {
    return(FALSE)
  }
  if (all(cells[, -1L] %in% c(cell_marks, "")) && "" %in% cells) {
    return(TRUE)
  }
  roles <- lapply(role_names, headed_columns, names = row[nchar(row) > 1L])
  nouns <- grepl(paste0("^", node_nouns, "s?$"), header_key(row))
  if (length(unlist(roles)) > 0L || any(nouns & nchar(row) > 1L)) {
    return(TRUE)
  }
  repeated <- matrix(cells %in% cells[duplicated(c(cells))], nrow(cells))
  if (nrow(cells) >= 5L && all(rowSums(repeated) > 0L)) NA else FALSE
}

# One name per column. The header may lack that of a column of row names, and
# either it or the rows may end in empty fields. Row names are distinct, and
# count the rows, name a square, or are `quoted` as by write.table().
fit_header <- function(header, body, quoted) {
  width <- most_common(c(if (length(header)) length(header), lengths(body)))
  if (is.null(header)) {
    return(character(width))
  }
  full <- body[lengths(body) == width]
  column <- \(j) vapply(full, `[`, "", j)
  row_names <- !anyDuplicated(column(1L)) && any(
    quoted, is_counter(column(1L), from = 1L), all(column(1L) %in% header),
    length(header) > 2L && length(full) == length(header)
  )
  if (width == length(header) + 1L && row_names && any(nzchar(column(width)))) {
    return(c("", header))
  }
  header[seq_len(max(min(width, length(header)), which(nzchar(header))))]
}

# The last comment, if it has a word for each column, as in SNAP's files.
# KONECT's columns are always the same.
commented_names <- function(above, sep, width) {
  if (grepl(konect_opening, above[1L], perl = TRUE) && width <= 4L) {
    return(c("from", "to", "weight", "time")[seq_len(width)])
  }
  last <- sub("^\\W+", "", utils::tail(c("", above), 1L))
  fitting <- Filter(
    \(names) length(names) == width,
    c(field_rows(last, sep), field_rows(last, " "))
  )
  Find(names_the_nodes, fitting) %||% Find(length, fitting)
}
