# From a stored fit back to the network that the C code reads.

#' The engine's network for a stored fit
#'
#' The components are chosen, and their effects fitted, given the fit's labels.
#' @return A list of the `problem` and its `model`, which has the `network`.
#' @noRd
stored_model <- function(fit) {
  x <- fit$data
  choices <- list(structures = searched_structures(fit_scope(fit)$structures))
  if (!fit$estimated) {
    problem <- given_problem(score_pairs(x, unname(fit$laws)), choices)
    return(list(problem = problem, model = problem$given))
  }
  profiles <- Filter(length, lapply(fit$model, `[[`, "profile"))
  choices$period <- if (length(profiles) > 0L) profiles[[1L]][["period"]]
  family <- named_families(fit)
  problem <- if (has_covariates(fit)) {
    regression_problem(x, held_covariates(fit)$covariates, family, choices)
  } else {
    family_problem(x, choices, family)
  }
  labelling <- stored_labelling(fit)
  beliefs <- c(labelling, list(beliefs = unname(fit$probabilities)))
  model <- choose_model(
    problem, beliefs_of(beliefs, problem$structures),
    list(
      activity = fit$degree_correction,
      closure = redrawn_closure(problem$frame, fit)
    )
  )
  if (length(profiles) > 0L) {
    problem[c("onsets", "timeless")] <- list(onset_views(x, problem), model)
    model <- profile_model(problem, labelling)
  }
  list(problem = problem, model = model)
}

# A draw of the links that came first, or `NULL` for a fit without closure.
redrawn_closure <- function(frame, fit) {
  closure <- fit[["closure"]]
  if (is.null(closure)) {
    return(NULL)
  }
  links <- frame_links(frame)
  arcs <- links$arc[!links$hidden]
  require_fields(closure = length(closure$first) == length(arcs))
  first <- integer(links$arcs)
  first[arcs] <- stats::runif(length(arcs)) < closure$first
  chance <- averaged_link_chance(fit$model[[1L]], unname(fit$probabilities))
  draw_closure(frame, links, chance, list(first = first, rate = closure$rate))
}

stored_labelling <- function(fit) {
  list(labels = as.integer(fit$labels), blocks = unname(fit$sides) %||% fit$k)
}

# The fit's families, as the argument of fit_sbm(), if its call named any.
named_families <- function(fit) {
  if (identical(fit$call[["family"]] %||% "auto", "auto")) {
    return("auto")
  }
  families <- if (shares_kernel(fit)) fit$family[1L] else fit$family
  lapply(unname(families), function(name) {
    name <- sub(".* with (.*) marks$", "\\1", name)
    if (is.null(guarded(as_family(name)))) "auto" else name
  })
}

# What a fitted model was chosen among: the `fewest` and the `most` blocks on
# each side, and the places of the simplest and the richest `structures`; and
# whether its `proportions` were given.
search_scope <- function(problem, fit, ranges) {
  c(range_of(fit, ranges)[c("fewest", "most")], list(
    structures = fit$model$network$structures,
    proportions = !is.null(problem$proportions)
  ))
}

# The same for a stored fit. An older one tells it by its candidates.
fit_scope <- function(fit) {
  if (!is.null(fit[["scope"]])) {
    return(fit$scope)
  }
  blocks <- stored_labelling(fit)$blocks
  counts <- if (is.null(fit$sides)) "k" else c("k_rows", "k_columns")
  given <- lengths(lapply(counts, \(name) unique(fit$selection[[name]]))) <= 1L
  sizes <- unname(fit$data[["sides"]]) %||% fit$data$n
  most <- as.integer(pmin(sizes, size_limits[["blocks"]]))
  tried <- c(fit$structure, fit$selection$structure)
  list(
    fewest = ifelse(given, blocks, 1L), most = ifelse(given, blocks, most),
    structures = range(which(stored_structures %in% tried)),
    proportions = all(given) && !is.null(fit$call[["proportions"]])
  )
}

is_stored_scope <- function(scope, blocks, n) {
  is.null(scope) || is.list(scope) && all(
    are_integers(scope[["fewest"]], length(blocks)),
    are_integers(scope[["most"]], length(blocks), max = n),
    are_integers(scope[["structures"]], 2L, max = length(stored_structures)),
    are_flags(scope[["proportions"]])
  ) && all(scope$fewest <= blocks, blocks <= scope$most)
}
