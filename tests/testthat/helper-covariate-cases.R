# Simulated studies with known effects. The blocks are unequal, and every
# covariate goes with them.

symmetric_slices <- function(x) {
  mirror <- \(slice) slice * upper.tri(slice) + t(slice * upper.tri(slice))
  if (is.matrix(x)) mirror(x) else array(apply(x, 3L, mirror), dim(x))
}

draw_links <- function(odds) stats::rbinom(odds, 1L, stats::plogis(odds))

# Nodes with places, of which a block's lie near each other.
placed_nodes <- function(sizes, spread) {
  z <- rep(seq_along(sizes), sizes)
  place <- cbind(stats::runif(z) + z / 5, stats::runif(z))
  own <- stats::rnorm(z, sd = spread)
  list(
    z = z, same = outer(z, z, "=="), nodes = outer(own, own, "+"),
    distance = unname(as.matrix(stats::dist(place)))
  )
}

# Undirected values in each year, drawn from a predictor with the effects -1.5
# of `distance` and 0.7 of a `treaty` that changes. With chance `kept` a value
# is that of the year before.
yearly_study <- function(sizes = c(22, 14, 9), years = 4L, draw = draw_links,
                         spread = 0, kept = 0, block = 1.5) {
  case <- placed_nodes(sizes, spread)
  shape <- c(dim(case$same), years)
  case$treaty <- symmetric_slices(array(
    stats::runif(prod(shape)) < 0.2 + 0.2 * c(case$same), shape
  ))
  level <- rep(stats::rnorm(years, -0.5, 0.4), each = length(case$same))
  predictor <- c(block * case$same + case$nodes - 1.5 * case$distance) +
    0.7 * case$treaty + level
  x <- array(draw(predictor), shape)
  for (year in seq_len(years)[-1L]) {
    stays <- stats::runif(case$same) < kept
    x[, , year][stays] <- x[, , year - 1L][stays]
  }
  c(case, list(x = symmetric_slices(x), effects = c(-1.5, 0.7)))
}

# A row for each pair and year of such a study.
yearly_rows <- function(case) {
  at <- which(array(upper.tri(case$same), dim(case$x)), arr.ind = TRUE)
  data.frame(
    from = at[, 1L], to = at[, 2L], year = 2000L + at[, 3L], y = case$x[at],
    distance = case$distance[at[, 1:2]], treaty = case$treaty[at],
    same = case$same[at[, 1:2]]
  )
}

# A table of all ordered pairs. log(km) has the effect -1.2 on whether a pair
# trades, and -0.8 on what `size` is drawn from.
trade_study <- function(sizes = c(22, 14, 9), spread = 0, block = 1.5,
                        size = \(mean) stats::rlnorm(mean, mean)) {
  case <- placed_nodes(sizes, spread)
  at <- which(row(case$same) != col(case$same), arr.ind = TRUE)
  km <- 800 * case$distance[at] + 10
  pull <- (block * case$same + case$nodes)[at] - 0.5
  list(
    x = data.frame(
      from = at[, 1L], to = at[, 2L], km = km,
      flow = draw_links(pull - 1.2 * log(km / 400)) *
        size(pull - 0.8 * log(km / 400))
    ),
    z = case$z, same = case$same[at], effects = c(-1.2, -0.8)
  )
}

# The fit that a generalised linear model can match.
fit_given_labels <- function(x, z, covariates, ...) {
  suppressMessages(fit_sbm(
    x,
    labels = z, structure = "homogeneous", degree_correction = FALSE,
    covariates = covariates, ...
  ))
}

# `effects` are the last coefficients of the `peers`, with the same errors.
expect_effects_of <- function(effects, ..., tolerance = 2e-3) {
  peers <- list(...)
  rows <- lapply(peers, function(peer) {
    utils::tail(stats::coef(summary(peer)), nrow(effects) / length(peers))
  })
  rows <- unname(do.call(rbind, rows))
  expect_equal(effects$estimate, rows[, 1L], tolerance = tolerance)
  expect_equal(effects$std.error, rows[, 2L], tolerance = tolerance)
}

# Counts in two blocks that also fall with a `gap` between the nodes.
gapped_counts <- function(n = 50, directed = FALSE) {
  z <- rep(1:2, c(0.6, 0.4) * n)
  gap <- as.matrix(stats::dist(stats::runif(n)))
  x <- draw_ties(exp(1.5 * outer(z, z, "==") - 1 - gap), "poisson")
  list(x = if (directed) loopless(x) else undirected(x), z = z, gap = gap)
}
