random_rows <- function(n, count, snapshots) {
  from <- sample.int(n, count, TRUE)
  start <- sample.int(snapshots, count, TRUE)
  list(
    from = from, to = (from + sample.int(n - 1L, count, TRUE) - 1L) %% n + 1L,
    start = start, end = pmin(start + stats::rgeom(count, 0.3), snapshots),
    value = sample(c(-1, 1, 2, NA), count, TRUE, c(3, 10, 3, 0.2))
  )
}

directed_sums <- function(rows, n, snapshots) {
  sums <- array(0, c(n, n, snapshots))
  for (r in seq_along(rows$from)) {
    cells <- cbind(rows$from[r], rows$to[r], rows$start[r]:rows$end[r])
    sums[cells] <- sums[cells] + (rows$value[r] %||% 1)
  }
  sums
}

test_that("spells in any order give what adding them cell by cell gives", {
  set.seed(1)
  joins <- list(sum = `+`, max = pmax, min = pmin, mean = \(a, b) (a + b) / 2)
  for (rule in names(joins)) {
    for (count in c(30L, 900L)) {
      rows <- random_rows(6L, count, 300L)
      sums <- directed_sums(rows, 6L, 300L)
      x <- temporal_from_rows(letters[1:6], rows, rule, 300L)
      expected <- joins[[rule]](sums, aperm(sums, c(2, 1, 3)))
      expect_equal(unname(as.array(x)), expected)
      expect_identical(as_interactions(expected, nodes = letters[1:6]), x)
    }
  }
})

test_that("contacts that overlap or touch become one maximal spell", {
  rows <- list(
    from = c(2, 1, 1, 1), to = c(1, 2, 2, 2), start = c(2, 8, 1, 5),
    end = c(4, 8, 3, 5)
  )
  x <- temporal_from_rows(c("a", "b"), rows, "listed", 9)
  expect_identical(x$start, c(1L, 8L))
  expect_identical(x$end, c(5L, 8L))
  expect_null(x$value)
})

test_that("pairs and times beyond one byte are sorted", {
  set.seed(2)
  to <- sample(2:70000, 500)
  start <- sample(2e9, 500)
  rows <- list(from = rep(1, 1000), to = c(to, rep(70000, 500)))
  rows$start <- rows$end <- c(rep(1, 500), start)
  x <- temporal_from_rows(as.character(1:70000), rows, "listed", 2e9)
  expect_identical(x$to, c(sort(to), rep(70000L, 500)))
  expect_identical(x$start[-(1:500)], as.integer(sort(start)))
})

test_that("repeats are summed, and directions compared pair by pair", {
  edges <- function(value, ...) {
    from <- c(1, 1, 2, 4)
    reading <- check_reading(...)
    static_from_edges(letters[1:4], from, c(2, 2, 1, 3), value, reading)
  }
  x <- expect_told(edges(c(1, 2, 3, 7)), "1 pair listed equally")
  expect_identical(x$value, c(3, 7))
  expect_refusal(edges(c(1, 2, 5, 7)), "(\"a\", \"b\") has the value 3", "data")
  expect_identical(edges(c(1, 2, 5, 7), symmetrise = "mean")$value, c(4, 3.5))
  expect_refusal(edges(1:4, "median"), "`symmetrise` must be")
  counted <- expect_told(edges(NULL, "max"), "its number of rows")
  expect_identical(counted$value, c(2, 1))
})

test_that("values that cannot be stored are refused", {
  pair <- function(value, ...) {
    static_from_edges(c("a", "b"), c(1, 1), c(2, 2), value, list(...))
  }
  expect_refusal(pair(c(1, NaN)), "(\"a\", \"b\") has the value NaN", "data")
  expect_refusal(pair(c(1e308, 1e308)), "has the value Inf", "data")
  expect_refusal(pair(c(1i, 2i)), "class \"complex\"", "data")
  expect_refusal(pair(c("x", "y")), "values: \"x\" and \"y\"", "data")
  expect_refusal(pair(c("x", "x"), symmetrise = "sum"), "applies to numbers")
  expect_identical(pair(factor(c("x", "x")))$value, "x")
  expect_refusal(
    static_from_edges("a", 1, 2), "`to` is out of range", "damaged"
  )
  backward <- list(from = 1, to = 2, start = 3, end = 2)
  expect_refusal(
    temporal_from_rows(c("a", "b"), backward, "listed", 3),
    "`end` comes before `start`", "damaged"
  )
})

test_that("many rows give what R's own sums give, on any number of threads", {
  skip_if_not_installed("withr")
  set.seed(3)
  rows <- random_rows(3000L, 250000L, 4L)
  rows$to[1:100000] <- 7L + (rows$from[1:100000] == 7L)
  read <- function(threads, value) {
    withr::local_options(anysbm.threads = threads)
    rows[c("end", "value")] <- list(rows$start, value)
    temporal_from_rows(as.character(1:3000), rows, "sum", 4L)
  }
  cell <- \(low, high, time) (low * 3000L + high) * 4L + time
  value <- sample(3, 250000L, TRUE)
  wanted <- rowsum(
    value, cell(pmin(rows$from, rows$to), pmax(rows$from, rows$to), rows$start)
  )
  x <- read(2L, value)
  span <- x$end - x$start + 1L
  expect_identical(
    cell(rep(x$from, span), rep(x$to, span), sequence(span, x$start)),
    as.integer(rownames(wanted))
  )
  expect_equal(rep(x$value, span), c(wanted))
  expect_identical(read(1L, value), x)
  expect_identical(read(2L, NULL), read(1L, NULL))
})
