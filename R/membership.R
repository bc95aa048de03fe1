#' Fit a model in which nodes belong to several blocks
#'
#' Gives each node its *shares* of the blocks, which add up to 1. These are not
#' the [block_probabilities()] of [fit_sbm()], where a node is in one block and
#' the probabilities are the doubt about which.
#'
#' @section Model:
#' Node \eqn{i} has shares \eqn{\theta_i} and an activity \eqn{u_i}. In layer
#' \eqn{l}, the number of events from \eqn{i} to \eqn{j} is Poisson with mean
#' \deqn{\lambda_{ijl} = u_i v_j \sum_{a, b} \theta_{ia} B_{abl} \theta_{jb}.}
#' A count is that number. A link says that it is positive, which has
#' probability \eqn{1 - \exp(-\lambda_{ijl})}. Pairs that are `NA` are left out.
#' The *kernel* \eqn{B} is symmetric and \eqn{v = u}, unless the network is
#' directed. Each side of a bipartite network has \eqn{K} blocks of its own.
#'
#' * The shares are Dirichlet with parameters \eqn{K \alpha \pi}. The blocks'
#'   proportions \eqn{\pi} are Dirichlet(4), as in [fit_sbm()]. The
#'   *concentration* \eqn{\alpha} has density \eqn{1 / (1 + \alpha)^2}. Near 0
#'   it gives hard blocks, and at its median of 1 uniform shares.
#' * Activities are gamma with mean 1, and a shape with that same density.
#' * A layer's entries of \eqn{B} within blocks have one gamma prior, and those
#'   between blocks another. The shape of each is log-uniform from 1/8 to 8,192.
#'   Its mean \eqn{m} has density proportional to \eqn{\exp(-m / K d) / m} from
#'   half an event among all pairs, where \eqn{d} is the mean value of a pair.
#'
#' @section Estimation:
#' A Gibbs sampler assigns each event to two blocks, and draws the parameters
#' given those. The first half of its sweeps are discarded, up to 1,000. The
#' estimates are the means of the rest, and for the Dirichlet parameters the
#' geometric means. Blocks can trade numbers as the chain runs, so those of each
#' draw are first matched to the mean's.
#'
#' The chain starts from the labels of [fit_sbm()]. If those have no evidence,
#' its kernel starts without events between blocks. Otherwise, with 100 sweeps
#' or more, a short chain from such a kernel supplies the labels if it has a
#' higher likelihood than one from a free kernel. This undoes a block that is
#' only the overlap of two others. Neither applies to a bipartite network. A
#' chain may stay near its start, so compare seeds.
#'
#' A sweep takes time in proportion to the events times \eqn{K}, plus the nodes
#' times \eqn{K^2}. Counts whose mean, without the zeros, is above 10 are
#' thinned at random to that mean, and the kernel is scaled back.
#'
#' @section Held-out pairs:
#' A fifth of the pairs are hidden, and predicted from a fit to the rest. Small
#' networks go on to further fifths, until 500 pairs that interact have been
#' predicted. The score is the Bernoulli or Poisson log-likelihood, for which
#' the zeros of a sparse network are sampled. The fit has the smallest `k` whose
#' score is within two standard errors of the best. [fit_sbm()] with that `k` is
#' scored on the same pairs, and `print()` says which predicts better.
#'
#' @param x Data that [as_interactions()] accepts: links or counts, in one layer
#'   or several, without time.
#' @param k Whole number of blocks, a vector of numbers to choose from, or
#'   `NULL` for any. For a bipartite network it is the number on each side, or
#'   else `list(rows = , columns = )` with one number each.
#' @param ... Passed to [as_interactions()].
#' @param sweeps Whole number of sweeps. `NULL` gives 4,000 to networks of up to
#'   5,000 nodes and events in all, and in proportion fewer to larger ones, but
#'   at least 60. Fits to held-out data take a quarter, kept within 30 to 500.
#' @return An object of class [sbm_membership].
#' @examples
#' set.seed(1)
#' # Simulated: the last 20 of 100 nodes are half in each of two blocks.
#' first <- rep(c(1, 0, 0.5), c(40, 40, 20))
#' chance <- 0.5 * tcrossprod(cbind(first, 1 - first))
#' x <- upper.tri(chance) * rbinom(100^2, 1, chance)
#' fit <- fit_mixed_membership(x + t(x), 1:3, sweeps = 400)
#' fit
#' round(membership_shares(fit)[c(1, 41, 81), ], 2)
#' plot(fit)
#' @export
fit_mixed_membership <- function(x, k = NULL, ..., sweeps = NULL) {
  x <- check_membership_data(as_interactions(x, ...))
  candidates <- membership_candidates(k, x)
  binary <- vapply(layers_of(x), function(layer) {
    all(layer[["value"]] <= 1, na.rm = TRUE)
  }, NA, USE.NAMES = FALSE)
  sweeps <- check_count(sweeps %||% default_sweeps(x), 1L, 1000000L, "sweeps")
  with_progress(progress_bar("Fitting"), {
    trial_sweeps <- min(max(sweeps %/% 4L, 30L), 500L)
    choice <- choose_membership(x, binary, candidates, trial_sweeps)
    quiet <- length(candidates) != 1L
    start <- membership_start(x, choice$blocks, quiet)
    estimates <- estimate_membership(x, binary, start, sweeps)
  })
  do.call(new_object, c(
    list("sbm_membership", data = x), estimates,
    list(sweeps = sweeps, selection = choice$selection)
  ))
}

check_membership_data <- function(x) {
  if (length(timed_layers(x)) > 0L) {
    raise_error(
      "data", "Mixed membership does not model time, and `x` has snapshots.",
      remedy = "Sum them with as.matrix(), or use fit_sbm(x, dynamic = TRUE)."
    )
  }
  remedy <- "Turn the values into links, as in `x > 0`, or use fit_sbm()."
  check_numbers(x, "Mixed membership", remedy)
  for (layer in layers_of(x)) {
    value <- as.double(layer[["value"]])
    odd <- match(TRUE, value < 0 | value > 2^53 | value != round(value))
    if (!is.na(odd)) {
      raise_error(
        "data", "Mixed membership needs links or counts, and the pair ",
        pair_names(layer, odd), " has the value ", describe(value[odd]), ".",
        remedy = remedy
      )
    }
  }
  if (all(lengths(lapply(layers_of(x), \(x) observed_rows(x)$to)) == 0L)) {
    raise_error(
      "data", "Mixed membership needs links, and no pair of `x` interacts.",
      remedy = "Check how the data were read, with summary(as_interactions(x))."
    )
  }
  x
}

# A list of the numbers of blocks on each side, rising; or NULL for any.
membership_candidates <- function(k, x) {
  counts <- check_block_counts(k, x, NULL, NULL)
  if (is.null(k)) {
    return(NULL)
  }
  if (!is_bipartite(x) || !(is.list(k) || any(names(k) %in% side_names))) {
    return(lapply(counts[[1L]], blocks_per_side, x))
  }
  if (any(lengths(counts) != 1L)) {
    raise_error(
      "argument", "`k` must have one number for the rows and one for the ",
      "columns.",
      remedy = "Give both, or a plain vector of numbers to try on both sides."
    )
  }
  list(unlist(counts))
}

blocks_per_side <- function(k, x) {
  as.integer(pmin(k, unname(x[["sides"]]) %||% x$n))
}

# These numbers bound the time of a fit, and are not part of the model.
default_sweeps <- function(x) {
  events <- vapply(layers_of(x), function(layer) {
    value <- listed_values(observed_rows(layer))
    sum(value) * thinning(value)
  }, 0)
  max(60, min(4000, 2e7 %/% (x$n + sum(events))))
}
