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
  refused <- \(code, text) expect_refused(code, "argument", text)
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
  expect_refused(
    as_interactions(m, nodes = letters[2:5]), "argument", "lacks \"a\""
  )
})
