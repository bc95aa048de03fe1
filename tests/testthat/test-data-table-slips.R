expect_slip <- function(code, message) {
  testthat::expect_warning(code, message, class = "anysbm_warning_data")
}

star <- function(names) {
  data.frame(from = "hub", to = names)
}

test_that("names that look alike are kept, with a warning", {
  twins <- list(
    c("Zo\u00eb (1)", "Zoe\u0308 (1)"), c("\u1ec7", "e\u0323\u0302"),
    c("\ud55c", "\u1112\u1161\u11ab"), c("\u30ac", "\u30ab\u3099"),
    c("Bo", "\uff22\uff4f"), c("ab", "a\u200bb")
  )
  for (names in twins) {
    expect_slip(x <- read_quietly(star(names)), "read as different nodes")
    expect_setequal(x$nodes, c("hub", names))
  }
  expect_silent(read_quietly(star(c("Zoe", "Zoe\u0308", "Jos\u00e9", "a.["))))
  expect_silent(read_quietly(star(c("Zo\u00eb", "Zo\u00e9"))))
})

test_that("twins are found across layers, lists, `nodes` and a matrix", {
  names <- c("Zo\u00eb", "Zoe\u0308")
  expect_slip(read_quietly(lapply(names, star)), "two Unicode normal forms")
  expect_slip(
    read_quietly(cbind(star("a"), layer = c("work", "Work"))),
    "different layers"
  )
  expect_refusal(
    read_quietly(star(names[1]), nodes = c("hub", names[2])),
    "normal forms) alike"
  )
  cells <- matrix(0, 2, 2, dimnames = list(c("a", names[1]), c("a", names[2])))
  expect_refusal(as_interactions(cells), "normal forms) alike", "data")
})

test_that("numbers that a spreadsheet has rounded give a warning", {
  expect_slip(read_quietly(star("1.23457E+17")), "spreadsheet has rounded")
  expect_silent(read_quietly(star(c("1e5", "1.5E+03"))))
})

test_that("a first line that is unlike the rows gives a warning", {
  words <- c("patron,client", "Ada,Bo", "Bo,Cy")
  expect_slip(read_lines(words), "\"patron\" and \"client\" on line 1")
  counts <- c("6 5", paste(1:5, 2:6))
  expect_slip(read_lines(counts), "\"6\" and \"5\" .* may be a header")
  expect_silent(read_lines(words, header = FALSE))
  expect_silent(read_lines(counts[-1]))
  expect_silent(read_lines(c("Ada,Bo", "Cy,Di", "Ed,Flo")))
})

test_that("dates that a spreadsheet wrote as day numbers give a warning", {
  days <- cbind(star(c("a", "b")), date = c(45352, 45354))
  expect_slip(read_quietly(days), "column \"date\" .* day numbers")
  expect_silent(read_quietly(days, step = 1))
  names(days)[3] <- "timestamp"
  expect_silent(read_quietly(days))
})
