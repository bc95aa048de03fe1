# The search for the best model with a given number of blocks.

# A full kernel is not tried unasked when its tables would hold more cells.
most_kernel_cells <- 2e7

# Past this many cells it gets one spectral start, beside the simpler fit.
costly_kernel_cells <- 1e5

# One fitted candidate for each structure, without and with degree correction.
fit_blocks <- function(problem, k) {
  if (!is.null(problem$known)) {
    return(list(fit_known(problem, k)))
  }
  fit_plain <- function(rivals = NULL) {
    if (!isTRUE(problem$degree_correction)) {
      fit_structures(problem, k, plain_setting(problem, rivals))
    }
  }
  fit_corrected <- function(plain = NULL) {
    setting <- corrected_setting(problem, k, plain)
    if (!is.null(setting)) fit_structures(problem, k, setting)
  }
  # Blocks of hubs can mimic activity, so small data get both models anyway.
  if (is_small(problem$frame)) {
    corrected <- fit_corrected()
    return(c(fit_plain(corrected), corrected))
  }
  plain <- fit_plain()
  c(plain, fit_corrected(plain))
}

fit_known <- function(problem, k) {
  frame <- problem$frame
  candidate <- list(
    frame = frame, known = problem$known, k = k, structure = "homogeneous",
    proportions = problem$proportions
  )
  if (k == 1L) {
    candidate$known$log_density <- problem$known$log_density[, 1L]
    candidate$known$silent <- utils::head(problem$known$silent, 1L)
  }
  starts <- problem$starts %||% list(
    if (k == 1L) rep(1L, frame$n) else evidence_start(frame, problem$known, k)
  )
  fitted <- best_run(candidate, starts)
  if (is.null(problem$starts)) merge_and_split(fitted) else fitted
}

# A setting is one side of the choice of degree correction. A fit under its
# `floor` is too far behind the `rivals` to be worth improving.
plain_setting <- function(problem, rivals) {
  criteria <- vapply(rivals, `[[`, 0, "criterion")
  list(
    floor = max(criteria, -Inf) - 4 * label_slack(problem),
    frame = problem$frame, directions = problem$directions,
    recipe = frame_recipe(problem$frame, problem$families)
  )
}

# `NULL` if activity is not wanted, or the `plain` fits leave none to explain.
corrected_setting <- function(problem, k, plain) {
  insist <- isTRUE(problem$degree_correction)
  if (isFALSE(problem$degree_correction)) {
    return(NULL)
  }
  varies <- activity_screen(problem$frame)
  if (!insist) {
    beliefs <- plain[[1L]]$beliefs %||% matrix(1, problem$frame$n)
    labels <- likeliest_blocks(beliefs)
    uneven <- vapply(activity_screen(problem$frame, labels), any, NA)
    if (!any(uneven)) {
      return(NULL)
    }
    varies <- Map(`&`, varies, uneven)
  }
  frame <- pairwise_frame(problem$frame)
  list(
    frame = frame,
    recipe = frame_recipe(frame, problem$families, varies, insist),
    directions = if (k > 1L && is.null(problem$starts)) {
      signal_directions(problem$frame, problem$features, problem$restarts, TRUE)
    }
  )
}

fit_structures <- function(problem, k, setting) {
  structures <- problem$structure
  if (k == 1L) {
    structures <- "homogeneous"
  } else if (structures == "auto") {
    affordable <- kernel_cells(setting$frame, k) <= most_kernel_cells &&
      k^2 <= 2 * setting$frame$n
    structures <- c("homogeneous", if (affordable) "full")
  }
  fits <- list()
  for (structure in structures) {
    if (kernel_is_needless(fits$homogeneous)) {
      break
    }
    fits[[structure]] <- fit_structure(
      problem, k, structure, setting, fits$homogeneous
    )
  }
  unname(fits)
}

kernel_cells <- function(frame, k) {
  max(frame$graph$types, k^2) * k^2 / 2
}

# Any two blocks differ in a way that the within/between fit finds. So on large
# data a kernel is fitted only if those blocks call for it.
kernel_is_needless <- function(simpler) {
  if (!identical(simpler$k, 2L) || !is_large(simpler$frame)) {
    return(FALSE)
  }
  kernel <- glance_at(replace(simpler, "structure", "full"), simpler$beliefs)
  parts <- untied(Filter(Negate(has_activity), simpler$parts))
  length(parts) == length(simpler$parts) &&
    all_tied(choose_parts(all_of(parts), kernel, ties = TRUE)$parts)
}

untied <- function(parts) {
  lapply(parts, function(part) part[names(part) != "tie"])
}

# A kernel that is tied throughout is just the within/between model.
all_tied <- function(parts) {
  all(vapply(parts, \(x) !is.null(x[["tie"]]) || x$role == "constant", NA))
}

# `simpler` is the within/between fit, from which a full kernel also starts.
fit_structure <- function(problem, k, structure, setting, simpler) {
  candidate <- list(
    frame = setting$frame, k = k, structure = structure,
    proportions = problem$proportions, parts = first_parts(setting$recipe)
  )
  starts <- problem$starts %||% structure_starts(problem, k, structure, setting)
  if (!is.null(simpler)) {
    starts <- c(list(likeliest_blocks(simpler$beliefs)), starts)
    candidate$parts <- untied(simpler$parts)
    candidate$estimates <- simpler$estimates
  } else if (setting$frame$pairwise) {
    # Activity in presence, in weights or in counts: the start tells which.
    glance <- glance_at(candidate, hard_beliefs(starts[[1L]], k))
    chosen <- choose_parts(setting$recipe, glance, ties = FALSE)
    candidate[c("parts", "estimates")] <- chosen[c("parts", "estimates")]
  }
  if (is.null(simpler)) {
    fitted <- best_run(candidate, starts)
  } else {
    # A kernel that starts from the simpler fit and gains nothing is left there,
    # unless a longer search is cheap.
    fitted <- race(candidate, starts, rival = simpler)
    if (!is_small(fitted$frame) && fitted$criterion < simpler$criterion) {
      return(fitted)
    }
    fitted <- settle(fitted)
  }
  if (any(fitted$criterion < setting$floor)) {
    return(fitted)
  }
  if (k > 1L && is.null(problem$starts)) {
    coefficients <- setting$directions[[1L]]$coefficients
    fitted <- merge_and_split(
      fitted, combine_features(problem$frame, problem$features, coefficients)
    )
  }
  rechoose(fitted, setting$recipe, problem$ties)
}

structure_starts <- function(problem, k, structure, setting) {
  if (k == 1L) {
    return(list(rep(1L, problem$frame$n)))
  }
  corrected <- setting$frame$pairwise
  costly <- structure == "full" && problem$structure == "auto" &&
    kernel_cells(setting$frame, k) > costly_kernel_cells
  directions <- if (costly) setting$directions[1L] else setting$directions
  c(
    if (corrected && structure == "homogeneous") {
      strength_starts(problem$frame, k)
    },
    feature_starts(
      problem$frame, problem$features, directions, k, structure,
      level_free = corrected
    )
  )
}

rechoose <- function(fitted, recipe, ties) {
  chosen <- choose_parts(recipe, fitted, ties)
  keys <- function(parts) vapply(parts, part_key, "")
  collapsed <- fitted$structure == "full" && all_tied(chosen$parts)
  if (collapsed || identical(keys(chosen$parts), keys(fitted$parts))) {
    return(fitted)
  }
  changed <- fitted
  changed[c("parts", "estimates")] <- chosen[c("parts", "estimates")]
  ranked(list(resume(changed), fitted))[[1L]]
}
