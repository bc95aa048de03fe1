# A few thousand weighted pairs that stand for all the observed ones, so that a
# total over a network's pairs costs the same however many there are. They are
# chosen evenly and not at random, which leaves an error of about 0.2%.

most_typical_pairs <- 2^14

# Multiples of these spread evenly over the unit square.
lattice_steps <- c(sqrt(5) - 1, sqrt(8)) / 2

#' @param cells K x K logical matrix: the pairs of blocks to stand for.
#' @param seen From [observed_amounts()].
#' @return Pairs with their blocks and their `weight`.
#' @noRd
typical_pairs_of <- function(cells, parts, seen) {
  frame <- seen$frame
  if (frame$silent == 0) {
    rows <- which(at_blocks(cells, seen$pairs) & !is.na(seen$value))
    count <- min(length(rows), 8 * most_typical_pairs)
    place <- (seq_len(count) - even_shares(count, 1L)) * length(rows) / count
    pairs <- take_pairs(seen$pairs, rows[ceiling(place)])
    return(c(pairs, list(weight = rep(length(rows) / count, count))))
  }
  if (frame$row_nodes > 0L) {
    cells[lower.tri(cells)] <- FALSE
  }
  pairs <- likely_pairs(cells, parts, seen)
  hidden <- take_pairs(seen$pairs, is.na(seen$value))
  if (!frame$directed && frame$row_nodes == 0L) {
    pairs$weight <- pairs$weight / 2
    hidden <- Map(c, hidden, reverse_pairs(hidden))
  }
  key <- \(x) x$from + as.double(frame$n) * x$to
  take_pairs(pairs, pairs$from != pairs$to & !key(pairs) %in% key(hidden))
}

even_shares <- function(count, axis) (seq_len(count) * lattice_steps[axis]) %% 1

# Ordered pairs of nodes, each about as often as it is likely to meet.
likely_pairs <- function(cells, parts, seen) {
  labels <- seen$labels
  sizes <- as.double(tabulate(labels, nrow(cells)))
  parts <- parts[names(parts) %in% c("mutual", "value", "presence", "path")]
  average <- \(x) sum_by_group(x, labels, length(sizes))[, 1L] / pmax(sizes, 1)
  of_blocks <- lapply(parts, function(part) {
    replace(part, node_fields(part), lapply(part[node_fields(part)], average))
  })
  a <- row(cells)[cells]
  b <- col(cells)[cells]
  links <- sizes[a] * sizes[b] *
    link_probability(of_blocks, block_pairs(a, b, a, b), seen$snapshots)
  cell <- systematic_sample(links, most_typical_pairs)
  ends <- Map(function(field, blocks, axis) {
    activity <- rep(1e-9, length(labels))
    for (part in Filter(\(part) part$kind == "rate", parts)) {
      activity <- activity + part[[field]] / mean(part[[field]])
    }
    active_members(activity, labels, blocks[cell$index], axis)
  }, c("sending", "receiving"), list(a, b), 1:2)
  pairs <- list(from = ends$sending$node, to = ends$receiving$node)
  weight <- cell$weight * ends$sending$weight * ends$receiving$weight
  c(labelled_pairs(pairs, labels), list(weight = weight))
}

# A `node` of each of the `blocks`, in proportion to its activity, and as its
# `weight` the inverse of that chance.
active_members <- function(activity, labels, blocks, axis) {
  members <- order(labels, activity, method = "radix")
  totals <- sum_by_group(activity, labels, max(labels))[, 1L]
  place <- cumsum(totals)[blocks] -
    even_shares(length(blocks), axis) * totals[blocks]
  node <- members[findInterval(place, c(0, cumsum(activity[members])))]
  list(node = node, weight = totals[blocks] / activity[node])
}

# `count` draws in proportion to `size`, at even steps: the `index` of each, and
# the `weight` with which it stands for all.
systematic_sample <- function(size, count) {
  step <- sum(size) / count
  place <- (seq_len(count * (step > 0)) - 0.5) * step
  index <- findInterval(place, cumsum(size)) + 1L
  list(index = index, weight = step / size[index])
}

# Fewer pairs for a costly sum, whose terms follow `guide`. So many keep a sum
# of heavy-tailed terms within about half a percent.
thin_pairs <- function(pairs, guide, most = 2048L) {
  if (length(guide) <= most) {
    return(pairs)
  }
  rising <- order(guide)
  size <- abs(guide) + weighted_average(abs(guide), pairs$weight)
  size <- size * pairs$weight
  kept <- systematic_sample(size[rising], most)
  pairs <- take_pairs(pairs, rising[kept$index])
  pairs$weight <- pairs$weight * kept$weight
  pairs
}
