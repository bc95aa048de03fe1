# Roles that a header alone would miss or mistake, weighed against the data.

# Words that name the two ends of a spell, beside a stem that both share.
spell_words <- list(
  c("start", "end"), c("begin", "end"), c("start", "stop"),
  c("start", "finish"), c("onset", "terminus"), c("onset", "offset"),
  c("started", "ended"), c("since", "until"), c("from", "until"),
  c("from", "to"), c("first", "last")
)

time_units <- "^(time|date|day|week|month|quarter|year|yr|wave|period)$"

# Two columns such as `start_year` and `end_year`, or `valid_from` and
# `valid_to`; or NULL. Unless the stem is a unit of time they must hold times,
# in order: `start_station` and `from_age` do not.
spell_columns <- function(table, free, nodes_known) {
  keys <- header_key(table$names[free])
  for (words in spell_words) {
    stems <- lapply(words, function(word) {
      stem <- sub(paste0("^", word, "|", word, "$"), "", keys)
      replace(stem, stem == keys, NA)
    })
    plain <- !words[1L] %in% c("from", "first")
    for (stem in stats::na.omit(intersect(stems[[1L]], stems[[2L]]))) {
      pair <- free[vapply(stems, match, 0L, x = stem)]
      timed <- plain & grepl(time_units, stem)
      if (timed || hold_spells(table, pair, nodes_known & plain)) {
        return(pair)
      }
    }
  }
}

# Dates, years or Unix times; or any numbers, if they may be `counted`.
hold_spells <- function(table, pair, counted) {
  times <- lapply(pair, \(j) times_if_any(column_sample(table, j)))
  start <- times[[1L]]
  !is.null(start) && !is.null(times[[2L]]) &&
    all(as.double(start) <= as.double(times[[2L]])) &&
    (counted || is_calendar(start) || is_unix_time(start) || are_years(start))
}

are_years <- function(x) {
  is.numeric(x) && min(x) >= 1000 && max(x) < 2200
}

# Layers and categories recur. Where most rows have a text of their own, it is a
# remark.
is_free_text <- function(table, j) {
  text <- column_sample(table, j)
  text <- text[!is.na(text)]
  is.character(text) && length(text) > 2L &&
    mostly(!text %in% text[duplicated(text)]) &&
    (length(text) > 5L || mostly(grepl(" ", text, fixed = TRUE))) &&
    !mostly(grepl("^<?[-+($[]?[.,]?\\d", text))
}

# A list of every pair says nothing without a value, so its one spare column is
# that. Where the rows only suggest it, the user is asked or warned.
weigh_value <- function(table, roles) {
  spare <- free_columns(table, roles)
  if (length(spare) == 0L || any(c("value", "end") %in% names(roles))) {
    return(roles)
  }
  sample <- \(j) column_sample(table, j)
  ends <- lapply(c(roles[["from"]], roles[["to"]]), sample)
  spare <- Filter(\(j) may_be_value(table, j, ends), spare)
  share <- if (length(spare) > 0L) listed_share(table, roles, ends) else 0
  numbers <- Filter(\(j) !is.character(sample(j)) || is_flag(sample(j)), spare)
  spare <- Find(length, list(numbers, spare))
  if (share == 1 && length(spare) == 1L) {
    return(c(roles, value = spare))
  }
  doubt_unused_values(table, spare, lapply(numbers, sample), share)
  roles
}

# `numbers` are the values of those `spare` columns that hold numbers or flags.
doubt_unused_values <- function(table, spare, numbers, share) {
  has_absences <- \(x) is_flag(x) || any(x <= 0, na.rm = TRUE)
  if (share == 1 || (share > 0.5 && any(vapply(numbers, has_absences, NA)))) {
    reject_doubt(
      table, paste(
        "it lists", if (share == 1) "every pair," else "most pairs,",
        "so column", enumerate(column_label(table, spare), "or"),
        "may tell which interact"
      ),
      "Set `value` to a column, to several for layers, or to NA."
    )
  }
  if (length(numbers) == 1L && is_flag(numbers[[1L]])) {
    raise_warning(
      "data", "Every row of ", table$source, " is read as a tie, whatever ",
      "column ", column_label(table, spare), " says.",
      remedy = "Set `value` to that column, or to NA."
    )
  }
}

# Yes or no, or a sign.
is_flag <- function(values) {
  values <- unique(values[!is.na(values)])
  if (is.character(values)) {
    return(all(fold_case(values) %in% flag_words))
  }
  all(values %in% -1:1)
}

# It varies, and neither counts the rows nor describes one of the two nodes.
may_be_value <- function(table, j, ends) {
  values <- column_sample(table, j)
  describes <- \(nodes) anyDuplicated(nodes) > 0L && is_fixed_by(values, nodes)
  numbers_rows <- is.numeric(values) && !anyDuplicated(values) &&
    (!nzchar(table$names[j]) || j == 1L || is_counter(id_text(values))) &&
    is_whole(values) && !is.unsorted(values)
  length(unique(values)) > 1L && !is_calendar(values) &&
    !isTRUE(numbers_rows) && !any(vapply(ends, describes, NA)) &&
    !is_free_text(table, j)
}

# The share of the possible pairs that have a row, at each time and in each
# layer. A few rows show nothing, and count as 0.
listed_share <- function(table, roles, ends) {
  possible <- function(from, to) {
    both <- length(intersect(from, to))
    length(unique(from)) * as.double(length(unique(to))) - both * (both + 1) / 2
  }
  if (possible(ends[[1L]], ends[[2L]]) > 2 * table$rows) {
    return(0)
  }
  ends <- table$columns[c(roles[["from"]], roles[["to"]])]
  ends <- lapply(ends, by_distinct, id_text)
  nodes <- unique(unlist(ends))
  ends <- lapply(ends, match, nodes)
  groups <- table$columns[stats::na.omit(c(roles[["time"]], roles[["layer"]]))]
  codes <- lapply(c(list(integer(table$rows)), groups), \(x) match(x, x))
  group <- data.table::frankv(codes, ties.method = "dense")
  again <- repeats_row(do.call(pmin, ends), do.call(pmax, ends), group)
  listed <- sum(!again & ends[[1L]] != ends[[2L]])
  all <- possible(ends[[1L]], ends[[2L]]) * max(group)
  if (table$rows > length(nodes) && all > 2) listed / all else 0
}
