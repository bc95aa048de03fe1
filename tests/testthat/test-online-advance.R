expect_transcription <- function(x, k, within = NULL, between = NULL, ...) {
  init <- sample(k, nrow(x), replace = TRUE)
  stream <- online_sbm(nrow(x), k, within, between, init, refit = FALSE, ...)
  testthat::expect_identical(
    unname(label_history(update(stream, x))),
    dense_online(x, k, init, within, between, ...)
  )
}

test_that("labels equal the transcription's after every snapshot", {
  set.seed(1)
  within <- law_markov(0.11, 0.6)
  between <- law_markov(0.07, 0.3)
  cases <- expand.grid(
    k = c(2, 3, 5), sweep = c("sequential", "simultaneous"), every = c(1, 3),
    unobserved = c(0, 0.15), stringsAsFactors = FALSE
  )
  for (case in split(cases, seq_len(nrow(cases)))) {
    truth <- rep_len(seq_len(case$k), 31)
    x <- dense_markov_array(truth, within, between, 16, case$unobserved)
    expect_transcription(x, case$k, sweep = case$sweep, every = case$every)
    expect_transcription(
      x, case$k, within, between,
      sweep = case$sweep, every = case$every
    )
  }
})

test_that("empty snapshots, isolated nodes and long absences match too", {
  set.seed(2)
  x <- clear_contacts(14)
  x[, , c(1, 6, 7, 14)] <- 0
  x[3, , ] <- x[, 3, ] <- 0
  x[20, -20, 2:9] <- x[-20, 20, 2:9] <- NA
  for (sweep in c("sequential", "simultaneous")) {
    expect_transcription(x, 2, sweep = sweep)
    expect_transcription(
      x, 3, law_markov(0.2, 0.7), law_markov(0.05, 0.3),
      sweep = sweep
    )
  }
})

test_that("probabilities of 0 and 1 give the right labels", {
  set.seed(3)
  truth <- rep(1:2, each = 12)
  extremes <- list(
    list(law_markov(0.3, 0.6), law_markov(0, 0)),
    list(law_markov(0.4, 1), law_markov(0.2, 0)),
    list(law_markov(1, 1), law_markov(0.3, 0.5)),
    list(law_markov(0.6, 1), law_markov(0.02, 1))
  )
  for (laws in extremes) {
    x <- dense_markov_array(truth, laws[[1]], laws[[2]], 12)
    for (sweep in c("sequential", "simultaneous")) {
      expect_transcription(x, 2, laws[[1]], laws[[2]], sweep = sweep)
    }
    found <- cluster_online(x, 2, laws[[1]], laws[[2]], init = "random")
    expect_equal(classification_error(found, truth), 0)
  }
})

test_that("ties keep the label although the laws differ by rounding", {
  set.seed(4)
  init <- rep(1:3, c(20, 7, 3))
  found <- cluster_online(
    clear_contacts(), 3, law_markov(0.1 + 0.2, 0.7), law_markov(0.3, 0.1 * 7),
    init = init, refit = FALSE
  )
  expect_identical(as.integer(found), init)
})

test_that("sequential sweeps with fixed laws never lower the likelihood", {
  set.seed(5)
  within <- law_markov(0.1, 0.5)
  between <- law_markov(0.08, 0.3)
  x <- dense_markov_array(rep(1:3, 10), within, between, 10)
  stream <- online_sbm(30, 3, within, between, "random", refit = FALSE)
  history <- label_history(update(stream, x))
  evidence <- dense_look_up(log(within$initial / between$initial), x[, , 1])
  ratio <- t(log(within$transition / between$transition))
  for (now in 2:10) {
    step <- 2 * x[, , now - 1] + x[, , now]
    evidence <- evidence + dense_look_up(c(ratio), step)
    score <- function(labels) sum(evidence[outer(labels, labels, "==")])
    expect_gte(score(history[, now]), score(history[, now - 1]) - 1e-9)
  }
})

test_that("the refit sees the counts of transition_counts()", {
  set.seed(6)
  x <- clear_contacts(9, unobserved = 0.1)
  counts <- stream_counts(update(seeded_stream(refit = FALSE), x))
  expect_equal(counts, transition_counts(as_interactions(x))[names(counts)])
})

test_that("a refit finds blocks that one sweep cannot", {
  set.seed(7)
  truth <- rep(1:3, each = 12)
  x <- dense_markov_array(
    truth, law_markov(0.3, 0.6), law_markov(0.01, 0.3), 10
  )
  error <- function(refit) {
    found <- cluster_online(
      x, 3,
      init = rep(1:3, 12), every = 10, sweep = "simultaneous", refit = refit
    )
    classification_error(found, truth)
  }
  expect_gt(error(refit = FALSE), 0.1)
  expect_equal(error(refit = TRUE), 0)
})

test_that("a refit keeps the numbers of the blocks", {
  set.seed(8)
  truth <- rep(2:1, each = 15)
  stream <- online_sbm(30, 2, init = truth, every = 8)
  stream <- update(stream, clear_contacts(24))
  expect_true(all(colMeans(label_history(stream) == truth) > 0.9))
})

test_that("a poor fresh fit is not held against the sweeps", {
  set.seed(11)
  truth <- rep(1:2, each = 15)
  stream <- seeded_stream(init = truth, refit = FALSE, every = 30)
  stream <- update(stream, clear_contacts(30))
  poor <- replace(truth, c(1:4, 16:19), rep(2:1, each = 4))
  expect_identical(keep_likelier(stream, NULL, poor)$labels, truth)
})

test_that("a less likely fresh fit is dropped", {
  set.seed(9)
  x <- dense_markov_array(
    rep(1:3, each = 10), law_markov(0.3, 0.6), law_markov(0.01, 0.3), 10
  )
  stream <- update(online_sbm(30, 3, every = 10), x)
  trap <- rep(c(1L, 1L, 2L), each = 10)
  expect_identical(keep_likelier(stream, NULL, trap), stream)
})

test_that("one close pair does not undo a refit, until its evidence doubles", {
  set.seed(10)
  truth <- rep(1:2, each = 15)
  x <- dense_markov_array(truth, law_markov(0.02, 0.3), law_markov(0, 0), 90)
  x[1, , ] <- x[, 1, ] <- 0
  x[1, 2:4, 5] <- x[2:4, 1, 5] <- 1
  x[1, 30, ] <- x[30, 1, ] <- rep(0:1, 45)
  stream <- update(online_sbm(30, 2, init = truth, refit = FALSE), x[, , 1:30])
  expect_identical(stream$labels[1], 2L)
  stream <- update(keep_likelier(stream, NULL, truth), x[, , 31:36])
  expect_identical(stream$labels, truth)
  expect_identical(update(stream, x[, , 37:90])$labels[1], 2L)
})

test_that("the school classes are recovered", {
  skip_if(!nzchar(Sys.getenv("ANYSBM_DATA")), "ANYSBM_DATA is not set")
  for (year in 2011:2013) {
    x <- suppressMessages(
      sociopatterns(paste0("highschool", year), c("PC", "PC*", "PSI*"))
    )
    set.seed(year)
    found <- cluster_online(x, 3)
    expect_lte(classification_error(found, planted_labels(x)), 0.05)
  }
})
