# Roles from the contents of the columns, where no header tells them.

# Enough rows to show what a column holds, spread over the table.
column_sample <- function(table, j) {
  column <- table$columns[[j]]
  if (!is.atomic(column) || !is.null(dim(column))) {
    return(NA)
  }
  values <- column[seq(1, table$rows, length.out = min(table$rows, 5e4))]
  if (!is.character(values) && !is.factor(values)) {
    return(values)
  }
  by_distinct(as.character(values), function(distinct) {
    text <- tidy_text(distinct)
    text[text %in% missing_words] <- NA
    numbers <- as_plain_number(chartr(",", ".", gsub("[ ']", "", text)))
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
  } else if (mostly(capture(text, clock_pattern)[, 1L] %in% "")) {
    "hour"
  } else {
    "text"
  }
}

number_kind <- function(values) {
  if (is_unix_time(values) && max(values) < 4 * min(values)) {
    "stamp"
  } else if (!is.null(compact_dates(values))) {
    "stamp"
  } else if (is_whole(values)) {
    "whole"
  } else {
    "real"
  }
}

guess_roles <- function(table, roles) {
  free <- free_columns(table, roles)
  if (length(free) == 0L && all(c("from", "to") %in% names(roles))) {
    return(roles)
  }
  seen <- list(samples = vector("list", length(table$columns)))
  seen$samples[free] <- lapply(free, \(j) column_sample(table, j))
  seen$kinds <- vapply(seen$samples, column_kind, "")
  if (length(free) == length(seen$kinds)) {
    check_lists_pairs(table, seen$samples)
  }
  if (is_row_number(table, seen$samples[[1L]])) {
    free <- setdiff(free, 1L)
  }
  roles <- guess_nodes(table, roles, free, seen)
  free <- setdiff(free, unlist(roles))
  dated <- free[seen$kinds[free] %in% c("date", "hour")]
  if (is.null(roles[["time"]]) && length(dated) > 0L) {
    stamped <- free[seen$kinds[free] == "stamp"]
    roles$time <- one_column(table, sort(c(dated, stamped)), "time")
    free <- setdiff(free, stamped)
  }
  if (any(nzchar(table$names))) {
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

# A table of nodes has one row for each, and then a few labels that no other
# column shares.
check_lists_pairs <- function(table, samples) {
  groups <- unique(samples[[2L]])
  headed <- grepl(
    "^(group|class|label|block|cluster|community)$", header_key(table$names[2L])
  )
  apart <- is.character(groups) &&
    length(groups) <= length(samples[[2L]]) / 4 &&
    !any(stats::na.omit(groups) %in% unlist(samples[-2L]))
  if (!anyDuplicated(samples[[1L]]) && (headed || apart)) {
    raise_error(
      "data", "The table in ", table$source, " seems to list nodes and their ",
      "groups, not pairs.",
      remedy = "Give the list of pairs. If this is it, set `from` and `to`."
    )
  }
}

# The row names that R and pandas write, under a blank or made-up header.
is_row_number <- function(table, values) {
  length(table$names) > 2L && any(nzchar(table$names)) &&
    !anyDuplicated(values) &&
    grepl("^(|x|1|v1|unnamed0|index|id|row)$", header_key(table$names[1L]))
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
  if (length(found) == 0L) {
    raise_error(
      "data", "Cannot tell which columns of ", table$source, " hold the nodes.",
      remedy = "Set `from` and `to`."
    )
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
  shared <- measure(\(a, b) length(intersect(a, b)) / length(union(a, b)))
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
      identical(traits, traits[match(nodes, nodes)]) &&
      (anyDuplicated(nodes) > 0L || is.character(traits))
  }, NA))
}

# The layouts of published edge lists: `t i j`, `i j weight`, `i j weight t`,
# `layer i j weight` and `i j start end`.
guess_by_position <- function(table, roles, free, seen) {
  nodes <- c(roles[["from"]], roles[["to"]])
  traits <- Filter(\(j) (j + 1L) %in% free && j > max(nodes), free)
  seen$samples[nodes] <- lapply(nodes, \(j) column_sample(table, j))
  for (j in traits) {
    if (describes_nodes(j + 0:1, list(sort(nodes)), seen$samples)) {
      free <- setdiff(free, j + 0:1)
    }
  }
  free <- free[seen$kinds[free] != "other"]
  for (j in free[order(seen$kinds[free] != "stamp")]) {
    possible <- possible_roles(table, roles, j, free, seen)
    possible <- setdiff(possible, names(roles))
    if (length(possible) > 1L) {
      settings <- paste0("`", possible, " = ", j, "`")
      reject_doubt(
        table,
        paste("column", j, "could be the", enumerate(possible, "or the")),
        paste0("Set ", enumerate(settings, "or"), ".")
      )
    }
    roles[possible] <- list(j)
  }
  roles
}

possible_roles <- function(table, roles, j, free, seen) {
  kind <- seen$kinds[j]
  if (kind == "text") {
    return(if (repeats_pairs(table, roles)) "layer")
  }
  if (ends_spells(table, roles, j, seen)) {
    return(c("end", if (kind != "stamp") "value"))
  }
  if (kind == "stamp") {
    return("time")
  }
  if (j < roles[["from"]]) {
    return(leading_roles(table, seen$samples[[j]], any(free > roles[["to"]])))
  }
  trailing_roles(table, roles, j, free, seen)
}

# A number after the nodes is a weight, unless it may be what tells rows apart.
trailing_roles <- function(table, roles, j, free, seen) {
  followed <- any(seen$kinds[free[free > j]] %in% c("whole", "real"))
  varies <- length(unique(seen$samples[[j]])) > 1L
  c(if (varies && (followed || repeats_pairs(table, roles))) "time", "value")
}

ends_spells <- function(table, roles, j, seen) {
  identical(roles[["time"]], j - 1L) &&
    isTRUE(all(seen$samples[[j]] >= column_sample(table, j - 1L)))
}

# Layers are numbered from 1, as a few snapshots may be; a file's name can tell.
leading_roles <- function(table, values, weighted) {
  numbered <- setequal(values, seq_len(min(max(values, 1, na.rm = TRUE), 50)))
  if (weighted && grepl("multiplex|layer", table$file_name %||% "")) {
    "layer"
  } else {
    c("time", if (weighted && numbered) "layer")
  }
}

# Does an ordered pair come twice, with nothing known to tell its rows apart?
repeats_pairs <- function(table, roles) {
  known <- stats::na.omit(unlist(roles[c("from", "to", "time", "layer")]))
  rows <- seq_len(min(table$rows, 2e5))
  keys <- lapply(table$columns[known], \(x) match(x[rows], x[rows]))
  anyDuplicated(data.table::frankv(keys, ties.method = "dense")) > 0L
}
