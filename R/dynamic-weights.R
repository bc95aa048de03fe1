# The models on offer for the weights of the pairs that meet in an epoch.

epoch_weight_options <- function(view, family, offer) {
  x <- view$variable$values[nonzero_rows(view$variable)]
  if (all(x == 1)) {
    return(NULL)
  }
  if (family$name == "markov") {
    family <- as_family("auto")
  }
  if (!is.null(family$law)) {
    view$variable$unit <- as.double(is_count_family(family, x))
  }
  one_of(
    list(weight_options(view, "weights", family, list(activity = FALSE))),
    if (!isTRUE(offer$marginal)) epoch_level_components(view, family, x)
  )
}

# Weights that are heavier in some epochs than in others, for all pairs alike.
epoch_level_components <- function(view, family, x) {
  counted <- is_count_variable(view) &&
    family$name %in% c("auto", "poisson", "geometric")
  logarithms <- if (length(x) >= fewest_continuous) {
    c(
      if (family$name %in% c("auto", "normal")) FALSE,
      if (family$name == "auto" && min(x) > 0) TRUE
    )
  }
  c(
    if (counted) list(excess_component(view, "weights", active = FALSE)),
    remembered(view$frame, view$variable, "levels", function() {
      lapply(logarithms, epoch_normal_component, view)
    })
  )
}

# The mean in each of the `epochs`. One value at the overall mean is added to
# each, so that no mean is 0 or rests on nothing.
epoch_means <- function(values, epoch, epochs) {
  sums <- sum_by_group(cbind(1, values), epoch, epochs)
  (sums[, 2L] + mean(values)) / (sums[, 1L] + 1)
}

# Normal values, or logarithms, with a mean and a spread per epoch.
epoch_normal_component <- function(logarithm, view) {
  frame <- view$frame
  value <- entry_values(view$variable)
  entries <- which(value != 0)
  x <- if (logarithm) log(value[entries]) else value[entries]
  epoch <- epoch_of(frame, position_ends(frame, entries)$from)
  centre <- epoch_means(x, epoch, frame$epochs)
  residual <- x - centre[epoch]
  spread <- sqrt(epoch_means(residual^2, epoch, frame$epochs))
  # A variable reads 0 as no weight, so the least score is made 1.
  score <- residual / spread[epoch]
  variable <- value_variable(
    replace(value, entries, score - min(score) + 1),
    unit = 0
  )
  variable$layer <- view$variable$layer
  variable$source <- list(
    key = paste(view$variable$source$key, logarithm), index = variable$index
  )
  scores <- variable_view(frame, variable, view$labelling)
  component <- normal_component(scores, "weights")
  part <- function(coefficients, class) {
    own <- component$part(coefficients, class)
    by_cell <- function(name) {
      array(vapply(own$laws, `[[`, 0, name)[own$class], dim(class))
    }
    by_copy <- \(values) rep(values, each = nrow(frame$present))
    list(
      kind = "level", logarithm = logarithm, location = 0,
      sending = by_copy(centre / 2), receiving = by_copy(centre / 2),
      interaction = 0, sending_scale = by_copy(sqrt(spread)),
      receiving_scale = by_copy(sqrt(spread)), errors = NULL,
      unit = view$variable$unit, mean = by_cell("mean") + min(score) - 1,
      sd = by_cell("sd"), highest = if (logarithm) max(x) + stats::sd(x)
    )
  }
  # The two parameters of each epoch but one pay as in BIC.
  counts <- tabulate(epoch)[-1L]
  new_component(
    "weights", if (logarithm) "lognormal" else "normal", variable,
    component$terms, part,
    component$constant +
      sum(log_step(view$variable) - log(spread[epoch]) - logarithm * x),
    cost = sum(log1p(counts)), df = 2 * sum(counts > 0L),
    features = weight_features(scores, 1L)
  )
}

# As name_families() does for fixed labels. The evidence, for blocks and for
# their changing, remains that of the search.
name_epoch_families <- function(problem, fit) {
  model <- with_named_weights(problem, fit, fit$model)
  if (identical(model_key(model), model_key(fit$model))) {
    return(fit)
  }
  named <- propagate_epochs(
    problem, model, restart(problem$frame, fit),
    change = fit$change
  )
  named$rows <- shifted_rows(fit, named)
  named$structure <- fit_structure(fit)
  replace(named, c("evidence", "changing"), fit[c("evidence", "changing")])
}

# Weights whose family has no conjugate prior get its laws under a fit's labels.
with_named_weights <- function(problem, fit, model) {
  frame <- problem$frame
  components <- model$components
  by_name <- vapply(components, function(x) {
    x$role == "weights" && is_fitted_by_name(problem$named[[x$variable$layer]])
  }, NA)
  if (!any(by_name)) {
    return(model)
  }
  named <- lapply(components[by_name], function(component) {
    layer <- component$variable$layer
    view <- variable_view(frame, frame$layers[[layer]]$value, NULL)
    named_component(view, "weights", problem$named[[layer]], fit)
  })
  components[by_name] <- anchor_components(frame, named)
  assemble_model(problem, components)
}
