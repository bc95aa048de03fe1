# From raw rows, indexed by integers and in any order and direction, to
# `interactions`. Every source comes through here, so that all follow the same
# rules on self-loops, repeats, directions and invalid values.

# "mirrored" is for the cells of a matrix, where the absent direction is a 0
# that must agree; "listed" for edge lists, where one direction is enough.
direction_rules <- c("mirrored", "listed", "sum", "max", "min", "mean")

direction_rule <- function(symmetrise, otherwise) {
  if (is.null(symmetrise)) {
    return(otherwise)
  }
  check_choice(symmetrise, direction_rules[-(1:2)])
}

static_from_edges <- function(nodes, from, to, value = NULL,
                              symmetrise = NULL) {
  rows <- list(from = from, to = to, value = value)
  static_from_rows(nodes, rows, direction_rule(symmetrise, "listed"))
}

temporal_from_spells <- function(nodes, from, to, start, end, value = NULL,
                                 snapshots, clock = NULL, symmetrise = NULL) {
  rows <- list(from = from, to = to, start = start, end = end, value = value)
  rule <- direction_rule(symmetrise, "listed")
  temporal_from_rows(nodes, rows, rule, snapshots, clock)
}

static_from_rows <- function(nodes, rows, rule) {
  rows$value <- read_values(rows$value)
  merged <- if (is.character(rows$value) || is.list(rows$value)) {
    merge_categories(nodes, rows, rule)
  } else {
    merge_numbers(nodes, rows, rule)
  }
  if (merged$both_ways > 0 && rule == "listed") {
    inform(
      "Counted once: ", count_of(merged$both_ways, "pair"),
      " listed equally in both directions."
    )
  }
  if (merged$repeated > 0 && is.null(rows$value)) {
    inform(
      "The value of a pair is its number of rows: ",
      count_of(merged$repeated, "pair"), " listed more than once."
    )
  }
  x <- new_static(nodes, merged$from, merged$to, merged$value)
  note_loops(x, merged$loops)
}

# With `presence`, values are 1 or NA, and rows that overlap are one contact.
temporal_from_rows <- function(nodes, rows, rule, snapshots, clock = NULL,
                               presence = is.null(rows$value)) {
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
    snapshots, clock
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
  check_finite_rows(nodes, rows)
  rule <- match(rule, direction_rules)
  merged <- .Call(C_merge_edges, rows, rule, presence, thread_count())
  reject_conflict(nodes, merged$conflict, timed = !is.null(rows$start))
  merged
}

check_finite_rows <- function(nodes, rows) {
  value <- rows$value
  if (tally_values(value, length(value))$invalid == 0) {
    return()
  }
  invalid <- which((is.nan(value) | is.infinite(value)) & rows$from != rows$to)
  if (length(invalid) > 0L) {
    row <- invalid[1L]
    reject_non_finite(
      word_pair(nodes, rows$from[row], rows$to[row]), value[row],
      rows$start[row]
    )
  }
}

in_snapshot <- function(snapshot) {
  if (!is.null(snapshot)) paste(" in snapshot", format_count(snapshot))
}

reject_non_finite <- function(pair, value, snapshot) {
  raise_error(
    "data", "The pair ", pair, " has the value ", value, in_snapshot(snapshot),
    ".",
    remedy = "Give a finite value, or NA if the pair was not observed."
  )
}

# `conflict` is NULL, or from C: two nodes, a snapshot and the two values.
reject_conflict <- function(nodes, conflict, timed) {
  if (is.null(conflict)) {
    return()
  }
  pair <- word_pair(nodes, conflict[1L], conflict[2L])
  snapshot <- if (timed) conflict[3L]
  total <- conflict[4L] + conflict[5L]
  if (is.infinite(total)) {
    reject_non_finite(pair, total, snapshot)
  }
  raise_error(
    "data", "The pair ", pair, " has the value ", describe(conflict[4L]),
    " in one direction and ", describe(conflict[5L]), " in the other",
    in_snapshot(snapshot), ".",
    remedy = paste(
      "Set `symmetrise` to \"sum\", \"max\", \"min\" or \"mean\"",
      "to join the two."
    )
  )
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
  if (!rule %in% c("mirrored", "listed")) {
    raise_error(
      "argument", "`symmetrise` applies to numbers, not categories or lists.",
      remedy = "Give each pair one value."
    )
  }
  loop <- rows$from == rows$to
  from <- as.integer(pmin(rows$from, rows$to))
  to <- as.integer(pmax(rows$from, rows$to))
  sorted <- order(from, to, method = "radix")
  sorted <- sorted[!loop[sorted]]
  pair <- data.table::rleid(from[sorted], to[sorted])
  first <- sorted[!duplicated(pair)]
  backward <- rows$from[sorted] > rows$to[sorted]
  both_ways <- tabulate(pair[backward], length(first)) > 0L &
    tabulate(pair[!backward], length(first)) > 0L
  check_same_values(nodes, rows, first[pair], rows$value[sorted])
  if (rule == "mirrored") {
    lone <- first[!both_ways]
    check_same_values(nodes, rows, lone, zero_like(rows$value))
  }
  looped <- rows$value[loop]
  list(
    from = from[first], to = to[first], value = rows$value[first],
    loops = sum(!is_zero_value(looped) & !is.na(looped)),
    both_ways = sum(both_ways), repeated = 0
  )
}

check_same_values <- function(nodes, rows, index, others) {
  values <- rows$value[index]
  others <- rep_len(others, length(values))
  if (identical(values, others)) {
    return()
  }
  at <- which(!mapply(identical, values, others, USE.NAMES = FALSE))[1L]
  raise_error(
    "data", "The pair ",
    word_pair(nodes, rows$from[index[at]], rows$to[index[at]]),
    " has two different values: ", describe(values[[at]]), " and ",
    describe(others[[at]]), ".",
    remedy = "Give each pair one value; `symmetrise` joins only numbers."
  )
}
