# Roles from the contents of the columns, where no header tells them.

# Enough rows to show what a column holds, spread over the table.
column_sample <- function(table, j) {
  column <- table$columns[[j]]
  if (!is.atomic(column) || !is.null(dim(column))) {
    return(NA)
  }
  values <- hour_text(
    column[seq(1, table$rows, length.out = min(table$rows, 5e4))]
  )
  if (!is.character(values) && !is.factor(values)) {
    return(values)
  }
  by_distinct(as.character(values), function(distinct) {
    text <- tidy_text(distinct)
    text[text %in% missing_words] <- NA
    numbers <- numbers_with_mark(text, ".")
    numbers[is.na(numbers)] <- numbers_with_mark(text[is.na(numbers)], ",")
    # A few slips must not hide a column of numbers: reading it will name them.
    if (mostly(!is.na(numbers[!is.na(text)]))) numbers else text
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
  even <- nchar(id_text(values[1L])) %% 2L == 0L
  if (unix || (even && !is.null(compact_format(values)))) {
    "stamp"
  } else if (is_whole(values)) {
    "whole"
  } else {
    "real"
  }
}

guess_roles <- function(table, roles, settings) {
  free <- free_columns(table, roles)
  if (length(free) == 0L && all(c("from", "to") %in% names(roles))) {
    return(roles)
  }
  seen <- list(samples = vector("list", length(table$columns)))
  seen$samples[free] <- lapply(free, \(j) column_sample(table, j))
  seen$kinds <- vapply(seen$samples, column_kind, "")
  seen$nodes_guessed <- !any(c("from", "to") %in% names(roles))
  if (is_row_number(table, seen$samples)) {
    free <- setdiff(free, 1L)
  }
  if (seen$nodes_guessed && !isTRUE(settings$bipartite) &&
        is.null(settings$format)) {
    check_lists_pairs(table, seen$samples, free)
  }
  roles <- guess_nodes(table, roles, free, seen)
  free <- setdiff(free, unlist(roles))
  dated <- free[seen$kinds[free] %in% c("date", "hour")]
  if (is.null(roles[["time"]]) && length(dated) > 0L) {
    stamped <- free[seen$kinds[free] == "stamp"]
    roles$time <- one_column(table, sort(c(dated, stamped)), "time")
    free <- setdiff(free, stamped)
  }
  if (has_header(table)) {
    check_no_unnamed_time(table, roles, free, seen)
    return(roles)
  }
  guess_by_position(table, roles, setdiff(free, dated), seen)
}

# A header in words that we do not know does not rule out a column of times.
check_no_unnamed_time <- function(table, roles, free, seen) {
  kinds <- seen$kinds[free]
  leading <- kinds %in% c("whole", "real") & free < roles[["from"]]
  j <- free[leading | kinds == "stamp"][1L]
  nodes_guessed <- seen$kinds[roles[["from"]]] != "other"
  if (nodes_guessed && !is.na(j) && is.null(roles[["time"]])) {
    reject_doubt(
      table, paste("column", column_label(table, j), "may or may not be time"),
      paste0("Set `time = ", j, "` or `time = NA`.")
    )
  }
}

group_headers <- "^(group|class|label|block|cluster|community)(id)?$"

# A table of nodes has one row for each, perhaps after an index.
check_lists_pairs <- function(table, samples, free) {
  indexed <- !1L %in% free && length(samples[[1L]]) > 0L
  first <- 1L + (indexed && !nzchar(table$names[1L]))
  names <- if (has_header(table)) table$names else table$commented
  ids <- samples[[first]]
  if (min(lengths(samples[first + 0:1])) == 0L || anyDuplicated(ids)) {
    return()
  }
  headed <- any(grepl(group_headers, header_key(names[first + 1L])))
  if (headed || are_node_labels(samples, first)) {
    raise_error(
      "data", "The table in ", table$source, " seems to list nodes and their ",
      "groups, not pairs.",
      remedy = "Give the list of pairs. If this is it, set `from` and `to`."
    )
  }
}

# Beside the ids in column `first` stand a few labels that no other column
# shares. If the two are alone, the labels may also be a name for each number,
# or a few ids: as nodes those would close a loop, which parents do not.
are_node_labels <- function(samples, first) {
  alone <- length(samples) == first + 1L
  ids <- samples[[first]]
  labels <- samples[[first + 1L]]
  groups <- stats::na.omit(unique(labels))
  few <- length(groups) <= length(labels) / 4
  others <- unlist(samples[-(first + 1L)])
  if (is.character(labels) && !any(groups %in% others)) {
    return(few || all(alone, is_counter(id_text(ids)), !anyDuplicated(labels)))
  }
  all(alone, few, length(groups) > 1L, groups %in% ids)
}

# The row names that R and pandas write, under a blank or made-up header. A
# column "id" may instead hold nodes that happen to have one row each.
is_row_number <- function(table, samples) {
  if (length(samples) < 3L || !any(nzchar(table$names))) {
    return(FALSE)
  }
  key <- header_key(table$names[1L])
  shared <- \(j) shared_share(samples[[j]], samples[[j + 1L]])
  !anyDuplicated(samples[[1L]]) && (
    heads_index(key) ||
      (key %in% c("1", "v1") && has_header(table)) ||
      (key %in% c("index", "id", "row") && shared(2L) >= shared(1L))
  )
}

shared_share <- function(a, b) {
  length(intersect(a, b)) / max(length(union(a, b)), 1L)
}

guess_nodes <- function(table, roles, free, seen) {
  open <- setdiff(c("from", "to"), names(roles))
  if (length(open) == 0L) {
    return(roles)
  }
  found <- if (length(free) == length(open)) {
    list(free)
  } else if (length(open) == 2L) {
    likely_node_pairs(free, seen)
  } else {
    known <- roles[[setdiff(c("from", "to"), open)]]
    as.list(intersect(known + if (open == "to") 1L else -1L, free))
  }
  if (seen$nodes_guessed) {
    found <- Filter(\(pair) could_be_nodes(pair, seen), found)
  }
  headed <- Filter(\(pair) names_the_nodes(table$names[pair]), found)
  found <- Find(length, list(headed, found))
  if (length(found) == 0L) {
    reject_unknown_nodes(table)
  }
  if (length(found) > 1L) {
    options <- vapply(found, \(j) enumerate(column_label(table, j)), "")
    reject_doubt(
      table, paste("the nodes could be columns", enumerate(options, "or")),
      "Set `from` and `to`, and `time`, `layer` or `value` for the rest."
    )
  }
  roles[open] <- as.list(found[[1L]])
  roles
}

reject_unknown_nodes <- function(table) {
  raise_error(
    "data", "Cannot tell which columns of ", table$source, " hold the nodes.",
    remedy = paste(
      "Set `from` and `to`. A matrix must be square, or be read with",
      "`bipartite = TRUE`."
    )
  )
}

# Not a time or a weight beside a node, nor two columns of a table of 0 and 1.
could_be_nodes <- function(pair, seen) {
  kinds <- seen$kinds[pair]
  values <- seen$samples[pair]
  apart <- shared_share(values[[1L]], values[[2L]]) == 0
  odd <- kinds %in% c("real", "date", "hour", if (apart) "stamp")
  binary <- length(seen$kinds) > 2L && length(values[[1L]]) > 2L &&
    all(unlist(seen$samples) %in% 0:1)
  !binary && (kinds[1L] == kinds[2L] || !any(odd))
}

# The two nodes of a pair are neighbouring columns that draw on one set of
# names, and seldom agree within a row.
likely_node_pairs <- function(free, seen) {
  usable <- free[seen$kinds[free] %in% c("whole", "text", "stamp")]
  pairs <- lapply(intersect(usable, usable - 1L), \(j) c(j, j + 1L))
  measure <- function(f) {
    vapply(pairs, \(j) f(seen$samples[[j[1L]]], seen$samples[[j[2L]]]), 0)
  }
  prefer <- \(better) if (any(better)) pairs[better] else pairs
  kinds <- \() vapply(pairs, \(j) paste(seen$kinds[j], collapse = " "), "")
  pairs <- prefer(!vapply(pairs, describes_nodes, NA, pairs, seen$samples))
  pairs <- prefer(!grepl("stamp", kinds()))
  shared <- measure(shared_share)
  pairs <- prefer(shared >= max(shared, 0) / 3)
  pairs <- prefer(kinds() == "text text")
  pairs <- prefer(kinds() == "whole whole")
  loops <- measure(\(a, b) sum(a == b, na.rm = TRUE))
  prefer(loops <= 5 * min(loops, Inf))
}

# Such as the classes of the two people: fewer values, each fixed by its node.
describes_nodes <- function(pair, pairs, samples) {
  traits <- unlist(samples[pair])
  any(vapply(pairs, function(other) {
    nodes <- unlist(samples[other])
    other[2L] < pair[1L] && length(unique(traits)) < length(unique(nodes)) &&
      is_fixed_by(traits, nodes) &&
      (anyDuplicated(nodes) > 0L || is.character(traits))
  }, NA))
}

is_fixed_by <- function(values, nodes) {
  identical(values, values[match(nodes, nodes)])
}
