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
active_category_component <- function(view, role) {
  frame <- view$frame
  rows <- nonzero_rows(view$variable)
  rows <- rows[order(-view$counts[rows])]
  labels <- view$variable$levels[view$variable$values[rows]]
  value <- match(view$variable$index, rows)
  entries <- which(!is.na(value))
  seen <- observations(frame, view$variable, value, entries)
  fit <- estimate_preferences(seen, length(rows))
  variable <- rated_variable(
    view$variable, role, seen$value, fit$chance, entries
  )
  chance <- variable$values$mean
  events <- outer(variable$values$value, seq_along(rows), "==")
  shares <- colMeans(fit$chance)
  left <- (shares - colMeans(fit$chance^2)) / (shares * (1 - shares))
  terms <- lapply(seq_along(rows), function(i) {
    model_term("poisson", cbind(chance[, i], events[, i]) / left[i])
  })
  part <- laws_by_class(function(coefficients) {
    odds <- exp(coefficients[c(FALSE, TRUE)] / left) * fit$odds
    law_categorical(stats::setNames(weight_shares(odds), labels))
  })
  times <- seen$times %||% rep(1, length(entries))
  component <- new_component(
    role, "categorical", variable, terms,
    function(...) {
      c(replace(part(...), "kind", "category"), fit[c("sending", "receiving")])
    },
    null = sum(times * log(fit$chance[cbind(seq_along(entries), seen$value)])),
    cost = fit$cost + length(rows) - 1 + log(sum(times)), df = fit$parameters,
    features = category_features(frame, variable, events - chance),
    active = TRUE
  )
  leading <- both_ends(exp(fit$effects[[1L]]$value), frame$n)
  c(component, list(activity = leading$sending * leading$receiving))
}

# The leading axes of the correspondence analysis of nodes by categories: the
# first, and those that pass the edge of noise (Marchenko and Pastur, 1967).
trait_loadings <- function(seen, categories) {
  counts <- class_histogram(
    c(seen$from, seen$to + seen$directed * seen$n), 2L * seen$n,
    rep(as.integer(seen$value), 2L), categories, rep(seen$times, 2L) %||% 1
  )
  counts <- counts[rowSums(counts) > 0, , drop = FALSE]
  shares <- weight_shares(colSums(counts))
  expected <- outer(rowSums(counts), shares)
  axes <- svd((counts - expected) / sqrt(expected), nu = 0L)
  clear <- sum(axes$d > sqrt(nrow(counts)) + sqrt(categories - 1))
  axes$v[, seq_len(max(clear, 1L)), drop = FALSE] / sqrt(shares)
}

# Matrices with a column per category: the nodes' multipliers against the first,
# and each observation's `chance`. The loadings pay as in BIC.
estimate_preferences <- function(seen, categories) {
  loadings <- trait_loadings(seen, categories)
  traits <- ncol(loadings)
  fit <- .Call(C_fit_categories, seen, traits, loadings)
  effects <- do.call(cbind, lapply(fit$effects, `[[`, "value"))
  multipliers <- exp(tcrossprod(effects, sweep(loadings, 2L, loadings[1L, ])))
  ends <- both_ends(seq_len(nrow(effects)), seen$n)
  fit[names(ends)] <- lapply(ends, \(rows) multipliers[rows, , drop = FALSE])
  free <- traits * (categories - 1 - (traits + 1) / 2)
  fit$parameters <- sum_of(fit$effects, "parameters") + free
  fit$cost <- sum_of(fit$effects, "cost") + free * log(seen$n) / 2 -
    sum(vapply(fit$effects, unimodal_gain, 0))
  odds <- sweep(fit$sending, 2L, fit$odds, "*")[seen$from, , drop = FALSE] *
    fit$receiving[seen$to, , drop = FALSE]
  c(fit, list(chance = odds / rowSums(odds)))
}

# The residuals of the commonest categories, as many as plain ones get.
category_features <- function(frame, variable, residuals) {
  kept <- seq_len(min(2L * most_degree, ncol(residuals) - 1L))
  residuals[1L, ] <- 0
  apply(
    residuals[, kept, drop = FALSE], 2L, rate_features,
    frame = frame, variable = variable, expected = 0
  )
}
