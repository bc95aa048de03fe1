# Checks that a stored `interactions` object still is what its constructor made.

check_interactions <- function(x) {
  fields <- unclass(check_format(x))
  kind <- fields[["kind"]]
  kinds <- c("static", "temporal", "layered")
  require_intact(is_string(kind) && kind %in% kinds, "kind")
  check_stored_nodes(fields)
  switch(kind,
    static = check_stored_pairs(fields),
    temporal = check_stored_spells(fields),
    layered = check_stored_layers(fields)
  )
  notes <- fields[["notes"]]
  require_intact(is.null(notes) || is.character(notes), "notes")
  x
}

require_intact <- function(holds, field) {
  if (!isTRUE(holds)) {
    raise_damaged(paste0("`", field, "` is not valid"))
  }
}

is_bare <- function(x, type, length) {
  typeof(x) %in% type && length(x) == length && is.null(attributes(x))
}

check_stored_nodes <- function(x) {
  n <- x[["n"]]
  require_intact(is_bare(n, "integer", 1L) && n >= 1L, "n")
  require_intact(is_bare(x[["nodes"]], "character", n), "nodes")
  planted <- x[["planted"]]
  require_intact(
    is.null(planted) || (is.factor(planted) && length(planted) == n), "planted"
  )
}

check_stored_pairs <- function(x) {
  .Call(C_check_pairs, x)
  dense <- is.null(x[["from"]])
  count <- if (dense) all_pairs_count(x[["n"]]) else length(x[["from"]])
  check_stored_values(x[["value"]], count, c("double", "character", "list"),
    dense = dense
  )
}

check_stored_spells <- function(x) {
  .Call(C_check_spells, x)
  check_stored_values(x[["value"]], length(x[["from"]]), "double")
  if (!is.null(x[["clock"]])) {
    check_stored_clock(x[["clock"]], x[["snapshots"]])
  }
}

check_stored_values <- function(value, count, types, dense = FALSE) {
  if (dense || !is.null(value)) {
    require_intact(is_bare(value, types, count), "value")
    tally <- tally_values(value, count)
    require_intact(tally$invalid == 0 && (dense || tally$zeros == 0), "value")
  }
}

check_stored_clock <- function(clock, snapshots) {
  require_intact(is.list(clock), "clock")
  require_intact(is_number(unclass(clock[["origin"]])), "clock$origin")
  step <- clock[["step"]]
  require_intact(is_string(step) || (is_number(step) && step > 0), "clock$step")
  kept <- clock[["kept"]]
  if (!is.null(kept)) {
    require_intact(is.numeric(kept) && length(kept) == snapshots, "clock$kept")
    require_intact(all(is.finite(kept)) && all(diff(kept) > 0), "clock$kept")
  }
}

check_stored_layers <- function(x) {
  layers <- x[["layers"]]
  require_intact(is.list(layers) && length(names(layers)) > 0L, "layers")
  for (layer in layers) {
    require_intact(inherits(layer, "interactions"), "layers")
    check_interactions(layer)
    require_intact(layer$kind != "layered" && layer$n == x[["n"]], "layers")
  }
}
