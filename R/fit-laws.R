# The laws that `coef()` gives. Where the fitted model has node activity, bursts
# or reciprocity, no law of one pair can state it, and these are the laws of a
# pair taken at random from its class.

described_laws <- function(x, problem, fit, parts, order) {
  shared <- !is.null(problem$frame$replicates)
  parts <- if (shared) parts[1L] else parts
  plain <- vapply(parts, is_stated_by_laws, NA)
  if (!all(plain)) {
    parts[!plain] <- marginal_parts(problem, fit, order)[!plain]
  }
  class <- fitted_classes(problem$frame, fit)
  if (is_bipartite(x)) {
    class[lower.tri(class)] <- NA
  }
  example <- match(seq_len(max(class, na.rm = TRUE)), class)
  laws <- lapply(parts, laws_at_cells, example)
  laws <- if (x$kind == "layered" && !shared) {
    names(laws) <- names(x$layers)
    .mapply(\(...) new_law("layers", layers = list(...)), laws, NULL)
  } else {
    laws[[1L]]
  }
  if (fit_structure(fit) == "homogeneous") {
    return(list(within = laws[[1L]], between = laws[[length(laws)]]))
  }
  if (is_bipartite(x)) {
    rows <- seq_len(fit$blocks[1L])
    class <- class[rows, -rows, drop = FALSE]
  }
  list(kernel = array(laws[class], dim(class)))
}

is_stated_by_laws <- function(parts) {
  roles <- c("value", "presence", "weights", "path", "marks", "profile")
  all(vapply(parts, `[[`, "", "kind") == "laws") && all(names(parts) %in% roles)
}

marginal_parts <- function(problem, fit, order) {
  problem <- problem$described %||% problem
  fit$structure <- fit_structure(fit)
  problem$structures <- c("homogeneous", fit$structure)
  problem$may_pool <- FALSE
  model <- choose_model(
    problem, as_start(fit), list(activity = FALSE, marginal = TRUE)
  )
  fit$counts <- NULL # They are by the fitted model's types of pair.
  fit$model <- named_model(problem, fit, model)
  fit$kernel <- estimate_kernel(fit$model$network, fit)$kernel
  model_parts(with_estimates(problem$frame, fit), order)
}

# One layer's law at some `cells` of the K x K table.
laws_at_cells <- function(parts, cells) {
  laws <- lapply(parts, \(part) part$laws[part$class[cells]])
  if (!is.null(laws$marks)) {
    with_marks <- \(path, marks) replace(path, "marks", list(marks))
    return(Map(with_marks, laws$path, laws$marks))
  }
  if (is.null(laws$weights)) {
    return(laws[[1L]])
  }
  Map(
    \(presence, law) new_law("sparse", law = law, density = presence$prob),
    laws$presence, laws$weights
  )
}
