named_contacts <- function(snapshots) {
  x <- clear_contacts(snapshots)
  dimnames(x) <- list(paste0("n", 1:30), paste0("n", 1:30), NULL)
  x
}

test_that("nodes are matched by name, or else by position", {
  set.seed(1)
  x <- named_contacts(5)
  empty <- seeded_stream(rownames(x), refit = FALSE)
  whole <- update(empty, x)
  shuffled <- sample(30)
  expect_identical(update(empty, x[shuffled, shuffled, ]), whole)
  expect_identical(update(empty, unname(x)), whole)
  expect_identical(update(seeded_stream(refit = FALSE), x), whole)
})

test_that("a new node joins its block, and has no label before", {
  set.seed(2)
  x <- named_contacts(25)
  x[30, , 1:4] <- x[, 30, 1:4] <- 0
  stream <- update(seeded_stream(rownames(x)[-30], every = 5), x[-30, -30, 1:4])
  stream <- update(stream, x[, , 5:25])
  expect_named(labels(stream), rownames(x))
  expect_equal(classification_error(labels(stream), rep(1:2, each = 15)), 0)
  expect_identical(which(is.na(label_history(stream))), 30L * 1:4)
  expect_identical(stream$pairs, update(seeded_stream(refit = FALSE), x)$pairs)
})

test_that("a numbered stream grows by numbers only", {
  stream <- update(update(seeded_stream(3), matrix(0, 3, 3)), matrix(0, 4, 4))
  stream <- update(stream, data.frame(from = 1, to = 9))
  expect_named(labels(stream), c("1", "2", "3", "4", "9"))
  expect_error(
    update(stream, data.frame(from = "Ada", to = "Bo")),
    "node \"Ada\", but the stream's nodes are numbered",
    class = "anysbm_error_data"
  )
})

test_that("an unnamed matrix of the wrong size is refused", {
  for (n in c(2, 4)) {
    expect_error(
      update(seeded_stream(c("a", "b", "c")), matrix(0, n, n)),
      "without names, but the stream has 3 nodes",
      class = "anysbm_error_data"
    )
  }
})
