# The generics that a law answers. Each family has its methods in its own file;
# the defaults here suit a discrete law of one value.

new_law <- function(name, ...) {
  # As new_object(), but quick enough for the K x K laws of a kernel.
  `class<-`(
    list(format = format_versions[["interaction_law"]], ...),
    c(paste0("law_", name), "interaction_law")
  )
}

# A family without its parameters, for law_estimate() and law_family_allows().
law_prototype <- function(name, ...) {
  new_law(name, ...)
}

is_law <- function(x) {
  inherits(x, "interaction_law")
}

# What one draw is: a "value", a "path" over snapshots, or a value in "layers".
law_shape <- function(law) UseMethod("law_shape")

#' @export
law_shape.interaction_law <- function(law) "value"

law_needs_snapshots <- function(law) UseMethod("law_needs_snapshots")

#' @export
law_needs_snapshots.interaction_law <- function(law) law_shape(law) == "path"

# The log mass at an atom and the log density elsewhere; -Inf off the support.
law_log_density <- function(law, x) UseMethod("law_log_density")

# Does the law put positive mass on each of `x`? A caller that has their `log`
# densities passes them on, to save work.
law_is_atom <- function(law, x, ...) UseMethod("law_is_atom")

#' @export
law_is_atom.interaction_law <- function(law, x, log = law_log_density(law, x),
                                        ...) {
  log > -Inf
}

# Are the density's units unknown, as they are for the user's own function?
law_is_opaque <- function(law) UseMethod("law_is_opaque")

#' @export
law_is_opaque.interaction_law <- function(law) FALSE

law_log_zero_prob <- function(law) UseMethod("law_log_zero_prob")

#' @export
law_log_zero_prob.interaction_law <- function(law) {
  if (law_is_atom(law, 0)) min(law_log_density(law, 0), 0) else -Inf
}

law_zero_prob <- function(law) {
  exp(law_log_zero_prob(law))
}

# Keeps its digits in the sparse regime, where 1 - law_zero_prob() would not.
law_nonzero_prob <- function(law) {
  abs(expm1(law_log_zero_prob(law)))
}

# Laws of paths take `snapshots` through the dots.
law_draw <- function(law, n, ...) UseMethod("law_draw")

law_draw_nonzero <- function(law, n) UseMethod("law_draw_nonzero")

#' @export
law_draw_nonzero.interaction_law <- function(law, n) {
  values <- law_draw(law, n)
  values <- values[filled_positions(values)]
  tried <- n
  while (length(values) < n) {
    if (tried > 1e6 && length(values) < 1e-5 * tried) {
      raise_error(
        "argument", "The law ", format(law), " gave ",
        count_of(length(values), "non-zero value"), " in ",
        count_of(tried, "draw"), ".",
        remedy = "Give a law that is not nearly always 0."
      )
    }
    yield <- (length(values) + 1) / (tried + 1)
    batch <- min(ceiling(1.2 * (n - length(values)) / yield), max(n, 1e6))
    more <- law_draw(law, batch)
    kept <- utils::head(filled_positions(more), n - length(values))
    values <- c(values, more[kept])
    tried <- tried + batch
  }
  values
}

#' Where a law lives
#'
#' @param tail Number: the mass that may be left out.
#' @return A list of `atoms` (values, or `NULL`) and `breaks` (rising knots
#'   between which the density is smooth, or `NULL`); `NULL` if unknown.
#' @noRd
law_support <- function(law, tail = 1e-16) UseMethod("law_support")

#' @export
law_support.interaction_law <- function(law, tail = 1e-16) NULL

#' The weighted maximum-likelihood law of the same family
#'
#' @param x Distinct values that the family allows.
#' @param weights Double vector, one per value. If all are 0, they count alike.
#' @noRd
law_estimate <- function(law, x, weights) UseMethod("law_estimate")

# The same for values that were drawn conditionally on not being 0.
law_estimate_nonzero <- function(law, x, weights) {
  UseMethod("law_estimate_nonzero")
}

#' @export
law_estimate_nonzero.interaction_law <- function(law, x, weights) {
  law_estimate(law, x, weights)
}

# The number of free parameters, and the number left once 0 is ruled out.
law_df <- function(law) UseMethod("law_df")

law_df_nonzero <- function(law) UseMethod("law_df_nonzero")

#' @export
law_df_nonzero.interaction_law <- function(law) law_df(law)

# Could some law of this family give each of `x`?
law_family_allows <- function(law, x) UseMethod("law_family_allows")

#' @export
law_family_allows.interaction_law <- function(law, x) {
  law_log_density(law, x) > -Inf
}

# Over snapshots, the log density of a path is that of its on and off states
# plus that of each value given its state. Independent snapshots need no states.

# For each pair in the shape of transition_counts(), or one number for all.
law_chain_terms <- function(law, counts) UseMethod("law_chain_terms")

#' @export
law_chain_terms.interaction_law <- function(law, counts) 0

# The `log` density of each of `x` given its state, and whether it is an `atom`.
law_state_terms <- function(law, x) UseMethod("law_state_terms")

#' @export
law_state_terms.interaction_law <- function(law, x) {
  log <- law_log_density(law, x)
  list(log = log, atom = law_is_atom(law, x, log = log))
}

# The same for the value of a lone snapshot, with its state included.
law_snapshot_terms <- function(law, x) UseMethod("law_snapshot_terms")

#' @export
law_snapshot_terms.interaction_law <- function(law, x) law_state_terms(law, x)

# Any law over snapshots as a chain with marks. Independent snapshots make a
# chain that forgets its state.
law_chain <- function(law) UseMethod("law_chain")

#' @export
law_chain.interaction_law <- function(law) {
  state <- c(law_zero_prob(law), law_nonzero_prob(law))
  list(initial = state, transition = matrix(state, 2L, 2L, TRUE), marks = law)
}

# The probabilities of starting on, turning on and turning off.
switching_probs <- function(law) {
  chain <- law_chain(law)
  c(chain$initial[2L], chain$transition[cbind(1:2, 2:1)])
}

#' How to sample a law without visiting its zeros
#'
#' @return A list of `chain`, as from `switching_probs()`; `draw`, a function
#'   that gives `n` values for the on state; and `binary`, whether all are 1.
#' @noRd
law_sampler <- function(law) UseMethod("law_sampler")

#' @export
law_sampler.interaction_law <- function(law) {
  marks <- law_chain(law)$marks
  list(
    chain = switching_probs(law), draw = \(n) law_draw_nonzero(marks, n),
    binary = is_binary_law(marks)
  )
}

is_binary_law <- function(law) {
  if (law_is_opaque(law)) {
    return(FALSE)
  }
  law_nonzero_prob(law) == 0 ||
    (law_is_atom(law, 1) && nonzero_log_density(law, 1) > -1e-13)
}
