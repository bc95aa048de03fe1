test_that("every class of matrix gives the same object", {
  set.seed(1)
  m <- (symmetric_counts(9) > 0) + 0
  kinds <- c("dMatrix", "lMatrix", "nMatrix")
  layouts <- c(
    "CsparseMatrix", "RsparseMatrix", "TsparseMatrix", "unpackedMatrix"
  )
  symmetric <- Matrix::Matrix(m, sparse = TRUE)
  shapes <- list(
    symmetric, Matrix::t(symmetric), Matrix::triu(symmetric),
    methods::as(symmetric, "generalMatrix")
  )
  for (shape in shapes) {
    for (kind in kinds) {
      for (layout in layouts) {
        form <- methods::as(methods::as(shape, kind), layout)
        expect_identical(read_quietly(form), as_interactions(m))
      }
    }
  }
  expect_length(read_quietly(Matrix::Diagonal(3))$from, 0L)
})

test_that("a triplet that comes twice is summed, in a copy", {
  triplets <- function() {
    Matrix::spMatrix(3, 3, c(1, 1, 2), c(2, 2, 1), c(1, 2, 3))
  }
  m <- triplets()
  expect_identical(as_interactions(m)$value, 3)
  expect_identical(m, triplets())
  m@i[1] <- 7L
  expect_refusal(as_interactions(m), "damaged", "damaged")
})

test_that("a table may list other nodes on each side", {
  counts <- table(c("a", "a", "b"), c("b", "b", "c"))
  expected <- with_pair(with_pair(symmetric_counts(3, 0), 1, 2, 2), 2, 3, 1)
  expect_identical(as.matrix(read_quietly(counts)), expected)
  turned <- table(c("b", "b", "b"), c("a", "a", "c"))
  expect_identical(
    as.matrix(read_quietly(turned, nodes = letters[1:3])), expected
  )
})

test_that("names are kept as written", {
  names <- c("0", "007", "1e5", "NA", "123456789012345678")
  m <- symmetric_counts(5, 0, names)
  expect_identical(as_interactions(m)$nodes, names)
  colnames(m) <- make.names(names)
  expect_identical(as_interactions(m)$nodes, names)
  colnames(m)[1] <- "other"
  expect_refusal(as_interactions(m), "has no column of that name", "data")
  twice <- symmetric_counts(2, 0, c("a", "a"))
  expect_refusal(as_interactions(twice), "repeats the name \"a\"", "data")
  unnamed <- symmetric_counts(2, 0, c("a", NA))
  expect_refusal(as_interactions(unnamed), "Node 2 of `x` has no name", "data")
})

test_that("time may come first when the shape leaves no doubt", {
  set.seed(2)
  cells <- stacked_counts(4, 6, 1)
  x <- expect_told(as_interactions(aperm(cells, c(3, 1, 2))), "T x N x N")
  expect_identical(x, as_interactions(cells))
  cube <- aperm(cells[, , 1:4], c(3, 1, 2))
  expect_refusal(as_interactions(cube), "aperm(x, c(2, 3, 1))", "data")
  middle <- aperm(cells, c(1, 3, 2))
  expect_refusal(as_interactions(middle), "shape 4 x 6 x 4", "data")
})

test_that("other shapes are refused, and one node is enough", {
  expect_refusal(as_interactions(matrix(0, 5, 2)), "5 x 2 matrix", "data")
  expect_refusal(as_interactions(matrix(0, 0, 0)), "no nodes", "data")
  expect_refusal(as_interactions(array(0, c(2, 2, 0))), "2 x 2 x 0", "data")
  expect_identical(dim(as_interactions(matrix(0, 1, 1))), c(1L, 1L))
})

test_that("a flat table keeps its names, and a header makes a matrix edges", {
  set.seed(1)
  m <- symmetric_counts(4, 2)
  expect_identical(as_interactions(ftable(as.table(m))), as_interactions(m))
  edges <- cbind(from = 1:3, to = 2:4, weight = 5:7)
  expect_identical(read_quietly(edges), read_quietly(as.data.frame(edges)))
  dimnames(m) <- list(NULL, c("i", "j", "k", "l"))
  expect_identical(as_interactions(m)$nodes, colnames(m))
  expect_refusal(as_interactions(), "`x` is missing")
})
