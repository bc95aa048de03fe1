#' Look at a stream
#'
#' @param object,x A stream, from [online_sbm()].
#' @param ... Not used.
#' @return `labels()` gives the current blocks: a factor with levels `"1"` to
#'   `"k"`, named by node. A block keeps its number as the stream goes on.
#'
#'   `coef()` gives a list of two [law_markov()] laws, `within` and `between`:
#'   those that were given, or else the estimates under the current labels.
#'
#'   `summary()` gives a list that prints itself, with the numbers of `nodes`,
#'   `snapshots` and stored `pairs`, the block `sizes`, the `laws`, the pooled
#'   `transitions`, and `last_move`, the latest snapshot at which a label
#'   changed.
#'
#'   `plot()` draws the labels and the estimated chains over time; a large
#'   stream is shown by evenly spaced nodes and snapshots. Like `print()`, it
#'   returns the stream invisibly.
#' @family online clustering
#' @examples
#' set.seed(1)
#' model <- sbm_model(
#'   60, 2, law_markov(0.1, 0.7), law_markov(0.05, 0.3),
#'   snapshots = 20
#' )
#' stream <- update(online_sbm(60, 2), sample_interactions(model))
#' table(labels(stream))
#' coef(stream)
#' summary(stream)
#' plot(stream)
#' @name sbm_stream
NULL

#' @rdname sbm_stream
#' @export
labels.sbm_stream <- function(object, ...) {
  check_no_dots(...)
  stream <- check_stream(object)
  block_factor(stream$labels, stream$k, stream$nodes, renumber = FALSE)
}

#' @rdname sbm_stream
#' @export
coef.sbm_stream <- function(object, ...) {
  check_no_dots(...)
  stream <- check_stream(object)
  if (!is.null(stream$within)) {
    return(list(within = stream$within, between = stream$between))
  }
  outcomes <- estimated_outcomes(stream$pooled)
  list(
    within = outcome_law(outcomes[, 1L]), between = outcome_law(outcomes[, 2L])
  )
}

#' @rdname sbm_stream
#' @method print sbm_stream
#' @export
print.sbm_stream <- function(x, ...) {
  writeLines(stream_overview(summary(x)))
  invisible(x)
}

#' @rdname sbm_stream
#' @method summary sbm_stream
#' @export
summary.sbm_stream <- function(object, ...) {
  stream <- check_stream(object)
  transitions <- t(stream$pooled[3:6, ])
  dimnames(transitions) <- list(c("within", "between"), outcome_names[3:6])
  structure(
    list(
      nodes = stream$n, snapshots = stream$snapshots,
      pairs = ncol(stream$pairs), sizes = tabulate(stream$labels, stream$k),
      laws = coef(stream), learnt = is.null(stream$within),
      transitions = transitions,
      last_move = max(0L, stream$history[1L, ]),
      init = stream$init,
      sweep = if (stream$simultaneous) "simultaneous" else "sequential",
      every = stream$every, refit = stream$refit
    ),
    class = "summary.sbm_stream"
  )
}

stream_overview <- function(facts) {
  laws <- paste0(
    c("Within:  ", "Between: "), vapply(facts$laws, format, ""),
    if (facts$learnt) ", estimated" else ", given"
  )
  c(
    paste0(
      "A stream of ", count_of(facts$nodes, "node"), " in ",
      count_of(length(facts$sizes), "block"), ", after ",
      count_of(facts$snapshots, "snapshot")
    ),
    paste("Sizes:  ", enumerate(format_count(facts$sizes))),
    if (facts$snapshots > 1L || !facts$learnt) {
      utils::head(laws, length(facts$sizes)) # One block has no between.
    }
  )
}

#' @method print summary.sbm_stream
#' @export
print.summary.sbm_stream <- function(x, ...) {
  pace <- if (x$every == 1L) "snapshot" else count_of(x$every, "snapshot")
  writeLines(c(
    stream_overview(x),
    paste0(
      "Method:  ", x$init, " start, a ", x$sweep, " sweep every ", pace, ", ",
      if (x$refit) "with refits" else "no refits"
    ),
    paste("Stored: ", count_of(x$pairs, "pair"))
  ))
  if (x$snapshots > 0L) {
    cat("Labels:  last changed at snapshot ", format_count(x$last_move), "\n\n",
      sep = ""
    )
    print(format_count(x$transitions), quote = FALSE, right = TRUE)
  }
  invisible(x)
}
