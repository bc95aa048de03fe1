#' Fit a stochastic block model
#'
#' Finds the blocks of a network of any kind, with the probability of each
#' node's block. The laws and the number of blocks are estimated unless they are
#' given. `cluster_sbm()` returns only the labels. [anysbm-package] explains the
#' words that are used here.
#'
#' @section Method:
#' A greedy search starts from too many blocks, and merges them with moves of
#' single nodes in between, so that one descent visits every `k`. Spectral
#' starts find the signals that are too weak for that. Belief propagation,
#' alternating with estimation, then gives the probabilities.
#'
#' Every `"auto"`, and `k`, is settled by one criterion: the log probability of
#' the raw data, with the parameters integrated out and the labels summed out,
#' and with prior odds of \eqn{\sqrt N} against each further block, for \eqn{N}
#' nodes. The fit's `selection` lists the candidates. With `k` given, the fit is
#' also compared with one block, and warns if there is no evidence for more. Its
#' probabilities then approach those of a guess.
#'
#' The two arcs of a directed pair are modelled jointly where that fits better,
#' so reciprocity is evidence. A bipartite network has blocks on each side.
#' `vignette("method")` has the likelihood, the priors and the search.
#'
#' @section Families:
#' * The name of a law: `"bernoulli"`, `"poisson"`, `"geometric"`,
#'   `"negbinomial"`, `"normal"`, `"exponential"` or `"categorical"`. With the
#'   prefix `"sparse_"`, zeros have a probability of their own. A law such as a
#'   [law_mixture()] stands for its family.
#' * `"empirical"`: a histogram, for any shape; the laws depart from their
#'   common one in a few steps or smoothly. Over time it models bursts, by
#'   histograms of the number of a pair's spells and of their mean length.
#' * `"markov"`: a chain over snapshots, with marks if contacts have weights. On
#'   such data the name of a law is the family of the marks.
#' * `"auto"`: the best of these for each layer. An aspect of the data that does
#'   not differ between blocks gets one law for all pairs.
#'
#' Under degree correction the blocks may be fitted by another family, which the
#' fit's `family` names. `coef()` still gives laws of the one that you named.
#'
#' Laws are estimated from at most 2,048 distinct values; any more are replaced
#' by the means of narrow bins. Under `"auto"` the blocks do not depend on the
#' unit of the values.
#'
#' @section Rates that vary in time:
#' Pairs of blocks may differ in when their spells begin: their *profile*, over
#' a `period` or else over all the snapshots. All pairs share a rhythm in 48
#' equal bins, which is no evidence for blocks, and each pair of blocks departs
#' from it by a wave, or in 2 to 16 steps. The evidence is discounted as far as
#' a pair's own contacts cluster in time, and as far as nodes differ in the
#' times at which they are active. The first snapshot plays no part in it, nor
#' do pairs with more unobserved snapshots than others.
#'
#' With a `period` the fit always has profiles. Without one, `family = "auto"`
#' keeps them if they raise the criterion. It then seeks new blocks in time only
#' if nothing else shows any, and past 50,000 nodes or 500,000 pairs it leaves
#' other blocks as they are. `plot(fit, "profiles")` draws the profiles.
#'
#' @section Degree correction:
#' Each node gets an activity that multiplies the rate at which its pairs meet,
#' or their counts, and a level and a scale for its weights; in a directed
#' network, one as a sender and one as a receiver. They are random effects, so a
#' node with few pairs stays near the average. Among categories, and often among
#' ratings or signs, each node multiplies the odds of those that it favours.
#'
#' @section Triadic closure:
#' Friends of friends become friends, and a model without that takes each small
#' clique for a block. With `closure`, the blocks explain only the links that
#' came *first*. Each path of two such links, from `i` to `u` to `j`, then adds
#' the link from `i` to `j` with one probability. Which links came first is
#' inferred. The weights of all links still depend on the blocks.
#'
#' It applies to one layer without time, covariates or given laws, and to a
#' `family` that has a probability of a link of its own. `"auto"` keeps it if it
#' raises the criterion. That is known only by a lower bound, which is loose in
#' dense networks, so there it is seldom chosen. [coef()] then gives the laws of
#' the first links, and [mixing_matrix()] the means of all links. The intervals
#' of both are approximate, since they take the pairs for independent.
#'
#' @section Correlations, covariances and distances:
#' The entries of such a matrix are not independent pairs. It is recognised from
#' its diagonal and its eigenvalues, also as an edge list or after rounding, and
#' is then modelled as a whole. `print()` says which model was used.
#' * Correlations and covariances: each block has a factor, and each variable a
#'   loading on its block's factor and perhaps on a general one. The evidence
#'   assumes independent Gaussian `observations`, so give fewer for a series
#'   with autocorrelation. Covariances need their diagonal. Variables that are
#'   scored in reverse may form a block of their own.
#' * Similarities such as cosines, which have many entries near 0 and none
#'   below: the same with equal loadings. The evidence is no guide to `k` here,
#'   which is at most \eqn{\sqrt N} unless you give it.
#' * Euclidean distances: the nodes are points, and each block is a Gaussian
#'   cluster. Clusters of other shapes take several blocks.
#'
#' The laws of such a fit are the mean and standard deviation of the entries
#' between each two blocks. Their standard errors and `simulate()` use the whole
#' model.
#'
#' The pairs are taken as independent if you give laws, `family`, `structure`,
#' `degree_correction`, `proportions`, `covariates`, `predictors` or
#' `closure = TRUE`, or if the matrix is neither kind exactly, as after
#' thresholding. Where their dependence is plain, `print()` then has a caution.
#'
#' @section Known groups:
#' Nodes with an entry in `labels` stay in that group, and those with `NA` are
#' inferred. The blocks keep the groups' names and order. There are as many
#' blocks as groups, unless `k` asks for more, which only nodes with `NA` can
#' fill. [mixing_matrix()] shows how the groups interact, and [anova.sbm_fit()]
#' says whether the blocks of another fit explain more.
#'
#' @section Predictors:
#' Once the blocks are chosen, each node's prior over them becomes a multinomial
#' logit of its `predictors`, which are found as `covariates` are. A missing
#' value is taken as average. They are used only if their log Bayes factor is
#' positive. `print()` shows it, and the fit's `predictors` holds it as
#' `evidence`. `tidy(fit, "predictors")` gives the slopes, with tests.
#'
#' @param x Data that [as_interactions()] accepts.
#' @param k Whole number of blocks, a vector of numbers to choose from, or
#'   `NULL` for any. For a bipartite network it is the rows' number, or else
#'   `list(rows = , columns = )`, of which either may be left out.
#' @param within,between Laws of a pair in one block and in two, or `NULL` to
#'   estimate them, as a bipartite network must.
#' @param family String or law, or a vector or list with one per layer: see
#'   Families. Names are matched to the layers, and the rest get `"auto"`.
#' @param structure String: `"homogeneous"` for one law within blocks and one
#'   between; `"assortative"` for a law within each block and one between;
#'   `"full"` (or `"kernel"`) for a law per pair of blocks, as roles, flows and
#'   a core with a periphery need; or `"auto"`. A bipartite fit is always full.
#' @param degree_correction `TRUE`, `FALSE` or `"auto"`: whether nodes may
#'   differ in activity.
#' @param ... Passed to [as_interactions()]; for `cluster_sbm()`, to
#'   `fit_sbm()`.
#' @param proportions Numeric vector of the blocks' shares, or `NULL` to
#'   estimate them. Not for a bipartite network, or with `predictors`.
#' @param init Vector with a label per node to start from, in place of the
#'   search, or `NULL`.
#' @param restarts Whole number: the most starts of each kind. Large networks
#'   get fewer, and the search stops once a third of them have its best result.
#' @param covariates One-sided formula, such as `~ distance + same(office)`, or
#'   `NULL`. The blocks are then what these leave unexplained: see
#'   [covariate_effects()].
#' @param predictors One-sided formula of node attributes, such as
#'   `~ age + office`, or `NULL`: see Predictors.
#' @param dynamic Logical: may nodes change block over time? See
#'   [sbm_dynamic_fit].
#' @param epoch With `dynamic`, the time in which no label changes: a number in
#'   the data's units, or a string such as `"1 day"`. `NULL` is one snapshot.
#' @param period Time after which rates repeat, or `NULL`: a string such as
#'   `"1 day"` or `"1 week"`, a `difftime`, or a number in the units of the
#'   times. Days follow the local clock, and weeks begin on Monday. It cannot
#'   be combined with `dynamic`.
#' @param labels Vector or factor of known groups, with an entry per node, by
#'   name or position; or `NULL`. See Known groups.
#' @param closure `TRUE`, `FALSE` or `"auto"`: whether some links only close
#'   triangles. See Triadic closure.
#' @param observations Whole number of observations behind a correlation or
#'   covariance matrix, at least 3, or `NULL` to estimate it. Giving it also
#'   declares that `x` is such a matrix.
#' @return `fit_sbm()`: an object of class `sbm_fit`; see [sbm_fit] for what it
#'   holds. `cluster_sbm()`: a factor with levels `"1"` to `"k"`, named by node.
#'   Block 1 is the largest. The blocks of a bipartite network's columns are
#'   numbered on from those of its rows.
#' @examples
#' # All these data are simulated. Weights, as a table of edges:
#' set.seed(1)
#' fit <- fit_sbm(sim_weights)
#' fit
#' table(labels(fit), truth = attr(sim_weights, "blocks"))
#'
#' # Links, as an adjacency matrix:
#' team <- rep(1:2, each = 20)
#' chance <- ifelse(outer(team, team, "=="), 0.5, 0.1)
#' arcs <- matrix(rbinom(40^2, 1, chance), 40) * (1 - diag(40))
#' links <- pmax(arcs, t(arcs))
#' table(cluster_sbm(links), team)
#'
#' # Links with a direction:
#' mixing_matrix(fit_sbm(arcs, directed = TRUE))
#'
#' # Counts in a two-mode table, such as customers by products:
#' rate <- ifelse(outer(team, rep(1:2, 8), "=="), 2, 0.5)
#' fit_sbm(matrix(rpois(40 * 16, rate), 40), bipartite = TRUE)$sides
#'
#' # Categories:
#' ties <- matrix(c("foe", "friend")[1 + links], 40)
#' diag(ties) <- "0"
#' coef(fit_sbm(ties, 2))
#'
#' # Several layers, and contacts over time:
#' coef(fit_sbm(sim_layers, 2))
#' coef(fit_sbm(sim_contacts, 3))
#'
#' # Correlations of 40 variables, in 50 observations:
#' scores <- matrix(rnorm(50 * 2), 50)[, team] + rnorm(50 * 40)
#' fit_sbm(cor(scores), observations = 50)
#'
#' # Known groups, and a covariate:
#' mixing_matrix(fit_sbm(links, labels = c("sales", "design")[team]))
#' office <- rep(1:4, 10)
#' covariate_effects(fit_sbm(links, 2, covariates = ~ same(office)))
#' @export
fit_sbm <- function(x, k = NULL, within = NULL, between = NULL,
                    family = "auto", structure = "auto",
                    degree_correction = "auto", ..., proportions = NULL,
                    init = NULL, restarts = 3L, covariates = NULL,
                    predictors = NULL, dynamic = FALSE, epoch = NULL,
                    period = NULL, labels = NULL, closure = "auto",
                    observations = NULL) {
  given <- check_law_pair(within, between)
  input <- covariate_input(x, covariates, within %||% family, ...)
  x <- with_zero_diagonal(input$x, source = x)
  dynamic <- check_dynamic(dynamic, epoch, x, environment())
  choices <- list(
    structures = check_structure(structure, x),
    degree_correction = check_degree_correction(degree_correction),
    restarts = check_count(restarts, max = 1000L),
    period = check_period(period, x),
    advance = progress_bar("Fitting")
  )
  choices$closure <- check_closure(
    closure, x, family, c(within = given, covariates = !is.null(covariates))
  )
  k <- check_block_counts(k, x, init, proportions)
  choices$known <- known <- check_known(labels, x, proportions, predictors)
  if (!is.null(known)) {
    k <- known_block_counts(k, known, x)
    init <- if (all(known$flags == 1L)) known$group else init
  }
  if (!is.null(init)) {
    choices$init <- check_init(init, x, unlist(k))
  }
  if (!is.null(proportions)) {
    choices$proportions <- check_proportions(proportions, unlist(k))
  }
  choices$predictors <- predictor_design(predictors, x, proportions)
  dependence <- matrix_dependence(x, observations, environment())
  if (!is.null(dependence$of)) {
    return(pack_fit(fit_joint(x, dependence, k[[1L]], choices, match.call())))
  }
  problem <- if (!is.null(covariates)) {
    check_laws_not_given(given)
    regression_problem(x, input$covariates, family, choices)
  } else if (given) {
    check_nothing_to_estimate(family, choices, x)
    laws <- check_same_layers(list(within, between))
    given_problem(score_pairs(x, laws), choices, given_log_steps(x, laws[[1L]]))
  } else {
    family_problem(x, choices, family)
  }
  ranges <- block_ranges(k, side_sizes(problem$frame))
  if (dynamic) {
    over_time <- dynamic_problem(x, epoch, choices, problem, k)
    fixed <- fixed_fitter(problem, k)
    changing <- fit_changing_labels(over_time, fixed)
    if (changing$changing > 0) {
      fit <- new_dynamic_fit(x, over_time, changing, stored_call(match.call()))
      fit$all_data <- input$covariates[["data"]]
      return(fit)
    }
  }
  fit <- if (dynamic) fixed() else fit_problem(problem, ranges)
  fit <- fit_closure(problem, fit, ranges)
  fit <- fit_profiles(x, problem, fit, ranges)
  fit <- with_rivals(problem, fit, ranges)
  warn_without_evidence(problem, fit)
  fit <- c(name_families(problem, fit), list(
    searched = fit$model$network, rivals = fit[["rivals"]],
    scope = search_scope(problem, fit, ranges)
  ))
  fit <- with_predictors(problem, fit)
  fit <- new_fit(x, problem, fit, if (given) laws, stored_call(match.call()))
  fit$all_data <- input$covariates[["data"]]
  fit$dynamics <- if (dynamic) fixed_dynamics(over_time, changing)
  fit$cautions <- c(fit[["cautions"]], dependence$caution)
  pack_fit(fit)
}

#' @rdname fit_sbm
#' @export
cluster_sbm <- function(x, k = NULL, within = NULL, between = NULL, ...) {
  labels(fit_sbm(x, k, within, between, ...))
}

# Under do.call() the arguments are the data themselves, which a fit holds.
stored_call <- function(call) {
  call[[1L]] <- quote(fit_sbm)
  if (!is.language(call$x)) {
    call$x <- quote(x)
  }
  call
}

warn_without_evidence <- function(problem, fit) {
  k <- sum(fit$blocks)
  features <- lapply(fit$model$components, `[[`, "features")
  if (!is.null(problem$known)) {
    return()
  } else if (!is.null(problem$flat)) {
    warn_no_signal(problem$flat)
  } else if (all(lengths(features) == 0L)) {
    warn_no_signal("all observed pairs are alike")
  } else if (all(fit$blocks == 1L)) {
    return()
  } else if (!is.null(problem$given)) {
    if (max(apply(as.matrix(fit$beliefs), 2L, \(x) diff(range(x)))) < 0.02) {
      warn_no_signal(paste0(
        "with k = ", k, ", every node has the same block probabilities"
      ))
    }
  } else {
    warn_of_evidence(k, fit$evidence)
  }
}

warn_of_evidence <- function(k, evidence) {
  if (evidence <= 0) {
    raise_warning(
      "no_signal", "The data hold no evidence for ", count_of(k, "block"),
      ": the log Bayes factor against one block is ",
      format_decimals(evidence), ".",
      remedy = "The labels may be arbitrary. Leave out `k` to have it chosen."
    )
  }
}
