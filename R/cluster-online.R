#' Cluster contacts over time, one snapshot after another
#'
#' Algorithms 2 and 3 of Avrachenkov, Dreveton and Leskelä (2022). Each pair is
#' taken to turn on and off as a Markov chain, with one law within blocks and
#' another between them. After each snapshot, a *sweep* moves every node to the
#' block that makes its pairs' past likeliest. The result is that of an
#' [online_sbm()] stream made from the same seed and given the same data.
#'
#' @inheritSection online_sbm Refits
#' @inheritParams online_sbm
#' @param x Contacts over time, with `NA` where unobserved: anything that
#'   [as_interactions()] takes. Without a `family`, values are 0 or 1.
#' @param ... Passed to [as_interactions()].
#' @return A factor with levels `"1"` to `"k"`, named by node. Blocks keep the
#'   numbers that they had at the start. The columns of a bipartite network
#'   have `k` more.
#' @inherit online_sbm references
#' @family online clustering
#' @examples
#' set.seed(1)
#' within <- law_markov(density = 0.05, persistence = 0.7)
#' between <- law_markov(density = 0.05, persistence = 0.3)
#' x <- sample_interactions(sbm_model(80, 2, within, between, snapshots = 30))
#' table(cluster_online(x, 2), planted_labels(x))
#'
#' # Algorithm 2 as printed.
#' found <- cluster_online(x, 2, within, between, refit = FALSE)
#' classification_error(found, planted_labels(x))
#' @export
cluster_online <- function(x, k, within = NULL, between = NULL,
                           init = "spectral", every = 1, sweep = "sequential",
                           refit = TRUE, ..., family = NULL, half_life = Inf,
                           transitions = "all") {
  timeline <- list(snapshots = 0L, family = check_stream_family(family))
  batch <- read_batch(x, timeline, ...)$contacts
  if (batch$n == 0L) {
    raise_error(
      "data", "There are no rows in `x`.",
      remedy = "Give at least one row with two nodes."
    )
  }
  nodes <- list(
    names = batch$nodes, side = side_of_nodes(batch), numbered = FALSE
  )
  stream <- new_stream(
    nodes, k, within, between, init, every, sweep, refit, family, half_life,
    is_directed(batch), transitions
  )
  if (!is.null(stream$within$marks)) {
    check_stream_values(stream, batch$nodes, batch)
  }
  stream <- advance_stream(stream, batch)
  if (all(is.na(batch$value %||% batch$from))) {
    warn_no_signal("there are no contacts")
  } else if (is.null(stream$family) && sum(stream$pooled[-c(2L, 6L), ]) == 0) {
    warn_no_signal("every pair is always in contact")
  } else if (ncol(stream$trace) == 0L) {
    warn_no_sweep(stream)
  }
  stream_labels(stream)
}

warn_no_sweep <- function(stream) {
  raise_warning(
    "data", "These labels are only the start: the first sweep is at snapshot ",
    format_count(max(stream$every, 2L)), ", and `x` has ",
    count_of(stream$snapshots, "snapshot"), ".",
    remedy = "Give more snapshots, lower `every`, or use cluster_sbm()."
  )
}
