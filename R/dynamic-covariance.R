# The errors of a fit whose labels change. The estimates' influences are those
# of R/fit-covariance.R, on the copies of the nodes. What differs is that a pair
# passes through several cells, and that a node's labels depend on each other.

# Nodes are dealt into groups, and the pairs between two groups are a cluster.
# Clusters share no pair, so they are independent, and the 210 of them leave an
# error of 5% in a standard error.
node_groups <- 20L

node_group <- function(n, copies) (copies - 1L) %% n %% node_groups + 1L

pair_clusters <- function(n, pairs) {
  ends <- lapply(pairs[c("from", "to")], node_group, n = n)
  high <- do.call(pmax, ends)
  do.call(pmin, ends) + (high * (high - 1L)) %/% 2L
}

#' The pairs of nodes that were present together, by cluster
#'
#' @param weights Double vector: what a pair counts in each epoch.
#' @param groups Whole number: `node_groups`, or 1 for a single cluster.
#' @return A matrix with a column per cluster, each as [block_pair_counts()].
#' @noRd
epoch_pair_counts <- function(fit, labels, weights, groups = 1L) {
  present <- fit$dynamics$present
  k <- fit$k
  group <- (row(present) - 1L) %% groups
  cell <- labels + k * (col(present) - 1L + ncol(present) * group)
  sizes <- tabulate(cell[present], k * ncol(present) * groups) + 0
  sizes <- asplit(array(sizes, c(k, ncol(present), groups)), 3L)
  share <- block_cells(fit) / (1 + is_symmetric(fit$data))
  matrix(nrow = k^2, mapply(function(low, high) {
    counts <- sizes[[low]] %*% (weights * t(sizes[[high]]))
    share * if (low < high) {
      counts + t(counts)
    } else {
      counts - diag(c(sizes[[low]] %*% weights), k)
    }
  }, sequence(seq_len(groups)), rep.int(seq_len(groups), seq_len(groups))))
}

# As relabelled_classes(). Pairs are counted in the first epoch and in the rest.
epoch_classes <- function(fit) {
  table <- class_table(fit)
  cells <- which(block_cells(fit))
  first <- seq_len(epoch_count(fit)) == 1L
  by_class <- function(labels, groups) {
    lapply(list(first, !first), function(weights) {
      counts <- epoch_pair_counts(fit, labels, weights, groups)
      sum_by_group(
        counts[cells, , drop = FALSE], table$index[cells], length(table$laws)
      )
    })
  }
  labels <- c(epoch_labels(fit))
  frame <- epoch_frame(fit$data, fit$dynamics$present)
  c(table, list(
    count = length(table$laws), labels = labels,
    moves = draw_label_paths(fit), clusters = by_class(labels, node_groups),
    pairs = \(labels) do.call(cbind, by_class(labels, 1L)),
    sandwich = cluster_covariance,
    outcomes = function(layer) {
      own <- frame$layers[[chosen_layers(fit$data, layer$name %||% 1L)]]
      epoch_outcomes(frame, own, !is.null(layer$parts[["onset"]]))
    }
  ))
}

# As layer_outcomes(), with a column of `silent` for the first epoch and one for
# the rest. Without a `chain`, each epoch of a pair is one value.
epoch_outcomes <- function(frame, layer, chain) {
  ends <- position_ends(frame)
  value <- entry_values(layer$value)
  exposed <- frame$present[ends$from] & frame$present[ends$to]
  seen <- which(value != 0)
  coded <- outcome_values(value[seen])
  if (chain) {
    table <- layer$tie$values
    state <- 2L * match(table$before, c("first", "off", "on")) - 1L + table$met
    state <- as.integer(state)[layer$tie$index]
    quiet <- 1L + 2L * (ends$from > nrow(frame$present))
    differs <- exposed & (is.na(state) | state != quiet)
    states <- list(
      outcome_rows(ends, quiet, -differs),
      outcome_rows(ends, state, differs & !is.na(state))
    )
    silent <- diag(6L)[, c(1L, 3L)]
  } else {
    states <- list(outcome_rows(ends, 1L, -(exposed & !value %in% 0)))
    silent <- cbind(1, 1)
  }
  marks <- outcome_rows(
    take_records(ends[c("from", "to")], seen), nrow(silent) + coded$index, 1
  )
  list(
    values = c(if (!chain) 0, coded$values), timed = chain,
    silent = rbind(silent, matrix(0, length(coded$values), 2L)),
    rows = data.table::rbindlist(c(states, list(marks)))
  )
}

# The sandwich estimate over clusters of pairs, each with all its epochs.
cluster_covariance <- function(layers, influence, fit, classes) {
  check_memory(
    48 * ncol(influence)^2,
    paste("The standard errors of", count_of(ncol(influence), "parameter")),
    "Fit fewer blocks, or a simpler structure."
  )
  totals <- lapply(layers, function(layer) {
    outcomes <- layer$outcomes
    rows <- outcomes$rows
    silent <- Map(function(pairs, silent) {
      Matrix::kronecker(t(pairs), Matrix::Matrix(silent, 1L, sparse = TRUE))
    }, classes$clusters, lapply(1:2, \(kind) outcomes$silent[, kind]))
    silent[[1L]] + silent[[2L]] + Matrix::sparseMatrix(
      pair_clusters(fit$data$n, rows),
      outcome_cells(outcomes, rows, classes$labels, classes),
      x = rows$count, dims = dim(silent[[1L]])
    )
  })
  Matrix::crossprod(do.call(cbind, totals) %*% influence)
}

#' As draw_label_moves(), for the copies of the nodes
#'
#' A node's labels are drawn backwards from the last epoch, each given the next.
#' The seed is fixed, so that a fit always has the same errors.
#' @noRd
draw_label_paths <- function(fit) {
  dynamics <- fit$dynamics
  if (is.null(dynamics[["filtered"]])) {
    raise_error(
      "argument", "This fit was stored by an earlier release, without what ",
      "its intervals need.",
      remedy = "Fit it again with update(fit)."
    )
  }
  likeliest <- epoch_labels(fit)
  epochs <- ncol(likeliest)
  filtered <- asplit(dynamics$filtered, 2L)
  into <- lapply(asplit(dynamics$transition, 3L), t)
  up_to <- upper.tri(diag(fit$k), diag = TRUE)
  with_seed(1L, lapply(seq_len(label_draws), function(draw) {
    labels <- likeliest
    for (t in epochs:1L) {
      onward <- if (t < epochs) into[[t]][labels[, t + 1L], ] else 1
      below <- (filtered[[t]] * onward) %*% up_to
      place <- stats::runif(nrow(labels)) * below[, fit$k]
      labels[, t] <- 1L + as.integer(rowSums(below < place))
    }
    moved <- which(labels != likeliest)
    list(node = moved, block = labels[moved])
  }))
}
