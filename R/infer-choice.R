# Choosing among the models on offer, while the labels are held fixed. A model
# is a list of its `components`, and what they add up to.

is_component <- function(option) {
  !is.null(option$terms)
}

option_components <- function(option) {
  if (is_component(option)) {
    return(list(option))
  }
  do.call(c, lapply(unname(option$branches), option_components))
}

#' The model of highest evidence under a labelling
#'
#' @param problem List with the `frame`, the `families` and the `structures`.
#' @param offer As in [frame_options()].
#' @noRd
choose_model <- function(problem, labelling, offer) {
  frame <- problem$frame
  problem$advance(stage = "(comparing families and effects)")
  options <- frame_options(frame, problem$families, labelling, offer)
  components <- anchor_components(frame, option_components(options))
  scores <- if (all(labelling$blocks == 1L)) {
    lapply(components, \(x) x$pooled$evidence)
  } else {
    score_components(
      frame, components, problem$structures, problem$may_pool,
      \(...) component_evidence(..., labelling)
    )
  }
  taken <- 0L
  best_of <- function(option) {
    if (is_component(option)) {
      taken <<- taken + 1L
      own <- components[[taken]]
      gain <- max(scores[[taken]] - own$pooled$evidence, 0)
      evidence <- own$pooled$evidence +
        if (gain > 0) gain / arcs_dispersion(frame, own, labelling) else 0
      return(list(
        components = list(own), shared = shared_factor()$shared,
        score = evidence + own$constant - own$cost
      ))
    }
    if (is.null(option$branches)) {
      shared <- option$shared
      return(c(option, score = shared[["log_likelihood"]] - shared[["cost"]]))
    }
    join_options(lapply(unname(option$branches), best_of), option$choice)
  }
  chosen <- best_of(options)
  components <- with_dispersion(frame, chosen$components, labelling)
  model <- assemble_model(
    problem, lapply(components, with_baseline, frame, labelling),
    chosen$shared
  )
  c(model, list(offer = offer))
}

# The same components, fitted to another labelling.
refit_model <- function(problem, model, labelling) {
  frame <- problem$frame
  components <- lapply(model$components, function(component) {
    if (is.null(component$refit)) {
      return(component)
    }
    refitted <- list(refit_component(component, labelling))
    refitted <- anchor_components(frame, refitted)[[1L]]
    refitted$dispersion <- component$dispersion
    with_baseline(refitted, frame, labelling)
  })
  refitted <- assemble_model(problem, components, model$shared)
  c(with_null(refitted, model), list(offer = model$offer))
}

# As it would be built there, and so still without its design effect.
refit_component <- function(component, labelling) {
  if (is.null(component$refit)) {
    return(replace(component, "dispersion", 1))
  }
  refitted <- component$refit(labelling)
  refitted$features <- refitted$features %||% component$features
  refitted
}

# Dispersion divides what a component gains over its best fit without blocks.
# Its terms know only their own fit without blocks, which is worse.
with_baseline <- function(component, frame, labelling) {
  if (is.null(component$refit) || component$dispersion == 1 ||
        all(labelling$blocks == 1L)) {
    return(component)
  }
  without_blocks <- \(x) x$pooled$evidence + x$constant - x$cost
  key <- paste(
    "null", component$role, component$name, component$shape, component$active
  )
  best <- remembered(frame, component$variable, key, function() {
    null <- component$refit(one_block(frame))
    without_blocks(anchor_components(frame, list(null))[[1L]])
  })
  component$cost <- component$cost -
    max(best - without_blocks(component), 0) * (1 - 1 / component$dispersion)
  component
}

is_exact <- function(model) {
  all(vapply(model$components, \(x) is.null(x$refit), NA))
}

join_options <- function(chosen, choice) {
  if (choice) {
    return(best_by(c(chosen, list(list(score = -Inf))), "score"))
  }
  list(
    components = do.call(c, lapply(chosen, `[[`, "components")),
    shared = Reduce(`+`, lapply(chosen, `[[`, "shared")),
    score = sum_of(chosen, "score")
  )
}

# The first among those that are best but for rounding.
best_by <- function(items, field) {
  values <- vapply(items, `[[`, 0, field)
  values[is.na(values)] <- -Inf
  items[[which(values >= max(values) - 1e-6)[1L]]]
}

sum_of <- function(items, field) {
  sum(vapply(items, `[[`, 0, field))
}

# Gives each component its kernel without blocks (`pooled`), and from that its
# constant, if it knows only its whole log-likelihood. Its `cost` then covers
# the parameters of that kernel too.
anchor_components <- function(frame, components) {
  pooled <- score_components(
    frame, components, "homogeneous", FALSE, function(components, network) {
      kernel <- estimate_kernel(network, one_block(frame))$kernel
      split_kernel(frame, components, kernel)
    }
  )
  Map(function(component, pooled) {
    component$pooled <- pooled
    if (!is.null(component[["null"]])) {
      component$constant <- component$null - pooled$log_likelihood
      component$cost <- component$cost + pooled$evidence - pooled$log_likelihood
      component$null <- NULL
    }
    component
  }, components, pooled)
}

# The criterion of a model is its `offset` plus the evidence of its `network`.
# Dispersion divides what blocks gain, and leaves the model without them alone.
# `shared` is the sum of its shared factors.
assemble_model <- function(problem, components,
                           shared = shared_factor()$shared) {
  frame <- problem$frame
  network <- term_network(
    frame, components, problem$structures, problem$may_pool
  )
  null <- estimate_kernel(network, one_block(frame))
  constant <- shared[["log_likelihood"]] + sum_of(components, "constant")
  pooled <- lapply(components, `[[`, "pooled")
  criterion <- constant + sum_of(pooled, "evidence") -
    sum_of(components, "cost") - shared[["cost"]]
  df <- sum_of(components, "df") + shared[["df"]]
  list(
    components = components, network = network, shared = shared,
    offset = criterion - null$evidence, null_criterion = criterion,
    null_log_likelihood = constant + sum_of(pooled, "log_likelihood"),
    log_likelihood_offset = constant + sum_of(pooled, "log_likelihood") -
      null$log_likelihood,
    df = df, null_df = df + sum_of(pooled, "parameters"),
    active = any(vapply(components, `[[`, NA, "active"))
  )
}

# Models with the same key differ too little for a second search.
model_key <- function(model) {
  vapply(model$components, function(x) {
    size <- if (x$name == "negbinomial") max(x$terms[[1L]]$statistics[, 1L])
    rounded <- round(10 * log(c(x$dispersion, size)))
    toString(c(x$role, x$name, x$shape, x$common, x$active, rounded))
  }, "")
}
