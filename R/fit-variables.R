# A variable is one thing known about every pair, as a short table of distinct
# `values` and an `index` into it. Row 1 is always what a silent pair shows.
# Models are estimated on the table, so their cost does not grow with the pairs.

# More distinct values than this are replaced by the means of as many bins.
most_values <- 2048L

#' The variable of a vector of numbers or categories
#'
#' @param raw Double or character vector; `NA` is unobserved.
#' @return `values` (0, then the others rising, then `NA` if it occurs) and
#'   `index`; `discrete`; `levels` for categories; and `raw` if values were
#'   merged.
#' @noRd
value_variable <- function(raw) {
  levels <- NULL
  if (is.character(raw)) {
    levels <- setdiff(sort(unique(raw), method = "radix"), "0")
    raw <- match(raw, c("0", levels)) - 1
  }
  found <- distinct_values(raw, if (is.null(levels)) most_values else 2^29)
  exact <- !is.null(found)
  found <- found %||% binned_values(raw)
  values <- sort(unique(found$values), na.last = TRUE)
  values <- c(0, values[!values %in% 0])
  row <- match(found$values, values)
  in_order <- identical(row, seq_along(row))
  list(
    values = values, index = if (in_order) found$index else row[found$index],
    discrete = all(values == round(values), na.rm = TRUE),
    levels = levels, raw = if (!exact) raw
  )
}

# Bins are even on the normal-score scale, so they stay narrow in the tails,
# where a single pair says most. Zero and `NA` keep bins of their own.
binned_values <- function(raw) {
  present <- which(raw != 0)
  x <- raw[present]
  sample <- sort(x[spread_rows(length(x), 100000L)])
  reach <- stats::qnorm(1 - 1 / (length(sample) + 1))
  shares <- stats::pnorm(seq(-reach, reach, length.out = most_values - 2L))
  breaks <- sort(unique(c(0, sample[ceiling(shares * length(sample))])))
  bin <- findInterval(x, breaks) + 1L
  bins <- length(breaks) + 1L
  means <- sum_by_group(x, bin, bins)[, 1L] / tabulate(bin, bins)
  if (all(x == round(x))) {
    means <- round(means)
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

#' Number the distinct rows of several integer columns
#'
#' @param columns List of equally long integer vectors.
#' @return `index`, each row's number, and `example`, one row for each number.
#' @noRd
distinct_rows <- function(columns) {
  .Call(C_distinct_rows, columns)
}

#' A temporal layer, as [layer_variables()] describes it
#'
#' Its variables are `path`, whose table holds the first state and the
#' transition counts; `spells`, their number; and `duration`, their mean length
#' rounded up. `gaps` tells whether any snapshot of a pair is unobserved.
#'
#' @param counts From [transition_counts()].
#' @noRd
path_layer <- function(counts) {
  columns <- counts[c("first", "n01", "n10", "n11", "n00")]
  rows <- distinct_rows(columns)
  silent <- c(0, 0, 0, 0, counts$snapshots - 1)
  table <- Map(function(x, none) c(none, x[rows$example]), columns, silent)
  table$first[is.na(table$first)] <- 2
  seen <- (table$first < 2) + table$n00 + table$n01 + table$n10 + table$n11
  table$spells <- (table$first == 1) + table$n01
  table$time_on <- table$spells + table$n11
  derived <- function(values) replace(value_variable(values), "raw", NULL)
  list(
    pairs = pair_set(counts), row = rows$index + 1L,
    gaps = any(seen < counts$snapshots),
    variables = list(
      path = list(
        values = list2DF(table), index = seq_along(seen),
        snapshots = counts$snapshots
      ),
      spells = derived(table$spells),
      duration = derived(ceiling(table$time_on / pmax(table$spells, 1)))
    )
  )
}

# A pair has one mark for each snapshot in which it is active. So this variable
# has a row per spell: its pair (`owner`) and its length (`times`).
marks_variable <- function(x) {
  rows <- length(x$from)
  opens <- c(TRUE, x$from[-1L] != x$from[-rows] | x$to[-1L] != x$to[-rows])
  variable <- value_variable(x$value)
  variable$owner <- cumsum(opens)
  variable$times <- as.double(x$end - x$start + 1L)
  variable$raw <- NULL
  variable
}

#' Expected number of pairs at each row of a variable's table
#'
#' @param counts Matrix, types by classes: the stored pairs.
#' @param silent Double vector, one per class: the silent pairs.
#' @noRd
value_counts <- function(variable, counts, silent) {
  if (!is.null(variable$owner)) {
    counts <- counts[variable$owner, , drop = FALSE] * variable$times
  }
  totals <- sum_by_group(counts, variable$index, NROW(variable$values))
  totals[1L, ] <- totals[1L, ] + silent
  totals
}

# The reverse: from a matrix with a row per value to one with a row per type.
by_type <- function(variable, table, types) {
  rows <- table[variable$index, , drop = FALSE]
  if (is.null(variable$owner)) {
    return(rows)
  }
  sum_by_group(rows * variable$times, variable$owner, types)
}
