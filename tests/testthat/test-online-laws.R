test_that("coef() pools the counts, as worked by hand", {
  x <- array(0, c(3, 3, 4))
  x[1, 2, ] <- x[2, 1, ] <- c(1, 1, 1, 0)
  x[1, 3, ] <- x[3, 1, ] <- c(0, 1, NA, 1)
  stream <- update(online_sbm(3, 2, init = c(1, 1, 2), every = 10), x)
  expect_equal(coef(stream), list(
    within = law_markov(
      initial = 1.5 / 2, transition = rbind(c(0.5, 0.5), c(1.5, 2.5) / 4)
    ),
    between = law_markov(
      initial = 0.5 / 3, transition = rbind(c(3.5, 1.5) / 5, c(0.5, 0.5))
    )
  ))
})

test_that("coef() follows the labels through moves and refits", {
  set.seed(1)
  x <- clear_contacts(7)
  stream <- update(online_sbm(30, 3, init = "random"), x)
  step <- 2 * x[, , -7] + x[, , -1]
  counts <- lapply(0:3, function(code) rowSums(step == code, dims = 2))
  expect_equal(
    lapply(coef(stream), function(law) c(t(law$transition))),
    dense_estimates(counts, labels(stream))
  )
})

test_that("given laws come back, and Bernoulli laws become chains", {
  stream <- online_sbm(5, 2, law_markov(0.2, 0.6), law_bernoulli(0.1))
  expect_equal(
    coef(stream),
    list(within = law_markov(0.2, 0.6), between = law_markov(0.1, 0.1))
  )
})

test_that("laws of weights are refused", {
  marked <- law_markov(0.1, 0.5, marks = law_poisson(2))
  for (law in list(law_poisson(1), marked)) {
    expect_error(
      online_sbm(5, 2, law_markov(0.2, 0.6), law),
      "`between` must be a law of contacts that are on or off",
      class = "anysbm_error_argument"
    )
  }
})

test_that("what neither law allows is no evidence, with one warning", {
  x <- array(0, c(4, 4, 3))
  x[1, 2, 1:2] <- x[2, 1, 1:2] <- x[3, 4, 1:2] <- x[4, 3, 1:2] <- 1
  stream <- online_sbm(4, 2, law_markov(0.9, 1), law_markov(0.1, 1))
  expect_warning(
    stream <- update(stream, x), "pairs turning off, which neither",
    class = "anysbm_warning_data"
  )
  expect_equal(classification_error(labels(stream), c(1, 1, 2, 2)), 0)
  expect_silent(update(stream, matrix(0, 4, 4)))
})

test_that("counts past 2^31 are exact", {
  empty <- new_temporal(
    as.character(seq_len(1e5)), integer(), integer(), integer(), integer(),
    NULL, 1e6L
  )
  stream <- update(online_sbm(1e5, 2, every = 2e6), empty)
  expect_identical(sum(summary(stream)$transitions), choose(1e5, 2) * 999999)
})
