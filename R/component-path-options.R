# The models on offer for a pair's path through time. It is a Markov chain, or
# else it has any number of spells, at any times.

path_options <- function(views, family, offer) {
  path <- views$path$variable
  chain <- with_features(list(chain_component(path)), path_features(views))
  marks <- if (!is.null(views$marks)) {
    of_marks <- if (family$name == "markov") as_family("auto") else family
    if (!is.null(of_marks$law)) {
      x <- views$marks$variable$values[nonzero_rows(views$marks$variable)]
      views$marks$variable$unit <- as.double(is_count_family(of_marks, x))
    }
    weight_options(views$marks, "marks", of_marks, offer)
  }
  spells <- if (!isTRUE(offer$marginal) && any(path$values$spells > 0)) {
    spell_options(views, family, offer)
  }
  chained <- is.null(spells) ||
    (family$name != "empirical" && !isTRUE(offer$activity))
  all_of(list(one_of(if (chained) chain, list(spells)), marks))
}

# Whether a pair meets, how often and for how long, by its path.
path_features <- function(views) {
  path <- views$path$variable
  entry <- match(seq_len(nrow(path$values)), path$index, nomatch = 0L)
  by_path <- function(view, features) {
    features[c(1L, view$variable$index)[entry + 1L], , drop = FALSE]
  }
  bind_features(
    by_path(views$spells, presence_features(views$spells)),
    by_path(views$spells, weight_features(views$spells, 1L)),
    by_path(views$duration, weight_features(views$duration, 1L))
  )
}

# Spells go on with one probability, or their mean length has any law. The
# number of spells takes no account of how long a pair was observed, so where
# that differs it is a model only for the sake of activity.
spell_options <- function(views, family, offer) {
  path <- views$path$variable
  table <- path$values
  gaps <- any(table$seen > 0 & table$seen < path$snapshots)
  free <- family$name %in% c("auto", "empirical") && !gaps
  if (!free && isFALSE(offer$activity)) {
    return(NULL)
  }
  counted <- if (free) family else as_family("poisson")
  all_of(list(
    value_options(views$spells, counted, offer),
    one_of(list(
      if (family$name != "empirical") persistence_option(views, offer),
      if (free || family$name == "empirical") duration_option(views, offer)
    ))
  ))
}

# A factor of each path's probability that is the same in all blocks.
path_constant <- function(view, log_probs) {
  shared_factor(sum(view$counts * log_probs))
}

# Spells of given lengths lie anywhere with equal chance, except that the first
# snapshot has odds of its own: it also shows the spells that began before it.
placement_option <- function(view) {
  table <- view$variable$values
  room <- table$seen - table$time_on + 1
  at_start <- table$spells / pmax(room, table$spells, 1) * (table$first < 2)
  all_of(list(
    path_constant(view, -lchoose(pmax(room, table$spells), table$spells)),
    end_option(view, table$first == 1, at_start)
  ))
}

# An end of the run is `on` in some `share` of each path's placements. Their
# odds may be multiplied by a factor, which pays as in BIC.
end_option <- function(view, on, share) {
  tilt <- \(x) x * on - log1p(expm1(x) * share)
  best <- stats::optimize(
    \(x) sum(view$counts * tilt(x)),
    c(-1, 1) * log1p(max(view$variable$values$seen)),
    maximum = TRUE
  )
  cost <- log1p(sum(view$counts * share)) / 2
  if (best$objective > cost) shared_factor(best$objective, cost, 1)
}

# The same for the last snapshot, given the first, in the paths without a gap.
last_snapshot_option <- function(view) {
  table <- view$variable$values
  whole <- table$seen == view$variable$snapshots
  free <- table$seen - table$time_on
  share <- ifelse(free > 0, (table$spells - table$first) / free, 1)
  end_option(view, whole & table$spells > table$n10, ifelse(whole, share, 0))
}

# Given its number of spells, a path is that of a Markov chain. So any law of
# that number, with or without node effects, makes a law of paths.
persistence_option <- function(views, offer) {
  view <- views$path
  path <- view$variable
  table <- path$values
  plain <- binomial_component("persistence", path, table$n11, table$n10)
  features <- path_features(views)
  varies <- length(nonzero_rows(views$duration$variable)) > 1L
  plain$features <- features[, ncol(features) * varies, drop = FALSE]
  on <- table$n11 + table$n10
  share <- sum(view$counts * table$n11) / max(sum(view$counts * on), 1)
  residuals <- as.matrix(table$n11 - share * on)
  all_of(list(
    or_active(
      list(plain), view, offer, "persistence",
      residuals[, share > 0 && share < 1, drop = FALSE],
      \() list(active_persistence_component(views))
    ),
    remembered(view$frame, path, "chain", \() given_spells(view))
  ))
}

#' The shared factor of the paths given their spells: all but the persistence
#'
#' A pair with many spells is likely to turn on more readily than the pooled
#' chain. So its rate of onset is the pooled one plus w spells / snapshots, as a
#' gamma frailty would make it. That w and the odds of the first snapshot pay as
#' in BIC. The probability of the spells has the pooled persistence.
#' @noRd
given_spells <- function(view) {
  table <- view$variable$values
  trials <- chain_trials(table)
  pooled <- lapply(trials, \(x) proportions(colSums(view$counts * x) + 0.5))
  common <- pooled[[2L]][2L]
  ending <- pooled[[3L]][1L]
  lasting <- drop(trials[[3L]] %*% log(pooled[[3L]]))
  # A path with gaps counts as a whole one that is long enough for its spells.
  seen <- as.integer(pmax(table$seen, 2 * table$spells - 1, 1))
  kinds <- distinct_rows(list(as.integer(table$spells), seen))
  spells <- as.integer(table$spells[kinds$example])
  seen <- seen[kinds$example]
  log_likelihood <- function(w) {
    onset <- common - (1 - common) * expm1(-w * spells / seen)
    first <- stats::plogis(diff(log(pooled[[1L]])) + log(onset / common))
    chains <- cbind(first, onset, ending)
    count <- .Call(C_log_spell_counts, chains, spells, seen)
    log_chance <- function(outcomes, chance) {
      rowSums(outcomes * cbind(log1p(-chance), log(chance))[kinds$index, ])
    }
    given <- log_chance(trials[[1L]], first) + log_chance(trials[[2L]], onset) +
      lasting - count[kinds$index]
    sum(view$counts * (pmin(given, 0) - lasting))
  }
  # A pair that is on for three quarters of the time has a w of 4.
  best <- stats::optimize(log_likelihood, c(0, 4), maximum = TRUE, tol = 0.01)
  shared_factor(best$objective, log1p(sum(view$counts * table$spells)), 2)
}

# All the ways to cut a time into spells of that mean length are equally likely.
duration_option <- function(views, offer) {
  table <- views$path$variable$values
  ways <- lchoose(pmax(table$time_on - 1, 0), pmax(table$spells - 1, 0)) +
    log(ifelse(table$time_on > table$spells, pmax(table$spells, 1), 1))
  all_of(list(
    weight_options(views$duration, "duration", as_family("empirical"), offer),
    path_constant(views$path, -ways), placement_option(views$path),
    last_snapshot_option(views$path)
  ))
}
