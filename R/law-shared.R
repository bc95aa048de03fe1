# Pieces that the methods of several laws share.

# `density(x)` where `allowed` and -Inf elsewhere, where stats would warn.
density_on <- function(x, allowed, density) {
  x <- numeric_values(x)
  if (all(allowed)) {
    return(density(x))
  }
  replace(rep(-Inf, length(x)), allowed, density(x[allowed]))
}

# The log density of non-zero `x`, given that the value is not 0.
nonzero_log_density <- function(law, x) {
  law_log_density(law, x) - log(law_nonzero_prob(law))
}

# One vector of log densities per law, 0 at NA. Where one law has an atom and
# another a mere density, the value cannot have come from the second.
value_terms <- function(values, laws, evaluate) {
  if (anyNA(values)) {
    seen <- !is.na(values)
    terms <- value_terms(values[seen], laws, evaluate)
    return(lapply(terms, \(term) replace(numeric(length(seen)), seen, term)))
  }
  parts <- lapply(laws, evaluate, values)
  terms <- lapply(parts, `[[`, "log")
  known <- !vapply(laws, law_is_opaque, NA)
  terms[known] <- prefer_atoms(terms[known], lapply(parts[known], `[[`, "atom"))
  terms
}

#' Set densities to -Inf wherever another law has an atom
#'
#' @param terms List of log densities at the same values, one per law.
#' @param atoms List of logical vectors: which of them are point masses.
#' @noRd
prefer_atoms <- function(terms, atoms) {
  massive <- FALSE
  for (i in which(vapply(atoms, any, NA))) {
    massive <- massive | (atoms[[i]] & terms[[i]] > -Inf)
  }
  if (!any(massive)) {
    return(terms)
  }
  Map(\(term, atom) replace(term, massive & !atom, -Inf), terms, atoms)
}

# The support of a law of counts, from its quantile function.
count_support <- function(quantile, tail, ...) {
  first <- quantile(tail / 2, ...)
  last <- quantile(tail / 2, ..., lower.tail = FALSE)
  list(atoms = whole_numbers(first, last + 1), breaks = NULL)
}

whole_numbers <- function(first, last) {
  check_memory(
    64 * (last - first), "Listing the values of this law",
    "Use a continuous law for counts this large."
  )
  first + seq_len(last - first + 1) - 1
}

# The total weight in each of the groups 1 to `groups`.
weight_by_group <- function(weights, group, groups) {
  totals <- numeric(groups)
  if (anyDuplicated(group)) {
    weights <- rowsum(weights, group, reorder = FALSE)
    group <- unique(group)
  }
  totals[group] <- weights
  totals
}

draw_categories <- function(values, prob, n) {
  values[sample.int(length(values), n, replace = TRUE, prob = prob)]
}

#' Draw each value from the law of its group, with one call per law
#'
#' @param group Integer vector with values from 1 to `groups`.
#' @param draw Function of a group and a count.
#' @noRd
draw_by_group <- function(group, groups, draw) {
  counts <- tabulate(group, groups)
  used <- which(counts > 0L)
  parts <- Map(draw, used, counts[used])
  values <- unlist(parts, recursive = FALSE, use.names = FALSE) %||% numeric()
  if (length(used) > 1L) {
    values[order(group, method = "radix")] <- values
  }
  values
}
