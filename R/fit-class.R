#' Fitted block models
#'
#' What [fit_sbm()] returns, and the ways to read it. [summary.sbm_fit()]
#' explains each line that a fit prints.
#'
#' @section Fields:
#' * `k`, `structure`, `degree_correction`, `family` (one per layer): the model
#'   that was chosen, in the terms of the arguments of [fit_sbm()].
#' * `proportions`: each block's share of the nodes, on each side if there are
#'   two.
#' * `sides`: for bipartite data, the numbers of blocks of the rows and of the
#'   columns. The rows' blocks are numbered first.
#' * `evidence`: the log Bayes factor of the fit against one block.
#' * `dispersion`: correlated observations, such as the layers of a pair, have
#'   their log-likelihood ratio divided by a design effect. This is the largest.
#' * `criterion`: the log of the marginal likelihood times the prior probability
#'   of `k`. The model with the highest was chosen, unless `k` was given and
#'   none has evidence. A fit whose labels are no better than a guess may then
#'   give way to a slightly less likely one.
#' * `selection`: a data frame of candidates with their `criterion`: the best
#'   that the search reached for a `k`, structure and degree correction.
#' * `closure`: with triadic closure, its `rate`, and for each link (`from`,
#'   `to`) the probability that it came `first`.
#' * `cautions`: the sentences that `print()` shows under "Caution", if any.
#' * `predictors`, `dynamics`: see [fit_sbm()] and [sbm_dynamic_fit].
#' * `converged`, `sweeps`: how the last run of belief propagation ended.
#' * `data`, `call`: the `interactions` that were fitted, and how.
#'
#' @param object An `sbm_fit`.
#' @param ... Not used.
#' @param k Whole number of groups into which to merge the blocks, or `"main"`
#'   for the main groups (see [as.hclust.sbm_fit()]), or `NULL` for the blocks
#'   themselves. For a bipartite fit a number applies to `side`, or else to the
#'   rows; or it is `list(rows = , columns = )`.
#' @param side For a bipartite fit, `"rows"` or `"columns"` for the nodes and
#'   blocks of that side alone; or `NULL`.
#' @return
#' * `labels()`: a factor of each node's most probable block, named by node. Its
#'   levels are the [block_names()].
#' * `coef()`: the fitted distributions, or *laws*. It is a list of the laws
#'   `within` and `between` blocks, or of the `kernel`: a matrix with a law for
#'   each pair of blocks. Directed ties go from its row to its column, and for a
#'   bipartite fit it has the rows' blocks by the columns'. Under degree
#'   correction a law is that of a pair taken at random from its two blocks.
#' * `logLik()`: the log-likelihood, summed over the unknown labels by the Bethe
#'   approximation. `AIC()` and `BIC()` use it.
#' * `nobs()`: the number of observed pairs.
#' @seealso [summary.sbm_fit()], [plot.sbm_fit()], [tidy.sbm_fit()],
#'   [confint.sbm_fit()] and [write_report()] to report a fit;
#'   [fitted.sbm_fit()] and [goodness_of_fit()] to check it;
#'   [predict.sbm_fit()], [simulate.sbm_fit()], [update.sbm_fit()],
#'   [as_sbm_model()] and [as_communities()] to use it.
#' @examples
#' set.seed(1)
#' x <- sample_interactions(sbm_model(80, 2, law_poisson(2), law_poisson(1.5)))
#' fit <- fit_sbm(x, 2)
#' head(block_probabilities(fit))
#' coef(fit)
#' BIC(fit)
#' @name sbm_fit
NULL

#' @rdname sbm_fit
#' @export
labels.sbm_fit <- function(object, ..., k = NULL, side = NULL) {
  check_no_dots(...)
  if (is.null(k) && is.null(side)) {
    return(check_fit(object)$labels)
  }
  fit <- check_fit_for_tree(object)
  side <- check_side(side, fit)
  found <- if (is.null(k)) fit else coarser_labels(fit, k, side)
  if (is.null(side)) {
    return(found$labels)
  }
  blocks <- by_side(levels(found$labels), found$sides)[[side]]
  factor(by_side(found$labels, fit$data$sides)[[side]], blocks)
}

#' @rdname block_probabilities
#' @param epoch For a fit with `dynamic = TRUE`, the whole number of an epoch in
#'   place of the last; or several, for an array of nodes by epochs by blocks.
#' @export
block_probabilities.sbm_fit <- function(object, ..., epoch = NULL) {
  check_no_dots(...)
  if (!is.null(epoch)) {
    return(probabilities_in_epochs(object, epoch))
  }
  reported_probabilities(check_fit(object))
}

#' @rdname sbm_fit
#' @export
coef.sbm_fit <- function(object, ...) {
  object <- check_fit(object)
  check_fit_laws(object)
  laws <- object$laws
  names <- levels(object$labels)
  if (!is.null(laws[["kernel"]]) && are_own_names(names)) {
    sides <- rep_len(unname(fit_side_blocks(object)), 2L)
    dimnames(laws$kernel) <- lapply(sides, \(blocks) names[blocks])
  }
  laws
}

#' @rdname sbm_fit
#' @export
logLik.sbm_fit <- function(object, ...) {
  if (any(c("newdata", "data") %in% ...names())) {
    raise_error(
      "argument", "logLik() is for the data that were fitted.",
      remedy = "Fit the other data with update(fit, x = )."
    )
  }
  object <- check_fit(object)
  structure(
    object$log_likelihood,
    df = object$df, nobs = nobs(object), class = "logLik"
  )
}

#' @rdname sbm_fit
#' @export
nobs.sbm_fit <- function(object, ...) {
  x <- check_fit_data(check_fit(object))
  possible_pairs_count(x) - sum(unobserved_totals(x)$value)
}

# As pair_totals(), with 1 for a pair that was seen in no layer or snapshot.
unobserved_totals <- function(x) {
  hidden <- pair_union(lapply(layers_of(x), unobserved_pairs))
  layers <- tabulate(unlist(hidden$rows), stored_pairs_count(hidden))
  c(pair_set(hidden), list(value = as.double(layers == length(hidden$rows))))
}

# The pairs of one layer of which nothing at all was seen.
unobserved_pairs <- function(x) {
  rows <- which(is.na(x$value))
  if (is_temporal(x)) {
    rows <- rows[x$start[rows] == 1L & x$end[rows] == x$snapshots]
  }
  pairs_at(x, rows)
}
