# Choosing, dropping and joining the snapshots of temporal interactions.

# `chosen` are distinct snapshots of `x`, in any order. Only a rising order can
# keep the clock.
keep_snapshots <- function(x, chosen) {
  rising <- !is.unsorted(chosen)
  rows <- if (rising) {
    spells_among(x, chosen)
  } else {
    runs <- runs_between(diff(chosen) != 1L)
    spells_in_runs(x, chosen[runs$first], chosen[runs$last], runs$first)
  }
  clock <- if (rising && !is.null(x$clock)) {
    keep_cells(x$clock, grid_cells(x, chosen))
  }
  temporal_like(x, rows, length(chosen), clock)
}

# Other `rows` on the nodes of `x`, with its direction and sides.
temporal_like <- function(x, rows, ...) {
  temporal_from_rows(x$nodes, rows, direction_rule(x), ..., sides = x$sides)
}

grid_cells <- function(x, snapshots = seq_len(x$snapshots)) {
  as.double(x$clock$kept[snapshots] %||% snapshots)
}

keep_cells <- function(clock, kept) {
  if (kept[length(kept)] == length(kept)) {
    kept <- NULL
  }
  if (!is.null(clock) || !is.null(kept)) {
    list(origin = clock$origin %||% 1, step = clock$step %||% 1, kept = kept)
  }
}

# `breaks` tells, for each position but the last, whether a run ends there.
runs_between <- function(breaks) {
  list(first = which(c(TRUE, breaks)), last = which(c(breaks, TRUE)))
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
spells_in_runs <- function(x, first, last, place = first) {
  sorted <- order(first)
  earliest <- findInterval(x$start - 1L, last[sorted]) + 1L
  count <- findInterval(x$end, first[sorted]) - earliest + 1L
  check_memory(
    64 * sum(as.double(count)), "Cutting the spells", "Take a subset() first."
  )
  row <- owners(count)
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
  timed <- timed_layers(x)
  grid <- \(layer) unclass(layer)[c("snapshots", "clock")]
  kept <- map_temporal(x, function(layer) {
    peers <- Filter(\(other) identical(grid(other), grid(layer)), timed)
    busy <- busy_snapshots(peers)
    result <- keep_snapshots(layer, busy)
    result["clock"] <- list(keep_cells(layer$clock, grid_cells(layer, busy)))
    result
  })
  count <- \(x) max(0L, unlist(lapply(layers_of(x), `[[`, "snapshots")))
  dropped <- count(x) - count(kept)
  add_notes(kept, if (dropped > 0L) count_of(dropped, "empty snapshot"))
}

# Within each `group`, the `start` and `end` of each run of spells that touch or
# overlap, in order, and the `row` of its first spell.
united_spells <- function(start, end, group = integer(length(start))) {
  sorted <- order(group, start, method = "radix")
  group <- group[sorted]
  start <- start[sorted]
  end <- end[sorted]
  # The latest end so far, as a rank that rises from each group to the next.
  ranked <- order(group, end, method = "radix")
  reach <- end[ranked][cummax(order(ranked, method = "radix"))]
  runs <- runs_between(diff(group) > 0L | start[-1L] - 1L > reach[-length(end)])
  list(
    start = start[runs$first], end = reach[runs$last], row = sorted[runs$first]
  )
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
  runs <- united_spells(start, end)
  count <- runs$end - runs$start + 1L
  check_memory(
    12 * sum(as.double(count)), "The list of snapshots that are not empty",
    "Use a longer `step`."
  )
  sequence(count, runs$start)
}

coarsen_snapshots <- function(x, step) {
  map_temporal(x, function(layer) {
    check_memory(
      48 * layer$snapshots, "Joining these snapshots",
      "Give `step` when you read the source."
    )
    if (is.null(layer$clock)) {
      width <- check_count(step)
      return(join_snapshots(layer, (grid_cells(layer) - 1) %/% width + 1))
    }
    join_on_clock(layer, step)
  })
}

join_on_clock <- function(x, step) {
  old <- grid_cells(x)
  times <- clock_times(x$clock, old)
  clock <- choose_clock(times, check_step(step))$clock
  cells <- clock_spells(clock, times, clock_times(x$clock, old + 1))
  if (any(cells$end > cells$start)) {
    raise_error(
      "argument", "`step` is ", describe(step), ", which would split the ",
      "snapshots of `x`, whose step is ", word_step(x$clock), ".",
      remedy = "Give a multiple of that, or read the source again."
    )
  }
  kept <- unique(cells$start)
  join_snapshots(x, match(cells$start, kept), keep_cells(clock, kept))
}

# `window` gives each snapshot its new number, and rises without a gap. Values
# are added once per snapshot, and contacts count once.
join_snapshots <- function(x, window, clock = NULL,
                           presence = all(x$value == 1, na.rm = TRUE)) {
  rows <- unclass(x)[c("from", "to", "start", "end", "value")]
  if (!presence) {
    runs <- runs_between(diff(window) != 0)
    rows <- spells_in_runs(x, runs$first, runs$last)
    rows$value <- rows$value * (rows$end - rows$start + 1)
  }
  rows$start <- window[rows$start]
  rows$end <- window[rows$end]
  temporal_like(x, rows, max(window), clock, presence)
}

# The spells with times for `start` and `end`, the first instant after each. A
# spell that bridges dropped snapshots is cut there.
timed_spells <- function(x) {
  rows <- unclass(x)
  if (!is.null(x$clock$kept)) {
    runs <- runs_between(diff(x$clock$kept) != 1)
    rows <- spells_in_runs(x, runs$first, runs$last)
  }
  rows$start <- clock_times(x$clock, grid_cells(x, rows$start))
  rows$end <- clock_times(x$clock, grid_cells(x, rows$end) + 1)
  rows
}
