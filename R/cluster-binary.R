# The binary graphs from which Algorithm 1 and the binned method start.
#
# A split is a pair set with `edge`, one logical per stored pair (NA when
# unobserved), and `silent_edge`, one logical for all the other pairs.

new_split <- function(pairs, edge, silent_edge) {
  list(
    n = pairs$n, from = pairs$from, to = pairs$to, edge = edge,
    silent_edge = silent_edge
  )
}

# The share of the observed pairs that are edges; NaN if none was observed.
split_density <- function(split) {
  silent <- silent_pairs_count(split)
  (sum(split$edge, na.rm = TRUE) + silent * split$silent_edge) /
    (sum(!is.na(split$edge)) + silent)
}

is_trivial_split <- function(split) {
  split_density(split) %in% c(0, 1, NaN)
}

# The edges as a pair set with `weight`. An unobserved pair weighs the density,
# which favours no block.
split_edges <- function(split) {
  weight <- as.double(split$edge)
  weight[is.na(weight)] <- split_density(split)
  if (split$silent_edge && has_silent_pairs(split)) {
    all <- rep(1, all_pairs_count(split$n))
    weight <- replace(all, position_among_all(split), weight)
    split <- list(n = split$n)
  }
  pairs <- explicit_pairs(split)
  kept <- which(weight > 0)
  list(
    n = split$n, from = pairs$from[kept], to = pairs$to[kept],
    weight = weight[kept]
  )
}

#' The sparser of a binary graph and its complement, ready to embed
#'
#' Both hold the same blocks, but regularisation suits only a sparse graph, and
#' a nearly complete one would not fit in memory.
#'
#' @param assortative Logical: are edges likelier within blocks? NA if unknown.
#' @return A list of `product`, and `which` for [regularised_embedding()].
#' @noRd
split_operator <- function(split, assortative) {
  if (split_density(split) > 0.5) {
    split <- new_split(split, !split$edge, !split$silent_edge)
    assortative <- !assortative
  }
  edges <- split_edges(split)
  weight <- if (anyNA(split$edge)) edges$weight else 1
  list(
    product = weight_operator(edges, weight),
    which = if (is.na(assortative)) "LM" else if (assortative) "LA" else "SA"
  )
}

split_labels <- function(split, assortative, k) {
  graph <- split_operator(split, assortative)
  embedding <- regularised_embedding(graph$product, split$n, k, graph$which)
  kmeans_labels(embedding$points, k)
}

split_adjacency <- function(split, nodes) {
  check_memory(
    48 * all_pairs_count(split$n) * split_density(split),
    "The binary graph for `init`", "Give a `set` that holds the value 0."
  )
  edges <- split_edges(split)
  Matrix::sparseMatrix(
    i = c(edges$from, edges$to), j = c(edges$to, edges$from),
    x = rep(edges$weight, 2L), dims = c(split$n, split$n),
    dimnames = list(nodes, nodes)
  )
}

#' The mass that each law puts on the value of each pair
#'
#' The pairs are a sample of the mixture f / k + g (1 - 1 / k), so weighting
#' them by their likelihood ratios gives the probability of any set under f and
#' under g. That needs no integral and no sampler, and so serves every law.
#'
#' @param evidence From [pair_evidence()], with one `value` per stored pair, NA
#'   if unobserved.
#' @return A list of `within` and `between`, each summing to 1, with one element
#'   per stored pair and a last one for all the silent pairs.
#' @noRd
law_masses <- function(evidence, k) {
  log_odds <- c(evidence$value, evidence$silent) - log(k - 1)
  last <- length(log_odds)
  mass <- function(log_odds) {
    share <- stats::plogis(log_odds)
    share[is.na(share)] <- 0
    share[last] <- share[last] * silent_pairs_count(evidence)
    share / max(sum(share), .Machine$double.xmin)
  }
  list(within = mass(log_odds), between = mass(-log_odds))
}

# Twice the squared Hellinger distance between two Bernoulli laws.
bernoulli_separation <- function(p, q) {
  (sqrt(p) - sqrt(q))^2 + (sqrt(pmax(1 - p, 0)) - sqrt(pmax(1 - q, 0)))^2
}

# The split that best parts the two laws. By the Neyman-Pearson lemma it is at a
# level of the evidence; the edges are the pairs above it.
hellinger_split <- function(evidence, masses) {
  value <- c(evidence$value, if (has_silent_pairs(evidence)) evidence$silent)
  rising <- order(value, na.last = NA)
  value <- value[rising]
  cuts <- which(value[-1L] > value[-length(value)])
  separation <- bernoulli_separation(
    cumsum(masses$within[rising])[cuts], cumsum(masses$between[rising])[cuts]
  )
  level <- value[cuts[which.max(separation)]]
  new_split(evidence, evidence$value > level, evidence$silent > level)
}

is_assortative_split <- function(split, masses) {
  edges <- which(c(split$edge, split$silent_edge))
  sum(masses$within[edges]) >= sum(masses$between[edges])
}
