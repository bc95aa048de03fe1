#' Draw labels from their posterior distribution
#'
#' `posterior_labels()` draws whole labellings by Markov chain Monte Carlo, so
#' that any quantity that depends on the blocks can be given with its
#' uncertainty. `co_assignment()` gives each pair's probability of sharing a
#' block, which does not depend on how blocks are numbered.
#'
#' @section The distribution:
#' A partition's probability is its prior times its marginal likelihood, in
#' which the laws of the blocks are integrated out; `vignette("method")` has
#' both. The number of blocks varies over the values that [fit_sbm()] was
#' allowed, so it is fixed if one `k` was given. Of a `k` with gaps, the run of
#' consecutive values that holds the fit's is used. No block is empty. Known
#' `labels` stay as they are, and given laws and `proportions` are used.
#'
#' The families, the nodes' activity and the effects of covariates are held at
#' their estimates, so the draws leave out the uncertainty of those. With
#' triadic closure, the links that came first are drawn once and then held. A
#' fit of correlations or distances is refused, and so is one whose labels
#' change over time or are informed by `predictors`.
#'
#' @section The chains:
#' Four chains each give a quarter of the draws. The first starts from the fit,
#' and the others from searches of their own. A sweep moves each node by a Gibbs
#' step, and tries to merge two blocks or to split one (Jain and Neal 2004). The
#' first half of each chain is discarded.
#'
#' The chains are compared by the potential scale reduction factor
#' \eqn{\hat R} (Gelman and Rubin 1992) of three quantities: the log posterior
#' probability, the number of blocks, and the number of nodes that are in the
#' fit's block. If one exceeds 1.1, there is a warning of class
#' `anysbm_warning_convergence`. That is usual for a real network with many
#' blocks, where a chain stays near the optimum at which it began. The draws
#' then show several solutions, but not in the proportions of the posterior.
#'
#' @param fit An `sbm_fit`. For `co_assignment()`, also a matrix of draws from
#'   `posterior_labels()`.
#' @param draws Whole number of labellings.
#' @param thin Whole number of sweeps per draw. `NULL` takes 20 for a small
#'   network, and down to 1 for a large one.
#' @return `posterior_labels()`: an integer matrix with a row per node and a
#'   column per draw, chain after chain. Each draw's blocks are matched to the
#'   fit's and have their numbers, and further blocks are numbered on from
#'   `fit$k`. The attribute `"rhat"` has the three factors.
#'
#'   `co_assignment()`: a symmetric matrix with a row and a column per node.
#' @references Gelman, A. and Rubin, D. B. (1992). Inference from iterative
#'   simulation using multiple sequences. *Statistical Science* 7, 457--472.
#'
#'   Jain, S. and Neal, R. M. (2004). A split-merge Markov chain Monte Carlo
#'   procedure for the Dirichlet process mixture model. *Journal of
#'   Computational and Graphical Statistics* 13, 158--182.
#' @seealso [block_probabilities()] for each node on its own.
#' @examples
#' set.seed(1)
#' x <- sample_interactions(sbm_model(40, 2, law_poisson(2), law_poisson(1.2)))
#' fit <- fit_sbm(x)
#' draws <- posterior_labels(fit)
#'
#' # The number of blocks, and an interval for the size of the first:
#' table(apply(draws, 2, function(labels) length(unique(labels))))
#' quantile(colSums(draws == 1), c(0.025, 0.975))
#'
#' co_assignment(draws)[1:5, 1:5]
#' @export
posterior_labels <- function(fit, draws = 200L, thin = NULL) {
  fit <- check_whole_fit(fit)
  draws <- check_count(draws, max = 1e7)
  thin <- if (!is.null(thin)) check_count(thin, max = 1e6)
  check_can_draw(fit)
  each <- max(as.integer(ceiling(draws / chain_count)), shortest_chain)
  check_memory(
    16 * fit$data$n * each * chain_count,
    paste("A matrix of", count_of(draws, "draw")), "Ask for fewer `draws`."
  )
  chains <- run_chains(fit, each, thin)
  labels <- do.call(cbind, lapply(chains, `[[`, "labels"))
  labels[] <- apply(labels, 2L, numbered_as_fit, fit)
  rhat <- check_convergence(
    fit, labels, unlist(lapply(chains, `[[`, "evidence"))
  )
  kept <- round(seq(1, ncol(labels), length.out = draws))
  structure(
    labels[, kept, drop = FALSE],
    dimnames = list(names(fit$labels), NULL), rhat = rhat
  )
}

#' @rdname posterior_labels
#' @param ... Passed to `posterior_labels()`, if `fit` is a fit.
#' @export
co_assignment <- function(fit, ...) {
  is_fit <- inherits(fit, "sbm_fit")
  if (!is_fit) {
    check_no_dots(...)
    check_draws(fit)
  }
  n <- if (is_fit) length(check_fit(fit)$labels) else nrow(fit)
  check_memory(
    24 * as.double(n)^2, paste("A dense", word_shape(c(n, n)), "matrix"),
    "Pass the rows of posterior_labels() for the nodes that you need."
  )
  draws <- if (is_fit) posterior_labels(fit, ...) else fit
  block <- c(draws) + as.double(max(draws)) * (c(col(draws)) - 1)
  members <- Matrix::sparseMatrix(c(row(draws)), match(block, block), x = 1)
  shared <- as.matrix(Matrix::tcrossprod(members)) / ncol(draws)
  dimnames(shared) <- list(rownames(draws), rownames(draws))
  shared
}

chain_count <- 4L

# With fewer draws than this, chains cannot be compared.
shortest_chain <- 50L

check_draws <- function(draws) {
  if (!is.matrix(draws) || !is.numeric(draws) || length(draws) == 0L ||
        !all(is.finite(draws) & draws >= 1 & draws <= size_limits[["nodes"]] &
               is_whole(draws))) {
    reject_argument(
      "fit", "a fit from fit_sbm(), or a matrix from posterior_labels()", draws
    )
  }
}

check_can_draw <- function(fit) {
  if (!is.null(joint_part(fit))) {
    raise_error(
      "argument", "This is a fit of correlations, covariances or distances. ",
      "Labels can be drawn only where pairs are independent given the blocks.",
      remedy = "Use block_probabilities()."
    )
  }
  if (uses_predictors(fit)) {
    raise_error(
      "argument", "This fit has predictors. Their slopes are a prior for its ",
      "own blocks, and say nothing of the other blocks that a draw may have.",
      remedy = "Use block_probabilities(), or fit without `predictors`."
    )
  }
}

# For each chain, a matrix of `labels` and the `evidence` of each draw.
run_chains <- function(fit, draws, thin) {
  stored <- stored_model(fit)
  problem <- stored$problem
  model <- with_model_features(problem$frame, stored$model)
  problem$restarts <- 1L
  problem$known <- stored_known(fit)
  scope <- fit_scope(fit)
  problem$proportions <- if (scope$proportions) fit$proportions
  work <- problem$frame$positions + as.double(fit$data$n) * fit$k
  plan <- c(scope, list(
    known = problem$known$flags, log_shares = fixed_log_shares(problem),
    warm_up = draws, draws = draws,
    thin = thin %||% as.integer(min(max(spare_work %/% work, 1), 20))
  ))
  advance <- progress_bar("Drawing labels", 2 * draws * chain_count)
  lapply(seq_len(chain_count), function(chain) {
    start <- stored_labelling(fit)
    if (chain > 1L && length(model$features$degree) > 0L) {
      start <- search_labels(problem, model, block_range(start$blocks))
      start <- ranked_by_size(start, problem$proportions)
    }
    start <- with_blocks_filled(problem, with_known_labels(problem, start))
    run <- with_progress(advance, .Call(
      C_sample_labels, model$network, start$labels, start$blocks, plan
    ))
    replace(run, "labels", list(matrix(run$labels, ncol = draws)))
  })
}

# The known groups of a stored fit, as with_known_labels() reads them.
stored_known <- function(fit) {
  if (!is.null(fit[["known"]])) {
    group <- unlist(lapply(fit_side_blocks(fit), seq_along))[fit$labels]
    side <- block_sides(fit)
    flags <- fit$known$nodes
    labelled <- seq_along(fit$known$groups) %in% side[fit$labels[flags]]
    list(
      group = unname(group), flags = as.integer(flags),
      names = lapply(fit$known$groups * labelled, seq_len)
    )
  }
}

# Gives each empty block a node that its own block can spare.
with_blocks_filled <- function(problem, start) {
  side <- owners(start$blocks)
  known <- (problem$known$flags %||% integer(problem$frame$n)) == 1L
  first <- order(!known)
  for (block in which(tabulate(start$labels, length(side)) == 0L)) {
    spare <- duplicated(start$labels[first]) & !known[first] &
      side[start$labels[first]] == side[block]
    start$labels[first[which.max(spare)]] <- block
  }
  start
}

# The blocks of known nodes keep their numbers, whatever else they hold.
numbered_as_fit <- function(labels, fit) {
  own <- as.integer(fit$labels)
  cells <- overlap_cells(labels, own)
  pinned <- cells$a == cells$b & cells$b %in% own[fit[["known"]]$nodes]
  cells$count <- cells$count + length(labels) * pinned
  number <- match_blocks(cells, max(labels))
  further <- which(is.na(number) & tabulate(labels) > 0L)
  side <- block_sides(fit)
  # A number of the fit that no block has taken is used before a new one.
  for (block in further) {
    open <- setdiff(which(side == side[own[match(block, labels)]]), number)
    number[block] <- c(open, max(fit$k, number, na.rm = TRUE) + 1L)[1L]
  }
  number[labels]
}

# Returns the potential scale reduction factors, and warns if one is too high.
check_convergence <- function(fit, labels, evidence) {
  rhat <- vapply(list(
    log_posterior = evidence,
    k = apply(labels, 2L, \(draw) length(unique(draw))),
    agreement = colSums(labels == as.integer(fit$labels))
  ), \(values) scale_reduction(matrix(values, ncol = chain_count)), 0)
  if (max(rhat) > 1.1) {
    what <- c(
      "the log posterior", "the number of blocks", "the agreement with the fit"
    )
    raise_warning(
      "convergence", "The ", chain_count, " chains disagree: R-hat is ",
      format_decimals(max(rhat), 2L), " for ", what[which.max(rhat)],
      ". How often a solution was drawn is not its posterior probability.",
      remedy = "Raise `thin`, or read the draws only as plausible solutions."
    )
  }
  rhat
}

# `values` has a column per chain, whose halves are compared too. A quantity may
# be constant, so each half has at least the variance of one draw that is 1 off.
scale_reduction <- function(values) {
  length <- nrow(values) %/% 2L
  halves <- matrix(utils::tail(values, 2L * length), length)
  within <- mean(apply(halves, 2L, stats::var)) + 1 / length
  sqrt(1 - 1 / length + stats::var(colMeans(halves)) / within)
}
