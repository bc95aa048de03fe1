# Lines of text as fields. `records` are a list of `text` and of the `line` on
# which each begins: a quoted field may hold a line break.
#
# fread() splits every regular table. This is for the lines that it cannot
# judge, since it pads or drops those of another length: titles, faults, and the
# formats of graphs. scan() takes the quote in `5" disk` to open a field.

field_separators <- c("\t", ";", ",", "|", " ")

# Text files hold no control characters, so this one can mark their fields.
field_mark <- "\037"

quoted_field <- "\"(?:[^\"]++|\"\")*+\""

mark_fields <- function(text, sep) {
  gap <- if (sep == " ") "[ \t]+" else paste0("[", sep, "]")
  if (sep == " ") {
    text <- trimws(text, whitespace = "[ \t]")
  }
  start <- if (sep == " ") "(?<![^ \t])" else paste0("(?<![^", sep, "]) *")
  pattern <- paste0(start, quoted_field, "(*SKIP)(*FAIL)|", gap)
  gsub(pattern, field_mark, text, perl = TRUE)
}

# The fields of some `records` as words: the `text` of each, its `row`, its
# `position` in that row, and its `line`.
split_words <- function(records, sep = " ") {
  marked <- paste0(mark_fields(records$text, sep), field_mark, recycle0 = TRUE)
  fields <- strsplit(marked, field_mark, fixed = TRUE)
  row <- owners(lengths(fields))
  list(
    text = by_distinct(as.character(unlist(fields)), unquote), row = row,
    position = sequence(lengths(fields)), line = records$line[row]
  )
}

words_at <- function(words, position) {
  take_records(words, words$position == position)
}

field_rows <- function(text, sep) {
  words <- split_words(list(text = text), sep)
  unname(split(words$text, words$row))
}

nth_fields <- function(rows, position) {
  count <- lengths(rows)
  cells <- as.character(unlist(rows))[cumsum(count) - count + position]
  replace(cells, which(position > count), "")
}

# The `count` of fields on each of the `lines` must be from `least` to `most`.
check_field_counts <- function(file, lines, count, least, most = least,
                               remedy) {
  wanted <- pmin(pmax(count, least), most)
  at <- which(count != wanted)[1L]
  if (!is.na(at)) {
    found <- paste0("has ", count_of(count[at], "field"), ", not ", wanted[at])
    reject_line(file, lines[at], found, remedy)
  }
}

unquote <- function(cells) {
  cells <- trimws(cells, whitespace = "[ \t]")
  inside <- grepl(paste0("^", quoted_field, "$"), cells, perl = TRUE)
  bare <- substring(cells[inside], 2L, nchar(cells[inside]) - 1L)
  replace(cells, inside, gsub("\"\"", "\"", bare, fixed = TRUE))
}

has_odd_quotes <- function(text) {
  !grepl("^[^\"]*+(?:\"[^\"]*+\"[^\"]*+)*+$", text, perl = TRUE)
}

# A line that opens a quoted field runs on to the line that closes it.
join_quoted_lines <- function(records, file) {
  text <- records$text
  odd <- grep("\"", text, fixed = TRUE)
  odd <- odd[has_odd_quotes(text[odd])]
  opening <- paste0(
    "^(?![#%])(?:", quoted_field, "|[^\"])*?(?<![^\t;,| ])\"(?:[^\"]|\"\")*+$"
  )
  opens <- grepl(opening, text[odd], perl = TRUE)
  closes <- grepl("^(?:[^\"]|\"\")*+\"(?![^\t;,| ])", text[odd], perl = TRUE)
  joined <- logical(length(text))
  for (i in which(opens)) {
    if (joined[odd[i]]) next
    if (!isTRUE(closes[i + 1L])) {
      reject_line(
        file, records$line[odd[i]], "opens a quote that is not closed",
        "Close it, or check whether the file is cut off."
      )
    }
    span <- odd[i]:odd[i + 1L]
    records$text[odd[i]] <- paste(text[span], collapse = "\n")
    joined[span[-1L]] <- TRUE
  }
  take_records(records, !joined)
}

most_common <- function(x) {
  distinct <- unique(x)
  distinct[which.max(tabulate(match(x, distinct)))]
}

# What stands in quotes between any two separators says nothing about them.
without_quoted_fields <- function(text) {
  field <- paste0("(?<![^\t;,| ])", quoted_field, "(?![^\t;,| ])")
  gsub(field, "x", text, perl = TRUE)
}

# write.table() writes a quote within quotes as \", not as "". That is assumed
# of the lines whose quotes pair up only so.
double_escaped_quotes <- function(text) {
  at <- grep("\\\"", text, fixed = TRUE)
  doubled <- gsub("\\\"", "\"\"", text[at], fixed = TRUE)
  paired <- \(x) !grepl("\"", without_quoted_fields(x), fixed = TRUE)
  better <- paired(doubled) & !paired(text[at])
  replace(text, at[better], doubled[better])
}

# The separator that most often gives one number of fields. Spaces come last,
# since names and times hold them too.
guess_separator <- function(text) {
  text <- without_quoted_fields(text)
  regularity <- vapply(field_separators, function(sep) {
    if (sep != " " && !any(grepl(sep, text, fixed = TRUE))) {
      return(0L)
    }
    marked <- mark_fields(text, sep)
    bare <- gsub(field_mark, "", marked, fixed = TRUE)
    max(tabulate(nchar(marked, "bytes") - nchar(bare, "bytes")))
  }, 0L)
  best <- names(which.max(regularity[field_separators != " "]))
  spaced <- regularity[[" "]] >= 2 * regularity[[best]]
  # Tabs that align columns come in runs of any length.
  aligned <- best == "\t" && regularity[[" "]] == length(text) &&
    regularity[["\t"]] < length(text) && !any(grepl(" |^\t|\t$", text))
  commas <- best == "," && has_decimal_commas(text)
  mixed <- best == "\t" && mixes_tabs_and_spaces(text)
  if (any(spaced, aligned, commas, mixed)) " " else best
}

# Between tabs stand a node and then numbers, which are no one name or date.
mixes_tabs_and_spaces <- function(text) {
  fields <- unique(unlist(strsplit(text, "\t", fixed = TRUE)))
  other <- fields[!looks_like_number(fields) & !looks_like_date(fields)]
  nodes <- stats::na.omit(capture(other, "^(\\S+)(?: +[-+]?[\\d.]+)+$")[, 1L])
  length(nodes) > 0L &&
    (all(looks_like_number(nodes)) || mostly(nodes %in% fields))
}

has_decimal_commas <- function(text) {
  rows <- field_rows(text, " ")
  with_comma <- grep(",", unlist(rows), fixed = TRUE, value = TRUE)
  mostly(lengths(rows) >= 3L) && all(grepl("^-?\\d+,\\d+$", with_comma))
}

# Empty rows of a spreadsheet, and rules drawn under a header.
is_blank_line <- function(text) {
  blank <- grepl("^[-=+:\\h,;|\"]*+$", text, perl = TRUE)
  replace(blank, blank, grepl("---|===|^[^-=+:]*$", text[blank]))
}

# "# text" is a comment, but "#text" may be a hashtag.
is_comment_line <- function(text, comment) {
  if (is.null(comment)) {
    grepl("^\\h*\"?(#|%|//)([\\h#%!]|$)", text, perl = TRUE)
  } else {
    nzchar(comment) & startsWith(trimws(text, "left"), comment)
  }
}

may_be_comment <- function(text, comment) {
  is.null(comment) & grepl("^\\h*(#|%|//)", text, perl = TRUE)
}
