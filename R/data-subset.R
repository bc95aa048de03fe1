#' Take part of a network
#'
#' Planted labels and attributes follow their nodes, and snapshots keep their
#' times unless they are put in another order.
#'
#' @param x An `interactions` object.
#' @param nodes,layers Vectors of names, of positions (negative ones to leave
#'   out), or of one logical value each. The result has them in the order given,
#'   and one layer alone becomes a network without layers. `NULL` keeps all.
#'   In a bipartite network the rows stay before the columns, and
#'   `nodes = list(rows = , columns = )` chooses within either side.
#' @param snapshots Vector of positions or logical values, likewise.
#' @param ... Not used.
#' @return An `interactions` object.
#' @examples
#' model <- sbm_model(20, 2, law_markov(0.3, 0.8), law_markov(0.1, 0.5), 10)
#' x <- sample_interactions(model)
#' subset(x, nodes = planted_labels(x) == "1", snapshots = 6:10)
#' @export
subset.interactions <- function(x, nodes = NULL, snapshots = NULL,
                                layers = NULL, ...) {
  check_no_dots(...)
  x <- check_interactions(x)
  if (!is.null(layers)) {
    x <- keep_layers(x, layers)
  }
  if (!is.null(nodes)) {
    x <- keep_nodes(x, nodes)
  }
  if (!is.null(snapshots)) {
    check_has_time(x, "snapshots")
    x <- map_temporal(x, function(layer) {
      chosen <- choose_among(snapshots, layer$snapshots, NULL, "snapshots")
      keep_snapshots(layer, chosen)
    })
  }
  x
}

keep_nodes <- function(x, nodes) {
  sides <- NULL
  if (is_bipartite(x)) {
    kept <- choose_on_sides(nodes, x)
    chosen <- c(kept$rows, kept$columns)
    sides <- lengths(kept)
  } else {
    chosen <- choose_among(nodes, x$n, x$nodes, "nodes")
  }
  position <- replace(rep(NA_integer_, x$n), chosen, seq_along(chosen))
  move_nodes(x, position, x$nodes[chosen], sides)
}

# The positions among all nodes of the chosen `rows` and `columns`.
choose_on_sides <- function(nodes, x) {
  all <- by_side(seq_len(x$n), x$sides)
  if (is_plain_list(nodes)) {
    nodes <- Filter(Negate(is.null), check_side_list(nodes, "nodes"))
    for (side in names(nodes)) {
      own <- all[[side]]
      what <- paste0("nodes$", side)
      chosen <- choose_among(nodes[[side]], length(own), x$nodes[own], what)
      all[[side]] <- own[chosen]
    }
    return(all)
  }
  if (inherits(nodes, c("character", "factor"))) {
    match_across_sides(as.character(nodes), x, "nodes")
  }
  chosen <- choose_among(nodes, x$n, x$nodes, "nodes")
  kept <- lapply(all, \(own) intersect(chosen, own))
  if (any(lengths(kept) == 0L)) {
    raise_error(
      "argument", "`nodes` selects no ", names(which.min(lengths(kept))), ".",
      remedy = "Keep some of each side, or give `list(rows = , columns = )`."
    )
  }
  kept
}

keep_layers <- function(x, layers) {
  if (x$kind != "layered") {
    reject_unsuited("layers", "a network without layers")
  }
  names <- names(x$layers)
  kept <- x$layers[choose_among(layers, length(names), names, "layers")]
  inherit_extras(if (length(kept) == 1L) kept[[1L]] else new_layered(kept), x)
}

# The distinct positions that `index` picks among `count` things.
choose_among <- function(index, count, names, what) {
  chosen <- index_positions(index, count, names, what)
  if (length(chosen) == 0L) {
    raise_error(
      "argument", "`", what, "` selects nothing.",
      remedy = "Keep at least one."
    )
  }
  bad <- which(is.na(chosen) | duplicated(chosen))[1L]
  if (!is.na(bad)) {
    shown <- describe(as.vector(index[bad]))
    problem <- if (is.na(chosen[bad])) ", which `x` does not have" else " twice"
    raise_error(
      "argument", "`", what, "` holds ", shown, problem, ".",
      remedy = paste0("Choose among its ", format_count(count), ", each once.")
    )
  }
  chosen
}

# NA where `index` names nothing.
index_positions <- function(index, count, names, what) {
  if (is.numeric(index)) {
    return(numbered_positions(index, count))
  }
  if (inherits(index, c("character", "factor")) && !is.null(names)) {
    return(match(as.character(index), names))
  }
  if (!is.logical(index) || length(index) != count || anyNA(index)) {
    flags <- paste(count_of(count, "logical value"), "without NA")
    forms <- c(if (!is.null(names)) "names", "positions", flags)
    reject_argument(what, enumerate(forms, "or"), index)
  }
  which(unname(index))
}

numbered_positions <- function(index, count) {
  leaves_out <- length(index) > 0L && isTRUE(all(index < 0))
  size <- if (leaves_out) -index else index
  valid <- size >= 1 & size <= count & size == round(size)
  position <- as.integer(replace(size, !valid, NA))
  if (leaves_out && !anyNA(position)) seq_len(count)[-position] else position
}
