# Spectral labels for a stream: at its first snapshot, and as rivals to a refit.

start_spectrally <- function(stream, batch) {
  first <- which(batch$start == 1L)
  if (!is.null(batch$value)) {
    first <- first[!is.na(batch$value[first])]
  }
  if (length(first) == 0L) {
    return(stream)
  }
  founders <- stream$joined == 1L
  place <- cumsum(founders)
  pairs <- list(
    n = sum(founders), from = place[batch$from[first]],
    to = place[batch$to[first]]
  )
  graph <- join_directions(pairs, NULL, "max")
  with_stream_seed(stream, function(stream) {
    stream$labels[founders] <- spectral_labels(graph$pairs, 1, stream$k)
    stream
  })
}

# The undirected `pairs` with a `weight` that is not 0, and those weights.
join_directions <- function(pairs, weight, rule) {
  rows <- filled_rows(static_from_edges(
    as.character(seq_len(pairs$n)), pairs$from, pairs$to, weight,
    list(symmetrise = rule)
  ))
  list(
    pairs = list(n = pairs$n, from = rows$from, to = rows$to),
    weight = listed_values(rows)
  )
}

# A refit sees only the number, sum and sum of squares of a pair's values, and
# the family that it chooses for those can miss a signal that the stream's own
# would weigh. So the size and the spread of the values each give a labelling.
# Equal labels on two sides are blocks that are paired.
value_rivals <- function(tallies, k) {
  residuals <- if (!is_forced_partition(tallies$n, k)) {
    value_residuals(tallies$values)
  }
  Filter(Negate(is.null), lapply(residuals, residual_labels, tallies, k))
}

# What each pair has of `total` beyond its share by `count`, as a centred rank:
# with heavy tails, the eigenvectors would sit on a few pairs.
ranked_excess <- function(total, count) {
  seen <- count > 0
  ranks <- rank((total - count * sum(total) / sum(count))[seen])
  replace(double(length(seen)), seen, ranks / (length(ranks) + 1) - 0.5)
}

value_residuals <- function(values) {
  if (sum(values$count) > 0) {
    mean <- sum(values$sum) / sum(values$count)
    spread <- values$squares - 2 * mean * values$sum
    lapply(list(values$sum, spread), ranked_excess, values$count)
  }
}

# A residual may be larger within blocks or between them. With two sides, each
# eigenvalue comes with its negative, so the positive ones are all there is.
residual_labels <- function(residual, tallies, k) {
  graph <- join_directions(tallies, residual, "sum")
  if (length(graph$weight) > 0L) {
    found <- leading_eigen(
      weight_operator(graph$pairs, graph$weight), tallies$n, k - 1L,
      if (is_bipartite(tallies)) "LA" else "LM", embedding_tolerance(tallies$n)
    )
    kmeans_labels(found$vectors, k)
  }
}
