# The p-value of a chi-squared test of `draws` against the masses `prob` of
# `values`. Rare and unlisted values are pooled with the commonest one.
fit_p_value <- function(draws, values, prob) {
  common <- prob * length(draws) >= 5 & seq_along(prob) != which.max(prob)
  counts <- tabulate(match(draws, values[common]), sum(common))
  stats::chisq.test(
    c(counts, length(draws) - sum(counts)),
    p = c(prob[common], 1 - sum(prob[common]))
  )$p.value
}

# The log probability of a binary path, one step at a time.
chain_log_prob <- function(path, law) {
  state <- (path != 0) + 1L
  steps <- law$transition[cbind(state[-length(state)], state[-1L])]
  sum(log(c(law$initial[state[1L]], steps)), na.rm = TRUE)
}

# The symmetric array with one row of `paths` for each pair, in order.
array_of_paths <- function(paths) {
  paths <- as.matrix(paths)
  n <- (1 + sqrt(1 + 8 * nrow(paths))) / 2
  vapply(seq_len(ncol(paths)), function(snapshot) {
    symmetric_from(paths[, snapshot], n)
  }, matrix(0, n, n))
}

static_of_values <- function(values) {
  as_interactions(array_of_paths(values)[, , 1L])
}

# The evidence of all pairs in order, the silent ones included.
evidence_of_all_pairs <- function(x, within, between) {
  evidence <- pair_evidence(x, within, between)
  all <- matrix(evidence$silent, x$n, x$n)
  pairs <- explicit_pairs(evidence)
  all[cbind(pairs$to, pairs$from)] <- evidence$value
  all[lower.tri(all)]
}

# A Poisson process on (0, 1) with `rate` events on average.
point_pattern_law <- function(rate) {
  law_custom(
    function(x) lengths(x) * log(rate) - rate,
    function(n) lapply(stats::rpois(n, rate), stats::runif)
  )
}
