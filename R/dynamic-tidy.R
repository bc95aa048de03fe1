#' Estimates, predictions and checks for blocks that change
#'
#' An [sbm_dynamic_fit] has the methods of any fit. This page says what differs.
#' All of them leave out the epochs in which a node was absent.
#'
#' @section Estimates and intervals:
#' `tidy()`, `vcov()` and `confint()` give the laws of a pair from epoch to
#' epoch, or the regression on covariates, and then the transition
#' probabilities. Those are named like `"1->2:transition"`, and at a change
#' point like `"1->2:transition at epoch 7"`. `tidy(fit, "transitions")` gives
#' them alone, and `tidy(fit, "blocks")` is for the last epoch.
#'
#' The errors of the laws are those of [confint.sbm_fit()]. Their independent
#' units are 210 clusters of pairs, each pair with all its epochs, and doubt in
#' the labels comes from 100 draws of each node's whole history. A transition
#' probability has Wilson's interval, for the number of steps whose information
#' that doubt leaves. `vcov()` takes the two kinds to be uncorrelated.
#'
#' [mixing_matrix()] counts a pair in a cell for the time that it spent there.
#' Its means are for a pair that stays in the cell throughout.
#'
#' @section Expected values and predictions:
#' `fitted()` and `predict(pairs = )` are for the sum over all epochs, or for
#' one `epoch`. A pair's own history is not used. An `epoch` beyond the last is
#' a forecast: it starts from the ties that were last seen, the labels follow
#' the common transition matrix, and all else stays as in the last epoch.
#'
#' New nodes must cover the fit's snapshots. Each gets a chain of labels, from
#' the epochs in which it has any contact.
#'
#' @section Simulation and checks:
#' `simulate()` draws a snapshot for each epoch, or with covariates for each of
#' the data's, on the fitted labels. In a longer run the labels go on by the
#' common transition matrix, and the fitted levels, covariates and absences
#' repeat in turn. [goodness_of_fit()] compares such networks with the data,
#' summed alike. [write_report()] adds the flows between blocks, the transitions
#' and the nodes that moved.
#'
#' @param x,object An `sbm_dynamic_fit`.
#' @param component String: `"transitions"`, or as in [tidy.sbm_fit()].
#' @param conf.int,conf.level,exponentiate As in [tidy.sbm_fit()].
#' @param parm,level As in [confint.sbm_fit()].
#' @param ... For `predict()`, as in [predict.sbm_fit()]. Otherwise not used.
#' @return As for a fit of fixed labels. `tidy(fit, "transitions")` has the
#'   blocks `from` and `to`, the `epoch` of a change point or else `NA`, the
#'   expected number of `moves`, and the `estimate`.
#' @examples
#' set.seed(1)
#' model <- sbm_model(
#'   90, 2, law_markov(0.15, 0.5), law_markov(0.02, 0.2),
#'   snapshots = 8
#' )
#' truth <- sample_label_history(model, transition = 0.9)
#' fit <- fit_sbm(sample_interactions(model, truth), 2, dynamic = TRUE)
#' confint(fit)
#' mixing_matrix(fit, unit = 1)
#' predict(fit, pairs = data.frame(from = 1, to = 2:5), epoch = 9)
#' simulate(fit, snapshots = 20)
#' @name sbm_dynamic_methods
NULL

#' @rdname sbm_dynamic_methods
#' @exportS3Method generics::tidy
tidy.sbm_dynamic_fit <- function(x, component = "laws", ..., conf.int = FALSE,
                                 conf.level = 0.95, exponentiate = FALSE) {
  fit <- with_reported_laws(check_dynamic_fit(x))
  alone <- identical(component, "transitions") && !check_flag(exponentiate)
  table <- if (!alone) {
    tidy.sbm_fit(
      fit, component, ...,
      conf.int = conf.int, conf.level = conf.level, exponentiate = exponentiate
    )
  }
  if (!alone && (component != "laws" || exponentiate)) {
    return(table)
  }
  entries <- transition_entries(fit)
  own <- if (alone) {
    entries[c("from", "to", "epoch", "moves", "estimate")]
  } else {
    entries[c("pairs", "term", "estimate")]
  }
  if (check_flag(conf.int)) {
    tails <- interval_tails(conf.level, "conf.level")
    own <- cbind(own, transition_intervals(fit, entries, tails))
  }
  data.table::setDF(data.table::rbindlist(list(table, own), fill = TRUE))
}

#' @rdname sbm_dynamic_methods
#' @export
vcov.sbm_dynamic_fit <- function(object, ...) {
  fit <- with_reported_laws(check_dynamic_fit(object))
  laws <- vcov.sbm_fit(fit, ...)
  entries <- transition_entries(fit)
  error <- transition_intervals(fit, entries, interval_tails(0.95))$std.error
  # The shares of a multinomial's categories.
  share <- entries$estimate * entries$ties
  correlation <- outer(entries$group, entries$group, "==") + 0
  rivals <- outer(entries$trials, entries$trials, "==") & correlation == 0
  correlation[rivals] <- -tcrossprod(sqrt(share / (1 - share)))[rivals]
  names <- c(rownames(laws), parameter_names(entries))
  own <- nrow(laws) + seq_along(error)
  total <- array(0, rep(length(names), 2L), list(names, names))
  total[-own, -own] <- laws
  total[own, own] <- correlation * tcrossprod(error)
  total
}

#' @rdname sbm_dynamic_methods
#' @export
confint.sbm_dynamic_fit <- function(object, parm, level = 0.95, ...) {
  fit <- with_reported_laws(check_dynamic_fit(object))
  laws <- confint.sbm_fit(fit, level = level, ...)
  entries <- transition_entries(fit)
  own <- transition_intervals(fit, entries, interval_tails(level))[-1L]
  limits <- rbind(laws, as.matrix(own))
  names <- rownames(limits) <- c(rownames(laws), parameter_names(entries))
  rows <- if (missing(parm)) seq_along(names) else parameter_rows(parm, names)
  limits[rows, , drop = FALSE]
}

# coef() has a Markov law for ties that are independent too. Its parameters are
# those of one epoch's value.
with_reported_laws <- function(fit) {
  fit <- by_epoch(fit)
  chained <- vapply(fit$model, \(parts) !is.null(parts[["onset"]]), NA)
  one_layer <- function(law, chained) {
    if (chained) {
      law
    } else if (is.null(law$marks)) {
      new_law("bernoulli", prob = law$initial[2L])
    } else {
      new_law("sparse", law = law$marks, density = law$initial[2L])
    }
  }
  reported <- function(law) {
    if (!is_layered_law(law)) {
      return(one_layer(law, chained))
    }
    replace(law, "layers", list(Map(one_layer, law$layers, chained)))
  }
  if (fit$structure == "homogeneous") {
    fit$laws <- lapply(fit$laws, reported)
  } else {
    fit$laws$kernel[] <- lapply(fit$laws$kernel, reported)
  }
  fit
}

#' A row for each probability of the common matrix, and of each change point's
#'
#' Entries that share an estimate are a `group`, with so many `ties` in each row
#' of the matrix. They are categories of the same `trials`: the steps from one
#' block, or from any block of a side that has one chance of moving. `cell` is
#' the entry's place in the array of these matrices.
#' @noRd
transition_entries <- function(fit) {
  dynamics <- fit$dynamics
  k <- fit$k
  matrix <- step_matrices(fit)
  step <- match(seq_len(max(matrix)), matrix)
  side <- owners(fit$sides %||% k)
  blocks <- tabulate(side)[side]
  at <- expand.grid(b = seq_len(k), a = seq_len(k), matrix = seq_along(step))
  at <- at[side[at$a] == side[at$b] & blocks[at$a] > 1L, ]
  entry <- \(a, b) dynamics$transition[cbind(a, b, step[at$matrix])]
  stays <- at$a == at$b
  chain <- paste(at$matrix, side[at$a])
  even <- stats::ave(entry(at$a, at$a), chain, FUN = \(x) diff(range(x))) == 0
  trials <- distinct_rows(list(at$matrix, ifelse(even, k + side[at$a], at$a)))
  cell <- at$a + k * (at$b - 1L + k * (at$matrix - 1L))
  epoch <- replace(step + 1L, 1L, NA)[at$matrix]
  group <- distinct_rows(list(trials$index, ifelse(even, stays + 1L, at$b)))
  moves <- t(rowsum(t(array(dynamics$moves, c(k^2, length(matrix)))), matrix))
  names <- levels(fit$labels)
  data.frame(
    from = named_blocks(fit, at$a), to = named_blocks(fit, at$b), epoch = epoch,
    pairs = paste0(names[at$a], "->", names[at$b]),
    term = sub(" at epoch NA", "", paste("transition at epoch", epoch)),
    moves = moves[cell], estimate = entry(at$a, at$b), cell = cell,
    trials = trials$index, group = group$index,
    ties = ifelse(even & !stays, blocks[at$a] - 1, 1)
  )
}

# For each step, 1 if it has the common matrix, and else the number of its own.
step_matrices <- function(fit) {
  own <- !is.na(fit$dynamics$change)
  1L + own * cumsum(own)
}

# Wilson's intervals. By Louis's (1982) identity, the information on a share is
# that of its trials less the variance of its score over the labels.
transition_intervals <- function(fit, entries, tails) {
  share <- entries$estimate * entries$ties
  total <- \(x, by) sum_by_group(x, by, max(by))[by, , drop = FALSE]
  likeliest <- epoch_labels(fit)
  later <- -seq_len(nrow(likeliest))
  # Nodes are independent, so each group of them gives draws of its own.
  cells <- fit$k^2 * max(step_matrices(fit))
  place <- fit$k^2 * (step_matrices(fit) - 1L)[col(likeliest)[later] - 1L] +
    cells * (node_group(nrow(likeliest), seq_along(likeliest)[later]) - 1L)
  scores <- vapply(draw_label_paths(fit), function(move) {
    labels <- replace(likeliest, move$node, move$block)
    cell <- labels[seq_along(place)] + fit$k * (labels[later] - 1L) + place
    counts <- matrix(tabulate(cell, cells * node_groups) + 0, cells)
    counts <- counts[entries$cell, , drop = FALSE]
    c(total(counts, entries$group) - share * total(counts, entries$trials))
  }, numeric(nrow(entries) * node_groups))
  doubt <- rowSums(matrix(colSums(centred_draws(t(scores))^2), nrow(entries)))
  trials <- c(total(entries$moves, entries$trials))
  # The draws cannot tell a smaller share of the information from none.
  least <- sqrt(2 / (label_draws * node_groups))
  left <- pmax(trials - doubt / (share * (1 - share)), least * trials)
  score_intervals(share, "probability", share * (1 - share) / left, 0, tails) /
    entries$ties
}
