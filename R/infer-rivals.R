# Rival solutions. Beliefs hold near one optimum of the evidence, and a real
# network has many. Further searches show how far those differ.

#' A fit, after further searches
#'
#' The likeliest solution becomes the fit. Where searches end apart, its lead is
#' due to chance, so the others do not count by their odds against it.
#' They share half the weight: the most under which its labels are still the
#' most probable. So do any `contenders` that the fit brings with it.
#'
#' @return The fit, with its `rivals` as from [rival_placements()].
#' @noRd
with_rivals <- function(problem, fit, ranges) {
  range <- range_of(fit, ranges)
  count <- rival_count(problem, fit, range)
  problem$restarts <- 1L
  problem$structures <- searched_structures(fit$model$network$structures)
  neutral <- if (count > 0L) neutral_model(problem, fit$model, count > 1L)
  rivals <- fit[["contenders"]]
  repeated <- logical(length(rivals))
  for (attempt in seq_len(count)) {
    rival <- if (attempt < thorough_rivals) {
      neutral_rival(problem, neutral, fit, range, scored = count > 1L)
    } else {
      search_rival(problem, fit$model, fit, range, NULL)
    }
    if (is_likelier(problem, rival, fit)) {
      beaten <- fit
      fit <- with_evidence(problem, better_fit(fit, rival), fit$null)
      rival <- beaten
    }
    rivals <- c(rivals, list(as_start(rival)))
    repeated <- vapply(rivals, is_same_optimum, NA, fit)
    if (all(repeated) && attempt == thorough_rivals - 1L) {
      break
    }
  }
  if (any(fit$blocks > 1L)) {
    fit$rivals <- rival_placements(fit, rivals[!repeated])
  }
  fit
}

range_of <- function(fit, ranges) {
  range <- Find(\(range) is_in_range(fit, range), ranges)
  block_range(range$fewest, range$most)
}

searched_structures <- function(ends) stored_structures[ends[1L]:ends[2L]]

# The last of them is under the fit's own model, if one has ended elsewhere.
thorough_rivals <- 4L

# How many further searches are of use, and affordable.
rival_count <- function(problem, fit, range) {
  beliefs <- as.double(problem$frame$n) * sum(fit$blocks)
  quick <- sweep_work(problem, fit) <= spare_work
  if (!may_have_rivals(problem, fit, range, quick)) {
    0L
  } else if (quick && beliefs <= spare_work / 25) {
    thorough_rivals
  } else {
    1L
  }
}

# A few faint blocks are beyond a greedy search. They have had several spectral
# starts, and their beliefs show the doubt. A few clear ones with one law
# between them all can be joined or cut in no other way that fits. Many may be
# arbitrary pieces of a continuum, which is tested where a search is `quick`.
may_have_rivals <- function(problem, fit, range, quick) {
  if (!is.null(c(problem$init, problem$known)) || all(fit$blocks == 1L) ||
        !beats_one_block(fit) || prefers_eigenvectors(problem$frame, range)) {
    return(FALSE)
  }
  many <- max(fit$blocks) > most_spectral_blocks
  if (is_clear(fit)) fit_structure(fit) == "full" || (many && quick) else many
}

# Components and effects that were fitted given some blocks lead a search back
# to those, and so does a draw of the first links. This model favours no blocks.
neutral_model <- function(problem, model, anew) {
  none <- one_block(problem$frame)
  model <- if (anew || has_closure(model)) {
    choose_model(problem, none, list(activity = model$active))
  } else {
    own_effects(problem, model, none)
  }
  with_model_features(problem$frame, model)
}

own_effects <- function(problem, model, labelling) {
  if (is_exact(model)) {
    return(model)
  }
  refit_model(problem, model, beliefs_of(labelling, problem$structures))
}

# One that is not `scored` under a model of its own cannot replace the fit.
neutral_rival <- function(problem, neutral, fit, range, scored) {
  # Without closure, further blocks would stand in for the triangles.
  closure <- has_closure(fit$model)
  found <- search_labels(
    problem, neutral, if (closure) block_range(fit$blocks) else range
  )
  if (has_failed(max(found$rows$criterion), neutral, fit)) {
    return(fit)
  }
  found <- as_start(ranked_by_size(found, problem$proportions))
  if (is_same_optimum(found, fit)) {
    return(fit)
  }
  if (!scored) {
    return(c(found, criterion = -Inf))
  }
  model <- if (closure) {
    given <- propagate(problem, neutral, found, TRUE)
    links <- frame_links(problem$frame)
    with_null(closure_model(problem, links, given), fit$model)
  } else {
    model_at(problem, fit$model, found)
  }
  search_rival(problem, model, fit, range, found)
}

# One that is to replace the fit must do so under effects of its own.
search_rival <- function(problem, model, fit, range, start) {
  model <- with_model_features(problem$frame, model)
  rival <- searched_fit(problem, model, range, start)
  if (has_failed(rival$criterion, model, fit)) {
    return(fit)
  }
  if (!is_likelier(problem, rival, fit) || is_exact(model)) {
    return(rival)
  }
  rescore(problem, own_effects(problem, model, rival), rival)
}

# A greedy search that ends without evidence has found no solution. Among a few
# blocks, a fit from any seed would go on to spectral starts.
has_failed <- function(criterion, model, fit) {
  max(fit$blocks) <= most_spectral_blocks &&
    criterion <= model$null_criterion + 1e-6
}

# A small gain at the same optimum is not worth fitting the effects again.
is_likelier <- function(problem, rival, fit) {
  has_gained(problem, rival, fit) ||
    (rival$criterion > fit$criterion + 1e-6 && !is_same_optimum(rival, fit))
}

# A rival's labels in the numbers of the fit's blocks, and NA in a block that
# has no match.
matched_labels <- function(rival, fit) {
  labels <- rival$labels
  match_blocks(overlap_cells(labels, fit$labels), max(labels))[labels]
}

# Do the fit's own beliefs hold the rival's labels as accurate as its own, to a
# hundredth?
is_same_optimum <- function(rival, fit) {
  belief <- \(labels) entries_at(fit$beliefs, labels)
  lost <- sum(belief(fit$labels)) -
    sum(belief(matched_labels(rival, fit)), na.rm = TRUE)
  lost < length(fit$labels) / 100
}

#' Where the rivals put nodes that they do not put in the fit's block
#'
#' @return A list of each such `node`, the `block` and the rival's `weight`; or
#'   `NULL` if there is none.
#' @noRd
rival_placements <- function(fit, rivals) {
  block <- unlist(lapply(rivals, matched_labels, fit))
  moved <- which(is.na(block) | block != fit$labels)
  if (length(moved) > 0L) {
    list(
      node = (moved - 1L) %% length(fit$labels) + 1L, block = block[moved],
      weight = rep(0.5 / length(rivals), length(moved))
    )
  }
}
