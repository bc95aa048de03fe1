# From a fitted model to the `sbm_fit` that users get.

fit_structure <- function(fit) {
  if (length(fit$blocks) > 1L) {
    return("full")
  }
  fit[["structure"]] %||%
    stored_structures[if (fit$blocks == 1L) 1L else fit$kernel$structure]
}

# Which ordered pairs of blocks hold pairs of nodes.
fitted_cells <- function(fit) {
  side <- rep.int(seq_along(fit$blocks), fit$blocks)
  outer(side, side, "!=") | length(fit$blocks) == 1L
}

# Numbers the pairs of blocks that share a law.
fitted_classes <- function(frame, fit) {
  cells <- fitted_cells(fit)
  a <- row(cells)
  b <- col(cells)
  key <- switch(fit_structure(fit),
    homogeneous = a != b,
    assortative = a * (a == b),
    full = pmin(a, b) + nrow(a) * pmax(a, b) + frame$directed * (a > b) / 2
  )
  key[!cells] <- NA
  array(match(key, unique(key[cells])), dim(cells))
}

# The blocks by side, and then from the largest.
fitted_order <- function(fit) {
  order <- block_order(fit$labels, sum(fit$blocks))
  order[order(rep.int(seq_along(fit$blocks), fit$blocks)[order])]
}

new_fit <- function(x, problem, fit, laws, call) {
  k <- sum(fit$blocks)
  side <- rep.int(seq_along(fit$blocks), fit$blocks)
  order <- fitted_order(fit)
  probabilities <- label_probabilities(problem, fit, side)
  probabilities <- probabilities[, order, drop = FALSE]
  labels <- match(fit$labels, order)
  dimnames(probabilities) <- list(x$nodes, seq_len(k))
  estimated <- is.null(laws)
  parts <- if (estimated) {
    matched_parts(problem$frame, fit, order)
  } else {
    given_parts(x, laws, k)
  }
  structure <- fit_structure(fit)
  components <- fit$model$components
  by_layer <- \(values) stats::setNames(values, names(x$layers))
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
    log_likelihood = whole_log_likelihood(problem$frame, fit),
    df = fit$df + fit$model$df, criterion = fit$criterion,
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
  result$predictors <- stored_predictors(fit, order)
  result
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
  if (!is.null(problem$given) || isTRUE(fit$evidence > 40) || extra == 0) {
    return(fit$beliefs)
  }
  detected <- stats::plogis(max(log_odds, fit$evidence))
  guess <- outer(one_block(problem$frame)$labels, side, "==")
  guess <- guess * rep(problem$proportions %||% 1, each = nrow(guess))
  # Blocks have no names, so once they are matched even a guess overlaps with
  # the truth, by about N^(-1/2).
  guessed <- (1 - detected) * (1 - 1 / sqrt(problem$frame$n))
  (1 - guessed) * fit$beliefs + guessed * guess / rowSums(guess)
}

# Undoes the division by the dispersion, which is no part of the model.
whole_log_likelihood <- function(frame, fit) {
  components <- fit$model$components
  withheld <- Map(function(component, own) {
    (component$dispersion - 1) * (own$log_likelihood -
      component$pooled$log_likelihood / component$dispersion)
  }, components, split_kernel(frame, components, fit$kernel))
  fit$log_likelihood + sum(unlist(withheld))
}

# The best candidate of each kind, by the number of blocks.
distinct_candidates <- function(fit) {
  rows <- fit$rows
  rows$structure[rows$k == 1L] <- "homogeneous"
  rows <- rows[order(-rows$criterion, rows$labelling == "best"), ]
  kind <- c("k", "k_rows", "structure", "degree_correction")
  rows <- rows[!duplicated(rows[names(rows) %in% kind]), ]
  rows <- rows[order(rows$degree_correction, rows$k), ]
  rownames(rows) <- NULL
  rows
}

# For each layer, its parts by role, with the blocks in the new `order`.
model_parts <- function(frame, model, fit, order) {
  cells <- fitted_cells(fit)
  components <- model$components
  parts <- Map(function(component, own) {
    part <- component$part(own$coefficients, cells)
    if (length(fit$blocks) > 1L && !is.null(part[["class"]])) {
      part$class[lower.tri(cells)] <- NA
    }
    tables <- setdiff(names(Filter(is.matrix, part)), node_fields(part))
    part[tables] <- lapply(part[tables], \(x) x[order, order, drop = FALSE])
    part
  }, components, split_kernel(frame, components, fit$kernel))
  lapply(by_layer_and_role(components, parts), function(own) {
    if (!any(c("presence", "value", "path") %in% names(own))) {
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
