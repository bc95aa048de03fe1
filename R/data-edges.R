# From raw rows, indexed by integers and in any order and direction, to
# `interactions`. Every source comes through here, so that all follow the same
# rules on self-loops, repeats, directions and invalid values.

joining_rules <- c("sum", "max", "min", "mean")

# "mirrored" is for the cells of a matrix, where the absent direction is a 0
# that must agree; "listed" for edge lists, where one direction is enough.
# "directed" keeps the two apart.
direction_rules <- c("mirrored", "listed", joining_rules, "directed")

direction_rule <- function(reading, otherwise = "listed") {
  if (is_directed(reading)) {
    return("directed")
  }
  reading[["symmetrise"]] %||% otherwise
}

# `reading` may hold `symmetrise`, `directed` or `sides`. A network serves as
# one, to build another like it.
static_from_edges <- function(nodes, from, to, value = NULL, reading = NULL) {
  rows <- list(from = from, to = to, value = value)
  static_from_rows(nodes, rows, direction_rule(reading), reading[["sides"]])
}

# The `rows` as a network with the `nodes` and `sides` of `like`, and with its
# `snapshots` and `clock` if it has any.
network_like <- function(like, rows, rule = direction_rule(like)) {
  if (is.null(like[["snapshots"]])) {
    edges <- list(from = rows$from, to = rows$to, value = rows[["value"]])
    return(static_from_rows(like$nodes, edges, rule, like[["sides"]]))
  }
  temporal_from_rows(
    like$nodes, rows, rule, like$snapshots, like[["clock"]],
    sides = like[["sides"]]
  )
}

static_from_rows <- function(nodes, rows, rule, sides = NULL) {
  rows$value <- read_values(rows$value)
  merged <- if (is.character(rows$value) || is.list(rows$value)) {
    merge_categories(nodes, rows, rule)
  } else {
    merge_numbers(nodes, rows, rule)
  }
  if (merged$both_ways > 0 && rule == "listed") {
    inform(
      "Counted once: ", count_of(merged$both_ways, "pair"),
      " listed equally in both directions. Set `directed = TRUE` to keep both."
    )
  }
  if (merged$repeated > 0 && is.null(rows$value)) {
    inform(
      "The value of a pair is its number of rows: ",
      count_of(merged$repeated, "pair"), " listed more than once."
    )
  }
  x <- new_static(
    nodes, merged$from, merged$to, merged$value, rule == "directed", sides
  )
  note_loops(x, merged$loops)
}

# With `presence`, values are 1 or NA, and rows that overlap are one contact.
temporal_from_rows <- function(nodes, rows, rule, snapshots, clock = NULL,
                               presence = is.null(rows$value), sides = NULL) {
  check_limit(snapshots, "snapshots")
  rows$value <- read_values(rows$value)
  if (is.character(rows$value) || is.list(rows$value)) {
    raise_error(
      "data", "Values over time must be numbers, not categories or lists.",
      remedy = "Code them as numbers, or read them as layers."
    )
  }
  rows$start <- as.integer(rows$start)
  rows$end <- as.integer(rows$end)
  rows$snapshots <- as.integer(snapshots)
  merged <- merge_numbers(nodes, rows, rule, presence)
  x <- new_temporal(
    nodes, merged$from, merged$to, merged$start, merged$end, merged$value,
    snapshots, clock, rule == "directed", sides
  )
  note_loops(x, merged$loops)
}

# Values as they are stored: NULL, double, character or a list.
read_values <- function(value) {
  if (is.null(value) || is.list(value)) {
    return(plain_pair_values(value))
  }
  if (is.character(value) || is.factor(value)) {
    return(read_categories(as.character(value)))
  }
  if (inherits(value, c("difftime", "integer64"))) {
    value <- as.double(value)
  }
  if (!is.numeric(value) && !is.logical(value)) {
    raise_error(
      "data", "Interactions cannot have values of class ",
      quoted(class(value[0L])[1L]), ".",
      remedy = "Give numbers, logical values, categories or a list."
    )
  }
  as.double(value)
}

# Blank text is no interaction, and text that is all numbers is numbers.
read_categories <- function(value) {
  value[value %in% ""] <- "0"
  distinct <- unique(value)
  numbers <- numeric_values(distinct)
  if (any(is.na(numbers) & !is.nan(numbers) & !is.na(distinct))) {
    return(value)
  }
  numbers[match(value, distinct)]
}

merge_numbers <- function(nodes, rows, rule, presence = FALSE) {
  check_limit(length(nodes), "nodes")
  rows$n <- length(nodes)
  rows$from <- as.integer(rows$from)
  rows$to <- as.integer(rows$to)
  check_finite_rows(nodes, rows, \(row) in_snapshot(rows$start[row]))
  rule <- match(rule, direction_rules)
  merged <- .Call(C_merge_edges, rows, rule, presence, thread_count())
  if (!is.null(merged$conflict)) {
    reject_conflict(nodes, merged, timed = !is.null(rows$start))
  }
  merged
}

# `where` words the place of a row.
check_finite_rows <- function(nodes, rows, where) {
  value <- rows$value
  if (!is.double(value) || tally_values(value, length(value))$invalid == 0) {
    return()
  }
  invalid <- (is.nan(value) | is.infinite(value)) & rows$from != rows$to
  row <- which(invalid)[1L]
  if (!is.na(row)) {
    pair <- word_pair(nodes, rows$from[row], rows$to[row])
    reject_non_finite(pair, value[row], where(row))
  }
}

in_snapshot <- function(snapshot) {
  if (!is.null(snapshot)) paste(" in snapshot", format_count(snapshot))
}

reject_non_finite <- function(pair, value, where) {
  raise_error(
    "data", "The pair ", pair, " has the value ", value, where, ".",
    remedy = "Give a finite value, or NA if the pair was not observed."
  )
}

# The `conflict` from C holds two nodes, a snapshot and the two values.
reject_conflict <- function(nodes, merged, timed) {
  conflict <- merged$conflict
  pair <- word_pair(nodes, conflict[1L], conflict[2L])
  where <- if (timed) in_snapshot(conflict[3L])
  total <- conflict[4L] + conflict[5L]
  if (is.infinite(total)) {
    reject_non_finite(pair, total, where)
  }
  report_asymmetry(merged$unequal, merged$compared, raise_error(
    "data", "The pair ", pair, " has the value ", describe(conflict[4L]),
    " in one direction and ", describe(conflict[5L]), " in the other",
    where, ".",
    remedy = paste(
      "Set `symmetrise` to \"sum\", \"max\", \"min\" or \"mean\"",
      "to join the two, or `directed = TRUE` to keep them."
    )
  ))
}

note_loops <- function(x, loops) {
  if (loops == 0) {
    return(x)
  }
  dropped <- count_of(loops, "self-loop")
  inform("Ignored ", dropped, " (the diagonal).")
  add_notes(x, dropped)
}

# As merge_numbers(), for categories and lists. These cannot be added, so all
# the rows of a pair must be the same.
merge_categories <- function(nodes, rows, rule) {
  if (rule %in% joining_rules) {
    raise_error(
      "argument", "`symmetrise` applies to numbers, not categories or lists.",
      remedy = "Give each pair one value."
    )
  }
  loop <- rows$from == rows$to
  turned <- rule != "directed" & rows$from > rows$to
  from <- as.integer(ifelse(turned, rows$to, rows$from))
  to <- as.integer(ifelse(turned, rows$from, rows$to))
  sorted <- order(from, to, method = "radix")
  sorted <- sorted[!loop[sorted]]
  pair <- data.table::rleid(from[sorted], to[sorted])
  first <- sorted[!duplicated(pair)]
  backward <- turned[sorted]
  both_ways <- tabulate(pair[backward], length(first)) > 0L &
    tabulate(pair[!backward], length(first)) > 0L
  lone <- if (rule == "mirrored") first[!both_ways]
  check_same_values(
    nodes, rows, c(first[pair], lone),
    c(rows$value[sorted], rep(zero_like(rows$value), length(lone))),
    compared = sum(both_ways) + length(lone)
  )
  looped <- rows$value[loop]
  list(
    from = from[first], to = to[first], value = rows$value[first],
    loops = sum(!is_zero_value(looped) & !is.na(looped)),
    both_ways = sum(both_ways), repeated = 0
  )
}

# `compared` is the number of pairs whose two directions are among these.
check_same_values <- function(nodes, rows, index, others, compared) {
  values <- rows$value[index]
  if (identical(values, others)) {
    return()
  }
  unequal <- which(!mapply(identical, values, others, USE.NAMES = FALSE))
  at <- unequal[1L]
  refuse <- function(remedy) {
    raise_error(
      "data", "The pair ",
      word_pair(nodes, rows$from[index[at]], rows$to[index[at]]),
      " has two different values: ", describe(values[[at]]), " and ",
      describe(others[[at]]), ".",
      remedy = paste0(
        "Give each pair one value", remedy, "; `symmetrise` joins only numbers."
      )
    )
  }
  if (compared == 0) {
    refuse("")
  }
  count <- length(unique(index[unequal]))
  report_asymmetry(count, compared, refuse(", or set `directed = TRUE`"))
}
