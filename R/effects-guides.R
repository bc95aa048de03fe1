# Guides: the effects of one component are centred on a multiple of what the
# components before it show of each node. Otherwise blocks of rising activity
# would describe what the two have in common.

# The logarithm of each effect's `degree`, centred. By default that counts its
# listed pairs.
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
  degrees <- numeric(2L * frame$n)
  if (length(frame$layers) > 1L) {
    earlier <- remembered(frame, NULL, "degrees", \() earlier_degrees(frame))
    degrees <- earlier[[view$variable$layer]]
  }
  if (!is.null(view$mutual)) {
    degrees <- degrees + link_degrees(frame, view$mutual)
  }
  if (any(degrees > 0)) degree_guide(seen, degrees)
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
