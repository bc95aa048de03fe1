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
    value_options(views$spells, counted, offer), placement_option(views$path),
    one_of(list(
      if (family$name != "empirical") persistence_option(views),
      if (free || family$name == "empirical") duration_option(views, offer)
    ))
  ))
}

# A factor of each path's probability that is the same in all blocks.
path_constant <- function(view, log_probs) {
  list(constant = sum(view$counts * log_probs))
}

# The share of the ways to place a path's spells in which one of them touches a
# given end of the run of snapshots.
share_at_end <- function(table) {
  table$spells / pmax(table$seen - table$time_on + 1, table$spells, 1)
}

# Spells of given lengths lie anywhere with equal chance, except that the first
# snapshot has odds of its own: it also shows the spells that began before it.
placement_option <- function(view) {
  table <- view$variable$values
  room <- table$seen - table$time_on + 1
  all_of(list(
    path_constant(view, -lchoose(pmax(room, table$spells), table$spells)),
    end_option(view, table$first == 1, share_at_end(table) * (table$first < 2))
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
  list(constant = max(best$objective - cost, 0))
}

# The same for the last snapshot, given the first, in the paths without a gap.
last_snapshot_option <- function(view) {
  table <- view$variable$values
  whole <- table$seen == view$variable$snapshots
  free <- table$seen - table$time_on
  share <- ifelse(free > 0, (table$spells - table$first) / free, 1)
  end_option(view, whole & table$spells > table$n10, ifelse(whole, share, 0))
}

# A spell that the last snapshot cuts short stands for all the longer ones. And
# long spells fit in fewer places, so those seen are shorter than a chain's.
persistence_option <- function(views) {
  path <- views$path$variable
  table <- path$values
  total <- \(x) sum(views$path$counts * x)
  odds <- (total(table$n11) + 0.5) / (total(table$n10) + 0.5)
  seen_odds <- (total(table$n11) + 0.5) / (total(table$spells) + 0.5)
  log_lengths <- \(odds) table$n11 * log(odds) - table$time_on * log1p(odds)
  persistence <- binomial_component("persistence", path, table$n11, table$n10)
  features <- path_features(views)
  varies <- length(nonzero_rows(views$duration$variable)) > 1L
  persistence$features <- features[, ncol(features) * varies, drop = FALSE]
  cut_short <- log1p(odds * share_at_end(table))
  shorter <- log_lengths(seen_odds) - log_lengths(odds)
  all_of(list(persistence, path_constant(views$path, shorter - cut_short)))
}

# All the ways to cut a time into spells of that mean length are equally likely.
duration_option <- function(views, offer) {
  table <- views$path$variable$values
  ways <- lchoose(pmax(table$time_on - 1, 0), pmax(table$spells - 1, 0)) +
    log(ifelse(table$time_on > table$spells, pmax(table$spells, 1), 1))
  all_of(list(
    weight_options(views$duration, "duration", as_family("empirical"), offer),
    path_constant(views$path, -ways), last_snapshot_option(views$path)
  ))
}
