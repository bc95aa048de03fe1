# Posterior means for two blocks, by weighting draws from the priors on the help
# page. `x` is a matrix with NA on its diagonal.
weighted_prior_means <- function(x, binary, directed, draws = 1e5) {
  n <- nrow(x)
  pairs <- which(if (directed) row(x) != col(x) else upper.tri(x), TRUE)
  density <- (sum(x[pairs], na.rm = TRUE) + 0.5) / nrow(pairs)
  odds <- \() 1 / runif(draws) - 1
  by_node <- \(...) matrix(rgamma(draws * n, ...), draws)
  cells <- function() {
    grid <- exp(seq(log(0.5 / nrow(pairs)), log(40 * density), 0.01))
    mean <- sample(grid, draws, TRUE, exp(-grid / (2 * density)))
    shape <- exp(runif(draws, log(1 / 8), log(8192)))
    matrix(rgamma(2 * draws, shape, shape / mean), draws)
  }
  activity <- function(shape = odds()) by_node(shape, shape)
  alpha <- 2 * odds() * prop.table(matrix(rgamma(2 * draws, 4), draws), 1)
  first <- matrix(rbeta(draws * n, alpha[, 1], alpha[, 2]), draws)
  within <- cells()
  between <- cells()[, c(1, 1 + directed)]
  u <- activity()
  v <- if (directed) activity() else u
  weight <- 1
  for (p in which(!is.na(x[pairs]))) {
    i <- pairs[p, 1]
    j <- pairs[p, 2]
    a <- cbind(first[, i], 1 - first[, i])
    b <- cbind(first[, j], 1 - first[, j])
    rate <- u[, i] * v[, j] * rowSums(a * (within * b + between * b[, 2:1]))
    weight <- weight *
      if (binary) dbinom(x[i, j], 1, -expm1(-rate)) else dpois(x[i, j], rate)
  }
  values <- cbind(u, v, sapply(list(within, between, log(alpha)), rowMeans))
  colSums(values * weight) / sum(weight)
}

# Two blocks for a matrix of counts, without the time that held-out pairs take.
estimate_two_blocks <- function(x, sweeps) {
  x <- as_interactions(x)
  hard <- fit_sbm(x, 2, family = "poisson", restarts = 1)
  estimate_membership(x, FALSE, hard, sweeps)
}

test_that("the sampler agrees with importance sampling on tiny networks", {
  withr::local_seed(1)
  counts <- rbind(c(NA, 3, 0), c(2, NA, NA), c(0, 1, NA))
  links <- matrix(c(NA, 1, 1, 0, 1, NA, NA, 1, 1, NA, NA, 0, 0, 1, 0, NA), 4)
  for (x in list(counts, links)) {
    directed <- identical(x, counts)
    data <- as_interactions(`diag<-`(x, 0), directed = directed)
    labels <- rep_len(1:2, nrow(x))
    # The posterior has long tails, in which one chain may linger.
    found <- apply(replicate(3, {
      fit <- sample_membership(data, !directed, 2L, labels, 8000L)
      c(
        fit$sending, fit$receiving, mean(fit$kernel[c(1, 4)]),
        mean(fit$kernel[2:3]), mean(log(fit$alpha))
      )
    }), 1, median)
    expected <- weighted_prior_means(x, !directed, directed)
    last <- length(found)
    expect_lt(max(abs(found / expected - 1)[-last]), 0.12)
    expect_lt(abs(found - expected)[last], 0.3)
  }
})

test_that("overlapping blocks of unequal size are found, with their number", {
  withr::local_seed(1)
  truth <- overlapping_shares(150, c(5, 3, 2), 0.3)
  x <- draw_from_means(-expm1(-0.01 - 0.9 * tcrossprod(truth)))
  fit <- fit_mixed_membership(x, 3:4, sweeps = 800)
  expect_identical(fit$k, 3L)
  expect_identical(matched_columns(membership_shares(fit), truth), 1:3)
  expect_lt(share_error(membership_shares(fit), truth), 0.07)
  expect_output(print(fit), "shares predict better than as many hard blocks")
})

test_that("blocks that avoid themselves are not made communities", {
  withr::local_seed(1)
  truth <- overlapping_shares(90, 2:1, 0.2)
  x <- draw_from_means(truth %*% (1.1 - diag(2)) %*% t(truth), counts = TRUE)
  fit <- estimate_two_blocks(x, 120L)
  expect_lt(share_error(fit$shares, truth), 0.07)
})

test_that("the concentration and the proportions are estimated", {
  withr::local_seed(1)
  truth <- dirichlet_shares(200, c(0.6, 0.2))
  x <- draw_from_means(2 * tcrossprod(truth), counts = TRUE)
  fit <- estimate_two_blocks(x, 200L)
  expect_equal(fit$alpha, c(0.6, 0.2), tolerance = 0.3)
})

test_that("hard blocks get whole shares, and hubs alone get one block", {
  withr::local_seed(1)
  truth <- diag(2)[rep(1:2, c(80, 40)), ]
  x <- draw_from_means(0.05 + 0.3 * tcrossprod(truth))
  fit <- fit_mixed_membership(x, 2, sweeps = 400)
  expect_gt(mean(rowSums(fit$shares * truth) > 0.9), 0.9)
  expect_output(print(fit), "neither shares nor")

  activity <- rgamma(120, 3, 3)
  x <- draw_from_means(-expm1(-0.25 * tcrossprod(activity)))
  fit <- fit_mixed_membership(x, sweeps = 60)
  expect_identical(fit$k, 1L)
  expect_gt(cor(fit$sending, activity), 0.85)
})

test_that("layers of arcs share the memberships, and keep their kernels", {
  withr::local_seed(1)
  truth <- overlapping_shares(70, 2:1, 0.2)
  kernels <- list(
    flow = rbind(c(0.1, 1.5), c(0.02, 0.3)), large = rbind(c(40, 2), c(8, 90))
  )
  sending <- rep(c(0.5, 1.5), 35)
  x <- lapply(kernels, function(kernel) {
    draw_from_means(sending * truth %*% kernel %*% t(truth), TRUE, FALSE)
  })
  x$flow <- pmin(x$flow, 1)
  x <- as_interactions(x, along = "layer", directed = TRUE)
  fit <- fit_mixed_membership(x, 2, sweeps = 60)
  expect_identical(fit$binary, c(TRUE, FALSE))
  expect_lt(share_error(fit$shares, truth), 0.03)
  scale <- mean(fit$sending) * mean(fit$receiving)
  expect_equal(scale * fit$kernel[, , 1], kernels$flow, tolerance = 0.2)
  expect_equal(scale * fit$kernel[, , 2], kernels$large, tolerance = 0.2)
  expect_equal(fit$sending / mean(fit$sending), sending, tolerance = 0.1)
})

test_that("each side of a bipartite network has its own blocks", {
  kernel <- rbind(c(3, 0.1, 0.1), c(0.1, 3, 0.1))
  k <- list(rows = 2, columns = 3)
  errors <- vapply(1:3, function(seed) {
    withr::local_seed(seed)
    rows <- overlapping_shares(60, 2:1, 0.3)
    columns <- overlapping_shares(90, 4:2, 0.1)
    x <- draw_from_means(rows %*% kernel %*% t(columns), TRUE, FALSE)
    shares <- fit_mixed_membership(x, k, bipartite = TRUE, sweeps = 100)$shares
    expect_identical(sum(shares[1:60, 3:5], shares[-(1:60), 1:2]), 0)
    c(
      share_error(shares[1:60, 1:2], rows),
      share_error(shares[-(1:60), 3:5], columns)
    )
  }, c(0, 0))
  expect_lt(mean(errors[1L, ]), 0.06)
  expect_lt(mean(errors[2L, ]), 0.08)
})

test_that("unobserved pairs are not read as zeros", {
  withr::local_seed(1)
  truth <- rbind(0.5, diag(2)[rep(1:2, c(60, 39)), ])
  x <- draw_from_means(3 * tcrossprod(truth), counts = TRUE)
  x[1, 2:50] <- x[2:50, 1] <- NA
  fit <- estimate_two_blocks(x, 200L)
  expect_lt(abs(fit$shares[1, 1] - 0.5), 0.15)
  expect_equal(membership_rates(fit, 1, 1, 2), 1.5, tolerance = 0.3)
})

test_that("results do not depend on the number of threads", {
  x <- with_seed(1, sample_interactions(
    sbm_model(600, 2, law_bernoulli(0.02), law_bernoulli(0.01))
  ))
  run <- function(threads) {
    withr::local_options(anysbm.threads = threads)
    with_seed(1, sample_membership(x, TRUE, 20L, rep_len(1:20, 600), 4L))
  }
  expect_identical(run(1L), run(2L))
})

test_that("the smallest networks are fitted", {
  withr::local_seed(1)
  fit <- fit_mixed_membership(rbind(a = c(a = 0, b = 1), b = 1:0), sweeps = 10)
  expect_identical(membership_shares(fit), cbind("1" = c(a = 1, b = 1)))
  expect_output(print(fit), "too few pairs interact")
  expect_identical(fit_mixed_membership(1 - diag(4), sweeps = 10)$k, 1L)
})

test_that("other data and bad arguments are refused", {
  x <- rbind(c(0, 1, 0), c(1, 0, 2), c(0, 2, 0))
  fit <- fit_mixed_membership
  expect_refusal(fit(x / 4), "(\"1\", \"2\") has the value 0.25", "data")
  expect_refusal(fit(-x), "as in `x > 0`, or use fit_sbm()", "data")
  expect_refusal(fit(ifelse(x > 0, "a", "b")), "holds categories", "data")
  expect_refusal(fit(array(x, c(3, 3, 2))), "Sum them with as.matrix()", "data")
  expect_refusal(fit(0 * x), "no pair of `x` interacts", "data")
  expect_refusal(fit(x, 4), "only 3 nodes")
  expect_refusal(fit(x, sweeps = 0), "`sweeps` must be a whole number")
  expect_refusal(fit(x, list(rows = 2), bipartite = TRUE), "for the columns")
})

test_that("the entry point refuses what R did not build", {
  layer <- list(n = 3L, from = 1:2, to = 2:3, value = 1:2, binary = FALSE)
  refuses <- function(text, ..., labels = c(1L, 2L, 2L), blocks = 2L) {
    expect_refusal(
      .Call(C_sample_membership, list(...), labels, blocks, FALSE, 2L, 1L),
      text, "damaged"
    )
  }
  refuses("`layers`")
  refuses("differ in their nodes", layer, replace(layer, "n", 4L))
  refuses("`value`", replace(layer, "value", list(c(1L, 1e9L))))
  refuses("`labels`", layer, labels = 1:3)
  sided <- c(replace(layer, "to", list(c(3L, 3L))), list(sides = 2:1))
  refuses("`labels`", sided, blocks = c(1L, 1L))
})
