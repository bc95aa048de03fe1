# Lays out network and networkDynamic objects for read_graph().

network_graph <- function(x) {
  check_installed("network", "read a network object")
  if (network::is.hyper(x)) {
    raise_error(
      "data", "`x` is a hypergraph.",
      remedy = "Give a network whose edges join two nodes each."
    )
  }
  columns <- function(names, get, ...) {
    lapply(stats::setNames(nm = as.character(names)), function(name) {
      values <- get(x, name, unlist = FALSE, ...)
      if (all(lengths(values) == 1L)) do.call(c, values) else values
    })
  }
  edges <- columns(
    union(network::list.edge.attributes(x), "na"), network::get.edge.attribute,
    null.na = TRUE, deleted.edges.omit = TRUE
  )
  # Without the package's own attributes, and those that change over time.
  names <- network::list.vertex.attributes(x)
  names <- names[!grepl("^(na|vertex[.]names|(.*[.])?active)$", names)]
  size <- network::network.size(x)
  rows <- network::get.network.attribute(x, "bipartite")
  ends <- network::as.matrix.network.edgelist(x, na.rm = FALSE)
  list(
    n = size, nodes = network::network.vertex.names(x),
    from = ends[, 1L], to = ends[, 2L],
    node_data = columns(names, network::get.vertex.attribute),
    is_column = if (is_number(rows)) seq_len(size) > rows,
    directed = network::is.directed(x), unobserved = edges[["na"]],
    attributes = edges[names(edges) != "na"]
  )
}

# One row per spell of activity, or of the attribute `value` if that changes
# over time. The periods in which it was `observed` lay out the snapshots.
dynamic_graph <- function(x, value) {
  graph <- network_graph(x)
  period <- network::get.network.attribute(x, "net.obs.period")
  window <- range(unlist(period$observations) %||% c(-Inf, Inf))
  spells <- observed_spells(x, window)
  changing <- if (is_string(value)) paste0(value, ".active")
  if (any(changing %in% names(graph$attributes))) {
    spells <- valued_spells(spells, graph, value)
  }
  graph$attributes[c("active", changing)] <- NULL
  graph <- with_edge_spells(graph, spells)
  graph$attributes[names(spells)[-1L]] <- spells[-1L]
  graph$observed <- period$observations
  if (is_number(period$time.increment) && period$time.increment > 0) {
    graph$step <- period$time.increment
  }
  graph
}

# networkDynamic ends its default `window` at the last event, and would leave
# that out.
observed_spells <- function(x, window) {
  active <- networkDynamic::as.data.frame.networkDynamic(
    x,
    start = -Inf, end = Inf
  )
  onset <- pmax(active$onset, window[1L])
  terminus <- pmin(active$terminus, window[2L])
  instant <- active$onset == active$terminus
  kept <- onset < terminus | (instant & onset == terminus)
  if (!any(is.finite(c(onset[kept], terminus[kept])))) {
    raise_error(
      "data", "No edge of `x` has a time.",
      remedy = "Activate its edges, or pass network::as.network(x)."
    )
  }
  edge <- match(active$edge.id, network::valid.eids(x))
  take_records(list(edge = edge, onset = onset, terminus = terminus), kept)
}

# `x` with NA in the snapshots that none of the periods `observed` touches.
with_gaps <- function(x, observed) {
  if (length(observed) < 2L) {
    return(x)
  }
  periods <- do.call(rbind, observed)
  map_layers(x, function(layer) {
    ends <- clock_times(layer$clock, c(1, layer$snapshots + 1))
    bounds <- pmin(pmax(periods, ends[1L]), ends[2L])
    seen <- clock_spells(layer$clock, bounds[, 1L], bounds[, 2L])
    seen <- united_spells(seen$start, seen$end)
    count <- length(seen$start) - 1L
    if (count == 0L) {
      return(layer)
    }
    start <- seen$end[seq_len(count)] + 1
    end <- seen$start[-1L] - 1
    inform(
      "Unobserved, by `net.obs.period`: ",
      count_of(sum(end - start + 1), "snapshot"), "."
    )
    pairs <- every_pair(layer, count)
    gaps <- lapply(list(start = start, end = end), rep, each = length(pairs$to))
    with_unobserved_rows(layer, c(lapply(pairs, rep, count), gaps))
  })
}

# For each edge, a changing attribute holds a list of values and a matrix of
# their spells. Only a spell of no length includes its end.
valued_spells <- function(spells, graph, name) {
  history <- graph$attributes[[paste0(name, ".active")]]
  history[lengths(history) != 2L] <- list(list(list(), matrix(0, 0L, 2L)))
  values <- lapply(history, `[[`, 1L)
  times <- do.call(rbind, lapply(history, `[[`, 2L))
  spells$closed <- spells$onset == spells$terminus
  pieces <- overlap_spells(spells, list(
    edge = owners(lengths(values)), onset = times[, 1L],
    terminus = times[, 2L], closed = times[, 1L] == times[, 2L],
    value = do.call(c, values)
  ))
  check_spells_covered(spells, pieces, graph, name)
  pieces[[name]] <- unlist(pieces$value)
  pieces[c("edge", "onset", "terminus", name)]
}

# The `pieces` of each spell must run from its onset to its terminus.
check_spells_covered <- function(spells, pieces, graph, name) {
  spell <- pieces$spell
  first <- !duplicated(spell)
  last <- !duplicated(spell, fromLast = TRUE)
  reached <- c(NA, pieces$terminus)[seq_along(spell)]
  reached[first] <- spells$onset[spell[first]]
  gap <- pieces$onset > reached |
    (last & pieces$terminus < spells$terminus[spell])
  edge <- spells$edge[c(spell[gap], setdiff(seq_along(spells$edge), spell))][1L]
  if (!is.na(edge)) {
    raise_error(
      "data", "The edge ",
      word_pair(graph$nodes, graph$from[edge], graph$to[edge]),
      " is active at times when it has no ", quoted(name), ".",
      remedy = "Give it a value or NA there, or set `value = NA`."
    )
  }
}
