#' Evaluate and draw from a law
#'
#' `log_density()` gives the log probability of a value that has mass, and the
#' log density of any other. `simulate()` draws values for independent pairs.
#'
#' @param law,object A law.
#' @param x The values, in the form that `simulate()` gives them:
#'   * for a law of one value, a numeric vector, character vector or list;
#'   * for [law_markov()], one path as a vector, or a matrix with one per row;
#'   * for [law_layers()], a list or data frame with one vector or matrix of
#'     paths per layer, or a matrix with one column per layer.
#' @param nsim Whole number of draws.
#' @param seed Whole number that seeds these draws alone, or `NULL` to use the
#'   session's random numbers.
#' @param snapshots Whole number: the length of each path. Markov laws need it.
#' @param ... Must be empty.
#' @return `log_density()` gives one number per value, path or row: `-Inf` where
#'   the law rules it out. A single value that is `NA` gives `NA`; within a path
#'   or among layers, `NA` is unobserved and left out. `simulate()` gives `nsim`
#'   draws, as described under `x`.
#' @examples
#' log_density(law_sparse(law_poisson(2), 0.1), 0:3)
#'
#' contacts <- law_markov(density = 0.3, persistence = 0.8)
#' paths <- simulate(contacts, 3, seed = 1, snapshots = 10)
#' paths
#' log_density(contacts, paths)
#' @export
log_density <- function(law, x) {
  check_law(law)
  if (missing(x)) {
    reject_missing("x", "the values to evaluate")
  }
  x <- plain_values(x)
  if (law_shape(law) != "value") {
    return(law_log_density(law, x))
  }
  if (is.data.frame(x)) {
    reject_argument("x", "a vector or list of values", x)
  }
  seen <- !is.na(x)
  result <- rep(NA_real_, length(x))
  result[seen] <- law_log_density(law, x[seen])
  attributes(result) <- attributes(seen)
  result
}

plain_values <- function(x) {
  if (!mode(x) %in% c("numeric", "logical", "character", "list")) {
    reject_argument("x", "a vector, matrix or list of values", x)
  }
  if (is.factor(x)) as.character(x) else x
}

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

#' @rdname log_density
#' @export
simulate.interaction_law <- function(object, nsim = 1L, seed = NULL, ...,
                                     snapshots = NULL) {
  check_no_dots(...)
  check_law(object)
  nsim <- check_count(nsim, min = 0L)
  snapshots <- check_law_snapshots(snapshots, list(object))
  check_memory(
    8 * nsim * (snapshots %||% 1), "These draws",
    "Draw fewer, or use sample_interactions(), which skips the zeros."
  )
  with_optional_seed(seed, draw_law(object, nsim, snapshots))
}

with_optional_seed <- function(seed, code) {
  if (is.null(seed)) {
    return(code)
  }
  with_seed(check_count(seed, min = -.Machine$integer.max), code)
}

draw_law <- function(law, n, snapshots) {
  if (is.null(snapshots) || law_shape(law) != "value") {
    return(law_draw(law, n, snapshots = snapshots))
  }
  matrix(law_draw(law, as.double(n) * snapshots), n, snapshots)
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
