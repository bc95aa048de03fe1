# A recipe lists the models on offer for a frame, as a tree: `all_of()` its
# branches multiply, and `one_of()` them is chosen. The first branch of a choice
# is the one to start from, which assumes least.

all_of <- function(...) {
  list(branches = Filter(Negate(is.null), c(...)), choice = FALSE)
}

one_of <- function(...) {
  list(branches = Filter(Negate(is.null), c(...)), choice = TRUE)
}

first_parts <- function(recipe) {
  if (is.null(recipe$branches)) {
    return(list(recipe))
  }
  branches <- if (recipe$choice) recipe$branches[1L] else recipe$branches
  do.call(c, lapply(branches, first_parts))
}

# What `family = "auto"` tries beside the empirical family.
automatic_families <- c(
  "poisson", "geometric", "negbinomial", "normal", "exponential"
)

#' The models on offer for all the layers of a frame
#'
#' @param families List, one per layer, from [check_family()].
#' @param uneven For each layer, the logicals `presence` and `weights`: where to
#'   offer node activity. `NULL` offers it nowhere.
#' @param insist Logical: withdraw the models without activity there?
#' @noRd
frame_recipe <- function(frame, families, uneven = NULL, insist = FALSE) {
  all_of(lapply(seq_along(frame$layers), function(i) {
    layer <- frame$layers[[i]]
    activity <- c(as.list(uneven[[i]]), insist = insist)
    if (is.null(layer[["path"]])) {
      value_recipe(frame, layer[["value"]], families[[i]], activity)
    } else {
      path_recipe(frame, layer, families[[i]], activity)
    }
  }))
}

# Either one law for all values, or a hurdle: whether a pair meets, and if so
# with what weight.
value_recipe <- function(frame, name, family, activity = list()) {
  variable <- frame$variables[[name]]
  if (is_presence_only(variable, family)) {
    return(presence_recipe(frame, name, activity))
  }
  laws <- offered_laws(frame, name, family)
  whole <- lapply(laws$whole, law_part, frame = frame, name = name, "whole")
  hurdle <- if (laws$hurdle) {
    list(all_of(list(
      presence_recipe(frame, name, activity),
      weights_recipe(frame, name, family, laws$weights, activity)
    )))
  }
  if (!any(activity$presence, activity$weights)) {
    return(one_of(hurdle, whole))
  }
  rates <- lapply(
    Filter(function(part) part$name == "poisson", whole),
    function(part) activity_rate_part(frame, part)
  )
  if (length(rates) + length(hurdle) == 0L) {
    family$sparse <- TRUE
    return(value_recipe(frame, name, family, activity))
  }
  one_of(hurdle, rates, if (!activity$insist) whole)
}

is_presence_only <- function(variable, family) {
  x <- variable$values[nonzero_rows(variable)]
  binary <- identical(x, 1) && is.null(variable$levels)
  length(x) == 0L ||
    (binary && family$name %in% c("auto", "empirical", "bernoulli"))
}

presence_recipe <- function(frame, name, activity) {
  plain <- presence_part(frame, name)
  if (!isTRUE(activity$presence)) {
    return(plain)
  }
  one_of(list(activity_rate_part(frame, plain), if (!activity$insist) plain))
}

weights_recipe <- function(frame, name, family, laws, activity = list()) {
  plain <- lapply(laws, law_part, frame = frame, name = name, "weights")
  if (is.null(family$law)) {
    plain <- c(histogram_parts(frame, name), plain)
  }
  if (!isTRUE(activity$weights)) {
    return(one_of(plain))
  }
  scaled <- activity_weight_part(frame, plain[[1L]], family$name != "normal")
  one_of(list(scaled), if (!activity$insist || activity$presence) plain)
}

# The families of laws to try for all values, and for the weights of a hurdle.
offered_laws <- function(frame, name, family) {
  variable <- frame$variables[[name]]
  x <- variable$values[nonzero_rows(variable)]
  if (is.null(family$law)) {
    laws <- if (family$name == "auto") automatic_laws(variable, x)
    whole <- if (variable$discrete) laws
    return(list(whole = whole, weights = laws, hurdle = TRUE))
  }
  pooled <- pooled_counts(frame, variable)
  # Under a continuous law, zeros that outnumber other ties are absences.
  absences <- pooled[1L] > 0 && !is_discrete_family(family$law, x) &&
    (!variable$discrete || pooled[1L] > 2 * max(pooled[-1L]))
  if (family$sparse || absences) {
    return(list(weights = list(family$law), hurdle = TRUE))
  }
  list(whole = list(family$law), hurdle = FALSE)
}

# A density and a mass are not comparable, and a density collapses onto values
# that recur. So each kind of law is offered to its own kind of data.
automatic_laws <- function(variable, x) {
  fewest <- if (variable$discrete) 2L else 20L
  if (!is.null(variable$levels) || length(x) < fewest) {
    return(NULL)
  }
  Filter(function(law) {
    all(law_family_allows(law, x)) &&
      is_discrete_family(law, x) == variable$discrete
  }, lapply(automatic_families, law_prototype))
}

is_discrete_family <- function(law, x) {
  all(law_is_atom(law_estimate(law, x, rep(1, length(x))), x))
}

# A path is either a Markov chain, or bursts: any law for the number of spells
# and for their mean length, and all paths that share those equally likely.
path_recipe <- function(frame, layer, family, activity) {
  marks <- if (!is.null(layer[["marks"]])) {
    marks_recipe(frame, layer[["marks"]], family)
  }
  # The summaries take no account of how long a pair was observed.
  bursts <- family$name %in% c("auto", "empirical") && !layer$gaps &&
    length(nonzero_rows(frame$variables[[layer$spells]])) > 0L
  chain <- !bursts || family$name == "auto"
  all_of(list(
    one_of(list(
      if (bursts) bursts_recipe(frame, layer, family, activity),
      if (chain) chain_recipe(frame, layer, activity)
    )),
    marks
  ))
}

marks_recipe <- function(frame, name, family) {
  if (family$name == "markov") {
    family <- as_family("auto")
  }
  family$sparse <- TRUE
  weights_recipe(frame, name, family, offered_laws(frame, name, family)$weights)
}

bursts_recipe <- function(frame, layer, family, activity) {
  path <- frame$variables[[layer$path]]
  spells <- path$values$spells
  time_on <- path$values$time_on
  log_paths <- lchoose(pmax(time_on - 1, 0), pmax(spells - 1, 0)) +
    lchoose(path$snapshots - time_on + 1, spells)
  roundings <- ifelse(time_on > spells, spells, 1)
  all_of(list(
    value_recipe(frame, layer$spells, family, activity),
    weights_recipe(frame, layer$duration, as_family("empirical"), NULL),
    constant_part(layer$path, -log_paths - log(roundings))
  ))
}

chain_parts <- function(frame, layer) {
  table <- frame$variables[[layer$path]]$values
  flips <- function(role, hits, misses) {
    part <- binomial_part(role, layer$path, as.double(hits), as.double(misses))
    part$name <- "markov"
    part
  }
  list(
    initial = flips("initial", table$first == 1, table$first == 0),
    onset = flips("onset", table$n01, table$n00),
    persistence = flips("persistence", table$n11, table$n10)
  )
}

# With activity, spells begin as Poisson events, at uniform times.
chain_recipe <- function(frame, layer, activity) {
  parts <- chain_parts(frame, layer)
  beginnings <- list(all_of(parts[c("initial", "onset")]))
  if (any(activity$presence, activity$weights)) {
    path <- frame$variables[[layer$path]]
    spells <- path$values$spells
    count <- law_part(frame, layer$spells, law_prototype("poisson"), "whole")
    times <- lfactorial(spells) - spells * log(path$snapshots)
    events <- all_of(list(
      activity_rate_part(frame, count), constant_part(layer$path, times)
    ))
    beginnings <- c(list(events), if (!activity$insist) beginnings)
  }
  all_of(list(one_of(beginnings), parts$persistence))
}
