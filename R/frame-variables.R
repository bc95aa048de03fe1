# A variable is one thing known about every pair, as a short table of distinct
# `values` and an `index` into it. Row 1 is always what a silent pair shows.
# Models are built on the table, so their cost does not grow with the pairs.

# More distinct values than this are replaced by the means of as many bins.
most_values <- 2048L

# A layer's `pairs` and its `variables`, the first of which decides the rest.
layer_variables <- function(x) {
  if (!is_temporal(x)) {
    return(list(
      pairs = pair_set(x), variables = list(value = static_variable(x))
    ))
  }
  layer <- path_variables(transition_counts(x))
  if (any(x$value != 1, na.rm = TRUE)) {
    layer$variables$marks <- marks_variable(x)
  }
  layer
}

static_variable <- function(x) {
  if (is.list(x$value)) {
    raise_error(
      "argument", "The laws of list-valued data cannot be estimated.",
      remedy = paste(
        "Give `within` and `between`, made by law_custom(),",
        "or reduce each pair's data to a number."
      )
    )
  }
  if (!is.null(x$value)) {
    return(value_variable(x$value))
  }
  ones <- rep.int(2L, length(x$from))
  list(
    values = c(0, if (length(ones) > 0L) 1), index = ones, unit = 1, step = 1
  )
}

#' The variable of a vector of numbers or categories
#'
#' @param raw Double or character vector; `NA` is unobserved.
#' @param unit Number of which all values are multiples, 0 if there is none, or
#'   `NULL` to find it.
#' @return `values` (0, then the others rising, then `NA` if it occurs), `index`
#'   and `unit`; the `step` of their grid, which stays when a family reads them
#'   in another unit; `levels` for categories; and `raw` if values were merged.
#' @noRd
value_variable <- function(raw, unit = NULL) {
  levels <- NULL
  if (is.character(raw)) {
    levels <- setdiff(sort(unique(raw), method = "radix"), "0")
    raw <- match(raw, c("0", levels)) - 1
  }
  found <- distinct_values(raw, if (is.null(levels)) most_values else 2^29)
  exact <- !is.null(found)
  unit <- unit %||% common_unit(found$values %||% raw)
  found <- found %||% binned_values(raw, unit)
  # Rounding errors, as in 0.1 + 0.2, make no new values.
  key <- if (unit > 0) round(found$values / unit) else signif(found$values, 14L)
  found$values <- found$values[match(key, key)]
  values <- sort(unique(found$values), na.last = TRUE)
  values <- c(0, values[!values %in% 0])
  row <- match(found$values, values)
  in_order <- identical(row, seq_along(row))
  list(
    values = values, index = if (in_order) found$index else row[found$index],
    unit = unit, step = unit, levels = levels, raw = if (!exact) raw
  )
}

# The greatest common divisor of the values, by Euclid's algorithm, or 0. Counts
# are read in this unit, so that no result depends on the one they came in.
# Steps finer than a ten-millionth of the range cannot be told from rounding.
common_unit <- function(values) {
  values <- abs(values[which(values != 0)])
  if (length(values) == 0L) {
    return(1)
  }
  if (is_whole(values) && max(values) < most_count) {
    return(whole_divisor(values))
  }
  noise <- max(values) * 1e-7
  few <- c(min(values), values[spread_rows(length(values), 100L)])
  unit <- shrink_unit(shrink_unit(min(values), few, noise), values, noise)
  if (unit > noise) unit * whole_divisor(round(values / unit)) else 0
}

# Whole numbers have no errors of rounding.
whole_divisor <- function(values) {
  unit <- min(values)
  while (unit > 1 && length(rest <- setdiff(values %% unit, 0)) > 0L) {
    values <- c(unit, rest)
    unit <- min(rest)
  }
  unit
}

# Each remainder is rounded to a divisor of the least value, which keeps errors
# of rounding from growing.
shrink_unit <- function(unit, values, noise) {
  least <- min(values)
  while (unit > noise) {
    rest <- abs(values - round(values / unit) * unit)
    rest <- min(rest[rest > noise / 100], Inf)
    if (rest == Inf) {
      break
    }
    unit <- least / round(least / rest)
  }
  unit
}

# Bins are even on the normal-score scale, so they stay narrow in the tails,
# where a single pair says most. Zero and `NA` keep bins of their own.
binned_values <- function(raw, unit) {
  present <- which(raw != 0)
  x <- raw[present]
  sample <- sort(x[spread_rows(length(x), 100000L)])
  reach <- stats::qnorm(1 - 1 / (length(sample) + 1))
  shares <- stats::pnorm(seq(-reach, reach, length.out = most_values - 2L))
  breaks <- sort(unique(c(0, sample[ceiling(shares * length(sample))])))
  bin <- findInterval(x, breaks) + 1L
  bins <- length(breaks) + 1L
  means <- sum_by_group(x, bin, bins)[, 1L] / tabulate(bin, bins)
  if (unit > 0) {
    means <- round(means / unit) * unit
  }
  means[is.nan(means)] <- 0
  index <- rep.int(bins + 1L, length(raw))
  index[present] <- bin
  index[is.na(raw)] <- bins + 2L
  list(values = c(means, 0, if (anyNA(raw)) NA), index = index)
}

# Rows of a variable's table that hold an observed interaction.
nonzero_rows <- function(variable) {
  which(variable$values != 0)
}

# A variable's exact value at each of its entries.
entry_values <- function(variable) {
  variable$raw %||% variable$values[variable$index]
}

#' Number the distinct rows of several integer columns
#'
#' @param columns List of equally long integer vectors.
#' @return `index`, each row's number, and `example`, one row for each number.
#' @noRd
distinct_rows <- function(columns) {
  .Call(C_distinct_rows, columns)
}

#' The variables of a temporal layer
#'
#' They are `path`, whose table holds the first state and the transition counts;
#' `spells`, their number; and `duration`, their mean length rounded up.
#'
#' @param counts From [transition_counts()].
#' @noRd
path_variables <- function(counts) {
  columns <- counts[c("first", "n01", "n10", "n11", "n00")]
  rows <- distinct_rows(columns)
  silent <- c(0, 0, 0, 0, counts$snapshots - 1)
  table <- Map(function(x, none) c(none, x[rows$example]), columns, silent)
  table$first[is.na(table$first)] <- 2
  table$seen <- (table$first < 2) + Reduce(`+`, table[-1L])
  table$spells <- (table$first == 1) + table$n01
  table$time_on <- table$spells + table$n11
  index <- rows$index + 1L
  derived <- function(values) {
    variable <- value_variable(replace(values, table$seen == 0, NA), unit = 1)
    variable$index <- variable$index[index]
    variable[names(variable) != "raw"]
  }
  list(pairs = pair_set(counts), variables = list(
    path = list(
      values = list2DF(table), index = index, snapshots = counts$snapshots
    ),
    spells = derived(table$spells),
    duration = derived(ceiling(table$time_on / pmax(table$spells, 1)))
  ))
}

# A pair has one mark for each snapshot in which it is active. So this variable
# has an entry per spell, with its pair (`owner`) and its length (`times`).
marks_variable <- function(x) {
  rows <- length(x$from)
  opens <- c(TRUE, x$from[-1L] != x$from[-rows] | x$to[-1L] != x$to[-rows])
  variable <- value_variable(x$value)
  variable$owner <- cumsum(opens)
  variable$times <- as.double(x$end - x$start + 1L)
  variable
}

# Whether a pair stays on, after each snapshot in which it is on. Like marks it
# has entries with an `owner`: one for the `times` that it did, and one for the
# others.
stays_variable <- function(path) {
  stored <- which(path$index > 1L)
  times <- unlist(lapply(path$values[c("n10", "n11")], `[`, path$index[stored]))
  kept <- times > 0
  list(
    values = c(0, 1), index = rep(1:2, each = length(stored))[kept],
    owner = c(stored, stored)[kept], times = unname(times[kept]), unit = 1,
    layer = path$layer, name = "stays",
    source = list(
      key = paste(path$source$key, "stays"), index = seq_along(path$index) + 1L
    )
  )
}

# Of a directed variable: whether both arcs of a pair are there, and whether
# each is there, among the pairs that do not have both.
direction_variables <- function(variable) {
  states <- c(FALSE, TRUE, NA)
  state <- match(variable$values != 0, states)[variable$index]
  # The nine states of an arc and the arc back, so that each arc is read once.
  code <- state + c(0L, 3L, 6L)[matrix(state, 2L)[2:1, ]]
  met <- rep.int(states, 3L)
  both <- met & rep(states, each = 3L)
  binary <- function(x, name) {
    list(
      values = c(0, 1, NA), index = match(x, states)[code], unit = 1,
      layer = variable$layer, source = variable$source,
      name = paste(variable$name, name)
    )
  }
  mutual <- c(binary(both, "mutual"), symmetric = TRUE)
  lone <- binary(replace(met, both | is.na(both), NA), "lone")
  list(mutual = mutual, lone = c(lone, list(mutual = mutual)))
}
