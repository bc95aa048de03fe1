# From a fitted model to the `sbm_fit` that users get.

fit_structure <- function(fit) {
  if (length(fit$blocks) > 1L) {
    return("full")
  }
  fit[["structure"]] %||%
    stored_structures[if (fit$blocks == 1L) 1L else fit$kernel$structure]
}

# Numbers the pairs of blocks that share a law.
fitted_classes <- function(frame, fit) {
  block_classes(fit$blocks, fit_structure(fit), frame$directed)
}

# The blocks by side: the `known` groups, and then the others from the largest.
fitted_order <- function(fit, known) {
  order <- block_order(fit$labels, sum(fit$blocks))
  side <- owners(fit$blocks)
  place <- sequence(fit$blocks)
  place[is.null(known) | place > lengths(known$names)[side]] <- NA
  order[order(side[order], place[order])]
}

new_fit <- function(x, problem, fit, laws, call) {
  k <- sum(fit$blocks)
  side <- owners(fit$blocks)
  order <- fitted_order(fit, problem$known)
  probabilities <- with_columns_ordered(
    label_probabilities(problem, fit, side), order, list(x$nodes, seq_len(k))
  )
  labels <- match(fit$labels, order)
  estimated <- is.null(laws)
  if (estimated) {
    fit <- with_estimates(problem$frame, fit)
  } else {
    fit$df <- fit$df + fit$model$df
  }
  parts <- if (estimated) {
    Map(with_stretch, model_parts(fit, order), layers_of(x), list(labels))
  } else {
    given_parts(x, laws, k)
  }
  structure <- fit_structure(fit)
  components <- fit$model$components
  # Subjects that share a kernel each get its one layer's values.
  by_layer <- function(values) {
    stats::setNames(rep_len(values, length(parts)), names(x$layers))
  }
  result <- new_object(
    "sbm_fit",
    data = x, k = k,
    labels = block_factor(labels, k, x$nodes, renumber = FALSE),
    probabilities = probabilities, proportions = exp(fit$log_shares)[order],
    laws = if (estimated) {
      described_laws(x, problem, fit, parts, order)
    } else {
      list(within = laws[[1L]], between = laws[[2L]])
    },
    estimated = estimated, structure = structure,
    degree_correction = fit$model$active,
    family = if (estimated) by_layer(layer_families(components)),
    activity = if (fit$model$active) by_layer(lapply(parts, activity_summary)),
    log_likelihood = fit$log_likelihood, df = fit$df, criterion = fit$criterion,
    selection = distinct_candidates(fit), converged = fit$converged,
    sweeps = fit$sweeps,
    sides = if (is_bipartite(x)) stats::setNames(fit$blocks, side_names),
    call = call, evidence = fit$evidence,
    dispersion = max(vapply(
      Filter(\(x) x$role != "profile", components), `[[`, 0, "dispersion"
    )),
    tree = merge_trees(
      fit$searched %||% fit$model$network,
      list(labels = labels, blocks = fit$blocks)
    ),
    model = by_layer(parts)
  )
  if (!is.null(problem$known)) {
    result <- with_known_groups(result, problem$known)
  }
  if (!is.null(problem$frame$replicates)) {
    result$departures <- estimate_departures(result)
  }
  result$closure <- fit$model$offer$closure$stores
  result$cautions <- if (!is.null(problem$frame$regression)) {
    outlier_caution(parts)
  } else if (estimated && !shares_kernel(result)) {
    cycle_caution(problem$frame, fit$model$offer$closure, result, probabilities)
  }
  result$predictors <- stored_predictors(fit, order)
  result$scope <- fit[["scope"]]
  with_ordered_errors(with_stored_rivals(result, fit[["rivals"]], order))
}

with_known_groups <- function(fit, known) {
  fit$known <- list(nodes = known$flags == 1L, groups = known$groups)
  with_block_names(fit, known_block_names(known, unname(fit$sides) %||% fit$k))
}

with_block_names <- function(fit, names) {
  attr(fit$labels, "levels") <- colnames(fit$probabilities) <- names
  fit
}

#' The blocks' probabilities, allowing for the laws having been estimated
#'
#' Beliefs hold for the likeliest laws. Laws that differ too little for any
#' label to be detected fit as one block does, and under them the labels are
#' anyone's guess. The two are weighed by their likelihoods and their widths.
#' Parameters beyond one contrast and one share pay as in AIC.
#' @noRd
label_probabilities <- function(problem, fit, side) {
  model <- fit$model
  extra <- fit$df + model$df - model$null_df
  log_odds <- if (is.null(fit$mixture)) {
    fit$log_likelihood - model$null_log_likelihood - (extra - 2) -
      transition_price(problem$frame)
  }
  detected <- stats::plogis(max(log_odds, fit$evidence))
  if (!is.null(c(problem$given, problem$known)) || extra == 0 ||
        isTRUE(detected == 1)) {
    return(fit$beliefs)
  }
  guess <- outer(one_block(problem$frame)$labels, side, "==")
  guess <- guess * rep(problem$proportions %||% 1, each = nrow(guess))
  # Blocks have no names, so once they are matched even a guess overlaps with
  # the truth, by about N^(-1/2).
  guessed <- (1 - detected) * (1 - 1 / sqrt(problem$frame$n))
  (1 - guessed) * as.matrix(fit$beliefs) + guessed * guess / rowSums(guess)
}

# Gives a fitted model the `estimates` of its components, and the likelihood and
# the number of parameters that go with them.
with_estimates <- function(frame, fit) {
  components <- fit$model$components
  labelling <- beliefs_of(fit, fit_structure(fit))
  fit$estimates <- Map(
    estimate_part, components, split_kernel(frame, components, fit$kernel),
    MoreArgs = list(frame = frame, labelling = labelling)
  )
  chosen <- which.max(fit$rows$criterion)
  total <- \(field) sum_of(fit$estimates, field) + fit$model$shared[[field]]
  fit$log_likelihood <- fit$rows$log_likelihood[chosen] <-
    total("log_likelihood") + fit$of_labels
  fit$df <- fit$rows$df[chosen] <-
    total("df") + fit$df - sum(fit$kernel$parameters)
  fit
}

# The best candidate of each kind, by the number of blocks.
distinct_candidates <- function(fit) {
  rows <- fit$rows
  rows$structure[rows$k == 1L] <- "homogeneous"
  rows <- rows[order(-rows$criterion, rows$labelling == "best"), ]
  kind <- c("k", "k_rows", "structure", "degree_correction", "closure")
  rows <- rows[!duplicated(rows[names(rows) %in% kind]), ]
  rows <- rows[order(rows$closure, rows$degree_correction, rows$k), ]
  rows$closure <- if (any(rows$closure)) rows$closure
  rownames(rows) <- NULL
  rows
}

# For each layer, its parts by role, with the blocks in the new `order`.
model_parts <- function(fit, order) {
  cells <- labelled_cells(fit$blocks)
  components <- fit$model$components
  parts <- lapply(fit$estimates, function(own) {
    part <- own$part
    if (length(fit$blocks) > 1L && !is.null(part[["class"]])) {
      part$class[lower.tri(cells)] <- NA
    }
    tables <- setdiff(names(Filter(is.matrix, part)), node_fields(part))
    part[tables] <- lapply(part[tables], \(x) x[order, order, drop = FALSE])
    part
  })
  lapply(by_layer_and_role(components, parts), function(own) {
    if (!any(c("presence", "value", "path", "onset") %in% names(own))) {
      own <- with_certain_presence(own, cells)
    }
    own
  })
}

# Where no pair is 0 there was no presence to explain.
with_certain_presence <- function(parts, cells) {
  weights <- parts$weights
  never_zero <- weights$kind %in% c("level", "category") ||
    (weights$kind == "laws" && law_zero_prob(weights$laws[[1L]]) == 0)
  if (never_zero) {
    return(stats::setNames(parts, sub("weights", "value", names(parts))))
  }
  class <- ifelse(cells & (all(cells) | upper.tri(cells)), 1L, NA)
  c(list(presence = new_laws_part(list(law_bernoulli(1)), class)), parts)
}

given_parts <- function(x, laws, k) {
  class <- 2L - diag(k)
  storage.mode(class) <- "integer"
  Map(function(layer, laws) {
    part <- list(new_laws_part(laws[seq_len(max(class))], class))
    stats::setNames(part, if (is_temporal(layer)) "path" else "value")
  }, unname(layers_of(x)), laws_by_layer(laws, names(x$layers) %||% ""))
}

layer_families <- function(components) {
  vapply(by_layer_and_role(components, components), function(own) {
    name <- lapply(own, `[[`, "name")
    if (any(c("path", "persistence", "duration") %in% names(name))) {
      poisson <- !is.null(name$persistence) && is.null(name$weights) &&
        (name$value %||% "poisson") == "poisson"
      return(paste(c(
        if (!is.null(name$path) || poisson) "markov" else "bursts",
        if (!is.null(name$marks)) c("with", name$marks, "marks")
      ), collapse = " "))
    }
    sparse <- !is.null(name$presence) && !is.null(name$weights)
    family <- name$value %||% name$weights %||% "bernoulli"
    if (sparse) paste("sparse", family) else family
  }, "")
}

# The `activity` field, which programs written for format 1 read.
activity_summary <- function(parts) {
  events <- parts[names(parts) %in% c("value", "presence")]
  rate <- Find(\(x) x$kind == "rate", events)
  level <- Find(\(x) x$kind == "level", parts)
  c(
    list(),
    if (!is.null(rate)) {
      list(rate = list(
        activity = rate$sending, rate = rate$rate,
        counted = !is.null(parts$value)
      ))
    },
    if (!is.null(level)) {
      scale <- mean(level$sending_scale) * mean(level$receiving_scale)
      list(weight = list(
        level = level$sending, mean = level$location + scale * level$mean,
        sd = scale * level$sd, logarithm = level$logarithm,
        discrete = level$unit > 0
      ))
    }
  )
}
