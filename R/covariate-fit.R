# Covariates are one more term of a regression's predictor. A problem with them
# has a frame of the pairs that are listed, and is fitted as any other.
#
# A *response* is one regression on offer: its `role`, the `name` of its family,
# its `terms`, and the observations that it has `seen`.

#' @param covariates From [covariate_input()].
#' @noRd
regression_problem <- function(x, covariates, family, choices) {
  if (!is.null(choices$period)) {
    raise_error(
      "argument", "With `covariates`, each snapshot has a level of its own, ",
      "which takes up any rhythm that `period` could find.",
      remedy = "Leave out `period`."
    )
  }
  if (covariates$activity) {
    choices$degree_correction <- TRUE
  }
  families <- check_family(family, x)
  layers <- Map(function(layer, terms, family, name) {
    attr(terms, "activity") <- covariates$activity
    if (is.na(name)) {
      return(layer_responses(layer, terms, family, TRUE))
    }
    within_source(
      paste("layer", quoted(name)), layer_responses(layer, terms, family, FALSE)
    )
  }, unname(layers_of(x)), covariates$layers, families, layer_names(x))
  # No family is fitted by name after the search, and no profile is tried.
  searched <- rep(list(list(name = "regression")), length(layers))
  problem <- new_problem(regression_frame(x, layers), choices, searched)
  problem$described <- new_problem(interactions_frame(x), choices, families)
  problem$responses <- layers
  problem
}

layer_names <- function(x) names(x[["layers"]]) %||% NA_character_

check_laws_not_given <- function(given) {
  if (given) {
    raise_error(
      "argument", "`covariates` apply only when the laws are estimated.",
      remedy = "Leave them out, or leave out `within` and `between`."
    )
  }
}

#' The listed `rows` of a layer, and its `plans` with a response for each family
#'
#' A plan whose effects cannot be estimated is left out, if there is another.
#' @param alone Logical: is this the only layer?
#' @noRd
layer_responses <- function(x, terms, family, alone) {
  plans <- response_plans(x, family)
  # Zeros that are values like any other cannot be sampled.
  every <- "normal" %in% plans[[1L]][["value"]]
  rows <- listed_rows(x, terms, if (every) Inf else large_pairs)
  rows$row <- seq_along(rows$from)
  build <- function(plan) {
    Map(function(names, role) {
      lapply(names, function(name) {
        seen <- response_observations(x, rows, terms, role, name)
        response <- new_response(seen, terms, role, alone && role == "value")
        c(response, list(tailed = tail_uses(name, family)))
      })
    }, plan, names(plan))
  }
  others <- lapply(plans[-1L], function(plan) {
    tryCatch(build(plan), anysbm_error_data = \(error) NULL)
  })
  list(rows = rows, plans = c(list(build(plans[[1L]])), Filter(length, others)))
}

# The prior of an effect that would otherwise be infinite has the standard
# deviation of an intercept's, for a change of one standard deviation.
new_response <- function(seen, terms, role, only) {
  null <- fit_without_blocks(seen)
  separating <- separating_term(seen, null)
  if (!is.null(separating)) {
    if (only) {
      reject_term(
        separating, separation_words,
        "Leave it out, merge its rare levels, or make those pairs NA.", "data"
      )
    }
    seen$beta_precision <- intercept_precision
    null <- fit_without_blocks(seen)
  }
  list(
    role = role, name = seen$family, terms = terms, seen = seen,
    start = light_regression(null), shift = whole_likelihood_gap(null, seen),
    separating = separating
  )
}

separation_words <- paste(
  "separates the pairs: for some of its values all of them are 0, or none is,",
  "so its effect is infinite"
)

# Where a term separates the values, the likelihood stops rising while the steps
# stay long.
separating_term <- function(seen, regression) {
  step <- regression$step[regression$at$betas]
  if (regression$family != "normal" && max(abs(seen$design %*% step)) > 0.1) {
    colnames(seen$design)[which.max(abs(step))]
  }
}

# Pairs that are not listed are unobserved. The frame's `regression` has the
# plans of each layer.
regression_frame <- function(x, layers) {
  directed <- is_directed(x)
  sets <- lapply(layers, function(layer) {
    unordered_pairs(c(layer$rows, list(n = x$n, directed = directed)))
  })
  union <- pair_union(sets)
  frame <- list(
    n = x$n, pairs = pair_set(union), directed = directed, sides = x[["sides"]],
    row_nodes = x[["sides"]][["rows"]] %||% 0L, silent = 0, sparse = FALSE,
    positions = length(union$from) * (1 + directed),
    cache = new.env(parent = emptyenv())
  )
  frame$regression <- Map(function(layer, pair, i) {
    rows <- layer$rows
    position <- if (directed) 2L * pair - (rows$from < rows$to) else pair
    lapply(layer$plans, lapply, lapply, function(response) {
      response$layer <- layer_names(x)[i]
      placed_response(response, frame, position[response$seen$row], i)
    })
  }, layers, union$rows, seq_along(layers))
  frame
}

# Gives a response the `variable` that has its observations at their `position`
# in the frame. Over time a pair has several, as it has marks.
placed_response <- function(response, frame, position, layer) {
  variable <- list(
    values = c(NA, 1), layer = layer, name = response$role,
    unit = as.double(response$name == "negbinomial")
  )
  if (anyDuplicated(position) == 0L) {
    response$seen$entries <- position
    variable$index <- replace(rep.int(1L, frame$positions), position, 2L)
  } else {
    variable[c("index", "times", "owner", "source")] <- list(
      rep.int(2L, length(position)), rep(1, length(position)), position,
      list(key = "positions", index = seq_len(frame$positions))
    )
  }
  c(response, list(variable = variable))
}

# As frame_options(), of which `offer$whole` leaves out a hurdle if it can.
regression_options <- function(frame, labelling, offer) {
  role_options <- function(responses, leader) {
    build <- function(active) {
      guide <- if (active) effects_guide(responses[[1L]], leader, frame)
      lapply(responses, regression_component, frame, labelling, active, guide)
    }
    plain <- build(FALSE)
    residuals <- plain[[length(plain)]]
    view <- list(
      frame = frame, variable = residuals$variable, labelling = labelling
    )
    or_active(plain, view, offer, "uneven", residuals$features, \() build(TRUE))
  }
  first <- frame$regression[[1L]][[1L]][[1L]][[1L]]
  plan_options <- function(plan, layer) {
    leaders <- list(if (layer > 1L) first, plan[[1L]][[1L]])
    all_of(Map(role_options, unname(plan), leaders[seq_along(plan)]))
  }
  all_of(Map(function(plans, layer) {
    if (isTRUE(offer$whole)) {
      plans <- plans[1L]
    }
    one_of(lapply(plans, plan_options, layer))
  }, frame$regression, seq_along(frame$regression)))
}

# A node that is busy in one regression often is in the others. If each paid for
# that anew, blocks of rising activity would be cheaper. So the effects on
# weights follow those on presence, later layers follow the first, and in the
# first a node's receiving follows its sending.
effects_guide <- function(response, leader, frame) {
  if (!is.null(leader)) {
    return(leading_effects(leader, frame))
  }
  if (response$seen$directed) {
    effects <- leading_effects(response, frame)
    sending <- effects[seq_len(length(effects) / 2)]
    c(0 * sending, sending)
  }
}

leading_effects <- function(response, frame) {
  remembered(frame, response$variable, "leading effects", function() {
    fit_without_blocks(replace(response$seen, "active", TRUE))$effects
  })
}

fit_without_blocks <- function(seen, ...) {
  family <- response_families[seen$family, ]
  one <- list(n = seen$n, sides = if (seen$row_nodes > 0L) {
    c(seen$row_nodes, seen$n - seen$row_nodes)
  })
  fit_effects(
    new_regression(seen, family$fitted, family$spread, family$free), seen,
    likely_classes(seen, one_block(one)),
    steps = 100L, tolerance = 1e-8, pairs = TRUE, ...
  )
}

# The estimates do without the `guide`, whose own doubt their errors would lack.
regression_component <- function(response, frame, labelling, active,
                                 guide = NULL) {
  seen <- replace(response$seen, "active", active)
  start <- response$start
  start$deviations <- numeric(effect_count(seen))
  spec <- c(response[c("role", "name", "shift")], list(
    seen = c(seen, list(guide = guide)),
    estimate = function(start, searched, ...) {
      start$deviations <- start$deviations + start$slope * guide %||% 0
      start$slope <- 0
      estimate_regression(start, seen, ..., response = response)
    }
  ))
  view <- list(
    frame = frame, variable = response$variable, labelling = labelling
  )
  if (!response$tailed[["search"]]) {
    return(rate_component(view, spec, start))
  }
  likely <- likely_classes(seen, labelling)
  bounded <- fit_tail(start, seen, likely, always = TRUE)
  spec$seen$value <- bounded$value
  spec$shift <- c(spec$shift, bounded$gain)
  spec$cost <- bounded$cost
  component <- rate_component(view, spec, bounded$start)
  component$refit <- function(labelling) {
    regression_component(response, frame, labelling, active, guide)
  }
  component
}

estimate_regression <- function(start, seen, likely, dispersion, response) {
  doubt <- 1 - mean(likely$share^2) * length(likely$share) / seen$n
  fit <- function(start, seen, ...) {
    fit_effects(
      start, seen, likely, ...,
      tolerance = 1e-8 + 1e-3 * doubt, precision = 1 / dispersion, pairs = TRUE
    )
  }
  integrated <- seen$active && start$family == "presence"
  if (integrated) {
    start <- fit(start, seen)
    start <- fit(start, with_effects_integrated(seen, start))
  }
  value <- seen$value
  bounded <- if (response$tailed[["estimates"]]) fit_tail(start, seen, likely)
  seen$value <- bounded$value %||% value
  regression <- fit(
    bounded$start %||% start, seen, errors = TRUE, steps = 50L * !integrated
  )
  if (!is.null(response$separating)) {
    raise_warning(
      "data", "The term `", response$separating, "`",
      word_regression(response$role, response$layer), " ", separation_words,
      ".",
      remedy = "A weak prior keeps it finite. Read only its sign."
    )
  }
  part <- regression_part(regression, seen, response$terms)
  part$errors <- regression_errors(regression, seen, likely)
  part$class <- replace(likely$class, !likely$cells, NA)
  regression$log_likelihood <- regression$log_likelihood +
    whole_likelihood_gap(regression, seen)
  if (!is.null(bounded$gain)) {
    law <- tailed_law(regression, seen)
    part$tail <- law$tail
    regression$effective <- regression$effective + 1
    part$outliers <- sum(bounded_values(law, value) != value)
    regression$log_likelihood <- regression$log_likelihood +
      tail_gain(law, value, seen$value)
  }
  list(regression = regression, part = part)
}

# At the mode of the nodes' effects, the slopes of a logit are too near 0.
# Laplace's approximation averages each chance p over the variance v of its two
# effects, which to first order adds v (1/2 - p) to its log odds.
with_effects_integrated <- function(seen, regression) {
  variance <- 1 / (
    regression$nodes$information + 1 / effect_variances(regression, seen)
  )
  ends <- effect_ends(seen)
  chance <- stats::plogis(
    pair_offsets(regression, seen) + regression$pair_intercept
  )
  seen$offset <- seen$offset %||% 0 +
    (variance[ends$from] + variance[ends$to]) * (0.5 - chance)
  seen
}

# What the log-likelihood of all pairs, on the scale of the data, has beyond
# that of the listed ones. Where zeros were sampled it is an estimate.
whole_likelihood_gap <- function(regression, seen) {
  chance <- seen[["inclusion"]]
  if (is.null(chance)) {
    return(seen$constant)
  }
  predictor <- pair_offsets(regression, seen) + regression$pair_intercept +
    (regression$family == "presence") * log(chance)
  none <- log_silence(exp(pmin(predictor, 200)), regression$spread)
  sum(
    (seen$value == 0) * ((1 / chance - 1) * none - log(chance)) +
      log(chance - (1 - chance) * expm1(none))
  )
}

# The stored part, on the scale of the data, still without its `errors`.
regression_part <- function(regression, seen, terms) {
  unit <- seen$scale[1L]
  effects <- unname(unit * regression$betas / seen$scale[-1L])
  timed <- !is.null(seen[["snapshots"]])
  n <- seen$n %/% seen$epochs
  c(
    list(
      kind = "regression", family = response_families[seen$family, "stored"],
      terms = terms, means = seen$means,
      effects = replace(rep(1, length(terms)), !are_offsets(terms), effects),
      frailty = (regression$family == "count") * regression$spread,
      intercept = seen$centre[1L] + unit * regression$cells -
        sum(effects * seen$centre[-1L]),
      sd = if (regression$family == "normal") {
        unit * sqrt(regression$spread)
      } else {
        1
      },
      pairs = as.double(length(seen$from))
    ),
    both_ends(if (seen$active) unit * regression$effects else numeric(n), n),
    if (timed) list(levels = unit * c(regression$levels, 0)[1:seen$snapshots]),
    if (!is.null(seen[["inclusion"]])) list(sampled = TRUE),
    seen$fields
  )
}
