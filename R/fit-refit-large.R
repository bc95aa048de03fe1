# Refits of a large stream, where a search costs far more than the sweeps that it
# is to help, and would mostly be spent before there is anything to find.

# A signal that is a fifth above the threshold of detection grows from chance
# among a million nodes within about so many sweeps.
refit_sweeps <- 30L
least_signal <- 1.2

#' The first sound fit, from the cheapest start to the dearest
#'
#' @param present The stream's labelling.
#' @return A fitted model, or `NULL` if no blocks show yet.
#' @noRd
fit_large_stream <- function(problem, present) {
  model <- problem$given %||% null_models(problem)[[1L]]
  searched <- \() fit_if_signal_shows(problem, model, present$blocks)
  # Labels that sweeps have fitted to noise would lead estimated laws astray.
  if (is.null(problem$given) && !is_clear_labelling(model, present)) {
    return(fit_from_mixture(problem, model, present$blocks) %||% searched())
  }
  fit <- settled_fit(problem, model, present)
  if (is_clear(fit)) fit else searched() %||% fit
}

is_clear_labelling <- function(model, labelling) {
  evidence <- estimate_kernel(model$network, labelling)$evidence
  is_clear(c(labelling, list(
    model = model, criterion = evidence + model$offset
  )))
}

# `NULL` if the messages still churn, since their evidence then means nothing.
settled_fit <- function(problem, model, start) {
  fit <- propagate(problem, model, start, FALSE, refit_sweeps)
  if (fit$change < 20 * belief_tolerance && has_evidence(fit)) fit
}

# The first feature is whether pairs meet, and gets the most patience.
fit_if_signal_shows <- function(problem, model, blocks) {
  frame <- problem$frame
  model$features <- model_features(frame, model$components)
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

# Whatever the labels, the pairs' paths are a mixture of the two laws. If these
# differ in persistence, many pairs tell them apart long before any eigenvector
# does. They then say whether blocks can be detected, and in which direction.
fit_from_mixture <- function(problem, model, blocks) {
  frame <- problem$frame
  path <- frame$layers[[1L]]$path
  counts <- pooled_counts(frame, path)
  layout <- type_layout(frame, lapply(model$components, `[[`, "variable"))
  k <- blocks[1L]
  for (contrast in mixture_contrasts(path$values, counts, 1 / k)) {
    # The threshold of Kesten and Stigum is 1.
    signal <- 2 * sum(counts * contrast^2) / (frame$n * k^2)
    if (signal > least_signal) {
      weights <- by_type(path, as.matrix(contrast - contrast[1L]), layout)
      model$features <- list(values = weights, degree = 1L)
      direction <- feature_spectrum(frame, model, 1, 1L, "LA", patient = FALSE)
      start <- spectral_labelling(frame, model, direction, blocks)
      fit <- settled_fit(problem, model, start)
      if (!is.null(fit)) {
        return(fit)
      }
    }
  }
}

#' Fit two Markov chains to paths, without labels
#'
#' Contacts may last longer within blocks or between them, so there are two
#' fits. Those that beat one chain by BIC are kept, the likelier first.
#'
#' @param paths,counts A table of paths, and how many pairs have each.
#' @param share Number: the share of the pairs that is within blocks.
#' @return List of vectors: each path's chance within blocks less that between,
#'   over its chance in all.
#' @noRd
mixture_contrasts <- function(paths, counts, share) {
  ones <- cbind(paths$first == 1, paths$n01, paths$n11)
  zeros <- cbind(paths$first == 0, paths$n00, paths$n10)
  log_chance <- function(logits) {
    ones %*% stats::plogis(logits, log.p = TRUE) +
      zeros %*% stats::plogis(-logits, log.p = TRUE)
  }
  pooled <- log((colSums(ones * counts) + 0.5) / (colSums(zeros * counts) + 0.5))
  one_chain <- drop(log_chance(pooled))
  # Each of the two chains' likelihood over that of the pooled one.
  ratios <- function(shifts) {
    logs <- log_chance(pooled + matrix(shifts, 3L)) - one_chain
    exp(pmin(pmax(logs, -most_evidence), most_evidence))
  }
  mixed <- \(ratios) drop(ratios %*% c(share, 1 - share))
  fits <- lapply(c(0.5, -0.5), function(longer) {
    stats::nlminb(
      c(0, 0, longer, 0, 0, -longer), \(x) -sum(counts * log(mixed(ratios(x))))
    )
  })
  # With two blocks the fits are mirror images, which differ only by rounding.
  gains <- -vapply(fits, `[[`, 0, "objective") - c(0, 1)
  ranked <- order(-gains)
  lapply(fits[ranked[gains[ranked] > 1.5 * log(sum(counts))]], function(fit) {
    found <- ratios(fit$par)
    (found[, 1L] - found[, 2L]) / mixed(found)
  })
}
