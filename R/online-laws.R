# A stream sees two Markov laws as a 6 x 2 matrix of counts or probabilities:
# these outcomes by row, within and between blocks by column.
outcome_names <- c(
  "starting off", "starting on", "staying off", "turning on", "turning off",
  "staying on"
)

# `law` has passed check_law().
check_stream_law <- function(law, name) {
  binary <- inherits(law, c("law_markov", "law_bernoulli"))
  if (!binary || !is.null(law[["marks"]])) {
    raise_error(
      "argument", "`", name, "` must be a law of contacts that are on or off, ",
      "not ", format(law), ".",
      remedy = "Give law_markov() without marks, or use cluster_sbm()."
    )
  }
  chain <- law_chain(law)
  law_markov(initial = chain$initial, transition = chain$transition)
}

# NULL if the stream learns its laws.
given_outcomes <- function(stream) {
  if (!is.null(stream$within)) {
    outcomes <- function(law) c(law$initial, t(law$transition))
    cbind(outcomes(stream$within), outcomes(stream$between))
  }
}

# Pooled estimates, with half a count added to each outcome, for any number of
# columns of counts.
estimated_outcomes <- function(counts) {
  alternative <- counts[c(2L, 1L, 4L, 3L, 6L, 5L), , drop = FALSE]
  (counts + 0.5) / (counts + alternative + 1)
}

outcome_law <- function(outcomes) {
  law_markov(
    initial = outcomes[1:2], transition = matrix(outcomes[3:6], 2L, 2L, TRUE)
  )
}

# What is impossible costs as much as a double can say, which ranks labellings
# that all contradict the laws somewhere.
pooled_log_likelihood <- function(pooled, laws) {
  laws <- laws %||% estimated_outcomes(pooled)
  sum(pooled * log(pmax(laws, .Machine$double.xmin)))
}

# How often each outcome occurred although neither law allows it.
impossible_counts <- function(pooled, laws) {
  if (is.null(laws)) 0 else rowSums(pooled) * (rowSums(laws) == 0)
}

warn_impossible <- function(counts) {
  if (any(counts > 0)) {
    raise_warning(
      "data", "The data have pairs ", enumerate(outcome_names[counts > 0]),
      ", which neither `within` nor `between` allows.",
      remedy = "These count as no evidence. Check the laws, or leave them out."
    )
  }
}
