#' The effects of covariates
#'
#' `fit_sbm(x, covariates = )` finds the blocks that remain once covariates are
#' allowed for. Each pair of blocks has an intercept, and the effects are common
#' to all pairs. Each layer has effects of its own. Over time, each snapshot has
#' a level of its own.
#'
#' @section Families:
#' Effects are on the logit scale for links and for two values such as signs, on
#' the log scale for counts and amounts, and on the values' own scale if these
#' are normal. Where zeros are absences, the model is a hurdle. Each term then
#' has one effect on `"presence"`, whether a pair interacts, and one on
#' `"weights"`, how much it does if so.
#'
#' The evidence chooses between normal and log-normal values, between Poisson
#' and negative binomial counts, and whether counts need a hurdle. Or name the
#' `family`, such as `"poisson"` or `"sparse_exponential"`. Categories have no
#' scale, and are refused.
#'
#' @section Terms:
#' Names are found among the columns of `x` if it is a data frame of pairs, then
#' in the [node_data()], and then where the formula was written. Vectors and
#' matrices are matched to the nodes by name if they have names, and otherwise
#' by position.
#' * A matrix in the shape of the data, a `dist`, a column of `x`, or code that
#'   gives one, such as `log(distance)`. A table needs a row for each pair, also
#'   for those whose value is 0.
#' * `same(a)`: 1 if the two nodes have the same `a`. `absdiff(a)`: the size of
#'   their difference.
#' * `sender(a)`, `receiver(a)`: `a` at that end of an arc, or of the row and
#'   the column. Without direction, either is the sum over both ends. A category
#'   has an effect for each level but the first.
#' * `sender()` or `receiver()` alone is `degree_correction = TRUE`: each node
#'   has a random effect, or if the network is directed two.
#' * `offset(term)`: a term whose effect is 1, in both parts of a hurdle.
#'
#' A term that changes has one more dimension: an array or a list of matrices
#' for pairs, and a matrix with a row per node for `a`. It runs over the
#' snapshots, or if there are none over the layers.
#'
#' Observations that lack a term are left out, with a message. Their fitted
#' values take the term at its mean.
#'
#' @section Errors:
#' When the labels are sure, the effects and their errors are those of [glm()]
#' with an intercept for each class of pairs. Doubt in the labels, node effects,
#' overdispersed counts, returned arcs and ties that persist widen the errors.
#'
#' Past 500,000 observations, the links and a random sample of the zeros are
#' fitted: at least four zeros for each link. The errors allow for that, the
#' log-likelihood is an estimate, and [set.seed()] makes the fit repeatable.
#'
#' @section Other methods:
#' `tidy()`, `vcov()` and `confint()` give the intercepts and the effects.
#' `fitted()`, `predict(pairs = )`, `simulate()` and [goodness_of_fit()] use the
#' covariates, and take a pair's two arcs as independent. `coef()` and the
#' plots give the laws of a pair taken at random, whatever its covariates. New
#' nodes, [as_sbm_model()] and the theory are refused.
#'
#' @param fit An `sbm_fit` with covariates.
#' @param level Number between 0 and 1: the confidence level.
#' @return A data frame with a row per layer, component and term, in the
#'   formula's order: `term`, `estimate`, `std.error`, `conf.low`, `conf.high`,
#'   `component`, `layer` and Wald's `p.value`. The `component` is `"presence"`
#'   for links, `"weights"` for the values that are not 0, and `"value"` for one
#'   regression of all values. The `layer` is `NA` if there is only one.
#' @examples
#' set.seed(1)
#' office <- sample(3, 90, replace = TRUE)
#' team <- rep(1:2, 45)
#' rate <- exp(outer(office, office, "==") + outer(team, team, "==") - 2)
#' calls <- matrix(rpois(90^2, rate), 90) * (1 - diag(90))
#' fit <- fit_sbm(calls, covariates = ~ same(office), directed = TRUE)
#' covariate_effects(fit)
#' table(labels(fit), team)
#'
#' # A gravity model, from a table with a row for each pair:
#' trade <- subset(expand.grid(from = 1:40, to = 1:40), from != to)
#' trade$km <- 100 * abs(trade$from - trade$to)
#' pull <- (team[trade$from] == team[trade$to]) - log(trade$km / 1000)
#' trade$exports <- rbinom(pull, 1, plogis(pull)) * rlnorm(pull, pull / 2)
#' covariate_effects(fit_sbm(trade, covariates = ~ log(km)))
#' @export
covariate_effects <- function(fit, level = 0.95) {
  if (missing(fit)) {
    reject_missing("fit", "a fit from fit_sbm()")
  }
  fit <- check_any_fit(fit)
  tails <- interval_tails(level)
  if (!has_covariates(fit)) {
    raise_error(
      "argument", "This fit has no covariates.",
      remedy = "Fit with `covariates = `, as in ?covariate_effects."
    )
  }
  table <- coefficient_table(fit, tails)
  table <- table[table$effect, c(
    "term", "estimate", "std.error", "conf.low", "conf.high", "component",
    "layer", "p.value"
  )]
  rownames(table) <- NULL
  table
}

# The regressions of a fit, each with its `role` and the name of its `layer`.
regression_parts <- function(fit) {
  layers <- Map(function(parts, layer) {
    parts <- Filter(is_regression, parts)
    Map(\(part, role) c(part, role = role, layer = layer), parts, names(parts))
  }, unname(fit$model), layer_names(fit$data))
  unname(do.call(c, layers))
}

has_covariates <- function(fit) any(vapply(fit$model[[1L]], is_regression, NA))

# A regression of links explains their presence, whatever its role.
part_component <- function(part) {
  links <- part$family == "bernoulli" && two_values(part)[1L] == 0
  if (links) "presence" else part$role
}

# As the argument of fit_sbm(), for the same data.
held_covariates <- function(fit) {
  if (has_covariates(fit)) {
    layers <- lapply(unname(fit$model), \(parts) parts[[1L]]$terms)
    activity <- isTRUE(attr(layers[[1L]], "activity"))
    list(covariates = new_covariates(layers, activity))
  }
}

# `what` needs one law for all the pairs of two blocks.
check_no_covariates <- function(fit, what, remedy) {
  if (has_covariates(fit)) {
    raise_error(
      "argument", "This fit has covariates, so each pair has a law of its ",
      "own. But ", what, " need one law for all the pairs of two blocks.",
      remedy = remedy
    )
  }
}

check_labels_new_nodes <- function(fit) {
  used <- if (has_covariates(fit)) {
    "has covariates"
  } else if (uses_predictors(fit)) {
    "uses predictors"
  }
  if (!is.null(used)) {
    raise_error(
      "argument", "This fit ", used, ", which new nodes do not come with.",
      remedy = "Fit the old and the new nodes together."
    )
  }
}

# Among a fit's cells, the first of each class that it shows.
shown_cells <- function(fit) {
  index <- class_table(fit)$index[block_cells(fit)]
  match(seq_len(max(index)), index)
}

# For each regression, each class's intercept and then each `effect`.
coefficient_table <- function(fit, tails = interval_tails(0.95)) {
  cells <- which(block_cells(fit))[shown_cells(fit)]
  classes <- names(class_table(fit)$laws)[seq_along(cells)]
  do.call(rbind, lapply(regression_parts(fit), function(part) {
    free <- !are_offsets(part$terms)
    estimate <- c(part$intercept[cells], part$effects[free])
    errors <- part$errors
    require_fields(errors = length(errors$variance) == length(estimate))
    scale <- errors[["scale"]] %||% 1
    table <- data.frame(
      layer = part$layer, component = part_component(part),
      pairs = c(classes, rep("all", sum(free))),
      term = c(rep("(Intercept)", length(cells)), term_names(part$terms[free])),
      estimate = estimate, effect = seq_along(estimate) > length(cells),
      scale * score_intervals(
        estimate / scale, "real", errors$variance + colSums(errors$factors^2),
        0, tails
      )
    )
    table$p.value <- wald_p_values(estimate, table$std.error)
    table
  }))
}

wald_p_values <- function(estimate, error) {
  2 * stats::pnorm(-abs(estimate / error))
}

# The columns that tell a fit's regressions apart.
regression_columns <- function(fit) {
  c(
    if (fit$data$kind == "layered") "layer",
    if (any(lengths(fit$model) > 1L)) "component"
  )
}

# The rows of tidy().
regression_table <- function(fit) {
  columns <- c(regression_columns(fit), "pairs", "term", "estimate")
  coefficient_table(fit)[columns]
}

regression_intervals <- function(fit, tails) {
  coefficient_table(fit, tails)[c("std.error", "conf.low", "conf.high")]
}

# The regressions are taken as independent of each other.
regression_covariance <- function(fit) {
  as.matrix(Matrix::bdiag(lapply(regression_parts(fit), function(part) {
    errors <- part$errors
    count <- length(errors$variance)
    (diag(errors$variance, count) + crossprod(errors$factors)) *
      tcrossprod(rep_len(errors[["scale"]] %||% 1, count))
  })))
}

regression_links_of <- function(parts) {
  unname(regression_links[vapply(parts, `[[`, "", "family")])
}

# What summary() holds of the covariates, or `NULL`. There is a `link`, a number
# of `pairs` and a `title` for each regression.
covariate_facts <- function(fit) {
  parts <- regression_parts(fit)
  if (length(parts) == 0L) {
    return(NULL)
  }
  table <- coefficient_table(fit)
  list(
    effects = covariate_effects(fit), link = regression_links_of(parts),
    pairs = vapply(parts, `[[`, 0, "pairs"),
    intercepts = table[!table$effect, names(table) != "effect"],
    title = vapply(parts, regression_title, "")
  )
}

# Which regression is meant, if there are several.
word_regression <- function(role, layer) {
  paste0(
    "", if (role != "value") paste(" on", role),
    if (isFALSE(is.na(layer))) paste(" in layer", quoted(layer))
  )
}

regression_title <- function(part) {
  offsets <- term_names(part$terms[are_offsets(part$terms)])
  notes <- c(
    if (part$family == "log-normal") {
      "log scale"
    } else {
      paste(regression_links[[part$family]], "link")
    },
    if (part$family == "poisson" && part$role == "weights") "count less 1",
    if (two_values(part)[1L] != 0) paste("odds of", format(part$values[2L])),
    if (length(offsets) > 0L) paste("with", enumerate(offsets)),
    if (isTRUE(part[["sampled"]])) {
      paste("from a sample of", count_of(part$pairs, "observation"))
    }
  )
  paste0(
    word_regression(part$role, part$layer), " (", paste(notes, collapse = "; "),
    ")"
  )
}

# For at most `most` regressions, the effects. In `full` they have their
# p-values, and are followed by at most as many intercepts.
report_covariates <- function(facts, digits, most, full = FALSE) {
  own <- facts$covariates
  if (is.null(own)) {
    return(NULL)
  }
  by_part <- function(table) {
    key <- \(x) paste(x$layer, x$component)
    split(table, factor(key(table), unique(key(own$intercepts))))
  }
  lines <- Map(function(title, effects, intercepts) {
    shown <- intercepts[listed_laws(intercepts$pairs, most), ]
    c(
      paste0("Effects", title, ", with 95% intervals:"),
      word_estimates(effects$term, effects, digits, full),
      if (full) {
        c(
          "  Intercepts:",
          paste0("  ", word_estimates(shown$pairs, shown, digits, FALSE)),
          word_rest(nrow(intercepts) - most, "intercept")
        )
      }
    )
  }, own$title, by_part(own$effects), by_part(own$intercepts))
  c(
    unlist(utils::head(lines, most), use.names = FALSE),
    word_rest(length(lines) - most, "regression")
  )
}

word_estimates <- function(names, table, digits, tested) {
  if (length(names) == 0L) {
    return("  none")
  }
  number <- \(x) format_parameters(x, digits)
  p <- vapply(table$p.value, format.pval, "", digits = 2L, eps = 1e-4)
  paste0(
    "  ", format(paste0(names, ":")), " ", number(table$estimate), " (",
    number(table$conf.low), " to ", number(table$conf.high), ")",
    if (tested) paste0(", p ", sub("^([^<])", "= \\1", sub("< ?", "< ", p)))
  )
}
