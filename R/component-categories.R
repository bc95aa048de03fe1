# Categories that each node favours in its own way: a multinomial logit in which
# nodes have random effects on a few traits, such as giving high ratings.

# Every observation has a chance of each category, which must all be stored.
can_model_preferences <- function(view) {
  counts <- view$counts[nonzero_rows(view$variable)]
  length(counts) <= 255L &&
    length(counts) * length(view$variable$index) <= most_dense_pairs
}

# Blocks multiply each category's odds by some w. Poisson counts of mean
# `chance * w` have the same score at w = 1. They have the same information too,
# if each is divided by the share of its variance that the nodes leave.
category_component <- function(view, role) {
  fit <- fit_preferences(view, view$labelling)
  seen <- fit$seen
  columns <- seq_len(ncol(fit$odds))
  chance <- category_shares(fit$multipliers, fit$pooled)
  keys <- lapply(asplit(log(chance + 1e-100), 2L), rounded_index)
  variable <- typed_variable(
    view, seen, c(list(as.integer(seen$value)), keys),
    cbind(chance, outer(seen$value, columns, "=="))
  )
  table <- variable$values
  shares <- colMeans(chance)
  left <- (shares - colMeans(chance^2)) / (shares * (1 - shares))
  left <- ifelse(left > 0 & !is.na(left), left, 1)
  terms <- lapply(columns, function(i) {
    model_term("poisson", table[, c(i, length(columns) + i)] / left[i])
  })
  approximation <- vapply(terms, function(term) {
    rows <- term$statistics[variable$kind, , drop = FALSE] * seen$times %||% 1
    sums <- class_sums(fit$regression, rows)
    sum(t(class_coefficients("poisson", sums)) * sums)
  }, 0)
  # The residuals of the commonest categories, as many as plain ones get.
  kept <- seq_len(min(2L * most_degree, length(columns) - 1L))
  features <- lapply(kept, function(i) {
    residual <- table[, length(columns) + i] - table[, i]
    rate_features(view$frame, variable, residual)
  })
  component <- new_component(
    role, "categorical", variable, terms, NULL,
    fit$log_likelihood - sum(approximation),
    cost = fit$cost, df = fit$df, features = do.call(cbind, features),
    active = TRUE
  )
  with_preferences(component, view)
}

with_preferences <- function(component, view) {
  role <- component$role
  component$refit <- function(labelling) {
    category_component(replace(view, "labelling", list(labelling)), role)
  }
  component$estimate <- function(labelling) {
    fit <- fit_preferences(view, labelling)
    laws <- lapply(asplit(fit$odds, 1L), function(odds) {
      if (is.numeric(fit$labels)) {
        return(value_table_law(fit$labels, c(odds)))
      }
      law_categorical(stats::setNames(weight_shares(c(odds)), fit$labels))
    })
    class <- replace(fit$likely$class, !fit$likely$cells, NA)
    part <- replace(new_laws_part(laws, class), "kind", "category")
    list(
      part = c(part, fit$nodes), log_likelihood = fit$log_likelihood,
      df = fit$df + length(laws) * (length(fit$labels) - 1)
    )
  }
  component
}

# The rows of `multipliers` times `odds`, as probabilities.
category_shares <- function(multipliers, odds) {
  products <- multipliers * rep(odds, each = nrow(multipliers))
  products / rowSums(products)
}

# The leading axes of the correspondence analysis of nodes by categories: the
# first, and those that pass the edge of noise (Marchenko and Pastur, 1967).
trait_loadings <- function(seen, categories) {
  counts <- class_histogram(
    unlist(effect_ends(seen), use.names = FALSE), effect_count(seen),
    rep(as.integer(seen$value), 2L), categories, rep(seen$times, 2L) %||% 1
  )
  counts <- counts[rowSums(counts) > 0, , drop = FALSE]
  shares <- weight_shares(colSums(counts))
  expected <- outer(rowSums(counts), shares)
  axes <- svd((counts - expected) / sqrt(expected), nu = 0L)
  clear <- sum(axes$d > sqrt(nrow(counts)) + sqrt(categories - 1))
  axes$v[, seq_len(max(clear, 1L)), drop = FALSE] / sqrt(shares)
}

# Each round of these two loops closes most of the gap that remains.
category_rounds <- 10L

#' Estimate the preferences given a labelling
#'
#' @return Matrices with a column per category, of which `labels` has the names:
#'   the `odds` of each class, the `nodes`' multipliers against the first
#'   category, and each pair's `multipliers`. Also the `pooled` odds, and as for
#'   [fit_levels()].
#' @noRd
fit_preferences <- function(view, labelling) {
  rows <- nonzero_rows(view$variable)
  rows <- rows[order(-view$counts[rows])]
  value <- match(view$variable$index, rows)
  seen <- observations(view$frame, view$variable, value, which(!is.na(value)))
  likely <- likely_classes(seen, labelling)
  loadings <- trait_loadings(seen, length(rows))
  traits <- fit_traits(seen, likely, loadings, view$counts[rows])
  effects <- do.call(cbind, lapply(traits, `[[`, "effects"))
  nodes <- exp(tcrossprod(effects, sweep(loadings, 2L, loadings[1L, ])))
  ends <- effect_ends(seen)
  multipliers <- nodes[ends$from, , drop = FALSE] *
    nodes[ends$to, , drop = FALSE]
  regression <- traits[[1L]]
  times <- rep_len(seen$times %||% 1, length(seen$value))
  pair <- regression$row_pair
  classes <- fit_odds(
    multipliers[pair, , drop = FALSE], seen$value[pair],
    times[pair] * regression$row_chance, regression$row_class, likely$classes
  )
  one <- rep.int(1L, length(times))
  evidence <- lapply(traits, effects_evidence, seen)
  # The loadings pay as in BIC.
  free <- length(traits) * (length(rows) - 1 - (length(traits) + 1) / 2)
  values <- view$variable$values[rows]
  c(classes, list(
    labels = view$variable$levels[values] %||% values, seen = seen,
    likely = likely, regression = regression, multipliers = multipliers,
    pooled = fit_odds(multipliers, seen$value, times, one, 1L)$odds,
    nodes = lapply(both_ends(seq_len(nrow(nodes)), seen$n), function(own) {
      nodes[own, , drop = FALSE]
    }),
    cost = sum_of(evidence, "cost") + free * log(seen$n) / 2,
    df = sum_of(evidence, "df") + free
  ))
}

# A regression for each trait, by iteratively reweighted least squares. Its
# score is the loading seen less its mean, and its information is that
# loading's variance. The traits are nearly uncorrelated, so all move at once.
fit_traits <- function(seen, likely, loadings, counts) {
  start <- replace(new_regression(seen, "normal", 1), "cells", 0)
  traits <- rep(list(start), ncol(loadings))
  predictors <- matrix(0, length(seen$value), ncol(loadings))
  odds <- counts
  for (round in seq_len(category_rounds)) {
    multipliers <- exp(tcrossprod(predictors, loadings))
    chance <- category_shares(multipliers, odds)
    odds <- odds * counts / colSums(chance * seen$times %||% 1)
    chance <- category_shares(multipliers, odds)
    mean <- chance %*% loadings
    variance <- pmax(chance %*% loadings^2 - mean^2, 1e-8)
    before <- predictors
    for (t in seq_along(traits)) {
      working <- seen
      working$times <- variance[, t] * seen$times %||% 1
      working$value <- predictors[, t] +
        (loadings[seen$value, t] - mean[, t]) / variance[, t]
      traits[[t]] <- fit_effects(
        traits[[t]], working, likely,
        steps = 2L, pairs = TRUE
      )
      step <- traits[[t]]$pair_intercept + pair_offsets(traits[[t]], seen) -
        predictors[, t]
      # A quadratic can be trusted to move a category's log odds by about 2.
      longest <- 2 / max(abs(loadings[, t]))
      predictors[, t] <- predictors[, t] + pmin(pmax(step, -longest), longest)
    }
    if (sum(variance * (predictors - before)^2) < 1e-3 * effect_count(seen)) {
      break
    }
  }
  traits
}

# The `odds` of each class by proportional fitting, and the `log_likelihood`.
fit_odds <- function(multipliers, value, weight, class, classes) {
  events <- t(class_histogram(value, ncol(multipliers), class, classes, weight))
  odds <- array(1, dim(events))
  for (round in 0:category_rounds) {
    total <- rowSums(multipliers * odds[class, , drop = FALSE])
    if (round < category_rounds) {
      exposure <- sum_by_group(multipliers * (weight / total), class, classes)
      odds[] <- exp(vapply(seq_len(ncol(odds)), function(i) {
        class_log_rates(events[, i], exposure[, i])
      }, numeric(classes)))
    }
  }
  own <- multipliers[cbind(seq_along(value), value)] * odds[cbind(class, value)]
  list(odds = odds, log_likelihood = sum(weight * log(own / total)))
}
