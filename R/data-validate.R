# Checks that a stored `interactions` object still is what its constructor made.

check_interactions <- function(x) {
  x <- check_format(x)
  fields <- stored_fields(x)
  n <- fields[["n"]]
  planted <- fields[["planted"]]
  table <- fields[["node_data"]]
  own <- intersect(names(fields), unlist(fields_of_kind))
  require_fields(
    kind = are_choices(fields[["kind"]], names(fields_of_kind)) &&
      all(own %in% fields_of_kind[[fields$kind]]),
    n = are_integers(n, max = size_limits[["nodes"]]),
    nodes = are_node_names(fields[["nodes"]], n),
    planted = is.null(planted) || is_stored_factor(planted, n),
    notes = is.null(fields[["notes"]]) || are_strings(fields[["notes"]], NA),
    diagonal = is.null(fields[["diagonal"]]) ||
      are_reals(fields[["diagonal"]], n, min = 0),
    node_data = is.null(table) || (is_stored_table(table) && nrow(table) == n)
  )
  check_stored_pairing(fields)
  switch(fields$kind,
    static = check_stored_pairs(fields),
    temporal = check_stored_spells(fields),
    layered = check_stored_layers(fields)
  )
  x
}

# Also for models. Format 1 has neither direction nor sides.
check_stored_pairing <- function(x) {
  directed <- x[["directed"]]
  sides <- x[["sides"]]
  require_fields(
    directed = is.null(directed) || (identical(directed, TRUE) && x$format > 1),
    sides = is.null(sides) ||
      (is.null(directed) && x$format > 1 && are_sides(sides, x[["n"]]))
  )
}

are_sides <- function(sides, total) {
  are_integers(sides, 2L) && identical(names(sides), side_names) &&
    isTRUE(sum(as.double(sides)) == total)
}

fields_of_kind <- list(
  static = c("from", "to", "value"),
  temporal = c("from", "to", "start", "end", "value", "snapshots", "clock"),
  layered = c("layers", "replicates")
)

# C has checked their types and values.
check_no_attributes <- function(x, fields) {
  for (field in fields) {
    require_intact(is.null(attributes(x[[field]])), field)
  }
}

check_stored_pairs <- function(x) {
  .Call(C_check_pairs, x)
  check_no_attributes(x, c("from", "to"))
  dense <- is.null(x[["from"]])
  count <- if (dense) all_pairs_count(x[["n"]]) else length(x[["from"]])
  check_stored_values(x[["value"]], count, c("double", "character", "list"),
    dense = dense
  )
}

check_stored_spells <- function(x) {
  .Call(C_check_spells, x)
  check_no_attributes(x, c("from", "to", "start", "end", "snapshots"))
  check_stored_values(x[["value"]], length(x[["from"]]), "double")
  clock <- x[["clock"]]
  if (!is.null(clock)) {
    check_stored_clock(clock)
    kept <- clock[["kept"]]
    require_fields("clock$kept" = is.null(kept) || are_cells(kept, x$snapshots))
  }
}

are_cells <- function(x, count) {
  are_reals(x, count, 1, size_limits[["snapshots"]]) && all(x == round(x)) &&
    !is.unsorted(x, strictly = TRUE)
}

check_stored_values <- function(value, count, types, dense = FALSE) {
  if (dense || !is.null(value)) {
    require_intact(is_bare(value, types, count), "value")
    tally <- tally_values(value, count)
    require_intact(tally$invalid == 0 && (dense || tally$zeros == 0), "value")
  }
}

# Only dates and date-times have steps that follow the calendar.
check_stored_clock <- function(clock) {
  require_fields(
    clock = has_shape(clock, "list", NA),
    "clock$origin" = is_stored_time(clock[["origin"]]),
    "clock$step" = is_stored_step(clock[["step"]]) &&
      (is.numeric(clock[["step"]]) || is.object(clock[["origin"]]))
  )
}

# R's calendar ends where its years no longer fit an integer.
is_stored_time <- function(time) {
  if (!is.object(time)) {
    return(are_reals(time))
  }
  zone <- attr(time, "tzone")
  reach <- if (inherits(time, "Date")) 1e11 else 1e16
  inherits(time, c("Date", "POSIXct")) &&
    are_reals(unclass(time), 1L, -reach, reach) &&
    (is.null(zone) || (are_strings(zone, NA) && length(zone) > 0L))
}

is_stored_step <- function(step) {
  (are_reals(step) || are_strings(step)) &&
    !is.null(tryCatch(check_step(step), anysbm_error = function(error) NULL))
}

check_stored_layers <- function(x) {
  layers <- x[["layers"]]
  require_fields(
    layers = has_shape(layers, "list", NA) && length(layers) > 0L &&
      has_distinct_names(layers)
  )
  for (layer in layers) {
    require_fields(
      layers = inherits(layer, "interactions") &&
        check_interactions(layer)$kind != "layered" && layer$n == x[["n"]] &&
        identical(pairing(layer), pairing(x))
    )
  }
  require_fields(replicates = are_replicates(x))
}
