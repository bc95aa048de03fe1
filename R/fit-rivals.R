# What a fit stores of its rival solutions, and the probabilities that follow.

# Gives an `sbm_fit` the `rivals` of a fitted model whose blocks it has in
# another `order`. It cautions if they lower the expected accuracy by a point.
with_stored_rivals <- function(fit, rivals, order) {
  if (is.null(rivals)) {
    return(fit)
  }
  fit$rivals <- replace(rivals, "block", list(match(rivals$block, order)))
  lost <- largest_entries(stored_probabilities(fit)) - reported_confidence(fit)
  if (mean(lost) > 0.01) {
    share <- length(unique(rivals$node)) / length(lost)
    fit$cautions <- c(fit[["cautions"]], paste0(
      "Repeated searches found different blocks, and disagree on ",
      round(100 * share), "% of the nodes. Do not conclude that these blocks ",
      "are the only ones that the data support. block_probabilities() shows ",
      "which nodes are in doubt."
    ))
  }
  fit
}

#' The probabilities that users see
#'
#' A fit's `probabilities` go with its laws, and serve the methods that read
#' those. Here each rival has its weight in the block where it puts a node, or
#' evenly in the node's other blocks if that one has no match.
#' @noRd
reported_probabilities <- function(fit) {
  if (is.null(fit[["rivals"]])) {
    return(fit$probabilities)
  }
  mixed <- rival_mixture(fit)
  side <- block_sides(fit)
  labels <- as.integer(fit$labels)
  probabilities <- fit$probabilities
  probabilities[] <- mixed$even * outer(side[labels], side, "==")
  others <- cbind(mixed$row, mixed$column)
  probabilities[others] <- probabilities[others] + mixed$value
  replace(probabilities, cbind(seq_along(labels), labels), mixed$own)
}

# The largest of them for each node, without a matrix of nodes by blocks.
reported_confidence <- function(fit) {
  largest <- largest_entries(stored_probabilities(fit))
  nodes <- fit[["rivals"]]$node
  replace(largest, nodes, if (!is.null(nodes)) rival_mixture(fit)$own[nodes])
}

stored_probabilities <- function(fit) .subset2(fit, "probabilities")

block_sides <- function(fit) owners(fit$sides %||% fit$k)

# Each node's probability of its `own` block, and an `even` one of each other
# block of its side. Some of those have a further `value`.
rival_mixture <- function(fit) {
  rivals <- fit$rivals
  labels <- as.integer(fit$labels)
  by_node <- \(x, node) sum_by_group(x, node, length(labels))[, 1L]
  stored <- large_entries(stored_probabilities(fit), 0)
  kept <- 1 - by_node(rivals$weight, rivals$node)
  row <- c(owners(stored$count), rivals$node)
  column <- c(stored$column, rivals$block)
  value <- c(stored$value * rep.int(kept, stored$count), rivals$weight)
  side <- block_sides(fit)
  others <- tabulate(side)[side[labels]] - 1L
  even <- by_node(value * is.na(column), row) * (others > 0L) / pmax(others, 1L)
  own <- by_node(value * (!is.na(column) & column == labels[row]), row)
  away <- which(column != labels[row])
  cells <- distinct_rows(list(row[away], column[away]))
  value <- sum_by_group(value[away], cells$index, length(cells$example))[, 1L]
  away <- away[cells$example]
  # A node that was in doubt already is left just ahead in its own block.
  second <- even + group_maxima(value, row[away], length(labels))
  own <- pmax(own, 1.001 * second * (kept < 1))
  total <- own + others * even + by_node(value, row[away])
  list(
    own = own / total, even = even / total, row = row[away],
    column = column[away], value = value / total[row[away]]
  )
}

are_stored_rivals <- function(rivals, n, k) {
  if (!is.list(rivals)) {
    return(is.null(rivals))
  }
  count <- max(length(rivals[["node"]]), 1L)
  all(
    are_integers(rivals[["node"]], count, max = n),
    has_shape(rivals[["block"]], "integer", count),
    are_reals(rivals[["weight"]], count, min = 0, max = 1)
  ) && all(
    rivals$block %in% c(seq_len(k), NA),
    sum_by_group(rivals$weight, rivals$node, n) < 1
  )
}
