# Blocks make pairs unlike, and so fit unlike pairs better than one law does
# even where no label can be told. A fit whose labels are in doubt must
# therefore also beat the *pair mixture*: its own laws, drawn anew by each pair.

mixture_steps <- 30L

#' A run of propagation, after that comparison
#'
#' @return The run. If the mixture is the better model without blocks, the run
#'   also has the `mixture`, with its `criterion` and `contrast`. A run that
#'   falls short of it is put as far below the null, which a fit can report.
#' @noRd
against_pair_mixture <- function(problem, model, run) {
  if (!needs_pair_mixture(problem, model, run)) {
    return(run)
  }
  own <- run$log_likelihood - model$log_likelihood_offset
  mixture <- .Call(
    C_fit_pair_mixture, model$network, run$labels, run$blocks,
    list(
      coefficients = run$kernel$coefficients, log_shares = run$log_shares,
      steps = mixture_steps, rival = own
    ),
    thread_count()
  )
  # The two have the same parameters, and so pay alike for them.
  lead <- own - mixture$log_likelihood - transition_price(problem$frame) -
    block_prior_odds(problem$frame, run$blocks)
  if (run$criterion - lead > model$null_criterion) {
    run$mixture <- list(
      criterion = run$criterion - lead,
      contrast = within_contrast(problem$frame, mixture$counts, run)
    )
    if (lead <= 0) {
      run$criterion <- model$null_criterion + lead
      run$mixture <- if (allows_any_departure(model)) run$mixture
    }
  }
  run
}

# The terms of a polynomial are a likelihood only near the pooled shape. A
# mixture can go far from that, and then says nothing of any other fit.
allows_any_departure <- function(model) {
  !any(vapply(model$components, \(x) identical(x$shape, "smooth"), NA))
}

# Labels whose own marginal likelihood beats one block need no such test.
# Neither given laws nor the priors of single nodes were fitted to be a mixture.
needs_pair_mixture <- function(problem, model, run) {
  fitted <- is.null(c(problem$given, problem$log_priors, problem$known))
  odds <- block_prior_odds(problem$frame, run$blocks)
  fitted && odds > 0 && max(run$blocks) <= most_spectral_blocks &&
    run$criterion + odds > model$null_criterion &&
    labels_criterion(model, run) < model$null_criterion
}

# Gives `fit` the best of the mixtures that were met, if any was. A fit that has
# beaten its own must beat that too.
with_best_mixture <- function(fit, ...) {
  met <- Filter(length, lapply(list(...), `[[`, "mixture"))
  fit$mixture <- if (length(met) > 0L) best_by(met, "criterion")
  null <- fit$model$null_criterion
  if (beats_one_block(fit) && isTRUE(fit$criterion < fit$mixture$criterion) &&
        labels_criterion(fit$model, fit) < null) {
    lead <- fit$mixture$criterion - null
    beaten <- fit$rows$criterion > null + 1e-6
    fit$rows$criterion[beaten] <- fit$rows$criterion[beaten] - lead
    fit$criterion <- fit$criterion - lead
  }
  fit
}

# Laws under which labels can just be told lie in the window of the phase
# transition, which is N^(-1/3) as wide as that of the laws where they cannot.
transition_price <- function(frame) {
  log(frame$n) / 3
}

# The log prior odds against so many blocks, beside one on each side or the
# groups that are `known`.
block_prior_odds <- function(frame, blocks, known = NULL) {
  nodes <- side_sizes(frame) / frame[["epochs"]] %||% 1L
  sum((blocks - known %||% 1L) * log(nodes) / 2)
}

# By type of pair, its chance of lying within a block, less that of any pair.
# There are no `counts` where the types are too many for a table.
within_contrast <- function(frame, counts, run) {
  if (frame$row_nodes > 0L || is.null(counts)) {
    return(NULL)
  }
  counts <- matrix(counts, run$blocks^2)
  within <- colSums(counts * c(diag(run$blocks)))
  all <- colSums(counts)
  ifelse(all > 0, within / all - sum(exp(2 * run$log_shares)), 0)
}

#' Spectral starts from a pair mixture, if there is one
#'
#' Its contrast is the best feature if the mixture is right, but a mixture may
#' have taken the laws within and between for each other. So there is a start
#' from each end.
#' @noRd
mixture_starts <- function(frame, model, mixture, blocks) {
  if (is.null(mixture$contrast)) {
    return(NULL)
  }
  contrast <- chain_contrast(frame, model, blocks) %||% mixture$contrast
  # The contrast is that of a whole pair, with both its arcs.
  frame$directed <- FALSE
  lapply(c(1, -1), function(sign) {
    contrast_labelling(frame, model, sign * contrast, blocks, "LA")
  })
}

# Rare contacts barely tell how often each of two chains begins a spell, and EM
# stops far from the maximum. A lone chain's few parameters are found directly.
chain_contrast <- function(frame, model, blocks) {
  roles <- component_roles(model)
  if (frame$directed || !identical(roles, "path")) {
    return(NULL)
  }
  path <- model$components[[1L]]$variable
  counts <- pooled_counts(frame, path)
  found <- mixture_contrasts(path$values, counts, 1 / blocks)
  if (length(found) > 0L) {
    weights <- as.matrix(found[[1L]] - found[[1L]][1L])
    by_type(path, weights, type_layout(frame, list(path)))
  }
}

# `contrast` is a feature, by type.
contrast_labelling <- function(frame, model, contrast, blocks, which) {
  model$features <- list(
    tables = list(new_type_table(as.matrix(contrast))), degree = 1L
  )
  direction <- feature_spectrum(frame, model, 1, 1L, which)
  spectral_labelling(frame, model, direction, blocks)
}

#' Fit two Markov chains to paths, without labels
#'
#' Whatever the labels, the paths are a mixture of the two laws. If these differ
#' in persistence, many pairs tell them apart long before an eigenvector does.
#' Contacts may last longer within blocks or between them, so there are two
#' fits. Those that beat one chain by BIC are kept, the likelier first.
#'
#' @param paths,counts A table of paths, and how many pairs have each.
#' @param share Number: the share of the pairs that is within blocks.
#' @return List of contrasts: for each path, its chance within blocks less that
#'   between, over its chance in all.
#' @noRd
mixture_contrasts <- function(paths, counts, share) {
  ones <- cbind(paths$first == 1, paths$n01, paths$n11)
  zeros <- cbind(paths$first == 0, paths$n00, paths$n10)
  log_chance <- function(logits) {
    ones %*% stats::plogis(logits, log.p = TRUE) +
      zeros %*% stats::plogis(-logits, log.p = TRUE)
  }
  pooled <- log(colSums(ones * counts) + 0.5) -
    log(colSums(zeros * counts) + 0.5)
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
  # Sparse paths fit both alike, and longer contacts within are then likelier.
  gains <- -vapply(fits, `[[`, 0, "objective") - c(0, 1)
  ranked <- order(-gains)
  lapply(fits[ranked[gains[ranked] > 1.5 * log(sum(counts))]], function(fit) {
    found <- ratios(fit$par)
    (found[, 1L] - found[, 2L]) / mixed(found)
  })
}
