test_that("an asymmetric pair is named, and `symmetrise` joins it", {
  for_each_route(function(m, form) {
    m <- with_pair(m, 2, 67, 3, 5)
    expect_refusal(
      as_interactions(form(m)),
      "3 in one direction and 5 in the other.\nSet `symmetrise`", "data"
    )
    m <- with_pair(m, 4, 5, 2, 0)
    joined <- \(rule) as.matrix(as_interactions(form(m), symmetrise = rule))
    expect_identical(joined("sum"), m + t(m))
    expect_identical(joined("max"), pmax(m, t(m)))
    expect_identical(joined("min"), pmin(m, t(m)))
    expect_identical(joined("mean"), (m + t(m)) / 2)
    m <- with_pair(m, 2, 67, 3)
    expect_refusal(as_interactions(form(m)), "(\"v4\", \"v5\")", "data")
  })
})

test_that("rounding is accepted, but tiny values are still compared", {
  for_each_route(function(m, form) {
    noisy <- with_pair(with_pair(m, 1, 2, 3 + 1e-12, 3), 1, 3, 1e-12, 0)
    clean <- with_pair(with_pair(m, 1, 2, 3), 1, 3, 0)
    expect_identical(as_interactions(form(noisy)), as_interactions(clean))
  })
  tiny <- matrix(c(0, 3e-15, 5e-15, 0), 2)
  expect_refusal(as_interactions(tiny), "symmetrise", "data")
})

test_that("one triangle is read as undirected", {
  for_each_route(function(m, form) {
    for (blank in c(0, NA)) {
      upper <- replace(m, lower.tri(m), blank)
      x <- expect_told(as_interactions(form(upper)), "upper triangle")
      expect_identical(x, as_interactions(m))
      x <- expect_told(as_interactions(form(t(upper))), "lower triangle")
      expect_identical(x, as_interactions(m))
    }
  })
})

test_that("NA and negative values are kept; NaN and Inf are named", {
  for_each_route(function(m, form) {
    m <- with_pair(with_pair(m, 3, 40, NA), 1, 2, -1.5)
    expect_identical(as.matrix(as_interactions(form(m))), m)
    half <- form(with_pair(m, 3, 40, NA, 0))
    expect_refusal(as_interactions(half), "NA in one direction", "data")
    expect_identical(as.matrix(as_interactions(half, symmetrise = "max")), m)
    for (bad in c(NaN, -Inf)) {
      expect_refusal(
        as_interactions(form(with_pair(m, 5, 6, bad))),
        paste("has the value", bad), "data"
      )
    }
  })
})

test_that("the diagonal is ignored, with a message", {
  for_each_route(function(m, form) {
    looped <- `diag<-`(m, c(Inf, 2, NA, rep(0, 67)))
    x <- expect_told(as_interactions(form(looped)), "Ignored 2 self-loops")
    expect_identical(as.matrix(x), m)
    expect_identical(summary(x)$dropped, "2 self-loops")
  })
})

test_that("columns are matched to rows by name", {
  for_each_route(function(m, form) {
    expect_identical(as_interactions(form(m[, sample(70)])), as_interactions(m))
  })
})

test_that("snapshots are checked one by one", {
  set.seed(2)
  cells <- stacked_counts(5, 3, 1)
  expect_identical(as_interactions(cells[, 5:1, ]), as_interactions(cells))
  cells[1, 2, 2] <- 9
  expect_refusal(as_interactions(cells), "the other in snapshot 2", "data")
  cells[1, 2, 2] <- Inf
  expect_refusal(as_interactions(cells), "Inf in snapshot 2", "data")
  expect_refusal(
    as_interactions(array("a", c(2, 2, 3))), "over time must be numbers", "data"
  )
})

test_that("categories and lists are values too", {
  names <- list(letters[1:3], letters[1:3])
  kinds <- with_pair(matrix("0", 3, 3, dimnames = names), 1, 3, "kin")
  x <- as_interactions(replace(kinds, 2, ""))
  expect_identical(x$value, "kin")
  expect_identical(as.matrix(x), kinds)
  expect_refusal(
    as_interactions(with_pair(kinds, 1, 2, "foe", "0")),
    "two different values: \"foe\" and \"0\"", "data"
  )
  dashed <- matrix(c("-", "2", "2", "-"), 2)
  expect_identical(read_quietly(dashed)$value, 2)
  points <- matrix(list(numeric()), 3, 3, dimnames = names)
  points[[1, 2]] <- c(0.1, 0.7)
  y <- expect_told(as_interactions(points), "upper triangle")
  expect_identical(y$value, list(c(0.1, 0.7)))
  points[[2, 1]] <- c(0.1, 0.7)
  expect_identical(as_interactions(points), y)
  expect_identical(as.matrix(y), points)
  points[[2, 1]] <- 0.1
  expect_refusal(as_interactions(points), "two different values", "data")
})
