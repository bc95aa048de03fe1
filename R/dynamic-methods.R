#' Blocks that change over time
#'
#' With `dynamic = TRUE`, [fit_sbm()] gives each node a label in every *epoch*:
#' a run of snapshots, whose length is `epoch`. A block keeps its number
#' throughout, and may fill or empty on the way. Given laws, `proportions`,
#' `labels` and `period` are refused.
#'
#' @section Model:
#' A pair's value in an epoch is its sum over that epoch's snapshots. Whether
#' the pair meets is either independent from epoch to epoch, or depends on
#' whether it met in the epoch before. If it meets, its value has a distribution
#' of the `family`. All of these depend on the blocks of the two nodes at the
#' time. Epochs may differ in how busy they are, and nodes in how many ties they
#' make. For a family without a conjugate prior, such as a mixture, the blocks
#' are first found as under `"auto"`. That family is then fitted, with the same
#' parameters in all epochs, and the labels are updated.
#'
#' Each node's label is a Markov chain: a *transition matrix* gives the
#' probability of moving from each block to each other between two epochs. One
#' matrix holds throughout, except at *change points*, when unusually many nodes
#' move. All of this is estimated by belief propagation, with a forward-backward
#' pass over each node's epochs (Ghasemian et al. 2016). In a bipartite network
#' each side has a chain of its own. `predictors` inform a node's first label.
#'
#' With `covariates`, each snapshot has the regression of [covariate_effects()],
#' with the intercept of the two nodes' blocks in that epoch. Snapshots are then
#' not summed, and a node is absent only where its pairs are `NA`.
#'
#' Otherwise a node that has no contact for longer than is plausible by chance
#' is taken to be absent. Its label in those epochs is inferred from before and
#' after.
#'
#' @section The printed output:
#' The line "Time" gives the log Bayes factor for changing against fixed labels,
#' the number of nodes whose most probable block changes at least once, and the
#' change points. [summary.sbm_fit()] explains the other lines.
#'
#' @section What works on the result:
#' If the data hold no evidence that labels change, the result is the fit that
#' `dynamic = FALSE` gives, and `print()` says so. Otherwise it also has the
#' class `sbm_dynamic_fit`. Then `labels()`, [block_probabilities()] and the
#' field `proportions` are those of the last epoch, and `coef()` gives the laws
#' of a pair from epoch to epoch, averaged over nodes and epochs. `logLik()`,
#' `update()`, `autoplot()` and the methods below work too, and
#' [sbm_dynamic_methods] has the estimates, predictions and checks. The tree of
#' blocks, the plots of the nodes and the theory give an error.
#'
#' In both cases [label_history()] gives the labels by epoch,
#' `block_probabilities(fit, epoch = )` their probabilities, [change_points()]
#' the epochs in which many changed, and `plot(fit, "alluvial")` the flows
#' between blocks. The field `dynamics` holds the `times` at which the epochs
#' begin, who was `present` in each, and the log Bayes factor for changing
#' labels as `evidence`. If they change, it also holds the blocks' `initial`
#' shares and their `transition` matrices: before by after by step.
#'
#' @param x,object An `sbm_dynamic_fit`; for the second `print()`, its summary.
#' @param digits Whole number: the significant digits shown.
#' @param ... For `plot()`, graphical parameters. Otherwise not used.
#' @return `summary()`: a list that holds the `expected_accuracy`, and the data
#'   frames `epochs` (who was present, the expected number of moves, and each
#'   block's size), `change_points` and `selection`. `augment()`: a data frame
#'   with a row per node and epoch. `glance()`: one with a single row.
#' @references Ghasemian, A., Zhang, P., Clauset, A., Moore, C. and Peel, L.
#'   (2016). Detectability thresholds and optimal algorithms for community
#'   structure in dynamic networks. *Physical Review X*, 6, 031005.
#' @seealso [sample_label_history()] to simulate such data, and
#'   `vignette("changing", "anysbm")`.
#' @examples
#' set.seed(1)
#' model <- sbm_model(
#'   90, 3, law_markov(0.15, 0.5), law_markov(0.02, 0.2),
#'   snapshots = 8
#' )
#' truth <- sample_label_history(model, transition = 0.9)
#' fit <- fit_sbm(sample_interactions(model, truth), 3, dynamic = TRUE)
#' summary(fit)
#' classification_error(c(label_history(fit)), c(truth))
#' plot(fit)
#' @name sbm_dynamic_fit
NULL

# Nodes by epochs by blocks.
epoch_probabilities <- function(fit, epochs = seq_along(fit$dynamics$times)) {
  n <- length(fit$labels)
  values <- if (has_changing_labels(fit)) {
    fit$dynamics$probabilities[, epochs, ]
  } else {
    fit$probabilities[rep.int(seq_len(n), length(epochs)), ]
  }
  array(
    values, c(n, length(epochs), fit$k),
    list(names(fit$labels), epochs, levels(fit$labels))
  )
}

# Nodes by epochs.
epoch_labels <- function(fit) {
  shape <- dim(fit$dynamics$present)
  labels <- if (has_changing_labels(fit)) {
    max.col(matrix(fit$dynamics$probabilities, ncol = fit$k), "first")
  } else {
    as.integer(fit$labels)
  }
  array(labels, shape, list(names(fit$labels), seq_len(shape[2L])))
}

# What block_probabilities() does with an `epoch`.
probabilities_in_epochs <- function(fit, epoch) {
  fit <- check_dynamic_fit(fit, "object")
  epoch <- check_seen_snapshots(epoch, length(fit$dynamics$times), "epoch")
  values <- epoch_probabilities(fit, epoch)
  if (length(epoch) > 1L) {
    return(values)
  }
  array(values, dim(values)[-2L], dimnames(values)[-2L])
}

# What label_history() does with a fit.
fitted_label_history <- function(fit, epochs, changes) {
  fit <- check_dynamic_fit(fit, "stream")
  labels <- epoch_labels(fit)
  epochs <- check_seen_snapshots(
    epochs %||% seq_len(ncol(labels)), ncol(labels)
  )
  if (!check_flag(changes)) {
    return(labels[, epochs, drop = FALSE])
  }
  fresh <- labels != cbind(0L, labels[, -ncol(labels), drop = FALSE])
  at <- which(fresh & col(labels) %in% epochs)
  data.frame(
    snapshot = col(labels)[at], node = rownames(labels)[row(labels)[at]],
    block = named_blocks(fit, labels[at])
  )
}

#' When many nodes changed block at once
#'
#' A change point is an epoch at which so many nodes change block that the data
#' favour separate probabilities of moving for it. A steady trickle of moves has
#' no change point. Nor has a fit of two epochs, as there is no other step to
#' compare with.
#'
#' @param fit A fit from [fit_sbm()] with `dynamic = TRUE`.
#' @return A data frame with a row per change point, in order of time: the first
#'   `epoch` with the new labels, the `time` at which it begins, the expected
#'   number of nodes that `moved` and their `share` of all nodes, and the log
#'   odds in its favour as `evidence`, given the stronger change points. `moved`
#'   adds up each node's probability of having moved, so it need not be whole.
#' @seealso [sbm_dynamic_fit] for the model.
#' @examples
#' set.seed(1)
#' model <- sbm_model(
#'   90, 3, law_markov(0.15, 0.5), law_markov(0.02, 0.2),
#'   snapshots = 6
#' )
#' truth <- sample_label_history(model, transition = c(1, 1, 0.6, 1, 1))
#' change_points(fit_sbm(sample_interactions(model, truth), 3, dynamic = TRUE))
#' @export
change_points <- function(fit) {
  fit <- check_dynamic_fit(fit)
  odds <- as.double(if (has_changing_labels(fit)) fit$dynamics$change)
  step <- which(!is.na(odds))
  moved <- as.double(if (length(step) > 0L) moves_by_step(fit$dynamics$moves))
  moved <- moved[step]
  data.frame(
    epoch = step + 1L, time = fit$dynamics$times[step + 1L], moved = moved,
    share = moved / length(fit$labels), evidence = odds[step]
  )
}

# Blocks by epochs: how many of the nodes that were present each had.
epoch_sizes <- function(fit, labels = epoch_labels(fit)) {
  cell <- (labels + fit$k * (col(labels) - 1L))[fit$dynamics$present]
  matrix(tabulate(cell, fit$k * ncol(labels)), fit$k)
}

#' @rdname sbm_dynamic_fit
#' @export
summary.sbm_dynamic_fit <- function(object, ...) {
  fit <- check_dynamic_fit(object)
  dynamics <- fit$dynamics
  labels <- epoch_labels(fit)
  sizes <- t(epoch_sizes(fit, labels))
  colnames(sizes) <- paste0("block_", levels(fit$labels))
  own <- row_maxima(matrix(dynamics$probabilities, ncol = fit$k))
  facts <- fit_facts(fit)
  facts[c("blocks", "doubtful", "time")] <- NULL
  facts$roles <- rep(list("path"), length(facts$laws))
  facts$expected_accuracy <- mean(own[dynamics$present])
  structure(
    c(facts, list(
      changing = dynamics$evidence,
      movers = sum(rowSums(labels != labels[, 1L]) > 0),
      change_points = change_points(fit),
      epochs = data.frame(
        epoch = seq_along(dynamics$times), time = dynamics$times,
        present = colSums(dynamics$present),
        moved = c(NA, moves_by_step(dynamics$moves)), sizes,
        check.names = FALSE
      )
    )),
    class = "summary.sbm_dynamic_fit"
  )
}

# The line by which a fit of fixed labels says that changes were looked for.
report_fixed_labels <- function(fit) {
  if (!is.null(fit[["dynamics"]]) && !has_changing_labels(fit)) {
    dynamics <- check_dynamic_fit(fit)$dynamics
    report_item("Time", paste0(
      "labels do not change over the ",
      count_of(length(dynamics$times), "epoch"),
      " (log Bayes factor for change ", format_decimals(dynamics$evidence), ")"
    ))
  }
}

format_times <- function(times) {
  if (is.numeric(times)) {
    return(format(times, trim = TRUE, scientific = FALSE))
  }
  text <- format(times)
  if (all(grepl(":\\d\\d:00$", text))) sub(":00$", "", text) else text
}

report_changes <- function(facts) {
  points <- facts$change_points$epoch
  times <- facts$change_points$time
  if (any(as.double(times) != points)) {
    points <- paste0(points, " (from ", format_times(times), ")")
  }
  c(
    fit_overview(facts),
    report_item("Time", paste0(
      "labels change over the ", count_of(nrow(facts$epochs), "epoch"),
      " (log Bayes factor ", format_decimals(facts$changing), "); ",
      count_of(facts$movers, "node"), " moved; ",
      count_of(length(points), "change point"),
      if (length(points) > 0L) paste(", at epoch", enumerate(points))
    )),
    report_item("Labels", paste0(
      format_decimals(100 * facts$expected_accuracy), "% expected to be right"
    )),
    report_cautions(facts)
  )
}

#' @rdname sbm_dynamic_fit
#' @export
print.sbm_dynamic_fit <- function(x, digits = 3L, ...) {
  facts <- summary(x)
  writeLines(c(
    report_changes(facts), report_covariates(facts, digits, 6L),
    report_laws(facts, digits, 6L)
  ))
  invisible(x)
}

#' @rdname sbm_dynamic_fit
#' @method print summary.sbm_dynamic_fit
#' @export
print.summary.sbm_dynamic_fit <- function(x, digits = 3L, ...) {
  writeLines(c(
    report_changes(x), "", report_covariates(x, digits, 36L, TRUE),
    report_laws(x, digits, 36L), "", "Epochs:"
  ))
  epochs <- x$epochs
  epochs$moved <- c("", format_decimals(epochs$moved[-1L]))
  print_rows(epochs, most = 30L)
  if (nrow(x$selection) > 1L) {
    writeLines(c("", "Candidates, by log evidence (* chosen):"))
    print_rows(candidate_rows(x$selection), most = 10L)
  }
  invisible(x)
}

#' @rdname sbm_dynamic_fit
#' @exportS3Method generics::glance
glance.sbm_dynamic_fit <- function(x, ...) {
  facts <- summary(x)
  cbind(
    glance_row(facts), epochs = nrow(facts$epochs), changing = facts$changing
  )
}

#' @rdname sbm_dynamic_fit
#' @exportS3Method generics::augment
augment.sbm_dynamic_fit <- function(x, ...) {
  check_no_dots(...)
  fit <- check_dynamic_fit(x)
  labels <- epoch_labels(fit)
  probabilities <- matrix(fit$dynamics$probabilities, ncol = fit$k)
  colnames(probabilities) <- paste0(".block_", levels(fit$labels))
  data.frame(
    node = rownames(labels), epoch = c(col(labels)),
    time = fit$dynamics$times[col(labels)], present = c(fit$dynamics$present),
    .block = named_blocks(fit, labels),
    .probability = row_maxima(probabilities), probabilities,
    check.names = FALSE
  )
}
