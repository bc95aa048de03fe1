# The parameters that a fit reports. The search draws cells towards each other
# as far as its evidence says. These estimates do not: each class of pairs has
# its own, under the weak prior of `intercept_precision`.

# The posterior mode of each class's log rate. The rates expect the total seen,
# or half an event if there was none.
class_log_rates <- function(events, exposure) {
  exposure <- pmax(exposure, 1e-100)
  events <- if (sum(events) > 1e-8) {
    pmax(events, 0)
  } else {
    weight_shares(exposure) / 2
  }
  .Call(C_class_log_rates, events, exposure, intercept_precision)
}

#' A term's coefficients, from its sums in each class
#'
#' @param sums Matrix with a row per class.
#' @param common Logical: have normal values one variance in all classes?
#' @return A matrix with a column per class, as in src/core/term.h.
#' @noRd
class_coefficients <- function(kind, sums, common = FALSE) {
  count <- pmax(sums[, 1L], 0)
  if (kind == "poisson") {
    logs <- class_log_rates(sums[, 2L], count)
    return(rbind(-exp(logs), logs))
  }
  if (kind == "categorical") {
    totals <- rowSums(sums)
    logs <- vapply(seq_len(ncol(sums)), function(category) {
      class_log_rates(sums[, category], totals)
    }, totals)
    dim(logs) <- dim(sums)
    logs <- logs - row_maxima(logs)
    # The likeliest category may be so near 1 that only the rest tell it apart.
    first <- cbind(seq_len(nrow(logs)), max.col(logs, "first"))
    return(t(logs - log1p(rowSums(replace(exp(logs), first, 0)))))
  }
  centre <- sum(sums[, 2L]) / max(sum(count), 1e-100)
  mean <- centre +
    (sums[, 2L] - count * centre) / (count + intercept_precision)
  if (kind == "location") {
    return(rbind(-mean^2 / 2, mean))
  }
  # One value of the pooled variance keeps a class of equal values proper.
  squares <- pmax(sums[, 3L] - 2 * mean * sums[, 2L] + count * mean^2, 0)
  pooled <- if (sum(count) > 0) max(sum(squares) / sum(count), 1e-12) else 1
  variance <- if (common) {
    pooled + 0 * mean
  } else {
    (squares + pooled) / (count + 1)
  }
  normal_coefficients(mean, variance)
}

#' The part of a component under a fit's beliefs and structure
#'
#' @param kernel The component's share of the fit's, from [split_kernel()].
#' @return The `part`, its expected `log_likelihood`, and its `df`.
#' @noRd
estimate_part <- function(component, kernel, frame, labelling) {
  if (!is.null(component$estimate)) {
    labelling$dispersion <- component$dispersion
    labelling$common <- !is.null(component$common)
    if (all(kernel$pooled)) {
      labelling$structure <- "pooled"
    }
    return(component$estimate(labelling))
  }
  variable <- component$variable
  arcs <- frame$directed && !isTRUE(variable$symmetric)
  class <- block_classes(labelling$blocks, labelling$structure, arcs)
  sums <- sums_by_class(kernel$sums, class) * component$dispersion *
    pair_share(frame, variable)
  widths <- vapply(component$terms, \(term) ncol(term$statistics), 0L)
  owner <- owners(widths)
  given <- vapply(component$terms, `[[`, "", "kind") == "linear"
  coefficients <- if (any(given)) {
    kernel$coefficients[, class_examples(t(class)), drop = FALSE]
  } else {
    array(0, rev(dim(sums)))
  }
  df <- component$df
  for (i in which(!given)) {
    own <- sums[, owner == i, drop = FALSE]
    own <- if (kernel$pooled[i]) t(colSums(own)) else own
    coefficients[owner == i, ] <-
      class_coefficients(component$terms[[i]]$kind, own)
    df <- df + nrow(own) * (widths[i] - 1)
  }
  part <- if (!is.null(component$part)) component$part(coefficients, class)
  found <- list(part = part, coefficients = coefficients, class = class)
  approximation <- component$constant + sum(coefficients * t(sums))
  list(
    part = part, df = df,
    log_likelihood = approximation +
      term_error(component, found, frame, labelling)
  )
}

# A row for each class, from the `sums` of a kernel from C.
sums_by_class <- function(sums, class) {
  .Call(C_sums_by_class, sums, class, max(class, na.rm = TRUE))
}

# The terms of weights may read them through bins or ranks. This is what the
# log density of the part that was `found` has beyond theirs, under the
# likeliest labels.
term_error <- function(component, found, frame, labelling) {
  variable <- component$variable
  binned <- !is.null(variable$raw) && component$name != "bernoulli"
  role <- component$role
  if (!(binned || component$name == "empirical") || !is.null(frame$epochs) ||
        (role == "value" && frame$sparse)) {
    return(0)
  }
  value <- entry_values(variable)
  read <- which(value != 0 | role == "value")
  read <- read[!is.na(value[read])]
  ends <- position_ends(frame, variable$owner[read] %||% read)
  part <- layer_part(stats::setNames(list(found$part), role), role)
  pairs <- labelled_pairs(ends, labelling$labels)
  atoms <- law_is_atom(part$laws[[1L]], value[read])
  times <- variable$times[read] %||% 1
  exact <- part_log_density(part, pairs, value[read]) +
    (!atoms) * log_step(variable)
  network <- term_network(
    frame, list(replace(component, "dispersion", 1)), "full"
  )
  sums <- estimate_kernel(network, labelling)$kernel$sums
  sum(times * exact) - component$constant -
    sum(t(found$coefficients) * sums_by_class(sums, found$class)) *
      pair_share(frame, variable)
}

# A value on a grid stands for its interval, so a density is multiplied by the
# grid's step. All fits of the same data then give a probability of them.
log_step <- function(variable) {
  if (variable$step > 0) log(variable$step) else 0
}
