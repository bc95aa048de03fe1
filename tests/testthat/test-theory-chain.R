orders <- c(0.25, 0.5, 1, 1.5)

chain_of <- function(initial, onset, persistence, ...) {
  on <- c(onset, persistence)
  law_markov(initial = initial, transition = cbind(1 - on, on), ...)
}

by_all_paths <- function(f, g) {
  vapply(orders, renyi_by_definition, 0, f = f, g = g)
}

test_that("Markov divergences equal brute force over all paths", {
  pairs <- list(
    list(chain_of(0.3, 0.2, 0.6), chain_of(0.1, 0.45, 0.9)),
    list(law_markov(0.01, 0.6), law_markov(0.02, 0.3)),
    list(chain_of(0.99, 0.9, 0.01), chain_of(0.01, 0.02, 0.99))
  )
  for (pair in pairs) {
    for (snapshots in 1:12) {
      masses <- lapply(pair, all_path_masses, snapshots)
      expect_relative(
        renyi_divergence(pair[[1L]], pair[[2L]], orders, snapshots),
        by_all_paths(masses[[1L]], masses[[2L]]), 1e-11
      )
    }
  }
})

test_that("probabilities of 0 and 1 give the right zeros and infinities", {
  set.seed(1)
  draw <- \() do.call(chain_of, as.list(sample(c(0, 0.3, 1), 3L, TRUE)))
  for (trial in 1:60) {
    f <- draw()
    g <- draw()
    snapshots <- sample(4L, 1L)
    expect_equal(
      renyi_divergence(f, g, orders, snapshots),
      by_all_paths(all_path_masses(f, snapshots), all_path_masses(g, snapshots))
    )
  }
})

test_that("marks count in every snapshot that is on", {
  f <- chain_of(0.3, 0.2, 0.6, marks = law_categorical(c(0.5, 0.1, 0.4)))
  g <- chain_of(0.1, 0.4, 0.9, marks = law_categorical(c(0, 0.7, 0.3)))
  masses <- all_path_masses(f, 5L, c(0.2, 0.8))
  expect_relative(
    renyi_divergence(f, g, orders, 5),
    by_all_paths(masses, all_path_masses(g, 5L, c(0.7, 0.3)))
  )
  expect_equal(
    renyi_divergence(f, chain_of(0.1, 0.4, 0.9), orders, 5),
    by_all_paths(masses, all_path_masses(g, 5L, c(1, 0)))
  )
  counts <- law_categorical(c(0.6, 0.1, 0.3))
  independent <- all_path_masses(chain_of(0.4, 0.4, 0.4), 5L, c(1, 3) / 4)
  expect_relative(
    renyi_divergence(f, counts, orders, 5), by_all_paths(masses, independent)
  )
})

test_that("a billion snapshots neither underflow nor lose digits", {
  forgetful <- \(p) chain_of(p, p, p)
  for (p in list(c(0.2, 0.7), c(4e-21, 1e-21), c(0.3, 0.3 + 1e-6))) {
    once <- renyi_divergence(law_bernoulli(p[1L]), law_bernoulli(p[2L]), orders)
    expect_relative(
      renyi_divergence(forgetful(p[1L]), forgetful(p[2L]), orders, 1e9),
      1e9 * once, 1e-6
    )
  }
  f <- law_markov(0.01, 0.6)
  g <- law_markov(0.02, 0.3)
  growth <- eigen(sqrt(f$transition * g$transition))$values[1L]
  expect_relative(renyi_divergence(f, g, 0.5, 1e9), -2e9 * log(growth), 1e-7)
})
