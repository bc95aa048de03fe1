# All that one pair can show, over its snapshots and layers, as a table of
# outcomes: a matrix of masses with one column per law. Only the ratios within a
# row matter to inference, so a few thousand weighted rows stand for them all.

pair_outcomes <- function(laws, snapshots) {
  layers <- lapply(independent_layers(laws, snapshots), function(layer) {
    if (layer$memory) {
      return(chain_outcomes(layer$laws, layer$snapshots))
    }
    once <- value_outcomes(layer$laws)
    multiply_by_power(once, once, layer$snapshots - 1, join_outcomes)
  })
  outcome_shares(Reduce(join_outcomes, layers))
}

value_outcomes <- function(laws) {
  if (all(vapply(laws, identical, NA, laws[[1L]]))) {
    return(matrix(1, 1L, length(laws)))
  }
  exp(if (has_grid(laws)) grid_masses(laws) else sampled_masses(laws, 1e5)$log)
}

# The transfer matrix of the chains, with a table in each of its cells.
chain_outcomes <- function(laws, snapshots) {
  states <- vapply(laws, chain_rows, matrix(0, 3L, 2L))
  marks <- value_outcomes(lapply(laws, active_law))
  cells <- cbind(
    lapply(1:3, \(from) t(states[from, 1L, ])),
    lapply(1:3, \(from) scale_columns(marks, states[from, 2L, ]))
  )
  end <- multiply_by_power(
    cells[1L, , drop = FALSE], cells[-1L, ], snapshots - 1, join_transfers
  )
  do.call(rbind, end)
}

join_transfers <- function(a, b) {
  left <- array(lapply(a, rank_outcomes), dim(a))
  right <- array(lapply(b, rank_outcomes), dim(b))
  cells <- Map(function(from, to) {
    do.call(rbind, Map(join_ranked, left[from, ], right[, to]))
  }, row(a), col(a))
  array(cells, dim(a))
}

# The table of two independent observations.
join_outcomes <- function(a, b) {
  join_ranked(rank_outcomes(a), rank_outcomes(b))
}

# Rows are paired along a lattice, which for two laws is far more even than
# random pairs. Each law keeps its exact total mass.
join_ranked <- function(a, b) {
  laws <- length(a$totals)
  count <- if (laws == 2L) 2584L else 17711L
  if (as.double(nrow(a$shares)) * nrow(b$shares) <= count) {
    i <- rep(seq_len(nrow(a$shares)), nrow(b$shares))
    j <- rep(seq_len(nrow(b$shares)), each = nrow(a$shares))
    joint <- a$shares[i, , drop = FALSE] * b$shares[j, , drop = FALSE]
  } else {
    joint <- pick_outcomes(a, even_points(count)) *
      pick_outcomes(b, golden_points(count))
  }
  scale_columns(outcome_shares(joint), a$totals * b$totals)
}

even_points <- function(count) {
  (seq_len(count) - 0.5) / count
}

golden_points <- function(count) {
  (stats::runif(1L) + seq_len(count) * (sqrt(5) - 1) / 2) %% 1
}

scale_columns <- function(x, factors) {
  x * rep(factors, rep.int(nrow(x), ncol(x)))
}

# Columns that sum to 1, or stay 0.
outcome_shares <- function(masses) {
  scale_columns(masses, 1 / pmax(colSums(masses), 1e-300))
}

# Sorts the rows by likelihood ratio and gives each a `chance` of being picked:
# half by its mass and half by its information, which in a sparse network lies
# in rows of almost no mass.
rank_outcomes <- function(masses) {
  totals <- colSums(masses)
  shares <- outcome_shares(masses)
  mass <- rowSums(shares)
  rows <- order(shares[, 1L] / mass, na.last = NA)
  if (length(rows) == 0L) {
    return(list(shares = t(totals), chance = 1, totals = totals))
  }
  shares <- shares[rows, , drop = FALSE]
  roots <- sqrt(shares)
  information <- rowSums((roots - rowMeans(roots))^2)
  chance <- mass[rows] / sum(mass) + information / max(sum(information), 1e-24)
  list(shares = shares, chance = chance / sum(chance), totals = totals)
}

# The rows at the quantiles `points`, weighted to make up for their chances.
pick_outcomes <- function(ranked, points) {
  chance <- ranked$chance
  rows <- pmin(findInterval(points, cumsum(chance)) + 1L, length(chance))
  ranked$shares[rows, , drop = FALSE] / chance[rows]
}
