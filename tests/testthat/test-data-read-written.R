# Random networks, saved by the usual writers, come back as they were or are
# refused with the name of an argument. The refusals are counted.

one_of <- function(...) {
  list(...)[[sample(...length(), 1)]]
}

draw_network <- function() {
  n <- sample(c(3:9, 30), 1)
  endings <- rep_len(c("ee, A", " de B", "\u00e9;"), n)
  names <- one_of(
    NULL, NULL, paste0("v", seq_len(n)), as.character(100 + 7 * sample(n)),
    paste0(c(letters, LETTERS)[sample(n)], endings)
  )
  draw <- one_of(
    \(k) rep(1, k), \(k) 1 + rpois(k, 3), \(k) round(rnorm(k), 2) + 0.005
  )
  cells <- matrix(draw(n^2) * (runif(n^2) < runif(1, 0.1, 0.9)), n)
  # A path through all nodes lets a list of edges name them all.
  cells[cbind(2:n, 1:(n - 1))] <- draw(n - 1)
  diag(cells) <- 0
  directed <- runif(1) < 0.3
  if (!directed) {
    cells[upper.tri(cells)] <- t(cells)[upper.tri(cells)]
  }
  dimnames(cells) <- if (!is.null(names)) list(names, names)
  list(cells = cells, directed = directed, named = !is.null(names))
}

edge_rows <- function(network) {
  cells <- network$cells
  at <- which(
    cells != 0 & (network$directed | lower.tri(cells)), arr.ind = TRUE
  )
  at <- at[sample(nrow(at)), ]
  ids <- rownames(cells) %||% seq_len(nrow(cells))
  edges <- data.frame(
    from = ids[at[, 1]], to = ids[at[, 2]], weight = cells[at]
  )
  edges[seq_len(2 + any(edges$weight != 1))]
}

either <- \() runif(1) < 0.5

table_writers <- list(
  \(x, path, keep) utils::write.csv(x, path, row.names = keep),
  \(x, path, keep) utils::write.csv2(x, path, row.names = keep),
  \(x, path, keep) utils::write.table(x, path, row.names = keep),
  \(x, path, keep) utils::write.table(x, path, sep = "\t", col.names = NA),
  \(x, path, keep) data.table::fwrite(as.data.frame(x), path, row.names = keep)
)

# Each returns whether the file holds the names of the nodes.
network_writers <- list(
  matrix = function(network, path) {
    sample(table_writers, 1)[[1]](network$cells, path, either())
    network$named
  },
  bare_matrix = function(network, path) {
    utils::write.table(
      network$cells, path, row.names = FALSE, col.names = FALSE
    )
    FALSE
  },
  edges = function(network, path) {
    edges <- edge_rows(network)
    if (either()) {
      names(edges) <- paste0("V", seq_along(edges))
    }
    sample(table_writers, 1)[[1]](edges, path, either())
    TRUE
  },
  bare_edges = function(network, path) {
    data.table::fwrite(edge_rows(network), path, col.names = FALSE)
    TRUE
  },
  market = function(network, path) {
    Matrix::writeMM(Matrix::Matrix(network$cells, sparse = TRUE), path)
    FALSE
  },
  igraph = function(network, path) {
    edges <- edge_rows(network)
    ids <- rownames(network$cells) %||% seq_len(nrow(network$cells))
    graph <- igraph::graph_from_data_frame(
      edges, network$directed, data.frame(ids, id = ids)
    )
    plain <- !any(grepl(" ", ids))
    format <- sample(
      c("pajek", "graphml", "gml", if (plain) c("ncol", "lgl")), 1
    )
    if (format == "gml") {
      # igraph 2.3 fails without the numbers.
      graph <- igraph::delete_vertex_attr(graph, "id")
      igraph::write_graph(graph, path, format, id = seq_along(ids) - 1)
    } else {
      igraph::write_graph(graph, path, format)
    }
    TRUE
  }
)

# "same", "refused", or else a description of the case.
round_trip <- function(writer) {
  network <- draw_network()
  path <- tempfile()
  on.exit(unlink(path))
  named <- network_writers[[writer]](network, path) && network$named
  x <- tryCatch(
    suppressWarnings(
      read_file(path, directed = if (network$directed) TRUE),
      classes = "anysbm_warning"
    ),
    anysbm_error = conditionMessage
  )
  if (is.character(x)) {
    return(if (grepl("`[a-z_]+( =.*)?`", x)) "refused" else x)
  }
  cells <- as.matrix(x)
  order <- if (named) match(rownames(network$cells), x$nodes) else TRUE
  same <- identical(dim(cells), dim(network$cells)) && !anyNA(order) &&
    isTRUE(all.equal(unname(cells[order, order]), unname(network$cells)))
  if (same) "same" else paste(readLines(path), collapse = "\n")
}

test_that("what the usual writers save is read back, or refused by argument", {
  skip_if_not_installed("igraph")
  skip_if_not_installed("xml2")
  skip_if_not(l10n_info()[["UTF-8"]], "the writers need a UTF-8 locale")
  set.seed(1)
  for (writer in names(network_writers)) {
    outcomes <- replicate(40, round_trip(writer))
    expect_identical(setdiff(outcomes, c("same", "refused")), character())
    expect_gte(mean(outcomes == "same"), 0.8)
  }
})
