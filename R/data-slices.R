# What the names of an array's slices, or of a list's elements, say about time.

# Words that put snapshots in order, without being times.
time_words <- paste0(
  "(^|[^a-z])(before|after|during|early|earlier|later?|baseline|",
  "follow.?up|first|second|third|last|start|end|final|initial|middle|old|new|",
  "past|now|present|(pre|post|mid)(test|treatment|term)?|wave|time|[a-z]*day|",
  "night|week|month|year|morning|(after)?noon|evening|spring|summer|autumn|",
  "fall|winter|mon|tue|wed|thu|fri|sat|sun|",
  paste(chartr("A-Z", "a-z", c(month.name, month.abb)), collapse = "|"),
  ")($|[^a-z])"
)

# Gives `x` the `names` of its snapshots as their times, if that is what they
# are, and then applies `step` and `drop_empty`. A number as `step` counts the
# slices either way.
with_slice_times <- function(x, names, along, step, drop_empty) {
  timed <- timed_layers(x)
  times <- if (length(names) > 1L) slice_times(names, along)
  if (is.numeric(step)) {
    x <- reshape_interactions(x, NULL, step)
    times <- times[(seq_along(times) - 1L) %% c(step) == 0]
    step <- NULL
  }
  bare <- \(layer) is.null(layer$clock) && layer$snapshots == length(names)
  if (length(times) > 1L && all(vapply(timed, bare, NA))) {
    clock <- choose_clock(times)$clock
    cells <- clock_cells(clock, times)
    if (all(clock_times(clock, cells) == times)) {
      clock <- keep_cells(clock, cells)
      x <- map_temporal(x, \(layer) replace(layer, "clock", list(clock)))
    }
  }
  reshape_interactions(x, NULL, step, drop_empty)
}

# Rising times, or NULL. split() and list.files() put "10" before "2".
slice_times <- function(names, along) {
  times <- suppressWarnings(times_if_any(names), classes = "anysbm_warning")
  at <- which(diff(as.double(times)) < 0)[1L]
  if (!is.na(at)) {
    raise_warning(
      "data", "The snapshots are taken in list order, which puts ",
      quoted(names[at]), " before ", quoted(names[at + 1L]), ".",
      remedy = "Sort the list by time, or remove its names."
    )
  }
  keys <- fold_case(tidy_text(names[!names %in% c("", NA)]))
  # So do numbers, unless they are the same in all names.
  numbers <- gsub("\\D", "", keys)
  ordered <- grepl(time_words, keys) |
    (nzchar(numbers) & length(unique(numbers)) > 1L)
  relations <- !ordered | grepl("^(layer|relation)", keys)
  if (is.null(times) && is.null(along) && mostly(relations)) {
    raise_warning(
      "data", enumerate(quoted(names), most = 3L), " are read as snapshots in ",
      "time, though their names suggest layers.",
      remedy = "Set `along` to \"layer\" or \"time\"."
    )
  }
  if (all(is.finite(times)) && !is.unsorted(times, strictly = TRUE)) times
}
