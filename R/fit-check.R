# The quick check of fit that every fit runs. Given the blocks, the ends of a
# short path are no likelier to have a link than any other pair. Triangles and
# squares beyond that are structure which more blocks only approximate.

# So many walks detect an excess of a tenth where one path in five closes.
path_tries <- 20000L

# Each of the two tests wrongly fails one true model in 200 at most.
check_level <- 0.005

# The sentence for a fit's `cautions`, or `NULL`. The layer with the most links
# is checked. With a draw of `closure`, the links that came first are.
cycle_caution <- function(frame, closure, fit, probabilities) {
  x <- fit$data
  variables <- lapply(frame$layers, \(layer) layer$value %||% layer$spells)
  links <- vapply(variables, function(variable) {
    sum((variable$values != 0)[variable$index], na.rm = TRUE)
  }, 0)
  layer <- which.max(links)
  variable <- closure$variable %||% variables[[layer]]
  # Where nearly all pairs have a link, no excess could reach a tenth.
  if (links[layer] == 0 || links[layer] > possible_positions(frame) / 1.1) {
    return(NULL)
  }
  chance <- averaged_link_chance(
    fit$model[[layer]], probabilities, layers_of(x)[[layer]][["snapshots"]]
  )
  for (length in c(if (!is_bipartite(x)) 3L, 4L)) {
    excess <- cycle_excess(frame, variable, chance, length)
    if (excess$p_value < check_level) {
      return(word_cycle_excess(excess$ratio, length, has_blocks(fit)))
    }
  }
}

word_cycle_excess <- function(ratio, length, has_blocks) {
  paste0(
    "The network has ", format_decimals(ratio, 1L + (ratio < 2)),
    " times as many ", if (length == 3L) "triangles" else "cycles of four",
    " as the model expects, so its links are not independent given the ",
    "blocks. ",
    if (has_blocks) {
      paste(
        "The blocks describe it, but do not take their number or their",
        "evidence as proof of distinct groups."
      )
    } else {
      "Do not conclude that it has no structure."
    }
  )
}

averaged_link_chance <- function(parts, beliefs, snapshots = NULL) {
  function(from, to) {
    average_over_blocks(
      list(probabilities = beliefs), from, to,
      \(...) link_probability(parts, block_pairs(...), snapshots)
    )
  }
}

#' Compare how many sampled paths close a cycle with how many should
#'
#' A cycle can be met from each of its links, which multiplies the variance by
#' its length at most. The count is taken as a multiple of a Poisson one.
#'
#' @param chance Function of two vectors of nodes: the probability of a link.
#' @param length Integer: 3 or 4.
#' @return The `ratio` of the two, and a one-sided `p_value`.
#' @noRd
cycle_excess <- function(frame, variable, chance, length) {
  layout <- type_layout(frame, list(variable))
  met <- by_type(variable, as.matrix(variable$values != 0), layout)[, 1L]
  paths <- with_seed(1L, .Call(
    C_sample_paths, layout$graph, as.integer(met %in% TRUE), length - 1L,
    path_tries
  ))
  closed <- c(FALSE, met)[paths$type + 1L]
  ends <- take_records(paths[c("from", "to")], !is.na(closed))
  if (!frame$directed) {
    ends <- list(from = do.call(pmin, ends), to = do.call(pmax, ends))
  }
  pairs <- distinct_rows(ends)
  times <- tabulate(pairs$index, length(pairs$example))
  chance <- do.call(chance, take_records(ends, pairs$example))
  counts <- c(sum(times * chance), sum(closed, na.rm = TRUE))
  scaled <- counts * counts[1L] / sum(length * times^2 * chance * (1 - chance))
  list(
    ratio = counts[2L] / counts[1L],
    p_value = if (all(is.finite(scaled) & scaled > 0)) {
      stats::pgamma(scaled[1L], scaled[2L])
    } else {
      1
    }
  )
}

# A sentence for the `cautions` of a fit with covariates, or `NULL`.
outlier_caution <- function(model) {
  count <- sum(unlist(lapply(model, lapply, `[[`, "outliers")))
  if (count > 0) {
    paste0(
      "The family cannot explain ", count_of(count, "outlying value"),
      ", so it has a heavy tail, under which outliers barely affect the ",
      "estimates. Check them for errors: residuals() shows where they are."
    )
  }
}
