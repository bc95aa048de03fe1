# Draws the pairs of a layer that are not 0, without a visit to the others.
#
# Nodes of one block and of similar activity form a group. Candidates are drawn
# with the highest probability that a pair of their two groups can have, and are
# then thinned to their own.

# The table of the groups' probabilities takes the square of this in memory.
most_groups <- 1024L

# A function that gives the sorted pairs, or arcs, with their blocks.
link_sampler <- function(data, parts, labels, k) {
  part <- link_part(parts)
  if (identical(part$kind, "regression")) {
    chance <- \(predictor) nonzero_chance(part, predictor)
    return(regression_sampler(data, part, labels, chance))
  }
  parts <- parts[names(parts) %in% c("mutual", "value", "presence", "path")]
  group <- activity_groups(parts, labels, k)
  bound <- group_bounds(data, parts, labels, group)
  sizes <- as.double(tabulate(group))
  expected <- sum(bound * tcrossprod(sizes)) / 2
  check_sample_rows(expected)
  bound_is_met <- !is_directed(data) && !any(have_rates(parts))
  function() {
    pairs <- .Call(C_sample_pairs, group, length(sizes), bound, expected)
    if (bound_is_met) {
      return(labelled_pairs(pairs, labels))
    }
    draw <- stats::runif(length(pairs$from)) *
      at_blocks(bound, labelled_pairs(pairs, group))
    pairs <- labelled_pairs(pairs, labels)
    chances <- link_chances(data, parts, pairs)
    forward <- take_records(pairs, which(draw < chances$forward))
    if (!is_directed(data)) {
      return(forward)
    }
    back <- draw >= chances$forward - chances$both & draw < chances$any
    arcs <- Map(c, forward, reverse_pairs(take_records(pairs, back)))
    take_records(arcs, order(arcs$from, arcs$to, method = "radix"))
  }
}

have_rates <- function(parts) vapply(parts, \(part) part$kind == "rate", NA)

# The probabilities of the `forward` arc, of `both` arcs and of `any`.
link_chances <- function(data, parts, pairs) {
  forward <- link_probability(parts, pairs, data[["snapshots"]])
  if (!is_directed(data)) {
    return(list(forward = forward, any = forward))
  }
  back <- link_probability(parts, reverse_pairs(pairs), data[["snapshots"]])
  mutual <- layer_part(parts, "mutual")
  both <- if (is.null(mutual)) {
    forward * back
  } else {
    part_nonzero_prob(mutual, pairs)
  }
  list(forward = forward, both = both, any = forward + back - both)
}

# Within a group, activities differ by a factor of 2, or by more if there would
# be too many groups. Nodes far below the mean add few candidates, and share
# one.
activity_groups <- function(parts, labels, k) {
  activity <- 0
  for (part in parts[have_rates(parts)]) {
    activity <- activity + weight_shares(part$sending) +
      weight_shares(part$receiving)
  }
  if (length(activity) == 1L) {
    return(data.table::frankv(labels, ties.method = "dense"))
  }
  height <- pmax(log2(4 * activity / mean(activity)), 0)
  steps <- max(most_groups %/% k, 1L)
  step <- pmin(floor(height / max(max(height) / steps, 1)), steps - 1L)
  data.table::frankv(list(labels, step), ties.method = "dense")
}

# For each two groups, the probability of any link between nodes that are as
# active as the most active of each.
group_bounds <- function(data, parts, labels, group) {
  count <- max(group)
  highest <- \(x) group_maxima(x, group, count)
  rated <- have_rates(parts)
  parts[rated] <- lapply(parts[rated], function(part) {
    replace(part, node_fields(part), lapply(part[node_fields(part)], highest))
  })
  first <- match(seq_len(count), group)
  is_row <- first <= (data[["sides"]][["rows"]] %||% 0L)
  bound <- matrix(0, count, count)
  cells <- which(if (is_bipartite(data)) {
    outer(is_row, !is_row, `&`)
  } else {
    upper.tri(bound, diag = TRUE)
  }, arr.ind = TRUE)
  pairs <- list(from = cells[, 1L], to = cells[, 2L])
  chances <- link_chances(data, parts, labelled_pairs(pairs, labels[first]))
  bound[cells] <- pmin(chances$any, 1)
  pmax(bound, t(bound))
}
