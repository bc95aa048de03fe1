#' A mixture of laws
#'
#' Each pair draws its value from one of the laws, chosen at random. Discrete
#' and continuous laws may be mixed.
#'
#' @param ... Laws of one value (any but [law_markov()] and [law_layers()]), or
#'   one list of them.
#' @param weights Numeric vector: the relative weight of each law. By default
#'   they are equal.
#' @return A law: an object of class `interaction_law`. See [log_density()] for
#'   what can be done with one.
#' @family laws
#' @examples
#' law_mixture(law_normal(-1.3), law_normal(1.3))
#' law_mixture(law_poisson(1), law_poisson(20), weights = c(0.9, 0.1))
#' @export
law_mixture <- function(..., weights = NULL) {
  components <- unname(collect_laws(list(...)))
  count <- length(components)
  Map(check_value_law, components, paste0("..", seq_len(count)))
  weights <- weights %||% rep(1, count)
  new_law(
    "mixture",
    components = components,
    weights = check_shares(weights, count, relative = TRUE)
  )
}

#' @export
law_rebuild.law_mixture <- function(law) {
  law_mixture(law$components, weights = check_shares(law$weights))
}

#' @export
law_parameters.law_mixture <- function(law) {
  parts <- Map(
    \(part, weight) c(weight = weight, law_parameters(part)),
    law$components, law$weights
  )
  unlist(stats::setNames(parts, seq_along(parts)))
}

#' @export
law_text.law_mixture <- function(law, digits) {
  parts <- vapply(law$components, law_text, "", digits)
  weights <- format_parameters(law$weights, digits)
  paste0("Mixture(", paste(weights, parts, collapse = " + "), ")")
}

# Each component's weighted log density. An atom outweighs any density.
mixture_terms <- function(law, x) {
  parts <- lapply(law$components, law_state_terms, x)
  terms <- Map(\(part, weight) log(weight) + part$log, parts, law$weights)
  prefer_atoms(terms, lapply(parts, `[[`, "atom"))
}

#' @export
law_log_density.law_mixture <- function(law, x) {
  log_sum_terms(mixture_terms(law, x))
}

#' @export
law_is_atom.law_mixture <- function(law, x, ...) {
  Reduce(`|`, lapply(law$components[law$weights > 0], law_is_atom, x))
}

#' @export
law_is_opaque.law_mixture <- function(law) {
  any(vapply(law$components, law_is_opaque, NA))
}

nonzero_weights <- function(law) {
  law$weights * vapply(law$components, law_nonzero_prob, 0)
}

#' @export
law_log_zero_prob.law_mixture <- function(law) {
  nonzero <- sum(nonzero_weights(law))
  if (nonzero < 0.5) {
    return(log1p(-nonzero))
  }
  log(sum(law$weights * vapply(law$components, law_zero_prob, 0)))
}

draw_mixture <- function(components, weights, n, draw) {
  chosen <- draw_categories(seq_along(weights), weights, n)
  draw_by_group(chosen, length(weights), \(i, n) draw(components[[i]], n))
}

#' @export
law_draw.law_mixture <- function(law, n, ...) {
  draw_mixture(law$components, law$weights, n, law_draw)
}

#' @export
law_draw_nonzero.law_mixture <- function(law, n) {
  draw_mixture(law$components, nonzero_weights(law), n, law_draw_nonzero)
}

#' @export
law_support.law_mixture <- function(law, tail = 1e-16) {
  supports <- lapply(law$components, law_support, tail)
  merged <- \(field) sort(unique(unlist(lapply(supports, `[[`, field))))
  if (all(lengths(supports) > 0L)) {
    list(atoms = merged("atoms"), breaks = merged("breaks"))
  }
}

#' @export
law_estimate.law_mixture <- function(law, x, weights) {
  improve_mixture(law, x, weights, truncated = FALSE)
}

#' @export
law_estimate_nonzero.law_mixture <- function(law, x, weights) {
  improve_mixture(law, x, weights, truncated = TRUE)
}

# Steps of EM from `law`; a fit that calls again carries on from there.
# Under truncation the unseen zeros are missing data too.
improve_mixture <- function(law, x, weights, truncated, steps = 2L) {
  weights <- weight_shares(weights)
  for (step in seq_len(steps)) {
    unseen <- if (truncated) 1 / max(law_nonzero_prob(law), 1e-12) - 1 else 0
    law <- if (unseen > 1e-12) {
      mixture_em_step(law, c(0, x), c(unseen, weights))
    } else {
      mixture_em_step(law, x, weights)
    }
  }
  law
}

mixture_em_step <- function(law, x, weights) {
  terms <- mixture_terms(law, x)
  total <- pmax.int(log_sum_terms(terms), -.Machine$double.xmax)
  shares <- lapply(terms, \(term) weights * exp(term - total))
  mass <- vapply(shares, sum, 0)
  for (i in which(mass > 0)) {
    own <- shares[[i]] > 0
    law$components[[i]] <-
      law_estimate(law$components[[i]], x[own], shares[[i]][own])
  }
  law$weights <- weight_shares(mass)
  law
}

#' @export
law_df.law_mixture <- function(law) {
  sum(vapply(law$components, law_df, 0L) + 1L) - 1L
}

#' @export
law_family_allows.law_mixture <- function(law, x) {
  Reduce(`|`, lapply(law$components, law_family_allows, x))
}
