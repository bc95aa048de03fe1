# A fit of given laws to a small sample, whose labels are partly in doubt.
small_fit <- function(within = law_poisson(1.6), between = law_poisson(1),
                      n = 30L, snapshots = NULL) {
  model <- sbm_model(n, 2, within, between, snapshots = snapshots)
  fit_sbm(simulate(model, seed = 1), 2, within, between)
}

# A symmetric matrix whose entries are `draw(mean)`, on nodes in blocks of 60%
# and 40% that differ in activity.
uneven_network <- function(n, draw, scale = 1, contrast = 3, spread = 0.7) {
  blocks <- 1L + (seq_len(n) %% 5L < 2L)
  activity <- exp(stats::rnorm(n, sd = spread))
  mean <- scale * outer(activity, activity) *
    ifelse(outer(blocks, blocks, "=="), contrast, 1)
  x <- matrix(draw(mean), n, n) * upper.tri(mean)
  names(blocks) <- paste0("v", seq_len(n))
  dimnames(x) <- list(names(blocks), names(blocks))
  list(x = x + t(x), blocks = blocks, activity = activity)
}

uneven_draws <- list(
  counts = \(mean) stats::rpois(length(mean), mean),
  presence = \(mean) stats::rpois(length(mean), mean / 6) > 0,
  weights = \(mean) stats::rlnorm(length(mean), log(mean), 1.5)
)

# Contacts in bursts: a negative binomial number of one-snapshot spells.
bursty_network <- function(n, spread) {
  draw <- \(mean) pmin(stats::rnbinom(length(mean), 0.5, mu = mean), 40)
  net <- uneven_network(n, draw, scale = 0.6, contrast = 5, spread = spread)
  cells <- which(net$x > 0 & upper.tri(net$x), arr.ind = TRUE)
  count <- net$x[cells]
  log <- data.frame(
    from = rep(names(net$blocks)[cells[, 1L]], count),
    to = rep(names(net$blocks)[cells[, 2L]], count),
    time = unlist(lapply(count, \(k) 2 * sample.int(200L, k) - 1))
  )
  net$x <- suppressMessages(
    as_interactions(log, nodes = names(net$blocks), step = 1)
  )
  net
}

# The share of the last `held` nodes that a fit of the others labels rightly.
held_out_accuracy <- function(x, truth, k, held = 30L, ...) {
  x <- as_interactions(x)
  old <- seq_len(x$n - held)
  fit <- fit_sbm(subset(x, nodes = old), k, ...)
  found <- c(labels(fit), predict(fit, x))
  mean((align_labels(unname(found), unname(truth)) == truth)[-old])
}

# Fits at the edge of what is possible.
degenerate_fits <- function() {
  x <- simulate(sbm_model(9, 2, law_poisson(5), law_poisson(0.3)), seed = 1)
  timed <- simulate(
    sbm_model(9, 2, law_markov(0.5, 0.7), law_markov(0.1, 0.3), 8),
    seed = 1
  )
  old <- subset(x, nodes = 1:7)
  fits <- suppressWarnings(list(
    fit_sbm(old, 1), fit_sbm(old, 7), fit_sbm(old, 5, structure = "full"),
    fit_sbm(old, 7, degree_correction = TRUE),
    fit_sbm(old, 1, degree_correction = TRUE),
    fit_sbm(old, 4, law_poisson(5), law_poisson(0.3))
  ))
  over_time <- suppressWarnings(lapply(c(1, 7), function(k) {
    fit_sbm(subset(timed, nodes = 1:7), k, degree_correction = TRUE)
  }))
  empty <- suppressWarnings(
    fit_sbm(matrix(0, 7, 7), 2, law_bernoulli(0.5), law_bernoulli(0.1))
  )
  c(
    lapply(fits, \(fit) list(fit = fit, new = x)),
    lapply(over_time, \(fit) list(fit = fit, new = timed)),
    list(list(fit = empty, new = matrix(0, 2, 7)))
  )
}
