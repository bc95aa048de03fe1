# Choosing among the models of a recipe, while the blocks are held fixed.

#' The parts with the highest penalised likelihood
#'
#' @param fitted A fitted candidate.
#' @param ties Logical: may classes share a part's law?
#' @return `parts`, their `estimates`, and the `score`.
#' @noRd
choose_parts <- function(recipe, fitted, ties) {
  if (is.null(recipe$branches)) {
    options <- if (ties) tied_variants(recipe, fitted) else list(recipe)
    return(best_by(lapply(options, score_part, fitted), "score"))
  }
  chosen <- lapply(recipe$branches, choose_parts, fitted, ties)
  if (recipe$choice) {
    return(best_by(chosen, "score"))
  }
  gather <- function(field) do.call(c, unname(lapply(chosen, `[[`, field)))
  list(
    parts = gather("parts"), estimates = gather("estimates"),
    score = sum(gather("score"))
  )
}

# The first among those that are best but for rounding.
best_by <- function(items, field) {
  values <- vapply(items, `[[`, 0, field)
  values[is.na(values)] <- -Inf
  items[[which(values >= max(values) - 1e-6)[1L]]]
}

# A part may also be the same for all classes, or tell only within from
# between. That is how a layer of noise is left out.
tied_variants <- function(part, fitted) {
  classes <- fitted$expected$classes
  if (has_activity(part) || part$role == "constant" || fitted$k == 1L) {
    return(list(part))
  }
  ties <- list(rep(1L, max(classes)))
  if (fitted$structure == "full") {
    ties[[2L]] <- class_sides(classes)
  }
  c(list(part), lapply(ties, function(tie) c(part, list(tie = tie))))
}

part_key <- function(part) {
  paste(
    part$name, part$role, part$variable, part[["shape"]],
    has_activity(part), max(0L, part[["tie"]])
  )
}

score_part <- function(part, fitted) {
  expected <- fitted$expected
  current <- match(part_key(part), vapply(fitted$parts, part_key, ""))
  previous <- if (!is.na(current)) fitted[["estimates"]][[current]]
  estimate <- estimate_part(part, expected, previous)
  fit <- estimate[["fit"]] %||%
    sum(expected$totals[[part$variable]] * estimate$log_density)
  list(
    parts = list(part), estimates = list(estimate),
    score = fit - estimate$penalty
  )
}
