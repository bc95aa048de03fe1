test_that("a square matrix is read with or without names", {
  cells <- matrix(0, 4, 4)
  cells[upper.tri(cells)] <- c(1, 0, 2.5, NA, 0, 3)
  cells <- cells + t(cells)
  written <- function(write, ...) {
    path <- tempfile()
    write(cells, path, ...)
    read_file(path)
  }
  bare <- written(utils::write.table, row.names = FALSE, col.names = FALSE)
  expect_identical(bare, as_interactions(cells))
  for (names in list(c("d", "b", "a c", "e"), c("7", "5", "12", "9"))) {
    dimnames(cells) <- list(names, names)
    x <- as_interactions(cells)
    expect_identical(written(utils::write.csv), x)
    expect_identical(written(utils::write.csv2), x)
    expect_identical(written(utils::write.table), x)
    expect_identical(written(utils::write.csv, row.names = FALSE), x)
  }
  expect_identical(read_lines(c("1 2", "2 3"))$n, 3L)
})

test_that("a matrix that is cut off or has totals is no list of edges", {
  lines <- c(",a,b,c", "a,0,1,2", "b,1,0,4", "c,2,4,0")
  expect_refusal(read_lines(lines[-4]), "2 x 3, not square: see \"c\"", "data")
  expect_refusal(
    read_lines(c(lines, "Sum,3,5,6")), "4 x 3.*\"Sum\"", "data",
    fixed = FALSE
  )
  expect_refusal(
    read_lines(replace(lines, 4, "c,2,5,0")), "data.csv\": The pair", "data"
  )
  oblong <- c("0 1 0 1", "1 0 1 1", "0 1 0 0", "1 1 0 0", "1 0 1 0", "0 0 1 1")
  expect_refusal(read_lines(oblong), "A matrix must be square", "data")
})
