# The search for the best model with a given number of blocks.

# A full kernel is not tried unasked when its tables would hold more cells.
most_kernel_cells <- 2e7

fit_blocks <- function(problem, k) {
  if (!is.null(problem$known)) {
    return(list(fit_known(problem, k)))
  }
  plain <- if (!isTRUE(problem$degree_correction)) {
    fit_structures(problem, k, plain_setting(problem))
  }
  corrected <- corrected_setting(problem, plain)
  c(plain, if (!is.null(corrected)) fit_structures(problem, k, corrected))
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
  fitted <- settle(best_start(candidate, starts))
  if (is.null(problem$starts)) {
    fitted <- explore(fitted)
  }
  fitted
}

# A setting is one side of the choice of degree correction.
plain_setting <- function(problem) {
  list(
    frame = problem$frame, corrected = FALSE, directions = problem$directions,
    recipe = frame_recipe(problem$frame, problem$families)
  )
}

# `NULL` when activity is not wanted, or the `plain` fits leave none unexplained.
corrected_setting <- function(problem, plain) {
  insist <- isTRUE(problem$degree_correction)
  if (isFALSE(problem$degree_correction)) {
    return(NULL)
  }
  labels <- if (!insist) likeliest_blocks(best_by(plain, "criterion")$beliefs)
  uneven <- activity_screen(problem$frame, labels)
  if (!insist && !any(unlist(uneven))) {
    return(NULL)
  }
  frame <- pairwise_frame(problem$frame)
  list(
    frame = frame, corrected = TRUE,
    recipe = frame_recipe(frame, problem$families, uneven, insist)
  )
}

fit_structures <- function(problem, k, setting) {
  structures <- problem$structure
  if (k == 1L) {
    structures <- "homogeneous"
  } else if (structures == "auto") {
    cells <- max(setting$frame$graph$types, k^2) * k^2 / 2
    affordable <- cells <= most_kernel_cells && k^2 <= 2 * setting$frame$n
    structures <- c("homogeneous", if (affordable) "full")
  }
  if (setting$corrected && k > 1L && is.null(problem$starts)) {
    setting$directions <- signal_directions(
      problem$frame, problem$features, problem$restarts, level_free = TRUE
    )
  }
  fits <- list()
  for (structure in structures) {
    fits[[structure]] <- fit_structure(
      problem, k, structure, setting, fits$homogeneous
    )
  }
  unname(fits)
}

fit_structure <- function(problem, k, structure, setting, simpler) {
  candidate <- list(
    frame = setting$frame, k = k, structure = structure,
    proportions = problem$proportions,
    parts = simpler$parts %||% first_parts(setting$recipe)
  )
  candidate$parts <- lapply(candidate$parts, function(part) {
    part[names(part) != "tie"]
  })
  starts <- problem$starts %||% structure_starts(problem, k, structure, setting)
  if (!is.null(simpler)) {
    starts <- c(list(likeliest_blocks(simpler$beliefs)), starts)
  } else if (setting$corrected) {
    glance <- propagate(candidate, hard_beliefs(starts[[1L]], k), sweeps = 1L)
    candidate$parts <- choose_parts(setting$recipe, glance, ties = FALSE)$parts
  }
  fitted <- settle(best_start(candidate, starts))
  fitted <- rechoose(fitted, setting$recipe, problem$ties)
  if (k > 1L && is.null(problem$starts)) {
    contrast <- combine_features(
      setting$frame,
      frame_features(setting$frame, problem$degree),
      setting$directions[[1L]]$coefficients
    )
    explored <- explore(fitted, contrast)
    if (explored$criterion > fitted$criterion) {
      fitted <- rechoose(explored, setting$recipe, problem$ties)
    }
  }
  fitted
}

structure_starts <- function(problem, k, structure, setting) {
  if (k == 1L) {
    return(list(rep(1L, problem$frame$n)))
  }
  c(
    if (setting$corrected && structure == "homogeneous") {
      strength_starts(problem$frame, k)
    },
    feature_starts(
      problem$frame, problem$features, setting$directions, k, structure,
      level_free = setting$corrected
    )
  )
}

# Gives each distinct start a short run, and returns the best.
best_start <- function(candidate, starts) {
  # Numbered by size, so that equal starts are seen to be, and fixed shares go
  # to the blocks that they fit.
  by_size <- order(-(candidate$proportions %||% numeric(candidate$k)))
  starts <- unique(lapply(starts, function(labels) {
    by_size[order(block_order(labels, candidate$k))][labels]
  }))
  sweeps <- if (length(starts) > 1L) 13L else 200L
  best_by(map_tasks(starts, function(labels) {
    propagate(candidate, hard_beliefs(labels, candidate$k), sweeps)
  }, "Trying starts"), "criterion")
}

settle <- function(fitted) {
  if (fitted$converged || fitted$sweeps >= 200L) {
    return(fitted)
  }
  propagate(fitted, fitted$beliefs)
}

rechoose <- function(fitted, recipe, ties) {
  chosen <- choose_parts(recipe, fitted, ties)
  keys <- function(parts) vapply(parts, part_key, "")
  # A kernel that is tied throughout is just the within/between model.
  collapsed <- fitted$structure == "full" && all(vapply(
    chosen$parts, \(part) !is.null(part[["tie"]]) || part$role == "constant", NA
  ))
  if (collapsed || identical(keys(chosen$parts), keys(fitted$parts))) {
    return(fitted)
  }
  changed <- fitted
  changed[c("parts", "estimates")] <- chosen[c("parts", "estimates")]
  best_by(list(propagate(changed, fitted$beliefs), fitted), "criterion")
}

explore <- function(fitted, contrast = NULL) {
  if (fitted$k == 1L || (fitted$k == 2L && is_large(fitted$frame))) {
    return(fitted)
  }
  refit <- function(fitted, labels) {
    fitted$estimates <- NULL
    propagate(fitted, hard_beliefs(labels, fitted$k), sweeps = 13L)
  }
  settle(merge_and_split(fitted, refit, contrast))
}
