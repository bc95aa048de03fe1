#' A fit as igraph's communities
#'
#' @param fit An `sbm_fit`.
#' @param graph An igraph graph whose vertices, matched by name if they have
#'   names, are nodes of the fit. By default, the graph of the fitted pairs that
#'   interact.
#' @return An object of igraph's class `communities`, in the order of the
#'   vertices of `graph`. Its modularity is that of `graph` without weights.
#' @examplesIf requireNamespace("igraph", quietly = TRUE)
#' set.seed(1)
#' graph <- igraph::make_graph("Zachary")
#' communities <- as_communities(fit_sbm(graph, 2), graph)
#' igraph::sizes(communities)
#' plot(communities, graph)
#' @export
as_communities <- function(fit, graph = NULL) {
  fit <- check_whole_fit(fit)
  check_installed("igraph", "make igraph's communities")
  graph <- graph %||% contact_graph(fit$data)
  if (!inherits(graph, "igraph")) {
    reject_argument("graph", "an igraph graph", graph)
  }
  type <- igraph::vertex_attr(graph, "type")
  position <- match_sided_nodes(
    igraph::vertex_attr(graph, "name"),
    if (is.logical(type)) side_names[1L + type], igraph::vcount(graph),
    node_data(fit$data), "graph"
  )
  membership <- as.double(fit$labels)[position]
  communities <- igraph::make_clusters(
    graph, membership,
    algorithm = "stochastic block model", modularity = FALSE
  )
  communities$names <- igraph::vertex_attr(graph, "name")
  communities$modularity <- igraph::modularity(
    graph, membership,
    weights = rep(1, igraph::ecount(graph))
  )
  communities
}

contact_graph <- function(x) {
  totals <- pair_totals(x)
  pairs <- pairs_at(totals, which(totals$value != 0))
  as_igraph(new_static(
    x$nodes, pairs$from, pairs$to, NULL, is_directed(x), x[["sides"]]
  ))
}

# The fitted data, with each node's `block` and its `probability`.
labelled_data <- function(fit) {
  fit <- check_fit(fit, "x")
  convert <- if (are_own_names(levels(fit$labels))) as.character else as.integer
  add_node_data(check_fit_data(fit), list(
    block = convert(fit$labels),
    probability = reported_confidence(fit)
  ))
}
