# The `schedule` of a temporal layer: the rhythm that all pairs share, and the
# time for which each node is present. Any blocks could have these, so a fit
# does not store them, and a simulation reads them from the data.

# The level of the tests for a rhythm and for absences. Data that pass both are
# simulated as the fitted model alone has it.
schedule_level <- 0.001

#' @param donors Integer vector: the node whose presence each node takes.
#' @return `NULL` if the data need none. Otherwise the `start` and `octave` of
#'   length of each of their spells, in the order of those two; each node's
#'   `first` and `last` snapshot; the `snapshots`; and any `profile`.
#' @noRd
layer_schedule <- function(x, parts, donors = seq_len(x$n)) {
  spells <- fill_gaps(x)
  onsets <- spells$start[spells$start > 1L]
  if (length(onsets) == 0L) {
    return(NULL)
  }
  stays <- node_stays(spells, x$n, x$snapshots)
  profile <- layer_part(parts, "profile")
  if (is.null(c(profile, stays)) && !has_rhythm(onsets, x$snapshots)) {
    return(NULL)
  }
  stays <- stays %||% list(first = rep(1, x$n), last = rep(x$snapshots, x$n))
  octave <- length_octave(spells$end - spells$start + 1)
  sorted <- order(octave, spells$start)
  start <- spells$start[sorted]
  c(
    list(start = start, octave = octave[sorted], snapshots = x$snapshots),
    take_records(stays, donors),
    if (!is.null(profile)) profile_schedule(profile, start, x)
  )
}

length_octave <- function(span) floor(log2(span))

# The unbroken runs of contact in `rows`, whatever their values.
joined_spells <- function(rows) {
  earlier <- \(x) c(-1, x)[seq_along(x)]
  begins <- rows$from != earlier(rows$from) | rows$to != earlier(rows$to) |
    rows$start != earlier(rows$end) + 1
  spells <- take_records(rows[c("from", "to", "start")], begins)
  c(spells, list(end = rows$end[c(begins, TRUE)[-1L]]))
}

# The spells of `x`, and more at their mean rate wherever it is NA, since a gap
# in the record is no quiet time. It also hides whether the spells of the next
# snapshot are new. Steps of the golden ratio spread the added spells evenly.
fill_gaps <- function(x) {
  rows <- spell_rows(x)
  gaps <- take_rows(rows, is.na(rows$value))
  seen <- joined_spells(take_rows(rows, !is.na(rows$value)))
  if (length(gaps$from) == 0L) {
    return(seen)
  }
  gaps$start <- pmax(gaps$start, 2L)
  gaps$end <- pmin(gaps$end + 1L, x$snapshots)
  key <- distinct_rows(list(
    c(seen$from, gaps$from), c(seen$to, gaps$to), c(seen$start, gaps$end)
  ))$index
  own <- seq_along(key) <= length(seen$from)
  seen <- take_records(seen, !key[own] %in% key[!own])
  upto <- cumsum(gaps$end - gaps$start + 1)
  hidden <- max(upto)
  observed <- possible_pairs_count(x) * (x$snapshots - 1) - hidden
  count <- round(sum(seen$start > 1L) * hidden / max(observed, 1))
  check_sample_rows(count)
  place <- floor((seq_len(count) * (sqrt(5) - 1) / 2) %% 1 * hidden)
  gap <- findInterval(place, upto) + 1L
  start <- gaps$end[gap] - (upto[gap] - 1 - place)
  end <- pmin(start + rep_len(seen$end - seen$start, count), x$snapshots)
  Map(c, seen, list(gaps$from[gap], gaps$to[gap], start, end))
}

# Pearson's test of a constant rate after the first snapshot, in the shortest
# bins that expect five `onsets` each.
has_rhythm <- function(onsets, snapshots) {
  bins <- min(snapshots - 1, length(onsets) %/% 5)
  if (bins < 2) {
    return(FALSE)
  }
  ends <- round(seq(1, snapshots, length.out = bins + 1))
  counts <- tabulate(findInterval(onsets, ends, left.open = TRUE), bins)
  expected <- length(onsets) * weight_shares(diff(ends))
  statistic <- sum((counts - expected)^2 / expected)
  stats::pchisq(statistic, bins - 1, lower.tail = FALSE) < schedule_level
}

#' When each node arrives and leaves
#'
#' Time is measured as the share of all spells that have begun. A node that is
#' always present begins its m spells after a share g with probability
#' (1 - g)^m, and ends them likewise. Fisher's method combines these p-values.
#' The range of m uniform times falls short of their interval by one mean gap on
#' each side, which is added.
#'
#' @return `first` and `last`, or `NULL` if all may have been there throughout.
#' @noRd
node_stays <- function(spells, n, snapshots) {
  node <- c(spells$from, spells$to)
  count <- tabulate(node, n)
  # The last snapshot is the first of time reversed.
  sides <- lapply(list(spells$start, snapshots + 1 - spells$end), function(at) {
    sorted <- sort(at)
    own <- node_minima(c(at, at), node, n)
    list(
      sorted = sorted, own = own,
      before = findInterval(own, sorted, left.open = TRUE) / length(at),
      upto = findInterval(own, sorted) / length(at)
    )
  })
  before <- vapply(sides, `[[`, numeric(n), "before")
  statistic <- -sum((count * log1p(-before))[count > 0L, ])
  ends <- 2 * sum(count > 0L)
  if (stats::pgamma(statistic, ends, lower.tail = FALSE) >= schedule_level) {
    return(NULL)
  }
  gap <- pmax(1 - rowSums(before), 0) / (count - 1)
  reach <- lapply(sides, function(side) {
    rank <- ceiling(((side$before + side$upto) / 2 - gap) * length(side$sorted))
    rank[count < 2L] <- 0
    pmin(c(1, side$sorted)[pmax(rank, 0) + 1], side$own)
  })
  list(first = reach[[1L]], last = snapshots + 1 - reach[[2L]])
}

# The least `x` of each node, or Inf if it has none.
node_minima <- function(x, node, n) {
  falling <- order(x, decreasing = TRUE)
  replace(rep(Inf, n), node[falling], x[falling])
}
