# The models on offer for a frame, as a tree: `all_of()` its branches multiply,
# and `one_of()` them is chosen. Its leaves are components, or shared factors.

all_of <- function(...) {
  list(branches = Filter(Negate(is.null), c(...)), choice = FALSE)
}

one_of <- function(...) {
  list(branches = Filter(Negate(is.null), c(...)), choice = TRUE)
}

# A leaf for a factor of the likelihood that is the same in all blocks, with the
# price and the number of its parameters.
shared_factor <- function(log_likelihood = 0, cost = 0, df = 0) {
  list(shared = c(log_likelihood = log_likelihood, cost = cost, df = df))
}

#' The models on offer for all the layers of a frame
#'
#' @param families List, one per layer, from [check_family()].
#' @param labelling That under which nuisance parameters are estimated.
#' @param offer List: `activity` is `FALSE`, `TRUE` to insist on it, or
#'   `"auto"`; with `marginal`, only what a law of one pair can state; with
#'   `whole`, no hurdle for counts; with `untested`, activity even where a test
#'   finds the nodes alike.
#' @noRd
frame_options <- function(frame, families, labelling, offer) {
  if (!is.null(frame$regression)) {
    return(regression_options(frame, labelling, offer))
  }
  all_of(Map(function(layer, family) {
    views <- Map(function(variable, name) {
      variable$name <- name
      variable_view(frame, variable, labelling)
    }, layer, names(layer))
    if (!is.null(frame$epochs)) {
      epoch_options(views, family, offer)
    } else if (is.null(layer[["path"]])) {
      value_options(views$value, family, offer)
    } else {
      path_options(views, family, offer)
    }
  }, frame$layers, families))
}

with_features <- function(components, features) {
  lapply(Filter(Negate(is.null), components), function(component) {
    component$features <- features
    component
  })
}

wants_activity <- function(view, offer, features) {
  !isFALSE(offer$activity) && ncol(features) > 0L && (isTRUE(offer$activity) ||
    has_uneven_nodes(view$frame, view$variable, features))
}

or_active <- function(plain, view, offer, role, features, build) {
  # Blocks can hide from the test that nodes differ, so where it is affordable
  # activity is fitted in any case.
  blocks <- view$labelling$blocks
  affordable <- !is_large(view$frame, max(length(view$frame$layers), 1L)) &&
    sum(blocks)^2 <= large_pairs
  untested <- any(blocks > 1L, offer$untested) && affordable
  test <- \() wants_activity(view, offer, features)
  wanted <- !isFALSE(offer$activity) && ncol(features) > 0L &&
    (untested || remembered(view$frame, view$variable, role, test))
  # Closure and rival searches ask for the model without blocks again.
  active <- if (wanted && affordable && all(blocks == 1L)) {
    remembered(view$frame, view$variable, paste("active", role), build)
  } else if (wanted) {
    build()
  }
  insisted <- isTRUE(offer$activity) && length(active) > 0L
  one_of(if (!insisted) plain, active)
}

# Either one law for all values, or a hurdle: whether a pair meets, and if so
# with what weight.
value_options <- function(view, family, offer) {
  variable <- view$variable
  x <- variable$values[nonzero_rows(variable)]
  flexible <- family$name %in% c("auto", "empirical")
  if (!is.null(offer$closure)) {
    return(closure_options(view, family, offer))
  }
  if (is_presence_only(variable, family)) {
    return(presence_options(view, offer))
  }
  if (!flexible) {
    view$variable$unit <- as.double(is_count_family(family, x))
  }
  if (!takes_zeros(view, family)) {
    return(hurdle_options(view, family, offer))
  }
  parts <- if (isTRUE(offer$whole)) {
    NULL
  } else if (flexible) {
    hurdle_options(view, family, offer)
  } else {
    hurdle_for_activity(view, family, offer)
  }
  insisted <- isTRUE(offer$activity) && !is.null(parts)
  one_of(list(whole_options(view, family, offer, !insisted), parts))
}

# A named family that has zeros of its own gets a hurdle only if nodes differ,
# and only if it has no form of its own for that, as the Poisson has.
hurdle_for_activity <- function(view, family, offer) {
  features <- bind_features(presence_features(view), weight_features(view, 1L))
  if (family$name != "poisson" && wants_activity(view, offer, features)) {
    hurdle_options(view, family, replace(offer, "activity", TRUE))
  }
}

is_presence_only <- function(variable, family) {
  x <- variable$values[nonzero_rows(variable)]
  binary <- identical(x, 1) && is.null(variable$levels)
  length(x) == 0L ||
    (binary && family$name %in% c("auto", "empirical", "bernoulli"))
}

hurdle_options <- function(view, family, offer) {
  all_of(list(
    if (view$counts[1L] > 0) presence_options(view, offer),
    weight_options(view, "weights", family, offer)
  ))
}

is_count_family <- function(family, x) {
  family$name %in% c("poisson", "geometric") && is_whole(x)
}

# Doubles beyond this are all whole, whatever they measure.
most_count <- 2^53

is_count_variable <- function(view) {
  variable <- view$variable
  x <- variable$values[nonzero_rows(variable)]
  # A scaled law is a table of its values, which must not be too long.
  most <- if (variable$unit == 1) most_count else most_values
  is.null(variable$levels) && variable$unit > 0 && min(x) > 0 &&
    max(x) / variable$unit <= most
}

# Under a continuous law, zeros that outnumber other ties are absences.
has_absences <- function(view) {
  counts <- view$counts
  x <- view$variable$values[nonzero_rows(view$variable)]
  counts[1L] > 0 && (!is_whole(x) || counts[1L] > 2 * max(counts[-1L], 0))
}

takes_zeros <- function(view, family) {
  tied <- view$counts[1L] > 0 && !has_absences(view)
  x <- view$variable$values[nonzero_rows(view$variable)]
  !family$sparse && switch(family$name,
    auto = is_count_variable(view) && length(x) > 1L,
    poisson = ,
    geometric = TRUE,
    normal = tied,
    exponential = tied && !view$frame$sparse,
    FALSE
  )
}

whole_options <- function(view, family, offer, with_plain) {
  offered <- \(name) family$name %in% c("auto", name)
  features <- bind_features(
    presence_features(view), weight_features(view, feature_degree(family))
  )
  plain <- with_features(if (with_plain) {
    list(
      if (offered("poisson")) poisson_component(view, "value"),
      if (offered("geometric")) geometric_component(view, "value"),
      if (family$name == "auto") negbinomial_component(view),
      if (family$name == "normal") normal_component(view, "value"),
      if (family$name == "exponential") exponential_component(view, "value")
    )
  }, features)
  if (!offered("poisson") || !is_count_variable(view)) {
    return(one_of(plain))
  }
  first <- features[, attr(features, "degree") == 1L, drop = FALSE]
  overdispersed <- family$name == "auto" && !view$frame$sparse
  or_active(plain, view, offer, "value", first, function() {
    lapply(
      c("poisson", if (overdispersed) "negbinomial"), active_count_component,
      view = view
    )
  })
}

# Under a family of laws the evidence is about as simple as they are.
feature_degree <- function(family) {
  if (is.null(family$law)) most_degree else 2L
}

# The two arcs of a pair are independent, or else both come at once.
presence_options <- function(view, offer) {
  arcs <- function(view, role) {
    features <- presence_features(view)
    plain <- with_features(list(presence_component(view, role)), features)
    or_active(
      plain, view, offer, role, features,
      \() list(active_presence_component(view, role))
    )
  }
  frame <- view$frame
  joint <- if (frame$directed && !isTRUE(offer$marginal) &&
                 is.null(frame$replicates)) {
    variables <- remembered(frame, view$variable, "directions", function() {
      direction_variables(view$variable)
    })
    views <- lapply(variables, function(variable) {
      variable_view(frame, variable, view$labelling)
    })
    all_of(list(arcs(views$mutual, "mutual"), arcs(views$lone, "presence")))
  }
  one_of(list(arcs(view, "presence"), joint))
}

weight_options <- function(view, role, family, offer) {
  variable <- view$variable
  x <- variable$values[nonzero_rows(variable)]
  features <- weight_features(view, feature_degree(family))
  plain <- with_features(weight_components(view, role, family), features)
  variants <- \(components) c(components, if (family$name == "auto") {
    lapply(components, with_common_variance, view)
  })
  plain <- variants(plain)
  preferences <- function() {
    if (can_model_preferences(view)) list(category_component(view, role))
  }
  if (!is.null(variable$levels)) {
    return(or_active(plain, view, offer, role, features, preferences))
  }
  first <- features[, seq_len(min(ncol(features), 2L)), drop = FALSE]
  or_active(plain, view, offer, role, first, function() {
    counted <- is_count_variable(view)
    few <- length(x) < fewest_continuous
    free <- is.null(family$law)
    scales <- if (!few || !counted) level_families(x, family, counted)
    c(
      if (counted) list(excess_component(view, role)),
      variants(lapply(scales, level_component,
        view = view, role = role, any_errors = family$name != "normal"
      )),
      if (few && free && may_be_ratings(view)) preferences()
    )
  })
}

# The scales on which nodes may add to the weights `x`. Log odds depart from
# logarithms only for proportions above a half.
level_families <- function(x, family, counted) {
  free <- is.null(family$law)
  logs <- min(x) > 0 && family$name != "normal"
  c(
    if (logs) "log-normal", if (!logs || (free && !counted)) "normal",
    if (logs && free && max(x) <= 1 && max(x) > 0.5) "logit-normal"
  )
}

# Ratings and signs are bounded, which no count or level is. The largest of n
# unbounded counts is seldom tied log(n) times.
may_be_ratings <- function(view) {
  frame <- view$frame
  rows <- nonzero_rows(view$variable)
  counts <- view$counts[rows]
  view$variable$name == "value" && is.null(c(frame$epochs, frame$replicates)) &&
    counts[which.max(view$variable$values[rows])] > log(sum(counts))
}

weight_components <- function(view, role, family) {
  variable <- view$variable
  x <- variable$values[nonzero_rows(variable)]
  auto <- family$name == "auto" && is.null(variable$levels) && length(x) > 1L
  counted <- auto && is_count_variable(view)
  continuous <- auto && length(x) >= fewest_continuous
  offered <- \(name, suits) suits || family$name == name
  c(
    if (is.null(family$law)) empirical_components(view, role),
    list(
      if (offered("poisson", counted)) poisson_component(view, role),
      if (offered("geometric", counted)) geometric_component(view, role),
      if (offered("normal", continuous)) normal_component(view, role),
      if (offered("exponential", continuous && min(x) > 0)) {
        exponential_component(view, role)
      }
    )
  )
}
