# Belief propagation under given laws, against sums over every labelling.

# `density[i, j, a, b]` is the log-likelihood of the observation from i to j, if
# they are in blocks a and b. `side` is that of each node and of each block.
enumerate_labellings <- function(density, cells, shares, side) {
  blocks <- lapply(side$nodes, \(own) which(side$blocks == own))
  labellings <- as.matrix(expand.grid(blocks))
  ends <- which(cells, arr.ind = TRUE)
  weights <- exp(apply(labellings, 1L, function(z) {
    sum(log(shares[z]), density[cbind(ends, z[ends[, 1L]], z[ends[, 2L]])])
  }))
  marginals <- sapply(seq_along(shares), function(block) {
    colSums(weights * (labellings == block))
  })
  list(
    beliefs = unname(marginals) / sum(weights),
    log_likelihood = log(sum(weights))
  )
}

# The log-likelihood if each pair draws the blocks of its two nodes anew.
mix_pairs <- function(density, cells, shares, side, directed) {
  ends <- which(cells & upper.tri(cells), arr.ind = TRUE)
  sum(apply(ends, 1L, function(pair) {
    prior <- lapply(side$nodes[pair], \(own) shares * (side$blocks == own))
    back <- if (directed) t(density[pair[2L], pair[1L], , ]) else 0
    both <- density[pair[1L], pair[2L], , ] + back
    log(sum(do.call(outer, prior) * exp(both)))
  }))
}

# Each observation that is not 0 has log-likelihoods of its own, from `draw()`.
# A 0 has `silent` times the activities of its nodes, if the pair is not stored.
# A bipartite network has three rows, in two blocks.
both_ways <- function(met, shape, shares, draw, silent = 0, activity = NULL) {
  n <- nrow(met)
  k <- length(shares)
  cells <- observed_cells(shape, n, 3L)
  x <- met * cells
  x[x != 0] <- seq_len(sum(x))
  frame <- shaped_frame(x, shape, 3L)
  table <- array(draw((max(x) + 1) * k^2), c(max(x) + 1, k, k))
  table[1L, , ] <- silent
  if (shape != "directed") {
    table <- (table + aperm(table, c(1L, 3L, 2L))) / 2
  }
  view <- variable_view(frame, frame$layers[[1L]]$value, NULL)
  component <- given_component(
    view, "value", matrix(table, ncol = k^2), matrix(seq_len(k^2), k)
  )
  density <- array(table[x + 1, , ], c(n, n, k, k))
  if (!is.null(activity)) {
    component$terms[[1L]][c("sending", "receiving")] <- activity
    density <- density * c(ifelse(x == 0, do.call(outer, activity), 1))
  }
  blocks <- if (shape == "bipartite") c(2L, k - 2L) else k
  side <- list(
    nodes = one_block(frame)$labels, blocks = rep(seq_along(blocks), blocks)
  )
  arguments <- list(
    term_network(frame, list(component), "full"),
    list(match(side$nodes, side$blocks)), blocks,
    list(
      sweeps = 99L, tolerance = 1e-8, widest = 0L, log_shares = log(shares),
      bar = -Inf
    ),
    1L
  )
  found <- call_entry("propagate", arguments)[[1L]]
  found$beliefs <- as.matrix(new_sparse_rows(found$beliefs, k))
  found$log_likelihood <- found$log_likelihood + component$constant
  list(
    found = found, exact = enumerate_labellings(density, cells, shares, side),
    arguments = arguments, constant = component$constant,
    mixed = mix_pairs(density, cells, shares, side, shape == "directed")
  )
}

expect_near_exact <- function(result, beliefs, log_likelihood = beliefs) {
  miss <- \(field) max(abs(result$found[[field]] - result$exact[[field]]))
  expect_lt(miss("beliefs"), beliefs)
  expect_lt(miss("log_likelihood"), log_likelihood)
}

# A tree whose links join the first three nodes to the others. Some go one way.
tree <- function(n = 7L) {
  met <- array(0, c(n, n))
  met[cbind(c(1, 1, 2, 2, 3, 3, 4, 5, 7), c(4, 5, 5, 6, 6, 7, 1, 2, 3))] <- 1
  met
}

shares_of <- function(shape) {
  c(0.8, 0.2, if (shape == "bipartite") c(0.3, 0.7))
}

test_that("belief propagation is exact on a tree", {
  withr::local_seed(1)
  for (shape in network_shapes) {
    three <- c(if (shape == "bipartite") c(0.6, 0.4), 3:1 / 6)
    for (shares in list(shares_of(shape), three)) {
      result <- both_ways(tree(), shape, shares, \(n) rnorm(n, sd = 2))
      expect_true(result$found$converged)
      expect_near_exact(result, 1e-5)
    }
  }
})

test_that("it is close to exact on a complete graph of weak pairs", {
  withr::local_seed(2)
  for (shape in network_shapes) {
    shares <- shares_of(shape)
    result <- both_ways(1 - diag(8), shape, shares, \(n) rnorm(n, sd = 0.2))
    expect_gt(max(abs(result$exact$beliefs[1:3, 1L] - shares[1L])), 0.03)
    expect_near_exact(result, 0.01, 0.02)
  }
})

test_that("a pair mixture's likelihood is the product over pairs", {
  withr::local_seed(4)
  for (shape in network_shapes) {
    shares <- shares_of(shape)
    result <- both_ways(tree(), shape, shares, \(n) rnorm(n, sd = 2))
    arguments <- result$arguments
    arguments[[2L]] <- arguments[[2L]][[1L]]
    arguments[[4L]] <- list(
      coefficients = result$found$kernel$coefficients,
      log_shares = log(shares), steps = 1L, rival = 0
    )
    found <- call_entry("fit_pair_mixture", arguments)
    expect_equal(found$log_likelihood + result$constant, result$mixed)
    arguments[[4L]]$coefficients <- 1
    expect_refusal(call_entry("fit_pair_mixture", arguments), "laws", "damaged")
  }
})

test_that("silent pairs act through the mean field, scaled by activity", {
  withr::local_seed(3)
  for (shape in network_shapes) {
    shares <- shares_of(shape)
    silent <- replace(-0.1 * runif(length(shares)^2), 1L, 0)
    activity <- list(runif(11L, 0.5, 1.5))[c(1L, 1L)]
    if (shape == "directed") {
      activity[[2L]] <- runif(11L, 0.5, 1.5)
    }
    run <- function(...) {
      with_seed(1, both_ways(tree(11L), shape, shares, rnorm, ...))
    }
    result <- run(silent, activity)
    effect <- max(abs(run(silent)$exact$beliefs - result$exact$beliefs))
    expect_near_exact(result, effect / 5, 0.02)
  }
})

test_that("a pair that a law forbids is obeyed", {
  same <- c(0, 0, -Inf, 0, -Inf, 0, -Inf)
  apart <- c(0, -Inf, 0, -Inf, 0, -Inf, 0)
  result <- both_ways(
    tree(), "undirected", c(0.9, 0.1), \(n) c(same, apart, apart, same)
  )
  expect_near_exact(result, 1e-5)
})

test_that("beliefs that oscillate are damped until they settle", {
  # Three blocks that must avoid themselves, in a graph that has none. Without
  # damping, 2 of these 25 runs converge.
  converged <- vapply(1:25, function(seed) {
    withr::local_seed(seed)
    link <- law_bernoulli(0.36)
    x <- sample_interactions(sbm_model(12, 1, link, link))
    fit <- suppressWarnings(fit_sbm(
      x, 3, law_bernoulli(0.02), law_bernoulli(0.6),
      init = rep_len(1:3, 12)
    ))
    fit$converged
  }, NA)
  expect_gte(sum(converged), 18L)
})

test_that("the engine refuses arguments that do not agree", {
  withr::local_seed(4)
  intact <- both_ways(tree(), "bipartite", rep(0.5, 4), rnorm)$arguments
  refuse <- function(position, value, text) {
    damaged <- replace(intact, position, list(value))
    expect_refusal(call_entry("propagate", damaged), text, "damaged")
  }
  network <- \(...) utils::modifyList(intact[[1L]], list(...))
  damaged <- intact[[1L]]
  damaged$terms[[1L]]$values <- 1
  refuse(1L, damaged, "`values` has the wrong length")
  refuse(1L, network(row_nodes = 7L), "`row_nodes` is out of range")
  refuse(2L, list(rep(1L, 7L)), "`labels` is out of range")
  refuse(2L, intact[[2L]][[1L]], "`starts` is not a short list")
  refuse(3L, 2:3, "`given` has the wrong length")
  refuse(4L, replace(intact[[4L]], "widest", 5L), "`widest` is out of range")
})
