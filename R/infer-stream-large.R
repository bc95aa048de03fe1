# Refits of a large stream, where a search costs far more than the sweeps that
# it is to help, and would mostly be spent before there is anything to find.

# A signal that is a fifth above the threshold of detection grows from chance
# among a million nodes within about so many sweeps.
refit_sweeps <- 30L
least_signal <- 1.2

# A stream takes only the labels, which settle long before the beliefs do.
label_tolerance <- 0.01

# Clear labels need only hear from their near neighbours.
polishing_sweeps <- 3L

#' Try the starts in order of cost, and keep the first fit that converges
#'
#' @param present The stream's labelling.
#' @return A fitted model. If no blocks show yet, just the `growth` of the data
#'   at which they should, which may be `Inf`.
#' @noRd
fit_large_stream <- function(problem, present) {
  if (!is.null(problem$given)) {
    return(fit_given_chains(problem, present))
  }
  model <- null_models(problem)[[1L]]
  if (is_clear_labelling(model, present)) {
    return(propagate(
      problem, model, present, FALSE, polishing_sweeps, label_tolerance
    ))
  }
  # Labels that sweeps have fitted to noise would lead estimated laws astray.
  path <- problem$frame$layers[[1L]]$path
  counts <- pooled_counts(problem$frame, path)
  contrasts <- mixture_contrasts(path$values, counts, 1 / present$blocks[1L])
  signals <- vapply(contrasts, signal_strength, 0, counts, present)
  fit <- NULL
  for (contrast in contrasts[signals > least_signal]) {
    fit <- fit %||% fit_along_contrast(problem, model, contrast, present$blocks)
  }
  fit %||% fit_if_signal_shows(problem, model, present$blocks) %||%
    growth_to_detection(signals)
}

#' The signal in units of the threshold of Kesten and Stigum
#'
#' @param contrast,counts Per kind of pair: its chance within blocks less that
#'   between, over its chance in all; and the number of such pairs.
#' @noRd
signal_strength <- function(contrast, counts, labelling) {
  2 * sum(counts * contrast^2) /
    (length(labelling$labels) * labelling$blocks[1L]^2)
}

# A signal grows in proportion to the data. It is given the same margin again.
growth_to_detection <- function(signals) {
  list(growth = least_signal^2 / max(signals[signals <= least_signal], 0))
}

# Laws that are held fixed cannot fit noise, so any labels will do as a start.
# Those of more than two blocks may be trapped, though.
fit_given_chains <- function(problem, present) {
  evidence <- problem$frame$layers[[1L]]$value
  ratio <- exp(pmin(evidence$values, most_evidence))
  signal <- signal_strength(
    replace((ratio - 1) / (1 + (ratio - 1) / present$blocks), is.na(ratio), 0),
    pooled_counts(problem$frame, evidence), present
  )
  if (signal <= least_signal) {
    return(growth_to_detection(signal))
  }
  fit <- propagate(problem, problem$given, present, FALSE, refit_sweeps)
  better_fit(fit, if (present$blocks > 2L) {
    fit_if_signal_shows(problem, problem$given, present$blocks)
  })
}

is_clear_labelling <- function(model, labelling) {
  is_clear(c(labelling, list(
    model = model, criterion = labels_criterion(model, labelling)
  )))
}

# The first feature is whether pairs meet, and gets the most patience.
fit_if_signal_shows <- function(problem, model, blocks) {
  frame <- problem$frame
  model <- with_model_features(frame, model)
  degree <- model$features$degree
  for (feature in which(degree == 1L)) {
    patient <- feature == 1L
    direction <- feature_spectrum(
      frame, model, as.double(seq_along(degree) == feature), 1L,
      leading_end(frame),
      patient = patient
    )
    if (stands_out(direction$values, frame, margin = 2 * !patient)) {
      start <- spectral_labelling(frame, model, direction, blocks)
      return(fit_model(problem, model, block_range(blocks), start))
    }
  }
}

# `NULL` if the messages do not converge, since they then give no evidence.
fit_along_contrast <- function(problem, model, contrast, blocks) {
  frame <- problem$frame
  layout <- type_layout(frame, lapply(model$components, `[[`, "variable"))
  weights <- as.matrix(contrast - contrast[1L])
  # A mixture of two equal shares cannot tell which chain is the one within.
  start <- contrast_labelling(
    frame, model, by_type(frame$layers[[1L]]$path, weights, layout), blocks,
    leading_end(frame)
  )
  fit <- propagate(problem, model, start, FALSE, refit_sweeps, label_tolerance)
  if (fit$change < label_tolerance && beats_one_block(fit)) fit
}
