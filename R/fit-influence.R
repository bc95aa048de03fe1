# To first order, a law's estimate is a sum over what the pairs of its class
# did: their outcomes. In a static layer an outcome is a value. Over time it is
# a first state, a transition or a mark. The sum's terms are their influences.

# Starting off or on, staying off or turning on, and turning off or staying on.
chain_outcome_count <- 6L

#' The outcomes of a layer
#'
#' @return The `values` or marks among them; whether they are `timed`; how often
#'   a `silent` pair has each; and `rows`, in which a stored pair has `count`
#'   more of an `outcome` than a silent one.
#' @noRd
layer_outcomes <- function(x) {
  rows <- spell_rows(x)
  rows$subject <- x[["subject"]]
  seen <- take_records(rows, !is.na(rows$value))
  coded <- outcome_values(seen$value)
  if (is_temporal(x)) {
    chain <- transition_counts(x)
    counts <- c(
      lapply(0:1, \(state) chain$first %in% state),
      chain[c("n00", "n01", "n10", "n11")]
    )
    silent <- c(1, 0, x$snapshots - 1, 0, 0, 0)
    states <- Map(
      outcome_rows, list(chain), seq_along(silent), Map(`-`, counts, silent)
    )
    values <- coded$values
  } else {
    silent <- 1
    states <- list(outcome_rows(rows, 1L, -1))
    values <- c(zero_like(coded$values), coded$values)
  }
  marks <- outcome_rows(
    seen, length(silent) + coded$index, seen$end - seen$start + 1
  )
  list(
    values = values, timed = is_temporal(x),
    silent = c(silent, numeric(length(coded$values))),
    rows = data.table::rbindlist(c(states, list(marks)))
  )
}

outcome_rows <- function(pairs, outcome, count) {
  size <- length(pairs$from)
  count <- rep_len(as.double(count), size)
  rows <- list(
    from = pairs$from, to = pairs$to, outcome = rep_len(outcome, size),
    count = count
  )
  rows$subject <- pairs[["subject"]]
  take_records(rows, count != 0)
}

# Many distinct numbers are replaced by one in each of some bins, which are
# narrow both in width and in the share of the values that they hold.
outcome_values <- function(value, bins = 256L) {
  found <- distinct_values(value)
  if (is.character(value) || length(found$values) <= 2L * bins) {
    return(found)
  }
  shares <- seq_len(bins - 1L) / bins
  cuts <- c(
    stats::quantile(value, shares, names = FALSE),
    min(value) + shares * diff(range(value))
  )
  bin <- data.table::rleid(findInterval(found$values, sort(cuts)))
  middle <- cumsum(tabulate(bin)) - tabulate(bin) %/% 2L
  list(values = found$values[middle], index = bin[found$index])
}

outcome_log_densities <- function(law, values, timed) {
  if (!timed) {
    return(law_log_density(first_snapshot_law(law), values))
  }
  chain <- law_chain(law)
  c(
    log(c(chain$initial, t(chain$transition))),
    nonzero_log_density(chain$marks, values)
  )
}

# The outcomes that a law can have, as values `x`, and the number of `trials`
# for each in a class that had the outcomes in `totals`.
outcome_trials <- function(law, totals, timed) {
  grid <- support_grid(law_support(
    if (timed) law_chain(law)$marks else first_snapshot_law(law)
  ))
  is_state <- seq_along(totals) <= timed * chain_outcome_count
  trials <- c(
    if (timed) rep(colSums(matrix(totals[is_state], 2L)), each = 2L),
    sum(totals[!is_state]) * grid$width * !(timed & is_zero_value(grid$x))
  )
  list(x = grid$x, trials = pmax(trials, 0))
}

# The pseudo-inverse, on a scale that does not depend on the parameters' units.
invert_information <- function(information) {
  scale <- sqrt(diag(information))
  scale <- tcrossprod(ifelse(scale > 0, 1 / scale, 0))
  parts <- eigen(information * scale, symmetric = TRUE)
  kept <- parts$values > sqrt(.Machine$double.eps)
  vectors <- parts$vectors[, kept, drop = FALSE]
  scale * vectors %*% (t(vectors) / parts$values[kept])
}

# As law_ranges(), for what tidy() works out from a law's parameters.
derived_ranges <- c(
  density = "probability", initial = "probability", mean = "real",
  sd = "positive"
)

#' How the estimate of one law depends on the data
#'
#' @param totals Double vector: how often its class had each outcome.
#' @param reported Function of a law: its parameters, or any `derived_ranges`.
#' @return The `influence` of each outcome (rows) on each of those; their
#'   `variance` if the law is true; their `range`, and a value `inside` it.
#' @noRd
law_influence <- function(law, totals, outcomes, reported = law_parameters) {
  law <- law_inside(law)
  possible <- outcome_trials(law, totals, outcomes$timed)
  values <- c(possible$x, outcomes$values)
  log_densities <- \(law) outcome_log_densities(law, values, outcomes$timed)
  inside <- reported(law)
  # A fit may have thousands of laws, so one call takes all the derivatives.
  all <- law_derivatives(law, \(law) c(reported(law), log_densities(law)))
  slopes <- all[seq_along(inside), , drop = FALSE]
  scores <- all[-seq_along(inside), , drop = FALSE]
  rows <- seq_along(possible$trials)
  expected <- possible$trials * exp(log_densities(law)[rows])
  inverse <- invert_information(
    crossprod(sqrt(expected) * scores[rows, , drop = FALSE])
  )
  states <- outcomes$timed * chain_outcome_count
  observed <- c(seq_len(states), length(rows) + seq_along(outcomes$values))
  ranges <- stats::setNames(law_ranges(law), names(law_parameters(law)))
  steps <- tcrossprod(inverse, slopes)
  list(
    influence = scores[observed, , drop = FALSE] %*% steps,
    variance = colSums(steps * t(slopes)), inside = inside,
    range = unname(c(ranges, derived_ranges)[names(inside)])
  )
}

# The same for the laws of all classes, side by side. `totals` has a column for
# each, and the parameters that are `reported` are measured in their `unit`.
laws_influence <- function(laws, totals, outcomes, reported, unit) {
  found <- Map(function(law, totals, report) {
    law_influence(law, totals, outcomes, function(law) {
      values <- report(law)
      values / unit[names(values)]
    })
  }, laws, asplit(totals, 2L), reported)
  fields <- stats::setNames(nm = c("variance", "inside", "range"))
  c(
    list(influence = do.call(cbind, lapply(found, `[[`, "influence"))),
    lapply(fields, \(field) unlist(lapply(found, `[[`, field), FALSE, FALSE))
  )
}

are_link_probabilities <- function(laws, outcomes) {
  !outcomes$timed && identical(outcomes$values, c(0, 1)) &&
    all(vapply(laws, inherits, NA, "law_bernoulli"))
}

# Those are proportions, and a formula serves thousands of classes at once.
proportion_influence <- function(prob, totals) {
  inside <- unname(pmin(replace(prob, prob == 0, 1e-12), 1 - 1e-9))
  trials <- colSums(totals)
  weight <- ifelse(trials > 0, 1 / trials, 0)
  list(
    influence = rbind(-inside * weight, (1 - inside) * weight),
    variance = inside * (1 - inside) * weight, inside = inside,
    range = rep("probability", length(prob))
  )
}
