# A family without a conjugate prior is searched as "auto" is. Its laws are then
# fitted by name, and the beliefs are propagated again under them.

conjugate_families <- c(
  "bernoulli", "poisson", "geometric", "normal", "exponential"
)

is_fitted_by_name <- function(family) {
  truncated <- family$name == "poisson" && family$sparse
  truncated || !(is.null(family$law) || family$name %in% conjugate_families)
}

searched_family <- function(family) {
  if (is_fitted_by_name(family)) as_family("auto") else family
}

# Rounds of estimation by name. The labels are settled already, so few suffice.
naming_rounds <- 2L

name_families <- function(problem, fit) {
  by_name <- any(vapply(problem$named, is_fitted_by_name, NA))
  for (round in seq_len(naming_rounds * by_name)) {
    model <- named_model(problem, fit, fit$model)
    named <- propagate(problem, model, as_start(fit), FALSE)
    named$rows <- shifted_rows(fit, named)
    # The model without blocks, which is not fitted by name, shifts likewise.
    named$model$null_log_likelihood <- fit$model$null_log_likelihood +
      named$log_likelihood - fit$log_likelihood
    named$model$null_df <- fit$model$null_df +
      named$df + named$model$df - fit$df - fit$model$df
    named$evidence <- fit$evidence
    named$structure <- fit_structure(fit)
    fit <- named
  }
  fit
}

# The candidates keep their order, and so their distance from the best.
shifted_rows <- function(fit, named) {
  rows <- fit$rows
  for (column in c("criterion", "log_likelihood", "df")) {
    own <- function(x) x[[column]] + (column == "df") * x$model$df
    rows[[column]] <- rows[[column]] + own(named) - own(fit)
  }
  rows
}

named_model <- function(problem, fit, model) {
  layers <- which(vapply(problem$named, is_fitted_by_name, NA))
  if (length(layers) == 0L) {
    return(model)
  }
  components <- model$components
  for (layer in layers) {
    components <- name_layer(problem, fit, components, layer)
  }
  assemble_model(problem, components, model$shared)
}

# Replaces the components that explain a layer's values, unless nodes differ.
name_layer <- function(problem, fit, components, layer) {
  family <- problem$named[[layer]]
  variables <- problem$frame$layers[[layer]]
  variable <- variables$marks %||% variables$value
  roles <- if (is.null(variables$path)) {
    c("mutual", "value", "presence", "weights")
  }
  own <- vapply(components, function(x) {
    x$variable$layer == layer && x$role %in% c(roles, "marks")
  }, NA)
  if (!any(own) || any(vapply(components[own], `[[`, NA, "active"))) {
    return(components)
  }
  view <- variable_view(problem$frame, variable, NULL)
  x <- variable$values[nonzero_rows(variable)]
  pooled <- law_estimate(family$law, x, rep(1, length(x)))
  absences <- has_absences(view) && !all(law_is_atom(pooled, x))
  sparse <- is.null(roles) || family$sparse || absences
  role <- if (is.null(roles)) "marks" else if (sparse) "weights" else "value"
  added <- list(named_component(view, role, family, fit))
  if (role == "weights") {
    added <- c(list(presence_component(view)), added)
  }
  c(components[!own], anchor_components(problem$frame, added))
}

named_component <- function(view, role, family, fit) {
  values <- view$variable$values
  class <- fitted_classes(view$frame, fit)
  rows <- which(read_by(view, role) > 0 & view$counts > 0)
  totals <- class_totals(view, fit, class)[rows, , drop = FALSE]
  # One pair's worth of the pooled data keeps an empty class well defined.
  totals <- totals + weight_shares(view$counts[rows])
  estimate <- if (role == "value") law_estimate else law_estimate_nonzero
  laws <- lapply(asplit(totals, 2L), function(counts) {
    estimate(family$law, values[rows], c(counts))
  })
  density <- if (role == "value") law_log_density else nonzero_log_density
  table <- matrix(0, length(values), length(laws))
  table[rows, ] <- vapply(laws, density, values[rows], values[rows]) +
    (!law_is_atom(laws[[1L]], values[rows])) * log_step(view$variable)
  component <- given_component(view, role, table, class)
  df <- law_df(laws[[1L]])
  component$name <- family$name
  component$part <- \(...) new_laws_part(laws, class)
  component$df <- df * length(laws)
  component$cost <- df / 2 * sum(log(pmax(colSums(totals), 1)))
  component
}

# The expected pairs at each value (rows) in each class (columns).
class_totals <- function(view, fit, class) {
  frame <- view$frame
  variable <- view$variable
  rows <- length(variable$values)
  class <- replace(class, is.na(class), 1L)
  if (!is.null(fit$counts) && is.null(variable$owner)) {
    layout <- type_layout(frame, lapply(fit$model$components, `[[`, "variable"))
    by_cell <- matrix(fit$counts, length(class))
    by_class <- sum_by_group(by_cell, c(t(class)), max(class))
    totals <- sum_by_group(t(by_class), variable$index[layout$example], rows) *
      pair_share(frame, variable)
  } else {
    ends <- position_ends(frame, variable$owner)
    own <- class[cbind(fit$labels[ends$from], fit$labels[ends$to])]
    totals <- class_histogram(
      variable$index, rows, own, max(class), variable$times %||% 1
    )
  }
  beliefs <- as.matrix(fit$beliefs)
  pairs <- (tcrossprod(colSums(beliefs)) - crossprod(beliefs)) *
    labelled_cells(fit$blocks) * pair_share(frame, variable)
  pairs <- sum_by_group(c(pairs), c(class), max(class))[, 1L]
  silent <- pmax(silent_times(frame) * pairs - colSums(totals), 0)
  totals[1L, ] <- totals[1L, ] + silent
  totals
}
