# A full kernel can give each block a mean activity of its own:
#
#   intercept[a, b] = mean[a] + mean[b] + interaction[a, b].
#
# A search holds the nodes' effects fixed. If it held their deviations from
# those means, every node would be drawn to the block in which it was fitted. So
# the means are moved from the kernel into the effects, and the search weighs
# them through node terms: see src/core/node-terms.h.

# Dynamic fits pin a node's effects down over all its epochs, and need none.
has_free_means <- function(seen, labelling) {
  seen$active && seen$epochs == 1L &&
    (labelling$structure %||% "full") == "full"
}

# The blocks' means as senders and as receivers, by proportional fitting. Each
# end takes half of each step, and the error falls by about half each round.
mean_activities <- function(regression, seen, likely) {
  weight <- pmax(regression$information[regression$at$intercepts], 0)
  weight <- array(weight[likely$class], dim(likely$class)) * likely$cells
  if (!seen$directed) {
    diag(weight) <- 2 * diag(weight)
  }
  excess <- regression$cells - regression$typical
  linear <- regression$family == "normal"
  table <- weight * if (linear) excess else exp(-excess)
  step_of <- function(weight, table) {
    total <- rowSums(weight)
    sums <- rowSums(table)
    function(own, theirs) {
      full <- if (linear) {
        (sums - drop(weight %*% theirs)) / total - own
      } else {
        log(total / drop(table %*% exp(theirs))) - own
      }
      own + ifelse(is.finite(full), full / 2, 0)
    }
  }
  sending <- step_of(weight, table)
  receiving <- step_of(t(weight), t(table))
  means <- rep(list(numeric(likely$blocks)), 2L)
  for (round in seq_len(20L)) {
    means <- list(
      sending(means[[1L]], means[[2L]]), receiving(means[[2L]], means[[1L]])
    )
  }
  means
}

#' Move the blocks' means into the nodes' effects
#'
#' Where only some pairs are read, as the weights of links are, a node may have
#' too few to tell its effect. The share of a mean that is moved is then the
#' `reliability` of its block's effects, under which their posterior does not
#' depend on the block.
#'
#' @return The regression at the new parameters, with the derivatives of each
#'   pair. `means` has the whole mean for each effect, `moved` the part that its
#'   deviation now holds, and `reliability` the weight of its node term.
#' @noRd
with_means_moved <- function(regression, seen, labelling, likely) {
  count <- effect_count(seen)
  regression[c("means", "moved")] <- list(numeric(count))
  if (has_free_means(seen, labelling)) {
    variance <- effect_variances(regression, seen)
    shrinkage <- 1 / (1 + pmax(regression$nodes$information, 0) * variance)
    whole <- seen$complete && regression$family != "normal"
    regression$reliability <- if (whole) rep(1, count) else 1 - shrinkage
    node <- rep.int(seq_len(seen$n), diff(likely$first))
    by_node <- \(x) sum_by_group(likely$share * x[likely$block], node, seen$n)
    means <- moved <- mean_activities(regression, seen, likely)
    for (end in seq_len(1L + seen$directed)) {
      own <- (end - 1L) * seen$n + seq_len(seen$n)
      sums <- sum_by_group(
        likely$share * cbind(1, regression$reliability[own][node]),
        likely$block, likely$blocks
      )
      moved[[end]] <- means[[end]] * sums[, 2L] / pmax(sums[, 1L], 1e-100)
      regression$means[own] <- by_node(means[[end]])
      regression$moved[own] <- by_node(moved[[end]])
    }
    regression$deviations <- regression$deviations + regression$moved
    regression$cells <- regression$cells -
      outer(moved[[1L]], moved[[1L + seen$directed]], "+")
  }
  fit_effects(regression, seen, likely, steps = 0L, pairs = TRUE)
}
