# The bounds of Avrachenkov, Dreveton and Leskelä (2022) on the least expected
# share of misclassified nodes.

# -log of the integral of f^t g^(1 - t), for 0 < t < 1. The fixed seed makes a
# Monte Carlo estimate a smooth function of t.
chernoff_exponent <- function(laws, t, snapshots) {
  (1 - t) * with_seed(1L, pair_divergence(laws, t, snapshots))[["value"]]
}

# What tells two blocks apart: their two `laws` towards each block where these
# differ, and that block's share of the nodes.
block_contrast <- function(model, blocks) {
  if (is.null(model$kernel)) {
    pair <- list(model$within, model$between)
    laws <- list(pair, rev(pair))
    towards <- blocks
  } else {
    laws <- Map(list, model$kernel[blocks[1L], ], model$kernel[blocks[2L], ])
    towards <- seq_len(model$k)
  }
  shares <- model$proportions[towards]
  kept <- shares > 0 & !vapply(laws, \(x) identical(x[[1L]], x[[2L]]), NA)
  list(
    blocks = blocks, laws = laws[kept], shares = shares[kept],
    snapshots = model$snapshots
  )
}

contrast_exponents <- function(t, contrast) {
  vapply(contrast$laws, chernoff_exponent, 0, t, contrast$snapshots)
}

contrast_exponent <- function(t, contrast) {
  sum(contrast$shares * contrast_exponents(t, contrast))
}

# The contrast of the two blocks that are hardest to tell apart, with their
# Chernoff information per node as its `exponent`.
hardest_contrast <- function(model) {
  filled <- which(model$proportions > 0)
  if (is.null(model$kernel)) {
    filled <- sort(filled[order(model$proportions[filled])[1:2]])
  }
  contrasts <- utils::combn(filled, 2L, \(blocks) {
    block_contrast(model, blocks)
  }, simplify = FALSE)
  at_half <- vapply(contrasts, contrast_exponent, 0, t = 0.5)
  hardest <- c(contrasts[[1L]], exponent = Inf)
  for (i in order(at_half)) {
    if (at_half[i] >= hardest$exponent) break
    best <- if (has_equal_blocks(model)) 0 else best_exponent(contrasts[[i]])
    if (best < hardest$exponent) {
      hardest <- c(contrasts[[i]], exponent = max(best, at_half[i]))
    }
  }
  hardest
}

best_exponent <- function(contrast) {
  stats::optimize(
    contrast_exponent, c(0, 1), contrast,
    maximum = TRUE, tol = 1e-7
  )$objective
}

# Is this the homogeneous model with blocks of one size?
has_equal_blocks <- function(model) {
  shares <- model$proportions[model$proportions > 0]
  is.null(model$kernel) && max(shares) - min(shares) < 1e-12
}

# The general lower bound, for two blocks and the reference laws f^t g^(1 - t)
# of the paper's lemma. For equal blocks it is the lower bound of Theorem 1.
error_lower_bound <- function(model, contrast) {
  if (contrast$exponent == Inf) {
    return(0)
  }
  shares <- model$proportions[model$proportions > 0]
  pair <- model$proportions[contrast$blocks]
  weight <- pair / sum(pair)
  moments <- reference_moments(contrast, weight[1L])
  mean <- colSums(contrast$shares * moments$mean)
  square <- colSums(contrast$shares * (moments$variance + moments$mean^2))
  i1 <- sum(weight * mean)
  i21 <- sum(weight * (square - mean^2))
  i22 <- sum(weight * (mean - i1)^2)
  n <- model$n
  delta <- min(pair) / 4
  least <- min(shares)
  exponent <- n * i1 + sqrt(sum(pair) / delta * max(n * i21 + n^2 * i22, 0))
  least^2 * delta / 21 * exp(-exponent) -
    least * length(shares) / 6 * exp(-n * least / 8)
}

# The mean and variance of log(h / f) and log(h / g) (columns) under the law h
# proportional to f^t g^(1 - t), for each pair of laws (rows). They follow from
# the first two derivatives of the exponent in t, by five-point differences.
reference_moments <- function(contrast, t) {
  step <- min(t, 1 - t) / 100
  values <- lapply(t + step * (-2:2), contrast_exponents, contrast)
  values <- do.call(cbind, values)
  slope <- drop(values %*% c(1, -8, 0, 8, -1)) / (12 * step)
  curvature <- drop(values %*% c(-1, 16, -30, 16, -1)) / (12 * step^2)
  lever <- c(1 - t, -t)
  list(
    mean = values[, 3L] + outer(slope, lever),
    variance = outer(pmax(-curvature, 0), lever^2)
  )
}

# The upper bound of Theorem 1 at the best 0 <= epsilon <= zeta <= 1/21.
error_upper_bound <- function(n, k, divergence) {
  if (divergence == 0) {
    return(Inf)
  }
  # The bound no longer changes long before the divergence reaches this cap.
  log_bound <- \(epsilon) log_upper_bound(epsilon, n, k, min(divergence, 1e12))
  grid <- seq(0, 1 / (21 * (k - 1)), length.out = 1001L)
  values <- log_bound(grid)
  near <- grid[pmin(pmax(which.min(values) + c(-1L, 1L), 1L), length(grid))]
  exp(min(values, stats::optimize(log_bound, near, tol = 1e-12)$objective))
}

# In zeta the first term rises and the second falls exponentially, so the best
# zeta is where their slopes cancel.
log_upper_bound <- function(epsilon, n, k, divergence) {
  size <- n / k
  kappa <- 56 * max(k^2 * exp(-size * divergence / 8), k / n)
  rise <- size * divergence
  fall <- size^2 * divergence / (4 * (k - 1))
  first <- log(8 * (k - 1)) + 1 - (1 - kappa) * rise
  second <- n * log(k) + epsilon * (k - 1) * fall
  zeta <- (second - first + log(fall / rise)) / (rise + fall)
  zeta <- pmin(pmax(zeta, epsilon), 1 / 21)
  log_sum_terms(list(
    first + zeta * rise, second - zeta * fall, log(2 * k) - epsilon^2 * size / 3
  ))
}
