test_that("every kind of vector comes back from its distinct values", {
  set.seed(1)
  largest <- .Machine$integer.max
  pools <- list(
    -70:200, c(-largest, 0L, largest), largest - 0:3, c(1L, NA), c(0.5, 2, Inf),
    c(NA, NaN, 1), c("a", "", NA, "\u00e9"), factor(c("b", "a"), letters),
    ordered(c("x", NA)), as.Date("2024-01-01") + 0:2, c(TRUE, NA),
    .POSIXct(1:3 / 2, "Asia/Tokyo")
  )
  for (pool in pools) {
    for (x in list(sample(pool, 500, TRUE), pool[0L])) {
      coded <- code_distinct(x)
      expect_identical(coded$values[coded$index], x)
      expect_length(coded$values, length(unique(x)))
    }
  }
})

test_that("numbers and times in any order give their sorted distinct values", {
  set.seed(1)
  pools <- list(
    -70:200, c(-2000000000L, 0L, 7L), c(-Inf, 0.5, 2), .Date(c(3, 9, 20)),
    .POSIXct(1:3 / 2, "Asia/Tokyo")
  )
  for (pool in pools) {
    x <- sample(pool, 500, TRUE)
    for (ordered in list(x, sort(x))) {
      expect_identical(sorted_distinct(ordered), sort(unique(x)))
    }
  }
  expect_identical(sorted_distinct(c(600000:1, 5)), as.double(1:600000))
})

test_that("integers are recoded as match() would recode them", {
  set.seed(2)
  for (span in c(10L, 5000L, 2000000000L)) {
    x <- sample.int(span, 300L, TRUE) - 5L
    distinct <- sort(unique(x[1:20]))
    codes <- -sample.int(length(distinct))
    expect_identical(
      recode_integers(x, distinct, codes), codes[match(x, distinct)]
    )
  }
  expect_refusal(
    recode_integers(1L, 1:2, 1L), "`codes` has the wrong", "damaged"
  )
  expect_refusal(.Call(C_distinct_integers, 1), "`x` has the wrong", "damaged")
})

test_that("distinct values rebuild their vector", {
  set.seed(1)
  x <- c(sample(rnorm(3000), 1e4, replace = TRUE), NA, 0, -0, Inf, NA)
  found <- distinct_values(x)
  expect_identical(found$values, sort(unique(x), na.last = TRUE))
  expect_identical(found$values[found$index], x)
  expect_null(distinct_values(x, most = 100))
  expect_identical(distinct_values(c("b", NA, "a"))$index, c(2L, 3L, 1L))
  expect_length(distinct_values(numeric())$index, 0)
})
