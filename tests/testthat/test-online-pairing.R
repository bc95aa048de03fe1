# Each direction is a chain of its own.
directed_contacts <- function(snapshots = 10) {
  x <- clear_contacts(snapshots, unobserved = 0.05)
  below <- c(lower.tri(x[, , 1]))
  replace(x, below, clear_contacts(snapshots)[below])
}

# Rows 1 to 10 and columns 1 to 15 are one block, and the rest are the other.
bipartite_contacts <- function(snapshots = 10) {
  labels <- rep(c(1, 2, 1, 2), c(10, 10, 15, 15))
  laws <- list(law_markov(0.35, 0.7), law_markov(0.03, 0.3))
  dense_markov_array(labels, laws[[1]], laws[[2]], snapshots)[1:20, 21:50, ]
}

sided_stream <- function(rows = 20, columns = 30, ...) {
  seeded_stream(list(rows = rows, columns = columns), ...)
}

test_that("a directed stream matches the transcription", {
  set.seed(1)
  x <- directed_contacts()
  laws <- list(law_markov(0.2, 0.7), law_markov(0.05, 0.3))
  expect_transcription(x, 3, directed = TRUE)
  expect_transcription(
    x, 3, laws[[1]], laws[[2]], directed = TRUE, half_life = 5
  )
})

test_that("a directed stream finds its blocks, in any batches and forms", {
  set.seed(2)
  x <- directed_contacts()
  expect_any_batches(seeded_stream(directed = TRUE), x)
  stream <- feed(seeded_stream(), list(x))
  expect_output(print(stream), "A directed stream of 30 nodes")
  expect_equal(classification_error(stream, gl(2, 15)), 0)
  expect_equal(
    classification_error(cluster_online(x, 2, directed = TRUE), gl(2, 15)), 0
  )
  counts <- refit_counts(stream)
  arcs <- transition_counts(as_interactions(x, directed = TRUE))
  expect_equal(counts[1:9], arcs[names(counts)[1:9]])

  rows <- data.frame(from = c(1, 2, 2), to = c(2, 1, 1), value = 1)
  both <- feed(seeded_stream(directed = TRUE), list(list(rows, rows[0, ])))
  expect_identical(
    refit_counts(both)[c("from", "n10")], list(from = 1:2, n10 = c(1L, 1L))
  )
})

test_that("a bipartite stream is a square whose sides are unobserved", {
  set.seed(3)
  x <- bipartite_contacts()
  square <- array(NA_real_, c(50, 50, 10))
  square[1:20, 21:50, ] <- x
  square[21:50, 1:20, ] <- aperm(x, c(2, 1, 3))
  init <- sample(3, 50, replace = TRUE)
  stream <- feed(sided_stream(k = 3, init = init, refit = FALSE), list(x))
  expect_identical(
    unname(label_history(stream)),
    dense_online(square, 3, init) + rep(c(0L, 3L), c(20, 30))
  )
})

test_that("a bipartite stream finds and shows the blocks of each side", {
  set.seed(4)
  x <- bipartite_contacts()
  expect_any_batches(sided_stream(), x)
  stream <- feed(sided_stream(), list(x))
  truth <- rep(1:4, c(10, 10, 15, 15))
  expect_equal(classification_error(unname(labels(stream)), truth), 0)
  expect_identical(labels(stream, side = "columns"), labels(stream)[21:50])
  expect_identical(
    max.col(block_probabilities(stream)), as.integer(labels(stream))
  )
  expect_output(print(stream), "A bipartite stream of 50 nodes in 4 blocks")
  found <- cluster_online(x, 2, bipartite = TRUE)
  expect_equal(classification_error(unname(found), truth), 0)
  withr::local_pdf(NULL)
  expect_silent(plot(stream))
})

test_that("nodes join a bipartite stream on their own side", {
  set.seed(5)
  cell <- which(bipartite_contacts(25) == 1, arr.ind = TRUE)
  rows <- data.frame(from = cell[, 1], to = cell[, 2], time = cell[, 3])
  rows <- rows[rows$time > 5 | (rows$from <= 17 & rows$to <= 26), ]
  empty <- sided_stream(17, 26, step = 1)
  stream <- feed(empty, list(rows))
  expect_identical(feed(empty, split(rows, rows$time)), stream)
  expect_identical(feed(empty, list(split(rows, rows$time))), stream)
  for (side in list(list("rows", 10), list("columns", 15))) {
    truth <- stats::setNames(gl(2, side[[2]]), seq_len(2 * side[[2]]))
    expect_equal(
      classification_error(labels(stream, side = side[[1]]), truth), 0
    )
  }
  expect_identical(rownames(label_history(stream)), names(labels(stream)))
})

test_that("data of another pairing are refused", {
  set.seed(6)
  stream <- update(seeded_stream(), clear_contacts(2))
  refused <- \(x, message) expect_refusal(
    feed(stream, list(x)), message, "data"
  )
  refused(directed_contacts(2), "is directed, but the stream is undirected")
  refused(bipartite_contacts(2), "nodes = list")
  expect_refusal(labels(stream, side = "rows"), "without sides")
  expect_refusal(sided_stream(directed = TRUE), "exclude each other")
  expect_refusal(sided_stream(2, k = 3), "only 2 nodes")
  expect_refusal(online_sbm(list(rows = 5), 2), "`rows` and `columns`")
})

test_that("two named numbers are the sizes of the sides", {
  stream <- seeded_stream(c(columns = 30, rows = 20), 2)
  expect_identical(stream, sided_stream(k = 2))
})
