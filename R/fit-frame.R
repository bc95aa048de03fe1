# A frame is the data as the engine sees them. Stored pairs that agree on every
# variable are of one type, and the graph tells each pair's type:
#
#   n, pairs, type   the pair set, and each pair's type
#   graph            its neighbour lists
#   pairwise         whether the graph gives each pair's number, not its type
#   variables        by name, each indexed by type
#   frequency        pairs of each type
#   silent           the number of pairs that are not stored
#   layers           for each layer, the names of its variables

# Beyond this share of stored pairs the silent ones carry too much of the
# evidence for a mean field, so they are stored too, if that is affordable.
dense_share <- 0.25
most_dense_pairs <- 2e7

interactions_frame <- function(x) {
  layers_frame(lapply(layers_of(x), layer_variables))
}

# A layer's `pairs`, the `row` of each in a table of its distinct observations,
# and its `variables`, indexed by that row. Row 1 is silence.
layer_variables <- function(x) {
  if (x$kind == "static") {
    value <- static_variable(x)
    layer <- list(pairs = pair_set(x), row = value$index)
    value$index <- seq_along(value$values)
    return(c(layer, list(variables = list(value = value))))
  }
  layer <- path_layer(transition_counts(x))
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
  list(values = c(0, if (length(ones) > 0L) 1), index = ones, discrete = TRUE)
}

# `layers` is a list of results of layer_variables().
layers_frame <- function(layers) {
  union <- frame_pairs(lapply(layers, `[[`, "pairs"))
  stored <- stored_pairs_count(union$pairs)
  layers <- Map(widen, layers, union$rows, stored)
  has_marks <- any(vapply(layers, \(x) !is.null(x$variables[["marks"]]), NA))
  types <- pair_types(lapply(layers, `[[`, "row"), has_marks)
  variables <- list()
  for (i in seq_along(layers)) {
    own <- lapply(layers[[i]]$variables, function(variable) {
      if (is.null(variable$owner)) {
        variable$index <- variable$index[types$rows[[i]]]
      }
      variable
    })
    keys <- stats::setNames(paste(names(own), i), names(own))
    variables[keys] <- own
    layers[[i]] <- c(as.list(keys), gaps = isTRUE(layers[[i]]$gaps))
  }
  new_frame(union$pairs, types$index, variables, layers)
}

# Each pair's type (`index`), and each type's row in every layer. With marks no
# two pairs are alike.
pair_types <- function(rows, has_marks) {
  if (has_marks) {
    return(list(index = seq_along(rows[[1L]]), rows = rows))
  }
  if (length(rows) > 1L) {
    found <- distinct_rows(rows)
    return(list(index = found$index, rows = lapply(rows, `[`, found$example)))
  }
  used <- tabulate(rows[[1L]]) > 0L
  list(
    index = if (all(used)) rows[[1L]] else cumsum(used)[rows[[1L]]],
    rows = list(which(used))
  )
}

new_frame <- function(pairs, type, variables, layers) {
  graph <- pair_graph(pairs, type)
  list(
    n = pairs$n, pairs = pairs, type = type, graph = graph,
    variables = variables, layers = layers, pairwise = FALSE,
    frequency = as.double(tabulate(type, graph$types)),
    silent = all_pairs_count(pairs$n) - length(type)
  )
}

# The pairs to store, and where each given set lies among them (`NULL` if it is
# all of them).
frame_pairs <- function(sets) {
  n <- sets[[1L]]$n
  union <- if (length(sets) > 1L) pair_union(sets) else sets[[1L]]
  rows <- union$rows %||% list(NULL)
  every <- all_pairs_count(n)
  stored <- stored_pairs_count(union)
  if (stored == every || stored <= dense_share * every ||
        every > most_dense_pairs) {
    return(list(pairs = pair_set(union), rows = rows))
  }
  position <- as.integer(position_among_all(union))
  rows <- lapply(rows, function(i) if (is.null(i)) position else position[i])
  list(pairs = list(n = n), rows = rows)
}

# Puts a layer's pairs at `positions` among `stored` pairs; the rest are silent.
widen <- function(layer, positions, stored) {
  if (is.null(positions)) {
    return(layer)
  }
  layer$row <- replace(rep.int(1L, stored), positions, layer$row)
  layer$variables <- lapply(layer$variables, function(variable) {
    if (!is.null(variable$owner)) {
      variable$owner <- positions[variable$owner]
    }
    if (!is.null(variable$raw)) {
      variable$raw <- replace(numeric(stored), positions, variable$raw)
    }
    variable
  })
  layer
}

# Under node activity no two pairs are alike, so each reads its own row.
pairwise_frame <- function(frame) {
  frame$pairs <- explicit_pairs(frame$pairs)
  frame$graph <- pair_graph(frame$pairs)
  frame$pairwise <- TRUE
  frame
}

# A variable's exact value at each stored pair.
pair_values <- function(frame, name) {
  variable <- frame$variables[[name]]
  variable$raw %||% variable$values[variable$index][frame$type]
}

# Pairs at each row of a variable's table, whatever their blocks.
pooled_counts <- function(frame, variable) {
  value_counts(variable, as.matrix(frame$frequency), frame$silent)[, 1L]
}
