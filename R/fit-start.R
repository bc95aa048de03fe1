# Spectral starts for belief propagation.

# On few pairs a search tries everything. On many it stops at the first clear
# signal.
small_pairs <- 1e4
large_pairs <- 5e5
large_nodes <- 1e4

is_small <- function(frame) {
  length(frame$type) <= small_pairs
}

is_large <- function(frame) {
  length(frame$type) > large_pairs || frame$n > large_nodes
}

#' Leading eigenpairs of a centred matrix of pair weights
#'
#' Rows are scaled by their regularised sums of squares, so that the noise ends
#' near 1 and no busy node makes an eigenvector of its own.
#'
#' @param weight List: `stored`, by type, and `silent`.
#' @param level_free Whether to project out the nodes' overall levels, which
#'   uneven activity would otherwise put first.
#' @param patient Whether to look long for a signal that is not clear.
#' @return `values`, `vectors`, and the rows' `scale`.
#' @noRd
weight_spectrum <- function(frame, weight, count, which = "LA", start = NULL,
                            level_free = FALSE, patient = TRUE) {
  graph <- frame$graph
  n <- frame$n
  silent <- weight$silent
  stored <- weight$stored - silent
  squares <- graph_product(graph, weight$stored^2 - silent^2, rep(1, n)) +
    silent^2 * (n - 1)
  typical <- max(mean(squares), 1e-100)
  scale <- typical^0.25 / sqrt(pmax(squares, 0) + typical)
  project <- identity
  if (level_free) {
    levels <- qr(cbind(1 / scale, scale))
    levels <- qr.Q(levels)[, seq_len(levels$rank), drop = FALSE]
    project <- function(x) x - drop(levels %*% crossprod(levels, x))
  }
  product <- function(x) {
    x <- project(x) * scale
    y <- graph_product(graph, stored, x)
    if (silent != 0) {
      y <- y + silent * sum_of_others(x)
    }
    project(y * scale)
  }
  # A rough answer serves as a start if the signal in it is clear. But it can
  # stop at the edge of the noise, short of a weak signal.
  large <- is_large(frame)
  tolerance <- if (large) 0.07 else if (patient) 0.002 else 0.02
  spectrum <- leading_eigen(product, n, count, which, tolerance, start)
  if (large && patient && !all(stands_out(spectrum$values))) {
    spectrum <- leading_eigen(product, n, count, which, 0.01)
  }
  spectrum$scale <- scale
  spectrum
}

# An eigenvalue that noise alone would not reach.
stands_out <- function(values) {
  abs(values) > 1.15
}

# Alternates between the eigenvectors and the coefficients of the features.
climb_direction <- function(frame, features, direction, rounds, count = 1L,
                            which = "LA", level_free = FALSE, patient = TRUE) {
  for (round in seq_len(rounds)) {
    if (!is.null(direction$vectors)) {
      gradient <- feature_gradient(frame, features, direction)
      size <- sqrt(sum(gradient^2))
      if (size == 0) {
        break
      }
      settled <- sum(gradient * direction$coefficients) > 0.99 * size
      if (settled && length(direction$values) == count) {
        break
      }
      direction$coefficients <- gradient / size
    }
    weight <- combine_features(frame, features, direction$coefficients)
    direction[c("values", "vectors", "scale")] <- weight_spectrum(
      frame, weight, count, which, direction$vectors, level_free, patient
    )[c("values", "vectors", "scale")]
    direction$strength <- sum(direction$values^2)
  }
  direction
}

# Combinations of features that hold a signal, the strongest first. Each single
# feature is tried, and the most promising are climbed further.
signal_directions <- function(frame, features, most, level_free = FALSE,
                              patient = TRUE) {
  size <- feature_count(features)
  clear <- FALSE
  climb <- function(direction, rounds) {
    climb_direction(
      frame, features, direction, rounds, 1L, "LM", level_free,
      patient = !clear && !is_large(frame)
    )
  }
  directions <- list()
  for (i in simplest_first(frame, features)) {
    single <- list(coefficients = replace(numeric(size), i, 1))
    single <- climb(single, if (is_large(frame)) 1L else 2L)
    clear <- clear || stands_out(single$values)
    if (clear && is_large(frame)) {
      return(list(climb(single, 2L * (size > 1L))))
    }
    directions <- c(directions, list(single))
  }
  simplest <- utils::head(directions, most)
  directions <- utils::head(strongest_first(directions), 2L * most)
  directions <- strongest_first(lapply(directions, climb, 4L))
  overlap <- abs(crossprod(do.call(cbind, lapply(directions, `[[`, "vectors"))))
  repeated <- colSums(overlap > 0.8 & upper.tri(overlap)) > 0
  directions <- utils::head(directions[!repeated], most)
  if (patient && !stands_out(directions[[1L]]$values)) {
    ends <- both_ends(frame, features, simplest, level_free)
    directions <- strongest_first(c(directions, ends))
  }
  directions
}

# A faint signal can be outdone by the noise at the other end of the spectrum,
# or in another feature. So each end of the given directions is tried.
both_ends <- function(frame, features, directions, level_free) {
  coefficients <- lapply(directions, `[[`, "coefficients")
  lapply(c(coefficients, lapply(coefficients, `-`)), function(signed) {
    direction <- list(coefficients = signed)
    climb_direction(frame, features, direction, 2L, 1L, "LA", level_free)
  })
}

# Low degrees first, and before them what varies over more of the pairs.
simplest_first <- function(frame, features) {
  order(unlist(lapply(features, function(feature) {
    counts <- pooled_counts(frame, feature$variable)
    peakedness <- crossprod(counts, feature$table^4) / sum(counts)
    degree <- cumsum(colnames(feature$table) == "weights")
    pmax(degree, 1) + log1p(peakedness) / 4
  })))
}

strongest_first <- function(directions) {
  directions[order(-vapply(directions, `[[`, 0, "strength"))]
}

#' The `k - 1` eigenvectors of a direction
#'
#' Under the within/between model their eigenvalues share one sign, which is
#' that of the strongest unless a few hubs say otherwise.
#' @noRd
direction_spectrum <- function(frame, features, direction, k, structure,
                               level_free = FALSE) {
  if (k == 2L) {
    return(direction)
  }
  direction$coefficients <- direction$coefficients * sign(direction$values)
  direction$values <- abs(direction$values)
  which <- if (structure == "full") "LM" else "LA"
  climb_direction(frame, features, direction, 2L, k - 1L, which, level_free)
}

embedding_labels <- function(vectors, k, on_sphere = FALSE) {
  kmeans_labels(if (on_sphere) unit_rows(vectors) else vectors, k)
}

# Start labels from each direction, and for a full kernel from all of them side
# by side, since different features may part different blocks.
feature_starts <- function(frame, features, directions, k, structure,
                           level_free = FALSE) {
  spectra <- lapply(
    directions, direction_spectrum,
    frame = frame, features = features, k = k, structure = structure,
    level_free = level_free
  )
  embeddings <- lapply(spectra, `[[`, "vectors")
  if (structure == "full" && length(spectra) > 1L && k > 2L) {
    clear <- stands_out(unlist(lapply(spectra, `[[`, "values")))
    together <- do.call(cbind, embeddings)[, clear, drop = FALSE]
    embeddings <- c(embeddings, if (any(clear)) list(together))
  }
  lapply(embeddings, embedding_labels, k, level_free)
}

# Where activity multiplies the weights, ordinary regularised spectral
# clustering of them, raw or damped, removes it.
strength_starts <- function(frame, k) {
  strengths <- lapply(frame$layers, function(layer) {
    variable <- main_variable(frame, layer)
    x <- variable$values
    if (!is.null(variable$levels) || any(x < 0, na.rm = TRUE)) {
      x <- as.double(x != 0)
    }
    x[is.na(x)] <- 0
    counts <- pooled_counts(frame, variable) * (x > 0)
    typical <- exp(sum(counts * log(x + (x == 0))) / max(sum(counts), 1))
    (x / typical)[variable$index]
  })
  damped <- lapply(strengths, log1p)
  weights <- list(Reduce(`+`, damped), Reduce(`+`, strengths))
  if (length(unique(weights[[2L]])) <= 2L) {
    weights <- weights[1L]
  }
  lapply(weights, function(weight) {
    spectral_labels(frame$pairs, weight[frame$type], k)
  })
}

# The linear response of belief propagation to a pair's evidence: bounded, and
# of mean zero when the blocks are equal.
response <- function(evidence, k) {
  1 - k / (exp(evidence) + k - 1)
}

# `weight` less its mean over all pairs.
centred_weight <- function(weight, frequency, silent_pairs) {
  mean <- (sum(weight$stored * frequency) + weight$silent * silent_pairs) /
    (sum(frequency) + silent_pairs)
  list(
    stored = weight$stored - mean,
    silent = if (silent_pairs > 0) weight$silent - mean else 0
  )
}

evidence_start <- function(frame, known, k, patient = TRUE) {
  weight <- list(
    stored = response(known$log_density[, 1L] - known$log_density[, 2L], k),
    silent = response(sum(known$silent * c(1, -1)), k)
  )
  weight <- centred_weight(weight, frame$frequency, frame$silent)
  spectrum <- weight_spectrum(frame, weight, k - 1L, patient = patient)
  embedding_labels(spectrum$vectors, k)
}
