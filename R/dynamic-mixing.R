# mixing_matrix() for labels that change. A pair is in a cell for the epochs in
# which its nodes are present and in those blocks. An epoch is weighted by its
# share of the snapshots, so a mean is for a pair that stays there throughout.

# The tables of a mixing matrix, as vectors. `units` is from check_unit().
epoch_mixing <- function(fit, layers, units, per, tails) {
  window <- snapshot_epochs(fit)
  weights <- weight_shares(tabulate(window))
  layers <- lapply(layers, rows_on_copies, window, fit$dynamics$present)
  pairs <- pair_amounts(layers, units)
  # In this unit no square overflows.
  scale <- max(abs(pairs$amount), .Machine$double.xmin)
  pairs$amount <- pairs$amount / scale
  labels <- c(epoch_labels(fit))
  estimate <- shared_epoch_means(fit, pairs, weights)
  tables <- c(
    list(estimate = estimate),
    epoch_cell_intervals(fit, pairs, weights, estimate, tails),
    list(observed = rowSums(epoch_cells(fit, pairs, weights, labels)$mean))
  )
  if (per == "node") {
    ordered <- c(epoch_pair_counts(fit, labels, weights)) *
      (1 + is_symmetric(fit$data))
    scale <- scale * ordered / c(epoch_sizes(fit) %*% weights)
  }
  subjects <- if (has_replicates(fit$data)) length(layers) else 1L
  lapply(tables, `*`, scale / subjects)
}

# A layer's spells, cut at the epochs, between the copies that were present.
rows_on_copies <- function(layer, window, present) {
  runs <- runs_between(diff(window) != 0L)
  rows <- spells_in_runs(layer, runs$first, runs$last)
  ends <- c("from", "to")
  rows[ends] <- lapply(rows[ends], `+`, layer$n * (window[rows$start] - 1L))
  rows <- take_records(rows, present[rows$from] & present[rows$to])
  c(rows, list(snapshots = layer$snapshots))
}

# As take_records(), where some of the columns are matrices.
take_each <- function(pairs, rows) {
  lapply(pairs, \(x) if (is.matrix(x)) x[rows, , drop = FALSE] else x[rows])
}

# The pairs of each cell (rows) and cluster, as cell_pairs() counts them.
epoch_cell_counts <- function(fit, labels, weights, groups = 1L) {
  epoch_pair_counts(fit, labels, weights, groups) *
    c(1 + is_symmetric(fit$data) * (1 - diag(fit$k)))
}

# By cell and layer, the `total`, the observed `pairs` and their `mean`.
epoch_cells <- function(fit, pairs, weights, labels,
                        count = epoch_cell_counts(fit, labels, weights)) {
  ends <- labelled_pairs(pairs, labels)
  total <- sum_by_cell(fit, ends, pairs$amount)
  seen <- c(count) - sum_by_cell(fit, ends, pairs$hidden)
  seen[seen < 1e-9] <- 0
  list(total = total, pairs = seen, mean = total / seen)
}

# Each epoch is a static network, whose pairs in doubt are shared among cells.
shared_epoch_means <- function(fit, pairs, weights) {
  n <- fit$data$n
  history <- epoch_labels(fit)
  epoch <- factor((pairs$from - 1L) %/% n + 1L, seq_along(weights))
  sums <- Map(function(t, rows) {
    present <- fit$dynamics$present[, t]
    own <- take_each(pairs, rows)
    place <- \(copies) cumsum(present)[copies - n * (t - 1L)]
    own[c("from", "to")] <- lapply(own[c("from", "to")], place)
    own$hidden <- own$hidden / weights[t]
    static <- list(
      k = fit$k, sides = fit$sides,
      data = c(list(n = sum(present)), pairing(fit$data)),
      probabilities = probabilities_at(fit, t)[present, , drop = FALSE]
    )
    static$data$sides <- if (is_bipartite(fit$data)) {
      vapply(by_side(present, fit$data$sides), sum, 0L)
    }
    labels <- history[present, t]
    count <- rowMeans(cell_pairs(static, own, labels))
    means <- expected_cell_means(static, own, cell_means(static, own, labels))
    cbind(replace(means, is.na(means), 0), weights[t]) * count
  }, seq_along(weights), split(seq_along(epoch), epoch))
  sums <- Reduce(`+`, sums)
  sums[, 1L] / sums[, 2L]
}

# As cell_intervals(), with the variance of a ratio over clusters of pairs.
epoch_cell_intervals <- function(fit, pairs, weights, estimate, tails) {
  labels <- c(epoch_labels(fit))
  whole <- epoch_cells(fit, pairs, weights, labels)
  counts <- epoch_cell_counts(fit, labels, weights, node_groups)
  cluster <- factor(pair_clusters(fit$data$n, pairs), seq_len(ncol(counts)))
  residuals <- mapply(function(count, rows) {
    own <- epoch_cells(fit, take_each(pairs, rows), weights, labels, count)
    rowSums((own$total - whole$mean * own$pairs) / whole$pairs)
  }, asplit(counts, 2L), split(seq_along(cluster), cluster))
  known <- rowSums(residuals^2)
  drawn <- vapply(draw_label_paths(fit), function(move) {
    drawn <- replace(labels, move$node, move$block)
    rowSums(epoch_cells(fit, pairs, weights, drawn)$mean)
  }, known)
  value <- rowSums(pairs$amount)
  # One more value, like those of all cells, gives an empty cell a variance.
  one_more <- sqrt(sum(value^2) / max(sum(value != 0), 1)) /
    rowMeans(whole$pairs)
  student <- student_factor(tails, rowSums(counts > 0))
  score_intervals(
    estimate, if (any(value < 0)) "real" else "positive",
    student^2 * (known + one_more^2), doubt_of_means(fit, t(drawn), known),
    tails, rowSums(whole$mean) + one_more
  )[-1L]
}
