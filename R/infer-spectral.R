# Spectral starts. They find signals too weak for any one labelling to pay for,
# which is where the greedy search fails and propagation succeeds.

# Past this many stored pairs one pass over them takes milliseconds, and a fit
# stops at its first clear signal.
large_pairs <- 5e5

is_large <- function(frame, layers = 1) {
  as.double(layers) * frame$positions > large_pairs ||
    frame$n > large_pairs / 10
}

# An eigenvalue that noise, whose own end at 1, would not reach: by three units
# of the Tracy-Widom scale, and `margin` times the error of a rough answer.
stands_out <- function(values, frame, margin = 0) {
  abs(values) > 1 + 1.5 * frame$n^(-2 / 3) + margin * rough_tolerance
}

rough_tolerance <- 0.07

#' The matrix of pair weights, as an operator
#'
#' Rows are scaled by their regularised sums of squares, so that the noise ends
#' near 1 and no busy node makes an eigenvector of its own. What all nodes have
#' in common is projected out. A directed network acts on each node's two roles,
#' as sender and as receiver, so its eigenvectors are singular vectors.
#' @noRd
weight_matrix <- function(frame, graph, weight, level_free) {
  back <- if (frame$directed) weight[reversed(length(weight))]
  sizes <- if (frame$directed) c(frame$n, frame$n) else side_sizes(frame)
  side <- owners(sizes)
  by_side <- \(x) sum_by_group(x, side, length(sizes))[, 1L]
  ones <- rep(1, frame$n)
  squares <- c(
    graph_product(graph, weight^2, ones),
    if (frame$directed) graph_product(graph, back^2, ones)
  )
  typical <- pmax(by_side(squares) / sizes, 1e-100)
  # The noise of a rectangle ends at the mean of what its two sides would give.
  edge <- mean(sqrt(typical)) / exp(mean(log(typical)) / 2)
  scale <- (typical^0.25 / sqrt(edge))[side] / sqrt(squares + typical[side])
  level <- if (level_free) scale * (squares / typical[side] + 1e-50) else scale
  list(
    graph = graph, weight = weight, back = back, first_side = sizes[1L],
    scale = scale, level = level / sqrt(by_side(level^2))[side]
  )
}

scaled_product <- function(matrix, x) {
  .Call(C_scaled_product, matrix, x, thread_count())
}

# The leading eigenpairs of one combination of the features. A rough answer
# serves as a start if its signal is clear, but can stop short of a weak one.
feature_spectrum <- function(frame, model, coefficients, count, which,
                             start = NULL, patient = TRUE) {
  weight <- feature_weights(model, coefficients)
  operator <- weight_matrix(frame, model$network$graph, weight, model$active)
  product <- \(x) scaled_product(operator, x)
  size <- length(operator$scale)
  solve <- function(tolerance, start) {
    leading_eigen(product, size, count, which, tolerance, start)
  }
  found <- if (is_large(frame)) solve(rough_tolerance, start)
  if (is.null(found) ||
        (patient && !all(stands_out(found$values, frame, margin = 2)))) {
    found <- solve(0.01, found$vectors %||% start)
  }
  c(found, list(
    operator = operator, coefficients = coefficients, which = which,
    strength = sum(found$values^2)
  ))
}

# In a bipartite or directed network the eigenvalues come with both signs.
leading_end <- function(frame) {
  if (frame$directed || frame$row_nodes > 0L) "LA" else "LM"
}

# The combination of features that the eigenvectors fit best, and its own.
refit_direction <- function(frame, model, spectrum, count, which) {
  x <- spectrum$vectors
  weighted <- x * rep(spectrum$values, each = nrow(x))
  gradient <- apply(diag(length(spectrum$coefficients)), 2L, function(unit) {
    feature <- feature_weights(model, unit)
    operator <- spectrum$operator
    operator$weight <- feature
    operator$back <- if (frame$directed) feature[reversed(length(feature))]
    sum(weighted * scaled_product(operator, x))
  })
  size <- sqrt(sum(gradient^2))
  settled <- sum(gradient * spectrum$coefficients) >= 0.99 * size
  if (settled && ncol(x) == count) {
    return(spectrum)
  }
  coefficients <- if (size > 0) gradient / size else spectrum$coefficients
  feature_spectrum(frame, model, coefficients, count, which, spectrum$vectors)
}

# The sum and the difference of a pair's two directions. A signal in one alone
# is then spared the noise of the other.
both_directions <- function(model) {
  features <- model$features
  one <- diag(length(features$degree)) / sqrt(2)
  model$features <- list(
    tables = c(features$tables, lapply(features$tables, reversed_table)),
    mixing = rbind(cbind(one, one), cbind(one, -one))
  )
  varies <- apply(diag(2L * nrow(one)), 2L, function(unit) {
    any(abs(feature_weights(model, unit)) > 1e-12)
  })
  model$features$mixing <- model$features$mixing[, varies, drop = FALSE]
  model$features$degree <- rep(features$degree, 2L)[varies]
  model
}

#' Combinations of features that may hold a signal, the strongest first
#'
#' The simplest comes first: all the features of the first degree, added. Where
#' nothing stands out, noise at either end of the spectrum can outdo a faint
#' signal, so both ends of the simplest are kept too.
#' @noRd
signal_directions <- function(frame, model) {
  degree <- model$features$degree
  simplest <- (degree == min(degree)) / sqrt(sum(degree == min(degree)))
  singles <- asplit(diag(length(degree))[, order(degree), drop = FALSE], 2L)
  which <- leading_end(frame)
  singles <- lapply(singles, c)
  clear <- if (is_large(frame)) clear_direction(frame, model, singles, which)
  if (!is.null(clear)) {
    return(list(clear))
  }
  found <- lapply(
    unique(c(list(simplest), singles)), feature_spectrum,
    frame = frame, model = model, count = 1L, which = which
  )
  best <- best_by(found, "strength")
  for (round in seq_len(2L * (length(degree) > 1L))) {
    best <- refit_direction(frame, model, best, 1L, which)
  }
  one_start <- which == "LA" && length(degree) == 1L
  if (one_start || stands_out(best$values, frame, margin = 1)) {
    return(list(best))
  }
  ends <- lapply(if (which == "LM") c(1, -1) else 1, function(sign) {
    feature_spectrum(frame, model, sign * simplest, 1L, "LA")
  })
  c(list(best), ends)
}

# The first direction whose signal a rough answer shows, or `NULL`.
clear_direction <- function(frame, model, directions, which) {
  for (coefficients in directions) {
    rough <- feature_spectrum(
      frame, model, coefficients, 1L, which,
      patient = FALSE
    )
    if (stands_out(rough$values, frame, margin = 2)) {
      return(rough)
    }
  }
}

#' A labelling from a direction's leading eigenvectors
#'
#' @param blocks Integers, one per side.
#' @return The labelling, with the `vectors` and the `weakest` eigenvalue that
#'   it rests on.
#' @noRd
spectral_labelling <- function(frame, model, direction, blocks) {
  count <- max(min(blocks) - 1L, 1L)
  if (count > 1L) {
    # Under one law within and one between, all the eigenvalues have one sign.
    one_sign <- model$network$structures[2L] == 1L
    which <- if (one_sign) "LA" else direction$which
    direction$coefficients <- direction$coefficients * sign(direction$values)
    direction$values <- abs(direction$values)
    for (round in seq_len(1L + (length(direction$coefficients) > 1L))) {
      direction <- refit_direction(frame, model, direction, count, which)
    }
  }
  points <- matrix(direction$vectors, frame$n)
  if (model$active && ncol(points) > 1L) {
    points <- unit_rows(points)
  } else if (model$active) {
    points <- sign(points) * sqrt(abs(points))
  }
  labels <- kmeans_by_side(frame, points, blocks)
  list(
    labels = labels, blocks = blocks, vectors = direction$vectors,
    weakest = min(abs(direction$values))
  )
}

kmeans_by_side <- function(frame, points, blocks) {
  side <- one_block(frame)$labels
  unlist(lapply(seq_along(blocks), function(s) {
    own <- points[side == s, , drop = FALSE]
    kmeans_labels(own, blocks[s]) + sum(blocks[seq_len(s - 1L)])
  }))
}
