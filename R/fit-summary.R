#' Report a fit
#'
#' `print()` gives the model, its estimates and how certain the labels are.
#' `summary()` adds the likelihood, a table of the blocks, and the models among
#' which this one was chosen.
#'
#' @section The lines of print():
#' The first line counts the nodes and blocks, and any layers and snapshots.
#' The others appear where they apply.
#'
#' * **Model**: which pairs of blocks have their own *law*, that is, their own
#'   probability distribution for the data of a pair of nodes. With *degree
#'   correction*, the nodes of a block may differ in how active they are. With
#'   *reciprocity*, the two directions of a pair depend on each other.
#' * **Closure**: how many links only close triangles, by joining the two ends
#'   of a path of other links. The laws are then those of the other links. See
#'   [fit_sbm()].
#' * **Subjects**: how far replicates differ; see [compare_replicates()].
#' * **Choice**: the models that were compared. They differ in the number of
#'   blocks `k`, in `structure` (see [fit_sbm()]) and in degree correction. The
#'   one with the highest marginal likelihood, times the prior of `k`, is kept.
#' * **Fitting**: belief propagation is the iteration that gives each node its
#'   block probabilities, and a *sweep* updates every node once. If it did not
#'   converge, the probabilities are less reliable.
#' * **Evidence**: the natural logarithm of the Bayes factor, which is how many
#'   times more probable the data are with these blocks than with one block. The
#'   words follow Kass and Raftery (1995): weak below 1, positive below 3,
#'   strong below 5, and otherwise very strong. If a pair's layers, directions
#'   or repeated values are correlated, they partly repeat one another. Their
#'   log-likelihood ratio is then *discounted*: divided by the factor shown.
#' * **Priors**: whether the `predictors` help to predict the nodes' blocks.
#' * **Time**: with `dynamic = TRUE`, whether nodes change block; see
#'   [sbm_dynamic_fit].
#' * **Sizes**: the number of nodes in each block, with any [block_names()].
#' * **Main**: the few large groups into which the blocks fall, if they do; see
#'   [as.hclust.sbm_fit()].
#' * **Labels**: each node is put in its most probable block. The mean of those
#'   probabilities is the share of nodes expected to be in the right block, if
#'   the model is true. It is too high when the model fits poorly, which
#'   [goodness_of_fit()] can show. The line also counts the nodes whose
#'   probability is below 0.9, and any whose group was given.
#' * **Laws**: see the next section.
#' * **Effects**: the coefficients of the covariates, which are log odds ratios
#'   under the logit link and log rate ratios under the log link. See
#'   [covariate_effects()].
#' * **Caution**: a reason not to take the fit at its word. Every fit checks
#'   whether the network has more triangles or cycles of four than the model
#'   expects, and whether other searches found other blocks.
#'
#' @section The laws:
#' A law is for the pairs `within` any block, those `between` any two, or those
#' of two given blocks: `1-2`, or `1->2` for ties from block 1 to block 2.
#' `print()` shows six laws, and [tidy.sbm_fit()] has them all.
#'
#' | Parameter | Meaning |
#' |---|---|
#' | `prob` | The probability of a link, or as in [dgeom()] for counts |
#' | `lambda`, `mu` | The mean count |
#' | `size` | For counts: the smaller it is, the more they vary |
#' | `density` | The share of pairs that interact; over time, in one snapshot |
#' | `mean`, `sd` | Those of the values; beside a `density`, of those not 0 |
#' | `onset` | The probability that a contact begins in the next snapshot |
#' | `persistence` | The probability that a contact continues in the next |
#' | `initial` | The probability of a contact in the first snapshot |
#'
#' The heading says whether the laws were estimated or given, and names their
#' family. *Sparse* means that zeros have a probability of their own, and
#' *marks* are the values of contacts over time. It may add these notes.
#'
#' * *Pooled over all pairs*: the data gave no reason for that parameter to
#'   differ between blocks, so it has one estimate.
#' * *For a pair taken at random*: under degree correction or covariates every
#'   pair has its own distribution, and the law shown averages over the pairs.
#'   Its family may differ from the one that the data were *fitted as*.
#' * *As the nearest chains*: the model describes how many contacts a pair has
#'   and how long they last, and is summarised here by Markov chains.
#'
#' @section What summary() adds:
#' * **Quality**: the log-likelihood, the effective number of parameters (`df`),
#'   the number of observed pairs, and AIC and BIC, for which lower is better.
#' * **Tree**: smaller numbers of groups that are worth a look. Blocks are
#'   merged two at a time, and a number is listed if the next merge would lower
#'   the log marginal likelihood over twice as much as any merge before it. The
#'   `ratio` says how many times as much. See [as.hclust.sbm_fit()].
#' * **Blocks**: each block's size, its share of the nodes, the mean probability
#'   of its members, and how many are `doubtful`, with a probability below 0.9.
#'   `main` is its main group.
#' * **Candidates**: the best models that were tried. `corrected` is degree
#'   correction, `criterion` the log of the marginal likelihood times the prior
#'   of `k`, and `difference` that less the chosen model's.
#'
#' @param object,x An `sbm_fit`; for the second `print()`, its summary.
#' @param digits Whole number: the significant digits shown.
#' @param ... Not used.
#' @return `print()` gives `x`, invisibly. `summary()` gives a list that holds,
#'   among the rest, `expected_accuracy`, the number of `doubtful` nodes, whose
#'   probability is below 0.9, and the data frames `blocks`, `levels` and
#'   `selection`.
#' @references Kass, R. E. and Raftery, A. E. (1995). Bayes factors. *Journal of
#'   the American Statistical Association*, 90, 773--795.
#' @examples
#' set.seed(1)
#' fit <- fit_sbm(sim_weights, k = 2:4)
#' fit
#' summary(fit)
#' @export
summary.sbm_fit <- function(object, ...) {
  fit <- check_whole_fit(object)
  structure(
    c(fit_facts(fit), list(levels = marked_levels(fit))),
    class = "summary.sbm_fit"
  )
}

# All of the summary but the tree, which an older fit has yet to compute.
fit_facts <- function(fit) {
  confidence <- reported_confidence(fit)
  blocks <- block_table(fit, confidence)
  likelihood <- logLik(fit)
  known <- fit[["known"]]$nodes %||% FALSE
  inferred <- !known | all(known)
  facts <- c(
    "k", "structure", "degree_correction", "family", "estimated", "converged",
    "sweeps", "log_likelihood", "df", "criterion", "evidence", "dispersion",
    "sides"
  )
  c(unclass(fit)[facts], list(
    nodes = fit$data$n, departures = fit[["departures"]],
    layers = if (!shares_kernel(fit)) names(fit$data[["layers"]]),
    subjects = if (has_replicates(fit$data)) length(fit$data$layers),
    pairing = pairing(fit$data), roles = unname(lapply(fit$model, names)),
    snapshots = unlist(lapply(layers_of(fit$data), `[[`, "snapshots")),
    pairs = attr(likelihood, "nobs"),
    laws = lapply(reported_layers(fit), shown_laws, fit$k), blocks = blocks,
    known = sum(known),
    expected_accuracy = mean(confidence[inferred]),
    doubtful = sum(blocks$doubtful), selection = selection_table(fit),
    AIC = stats::AIC(likelihood), BIC = stats::BIC(likelihood),
    covariates = covariate_facts(fit), predictors = fit[["predictors"]],
    closure = fit[["closure"]][c("rate", "first")],
    cautions = fit[["cautions"]], time = report_fixed_labels(fit),
    joint = word_joint(joint_part(fit))
  ))
}

# Is any side split?
has_blocks <- function(fit) fit$k > max(length(fit$sides), 1L)

# A label is doubtful when its probability is below this.
sure_probability <- 0.9

block_table <- function(fit, own = reported_confidence(fit)) {
  labels <- as.integer(fit$labels)
  size <- tabulate(labels, fit$k)
  nodes <- rep.int(fit$data[["sides"]] %||% fit$data$n, fit$sides %||% fit$k)
  table <- data.frame(
    block = factor(levels(fit$labels), levels(fit$labels)),
    size = size, proportion = size / nodes,
    probability = sum_by_group(own, labels, fit$k)[, 1L] /
      replace(size, size == 0L, NA),
    doubtful = tabulate(labels[own < sure_probability], fit$k)
  )
  table$side <- if (!is.null(fit$sides)) rep.int(side_names, fit$sides)
  table$main <- main_of_blocks(fit)
  table
}

# The candidates, with the one that is the fit marked as `chosen`.
selection_table <- function(fit) {
  table <- fit$selection
  same <- table$structure == fit$structure &
    table$degree_correction == fit$degree_correction
  distance <- abs(table$criterion - fit$criterion)
  nearest <- order(table$k != fit$k, !same, distance)
  table$chosen <- seq_len(nrow(table)) == nearest[1L]
  table
}

# One block has no pairs between blocks.
shown_laws <- function(layer, k) {
  if (k == 1L) layer$laws[1L] else layer$laws
}

#' @rdname summary.sbm_fit
#' @export
print.sbm_fit <- function(x, digits = 3L, ...) {
  facts <- fit_facts(check_packed_fit(x))
  sizes <- format_count(facts$blocks$size)
  if (are_own_names(levels(facts$blocks$block))) {
    sizes <- paste0(sizes, " (", facts$blocks$block, ")")
  }
  sizes <- vapply(
    fit_side_blocks(facts), \(blocks) enumerate(sizes[blocks], most = 12L), ""
  )
  writeLines(c(
    fit_overview(facts), facts$time,
    report_item("Sizes", word_sides(sizes)), report_main(facts),
    report_certainty(facts),
    report_covariates(facts, digits, 6L), report_laws(facts, digits, 6L),
    report_cautions(facts)
  ))
  invisible(x)
}

#' @rdname summary.sbm_fit
#' @method print summary.sbm_fit
#' @export
print.summary.sbm_fit <- function(x, digits = 3L, ...) {
  laws <- c(
    report_covariates(x, digits, 36L, TRUE), report_laws(x, digits, 36L)
  )
  likelihood <- paste0(
    "log-likelihood ", format_decimals(x$log_likelihood), " on ",
    format_count(round(x$df, 1L)), " df and ", count_of(x$pairs, "pair"),
    "; AIC ", format_decimals(x$AIC), ", BIC ", format_decimals(x$BIC)
  )
  writeLines(c(
    fit_overview(x), x$time, report_item("Quality", likelihood),
    report_certainty(x), report_main(x), report_levels(x$levels),
    report_cautions(x), "", laws, "", "Blocks:"
  ))
  blocks <- x$blocks
  blocks[3:4] <- lapply(blocks[3:4], format_decimals, digits)
  names(blocks)[4L] <- "mean probability"
  print_rows(blocks, most = 30L)
  if (nrow(x$selection) > 1L) {
    writeLines(c("", "Candidates, by log evidence (* chosen):"))
    print_rows(candidate_rows(x$selection), most = 10L)
  }
  invisible(x)
}
