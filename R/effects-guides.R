# Guides: the effects of one component are centred on a multiple of what the
# components before it show of each node. Otherwise blocks of rising activity
# would describe what the two have in common.

# The logarithm of each effect's `degree`, centred. By default that counts its
# listed pairs. Without direction, those at a node's two ends are added.
degree_guide <- function(seen, degree = NULL) {
  degree <- degree %||%
    tabulate(unlist(effect_ends(seen), FALSE, FALSE), effect_count(seen))
  guide <- log1p(rowSums(matrix(degree, effect_count(seen))))
  for (group in effect_groups(seen)) {
    guide[group] <- guide[group] - mean(guide[group])
  }
  guide
}

# Before a layer come those that have more links, and before the arcs that are
# not returned, the pairs that have both. It is `NULL` if nothing does.
layer_guide <- function(view, seen) {
  frame <- view$frame
  mutual <- view$variable[["mutual"]]
  degrees <- if (is.null(mutual)) 0 else link_degrees(frame, mutual)
  if (length(frame$layers) > 1L) {
    earlier <- remembered(frame, NULL, "degrees", \() earlier_degrees(frame))
    degrees <- degrees + earlier[[view$variable$layer]]
  }
  if (any(degrees > 0)) {
    degree_guide(seen, if (seen$directed) both_degrees(degrees) else degrees)
  }
}

# A node's degree at one end is a noisy sign of its activity there, so that at
# the other end adds to it. The weight is that of the best linear predictor,
# from the two log degrees' correlation and their reliability as Poisson counts.
both_degrees <- function(degrees) {
  ends <- matrix(degrees, ncol = 2L)
  variance <- stats::var(log1p(degrees))
  reliability <- 1 - mean(1 / (1 + degrees)) / variance
  alike <- stats::cov(log1p(ends))[1L, 2L] / variance
  weight <- if (isTRUE(alike > 0)) {
    min(alike * (1 - reliability) / max(reliability - alike^2, 1e-8), 1)
  }
  c(ends + sum(weight) * ends[, 2:1])
}

# The links that each node sends, and then those that it receives. Where most
# pairs have a value, the links are the larger half of the values.
link_degrees <- function(frame, variable) {
  values <- variable$values
  counts <- pooled_counts(frame, variable) * !is.na(values)
  is_link <- values != 0
  if (counts[1L] < sum(counts) / 2 && is.null(variable$levels)) {
    rising <- order(values)
    middle <- which.min(abs(cumsum(counts[rising]) - sum(counts) / 2))
    is_link <- values > values[rising[middle]]
  }
  ends <- position_ends(frame, which(is_link[variable$index]))
  c(tabulate(ends$from, frame$n), tabulate(ends$to, frame$n))
}

# For each layer, their sum over the layers before it.
earlier_degrees <- function(frame) {
  degrees <- lapply(frame$layers, function(variables) {
    link_degrees(frame, variables$value %||% variables$spells)
  })
  order <- order(-vapply(degrees, sum, 0))
  sums <- Reduce(`+`, degrees[order], 0 * degrees[[1L]], accumulate = TRUE)
  sums[match(seq_along(order), order)]
}

# Weights follow their own links, or the earlier layers if no pair is 0.
weight_guide <- function(view, seen) {
  complete <- view$counts[1L] == 0 && view$variable$name == "value" &&
    is.null(view$frame$epochs)
  if (complete) layer_guide(view, seen) else degree_guide(seen)
}
