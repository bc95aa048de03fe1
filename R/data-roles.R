# Which column plays which role: as the user says, else as the header says, else
# as the contents suggest. `roles` is a named list of column positions, in which
# NA marks a role that no column is to play.

role_names <- c("from", "to", "time", "end", "layer", "value")

node_nouns <- "(node|vertex|actor|person|user|name|ind|individual|id|n|v|p)"

node_header <- function(words, marks) {
  paste0(
    "^((", words, ")(node|vertex|user)?(id|name)?|", node_nouns, "(id)?(",
    marks, "))$"
  )
}

# Headers in lower case, without spaces or punctuation. A role's second pattern
# counts only where its first finds nothing.
role_headers <- list(
  from = c(
    node_header(
      "from|source|src|sender|tail|ego|caller|origin", "1|a|i|from|source"
    ),
    "^(i|u)$"
  ),
  to = c(
    node_header(
      "to|target|dst|dest|destination|receiver|recipient|head|alter|callee",
      "2|b|j|to|target"
    ),
    "^(j|v)$"
  ),
  time = c(
    "^(onset|start|begin)(time|date|ed|edat)?$|^(time|date)start$",
    paste0(
      "^(t|ts|time|times|date|datetime|timestamp|unixtime|epoch|snapshot|",
      "timestep|when|day|week|month|year|period|wave)(s|ms|utc)?$"
    )
  ),
  end = paste0(
    "^(terminus|end|stop|finish|until)(time|date|ed|edat)?$|^(time|date)end$"
  ),
  layer = "^(layer|relation|relationship)(id|name|type)?$",
  value = c(
    "^(edge)?(value|weight)s?$",
    "^(w|n|count|counts|freq|frequency|strength|amount|score|rating)$"
  )
)

header_key <- function(names) {
  gsub("[^a-z0-9]", "", tolower(tidy_text(names)))
}

headed_columns <- function(names, role, among = seq_along(names)) {
  keys <- header_key(names[among])
  found <- lapply(role_headers[[role]], \(pattern) among[grepl(pattern, keys)])
  Find(length, found) %||% integer()
}

names_the_nodes <- function(names) {
  length(headed_columns(names, "from")) > 0L &&
    length(headed_columns(names, "to")) > 0L
}

check_two_columns <- function(table) {
  if (length(table$columns) < 2L) {
    raise_error(
      table$kind %||% "data", "There is only ",
      count_of(length(table$columns), "column"), " in ", table$source, ".",
      remedy = "Give a column for each of the two nodes of a pair."
    )
  }
}

table_roles <- function(table, settings) {
  check_two_columns(table)
  given <- settings$given
  roles <- Map(\(x, role) given_column(table, x, role), given, names(given))
  check_distinct_roles(table, roles)
  roles <- guess_roles(table, header_roles(table, roles))
  roles <- Filter(Negate(anyNA), roles[intersect(role_names, names(roles))])
  check_needed_roles(roles, settings)
  roles
}

given_column <- function(table, x, role) {
  if (!role %in% c("from", "to") && (identical(x, NA) || isFALSE(x))) {
    return(NA_integer_)
  }
  found <- if (is.character(x)) {
    vapply(x, named_column, 0L, table, USE.NAMES = FALSE)
  } else if (is.numeric(x)) {
    match(x, seq_along(table$columns))
  }
  if (anyNA(found) || !length(found) %in% 1:(1L + 2L * (role == "time"))) {
    columns <- enumerate(column_label(table, seq_along(table$columns)))
    reject_argument(
      role, paste("the name or position of a column of", table$source), x,
      remedy = paste0("The columns are ", columns, ".")
    )
  }
  found
}

named_column <- function(name, table) {
  exact <- which((table$aliases %||% table$names) == name)
  key <- header_key(name)
  loose <- which(header_key(table$names) == key & nzchar(key))
  found <- if (length(exact) > 0L) exact else loose
  if (length(found) == 1L) found else NA_integer_
}

check_distinct_roles <- function(table, roles) {
  columns <- as.integer(unlist(roles))
  twice <- columns[duplicated(columns, incomparables = NA)][1L]
  if (!is.na(twice)) {
    rivals <- names(Filter(\(j) twice %in% j, roles))
    raise_error(
      "argument", "The column ", column_label(table, twice),
      " is given twice, as ", enumerate(paste0("`", rivals, "`")), ".",
      remedy = "Give each role its own column."
    )
  }
}

check_needed_roles <- function(roles, settings) {
  if (!is.null(roles[["end"]]) && is.null(roles[["time"]])) {
    raise_error(
      "argument", "The spells have an `end`, but no start.",
      remedy = "Set `time` to the column of their starts, or set `end = NA`."
    )
  }
  if (settings$layered && is.null(roles[["layer"]])) {
    raise_error(
      "argument", "Layers are asked for, but no column names them.",
      remedy = "Set `layer` to that column."
    )
  }
}

free_columns <- function(table, roles) {
  setdiff(seq_along(table$names), unlist(roles))
}

header_roles <- function(table, roles) {
  wanted <- setdiff(role_names, names(roles))
  if (anyNA(roles[["time"]])) {
    wanted <- setdiff(wanted, "end")
  }
  for (role in wanted) {
    found <- headed_columns(table$names, role, free_columns(table, roles))
    if (length(found) > 0L) {
      roles[[role]] <- one_column(table, found, role)
    }
  }
  roles
}

one_column <- function(table, found, role) {
  chosen <- if (length(found) == 1L) {
    found
  } else if (role == "time") {
    finest_time(table, found)
  }
  chosen %||% reject_doubt(
    table, paste0(
      "`", role, "` could be column ",
      enumerate(column_label(table, found), "or")
    ),
    paste0("Set `", role, "` to one of them.")
  )
}

reject_doubt <- function(table, doubt, remedy) {
  raise_error(
    "data", "There is more than one way to read ", table$source, ": ", doubt,
    ".",
    remedy = remedy
  )
}

# Several columns may tell one time: a year, a month and a day; a date and a
# time of day; or an exact time beside a rounded one. NULL if they do not.
finest_time <- function(table, found) {
  samples <- lapply(found, \(j) column_sample(table, j))
  kinds <- vapply(samples, column_kind, "")
  parts <- match(
    c("year", "month", "day")[seq_along(found)], header_key(table$names[found])
  )
  if (!anyNA(parts) && all(kinds == "whole")) {
    return(found[parts])
  }
  if (length(found) == 2L && setequal(kinds, c("date", "hour"))) {
    return(found[order(kinds)])
  }
  counts <- vapply(samples, \(x) length(unique(x)), 0L)
  finest <- order(-counts, kinds != "stamp")[1L]
  times <- times_if_any(samples[[finest]])
  if (!is.null(times) && all(vapply(samples, keeps_pace, NA, times))) {
    found[finest]
  }
}

# Does `x` move on with the `times`, never to come back?
keeps_pace <- function(x, times) {
  x <- x[order(times, x)]
  if (is.character(x)) {
    max(data.table::rleid(x)) == length(unique(x))
  } else {
    !is.unsorted(x, na.rm = TRUE)
  }
}
