# The table in a text file. fread() reads a regular one at full speed. But it
# passes over what it does not expect, so its result counts only if every line
# became a row. Any other file is taken line by line.

text_table <- function(file, form) {
  head <- read_text_lines(file, form$skip + 2 * layout_sample_size)
  if (is_multinet(file, head$text)) {
    return(multinet_table(file))
  }
  table <- if (is.null(head$encoding)) regular_table(file, head$text, form)
  if (!is.null(table)) {
    return(table)
  }
  all <- read_text_lines(file)
  records <- join_quoted_lines(numbered_lines(all$text, form$skip), file)
  table <- records_table(records, file, form)
  table$skipped <- c(table$skipped, sprintf("read as %s", all$encoding))
  table
}

numbered_lines <- function(text, skip) {
  lines <- seq_along(text)
  take_records(list(text = text, line = lines), lines > skip)
}

# NULL unless the file is regular.
regular_table <- function(file, head, form) {
  layout <- if (!any(has_odd_quotes(head))) {
    find_layout(numbered_lines(head, form$skip), file, form)
  }
  if (is.null(layout) || !suits_fread(file, layout)) {
    return(NULL)
  }
  plain <- plain_number_columns(file, layout, form)
  columns <- fread_columns(file, layout, which(!plain))
  rows <- count_lines(file) - layout$start + 1
  if (!is_regular(columns, rows, layout, form) || !is_utf8(columns, file)) {
    return(NULL)
  }
  as_written <- \(j) fread_columns(file, layout, j, select = j)[[1L]]
  doubtful <- which(!vapply(columns, is_plainly_read, NA, file, layout, form))
  columns[doubtful] <- lapply(doubtful, as_written)
  table <- layout_table(file, layout, columns, \(row) layout$start + row - 1)
  table$written <- function(j) {
    if (keeps_spelling(columns[[j]], file)) columns[[j]] else as_written(j)
  }
  table
}

layout_table <- function(file, layout, columns, lines, dropped = 0) {
  skipped <- layout$titles + dropped
  table <- new_file_table(
    file, columns, layout$names, lines,
    if (skipped > 0) {
      paste("skipped", count_of(skipped, "title or comment line"))
    }
  )
  table$foreign <- layout$sep == ";"
  table
}

suits_fread <- function(file, layout) {
  returns <- count_in_file(file, "\r")
  width <- length(layout$names)
  width > 1L && length(layout$sample) > 0L &&
    all(lengths(layout$sample) == width) &&
    returns %in% c(0, count_in_file(file, "\n")) &&
    (layout$sep != " " || count_in_file(file, "\t") == 0)
}

# Up to the last line that is not empty.
count_lines <- function(file) {
  ending <- rev(last_bytes(file$path, 4096L))
  trailing <- ending[cumsum(!ending %in% charToRaw("\r\n")) == 0L]
  count_in_file(file, "\n") - sum(trailing == charToRaw("\n")) + 1
}

trusts_points <- function(file, layout, form) {
  count_in_file(file, ".") == 0 ||
    identical(form$dec %||% if (layout$sep != ";") ".", ".")
}

# The columns that fread() may parse: it is many times quicker with numbers than
# with text.
plain_number_columns <- function(file, layout, form) {
  fraction <- if (trusts_points(file, layout, form)) "(\\.\\d+)?(e[-+]?\\d+)?"
  pattern <- paste0("^-?(0|[1-9]\\d{0,14})", fraction, "$")
  plain <- grepl(pattern, unlist(layout$sample), perl = TRUE)
  rowSums(!matrix(plain, length(layout$names))) == 0L
}

# NULL if fread() has any complaint. It leaves doubled `quotes` doubled.
fread_columns <- function(file, layout, as_text, select = NULL,
                          quotes = count_in_file(file, "\"") > 0) {
  columns <- guarded(data.table::fread(
    file = file$path, sep = layout$sep, dec = ".", header = FALSE,
    skip = layout$start - 1, select = select, na.strings = NULL,
    colClasses = list(character = as_text), integer64 = "double",
    keepLeadingZeros = TRUE, logical01 = FALSE, encoding = "UTF-8",
    data.table = FALSE, showProgress = FALSE, verbose = FALSE,
    nThread = thread_count()
  ))
  lapply(unname(as.list(columns)), function(column) {
    if (quotes && is.character(column)) {
      doubled <- grep("\"\"", column, fixed = TRUE, useBytes = TRUE)
      column[doubled] <- gsub("\"\"", "\"", column[doubled], useBytes = TRUE)
      Encoding(column[doubled]) <- "UTF-8"
    }
    column
  })
}

is_regular <- function(columns, rows, layout, form) {
  if (length(columns) != length(layout$names) || lengths(columns)[1L] != rows) {
    return(FALSE)
  }
  first <- columns[[1L]]
  if (!is.character(first)) {
    return(!anyNA(first))
  }
  first <- code_distinct(first)$values
  first <- first[validUTF8(first)]
  !any(
    is_blank_line(first), first %in% layout$header[1L],
    startsWith(first, "\ufeff"), is_comment_line(first, form$comment),
    may_be_comment(first, form$comment)
  )
}

is_utf8 <- function(columns, file) {
  sum(file$bytes[129:256]) == 0 ||
    all(vapply(Filter(is.character, columns), \(x) all(validUTF8(x)), NA))
}

# fread() reads a spreadsheet's "#VALUE!" as NA, for one.
is_plainly_read <- function(column, file, layout, form) {
  is.character(column) || (
    is.numeric(column) && !is.object(column) && !anyNA(column) &&
      (is.integer(column) || trusts_points(file, layout, form))
  )
}

# With leading zeros kept as text, the only other ways to spell an integer need
# a sign: "+7", "-07" and "-0".
keeps_spelling <- function(column, file) {
  is.character(column) || (
    is.integer(column) && count_in_file(file, "+") == 0 &&
      (count_in_file(file, "-") == 0 || min(column) > 0L)
  )
}

records_table <- function(records, file, form) {
  layout <- find_layout(records, file, form)
  if (is.null(layout)) {
    reject_file(
      file, "holds no rows", "Check that it was saved or copied in full."
    )
  }
  records <- take_records(
    records, records$line >= layout$start & !is_blank_line(records$text)
  )
  dropped <- find_comments(records, layout, file, form) |
    repeats_header(records$text, layout)
  records <- take_records(records, !dropped)
  lines <- records$line
  columns <- fread_records(records$text, layout, file) %||%
    split_records(records, layout, file)
  layout_table(file, layout, columns, \(row) lines[row], sum(dropped))
}

# What is left without comments and blank rows is mostly regular after all.
fread_records <- function(text, layout, file) {
  tabbed <- layout$sep == " " && any(grepl("\t", text, fixed = TRUE))
  if (tabbed || length(text) < layout_sample_size) {
    return(NULL)
  }
  file$path <- tempfile(tmpdir = file$scratch)
  writeLines(text, file$path, useBytes = TRUE)
  layout$start <- 1
  width <- length(layout$names)
  columns <- fread_columns(file, layout, seq_len(width), quotes = TRUE)
  if (identical(lengths(columns), rep(length(text), width))) columns
}

split_records <- function(records, layout, file) {
  fields <- split_fields(records$text, layout$sep)
  width <- length(layout$names)
  check_field_counts(fields, width, records$line, file)
  before <- cumsum(fields$count) - fields$count
  lapply(seq_len(width), \(j) fields$cells[before + j])
}

# A line such as "#a,b" is a row if other fields begin with its mark too.
find_comments <- function(records, layout, file, form) {
  comment <- is_comment_line(records$text, form$comment)
  marked <- which(may_be_comment(records$text, form$comment) & !comment)
  rows <- field_rows(records$text[marked], layout$sep)
  fits <- lengths(rows) == length(layout$names) &
    vapply(rows, \(row) sum(nzchar(row)) > 1L, NA)
  if (any(fits)) {
    at <- marked[fits][1L]
    mark <- capture(records$text[at], "(#|%|//)")[1L]
    elsewhere <- paste0(field_mark, " *\"?", mark, "\\w")
    if (!any(grepl(elsewhere, mark_fields(records$text, layout$sep)))) {
      reject_line(
        file, records$line[at], "may be a comment or a row",
        paste0("Set `comment` to ", quoted(mark), ", or to \"\" for none.")
      )
    }
  }
  replace(comment, marked[!fits], TRUE)
}

# Files that were pasted together have the header of each.
repeats_header <- function(text, layout) {
  word <- Find(nzchar, layout$header)
  alike <- if (!is.null(word)) grep(word, text, fixed = TRUE)
  rows <- field_rows(text[alike], layout$sep)
  seq_along(text) %in% alike[vapply(rows, identical, NA, layout$header)]
}

check_field_counts <- function(fields, width, lines, file) {
  count <- fields$count
  extra <- sequence(count) > width & nzchar(fields$cells)
  ragged <- c(which(count < width), rep.int(seq_along(count), count)[extra])
  if (length(ragged) > 0L) {
    row <- min(ragged)
    reject_line(
      file, lines[row],
      paste0("has ", count_of(count[row], "field"), ", not ", width),
      paste(
        "Correct or remove that line, and quote any field that holds the",
        "separator. If the form of the file was mistaken, set `sep` or `skip`."
      )
    )
  }
}
