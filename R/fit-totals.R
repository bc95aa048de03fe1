# Makes the stored model expect the totals that the data have.
#
# A part with node effects is estimated through a bound or a surrogate, and an
# empirical law through the values' ranks. Neither need reproduce a mean. So
# each is shifted, once within blocks and once between, until the total that it
# explains is the observed one. The contrasts among cells keep their shrinkage.
#
# The shifts are found with the likeliest labels taken as known, for the parts
# as those labels would have them. Labels in doubt thus exaggerate nothing, and
# under a true model the shifts are near 0.

# Each role's total builds on those before it.
totalled_roles <- c(
  "mutual", "presence", "value", "weights", "persistence", "duration", "marks"
)

# As model_parts(), with the shifts.
matched_parts <- function(frame, fit, order) {
  parts <- model_parts(frame, fit$model, fit, order)
  inexact <- Filter(misses_total, fit$model$components)
  # A regression's own score equations are those of its totals.
  if (length(inexact) == 0L || !is.null(fit[["regression"]])) {
    return(parts)
  }
  fit$kernel <- estimate_kernel(fit$model$network, fit)$kernel
  labelled <- model_parts(frame, fit$model, fit, order)
  labels <- match(fit$labels, order)
  cells <- fitted_cells(fit)
  layers <- component_layers(inexact)
  for (layer in unique(layers)) {
    roles <- vapply(inexact[layers == layer], `[[`, "", "role")
    # Weights that are never 0 are stored as the value.
    roles <- replace(roles, !roles %in% names(parts[[layer]]), "value")
    parts[[layer]] <- match_layer(
      parts[[layer]], labelled[[layer]], intersect(totalled_roles, roles),
      observed_amounts(frame, frame$layers[[layer]], labels), cells
    )
  }
  parts
}

misses_total <- function(component) {
  component$role %in% totalled_roles && (
    has_spell_roles(component$role) || component$name == "empirical" ||
      (component$active && is.null(component$variable$levels))
  )
}

#' What a layer shows at each position of the frame
#'
#' @return The `frame`, `labels` and `snapshots`; the positions' `pairs`; their
#'   `value` or number of spells; and `amounts`, a function of a role that gives
#'   what it explains at each.
#' @noRd
observed_amounts <- function(frame, variables, labels) {
  value <- entry_values(variables$value %||% variables$spells)
  path <- variables$path
  marks <- variables$marks
  amounts <- function(role) {
    switch(role,
      mutual = value != 0 & value[reversed(length(value))] != 0,
      presence = value != 0,
      persistence = ,
      duration = path$values$time_on[path$index],
      marks = sum_by_group(
        data.table::fcoalesce(entry_values(marks) * marks$times, 0),
        marks$owner, length(value)
      )[, 1L],
      value
    )
  }
  list(
    frame = frame, labels = labels, snapshots = path$snapshots, value = value,
    pairs = labelled_pairs(position_ends(frame), labels), amounts = amounts
  )
}

# Shifts the `roles` of `parts` by what those of `labelled` need.
match_layer <- function(parts, labelled, roles, seen, cells) {
  apart <- row(cells) != col(cells)
  groups <- Filter(any, list(cells & !apart, cells & apart))
  samples <- lapply(groups, typical_pairs_of, labelled, seen)
  inside <- lapply(groups, at_blocks, seen$pairs)
  for (role in roles) {
    amounts <- seen$amounts(role)
    observed <- lapply(inside, \(rows) amounts[which(rows & amounts != 0)])
    expected <- lapply(samples, expected_total, labelled, role, seen$snapshots)
    pooled <- is_pooled(parts, role, cells) || is_pooled(labelled, role, cells)
    for (own in if (pooled) list(seq_along(groups)) else seq_along(groups)) {
      shift <- solve_shift(expected[own], unlist(observed[own]))
      shifted <- Reduce(`|`, groups[own])
      parts[[role]] <- shift_part(parts, role, shift, shifted)
      labelled[[role]] <- shift_part(labelled, role, shift, shifted)
    }
  }
  parts
}

# A part that is the same for all cells stays so.
is_pooled <- function(parts, role, cells) {
  table <- Find(is.matrix, parts[[role]])[cells]
  !has_spell_roles(role) && length(unique(table[!is.na(table)])) == 1L
}

# The shift at which the `expected` totals add up to the `observed` amounts. A
# prior that is worth one of those keeps it finite, as when all pairs meet.
solve_shift <- function(expected, observed) {
  if (length(observed) == 0L) {
    return(0)
  }
  wanted <- sum(as.double(observed))
  size <- mean(abs(observed))
  excess <- function(shift) {
    (sum(vapply(expected, \(total) total(shift), 0)) - wanted) / size + shift
  }
  stats::uniroot(excess, c(-0.1, 0.1), extendInt = "upX", tol = 2e-4)$root
}

#' The total that a role explains among some pairs, as a function of its shift
#'
#' @param pairs From [typical_pairs_of()].
#' @noRd
expected_total <- function(pairs, parts, role, snapshots) {
  if (has_spell_roles(role)) {
    weight <- pairs$weight * link_probability(parts, pairs)
    time <- spell_time(parts, pairs)
    return(\(shift) sum(weight * stretched_time(time, exp(shift), snapshots)))
  }
  part <- layer_part(parts, role)
  if (role %in% nonzero_roles) {
    pairs$weight <- pairs$weight * if (role == "marks") {
      time_on(parts, pairs, snapshots)
    } else {
      link_probability(parts, pairs, snapshots)
    }
  }
  if (part$kind == "laws") {
    return(tilted_total(part, pairs))
  }
  if (part$kind == "level") {
    return(level_total(part, pairs))
  }
  function(shift) {
    parts[[role]]$rate <- part$rate * exp(shift)
    sum(pairs$weight * if (role == "presence") {
      link_probability(parts, pairs)
    } else {
      part_mean(layer_part(parts, role), pairs)
    })
  }
}

# The part in `role`, with a higher mean in some `cells` if `shift` is positive.
shift_part <- function(parts, role, shift, cells) {
  part <- parts[[role]]
  if (has_spell_roles(role)) {
    part$stretch <- part[["stretch"]] %||% array(1, dim(cells))
    part$stretch[cells] <- exp(shift)
  } else if (part$kind == "rate") {
    part$rate[cells] <- part$rate[cells] * exp(shift)
  } else if (part$kind == "level") {
    part$mean[cells] <- part$mean[cells] + shift
  } else {
    own <- setdiff(part$class[cells], NA)
    prob <- tilted_table(law_table(part$laws[own]), shift)
    part$laws[own] <- lapply(seq_along(own), function(i) {
      law <- part$laws[[own[i]]]
      law$prob[] <- prob[, i]
      law
    })
  }
  part
}

# A level's mean is costly. Two scores give it roughly for all the pairs, and a
# few pairs say how far that is off.
level_total <- function(part, pairs) {
  rough <- function(pairs) {
    shape <- level_shape(part, pairs)
    (level_value(part, shape, -1) + level_value(part, shape, 1)) / 2
  }
  guide <- rough(pairs)
  few <- thin_pairs(pairs, guide)
  missed <- sum(pairs$weight * guide) - sum(few$weight * rough(few))
  function(shift) {
    part$mean <- part$mean + shift
    missed + sum(few$weight * part_nonzero_mean(part, few))
  }
}

# Empirical laws share their bins. This has the `prob` of each bin (rows) under
# each law, the `mean` value in each bin, and the share that is `nonzero`.
law_table <- function(laws) {
  law <- laws[[1L]]
  bins <- length(law$prob)
  prob <- matrix(vapply(laws, `[[`, numeric(bins), "prob"), bins)
  if (inherits(law, "law_categorical")) {
    return(list(prob = prob, mean = law$values, nonzero = 1))
  }
  zero <- (law$discrete & seq_len(bins) == histogram_bin(law, 0)) /
    bin_widths(law)
  list(prob = prob, mean = bin_means(law), nonzero = 1 - zero)
}

# An exponential tilt changes a mean at the least cost in likelihood: here by
# about `shift` standard deviations.
tilted_table <- function(table, shift) {
  value <- table$mean / max(abs(table$mean))
  prob <- t(table$prob)
  departure <- outer(-drop(prob %*% value), value, "+")
  sd <- sqrt(rowSums(prob * departure^2))
  tilted <- log(prob) + shift * departure / pmax(sd, 1e-8)
  proportions(t(exp(tilted - row_maxima(tilted))), 2L)
}

tilted_total <- function(part, pairs) {
  class <- at_blocks(part$class, pairs)
  weight <- sum_by_group(pairs$weight, class, length(part$laws))[, 1L]
  table <- law_table(part$laws)
  function(shift) {
    prob <- tilted_table(table, shift)
    sum(weight * colSums(prob * table$mean) / colSums(prob * table$nonzero))
  }
}
