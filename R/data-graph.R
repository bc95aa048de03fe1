# Graphs of other packages as sources. Each method lays its graph out as a list
# of `nodes`, `from`, `to`, `directed` and edge `attributes`, for read_graph().

#' @rdname as_interactions
#' @param value,time,end,layer Strings: the edge attributes of a graph that hold
#'   each edge's value, its time or the start of its spell, the end of that
#'   spell, and its layer. `value = NA` reads no values.
#' @export
as_interactions.igraph <- function(x, ..., value = NULL, time = NULL,
                                   end = NULL, layer = NULL, nodes = NULL,
                                   step = NULL, drop_empty = FALSE,
                                   symmetrise = NULL) {
  check_installed("igraph", "read an igraph graph")
  reject_inapplicable("a graph", ...)
  ends <- igraph::as_edgelist(x, names = FALSE)
  names <- igraph::vertex_attr(x, "name")
  graph <- list(
    nodes = source_node_names(names, igraph::vcount(x)),
    from = ends[, 1L], to = ends[, 2L], directed = igraph::is_directed(x),
    attributes = igraph::edge_attr(x)
  )
  roles <- list(value = value, time = time, end = end, layer = layer)
  layout <- igraph::graph_attr(x, "anysbm")
  if (!is.null(layout) && is.null(c(unlist(roles), symmetrise))) {
    read <- restore_graph(graph, layout, igraph::vertex_attr(x, "planted"))
    return(reshape_interactions(read, nodes, step, drop_empty))
  }
  read <- read_graph(graph, roles, step, symmetrise)
  reshape_interactions(read, nodes, drop_empty = drop_empty)
}

#' @rdname as_interactions
#' @export
as_interactions.network <- function(x, ..., value = NULL, time = NULL,
                                    end = NULL, layer = NULL, nodes = NULL,
                                    step = NULL, drop_empty = FALSE,
                                    symmetrise = NULL) {
  reject_inapplicable("a graph", ...)
  roles <- list(value = value, time = time, end = end, layer = layer)
  read <- read_graph(network_graph(x), roles, step, symmetrise)
  reshape_interactions(read, nodes, drop_empty = drop_empty)
}

#' @rdname as_interactions
#' @export
as_interactions.networkDynamic <- function(x, ..., value = NULL, layer = NULL,
                                           nodes = NULL, step = NULL,
                                           drop_empty = FALSE,
                                           symmetrise = NULL) {
  check_installed("networkDynamic", "read a networkDynamic object")
  reject_inapplicable("a networkDynamic object", ...)
  roles <- list(value = value, time = "onset", end = "terminus", layer = layer)
  graph <- dynamic_graph(x, value %||% "weight")
  read <- read_graph(graph, roles, step, symmetrise)
  reshape_interactions(read, nodes, drop_empty = drop_empty)
}

read_graph <- function(graph, roles, step, symmetrise) {
  columns <- role_columns(graph$attributes, roles)
  if (any(graph$unobserved)) {
    value <- columns$value %||% rep(1, length(graph$from))
    columns$value <- replace(value, graph$unobserved, NA)
  }
  ends <- edge_ends(graph, symmetrise)
  if (all(names(columns) == "value")) {
    x <- static_from_edges(
      graph$nodes, ends$from, ends$to, columns$value, symmetrise
    )
    return(reshape_interactions(x, NULL, step))
  }
  edges <- list2DF(c(lapply(ends, \(end) graph$nodes[end]), columns))
  role <- \(name) if (name %in% names(columns)) name else NA
  as_interactions(
    edges,
    from = "from", to = "to", time = role("time"), end = role("end"),
    layer = role("layer"), value = role("value"), nodes = graph$nodes,
    step = step, symmetrise = symmetrise
  )
}

edge_ends <- function(graph, symmetrise) {
  if (graph$directed) {
    if (is.null(symmetrise)) {
      inform("Read the directed graph as undirected; see `symmetrise`.")
    }
    return(graph[c("from", "to")])
  }
  reject_inapplicable("an undirected graph", symmetrise = symmetrise)
  list(from = pmin(graph$from, graph$to), to = pmax(graph$from, graph$to))
}

# The edge attributes that `roles` choose, named by role.
role_columns <- function(attributes, roles) {
  available <- names(attributes)
  unasked <- is.null(roles$value)
  if (unasked && "weight" %in% setdiff(available, unlist(roles))) {
    inform(
      "Using the edge attribute \"weight\" as the value; ",
      "set `value = NA` to ignore it."
    )
    roles$value <- "weight"
  }
  roles <- Filter(Negate(is_unset_role), roles)
  columns <- Map(edge_attribute, roles, names(roles), list(attributes))
  unused <- setdiff(available, unlist(roles))
  if (unasked && length(unused) > 0L) {
    inform(
      "Edge attributes not used: ", enumerate(quoted(unused)),
      ". Choose them with `value`, `time` or `layer`."
    )
  }
  columns
}

is_unset_role <- function(role) {
  is.null(role) || isFALSE(role) || identical(role, NA)
}

edge_attribute <- function(name, role, attributes) {
  if (!check_string(name, role) %in% names(attributes)) {
    known <- enumerate(quoted(names(attributes)))
    raise_error(
      "argument", "`", role, "` is ", quoted(name),
      ", but the graph has no such edge attribute.",
      remedy = paste0("It has ", if (nzchar(known)) known else "none", ".")
    )
  }
  attributes[[name]]
}
