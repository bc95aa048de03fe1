# Degrees that no law of the node effects describes.
#
# Given its effect, a node's degree is nearly Poisson. Where every node has at
# least a few links by design, as in a configuration model or a graph of nearest
# neighbours, degrees vary less than that. Blocks of rising degree would then
# describe them best, and pass for structure. So the degrees may instead follow
# a histogram of their own, and the blocks explain the links given the degrees.

#' The log evidence of such a histogram, for each group of effects
#'
#' @param regression A regression with the derivatives of each pair.
#' @return Numbers on the scale of [log_marginals()], on which each node's
#'   likeliest effect has 0. They are `-Inf` unless the data are sparse links.
#' @noRd
histogram_evidence <- function(regression, seen) {
  groups <- effect_groups(seen)
  is_links <- regression$family == "presence" && seen$silent &&
    is.null(seen$times)
  if (!is_links || length(groups) == 0L) {
    return(rep(-Inf, length(groups)))
  }
  degree <- round(regression$nodes$events)
  rate <- exp(pair_offsets(regression, seen) + regression$pair_intercept)
  # The sum of 1 - p over a node's links estimates the variance of its degree.
  variance <- sum_by_group(
    rep(exp(-rate) * (seen$value %in% 1), 2L),
    unlist(effect_ends(seen), FALSE, FALSE), length(degree)
  )[, 1L]
  likeliest <- stats::dpois(degree, degree, log = TRUE) +
    log((degree + 1e-8) / (variance + 1e-8)) / 2
  vapply(groups, function(at) {
    # Degrees that vary less than chance in all are no sign of activity.
    if (!isTRUE(stats::var(degree[at]) > mean(variance[at]))) {
      return(-Inf)
    }
    degree_histogram(degree[at]) - sum(pmin(likeliest[at], 0))
  }, 0)
}

# The log marginal likelihood of some degrees, under Jeffreys' prior on the
# shares of their bins. Those widen geometrically from the least degree, by the
# likeliest of four ratios.
degree_histogram <- function(degree) {
  counts <- as.double(tabulate(degree - min(degree) + 1))
  each <- vapply(c(1, 2, 4, 8), function(per_doubling) {
    bin <- data.table::rleid(floor(per_doubling * log2(seq_along(counts))))
    held <- sum_by_group(counts, bin, max(bin))[, 1L]
    sum(lgamma(held + 0.5) - lgamma(0.5) - held * log(tabulate(bin))) +
      lgamma(max(bin) / 2) - lgamma(max(bin) / 2 + length(degree))
  }, 0)
  # The two ends pay as in BIC.
  max(each) - log(length(degree))
}
