# Node names: checking them, and moving a network from one node set to another.

# Names for `n` nodes from a source, which may have none.
source_node_names <- function(names, n) {
  if (n == 0L) {
    raise_error(
      "data", "`x` has no nodes.",
      remedy = "Give a network with at least one node."
    )
  }
  check_limit(n, "nodes")
  if (is.null(names)) {
    return(as.character(seq_len(n)))
  }
  text <- id_text(names)
  bad <- which(is.na(names) | duplicated(text))[1L]
  if (!is.na(bad)) {
    problem <- if (is.na(names[bad])) {
      "has no name"
    } else {
      paste("repeats the name", quoted(text[bad]))
    }
    raise_error(
      "data", "Node ", format_count(bad), " of `x` ", problem, ".",
      remedy = "Give each node its own name, or remove the names."
    )
  }
  text
}

has_default_names <- function(x) {
  identical(x$nodes, as.character(seq_len(x$n)))
}

# The argument `nodes`, with numbers written as they are in the data.
check_nodes <- function(nodes) {
  wanted <- "a number of nodes, or their names"
  if (missing(nodes)) {
    reject_missing("nodes", wanted)
  }
  if (is.numeric(nodes) && length(nodes) == 1L) {
    check_limit(check_number(nodes), "nodes")
    return(as.character(seq_len(check_count(nodes))))
  }
  if (!is.atomic(nodes) || length(nodes) == 0L || anyNA(nodes)) {
    reject_argument("nodes", paste(wanted, "without NA"), nodes)
  }
  check_distinct_names(nodes)
}

check_distinct_names <- function(nodes) {
  nodes <- id_text(nodes)
  repeated <- anyDuplicated(nodes)
  if (repeated > 0L) {
    raise_error(
      "argument", "`nodes` holds ", quoted(nodes[repeated]), " twice.",
      remedy = "Give each node its own name."
    )
  }
  nodes
}

# Applies the argument `nodes` of as_interactions().
with_nodes <- function(x, nodes) {
  nodes <- check_nodes(nodes)
  if (identical(nodes, x$nodes)) {
    return(x)
  }
  position <- match(x$nodes, nodes)
  if (!anyNA(position)) {
    return(move_nodes(x, position, nodes))
  }
  if (length(nodes) == x$n && has_default_names(x)) {
    return(rename_nodes(x, nodes))
  }
  reject_lacking_nodes(x$nodes, nodes)
}

reject_lacking_nodes <- function(ids, nodes) {
  raise_error(
    "argument", "`nodes` lacks ",
    enumerate(quoted(setdiff(ids, nodes)), most = 3L), " of the data.",
    remedy = twin_remedy(
      c(ids, nodes), "List every node, and use subset() to drop some."
    )
  )
}

rename_nodes <- function(x, nodes) {
  x$nodes <- nodes
  if (x$kind == "layered") {
    x$layers <- lapply(x$layers, rename_nodes, nodes)
  }
  if (!is.null(x[["planted"]])) {
    names(x$planted) <- nodes
  }
  x
}

# `position` gives each node of `x` its place among `nodes`, or NA to drop it.
move_nodes <- function(x, position, nodes) {
  map_layers(x, function(layer) {
    rows <- filled_rows(layer)
    one <- position[rows$from]
    other <- position[rows$to]
    from <- pmin(one, other)
    to <- pmax(one, other)
    kept <- order(from, to, na.last = NA, method = "radix")
    if (!is_temporal(layer)) {
      return(new_static(nodes, from[kept], to[kept], rows$value[kept]))
    }
    new_temporal(
      nodes, from[kept], to[kept], rows$start[kept], rows$end[kept],
      rows$value[kept], layer$snapshots, layer$clock
    )
  })
}
