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

test_that("a half-life, and persistence alone, match the transcription", {
  set.seed(6)
  laws <- list(law_markov(0.11, 0.6), law_markov(0.07, 0.3))
  x <- dense_markov_array(rep_len(1:3, 31), laws[[1]], laws[[2]], 30, 0.1)
  for (sweep in c("sequential", "simultaneous")) {
    for (given in list(list(), laws)) {
      same <- \(...) do.call(expect_transcription, c(list(x, 3), given, ...))
      same(sweep = sweep, half_life = 7.5)
      same(sweep = sweep, half_life = 20, every = 4)
      same(sweep = sweep, transitions = "persistence")
    }
  }
})

test_that("with a half-life, nodes that move are followed", {
  set.seed(7)
  before <- rep(1:2, 30)
  after <- replace(before, 1:10, 3L - before[1:10])
  period <- function(labels, snapshots) {
    laws <- list(law_markov(0.1, 0.6), law_markov(0.02, 0.4))
    dense_markov_array(labels, laws[[1]], laws[[2]], snapshots)
  }
  batches <- list(period(before, 120), period(after, 30))
  error <- \(...) classification_error(
    feed(online_sbm(60, 2, ...), batches), after
  )
  expect_equal(error(half_life = 10), 0)
  expect_equal(error(), 10 / 60)
})

test_that("a silence of many half-lives leaves the labels alone", {
  set.seed(8)
  truth <- rep(1:2, c(20, 10))
  x <- dense_markov_array(
    truth, law_markov(0.3, 0.7), law_markov(0.02, 0.3), 20
  )
  stream <- update(online_sbm(30, 2, half_life = 5), x)
  expect_equal(classification_error(stream, truth), 0)
  later <- update(stream, new_temporal(
    stream$nodes, integer(), integer(), integer(), integer(), NULL, 6000L
  ))
  expect_identical(labels(later), labels(stream))
  expect_equal(classification_error(update(later, x), truth), 0)
})

test_that("events come in order of time, however many snapshots there are", {
  start <- c(70000L, 3L, 6L, 65536L, 4464L)
  spells <- list(
    from = c(1L, 2L, 2L, 2L, 3L), to = c(2L, 3L, 3L, 3L, 4L), start = start,
    end = c(80000L, 5L, 9L, 65536L, 69999L), value = c(1, 1, 2, 1, 1),
    snapshots = 80000L
  )
  # The first spell never ends, and the second goes straight on into the third.
  expect_identical(
    spell_events(spells, NULL)$events, c(3L, 5L, 6L, 9L, 7L, 8L, 1L, 10L)
  )
})
