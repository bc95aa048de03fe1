# The table in a text file. One that is not regular is taken line by line.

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
