#' Read the `newdata` of a prediction
#'
#' @return A list with an element for each side that has new nodes. It has their
#'   names (`new`) and places in `newdata` (`origin`); the fit's `blocks` and
#'   nodes (`peers`) on that side; the numbers in the fit of the `old` nodes
#'   that are present and can be partners; and `layers`, in the fit's order.
#'   Each is a list with the result of cross_layer() for each direction.
#' @noRd
read_new_nodes <- function(fit, newdata, ...) {
  x <- read_newdata(fit$data, newdata, ...)
  layers <- matching_layers(x, fit$data)
  if (is.data.frame(newdata)) {
    layers <- Map(on_fitted_snapshots, layers, layers_of(fit$data))
  }
  place <- match(node_keys(x), node_keys(fit$data))
  check_some_nodes(any(!is.na(place)), "fitted", x, fit)
  check_some_nodes(anyNA(place), "new", x, fit)
  own <- if (is_bipartite(x)) match(node_sides(x), side_names) else rep(1L, x$n)
  sides <- model_sides(model_outline(fit))
  lapply(unique(own[is.na(place)]), function(side) {
    new <- which(is.na(place) & own == side)
    old <- which(!is.na(place) & (own != side | !is_bipartite(x)))
    check_some_nodes(length(old) > 0L, "fitted", x, fit)
    ways <- c("sending", "receiving")[if (is_directed(x)) 1:2 else side]
    list(
      new = x$nodes[new], origin = new, old = place[old],
      blocks = sides[[side]]$blocks, peers = sides[[side]]$nodes,
      layers = lapply(layers, function(layer) {
        lapply(stats::setNames(nm = ways), cross_layer, layer, new, old)
      })
    )
  })
}

check_some_nodes <- function(found, kind, x, fit) {
  if (!found) {
    raise_error(
      "data", "`newdata` has no ", kind, " node",
      if (kind == "fitted" && is_bipartite(x)) " opposite its new ones",
      ": its first node is ", quoted(x$nodes[1L]), ", and the fit's is ",
      quoted(fit$data$nodes[1L]), ".",
      remedy = "Give new nodes and fitted ones together, told apart by name."
    )
  }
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
    prepare <- if (is_bipartite(data)) name_sides else read_rectangle
    x <- if (stacked) {
      lapply(x, prepare, data)
    } else {
      prepare(x, data, settings$along)
    }
    if (inherits(x, "interactions")) {
      settings$along <- NULL
    }
  }
  if (!is_symmetric(data) && !inherits(x, "interactions")) {
    flag <- word_pairing(data)
    settings[[flag]] <- settings[[flag]] %||% TRUE
  }
  x <- do.call(\(...) as_interactions(x, ...), settings)
  if (word_pairing(x) != word_pairing(data)) {
    raise_error(
      "data", "`newdata` is ", word_pairing(x), ", but the fit is ",
      word_pairing(data), ".",
      remedy = "Read it as the data that were fitted were read."
    )
  }
  x
}

# Names the sides of a matrix or array for a bipartite fit. A side without names
# is the fitted one if it is as long, the columns before the rows.
name_sides <- function(x, data, ...) {
  if (!is.array(x) && !inherits(x, "Matrix")) {
    return(x)
  }
  fitted <- by_side(data$nodes, data$sides)
  names <- dimnames(x) %||% vector("list", length(dim(x)))
  for (side in 2:1) {
    count <- dim(x)[side]
    taken <- side == 1L && all(names[[2L]] %in% fitted$columns)
    names[[side]] <- names[[side]] %||%
      if (count == length(fitted[[side]]) && !taken) {
        fitted[[side]]
      } else {
        paste("new", seq_len(count))
      }
  }
  `dimnames<-`(x, names)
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
read_rectangle <- function(x, data, along = NULL) {
  if (!is_rectangle(x)) {
    return(x)
  }
  if (is_directed(data)) {
    raise_error(
      "data", "`newdata` is a rectangle, which holds one direction only.",
      remedy = "Give a square matrix or an edge list, with NA for unseen arcs."
    )
  }
  fitted <- data$nodes
  if (length(dim(x)) == 3L) {
    slices <- lapply(array_slices(x), read_rectangle, data)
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

# The layer `x` on the nodes `new` followed by `old`, as an undirected network
# of the pairs with one of each. Of arcs, it has those that go the given `way`.
cross_layer <- function(way, x, new, old) {
  rows <- filled_rows(x)
  nodes <- x$nodes[c(new, old)]
  position <- match(seq_len(x$n), c(new, old))
  ends <- list(position[rows$from], position[rows$to])
  from <- do.call(pmin, ends)
  to <- do.call(pmax, ends)
  wanted <- !is_directed(x) | (ends[[1L]] == from) == (way == "sending")
  kept <- which(from <= length(new) & to > length(new) & wanted)
  kept <- kept[order(from[kept], to[kept], method = "radix")]
  if (!is_temporal(x)) {
    pairs <- list(from = from[kept], to = to[kept])
    return(listed_pairs(list(nodes = nodes), pairs, rows[["value"]][kept]))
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
  rows <- replace(filled_rows(x), c("start", "end"), list(start, end))
  temporal_like(x, rows, fitted$snapshots, fitted$clock)
}
