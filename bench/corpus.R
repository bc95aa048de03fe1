# Published networks with recorded groups: recovery, and predicting links.

corpus_index <- function(folder = "corpus") {
  index <- cbind(utils::read.csv(data_path(folder, "index.csv")), folder)
  split(index, factor(index$name, index$name))
}

corpus_file <- function(entry, suffix) {
  table <- utils::read.csv(data_path(entry$folder, paste0(entry$name, suffix)))
  ids <- intersect(c("from", "to", "id"), names(table))
  replace(table, ids, lapply(table[ids], as.character))
}

corpus_network <- function(edges, kind) {
  suppressMessages(as_interactions(
    edges,
    directed = kind == "directed", bipartite = kind == "bipartite"
  ))
}

# Peers take one weight per pair: the sum over layers and times, on a log scale
# unless it is signed.
peer_network <- function(edges, nodes, kind) {
  weight <- if (is.null(edges$weight)) 1 else edges$weight
  summed <- Matrix::mat2triplet(Matrix::sparseMatrix(
    match(edges$from, nodes), match(edges$to, nodes),
    x = weight
  ))
  weight <- summed$x
  if (all(weight > 0)) {
    weight <- log2(1 + weight / min(weight))
  }
  list(
    n = length(nodes), directed = kind == "directed",
    edges = data.frame(from = summed$i, to = summed$j, weight = weight),
    rows = if (kind == "bipartite") length(unique(edges$from))
  )
}

# Each method is a function of `k`, or of NULL, that gives the `cpu` seconds and
# the `result`: labels in the order of `nodes`, of which the rows come first.
corpus_methods <- function(edges, nodes, kind) {
  x <- corpus_network(edges, kind)
  network <- peer_network(edges, nodes, kind)
  Filter(length, list(
    "anysbm" = function(k) {
      run <- with_cpu(fit_sbm(x, k))
      main <- if (is.null(k)) labels(run$result, k = "main")[nodes]
      list(result = labels(run$result)[nodes], cpu = run$cpu, main = main)
    },
    "Spectral" = if (uses_peer("spectral")) {
      \(k) if (!is.null(k)) with_cpu(spectral_labels(network, k))
    },
    "Leiden" = if (uses_peer("leiden")) {
      \(k) with_cpu(leiden_labels(network, k))
    },
    "graph-tool" = if (uses_peer("graph-tool")) \(k) run_graph_tool(network, k)
  ))
}

corpus_scores <- function(entry, k) {
  edges <- corpus_file(entry, "_edges.csv.gz")
  groups <- corpus_file(entry, "_groups.csv")
  nodes <- unique(c(edges$from, edges$to))
  methods <- corpus_methods(edges, nodes, entry$kind)
  as.list(colMeans(over_seeds(3L, function() {
    seed <- sample.int(1e6L, 1L)
    runs <- Filter(length, lapply(methods, function(method) {
      set.seed(seed) # So that no method's draws change another's.
      method(k)
    }))
    found <- c(
      if (is.null(k)) list("Main groups" = runs$anysbm$main),
      lapply(runs, `[[`, "result")
    )
    scores <- vapply(found, function(labels) {
      adjusted_mutual_information(labels[match(groups$id, nodes)], groups$group)
    }, 0)
    cpu <- vapply(runs, `[[`, 0, "cpu")
    c(scores, stats::setNames(cpu, paste0(names(cpu), ", s")))
  })))
}

corpus <- function(folder, given = c(TRUE, FALSE)) {
  if (!has_data(folder)) {
    return()
  }
  if (uses_peer("leiden")) {
    need_peer("igraph")
    loadNamespace("igraph")
  }
  for (is_given in given) {
    rows <- table_of(corpus_index(folder), "Network", function(entry) {
      corpus_scores(entry, if (is_given) entry$k)
    })
    title <- if (is_given) "true k" else "any k"
    print_table(paste("AMI and CPU seconds,", title), with_means(rows))
  }
}

# Some of the pairs of 1 to n that are not among `links`.
absent_pairs <- function(links, n, draws = 20000L) {
  key <- \(pairs) pmin(pairs$from, pairs$to) * n + pmax(pairs$from, pairs$to)
  ends <- \() sample(n, draws, replace = TRUE)
  pairs <- data.frame(from = ends(), to = ends())
  fresh <- !duplicated(key(pairs)) & !key(pairs) %in% key(links)
  pairs[fresh & pairs$from != pairs$to, ]
}

# Each common neighbour counts one over the log of its degree.
adamic_adar <- function(links, n, pairs) {
  x <- Matrix::sparseMatrix(
    c(links$from, links$to), c(links$to, links$from),
    x = 1, dims = c(n, n)
  )
  weight <- 1 / log(pmax(Matrix::rowSums(x), 2))
  as.vector((x[pairs$from, ] * x[pairs$to, ]) %*% weight)
}

# Hidden links are given to the fit as absent ones.
hidden_link_scores <- function(links, n) {
  hidden <- sample(nrow(links), round(nrow(links) / 10))
  pairs <- rbind(links[hidden, ], absent_pairs(links, n))
  seen <- links[-hidden, ]
  x <- as_interactions(seen, nodes = n, directed = FALSE)
  chances <- \(...) predict(fit_sbm(x, ...), pairs = pairs, type = "link")
  vapply(list(
    "anysbm" = chances(), "Without closure" = chances(closure = FALSE),
    "Adamic-Adar" = adamic_adar(seen, n, pairs)
  ), area_under_curve, 0, seq_len(nrow(pairs)) <= length(hidden))
}

link_prediction <- function() {
  if (!has_data("corpus")) {
    return()
  }
  is_plain <- \(entry) entry$kind == "undirected" && entry$form == "binary"
  entries <- Filter(is_plain, corpus_index())
  rows <- table_of(entries, "Network", function(entry) {
    edges <- corpus_file(entry, "_edges.csv.gz")
    nodes <- unique(unlist(edges))
    links <- data.frame(lapply(edges, match, nodes))
    scores <- over_seeds(5L, \() hidden_link_scores(links, length(nodes)))
    as.list(colMeans(scores))
  })
  print_table("A tenth of the links hidden: AUC", with_means(rows))
}
