#' Contacts that persist over time
#'
#' A pair is off (0) or on (1) in each snapshot, and follows a Markov chain.
#' Give `density` and `persistence` for a stationary chain, or `initial` and
#' `transition` for any chain.
#'
#' @param density Number from 0 to 1: the probability of being on in any one
#'   snapshot.
#' @param persistence Number from 0 to 1: the probability of staying on. If it
#'   equals `density`, the snapshots are independent.
#' @param initial Numeric vector: the probabilities of being off and on in the
#'   first snapshot, or just the second of them. By default, the chain's
#'   stationary law.
#' @param transition Numeric 2 x 2 matrix with rows that sum to 1, off first:
#'   `transition[1, 2]` is the probability of turning on.
#' @param marks A law of one value, or `NULL`. Each snapshot in which the pair
#'   is on carries an independent value from it, conditioned on not being 0.
#' @return A law: an object of class `interaction_law`. See [log_density()] for
#'   what can be done with one.
#' @family laws
#' @examples
#' law_markov(density = 0.01, persistence = 0.6)
#' law_markov(initial = c(1, 0), transition = rbind(c(0.9, 0.1), c(0.5, 0.5)))
#' law_markov(0.01, 0.6, marks = law_exponential(2))
#' @export
law_markov <- function(density, persistence, initial = NULL, transition = NULL,
                       marks = NULL) {
  if (is.null(initial) && is.null(transition)) {
    initial <- check_parameter(density, 0, 1)
    transition <- stationary_chain(initial, check_parameter(persistence, 0, 1))
  } else if (!missing(density) || !missing(persistence)) {
    raise_error(
      "argument", "The chain is given in two ways at once.",
      remedy = "Give `density` and `persistence`, or else `transition`."
    )
  }
  transition <- check_transition(transition)
  if (!is.null(marks)) {
    check_not_always_zero(check_value_law(marks), "marks")
  }
  new_law(
    "markov",
    initial = check_initial(initial %||% stationary_density(transition)),
    transition = transition, marks = marks
  )
}

# In balance, as many pairs turn on as turn off.
stationary_chain <- function(density, persistence) {
  leaving <- density * (1 - persistence)
  if (leaving > 1 - density + 1e-12) {
    raise_error(
      "argument", "No stationary chain has `density` ", density,
      " and `persistence` ", persistence, ".",
      remedy = paste0(
        "Raise `persistence` to at least ", format(2 - 1 / density), "."
      )
    )
  }
  onset <- if (density < 1) min(leaving / (1 - density), 1) else 1
  rbind(c(1 - onset, onset), c(1 - persistence, persistence))
}

stationary_density <- function(transition) {
  flow <- transition[1L, 2L] + transition[2L, 1L]
  if (flow == 0) {
    reject_missing("initial", "it for a chain that never changes its state")
  }
  transition[1L, 2L] / flow
}

check_initial <- function(initial) {
  if (length(initial) != 1L) {
    return(check_shares(initial, 2L))
  }
  on <- check_number(initial, 0, 1)
  c(1 - on, on)
}

check_transition <- function(transition) {
  if (!is.numeric(transition) || !identical(dim(transition), c(2L, 2L))) {
    reject_argument("transition", "a 2 x 2 matrix of probabilities", transition)
  }
  rbind(
    check_shares(transition[1L, ], name = "transition[1, ]"),
    check_shares(transition[2L, ], name = "transition[2, ]")
  )
}

#' @export
law_shape.law_markov <- function(law) "path"

#' @export
law_is_opaque.law_markov <- function(law) {
  !is.null(law$marks) && law_is_opaque(law$marks)
}

# `density` is that of the first snapshot, and so of all in a stationary chain.
chain_parameters <- function(law) {
  c(
    density = law$initial[[2L]], persistence = law$transition[[2L, 2L]],
    onset = law$transition[[1L, 2L]]
  )
}

#' @export
law_parameters.law_markov <- function(law) {
  marks <- if (!is.null(law$marks)) law_parameters(law$marks)
  c(chain_parameters(law), marks = marks)
}

#' @export
law_text.law_markov <- function(law, digits) {
  shown <- chain_parameters(law)
  flows <- law$initial * c(law$transition[1L, 2L], law$transition[2L, 1L])
  if (abs(flows[1L] - flows[2L]) <= 1e-9 * max(flows)) {
    shown <- shown[1:2]
  } else {
    names(shown)[1L] <- "initial"
  }
  marks <- if (!is.null(law$marks)) list(marks = law$marks)
  format_law("Markov", c(as.list(shown), marks), digits)
}

#' @export
law_df.law_markov <- function(law) {
  3L + if (is.null(law$marks)) 0L else law_df_nonzero(law$marks)
}

#' @export
law_family_allows.law_markov <- function(law, x) {
  is_zero_value(x) | law_family_allows(law_chain(law)$marks, x)
}

#' @export
law_chain.law_markov <- function(law) {
  list(
    initial = law$initial, transition = law$transition,
    marks = law$marks %||% law_bernoulli(1)
  )
}

#' @export
law_chain_terms.law_markov <- function(law, counts) {
  .Call(
    C_sum_chain_terms, counts, log(law$initial), log(c(t(law$transition))),
    thread_count()
  )
}

#' @export
law_state_terms.law_markov <- function(law, x) {
  marks <- law_chain(law)$marks
  on <- !is_zero_value(x)
  list(
    log = replace(numeric(length(x)), on, nonzero_log_density(marks, x[on])),
    atom = !on | law_is_atom(marks, x)
  )
}

#' @export
law_snapshot_terms.law_markov <- function(law, x) {
  terms <- law_state_terms(law, x)
  terms$log <- terms$log + log(law$initial)[2L - is_zero_value(x)]
  terms
}

# `x` is a matrix with one path per row.
#' @export
law_log_density.law_markov <- function(law, x) path_log_density(law, x)

#' @export
law_draw.law_markov <- function(law, n, snapshots, ...) {
  draw_paths(law, n, snapshots)
}
