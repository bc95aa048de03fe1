# What each column of a table holds. Every guess about a table is made from this
# profile, which costs one pass over at most `profiled_rows` rows.

profiled_rows <- 5e4

# Adds the `profile`: for each column the `key` of its header, a sample of its
# `values`, their `kind`, and whether they are `numeric` and all `distinct`; and
# for each column and the next, their `overlap` and their share of `loops`.
with_profile <- function(table) {
  if (!is.null(table[["profile"]])) {
    return(table)
  }
  rows <- seq(1, table$rows, length.out = min(table$rows, profiled_rows))
  values <- lapply(table$columns, function(column) {
    if (is.atomic(column) && is.null(dim(column))) hour_text(column[rows])
  })
  written <- vapply(values, \(x) is.character(x) || is.factor(x), NA)
  values[written] <- numbers_or_text(lapply(values[written], as.character))
  neighbours <- \(f) as.double(Map(f, values[-length(values)], values[-1L]))
  table$profile <- list(
    key = header_key(table$names), values = values,
    kind = vapply(values, column_kind, ""),
    numeric = vapply(values, \(x) is.numeric(x) || is.logical(x), NA),
    distinct = vapply(values, anyDuplicated, 0L) == 0L,
    overlap = neighbours(shared_share), loops = neighbours(equal_share)
  )
  table
}

# A few slips must not hide a column of numbers: reading it will name them. Nor
# must any number of dashes, or of a spreadsheet's errors.
numbers_or_text <- function(columns) {
  coded <- code_distinct(as.character(unlist(columns)))
  text <- tidy_text(coded$values)
  text[text %in% c(missing_words, "-") | grepl("^#[A-Z/0]+[!?]$", text)] <- NA
  numbers <- numbers_with_mark(text, ".")
  numbers[is.na(numbers)] <- numbers_with_mark(text[is.na(numbers)], ",")
  owner <- owners(lengths(columns))
  lapply(unname(split(coded$index, owner)), function(index) {
    given <- index[!is.na(text[index])]
    words <- is.na(numbers[given])
    distinct <- words[!duplicated(given)]
    lead <- sum(!distinct) - sum(distinct) + (4 * sum(words) <= length(words))
    if (lead > 0) numbers[index] else text[index]
  })
}

# "date", "hour" (a time of day), "stamp" (Unix time), "whole", "real", "text"
# or "other".
column_kind <- function(values) {
  values <- unique(values[!is.na(values)])
  if (length(values) == 0L || is.logical(values)) {
    return("other")
  }
  if (is.numeric(values)) {
    return(number_kind(as.double(values)))
  }
  text <- as.character(utils::head(values, 200L))
  if (is_calendar(values) || mostly(looks_like_date(text))) {
    "date"
  } else if (mostly(capture(text, hour_pattern)[, 1L] %in% "")) {
    "hour"
  } else {
    "text"
  }
}

# A year and a count of odd length, as in 2021007, is more often an id than a
# day.
number_kind <- function(values) {
  unix <- is_unix_time(values) && max(values) < 4 * min(values)
  even <- values[1L] > 1e5 && nchar(id_text(values[1L])) %% 2L == 0L
  if (unix || (even && !is.null(compact_format(values)))) {
    "stamp"
  } else if (is_whole(values)) {
    "whole"
  } else {
    "real"
  }
}

# The share of the values in either column that are in both.
shared_share <- function(a, b) {
  a <- unique(as.vector(a))
  b <- unique(as.vector(b))
  both <- sum(a %in% b)
  both / max(length(a) + length(b) - both, 1L)
}

equal_share <- function(a, b) {
  sum(as.vector(a) == as.vector(b), na.rm = TRUE) / max(length(a), 1L)
}

is_fixed_by <- function(values, nodes) {
  identical(values, values[match(nodes, nodes)])
}

# Yes or no, or a sign.
is_flag <- function(values) {
  values <- unique(values[!is.na(values)])
  if (is.character(values)) {
    return(all(fold_case(values) %in% flag_words))
  }
  all(values %in% -1:1)
}

are_years <- function(x) {
  is.numeric(x) && isTRUE(min(x) >= 1000 && max(x) < 2200)
}

# Layers and categories recur. Where most rows have a text of their own, it is a
# remark.
is_free_text <- function(text) {
  text <- text[!is.na(text)]
  is.character(text) && length(text) > 2L &&
    mostly(!text %in% text[duplicated(text)]) &&
    (length(text) > 5L || mostly(grepl(" ", text, fixed = TRUE))) &&
    !mostly(grepl("^<?[-+($[]?[.,]?\\d", text))
}

# `x` is a sample of a column, from its first row to its last.
counts_rows <- function(x, table) {
  is.numeric(x) && x[1L] %in% 0:1 &&
    isTRUE(x[length(x)] - x[1L] == table$rows - 1L)
}

# Is column 1 the row names that R and pandas write, under a blank or made-up
# header? A column "id" may instead hold nodes that have one row each, if it is
# more like the next column than that is like the third.
has_index <- function(table) {
  profile <- table$profile
  key <- profile$key[1L]
  text <- profile$kind[1:3] == "text"
  paired <- diff(profile$overlap[1:2]) < 0 || all(text[1:2], !text[3L])
  length(table$names) > 2L && any(nzchar(table$names)) &&
    profile$distinct[1L] && any(
    heads_index(key) && !identical(profile$key[1:2], c("x", "y")),
    key %in% c("1", "v1") && has_header(table),
    key %in% c("index", "id", "row") && !paired
  )
}
