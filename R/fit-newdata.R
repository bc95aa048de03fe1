#' Read the `newdata` of a prediction
#'
#' @return The names of the `new` nodes; the numbers in the fit of the `old`
#'   ones that are present; and `layers`, in the fit's order. These are on the
#'   new nodes followed by the old, and store only pairs with one of each.
#' @noRd
read_new_nodes <- function(fit, newdata, ...) {
  x <- read_newdata(fit$data, newdata, ...)
  place <- match(x$nodes, fit$data$nodes)
  is_new <- is.na(place)
  if (all(is_new) || !any(is_new)) {
    raise_error(
      "data", "`newdata` has no ", if (any(is_new)) "fitted" else "new",
      " node: its first node is ", quoted(x$nodes[1L]), ", and the fit's is ",
      quoted(fit$data$nodes[1L]), ".",
      remedy = "Give new nodes and fitted ones together, told apart by name."
    )
  }
  sorted <- order(!is_new)
  layers <- lapply(
    matching_layers(x, fit$data), cross_layer, order(sorted), x$nodes[sorted],
    sum(is_new)
  )
  if (is.data.frame(newdata)) {
    layers <- Map(on_fitted_snapshots, layers, layers_of(fit$data))
  }
  list(new = x$nodes[is_new], old = place[!is_new], layers = layers)
}

read_newdata <- function(data, x, ...) {
  settings <- list(...)
  stacked <- is_plain_list(x)
  if (data$kind == "layered" && (stacked || length(dim(x)) == 3L)) {
    settings$along <- settings$along %||% "layer"
  }
  if (is.data.frame(x)) {
    clock <- Find(is_temporal, layers_of(data))$clock
    settings$step <- settings$step %||% clock$step
  } else if (!"from" %in% names(settings)) {
    x <- if (stacked) {
      lapply(x, read_rectangle, data$nodes)
    } else {
      read_rectangle(x, data$nodes, settings$along)
    }
    if (inherits(x, "interactions")) {
      settings$along <- NULL
    }
  }
  do.call(\(...) as_interactions(x, ...), settings)
}

is_rectangle <- function(x) {
  shape <- if (is.array(x) || inherits(x, "Matrix")) dim(x)
  if (!length(shape) %in% 2:3) {
    return(FALSE)
  }
  named <- !is.null(colnames(x)) && !is.null(rownames(x))
  shape[1L] != shape[2L] || (named && !any(rownames(x) %in% colnames(x)))
}

# A matrix or array of new by fitted nodes, as `interactions`. Anything else is
# returned as it is.
read_rectangle <- function(x, fitted, along = NULL) {
  if (!is_rectangle(x)) {
    return(x)
  }
  if (length(dim(x)) == 3L) {
    slices <- lapply(array_slices(x), read_rectangle, fitted)
    return(as_interactions(slices, along = along))
  }
  names <- rectangle_names(x, fitted)
  nodes <- union(names$rows, names$columns)
  cells <- if (inherits(x, "Matrix")) {
    x <- methods::as(methods::as(x, "dMatrix"), "generalMatrix")
    Matrix::mat2triplet(x, uniqT = TRUE)
  } else {
    filled <- which(!is_zero_value(c(x)))
    list(i = row(x)[filled], j = col(x)[filled], x = c(x)[filled])
  }
  # Whole rows of a larger matrix also hold the pairs of two new nodes.
  kept <- (names$rows %in% fitted)[cells$i] !=
    (names$columns %in% fitted)[cells$j]
  static_from_edges(
    nodes, cells$i[kept], match(names$columns, nodes)[cells$j[kept]],
    cells$x[kept]
  )
}

rectangle_names <- function(x, fitted) {
  rows <- rownames(x) %||% paste("new", seq_len(nrow(x)))
  columns <- colnames(x)
  transposed <- all(rows %in% fitted) && !is.null(columns)
  if (!transposed) {
    old <- match_nodes(
      if (!is.null(columns)) setdiff(columns, rows), ncol(x), fitted, "newdata"
    )
    columns <- columns %||% fitted[old]
  }
  list(
    rows = source_node_names(rows, nrow(x)),
    columns = source_node_names(columns, ncol(x))
  )
}

# Where each of `count` things is among `nodes`: by its name, if it has one.
match_nodes <- function(names, count, nodes, argument) {
  if (is.null(names) && count != length(nodes)) {
    raise_error(
      "argument", "`", argument, "` has ", count_of(count, "node"),
      " without names, and the fit has ", format_count(length(nodes)), ".",
      remedy = "Name the nodes, or give them all in the fit's order."
    )
  }
  if (is.null(names)) {
    return(seq_len(count))
  }
  names <- id_text(names)
  position <- match(names, nodes)
  if (anyNA(position)) {
    raise_error(
      "argument", "`", argument, "` has the node ",
      quoted(names[is.na(position)][1L]), ", which the fit does not have.",
      remedy = "Leave it out, or correct its name."
    )
  }
  position
}

# The layers of `x` in the order of those of the fitted `data`.
matching_layers <- function(x, data) {
  layers <- layers_of(x)
  wanted <- names(data[["layers"]])
  numbered <- identical(names(layers), as.character(seq_along(wanted)))
  if (numbered && !setequal(names(layers), wanted)) {
    names(layers) <- wanted
  }
  if (setequal(names(layers), wanted) && !is.null(wanted)) {
    layers <- layers[wanted]
  }
  shapes <- lapply(list(layers, layers_of(data)), function(layers) {
    kinds <- vapply(layers, `[[`, "", "kind")
    if (is.null(names(layers))) {
      paste("one", kinds, "network")
    } else {
      paste("the", kinds, "layer", quoted(names(layers)))
    }
  })
  if (!identical(shapes[[1L]], shapes[[2L]])) {
    raise_error(
      "data", "`newdata` holds ", enumerate(shapes[[1L]]), ", but the fit is ",
      "of ", enumerate(shapes[[2L]]), ".",
      remedy = "Give it in the form of the data that were fitted."
    )
  }
  layers
}

# `position` gives each node its place among `nodes`, whose first `count` are
# new.
cross_layer <- function(x, position, nodes, count) {
  rows <- filled_rows(x)
  from <- pmin(position[rows$from], position[rows$to])
  to <- pmax(position[rows$from], position[rows$to])
  kept <- which(from <= count & to > count)
  kept <- kept[order(from[kept], to[kept], method = "radix")]
  x$nodes <- nodes
  if (!is_temporal(x)) {
    pairs <- list(from = from[kept], to = to[kept])
    return(listed_pairs(x, pairs, rows[["value"]][kept]))
  }
  new_temporal(
    nodes, from[kept], to[kept], rows$start[kept], rows$end[kept],
    rows[["value"]][kept], x$snapshots, x$clock
  )
}

# A log begins at its first contact and ends at its last, though its nodes were
# watched for as long as the others.
on_fitted_snapshots <- function(x, fitted) {
  if (!is_temporal(x) ||
        is.numeric(x$clock$origin %||% 1) !=
          is.numeric(fitted$clock$origin %||% 1) ||
        !identical(x$clock$step %||% 1, fitted$clock$step %||% 1)) {
    return(x)
  }
  place <- function(snapshots) {
    times <- clock_times(x$clock, grid_cells(x, snapshots))
    cells <- clock_cells(fitted$clock, times)
    kept <- fitted$clock$kept
    if (is.null(kept)) cells else match(cells, kept)
  }
  start <- if (length(x$from) > 0L) place(x$start)
  end <- if (length(x$from) > 0L) place(x$end)
  if (!isTRUE(all(start >= 1 & end <= fitted$snapshots))) {
    return(x)
  }
  temporal_from_spells(
    x$nodes, x$from, x$to, start, end, x[["value"]], fitted$snapshots,
    fitted$clock
  )
}
