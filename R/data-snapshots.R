# Choosing, dropping and joining the snapshots of temporal interactions.

# `chosen` are distinct snapshots of `x`, in any order. Only a rising order can
# keep the clock.
keep_snapshots <- function(x, chosen) {
  run_start <- which(c(TRUE, diff(chosen) != 1L))
  first <- chosen[run_start]
  last <- chosen[c(run_start[-1L] - 1L, length(chosen))]
  rising <- !is.unsorted(chosen)
  rows <- if (rising) {
    spells_among(x, chosen)
  } else {
    spells_in_runs(x, first, last, run_start)
  }
  clock <- if (rising && !is.null(x$clock)) {
    keep_cells(x$clock, grid_cells(x, chosen))
  }
  temporal_from_rows(x$nodes, rows, "listed", length(chosen), clock)
}

spells_among <- function(x, chosen) {
  start <- findInterval(x$start - 1L, chosen) + 1L
  end <- findInterval(x$end, chosen)
  kept <- which(start <= end)
  list(
    from = x$from[kept], to = x$to[kept], start = start[kept], end = end[kept],
    value = x$value[kept]
  )
}

# Cuts the spells at the runs of snapshots from `first` to `last`, and moves
# each run so that it begins at its `place`.
spells_in_runs <- function(x, first, last, place) {
  sorted <- order(first)
  earliest <- findInterval(x$start - 1L, last[sorted]) + 1L
  count <- findInterval(x$end, first[sorted]) - earliest + 1L
  row <- rep.int(seq_along(count), count)
  run <- sorted[sequence(count, earliest)]
  shift <- place[run] - first[run]
  list(
    from = x$from[row], to = x$to[row],
    start = pmax(x$start[row], first[run]) + shift,
    end = pmin(x$end[row], last[run]) + shift, value = x$value[row]
  )
}

# Applies `f` to each layer that has time.
map_temporal <- function(x, f) {
  map_layers(x, \(layer) if (is_temporal(layer)) f(layer) else layer)
}

# Layers on one time grid lose only the snapshots that are empty in all of them.
drop_empty_snapshots <- function(x) {
  timed <- Filter(is_temporal, layers_of(x))
  grid <- \(layer) unclass(layer)[c("snapshots", "clock")]
  kept <- map_temporal(x, function(layer) {
    peers <- Filter(\(other) identical(grid(other), grid(layer)), timed)
    keep_snapshots(layer, busy_snapshots(peers))
  })
  count <- \(x) max(0L, unlist(lapply(layers_of(x), `[[`, "snapshots")))
  dropped <- count(x) - count(kept)
  add_notes(kept, if (dropped > 0L) count_of(dropped, "empty snapshot"))
}

# The snapshots that some spell covers, at a cost that ignores the empty ones.
busy_snapshots <- function(layers) {
  start <- unlist(lapply(layers, `[[`, "start"), use.names = FALSE)
  end <- unlist(lapply(layers, `[[`, "end"), use.names = FALSE)
  if (length(start) == 0L) {
    raise_error(
      "data", "Every snapshot is empty, so `drop_empty` would leave none.",
      remedy = "Set `drop_empty = FALSE`."
    )
  }
  sorted <- order(start, method = "radix")
  reach <- cummax(end[sorted])
  first <- pmax(start[sorted], c(0L, reach[-length(reach)]) + 1L)
  count <- reach - first + 1L
  check_memory(
    12 * sum(as.double(count)), "The list of snapshots that are not empty",
    "Use a longer `step`."
  )
  sequence(count, first)
}

coarsen_snapshots <- function(x, step) {
  map_temporal(x, \(layer) join_snapshots(layer, check_count(step)))
}

# Joins each `width` snapshots into one. A spell is cut into its first window,
# the full ones and its last, and adds its value once per snapshot to each.
join_snapshots <- function(x, width) {
  first <- (x$start - 1L) %/% width + 1
  last <- (x$end - 1L) %/% width + 1
  start <- c(first, first + 1, last)
  end <- c(first, last - 1, last)
  covered <- c(
    pmin(x$end, first * width) - x$start + 1, rep(width, length(first)),
    (x$end - (last - 1) * width) * (last > first)
  )
  piece <- which(start <= end & covered > 0)
  row <- rep.int(seq_along(first), 3L)[piece]
  presence <- all(x$value == 1, na.rm = TRUE)
  rows <- list(
    from = x$from[row], to = x$to[row], start = start[piece], end = end[piece],
    value = if (presence) x$value[row] else x$value[row] * covered[piece]
  )
  temporal_from_rows(
    x$nodes, rows, "listed", ceiling(x$snapshots / width),
    presence = presence
  )
}
