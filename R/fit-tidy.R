#' A fit as data frames
#'
#' Methods for the generics of the generics package, which broom also exports.
#'
#' @param x An `sbm_fit`.
#' @param component String: `"laws"`, `"summary"`, `"blocks"` or `"predictors"`.
#'   The summary is the laws as `print()` shows them: a law with over eight
#'   parameters, such as a histogram, is given by the `mean` and `sd` of its
#'   values other than 0.
#' @param data Data frame of the nodes' own variables, or `NULL`. Its rows are
#'   matched to the nodes by a column `node` or `name`, or by row names, or else
#'   by position. A column `side` tells rows from columns of the same name.
#' @param newdata New nodes to label in place of the fitted ones, as for
#'   [predict.sbm_fit()], or `NULL`.
#' @param ... For `augment()` with `newdata`, passed to [as_interactions()].
#'   Otherwise not used.
#' @param conf.int `TRUE` to add `std.error`, `conf.low` and `conf.high`: for
#'   the `estimate`, as in [confint.sbm_fit()], or for a block's `proportion`.
#' @param conf.level Number between 0 and 1: the confidence level.
#' @param exponentiate `TRUE` to turn the coefficients of covariates or
#'   predictors, and their limits, into ratios of odds, rates or amounts. The
#'   standard errors stay on the log scale.
#' @return A data frame.
#'   * `tidy()`: a row per parameter, with its `layer` if there are layers, the
#'     `pairs` that its law is for, the `term` and the `estimate`. Over time,
#'     `"density"` is the share of time on, and `"initial"` the probability of
#'     being on in the first snapshot. With covariates the rows are intercepts
#'     and effects, and those of a hurdle have a `component`.
#'   * `tidy(x, "blocks")`: a row per block, with its `size`, its `proportion`
#'     of nodes, the mean `probability` of its labels, and how many are
#'     `doubtful` (below 0.9).
#'   * `tidy(x, "predictors")`: a row per `block` and `term`, with the
#'     `estimate` of its slope on the log odds against the `reference` block,
#'     its `std.error`, and Wald's `statistic` and `p.value`. `p.overall` tests
#'     that the predictor has no slope in any block, at any of its levels.
#'   * `glance()`: one row on the model and its quality.
#'   * `augment()`: a row per node, with its `.block`, the `.probability` of
#'     that block, and those of all blocks in `.block_1`, `.block_2` and so on.
#'     Under degree correction the fitted nodes have an `.activity`, which
#'     multiplies rates, or a `.level`, which shifts values, their logarithms
#'     or their log odds, or `.odds`, which multiply those of a category against
#'     the commonest.
#'     Each such name is followed by what it applies to (unless that is the
#'     links), by the layer, and in a directed network by `out` or `in`. Without
#'     `data`, the columns of [node_data()] follow.
#' @examplesIf requireNamespace("generics", quietly = TRUE)
#' set.seed(1)
#' fit <- fit_sbm(sim_weights, 3)
#' generics::tidy(fit, conf.int = TRUE)
#' generics::tidy(fit, "blocks")
#' generics::glance(fit)
#' head(generics::augment(fit, data.frame(truth = attr(sim_weights, "blocks"))))
#' @exportS3Method generics::tidy
tidy.sbm_fit <- function(x, component = "laws", ..., conf.int = FALSE,
                         conf.level = 0.95, exponentiate = FALSE) {
  fit <- check_any_fit(x)
  if (check_flag(exponentiate)) {
    table <- tidy.sbm_fit(
      fit, component, conf.int = conf.int, conf.level = conf.level
    )
    return(as_ratios(table, fit, component))
  }
  if (check_flag(conf.int)) {
    tails <- interval_tails(conf.level, "conf.level")
    return(add_intervals(tidy.sbm_fit(fit, component), fit, component, tails))
  }
  check_choice(component, c("laws", "summary", "blocks", "predictors"))
  if (component == "blocks") {
    return(block_table(fit))
  }
  if (component == "predictors") {
    return(predictor_table(fit))
  }
  if (has_covariates(fit)) {
    return(regression_table(fit))
  }
  tables <- lapply(unname(reported_layers(fit)), function(layer) {
    parameters <- lapply(shown_laws(layer, fit$k), function(law) {
      law_reporter(law, layer$data[["snapshots"]], component)(law)
    })
    counts <- lengths(parameters)
    list2DF(c(
      if (!is.null(layer$name)) list(layer = rep(layer$name, sum(counts))),
      list(
        pairs = rep(names(parameters), counts),
        term = as.character(unlist(lapply(parameters, names))),
        estimate = as.double(unlist(parameters))
      )
    ))
  })
  do.call(rbind, tables)
}

as_ratios <- function(table, fit, component) {
  links <- regression_links_of(regression_parts(fit))
  logs <- component == "predictors" || (component != "blocks" &&
    length(links) > 0L && !"identity" %in% links)
  if (!logs) {
    raise_error(
      "argument", "`exponentiate` applies only to the coefficients of a fit ",
      "with covariates, if all are on the log or logit scale, or predictors.",
      remedy = "Leave it out. These estimates are on their own scale."
    )
  }
  columns <- intersect(c("estimate", "conf.low", "conf.high"), names(table))
  replace(table, columns, exp(table[columns]))
}

# A function that gives the rows of a `component` for `law`, and the same rows
# for any law near it.
law_reporter <- function(law, snapshots, component) {
  if (component == "laws" || is.null(summary_moments(law))) {
    return(\(law) tidy_parameters(law, snapshots))
  }
  has_zeros <- law_zero_prob(first_snapshot_law(law)) > 0
  function(law) {
    chain <- law_chain(law)
    presence <- if (inherits(law, "law_markov")) {
      tidy_parameters(replace(law, "marks", list(NULL)), snapshots)
    } else if (has_zeros) {
      c(density = chain$initial[[2L]])
    }
    c(presence, nonzero_moments(chain$marks))
  }
}

# A chain that was estimated freely need not start from its usual density.
tidy_parameters <- function(law, snapshots) {
  parameters <- law_parameters(law)
  if (is.null(snapshots) || !inherits(law, "law_markov")) {
    return(parameters)
  }
  on <- chain_means(switching_probs(law), snapshots)[["on"]] / snapshots
  c(replace(parameters, "density", on), initial = parameters[["density"]])
}

#' @rdname tidy.sbm_fit
#' @exportS3Method generics::glance
glance.sbm_fit <- function(x, ...) {
  glance_row(fit_facts(check_whole_fit(x)))
}

glance_row <- function(facts) {
  family <- if (facts$estimated) facts$family else "given"
  data.frame(
    facts[c("nodes", "k", "structure", "degree_correction")],
    family = paste(family, collapse = ", "), logLik = facts$log_likelihood,
    facts[c("df", "AIC", "BIC", "criterion", "expected_accuracy", "converged")],
    c(
      list(nobs = facts$pairs), facts[c("evidence", "dispersion")],
      if (!is.null(facts$sides)) {
        list(k_rows = facts$sides[[1L]], k_columns = facts$sides[[2L]])
      }
    )
  )
}

#' @rdname tidy.sbm_fit
#' @exportS3Method generics::augment
augment.sbm_fit <- function(x, data = NULL, newdata = NULL, ...) {
  fit <- check_whole_fit(x)
  probabilities <- predict(fit, newdata, type = "probabilities", ...)
  fitted <- is.null(newdata)
  block <- if (fitted) fit$labels else likeliest_labels(probabilities)
  nodes <- list(node = rownames(probabilities))
  if (!is.null(fit$sides)) {
    nodes$side <- rep.int(side_names, fit$sides)[block]
  }
  dimnames(probabilities) <- list(NULL, paste0(".block_", levels(block)))
  added <- c(
    list(.block = unname(block), .probability = row_maxima(probabilities)),
    as.data.frame(probabilities), if (fitted) activity_columns(fit)
  )
  if (is.null(data)) {
    own <- if (fitted) as.list(node_data(fit$data))[-seq_along(nodes)]
    return(list2DF(c(nodes, added, own[!names(own) %in% names(added)])))
  }
  rows <- node_rows(data, nodes)
  data[names(added)] <- lapply(added, `[`, rows)
  data
}

activity_columns <- function(fit) {
  columns <- list()
  for (i in seq_len(length(fit$model) / pair_repeats(fit))) {
    parts <- Filter(nodes_differ, fit$model[[i]])
    for (role in names(parts)) {
      part <- parts[[role]]
      ends <- if (is_directed(fit$data) && role != "mutual") {
        c(out = "sending", `in` = "receiving")
      }
      for (end in seq_len(max(length(ends), 1L))) {
        effects <- node_effects(part, ends[end] %||% "sending")
        suffix <- c(
          setdiff(role, c("value", "presence")),
          if (!shares_kernel(fit)) names(fit$model)[i], names(ends)[end]
        )
        columns[vapply(names(effects), function(name) {
          paste(c(name, suffix), collapse = "_")
        }, "")] <- effects
      }
    }
  }
  lapply(columns, unname)
}

# The first category is the baseline, and has no effects.
node_effects <- function(part, end) {
  effects <- part[[end]]
  if (part$kind != "category") {
    name <- if (part$kind == "rate") ".activity" else ".level"
    return(stats::setNames(list(effects), name))
  }
  names <- paste0(".odds_", part_categories(part))
  stats::setNames(lapply(asplit(effects, 2L), c), names)[-1L]
}

# The node of each row of `data`. `nodes` has their names, and may have sides.
node_rows <- function(data, nodes) {
  if (!is.data.frame(data)) {
    reject_argument("data", "a data frame with a row per node", data)
  }
  names <- data[["node"]] %||% data[["name"]] %||%
    if (is.character(attr(data, "row.names"))) row.names(data)
  match_sided_nodes(names, data[["side"]], nrow(data), nodes, "data")
}

# As match_nodes(), where a name may stand on both sides.
match_sided_nodes <- function(names, sides, count, nodes, argument) {
  shared <- anyDuplicated(nodes$node)
  if (is.null(names) || shared == 0L) {
    return(match_nodes(names, count, nodes$node, argument))
  }
  sides <- sides %||% if (identical(names, nodes$node)) nodes$side
  if (is.null(sides)) {
    raise_error(
      "argument", quoted(nodes$node[shared]), " is both a row and a column, ",
      "and `", argument, "` does not say which side each node is on.",
      remedy = "Give a data frame a column `side`, or a graph its \"type\"."
    )
  }
  keys <- paste(nodes$side, nodes$node)
  match_nodes(paste(sides, id_text(names)), count, keys, argument)
}
