test_that("the paper's formulas for sparse networks hold", {
  rho <- 1e-8
  # The laws of the non-zero values, and twice their squared Hellinger distance.
  cases <- list(
    list(law_bernoulli(1), law_bernoulli(1), 0),
    list(
      law_categorical(c(0, 0.2, 0.3, 0.5)),
      law_categorical(c(0, 0.6, 0.3, 0.1)),
      sum((sqrt(c(0.2, 0.3, 0.5)) - sqrt(c(0.6, 0.3, 0.1)))^2)
    ),
    list(
      law_categorical(c(absent = 0.2, present = 0.8)),
      law_categorical(c(absent = 0.7, present = 0.3)),
      (sqrt(0.2) - sqrt(0.7))^2 + (sqrt(0.8) - sqrt(0.3))^2
    ),
    list(law_normal(0, 1), law_normal(0, 3), 2 * (1 - sqrt(2 * 3 / (1 + 9)))),
    list(
      law_geometric(1 - 0.3), law_geometric(1 - 0.6),
      2 * (1 - sqrt(0.7 * 0.4) / (1 - sqrt(0.3 * 0.6)))
    )
  )
  for (case in cases) {
    found <- sparse_information(
      law_sparse(case[[1L]], 9 * rho), law_sparse(case[[2L]], 4 * rho)
    )
    wanted <- c(presence = 1, values = 6 * case[[3L]])
    expect_equal(found$terms / rho, wanted)
    expect_relative(found$exact / rho, sum(wanted), 1e-6)
    expect_relative(found$scaled, sum(wanted) / 9)
  }
  counts <- sparse_information(law_poisson(9 * rho), law_poisson(4 * rho), 5)
  expect_relative(counts$information, 5 * rho, 1e-6)
})

sparse_chain_of <- function(on, ...) {
  law_markov(initial = on[1L], transition = cbind(1 - on[-1L], on[-1L]), ...)
}

test_that("the Markov approximation is within (rho T)^2 of the exact value", {
  set.seed(1)
  for (trial in 1:150) {
    snapshots <- round(10^runif(1L, 0, 3))
    rho <- 10^runif(1L, -4, -2) / snapshots
    draw <- \() sparse_chain_of(c(rho * runif(2L), runif(1L)))
    found <- sparse_information(draw(), draw(), snapshots)
    square <- (found$rho * snapshots)^2
    expect_lt(abs(found$information - found$exact), square)
    expect_relative(found$error_bound, 92 * square)
  }
})

test_that("the short and long horizon forms are the paper's", {
  rho <- 1e-7
  f <- sparse_chain_of(c(4 * rho, 9 * rho, 0.8))
  g <- sparse_chain_of(c(rho, rho, 0.2))
  gamma <- 1 - 0.4
  h2 <- 1 - 0.4 / gamma
  expect_equal(
    sparse_information(f, g, 5)$terms / rho,
    c(
      initial = 1, onset = 4 * 4, persistence = 2 * h2 * 3 * 4,
      transient = 2 * h2 * (gamma * 2 - 3) * sum((1 - gamma)^(0:3))
    )
  )
  long <- sparse_information(f, g, 1000, horizon = "long")
  expect_relative(9 * long$scaled, 4 + 2 * h2 * 3)
  expect_relative(long$information, long$exact, 0.01)
  expect_identical(long$error_bound, NA_real_)
})

test_that("the paper's special Markov models hold", {
  rho <- 1e-10
  sticky <- \(p, xi) sparse_chain_of(c(p, (1 - xi) * p, xi + (1 - xi) * p))
  persistent <- sparse_information(
    sticky(1.6 * rho, 0.7), sticky(0.4 * rho, 0.7), 1e4, "long"
  )
  expect_relative(
    persistent$information / (1e4 * rho), 2 * 0.3 * (1 - sqrt(1.6 * 0.4)), 1e-6
  )
  forgetful <- sparse_information(sticky(9 * rho, 0), sticky(4 * rho, 0), 7)
  expect_relative(forgetful$information, 7 * rho, 1e-6)
  lasting <- sparse_information(
    sparse_chain_of(c(0, 9 * rho, 1)), sparse_chain_of(c(0, 4 * rho, 1)), 8
  )
  expect_relative(lasting$information, 7 * rho)
})

test_that("marks and layers add their terms", {
  f <- law_markov(2e-7, 0.6, marks = law_poisson(2))
  g <- law_markov(1e-7, 0.3, marks = law_poisson(5))
  marked <- sparse_information(f, g, 20)
  expect_relative(marked$information, marked$exact, 1e-5)
  expect_identical(marked$error_bound, NA_real_)
  both <- sparse_information(
    law_layers(f, law_bernoulli(9e-7)), law_layers(g, law_bernoulli(4e-7)), 20
  )
  expect_equal(both$terms * 1e7, c(marked$terms * 1e7, presence = 1))
  expect_output(print(both), "presence: +1e-07\n +total: .*exact: ")
})

test_that("it warns outside its range", {
  out_of_range <- function(code, message) {
    expect_warning(code, message, fixed = TRUE, class = "anysbm_warning_range")
  }
  out_of_range(
    sparse_information(law_bernoulli(0.5), law_bernoulli(0.1)),
    "the probability of interacting is 0.5"
  )
  f <- law_markov(1e-3, 0.9)
  expect_silent(sparse_information(f, f, 10))
  out_of_range(found <- sparse_information(f, f, 11), "snapshots` is 0.011")
  expect_identical(found$error_bound, NA_real_)
  out_of_range(sparse_information(f, f, 5, "long"), "The horizon is not long")
  expect_refusal(sparse_information(f, f, 5, "mid"), "`horizon` must be")
})
