# The class `interactions`, in three kinds: "static" (a pair set with values),
# "temporal" (spells) and "layered" (a named list of the other two). Each
# network has one stored form, whatever its source, which these constructors
# choose. They take rows that are sorted and distinct already.

new_static <- function(nodes, from, to, value, directed = FALSE, sides = NULL) {
  pairing <- new_pairing(directed, sides)
  pairs <- list(n = length(nodes), from = from, to = to)
  value <- plain_pair_values(value)
  tally <- tally_values(value, stored_pairs_count(pairs))
  dense <- length(pairing) == 0L && tally$filled > all_pairs_count(pairs$n) / 2
  if (dense) {
    value <- values_of_all_pairs(pairs, value)
    pairs <- list()
  } else if (is.null(from) || tally$zeros > 0) {
    rows <- filled_positions(value)
    pairs <- pairs_at(pairs, rows)
    value <- value[rows]
  }
  new_interactions(
    "static", nodes, pairing,
    from = pairs$from, to = pairs$to,
    value = if (dense || tally$ones < tally$filled) value
  )
}

new_temporal <- function(nodes, from, to, start, end, value, snapshots,
                         clock = NULL, directed = FALSE, sides = NULL) {
  value <- plain_pair_values(value)
  tally <- tally_values(value, length(from))
  new_interactions(
    "temporal", nodes, new_pairing(directed, sides),
    from = from, to = to, start = start, end = end,
    value = if (tally$ones < length(from)) value,
    snapshots = as.integer(snapshots), clock = clock
  )
}

# What was dropped from the layers is recorded once, for the whole.
new_layered <- function(layers) {
  notes <- Map(
    \(layer, name) sprintf("%s in layer %s", layer[["notes"]], quoted(name)),
    layers, names(layers)
  )
  layers <- lapply(layers, `[<-`, c("notes", "diagonal"), NULL)
  first <- layers[[1L]]
  x <- new_interactions("layered", first$nodes, pairing(first), layers = layers)
  add_notes(x, unlist(notes, use.names = FALSE))
}

# Only direction and sides need format 2, so earlier releases open the rest.
new_interactions <- function(kind, nodes, pairing, ...) {
  fields <- list(
    format = if (length(pairing) > 0L) 2L else 1L,
    kind = kind, n = length(nodes), nodes = nodes, ...
  )
  structure(c(fields, pairing), class = "interactions")
}

# `notes` are phrases for summary() that say what was dropped: "2 self-loops".
add_notes <- function(x, notes) {
  if (length(notes) > 0L) {
    x$notes <- c(x[["notes"]], notes)
  }
  x
}

# Gives `x` the planted labels, diagonal, notes and node table of the `source`
# that it was made from, and makes its layers replicates if those are. `origin`
# is each of its nodes' place there, or NA.
inherit_extras <- function(x, source, origin = NULL) {
  planted <- source[["planted"]]
  columns <- source[["node_data"]]
  if (is.null(origin) && !identical(x$nodes, source$nodes)) {
    origin <- match(node_keys(x), node_keys(source))
  }
  if (!is.null(origin)) {
    planted <- if (!is.null(planted)) stats::setNames(planted[origin], x$nodes)
    columns <- take_records(columns, origin)
  }
  x$replicates <- if (x$kind == "layered") source[["replicates"]]
  x$planted <- planted
  diagonal <- source[["diagonal"]][origin %||% TRUE]
  x$diagonal <- if (x$kind == "static" && !anyNA(diagonal)) diagonal
  add_node_data(add_notes(x, source[["notes"]]), columns)
}

# Applies `f` to every layer, or to `x` itself if it has none.
map_layers <- function(x, f, ...) {
  inherit_extras(rebuild_layers(x, f, ...), x)
}

rebuild_layers <- function(x, f, ...) {
  if (x$kind == "layered") new_layered(lapply(x$layers, f, ...)) else f(x, ...)
}

layers_of <- function(x) {
  if (x$kind == "layered") x$layers else list(x)
}

timed_layers <- function(x) {
  Filter(is_temporal, layers_of(x))
}

is_temporal <- function(x) {
  x$kind == "temporal"
}

plain_pair_values <- function(value) {
  if (is.factor(value)) {
    as.character(value)
  } else if (is.numeric(value) || is.logical(value)) {
    as.double(value)
  } else {
    `attributes<-`(value, NULL)
  }
}

tally_values <- function(value, count) {
  tally <- if (is.null(value)) {
    list(zeros = 0, ones = count, invalid = 0)
  } else if (is.double(value)) {
    .Call(C_tally_values, value, 0L)
  } else {
    list(zeros = sum(is_zero_value(value)), ones = 0, invalid = 0)
  }
  c(tally, filled = count - tally$zeros)
}

filled_positions <- function(value) {
  complete <- is.double(value) && !anyNA(value)
  which(if (complete) value != 0 else !is_zero_value(value))
}

values_of_all_pairs <- function(pairs, value) {
  count <- all_pairs_count(pairs$n)
  if (stored_pairs_count(pairs) == count) {
    return(value %||% rep(1, count))
  }
  value <- value %||% rep(1, length(pairs$from))
  if (is.double(value) && length(value) > 0L) {
    return(.Call(C_values_of_all_pairs, pairs, value))
  }
  all <- rep(zero_like(value), count)
  all[position_among_all(pairs)] <- value
  all
}

# The rows of static or temporal `x` that are not 0, with their nodes.
filled_rows <- function(x) {
  if (!is.null(x$from)) {
    return(unclass(x))
  }
  if (is.double(x$value)) {
    return(c(list(n = x$n), .Call(C_filled_pairs, x$n, x$value)))
  }
  rows <- filled_positions(x$value)
  pairs <- take_records(explicit_pairs(x)[c("from", "to")], rows)
  c(list(n = x$n), pairs, list(value = x$value[rows]))
}

# One value per row, also where they are all 1 and so are not stored.
listed_values <- function(x) {
  x[["value"]] %||% rep(1, length(x$from))
}

# Stored rows `i` as messages show them: ("a", "b").
pair_names <- function(x, i) {
  pair <- pairs_at(x, i)
  word_pair(x$nodes, pair$from, pair$to)
}

word_pair <- function(nodes, from, to) {
  paste0("(", quoted(nodes[from]), ", ", quoted(nodes[to]), ")")
}

#' The known blocks of a network
#'
#' @param x An `interactions` object from [sample_interactions()] or
#'   [sociopatterns()], or a subset of one.
#' @return A factor with one label per node, named by node.
#' @examples
#' model <- sbm_model(10, 2, law_bernoulli(0.8), law_bernoulli(0.1))
#' planted_labels(sample_interactions(model))
#' @export
planted_labels <- function(x) {
  if (!inherits(x, "interactions")) {
    reject_argument("x", "an `interactions` object", x)
  }
  planted <- check_interactions(x)[["planted"]]
  if (is.null(planted)) {
    raise_error(
      "data", "`x` has no planted labels.",
      remedy = "Only sample_interactions() and sociopatterns() record them."
    )
  }
  stats::setNames(planted, x$nodes)
}
