edges <- data.frame(from = c("b", "a", "c"), to = c("c", "b", "d"))

test_that("edges give the object that their matrix gives", {
  names <- c("a", "b", "c", "d")
  cells <- matrix(0, 4, 4, dimnames = list(names, names))
  cells[as.matrix(edges)] <- c(2, NA, -1.5)
  expected <- as_interactions(cells + t(cells))
  weighted <- cbind(edges, weight = c(2, NA, -1.5))
  expect_identical(read_quietly(weighted), expected)
  expect_identical(read_quietly(as.data.frame(cells + t(cells))), expected)
  table <- data.table::as.data.table(weighted)
  before <- data.table::copy(table)
  expect_identical(read_quietly(table), expected)
  expect_identical(table, before)
  skip_if_not_installed("tibble")
  expect_identical(read_quietly(tibble::as_tibble(weighted)), expected)
})

test_that("events and spells give the object that their array gives", {
  cells <- array(0, c(3, 3, 4))
  cells[1, 2, 1:3] <- cells[2, 1, 1:3] <- 1
  cells[2, 3, 4] <- cells[3, 2, 4] <- 1
  events <- data.frame(t = c(4, 3, 1, 2, 2), i = c(3, 1, 1, 2, 1))
  events$j <- c(2, 2, 2, 1, 2)
  spells <- data.frame(onset = c(1, 4), terminus = 4, tail = 1:2, head = 2:3)
  expect_identical(read_quietly(events), as_interactions(cells))
  expect_identical(read_quietly(spells, step = 1), as_interactions(cells))
  spells[c("onset", "terminus")] <- list(c(1, 4), c(4, Inf))
  expect_identical(read_quietly(spells, step = 1), as_interactions(cells))
})

test_that("a spell holds every snapshot that it touches, but not its end", {
  spells <- data.frame(
    from = 1:4, to = 2:5, start = c(0, 9, 20, -Inf), end = c(20, 21, 20, 5)
  )
  x <- read_quietly(spells, step = 10)
  expect_identical(x$start, c(1L, 1L, 3L, 1L))
  expect_identical(x$end, c(2L, 3L, 3L, 1L))
  spells$end[2] <- 8
  expect_refusal(
    read_quietly(spells), "row 2 ends at 8, before it starts", "data"
  )
  spells[c("start", "end")] <- list(-Inf, Inf)
  expect_refusal(read_quietly(spells), "No spell has a finite", "data")
})

test_that("values over time are summed, and contacts count once", {
  events <- data.frame(from = 1, to = 2, time = c(0, 1, 5), n = c(2, 3, 4))
  expect_identical(read_quietly(events, step = 5)$value, c(5, 4))
  expect_null(read_quietly(events, step = 5, value = NA)$value)
})

test_that("layers share their nodes and their clock", {
  rows <- cbind(edges, layer = c("work", "home", "work"), time = c(10, 30, 20))
  x <- read_quietly(rows)
  expect_named(x$layers, c("home", "work"))
  expect_identical(x$layers$home$start, 3L)
  expect_identical(x$layers$work$snapshots, 3L)
  expect_identical(snapshot_times(x), c(10, 20, 30))
  rows$layer <- factor(rows$layer, c("work", "home"))
  expect_named(read_quietly(rows, time = NA)$layers, c("work", "home"))
  both <- data.frame(from = 1:2, to = 2:1, layer = "a", value = 1:2)
  expect_refusal(
    read_quietly(both), "In layer \"a\".*symmetrise", "data",
    fixed = FALSE
  )
  expect_identical(read_quietly(both, symmetrise = "sum")$layers$a$value, 3)
})

test_that("names are kept as written, and sorted alike everywhere", {
  ids <- c("0", "007", "7", "1e5", "123456789012345678", "123456789012345679")
  expect_identical(read_quietly(data.frame(rev(ids), ids))$nodes, ids)
  words <- data.frame(
    from = factor(c("b", "NA")), to = factor(c("Z", "a"), c("a", "Z", "unused"))
  )
  expect_identical(read_quietly(words)$nodes, c("NA", "Z", "a", "b"))
  for (ids in list(c(0, 2, 3), c(-4, 9, 1e5), c(2.5, 1e5, 1e15))) {
    x <- read_quietly(data.frame(from = ids[c(3, 3)], to = ids[2:1]))
    expect_identical(x$nodes, vapply(ids, format, "", scientific = FALSE))
    expect_identical(as.matrix(x)[3, ], stats::setNames(c(1, 1, 0), x$nodes))
  }
})

test_that("`nodes` sets the order and adds nodes", {
  x <- read_quietly(edges, nodes = c("e", "d", "c", "b", "a"))
  expect_identical(list(x$from, x$to), list(2:4, 3:5))
  expect_identical(read_quietly(data.frame(from = 2, to = 3), nodes = 5)$n, 5L)
  expect_refusal(read_quietly(edges, nodes = c("a", "b")), "\"c\" and")
})

test_that("names that may be slips are pointed out", {
  expect_warning(
    read_quietly(data.frame(from = c("7", "8"), to = c("8.0", "9"))),
    "\"8\" and \"8.0\" are read as different",
    class = "anysbm_warning_data"
  )
  expect_warning(
    read_quietly(data.frame(from = c(1:8, "Total"), to = c(2:9, 44))),
    "except for \"Total\" \\(see row 9",
    class = "anysbm_warning_data"
  )
})

test_that("text values are numbers, flags or categories", {
  values <- \(text, ...) read_quietly(cbind(edges, value = text), ...)$value
  expect_identical(values(c("1,5", "n/a", "1.234,5")), c(NA, 1.5, 1234.5))
  expect_identical(values(c("1,234", "2", "3"), dec = "."), c(2, 1234, 3))
  expect_identical(values(c("TRUE", "NA", "true")), c(NA, 1, 1))
  expect_identical(values(c("x", "y", "x")), c("y", "x", "x"))
  expect_refusal(
    values(c("2", "1,234", "3")), "row 2 may be.*`dec`", "data",
    fixed = FALSE
  )
  expect_refusal(
    values(c("2", "3", "4 kg")), "\"4 kg\".*row 3", "data",
    fixed = FALSE
  )
  expect_refusal(
    values(c(1, Inf, 2)), "\"a\", \"b\".*Inf on row 2", "data",
    fixed = FALSE
  )
})

test_that("faulty tables and arguments are refused by name", {
  with_to <- \(to) read_quietly(`[[<-`(edges, "to", value = to))
  expect_refusal(read_quietly(edges[0, ]), "no rows in `x`", "data")
  expect_refusal(read_quietly(edges[1]), "only 1 column", "data")
  expect_refusal(with_to(c("x", NA, "y")), "\"to\" is missing on row 2", "data")
  expect_refusal(with_to(c("x", "y", "")), "missing on row 3", "data")
  expect_refusal(with_to(c(1, 2, 1e18)), "row 3 is too large", "data")
  expect_refusal(with_to(list(1, 2, 3)), "is a list", "data")
  expect_refusal(with_to(diag(3)), "one value per row", "data")
  expect_refusal(read_quietly(edges, step = 2), "`step` does not")
  expect_refusal(read_quietly(edges, form = 1), "`form`")
  expect_refusal(read_quietly(edges, tz = "Mars"), "`tz` must be")
})

test_that("text values are judged by their rows, and yes and no are flags", {
  values_of <- function(value) {
    x <- data.frame(from = 0, to = seq_along(value), value = value)
    read_quietly(x, nodes = 0:9)[c("to", "value")]
  }
  expect_identical(values_of(c("Yes", "no", "yes")), values_of(c(1, 0, 1)))
  expect_identical(values_of(c("0", "0", "kin"))$value, "kin")
  expect_identical(values_of("\uff11\uff12")$value, 12)
  expect_refusal(
    values_of(c("1", "?", "1", "x", "1")), "\"\\?\".*row 2", "data",
    fixed = FALSE
  )
})

test_that("long numbers name the same node in the data and in `nodes`", {
  x <- read_quietly(data.frame(from = 1e15, to = 2), nodes = c(1e15, 2))
  expect_identical(x$nodes, c("1000000000000000", "2"))
})

test_that("a message about one layer names it", {
  edges <- data.frame(from = 1, to = 1:2, layer = c("a", "b"))
  expect_told(as_interactions(edges), "In layer \"a\": Ignored 1 self-loop")
})

test_that("codes that a survey calls missing are NA", {
  labelled <- function(values, ...) {
    class <- c("haven_labelled_spss", "haven_labelled", "vctrs_vctr", "double")
    `[[<-`(edges, "weight", value = I(structure(values, ..., class = class)))
  }
  missing <- read_quietly(cbind(edges, weight = c(1, 2, NA)))
  expect_identical(read_quietly(labelled(c(1, 2, 9), na_values = 9)), missing)
  coded <- labelled(c(1, 2, -98), na_range = c(-Inf, -1))
  expect_identical(read_quietly(coded), missing)
  coded <- labelled(c(1, 2, 8), na_values = 8:9, na_range = c(97, 99))
  expect_identical(read_quietly(coded), missing)
  plain <- labelled(c(1, 2, 9), labels = c(often = 9))
  expect_identical(read_quietly(plain)$value, c(2, 1, 9))
})

test_that("Gephi's lists of weights are values over time", {
  timed <- \(...) read_quietly(data.frame(from = 1, to = 2:3, weight = c(...)))
  x <- timed("<[2010.0, 5]; [2011.0, 1]>", "<[2011.0, 2]>")
  expect_cells(x, "1 2 1 5", "1 2 2 1", "1 3 2 2")
  expect_identical(snapshot_times(x), c(2010, 2011))
  expect_cells(
    timed("<[1, 2, 5]; [2, 3, 1]>", "<[2, Infinity, 4)>"),
    "1 2 1 5", "1 2 2 1", "1 2 3 1", "1 3 2 4"
  )
  x <- timed("<[2024-01-01, 5]>", "<[2024-01-02, 0.5]>")
  expect_identical(snapshot_times(x), as.Date("2024-01-01") + 0:1)
  years <- data.frame(from = 1, to = 2, weight = "<[2010, 5]; [2011, 1]>")
  expect_identical(read_quietly(years, step = "2 years")$value, 6)
  expect_refusal(
    timed("<[1, 5]>", "3"), "\"3\" on row 2 as values over", "data"
  )
})

test_that("a table of nominations is a directed network", {
  survey <- c(
    "id,age,friend1,friend2", "1,30,2,3", "2,41,1,", "3,25,0,-99", "4,33,,"
  )
  x <- read_lines(survey)
  expect_cells(x, "1 2 1", "1 3 1", "2 1 1", pairing = "directed")
  expect_identical(node_data(x)$age, c(30L, 41L, 25L, 33L))
  full <- data.frame(id = 1:4, pal_1 = c(2, 3, 4, 1), pal_2 = c(3, 1, 1, 2))
  expect_length(read_quietly(full)$from, 8L)
  expect_identical(read_quietly(cbind(full, pal_3 = NA)), read_quietly(full))
  expect_identical(read_quietly(full, symmetrise = "max")$n, 4L)
  names <- c("name,pal1,pal2,boss1,boss2", "a,b,c,c,", "b,a,,c,", "c,,,,")
  expect_cells(
    read_lines(names), "a b pal 1", "a c pal 1", "b a pal 1", "a c boss 1",
    "b c boss 1",
    pairing = "directed"
  )
  waves <- c("id,wave,f1,f2", "a,1,b,", "b,1,,", "a,2,,", "b,2,a,")
  expect_cells(read_lines(waves), "a b 1 1", "b a 2 1", pairing = "directed")
  expect_cells(
    read_lines(
      c("who,best,next", "a,b,c"), format = "nominations", header = TRUE
    ),
    "a b 1", "a c 1",
    pairing = "directed"
  )
  games <- data.frame(id = 1:12, team1 = c(2, 3, 4), team2 = c(3, 4, 1, 1))
  expect_identical(read_quietly(games, symmetrise = "sum")$n, 4L)
})

test_that("dashes or dots do not turn numbers into categories", {
  for (mark in c("-", ".", "\u2013")) {
    edges <- data.frame(from = 1:4, to = 2:5, weight = c(2, rep(mark, 3)))
    expect_refusal(as_interactions(edges), "as a number", "data")
  }
  edges$weight <- c("+", "-", "-", "0")
  x <- suppressMessages(as_interactions(edges))
  expect_cells(x, "1 2 +", "2 3 -", "3 4 -")
  kin <- data.frame(from = 1:5, to = 2:6, value = "aunt")
  kin$value[1:3] <- c("1st cousin", "-", "-")
  expect_identical(read_quietly(kin)$value, kin$value)
})
