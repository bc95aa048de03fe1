# Choosing the number of blocks.

#' Fit each number of blocks, and keep the best
#'
#' @param k Rising integers, or `NULL` to go on while the criterion rises.
#' @return The `best` fitted candidate, and the `selection` table.
#' @noRd
scan_blocks <- function(problem, k) {
  open <- is.null(k)
  most <- min(problem$frame$n, size_limits[["blocks"]])
  if (open) {
    k <- seq_len(if (is.null(problem$flat)) min(most, 3L) else 1L)
  }
  best <- NULL
  selection <- NULL
  while (length(k) > 0L) {
    wave <- map_tasks(k, blocks_task(problem), "Choosing the number of blocks")
    best <- best_by(c(best, lapply(wave, `[[`, "best")), "criterion") |> list()
    selection <- do.call(rbind, c(list(selection), lapply(wave, `[[`, "rows")))
    further <- if (open && is.null(problem$flat)) {
      min(most, best[[1L]]$k + 2L + best[[1L]]$k %/% 8L) - max(k)
    }
    k <- max(k) + seq_len(max(0L, further))
  }
  rownames(selection) <- NULL
  list(best = best[[1L]], selection = selection, flat = problem$flat)
}

# The task returns only what the fit keeps, since it may come from a worker.
blocks_task <- function(problem) {
  function(k) {
    if (!is.null(problem$flat)) {
      problem$starts <- list(arbitrary_labels(problem$frame$n, k))
    }
    fits <- lapply(fit_blocks(problem, k), finish_candidate)
    columns <- c(
      "k", "structure", "degree_correction", "log_likelihood", "df",
      "criterion", "converged"
    )
    rows <- do.call(rbind, lapply(fits, function(fit) list2DF(fit[columns])))
    # Structures compete as starts do. Degree correction must earn its place.
    sides <- split(fits, vapply(fits, \(fit) fit$frame$pairwise, NA))
    best <- best_by(lapply(sides, \(side) ranked(side)[[1L]]), "criterion")
    if (is.null(best$known)) {
      best$layers <- describe_layers(best)
    }
    list(
      best = best[c(columns, "beliefs", "shares", "sweeps", "layers")],
      rows = distinct_models(rows)
    )
  }
}

# A search that is offered node activity may decline it, and so repeat a model.
distinct_models <- function(rows) {
  by_criterion <- order(-rows$criterion)
  again <- duplicated(rows[by_criterion, c("structure", "degree_correction")])
  rows[sort(by_criterion[!again]), ]
}

finish_candidate <- function(fitted) {
  baseline <- fitted$known$baseline %||% 0
  fitted$log_likelihood <- fitted$log_likelihood + baseline
  fitted$criterion <- fitted$criterion + baseline
  fitted$degree_correction <- any(vapply(fitted$parts, has_activity, NA))
  fitted
}
