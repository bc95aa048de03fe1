# From a `graph`, as data-graph.R lays it out, to `interactions`. A graph over
# time may also say which spells are `closed`, and in which periods it was
# `observed`; one from a file, which `roles` its attributes have, and what
# `window` of time it covers.

take_edges <- function(graph, index) {
  for (field in c("from", "to", "unobserved", "closed")) {
    graph[[field]] <- graph[[field]][index]
  }
  if (length(graph$directed) > 1L) {
    graph$directed <- graph$directed[index]
  }
  graph$attributes <- take_records(graph$attributes, index)
  graph
}

# One edge for each of the `spells`: a list of `edge`, `onset`, `terminus`, and
# perhaps whether it is `closed`.
with_edge_spells <- function(graph, spells) {
  graph <- take_edges(graph, spells$edge)
  graph$attributes[c("onset", "terminus")] <- spells[c("onset", "terminus")]
  graph$roles[c("time", "end")] <- list("onset", "terminus")
  graph$closed <- rep_len(spells[["closed"]] %||% FALSE, length(spells$edge))
  graph
}

# The `spells` of each edge, cut to those of its `changing` values. Each piece
# has its `value`, and the `spell` that it is from.
overlap_spells <- function(spells, changing) {
  edges <- factor(changing$edge, seq_len(max(spells$edge)))
  rows <- split(seq_along(edges), edges)[spells$edge]
  cut <- take_records(changing, unlist(rows, use.names = FALSE))
  cut$spell <- owners(lengths(rows))
  spells <- take_records(spells, cut$spell)
  cut$closed <- (cut$closed | cut$terminus > spells$terminus) &
    (spells$closed | spells$terminus > cut$terminus)
  cut$onset <- pmax(cut$onset, spells$onset)
  cut$terminus <- pmin(cut$terminus, spells$terminus)
  met <- cut$onset < cut$terminus | (cut$onset == cut$terminus & cut$closed)
  take_records(cut, met)
}

# `settings` are those of a table, with attributes for columns.
read_graph <- function(graph, settings) {
  graph <- settle_vertices(graph, settings$bipartite)
  roles <- attribute_choice(graph, settings$given)
  read <- \(reading) read_edges(graph, roles, reading)
  x <- if (graph$directed) {
    read(settings)
  } else {
    reject_inapplicable("an undirected graph", symmetrise = settings$symmetrise)
    graph[c("from", "to")] <- list(
      pmin(graph$from, graph$to), pmax(graph$from, graph$to)
    )
    reread_interactions(read(replace(settings, "directed", FALSE)), settings)
  }
  x <- add_node_data(with_gaps(x, graph[["observed"]]), graph$node_data)
  reshape_interactions(
    x, settings$nodes, NULL, settings$drop_empty, settings[["absent"]]
  )
}

has_sides <- function(graph) {
  side <- graph[["is_column"]]
  are_flags(side, graph$n) && any(side) && !all(side) &&
    all(side[graph$from] != side[graph$to])
}

settle_vertices <- function(graph, bipartite) {
  if (isTRUE(bipartite)) {
    graph$node_data[graph[["side_attribute"]]] <- NULL
    return(graph_on_sides(graph))
  }
  if (is.null(bipartite) && has_sides(graph)) {
    inform_of_sides("The graph is bipartite")
  }
  graph$nodes <- source_node_names(graph$nodes, graph$n)
  graph
}

read_edges <- function(graph, roles, settings) {
  sides <- graph[["sides"]]
  columns <- lapply(graph$attributes[unlist(roles)], unlabelled)
  if (any(graph[["unobserved"]])) {
    if (is.null(roles$value)) {
      roles$value <- ".observed"
      columns$.observed <- rep(1, length(graph$from))
    }
    columns[roles$value] <- lapply(
      columns[roles$value], replace, graph$unobserved, NA
    )
  }
  if (all(names(roles) == "value") && length(columns) < 2L) {
    reject_inapplicable("a graph without time", absent = settings[["absent"]])
    settings[c("sides", "stated_directed")] <- list(sides, declares_arcs(graph))
    rows <- list(ids = graph$nodes, from = graph$from, to = graph$to)
    rows$value <- if (length(columns) > 0L) columns[[1L]]
    report_zeros(rows)
    x <- infer_direction(settings, function(reading) {
      static_from_edges(rows$ids, rows$from, rows$to, rows[["value"]], reading)
    })
    report_direction(x, rows, settings)
    return(reshape_interactions(x, NULL, settings$step))
  }
  given <- stats::setNames(list(1L, 2L, NA, NA, NA, NA), role_names)
  given[names(roles)] <- lapply(roles, \(x) 2L + match(x, names(columns)))
  nodes <- if (is.null(sides)) graph$nodes else by_side(graph$nodes, sides)
  settings[c("given", "nodes", "bipartite", "drop_empty")] <- list(
    given, nodes, !is.null(sides), FALSE
  )
  table_interactions(edge_table(graph, columns), settings)
}

edge_table <- function(graph, columns) {
  ends <- lapply(graph[c("from", "to")], \(end) graph$nodes[end])
  table <- data_frame_table(list2DF(c(ends, columns)))
  table$source <- graph[["source"]] %||% table$source
  table$place <- \(row) {
    paste("the edge", word_pair(graph$nodes, graph$from[row], graph$to[row]))
  }
  table$closed <- graph[["closed"]]
  table$window <- graph[["window"]] %||%
    list(times = Filter(is.finite, unlist(graph[["observed"]])), closed = FALSE)
  table$declares_arcs <- declares_arcs(graph)
  table
}

declares_arcs <- function(graph) {
  any(graph$directed) && is.null(graph[["direction_unstated"]])
}

# The names of the edge attributes that play each role.
attribute_choice <- function(graph, roles) {
  available <- names(graph$attributes)
  unasked <- is.null(roles$value)
  numbers <- available[vapply(graph$attributes, is.numeric, NA)]
  weight <- graph$roles$value %||%
    c(intersect("weight", available), attribute_roles(numbers)$value, "")[1L]
  if (unasked && weight %in% setdiff(available, unlist(roles))) {
    inform(
      "Using the edge attribute ", quoted(weight), " as the value; ",
      "set `value = NA` to ignore it."
    )
    roles$value <- weight
  }
  roles <- Filter(Negate(is_unset_role), roles)
  Map(check_edge_attribute, roles, names(roles), list(available))
  unused <- setdiff(available, unlist(roles))
  if (unasked && length(unused) > 0L) {
    inform(
      "Edge attributes not used: ", enumerate(quoted(unused)),
      ". Choose them with `value`, `time` or `layer`."
    )
  }
  named <- c(which(heads_count(unused)), headed_columns(unused, "value"))
  counts <- intersect(unused[named], numbers)
  if (unasked && is.null(roles$value) && length(counts) > 0L) {
    warn_of_unread_counts(paste("the edge attribute", quoted(counts[1L])))
  }
  roles
}

check_edge_attribute <- function(names, role, available) {
  if (role != "value" || !is.character(names) || length(names) == 0L) {
    check_string(names, role)
  }
  absent <- setdiff(names, available)
  if (length(absent) > 0L) {
    known <- enumerate(quoted(available))
    raise_error(
      "argument", "`", role, "` is ", quoted(absent[1L]),
      ", but the graph has no such edge attribute.",
      remedy = paste0("It has ", if (nzchar(known)) known else "none", ".")
    )
  }
}
