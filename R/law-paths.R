# The density, draws and averages of any law over snapshots.

# `x` is one path, or a matrix with one path per row.
path_log_density <- function(law, x) {
  if (is.data.frame(x)) {
    x <- as.matrix(x)
  }
  if (!is.matrix(x)) {
    x <- matrix(x, nrow = 1L)
  }
  if (ncol(x) == 0L) {
    return(numeric(nrow(x)))
  }
  terms <- value_terms(c(x), list(law), law_state_terms)[[1L]]
  .rowSums(terms, nrow(x), ncol(x)) + law_chain_terms(law, path_counts(x))
}

path_counts <- function(paths) {
  state <- replace(as.integer(!is_zero_value(paths)), is.na(paths), NA)
  dim(state) <- dim(paths)
  move <- 2L * state[, -ncol(state), drop = FALSE] + state[, -1L, drop = FALSE]
  count <- \(code) as.integer(rowSums(move == code, na.rm = TRUE))
  codes <- c(n00 = 0L, n01 = 1L, n10 = 2L, n11 = 3L)
  c(list(first = state[, 1L]), lapply(codes, count))
}

# A matrix with one path per row.
draw_paths <- function(law, n, snapshots) {
  sampler <- law_sampler(law)
  means <- chain_means(sampler$chain, snapshots)
  active <- which(stats::runif(n) < means[["ever"]])
  spells <- .Call(
    C_sample_spells, sampler$chain, rep(1L, length(active)),
    as.integer(snapshots), n * means[["spells"]]
  )
  duration <- spells$end - spells$start + 1L
  row <- rep.int(rep.int(active, spells$count), duration)
  cells <- row + as.double(n) * (sequence(duration, spells$start) - 1)
  values <- if (length(cells) > 0L) sampler$draw(length(cells))
  matrix(fill_with_zeros(as.double(n) * snapshots, cells, values), n, snapshots)
}

#' What a chain does on average
#'
#' @param chain As from `switching_probs()`.
#' @return The probability of being `ever` on, and the mean numbers of `spells`
#'   and of snapshots `on`.
#' @noRd
chain_means <- function(chain, snapshots) {
  initial <- chain[[1L]]
  onset <- chain[[2L]]
  flow <- onset + chain[[3L]]
  steps <- snapshots - 1
  settled <- if (flow > 0) onset / flow else initial
  time_on <- \(t) settled * t + (initial - settled) * geometric_sum(flow, t)
  later <- onset * geometric_sum(onset, steps)
  c(
    ever = min(initial + (1 - initial) * later, 1),
    spells = initial + onset * max(steps - time_on(steps), 0),
    on = max(time_on(snapshots), 0)
  )
}
