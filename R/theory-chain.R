# Divergences between two-state chains with marks, by transfer matrices.

# A chain's probabilities of being off and on (columns) at the start, after an
# off snapshot and after an on snapshot (rows).
chain_rows <- function(law) {
  chain <- law_chain(law)
  unname(rbind(chain$initial, chain$transition))
}

log_chain_rows <- function(law) {
  rows <- chain_rows(law)
  ifelse(rows > 0.5, log1p(-rows[, 2:1]), log(rows))
}

# The law of the value of a snapshot that is on. Any will do if none ever is.
active_law <- function(law) {
  marks <- law_chain(law)$marks
  if (law_nonzero_prob(marks) == 0) {
    law_bernoulli(1)
  } else if (inherits(marks, "law_sparse")) {
    active_law(marks$law)
  } else if (law_zero_prob(marks) == 0) {
    marks
  } else {
    law_sparse(marks, 1)
  }
}

chain_divergence <- function(f, g, order, snapshots, draws) {
  marks <- value_divergence(active_law(f), active_law(g), order, draws)
  logs <- lapply(list(f, g), log_chain_rows)
  given <- \(marks) transfer_divergence(logs, marks, order, snapshots)
  value <- given(marks[["value"]])
  moved <- if (marks[["error"]] > 0) given(sum(marks)) else value
  new_divergence(value, moved - value)
}

# With R the tilted transition matrix, Z is start R^(T - 1) 1. Each row of R has
# an excess of its own, which a third, absorbing state collects along the way.
# All is held in logarithms, so nothing underflows.
transfer_divergence <- function(logs, marks, order, snapshots) {
  tilt <- log_tilt(logs[[1L]], logs[[2L]], order)
  marked <- log_times(tilt[, 2L], log(divergence_to_excess(marks, order)))
  excess <- rowSums(excess_terms(logs[[1L]], logs[[2L]], order)) + exp(marked)
  if (order != 1) {
    tilt[, 2L] <- log_times(tilt[, 2L], (order - 1) * marks)
  }
  rows <- rbind(cbind(tilt, log(excess)), c(-Inf, -Inf, 0))
  end <- multiply_by_power(
    rows[1L, , drop = FALSE], rows[-1L, ], snapshots - 1, log_matrix_product
  )
  excess_to_divergence(exp(end[3L]), log_total(end[1:2]), order)
}

# A path that cannot be taken counts for nothing, even through an infinite step.
log_times <- function(a, b) {
  product <- a + b
  replace(product, is.nan(product), -Inf)
}

log_matrix_product <- function(a, b) {
  total <- -Inf
  for (middle in seq_len(ncol(a))) {
    term <- outer(a[, middle], b[middle, ], log_times)
    top <- pmax(term, total)
    total <- ifelse(is.finite(top), top + log1p(exp(-abs(term - total))), top)
  }
  total
}
