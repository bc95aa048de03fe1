#' Labels fitted afresh from a stream's counts
#'
#' The within/between model of [fit_sbm()], since that is the stream's.
#'
#' @param counts Shaped as the result of [transition_counts()].
#' @param within,between Markov laws, or `NULL` to estimate them.
#' @return Integer labels.
#' @noRd
refit_labels <- function(counts, k, within = NULL, between = NULL) {
  choices <- list(
    structure = "homogeneous", degree_correction = "auto", restarts = 1L
  )
  problem <- if (is.null(within)) {
    frame <- layers_frame(list(path_layer(counts)))
    learning_problem(frame, list(as_family("auto")), choices)
  } else {
    known_problem(chain_scores(counts, list(within, between)), choices)
  }
  if (!is.null(problem$flat)) {
    return(arbitrary_labels(counts$n, k))
  }
  likeliest_blocks(best_by(fit_blocks(problem, k), "criterion")$beliefs)
}

chain_scores <- function(counts, laws) {
  off <- list(
    first = 0L, n00 = counts$snapshots - 1L, n01 = 0L, n10 = 0L, n11 = 0L
  )
  new_scores(
    counts, lapply(laws, law_chain_terms, counts),
    vapply(laws, law_chain_terms, 0, off)
  )
}
