refit_sweeps <- 31L

#' Labels fitted afresh from a stream's counts
#'
#' The within/between model of [fit_sbm()], since that is the stream's, by the
#' cheap part of its search: a stream refits many times.
#'
#' @param counts Shaped as the result of [transition_counts()].
#' @param within,between Markov laws, or `NULL` to estimate them.
#' @return Integer labels.
#' @noRd
refit_labels <- function(counts, k, within = NULL, between = NULL) {
  choices <- list(restarts = 1L)
  problem <- if (is.null(within)) {
    frame <- layers_frame(list(path_layer(counts)))
    learning_problem(frame, list(as_family("auto")), choices, degree = 2L)
  } else {
    known_problem(chain_scores(counts, list(within, between)), choices)
  }
  if (!is.null(problem$flat)) {
    return(arbitrary_labels(counts$n, k))
  }
  fit <- if (is.null(within)) fit_stream_model else fit_known
  likeliest_blocks(fit(problem, k)$beliefs)
}

# A Markov chain, unless the nodes differ in activity. Real contacts do, and
# then they also come in bursts that would mislead a chain.
fit_stream_model <- function(problem, k) {
  frame <- problem$frame
  candidate <- list(
    frame = frame, k = k, structure = "homogeneous",
    parts = chain_parts(frame, frame$layers[[1L]])
  )
  starts <- feature_starts(
    frame, problem$features, problem$directions, k, "homogeneous"
  )
  fitted <- best_run(candidate, starts, refit_sweeps)
  labels <- likeliest_blocks(fitted$beliefs)
  uneven <- activity_screen(frame, labels)
  if (any(unlist(uneven))) {
    uneven[[1L]] <- c(presence = TRUE, weights = FALSE)
    candidate$frame <- pairwise_frame(frame)
    candidate$parts <- first_parts(
      frame_recipe(candidate$frame, problem$families, uneven)
    )
    starts <- c(strength_starts(frame, k)[1L], list(labels))
    fitted <- best_run(candidate, starts, refit_sweeps)
  }
  if (k > 2L) merge_and_split(fitted, thorough = FALSE) else fitted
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
