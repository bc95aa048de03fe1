# Bursts and node activity are models of a pair's number of spells and of their
# mean length. The laws that a fit reports are only the nearest Markov chains,
# so prediction and simulation go through these two summaries instead.

is_bursty <- function(layer) {
  isTRUE(startsWith(as.character(layer$family), "bursts"))
}

has_spell_model <- function(layer) {
  is_temporal(layer$data) && (is_bursty(layer) || length(layer$activity) > 0L)
}

# A static network with the given pairs, stored as they are however many.
listed_pairs <- function(x, pairs, value) {
  new_object(
    "interactions",
    kind = "static", n = x$n, nodes = x$nodes, from = pairs$from, to = pairs$to,
    value = value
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

# For each class, the laws of the two summaries in a fitted layer.
spell_laws <- function(fit, layer) {
  summaries <- spell_summaries(layer$data)
  spells <- classed_rows(fit, summaries$spells)
  met <- tabulate(spells$rows$class[spells$rows$value > 0], length(layer$laws))
  pooled <- (sum(met) + 0.5) / (sum(spells$pairs) + 1)
  list(
    spells = Map(
      law_sparse, count_histograms(spells), (met + pooled) / (spells$pairs + 1)
    ),
    duration = count_histograms(classed_rows(fit, summaries$duration))
  )
}

# Histograms of positive counts in bins that widen, each drawn towards the
# pooled one by a pair per bin. `data` is from classed_rows().
count_histograms <- function(data) {
  value <- data$rows$value
  top <- max(value, 1)
  breaks <- unique(c(0, floor(1.5^(0:floor(log(top, 1.5)))), top))
  bins <- length(breaks) - 1L
  counts <- class_histogram(
    findInterval(value, breaks, left.open = TRUE), bins, data$rows$class,
    length(data$pairs)
  )
  counts <- counts + bins * weight_shares(rowSums(counts) + 0.5)
  lapply(asplit(counts, 2L), function(x) {
    law_histogram(breaks, weight_shares(as.vector(x)), discrete = TRUE)
  })
}
