# From a problem to its best fitted model. vignette("method") has the
# statistics.

#' The best fit over several ranges of blocks
#'
#' @return The fitted model, whose `rows` are all the candidates, and whose
#'   `evidence` is against the best model without blocks.
#' @noRd
fit_problem <- function(problem, ranges) {
  models <- if (is.null(problem$given)) {
    null_models(problem)
  } else {
    list(problem$given)
  }
  fits <- lapply(ranges, fit_range, problem = problem, models = models)
  best <- Reduce(better_fit, fits)
  null <- max(vapply(c(models, list(best$model)), `[[`, 0, "null_criterion"))
  with_evidence(problem, best, null)
}

# The one definition of a fit's evidence: the log Bayes factor against the best
# model without blocks, whose criterion is `null` unless it is a pair mixture.
with_evidence <- function(problem, fit, null) {
  null <- max(null, if (beats_one_block(fit)) fit$mixture$criterion)
  odds <- block_prior_odds(problem$frame, fit$blocks, problem$known$groups)
  fit$null <- null
  fit$evidence <- if (any(fit$blocks > 1L)) fit$criterion + odds - null else 0
  fit
}

# The best model without blocks for each setting of the degree correction. Under
# "auto" each component has activity or not, as its evidence says.
null_models <- function(problem) {
  choose <- function(activity) {
    choose_model(problem, one_block(problem$frame), list(activity = activity))
  }
  model <- choose(problem$degree_correction)
  both <- model$active && !isTRUE(problem$degree_correction)
  c(list(model), if (both) list(choose(FALSE)))
}

fit_range <- function(problem, models, range) {
  fit <- infer(problem, models[[1L]], range)
  for (plain in models[-1L]) {
    if (could_do_without_activity(problem, plain, fit)) {
      found <- infer(problem, plain, range)
      merged <- with_degrees_merged(problem, models[[1L]], range, found)
      # A fit with an empty block has fewer than were asked for.
      better <- if (has_empty_block(fit)) better_start else better_fit
      fit <- better(fit, merged)
    }
  }
  fit <- with_markov_chain(problem, models[[1L]], range, fit)
  fit <- with_whole_family(problem, models[[1L]], range, fit)
  fit <- with_tied_effects(problem, models[[1L]], range, fit)
  fit <- against_same_offer(problem, models[[1L]], range, fit)
  with_every_count(problem, fit, range)
}

# Given blocks, node effects are offered without a test of whether nodes differ.
# They come with families of their own, which may suit the data better in any
# case. So the model without blocks gets the same offer.
against_same_offer <- function(problem, null, range, fit) {
  active_roles <- function(model) {
    components <- Filter(\(x) x$active, model$components)
    paste(component_layers(components), vapply(components, `[[`, "", "role"))
  }
  if (!all(active_roles(fit$model) %in% active_roles(null))) {
    offer <- c(null$offer, untested = TRUE)
    null <- choose_model(problem, one_block(problem$frame), offer)
    fit$model <- with_null(fit$model, null)
  }
  best <- best_by(list(null, fit$model), "null_criterion")
  or_one_block(problem, best, range, fit)
}

# Activity can hide blocks, so the model without it gets a search of its own.
# That makes blocks of the degrees, and is the slowest of all. Where it is not
# cheap, it is left out if activity is needed beside the blocks that were found.
could_do_without_activity <- function(problem, plain, fit) {
  if (is_cheap(problem, fit) || !beats_one_block(fit) || !fit$model$active) {
    return(TRUE)
  }
  criterion <- labels_criterion(model_at(problem, plain, fit), fit)
  is_within_reach(problem, criterion, fit)
}

# Without activity no block is hidden, but each may have been cut in two by its
# nodes' degrees. So half as many blocks are tried with it.
with_degrees_merged <- function(problem, null, range, fit) {
  most <- pmax(range$fewest, (fit$blocks + 1L) %/% 2L)
  if (all(most == 1L) || all(most == fit$blocks) || !is_cheap(problem, fit)) {
    return(fit)
  }
  found <- find_labels(
    problem, active_model(problem, null, fit), block_range(range$fewest, most),
    as_start(fit)
  )
  better_fit(fit, improve(problem, null, range, found))
}

active_model <- function(problem, null, fit) {
  null$offer$activity <- TRUE
  model_at(problem, null, fit)
}

# Could a search from a labelling with this `criterion` pass a `fit`? It is
# taken to gain at most 1 a node, which is the order of a label's entropy.
is_within_reach <- function(problem, criterion, fit) {
  criterion + problem$frame$n > labels_criterion(fit$model, fit)
}

# Blocks that have not been found make counts look like a hurdle's, which may
# then see no need of them. So one law for all counts gets a search of its own.
with_whole_family <- function(problem, null, range, fit) {
  is_hurdle <- function(x) {
    x$role == "weights" && x$name != "categorical" && x$variable$unit > 0
  }
  if (!beats_one_block(fit) || !is.null(problem$init) ||
        !is_cheap(problem, fit) ||
        !any(vapply(fit$model$components, is_hurdle, NA))) {
    return(fit)
  }
  whole <- null
  whole$offer$whole <- TRUE
  model <- model_at(problem, whole, fit)
  if (identical(component_roles(model), component_roles(fit$model))) {
    return(fit)
  }
  found <- find_labels(problem, model, range, as_start(fit))
  if (beats_one_block(found)) {
    better_fit(fit, improve(problem, null, range, found))
  } else {
    fit
  }
}

# In the same way they make Markov chains look like spells of other lengths, and
# only a chain's few parameters can show the faintest blocks.
with_markov_chain <- function(problem, null, range, fit) {
  if (beats_one_block(fit) || null$active ||
        !"duration" %in% component_roles(null)) {
    return(fit)
  }
  offer <- list(activity = FALSE, marginal = TRUE)
  chain <- choose_model(problem, one_block(problem$frame), offer)
  better_fit(fit, infer(problem, chain, range))
}

component_roles <- function(model) vapply(model$components, `[[`, "", "role")

# Are searches so quick that every model can have one?
is_cheap <- function(problem, fit) {
  sweep_work(problem, fit) <= spare_work &&
    max(fit$blocks) <= most_spectral_blocks
}

#' The best fit from one model without blocks
#'
#' That model is chosen without blocks so that it cannot fit their noise. Only
#' blocks with evidence may change it, or labels that were given or that an
#' eigenvalue hints at.
#' @noRd
infer <- function(problem, null, range) {
  fit <- find_labels(problem, null, range)
  if (!is.null(problem$given)) {
    return(fit)
  }
  first <- if (is_exact(null) || !beats_one_block(fit)) fit
  start <- if (!beats_one_block(fit)) fit$hint %||% problem$init
  model <- if (!is.null(start)) model_at(problem, null, start)
  if (!is.null(model) && is_new_model(model, null)) {
    # A greedy search would make blocks of the pairs that its terms overstate.
    fit <- if (allows_any_departure(model)) {
      find_labels(problem, model, range, start)
    } else {
      propagate(problem, model, as_start(start), FALSE)
    }
    first <- better_fit(first, if (!beats_one_block(fit)) fit)
  }
  best <- better_fit(
    first, if (beats_one_block(fit)) improve(problem, null, range, fit)
  )
  or_one_block(problem, null, range, best)
}

#' Alternate between the model and the labels
#'
#' A model that is fitted given some labels is exact for those. A search under
#' it proposes other labels, which are scored under the model fitted to them.
#' @noRd
improve <- function(problem, null, range, fit) {
  best <- NULL
  repeat {
    kept <- keeps_components(problem, fit, best)
    model <- if (kept) {
      refit_model(problem, fit$model, beliefs_of(fit, problem$structures))
    } else {
      model_at(problem, null, fit)
    }
    if (!is_new_model(model, fit$model)) {
      return(better_fit(best, fit))
    }
    scored <- rescore(problem, model, fit)
    # A model that changes nothing is not worth a slow search.
    before <- best %||% if (!is_cheap(problem, fit)) fit
    rose <- has_gained(problem, scored, before)
    best <- better_fit(best, scored)
    if (!rose || !is.null(problem$init)) {
      return(best)
    }
    fit <- find_labels(problem, model, range, later_start(scored, kept))
    if (!is_worth_scoring(problem, fit, scored)) {
      return(with_lesser_rows(best, fit))
    }
  }
}

# Components are chosen anew when the number of blocks has changed, or where
# that is slow, when it has doubled or halved.
keeps_components <- function(problem, fit, before) {
  change <- max(abs(log2(fit$blocks / before$blocks %||% Inf)))
  change == 0 || (change < 1 && !is_cheap(problem, fit))
}

# These effects understate the likelihood of another number of blocks.
is_worth_scoring <- function(problem, fit, before) {
  other <- !identical(fit$blocks, before$blocks) && is_cheap(problem, fit)
  beats_one_block(fit) && (other || has_gained(problem, fit, before))
}

has_gained <- function(problem, fit, before) {
  is.null(before) || fit$criterion > before$criterion + negligible_gain(problem)
}

# The greedy search too ends at a gain of a hundredth for each node.
negligible_gain <- function(problem) problem$frame$n / 100

find_labels <- function(problem, model, range, start = NULL) {
  if (is.null(problem$init)) {
    return(fit_model(problem, model, range, start))
  }
  fit <- propagate(problem, model, problem$init, FALSE)
  if (beats_one_block(fit) || !is.null(problem$known) ||
        length(range$most) > 1L) {
    return(fit)
  }
  # Blocks too small to estimate a law from must be merged before they can move.
  model <- with_model_features(problem$frame, model)
  problem$restarts <- 1L
  merged <- if (length(model$features$degree) > 0L) {
    search_labels(problem, model, block_range(1L, range$most), problem$init)
  }
  if (!isTRUE(merged$blocks > 1L)) {
    return(fit)
  }
  start <- list(labels = merged$labels, blocks = range$most)
  better_fit(fit, propagate(problem, model, start, FALSE))
}

# The model of highest evidence given a fit's beliefs, or a labelling.
model_at <- function(problem, null, fit) {
  model <- choose_model(
    problem, beliefs_of(fit, problem$structures), null$offer
  )
  with_null(model, null)
}

# Effects are fitted under the richest of the `structures`.
beliefs_of <- function(fit, structures) {
  richest <- stored_structures[max(match(structures, stored_structures))]
  c(as_start(fit), list(beliefs = fit[["beliefs"]], structure = richest))
}

# A model that was fitted with blocks is worse without them than `null` is, and
# its blocks must beat that.
with_null <- function(model, null) {
  lead <- max(null$null_criterion - model$null_criterion, 0)
  model$null_criterion <- model$null_criterion + lead
  model$null_log_likelihood <- model$null_log_likelihood + lead
  model
}

is_new_model <- function(model, before) {
  !is_exact(model) || !identical(model_key(model), model_key(before))
}

# A fit's labels under another model. It keeps the candidates that fall short.
rescore <- function(problem, model, fit) {
  scored <- propagate(problem, model, as_start(fit), is_clear(fit))
  with_lesser_rows(with_best_mixture(scored, scored, fit), fit)
}

# Keeps the candidates of a fit that was `replaced`, unless they would seem to
# be the better choice.
with_lesser_rows <- function(fit, replaced) {
  lesser <- replaced$rows$criterion < fit$criterion
  fit$rows <- rbind(fit$rows, replaced$rows[lesser, ])
  fit
}

# Under a full kernel the blocks have mean activities of their own. A simpler
# structure leaves those to the nodes, and so needs effects of its own. Under it
# activity may pay where it did not before.
with_tied_effects <- function(problem, null, range, fit) {
  dropped <- null$active && !fit$model$active && is_cheap(problem, fit)
  model <- tied_model(
    problem, fit, if (dropped) active_model(problem, null, fit) else fit$model
  )
  if (is.null(model)) {
    return(fit)
  }
  problem$structures <- model$structures
  tied <- propagate(problem, model, as_start(fit), is_clear(fit))
  # Its cells cost less, so it may have use for more blocks.
  if (beats_one_block(tied) && is.null(problem$init) &&
        (tied$criterion > fit$criterion || is_cheap(problem, fit))) {
    found <- find_labels(problem, model, range, as_start(tied))
    tied <- if (has_gained(problem, found, tied)) {
      better_fit(tied, improve(problem, null, range, found))
    } else {
      with_lesser_rows(tied, found)
    }
  }
  better_fit(fit, tied)
}

# The best under a fit's labels, or `NULL` if none is within its reach. A term
# may take a simpler structure than its effects were fitted under, so the
# richest comes first, and the simpler cannot do much better.
tied_model <- function(problem, fit, model) {
  tied <- setdiff(problem$structures, "full")
  if (any(fit$blocks == 1L) || length(problem$structures) == 1L ||
        !model$active) {
    return(NULL)
  }
  found <- list()
  for (i in rev(seq_along(tied))) {
    problem$structures <- tied[seq_len(i)]
    own <- refit_model(problem, model, beliefs_of(fit, tied[i]))
    own$score <- labels_criterion(own, fit)
    if (!is_within_reach(problem, own$score, fit)) {
      break
    }
    found <- c(list(c(own, list(structures = problem$structures))), found)
  }
  if (length(found) > 0L) best_by(found, "score")
}

# The criterion of one labelling, which is a lower bound on that of them all.
labels_criterion <- function(model, labelling) {
  kernel_evidence(model$network, labelling)$evidence + model$offset
}

# Moves can empty several blocks at once, so a descent may pass over a number
# that was asked for. Each of those gets a short search from the one before.
with_every_count <- function(problem, fit, range) {
  if (!range$every_count || length(fit$blocks) > 1L) {
    return(fit)
  }
  model <- with_model_features(problem$frame, fit$model)
  problem$restarts <- 1L
  found <- fit
  missed <- setdiff(range$fewest:range$most, fit$rows$k)
  for (count in if (length(model$features$degree) > 0L) missed) {
    found <- search_labels(problem, model, block_range(count), found)
    if (found$rows$criterion > fit$criterion || !is.null(problem$known)) {
      fit <- better_fit(fit, propagate(problem, model, found, TRUE))
    } else {
      fit$rows <- rbind(fit$rows, found$rows)
    }
  }
  fit
}
