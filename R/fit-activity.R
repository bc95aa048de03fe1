# Parts in which each node has its own level of activity, as a random effect.
# They need a pairwise frame. Such a part has
#
#   estimate(expected, previous)   a few steps of EM from its last estimate,
#                                  which give `df`, `penalty`, the expected
#                                  log-likelihood `fit`, and the parameters
#   log_density(estimate)          a matrix of pairs by classes
#   marginal                       the pooled part for a pair taken at random
#
# If an estimate has `activity` and `silent`, a silent pair's log-probability is
# the product of its nodes' activities and its class's entry.

# `prepare(expected)` gathers what the steps need.
activity_part <- function(name, marginal, prepare, start, step, log_density) {
  list(
    name = name, role = marginal$role, variable = marginal$variable,
    marginal = marginal, log_density = log_density,
    estimate = function(expected, previous) {
      data <- prepare(expected)
      estimate <- start(data, previous)
      for (i in seq_len(if (is.null(previous)) 6L else 2L)) {
        estimate <- step(estimate, data)
      }
      estimate
    }
  )
}

has_activity <- function(part) {
  !is.null(part$marginal)
}

# The cells of `counts` that are not negligible, among the pairs for which
# `keep` is true. Once the blocks are clear there is about one per pair.
likely_cells <- function(frame, counts, keep) {
  cell <- which(counts > 1e-7) - 1L
  pair <- cell %% nrow(counts) + 1L
  cell <- cell[keep[pair]]
  pair <- pair[keep[pair]]
  list(
    n = frame$n, classes = ncol(counts), pair = pair,
    from = frame$pairs$from[pair], to = frame$pairs$to[pair],
    class = cell %/% nrow(counts) + 1L, share = counts[cell + 1L]
  )
}

node_sums <- function(cells, at_from, at_to = at_from) {
  drop(
    sum_by_group(at_from, cells$from, cells$n) +
      sum_by_group(at_to, cells$to, cells$n)
  )
}

class_sums <- function(cells, values) {
  sum_by_group(values, cells$class, cells$classes)[, 1L]
}

# For each layer, whether presence and weights vary from node to node. Without
# `labels`, whether they vary at all.
activity_screen <- function(frame, labels = NULL) {
  lapply(frame$layers, function(layer) {
    variable <- main_variable(frame, layer)
    features <- variable_features(frame, variable, degree = 1L)
    if (!is.null(variable$levels)) {
      features <- features[, colnames(features) == "presence", drop = FALSE]
    }
    vapply(c(presence = "presence", weights = "weights"), function(kind) {
      if (!kind %in% colnames(features) || is.null(labels)) {
        return(kind %in% colnames(features))
      }
      silent <- if (frame$silent > 0) features[1L, kind] else 0
      uneven_sums(frame, features[variable$index, kind] - silent, labels)
    }, NA)
  })
}

# The variable in which a layer's nodes may differ in activity.
main_variable <- function(frame, layer) {
  frame$variables[[layer[["spells"]] %||% layer[["value"]]]]
}

# Do nodes of one block differ in their total `weight` by more than chance would
# make them? It is given by type, and is 0 for silent pairs.
uneven_sums <- function(frame, weight, labels) {
  n <- frame$n
  sums <- graph_product(frame$graph, weight, rep(1, n))
  chance <- 2 * sum(frame$frequency * weight^2) / n - mean(sums^2) / n
  block_means <- sum_by_group(sums, labels, max(labels)) / tabulate(labels)
  mean((sums - block_means[labels])^2) > chance * (1.1 + 3 * sqrt(2 / n)) + 1e-9
}
