# From a fitted model of changing labels to the fit that users get.

# What a fit of fixed labels keeps of the search for changes.
fixed_dynamics <- function(problem, fit) {
  list(
    times = problem$times, evidence = fit$changing,
    present = problem$frame$present
  )
}

new_dynamic_fit <- function(x, problem, fit, call) {
  fit <- with_epoch_predictors(problem, name_epoch_families(problem, fit))
  fit <- with_estimates(problem$frame, fit)
  k <- sum(fit$blocks)
  epochs <- problem$frame$epochs
  seen <- list(labels = fit$labels[problem$frame$present], blocks = fit$blocks)
  order <- fitted_order(seen, NULL)
  by_epoch <- \(values) array(values[, order], c(x$n, epochs, k))
  by_step <- \(values) values[order, order, , drop = FALSE]
  by_layer <- \(values) stats::setNames(values, names(x$layers))
  last <- fit$beliefs[epoch_copies(x$n, epochs), order, drop = FALSE]
  dimnames(last) <- list(x$nodes, seq_len(k))
  components <- fit$model$components
  parts <- model_parts(fit, order)
  sizes <- rep.int(unname(x[["sides"]]) %||% x$n, fit$blocks)
  result <- new_object(
    c("sbm_dynamic_fit", "sbm_fit"),
    data = x, k = k,
    labels = block_factor(max.col(last, "first"), k, x$nodes, renumber = FALSE),
    probabilities = last, proportions = unname(colSums(last)) / sizes,
    laws = epoch_laws(x, problem, fit, parts, order), estimated = TRUE,
    structure = fit_structure(fit), degree_correction = fit$model$active,
    family = by_layer(if (is.null(problem$described)) {
      epoch_families(components)
    } else {
      layer_families(components)
    }),
    activity = NULL, log_likelihood = fit$log_likelihood,
    df = fit$df, criterion = fit$criterion,
    selection = distinct_candidates(fit), converged = fit$converged,
    sweeps = fit$sweeps,
    sides = if (is_bipartite(x)) stats::setNames(fit$blocks, side_names),
    call = call, evidence = fit$evidence,
    dispersion = max(vapply(components, `[[`, 0, "dispersion")),
    tree = NULL, model = by_layer(parts),
    dynamics = c(fixed_dynamics(problem, fit), list(
      probabilities = by_epoch(fit$beliefs), filtered = by_epoch(fit$filtered),
      initial = fit$initial[order], transition = by_step(fit$transition),
      moves = by_step(fit$moves), change = fit$change
    ))
  )
  result$cautions <- outlier_caution(parts)
  result$predictors <- stored_predictors(fit, order)
  with_ordered_errors(result)
}

# Predictors inform each node's first label. So they see a fit of the first
# epoch, whose propagation runs over all of them.
with_epoch_predictors <- function(problem, fit) {
  if (is.null(problem$predictors)) {
    return(fit)
  }
  n <- problem$data$n
  first_epoch <- function(run) {
    beliefs <- run$beliefs[seq_len(n), , drop = FALSE]
    replace(run, c("beliefs", "kernel"), list(beliefs, run))
  }
  first <- list(
    frame = list(n = n, sides = problem$data[["sides"]]),
    predictors = problem$predictors,
    propagate = function(first, model, start, trusted) {
      problem$log_priors <- first$log_priors
      start <- restart(problem$frame, start)
      first_epoch(propagate_epochs(problem, model, start, change = fit$change))
    }
  )
  fit$log_shares <- log(fit$initial)
  informed <- with_predictors(first, first_epoch(fit))
  by_epoch <- c("beliefs", "kernel", "filtered", "moves", "transition")
  informed[by_epoch] <- informed$kernel[by_epoch]
  replace(informed, "initial", list(exp(informed$log_shares)))
}

epoch_families <- function(components) {
  names <- by_layer_and_role(components, lapply(components, `[[`, "name"))
  vapply(names, function(name) {
    paste(c(
      if (is.null(name$persistence)) "independent ties" else "markov",
      if (!is.null(name$weights)) c("with", name$weights, "marks")
    ), collapse = " ")
  }, "")
}

# The laws of a pair from epoch to epoch, as Markov chains. Where epochs or
# nodes have rates of their own, they are those of a pair taken at random.
epoch_laws <- function(x, problem, fit, parts, order) {
  kinds <- unlist(lapply(parts, lapply, `[[`, "kind"))
  if (any(kinds != "laws")) {
    problem <- problem$described %||% problem
    fit$structure <- fit_structure(fit)
    problem$structures <- c("homogeneous", fit$structure)
    offer <- list(activity = FALSE, marginal = TRUE)
    model <- choose_model(problem, as_start(fit), offer)
    fit$model <- with_named_weights(problem, fit, model)
    fit$kernel <- estimate_kernel(fit$model$network, fit)$kernel
    parts <- model_parts(with_estimates(problem$frame, fit), order)
  }
  described_laws(x, problem, fit, lapply(parts, as_path), order)
}

# A layer's parts, all of kind "laws", as one part of Markov laws.
as_path <- function(parts) {
  class <- parts[[1L]]$class
  cells <- which(!is.na(class))
  found <- distinct_rows(lapply(unname(parts), \(part) part$class[cells]))
  laws <- lapply(cells[found$example], function(cell) {
    tie_chain(lapply(parts, \(part) part$laws[[part$class[cell]]]))
  })
  list(path = new_laws_part(laws, replace(class, cells, found$index)))
}

tie_chain <- function(laws) {
  on <- vapply(c("first", "onset", "persistence"), function(role) {
    (laws[[role]] %||% laws$presence)$prob
  }, 0, USE.NAMES = FALSE)
  new_law(
    "markov",
    initial = c(1 - on[1L], on[1L]),
    transition = matrix(c(1 - on[-1L], on[-1L]), 2L), marks = laws$weights
  )
}
