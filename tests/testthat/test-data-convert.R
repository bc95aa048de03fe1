test_that("one network in every form is the identical object", {
  skip_if_not_installed("igraph")
  skip_if_not_installed("network")
  set.seed(1)
  for (lambda in c(0.3, 3)) {
    m <- symmetric_counts(12, lambda)
    x <- as_interactions(m)
    cell <- which(m > 0 & upper.tri(m), arr.ind = TRUE)
    cell <- cell[sample(nrow(cell)), ]
    edges <- data.frame(
      from = letters[cell[, 2]], to = letters[cell[, 1]], weight = m[cell]
    )
    forms <- list(
      x, `storage.mode<-`(m, "integer"), `storage.mode<-`(m, "character"),
      as.table(m), I(m), stats::as.dist(m), m * upper.tri(m),
      Matrix::Matrix(m, sparse = TRUE), Matrix::Matrix(m, sparse = FALSE),
      igraph::graph_from_adjacency_matrix(m, "undirected"),
      igraph::graph_from_adjacency_matrix(m, "directed", weighted = TRUE),
      network::network(
        m,
        directed = FALSE, ignore.eval = FALSE, names.eval = "weight"
      ),
      as.matrix(x), as_sparse_matrix(x), as_igraph(x)
    )
    for (form in forms) {
      expect_identical(read_quietly(form), x)
    }
    for (form in list(edges, as.data.frame(x))) {
      expect_identical(read_quietly(form, nodes = rownames(m)), x)
    }
    by_position <- read_quietly(
      as.matrix(edges),
      from = 1, to = 2, value = 3, nodes = rownames(m)
    )
    expect_identical(by_position, x)
  }
})

test_that("an argument that cannot apply is an error", {
  m <- symmetric_counts(3, 0)
  x <- as_interactions(m)
  refused <- \(code, text) expect_refusal(code, text)
  refused(as_interactions(m, step = 2), "`step` does not apply to a matrix")
  refused(as_interactions(m, stpe = 2), "Unknown argument `stpe`")
  refused(as_interactions(m, 2), "without a name")
  refused(as_interactions(x, symmetrise = "sum"), "`symmetrise` does not apply")
  refused(as_interactions(x, drop_empty = TRUE), "a network without time")
  refused(as_interactions(list(m), along = "space"), "`along` must be")
  refused(as_interactions("edges.csv"), "read_interactions()")
  expect_identical(as_interactions(m, step = NULL, drop_empty = FALSE), x)
})

test_that("`nodes` orders, adds and names nodes", {
  set.seed(2)
  m <- symmetric_counts(4, 2)
  wider <- as.matrix(as_interactions(m, nodes = c("z", letters[4:1])))
  expect_identical(wider[-1, -1], m[4:1, 4:1])
  expect_true(all(wider["z", ] == 0))
  expect_identical(
    as_interactions(unname(m), nodes = letters[1:4]), as_interactions(m)
  )
  expect_identical(nrow(as_interactions(unname(m), nodes = 6)), 6L)
  expect_refusal(as_interactions(m, nodes = letters[2:5]), "lacks \"a\"")
})

test_that("a network over time gives the same labels from every form", {
  set.seed(2)
  cells <- stacked_counts(12, 4, 0.3)
  cells[1:6, 1:6, ] <- cells[1:6, 1:6, ] + stacked_counts(6, 4, 2)
  x <- as_interactions(cells)
  cell <- which(cells > 0 & slice.index(cells, 1) < slice.index(cells, 2), TRUE)
  events <- data.frame(
    from = letters[cell[, 2]], to = letters[cell[, 1]], time = cell[, 3],
    count = cells[cell]
  )
  lines <- c("from;to;time;count", do.call(paste, c(events, sep = ";")))
  forms <- list(
    lapply(1:4, \(t) Matrix::Matrix(cells[, , t], sparse = TRUE)),
    aperm(cells, c(3, 1, 2)), events, as.data.frame(x), read_lines(lines),
    read_file(compressed_file(lines))
  )
  labels_of <- \(form) with_seed(1L, suppressMessages(cluster_sbm(form, 2)))
  wanted <- labels_of(x)
  for (form in forms) {
    expect_identical(read_quietly(form), x)
    expect_identical(labels_of(form), wanted)
  }
})
