expect_relative <- function(found, wanted, tolerance = 1e-9) {
  testthat::expect_lt(max(abs(c(found) / wanted - 1)), tolerance)
}

# The definition, from the masses of every outcome.
renyi_by_definition <- function(f, g, order) {
  g <- g[f > 0]
  f <- f[f > 0]
  if (order == 1) {
    return(sum(f * log(f / g)))
  }
  log(sum(f^order * g^(1 - order))) / (order - 1)
}

# The probability of every path of a chain whose snapshots that are on take the
# values 1, 2, ... with probabilities `marks`.
all_path_masses <- function(law, snapshots, marks = 1) {
  paths <- as.matrix(expand.grid(rep(list(0:length(marks)), snapshots)))
  state <- (paths > 0) + 1L
  mass <- law$initial[state[, 1L]]
  for (t in seq_len(snapshots)[-1L]) {
    mass <- mass * law$transition[state[, c(t - 1L, t)]]
  }
  mass * apply(paths, 1L, \(path) prod(marks[path]))
}

# The same law, in a form for which no closed formula is known.
disguised <- function(law) law_mixture(law, law)

custom_normal_law <- function(sd) {
  law_custom(
    function(x) stats::dnorm(x, 0, sd, log = TRUE),
    function(n) stats::rnorm(n, 0, sd)
  )
}

# The accuracy for two equal blocks and dense, weak pairs.
scalar_evolution <- function(information) {
  m <- information
  z <- stats::qnorm(stats::ppoints(2000L))
  for (round in seq_len(300L)) {
    m <- information * mean(tanh(m + sqrt(m) * z))
  }
  stats::pnorm(sqrt(m))
}

# Belief propagation from the true labels on one simulated Poisson network.
propagated_accuracy <- function(rates, sizes) {
  k <- length(sizes)
  truth <- rep(seq_len(k), sizes)
  n <- length(truth)
  x <- matrix(stats::rpois(n^2, rates[truth, truth]), n)
  x[upper.tri(x)] <- t(x)[upper.tri(x)]
  mass <- lapply(rates, \(rate) stats::dpois(0:max(x), rate)[x + 1L])
  dim(mass) <- dim(rates)
  sent <- lapply(seq_len(k), \(a) matrix(truth == a, n, n))
  for (round in seq_len(12L)) {
    heard <- lapply(seq_len(k), function(a) {
      `diag<-`(log(Reduce(`+`, Map(`*`, sent, mass[a, ]))), 0)
    })
    field <- vapply(heard, colSums, numeric(n)) + rep(log(sizes), each = n)
    field <- field - apply(field, 1L, max)
    sent <- lapply(seq_len(k), \(a) exp(field[, a] - t(heard[[a]])))
    sent <- lapply(sent, `/`, Reduce(`+`, sent))
  }
  mean(max.col(field) == truth)
}

poisson_kernel <- function(rates) {
  array(lapply(rates, law_poisson), dim(rates))
}

# The K x K list-matrix of laws of any model.
model_kernel <- function(model) {
  if (!is.null(model$kernel)) {
    return(model$kernel)
  }
  kernel <- matrix(list(model$between), model$k, model$k)
  kernel[cbind(seq_len(model$k), seq_len(model$k))] <- list(model$within)
  kernel
}
