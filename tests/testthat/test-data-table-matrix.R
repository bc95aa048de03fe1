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
  expect_identical(read_lines(c(lines, "Sum,3,5,6")), read_lines(lines))
  expect_refusal(
    read_lines(c(lines, "Sum,3,5,7")), "4 x 3.*\"Sum\"", "data",
    fixed = FALSE
  )
  expect_refusal(
    read_lines(replace(lines, 4, "c,2,5,0")), "data.csv\": The pair", "data"
  )
  oblong <- c("0 1 0 1", "1 0 1 1", "0 1 0 0", "1 1 0 0", "1 0 1 0", "0 0 1 1")
  expect_refusal(read_lines(oblong), "A matrix must be square", "data")
})

test_that("a matrix is known by its shape, wherever its names are", {
  set.seed(1)
  cells <- unname(symmetric_counts(6, 1))
  names <- c("Ada", "Bo", "Cy", "Di", "Ed", "Flo")
  written <- function(x, write = utils::write.csv, ...) {
    path <- tempfile()
    write(x, path, ...)
    read_file(path)
  }
  numbered <- as_interactions(cells)
  named <- as_interactions(cells, nodes = names)
  expect_identical(written(cells), numbered)
  expect_identical(written(data.frame(cells)), numbered)
  expect_identical(written(cells, utils::write.table), numbered)
  expect_identical(
    written(cells, utils::write.table, col.names = FALSE), numbered
  )
  expect_identical(read_quietly(data.frame(id = 1:6, cells)), numbered)
  expect_identical(written(`colnames<-`(cells, names)), named)
  expect_identical(written(`rownames<-`(cells, names)), named)
  expect_identical(
    written(`rownames<-`(cells, names), utils::write.table), named
  )
  for (x in list(data.frame(cells, names), data.frame(names, cells))) {
    expect_identical(read_quietly(x), named)
    expect_identical(written(x), named)
    expect_identical(written(x, row.names = FALSE), named)
  }
  noted <- data.frame(`dimnames<-`(cells, list(names, names)), note = "new")
  expect_identical(written(noted), named)
  dimnames(cells) <- list(names, paste0("to_", names))
  expect_identical(written(cells), named)
  dimnames(cells) <- list(names, letters[1:6])
  expect_refusal(written(cells), "`bipartite = TRUE`", "data")
})

test_that("named rows that cannot be edges are a rectangle", {
  lines <- c(",e1,e2,e3", "Ada,1,0,1", "Bo,0,0,1")
  expect_cells(
    read_lines(lines), "Ada e1 1", "Ada e3 1", "Bo e3 1",
    pairing = "bipartite"
  )
  expect_identical(
    read_lines(c("1 2", "3 4"), format = "matrix", symmetrise = "sum")$value, 5
  )
  expect_identical(
    read_lines(c("0 1", "1 0"), format = "edges")$nodes, c("0", "1")
  )
  expect_bad_file(
    c("a,b", "c,d", "e,f"), "no matrix", format = "matrix", kind = "data"
  )
})

test_that("margins are dropped, with a message", {
  set.seed(1)
  cells <- symmetric_counts(6, 1)
  x <- as_interactions(cells)
  for (margin in list(1:2, 1, 2)) {
    totals <- stats::addmargins(as.table(cells), margin)
    expect_identical(expect_told(as_interactions(totals), "margin \"Sum\""), x)
    path <- tempfile()
    utils::write.csv(totals, path)
    expect_identical(read_file(path), x)
  }
  totals <- unclass(stats::addmargins(cells))
  rownames(totals)[7] <- colnames(totals)[7] <- "Gesamt"
  expect_identical(read_quietly(totals), x)
  totals[7, 7] <- 0
  expect_identical(read_quietly(totals)$n, 7L)
  slices <- stacked_counts(4, 3, 1)
  dimnames(slices)[[3]] <- 1:3
  expect_identical(
    read_quietly(stats::addmargins(slices)), read_quietly(slices)
  )
  oblong <- cells[1:3, 3:6]
  expect_identical(
    read_quietly(stats::addmargins(oblong)), read_quietly(oblong)
  )
})

test_that("columns that are numbered are not taken for a row", {
  cells <- c("1,0,2,0", "0,0,1,1", "3,1,0,0")
  for (columns in list(2019:2022, 1:4, c(11, 15, 20, 21))) {
    header <- paste(c("member", columns), collapse = ",")
    named <- c(header, paste0(c("Ada", "Bo", "Cy"), ",", cells))
    expect_bad_file(named, "Line 1 .* may be a header.*Set `header`")
    x <- read_lines(named, header = TRUE)
    expect_identical(colnames(x), as.character(columns))
    lines <- c(header, paste0(101:103, ",", cells))
    expect_bad_file(lines, "`bipartite = TRUE`", kind = "data")
    numbered <- read_lines(lines, bipartite = TRUE)
    expect_identical(rownames(numbered), c("101", "102", "103"))
    expect_identical(unname(as.matrix(numbered)), unname(as.matrix(x)))
    expect_identical(unname(as.matrix(x)[3, ]), c(3, 1, 0, 0))
  }
  distances <- read_lines(c("a,0,1,2", "b,1,0,3", "c,2,3,0"))
  expect_cells(distances, "a b 1", "a c 2", "b c 3")
  calls <- paste0(c("1,2,", "2,3,", "1,3,", "3,4,"), 1700000000 + 20 * 0:3)
  hashed <- paste0(c("e3fa", "9c1b", "ab07", "d4d4"), ",", calls)
  expect_identical(read_lines(hashed), read_lines(calls))
})

test_that("the index that pandas has read back names the rows", {
  lines <- c("Unnamed: 0,x,y,z", "101,1,0,0", "102,0,1,0")
  expect_cells(
    read_lines(lines, bipartite = TRUE), "101 x 1", "102 y 1",
    pairing = "bipartite"
  )
})

test_that("among marks, a blank cell is no interaction", {
  x <- read_lines(c(",a,b,c", "a,,x,NA", "b,x,,", "c,NA,,"))
  expect_cells(x, "a b x", "a c NA")
})

test_that("two matrices in one file are refused", {
  first <- c(",a,b,c", "a,0,1,0", "b,1,0,1", "c,0,1,0")
  expect_bad_file(c(first, "", first), "6 x 3, not square", kind = "data")
})
