# What a stream asks of the engine, without the stream's own sweeps and rivals.

refit_of <- function(x, k, ..., family = NULL, laws = list(NULL, NULL)) {
  sides <- list(rows = nrow(x), columns = ncol(x))
  nodes <- if (nrow(x) == ncol(x)) nrow(x) else sides
  stream <- online_sbm(nodes, k, ..., family = family, refit = FALSE)
  stream <- merge_log(feed(stream, list(x)))
  start <- rep_len(seq_len(k), stream$n)
  refit_blocks(stream_counts(stream), k, start, laws[[1L]], laws[[2L]])$labels
}

truth <- rep(1:3, each = 20)

draw_snapshots <- function(within, between, ...) {
  model <- sbm_model(60, 3, within, between, snapshots = 12, ...)
  as.array(sample_interactions(model, truth))
}

test_that("a refit reads arcs", {
  withr::local_seed(1)
  laws <- list(law_markov(0.1, 0.8), law_markov(0.1, 0.2))
  x <- draw_snapshots(laws[[1L]], laws[[2L]], directed = TRUE)
  expect_same_blocks(refit_of(x, 3L, directed = TRUE), truth)
  expect_same_blocks(refit_of(x, 3L, directed = TRUE, laws = laws), truth)
})

test_that("a refit reads the size and the spread of values", {
  withr::local_seed(1)
  marked <- \(...) law_markov(0.4, 0.5, marks = law_normal(...))
  for (within in list(marked(0.6, 1), marked(0, 1.6))) {
    x <- draw_snapshots(within, marked(0, 1))
    expect_same_blocks(refit_of(x, 3L, family = "auto", half_life = 20), truth)
  }
})

test_that("a refit gives paired blocks of two sides one number", {
  withr::local_seed(1)
  rows <- seq_len(60) %% 5L < 2L
  usual <- law_markov(0.2, 0.3)
  paired <- c(truth[rows], truth[!rows])
  for (within in Map(law_markov, c(0.4, 0.05, 0.2), c(0.3, 0.3, 0.8))) {
    x <- draw_snapshots(within, usual)[rows, !rows, ]
    for (laws in list(list(NULL, NULL), list(within, usual))) {
      found <- refit_of(x, 3L, laws = laws)
      expect_lte(classification_error(found, paired), 0.05)
    }
  }
})

test_that("nodes that joined late do not become a block", {
  withr::local_seed(1)
  case <- newcomers_case(80, old = 40, join = 121, snapshots = 160)
  stream <- online_sbm(40, 2, step = 1, refit = FALSE)
  stream <- merge_log(feed(stream, list(case$x)))
  tallies <- stream_counts(stream)
  expect_lt(min(tallies$exposure), 0.3)
  laws <- list(law_markov(0.03, 0.6), law_markov(0.01, 0.4))
  for (given in list(NULL, laws)) {
    found <- refit_blocks(tallies, 2L, rep(1L, 80), given[[1L]], given[[2L]])
    expected <- unname(case$z[stream$nodes])
    expect_lte(classification_error(found$labels, expected), 0.05)
  }
})

test_that("tallies that cannot be fitted give no labels", {
  expect_null(refit_of(array(0, c(4, 4, 2)), 2L))
  one_row <- as_interactions(array(1, c(1, 3, 2)), bipartite = TRUE)
  expect_null(refit_blocks(transition_counts(one_row), 2L, c(2L, 1L, 1L, 2L)))
})
