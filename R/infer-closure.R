# Fitting triadic closure. The presence component reads only the links that came
# first, which src/core/closure.h draws given the model. A model's `offer` holds
# the draw as `closure`.

#' The better of a fit and the best fit with closure
#'
#' Small blocks can stand in for triangles, and a draw without blocks takes part
#' of their links for later ones. So there is a start from each.
#'
#' @param fit From [fit_problem()].
#' @noRd
fit_closure <- function(problem, fit, ranges) {
  insisted <- isTRUE(problem$closure)
  if (isFALSE(problem$closure)) {
    return(fit)
  }
  frame <- problem$frame
  chance <- link_chance(frame, fit)
  if (!insisted && !has_spare_triangles(frame, chance)) {
    return(fit)
  }
  links <- frame_links(frame)
  model <- closure_model(problem, links, fit, chance = chance)
  criterion <- labels_criterion(model, fit)
  if (!insisted && !is_within_reach(problem, criterion, fit)) {
    return(fit)
  }
  none <- closure_without_blocks(problem, links, fit)
  found <- search_closure(problem, links, ranges, fit, model, none)
  best <- Reduce(better_fit, found)
  best <- if (insisted) with_lesser_rows(best, fit) else better_fit(fit, best)
  best$contenders <- contenders(best, c(found, if (!insisted) list(fit)), links)
  null <- max(fit$null, none$criterion, best$model$null_criterion)
  with_evidence(problem, best, null)
}

# The best fit from each start. `model` was drawn given the `fit`, and `none` is
# the fit without blocks.
search_closure <- function(problem, links, ranges, fit, model, none) {
  from <- function(problem, start) {
    lapply(ranges, function(range) {
      alternate_closure(problem, links, none$model, range, start, fit)
    })
  }
  found <- from(problem, with_null(model, none$model))
  if (is_within_reach(problem, none$criterion, fit)) {
    found <- c(found, from(problem, none$model))
  }
  # A draw favours the structure under which it was made, so the simpler ones
  # get draws of their own where that is quick.
  if (fit$blocks > 1L && length(problem$structures) > 1L &&
        is_cheap(problem, fit)) {
    problem$structures <- setdiff(problem$structures, "full")
    tied <- with_null(closure_model(problem, links, fit), none$model)
    found <- c(found, from(problem, tied))
  }
  one <- is.null(problem$known) && ranges[[1L]]$fewest == 1L
  c(if (one) list(none), found)
}

# The labellings of those `fits` that other draws could have made the `best`.
# Each link's draw moves the evidence by the order of 1, and so all of them by
# the order of the root of their number.
contenders <- function(best, fits, links) {
  least <- best$criterion - sqrt(length(links$from))
  close <- Filter(\(fit) fit$blocks > 1L && fit$criterion > least, fits)
  lapply(Filter(\(fit) !is_same_optimum(fit, best), close), as_start)
}

has_closure <- function(model) !is.null(model$offer$closure)

# The score test of a rate of 0, at the usual level. The sampler lists the
# triangles, which may be as many as the pairs of a dense frame.
has_spare_triangles <- function(frame, chance) {
  variable <- frame$layers[[1L]]$value
  if (cycle_excess(frame, variable, chance, 3L)$p_value > 0.05) {
    return(FALSE)
  }
  .Call(C_count_triangles, frame_links(frame)$graph) <= most_dense_pairs
}

#' Is another round of draws of use?
#'
#' Rounds end at a negligible gain, or at a hundredth of all their gain so far.
#' Gains about halve, so they also end at under half the distance to the
#' fit without closure, which is `plain`.
#' @param criteria Double vector: those of the rounds so far.
#' @noRd
needs_another_round <- function(problem, criteria, plain) {
  last <- criteria[length(criteria)]
  gain <- last - max(criteria[-length(criteria)], -Inf)
  gain > max(negligible_gain(problem), (last - criteria[1L]) / 100) &&
    (isTRUE(problem$closure) || last + 2 * gain > plain$criterion)
}

# The first draw has the nodes' effects on all links, and the others their own.
# The chain gains as it runs, so it runs here as long as it may with blocks.
closure_without_blocks <- function(problem, links, plain) {
  problem[c("known", "proportions")] <- NULL
  start <- one_block(problem$frame)
  model <- choose_model(
    problem, start, list(activity = problem$degree_correction)
  )
  fit <- propagate(problem, model, start, TRUE)
  criteria <- NULL
  repeat {
    fit <- propagate(problem, closure_model(problem, links, fit), start, TRUE)
    criteria <- c(criteria, fit$criterion)
    if (!needs_another_round(problem, criteria, plain)) {
      return(fit)
    }
  }
}

# Searches and draws in turn, from the `plain` fit's labels. Blocks without
# evidence go on too, since the first draws are poor.
alternate_closure <- function(problem, links, null, range, model, plain) {
  fit <- plain
  best <- criteria <- NULL
  repeat {
    start <- if (fit$blocks > 1L) later_start(fit, !is.null(best))
    fit <- find_labels(problem, model, range, start)
    best <- better_fit(best, fit)
    criteria <- c(criteria, fit$criterion)
    if (fit$blocks == 1L || !needs_another_round(problem, criteria, plain)) {
      null$offer <- best$model$offer
      return(with_tied_effects(problem, null, range, best))
    }
    model <- with_null(closure_model(problem, links, fit), null)
  }
}

# Draws the first links given a fit, and chooses a model given both. Where it is
# slow, activity that lost under an earlier draw is not fitted again. Nor are
# the weights' other families, whose evidence no draw changes.
closure_model <- function(problem, links, fit,
                          chance = link_chance(problem$frame, fit)) {
  problem$advance(stage = "(sampling triadic closure)")
  drawn <- draw_closure(problem$frame, links, chance, fit$model$offer$closure)
  slow <- !is_cheap(problem, fit)
  lost <- has_closure(fit$model) && !fit$model$active && slow
  offer <- list(
    activity = if (lost) FALSE else problem$degree_correction, closure = drawn,
    untested = TRUE,
    weights = if (slow && any(fit$blocks > 1L)) {
      fit$model$components[component_roles(fit$model) == "weights"]
    }
  )
  model <- choose_model(problem, beliefs_of(fit, problem$structures), offer)
  model$offer$weights <- NULL
  model
}

#' Draw the links that came first
#'
#' @param start The draw to which `chance` was fitted, or `NULL` for all links.
#' @return The draw, also as a `variable`; the shared `factor` of the
#'   likelihood, whose rate pays as in BIC; and what a fit `stores`.
#' @noRd
draw_closure <- function(frame, links, chance, start) {
  chance <- pmin(pmax(chance(links$from, links$to), 1e-100), 1 - 1e-9)
  log_odds <- rep(-Inf, links$arcs)
  log_odds[links$arc] <- replace(stats::qlogis(chance), links$hidden, NA)
  drawn <- .Call(
    C_draw_first_links, links, log_odds,
    start %||% list(first = rep(1L, links$arcs), rate = 0)
  )
  index <- rep.int(1L, frame$positions)
  index[links$positions] <- 1L + drawn$first[links$arc] + 2L * links$hidden
  source <- new_source(frame, index)
  seen <- !links$hidden
  c(drawn[c("first", "rate")], list(
    variable = list(
      values = c(0, 1, NA), index = index, unit = 1, step = 1, layer = 1L,
      source = source, name = source$key
    ),
    factor = shared_factor(drawn$log_likelihood, log(sum(seen)) / 2, 1),
    stores = list(
      rate = drawn$rate, from = links$from[seen], to = links$to[seen],
      first = drawn$share[links$arc[seen]]
    )
  ))
}

# Later links have their weights from the blocks, as the first ones do.
closure_options <- function(view, family, offer) {
  first <- variable_view(view$frame, offer$closure$variable, view$labelling)
  all_of(list(
    presence_options(first, offer), offer$closure$factor,
    if (length(offer$weights) > 0L) {
      refit_component(offer$weights[[1L]], view$labelling)
    } else if (!is_presence_only(view$variable, family)) {
      weight_options(view, "weights", family, offer)
    }
  ))
}

# The pairs that are not known to be 0, with their `positions` in the frame and
# whether each is `hidden`.
frame_links <- function(frame) {
  variable <- frame$layers[[1L]]$value
  positions <- which((!variable$values %in% 0)[variable$index])
  ends <- position_ends(frame, positions)
  c(link_lists(frame$n, ends$from, ends$to, frame$directed), list(
    from = ends$from, to = ends$to, positions = positions,
    hidden = is.na(variable$values)[variable$index[positions]]
  ))
}

# A function that gives the fitted chance that some pairs have a link from the
# block model.
link_chance <- function(frame, fit) {
  components <- lapply(fit$model$components, with_rate_part, frame$n)
  roles <- component_roles(fit$model)
  own <- roles %in% c("mutual", "value", "presence")
  labelling <- beliefs_of(fit, fit_structure(fit))
  estimates <- Map(
    estimate_part, components[own],
    split_kernel(frame, components, fit$kernel)[own],
    MoreArgs = list(frame = frame, labelling = labelling)
  )
  parts <- stats::setNames(lapply(estimates, `[[`, "part"), roles[own])
  averaged_link_chance(parts, fit$beliefs)
}

# A rate for each pair of blocks gives the same chances as a law for each, and
# takes far less time to build.
with_rate_part <- function(component, n) {
  if (component$name == "bernoulli") {
    component$part <- function(log_prob, class) {
      list(
        kind = "rate", sending = rep(1, n), receiving = rep(1, n),
        rate = array(-log_prob[1L, ][class], dim(class)), frailty = 0, unit = 1
      )
    }
  }
  component
}
