# Bursts and node activity are models of a pair's number of spells and of their
# length. The laws that a fit reports for them are only the nearest Markov
# chains.

has_spell_roles <- function(roles) any(c("persistence", "duration") %in% roles)

has_spell_parts <- function(parts) has_spell_roles(names(parts))

has_spells <- function(parts) has_spell_parts(parts) || "path" %in% names(parts)

# A static network with the given pairs, stored as they are however many.
listed_pairs <- function(x, pairs, value) {
  new_interactions(
    "static", x$nodes, pairing(x),
    from = pairs$from, to = pairs$to, value = value
  )
}

# The static networks of `spells`, and of their mean `duration` rounded up.
spell_summaries <- function(x) {
  counts <- transition_counts(x)
  spells <- as.double(counts$first %in% 1L + counts$n01)
  unseen <- is.na(counts$first) &
    counts$n00 + counts$n01 + counts$n10 + counts$n11 == 0
  duration <- ifelse(spells > 0, ceiling(1 + counts$n11 / spells), NA_real_)
  list(
    spells = listed_pairs(x, counts, replace(spells, unseen, NA)),
    duration = listed_pairs(x, counts, duration)
  )
}

# Pairs that meet often also meet for longer, which the likelihood leaves out.
# Means and draws allow for it by a `stretch`, within blocks and between, with
# which the pairs that met expect the time that they had.
with_stretch <- function(parts, x, labels) {
  if (!has_spell_parts(parts)) {
    return(parts)
  }
  counts <- transition_counts(x)
  spells <- counts$first %in% 1L + counts$n01
  pairs <- take_records(labelled_pairs(counts, labels), spells > 0)
  time <- spell_time(parts, pairs)
  total <- \(x) sum_by_group(as.double(x), 1L + (pairs$a != pairs$b), 2L)[, 1L]
  seen <- total((spells + counts$n11)[spells > 0])
  # One law of all counts matches the spells, and not the pairs that have any.
  if (!is.null(parts[["value"]])) {
    seen <- seen * total(link_size(parts, pairs)) /
      pmax(total(spells[spells > 0]), 1)
  }
  # One more snapshot on each side keeps the ratio of no data at 1.
  stretch <- (pmax(seen - total(time$fixed), 0) + 1) /
    (pmax(total(time$elastic), 0) + 1)
  role <- intersect(c("duration", "persistence"), names(parts))
  k <- nrow(Find(is.matrix, parts[[role]]))
  parts[[role]]$stretch <- matrix(stretch[2L - diag(k)], k)
  parts
}

# Bins for positive counts, each half as wide again as the one before.
count_breaks <- function(value) {
  top <- max(value, 1, na.rm = TRUE)
  unique(c(0, floor(1.5^(0:floor(log(top, 1.5)))), top))
}

# The spells of `pairs` that are known to have some: each pair's `count`, and
# the `start` and `end` of all of them in turn.
draw_pair_spells <- function(parts, pairs, snapshots) {
  path <- parts[["path"]]
  if (!is.null(path)) {
    chains <- vapply(path$laws, switching_probs, numeric(3L))
    class <- at_blocks(path$class, pairs)
    return(.Call(C_sample_spells, chains, class, snapshots, length(class) + 0))
  }
  count <- pmax(round(part_draw_nonzero(size_part(parts), pairs)), 1)
  duration <- layer_part(parts, "duration")
  stretch <- spell_stretch(parts, pairs)
  total <- count + if (is.null(duration)) {
    odds <- 1 / pmax(1 - persistence_of(parts, pairs), 1e-12) - 1
    stats::rnbinom(length(count), count, 1 / (1 + stretch * odds))
  } else {
    beyond <- round(part_draw_nonzero(duration, pairs)) - 1
    rounding <- floor(stats::runif(length(count)) * count)
    later <- stretch * pmax((count - 1) * beyond - rounding, 0)
    beyond + floor(later + stats::runif(length(count)))
  }
  count <- pmin(count, ceiling(snapshots / 2))
  total <- pass_on_excess(total, snapshots - count + 1, pairs)
  c(list(count = count), place_spells(count, total, snapshots))
}

# The time of a pair beyond the `most` that fits goes to the others of its cell,
# by their time and their room, so that the cell's total stays as expected.
pass_on_excess <- function(time_on, most, pairs) {
  kept <- pmin(time_on, most)
  room <- most - kept
  cell <- distinct_rows(pairs[c("a", "b")])$index
  sums <- sum_by_group(cbind(time_on - kept, kept * room), cell, max(cell, 0L))
  chance <- kept * (sums[, 1L] / pmax(sums[, 2L], 1))[cell]
  kept + stats::rbinom(length(kept), room, pmin(chance, 1))
}

# Cuts each pair's `time_on` into `count` spells at random, and scatters them so
# that none touch.
place_spells <- function(count, time_on, snapshots) {
  pair <- owners(count)
  rank <- sequence(count)
  rising_draws <- function(most, pinned = FALSE) {
    x <- floor(stats::runif(length(pair)) * (most[pair] + 1))
    x[pinned] <- most[pair[pinned]]
    x[order(pair, x)]
  }
  # What each spell and those before it have beyond one snapshot each.
  extra <- rising_draws(time_on - count, pinned = rank == count[pair])
  earlier <- c(0, extra)[seq_along(extra)] * (rank > 1L)
  offset <- rising_draws(snapshots - time_on - count + 1) + 2 * rank - 1
  list(start = as.integer(offset + earlier), end = as.integer(offset + extra))
}
