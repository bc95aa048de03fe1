# Without laws, the evidence of a pair is unknown. But it is close to some
# combination of a few features, and the right combination is the one whose
# matrix has the strongest leading eigenvalues.

#' Features of one variable, orthonormal over all pairs
#'
#' @param degree Integer: the most features of the non-zero values.
#' @return A matrix with a row per value and columns named `"presence"` or
#'   `"weights"`.
#' @noRd
variable_features <- function(frame, variable, degree) {
  counts <- pooled_counts(frame, variable)
  observed <- !is.na(variable$values)
  pairs <- sum(counts[observed])
  rows <- nonzero_rows(variable)
  density <- sum(counts[rows]) / pairs
  presence <- if (counts[1L] > 0 && length(rows) > 0L) {
    centred <- ifelse(observed, (variable$values != 0) - density, 0)
    centred / sqrt(density * (1 - density))
  }
  shapes <- weight_features(counts[rows], !is.null(variable$levels), degree)
  weights <- matrix(0, length(counts), ncol(shapes))
  weights[rows, ] <- shapes / sqrt(density)
  colnames(weights) <- rep("weights", ncol(weights))
  cbind(presence, weights)
}

# Polynomials of the normal score, which is capped so that no single pair can
# make an eigenvector. Categories get contrasts of the commonest ones.
weight_features <- function(counts, categorical, degree) {
  degree <- min(degree * (1L + categorical), length(counts) - 1L)
  if (degree < 1L) {
    return(matrix(0, length(counts), 0L))
  }
  basis <- if (categorical) {
    outer(rank(-counts, ties.method = "first"), seq_len(degree), "==")
  } else {
    outer(tanh(normal_scores(counts) / 2.5), seq_len(degree), "^")
  }
  root <- sqrt(counts / sum(counts))
  decomposed <- qr(cbind(1, basis) * root)
  qr.Q(decomposed)[, seq_len(decomposed$rank)[-1L], drop = FALSE] / root
}

# For each variable that has any, its features and their place in the vector of
# all coefficients.
frame_features <- function(frame, degree) {
  variables <- Filter(function(x) !is.data.frame(x$values), frame$variables)
  degree <- max(2L, min(degree, 24L %/% length(variables)))
  features <- list()
  used <- 0L
  for (name in names(variables)) {
    variable <- variables[[name]]
    table <- variable_features(frame, variable, degree)
    if (!startsWith(name, "value") && !startsWith(name, "spells")) {
      table <- table[, colnames(table) == "weights", drop = FALSE]
    }
    if (ncol(table) > 0L) {
      places <- used + seq_len(ncol(table))
      features[[name]] <- list(variable = variable, table = table, at = places)
      used <- used + ncol(table)
    }
  }
  features
}

feature_count <- function(features) {
  sum(vapply(features, function(feature) length(feature$at), 0L))
}

# The combined feature, for each type (`stored`) and for the `silent` pairs.
combine_features <- function(frame, features, coefficients) {
  stored <- 0
  silent <- 0
  for (feature in features) {
    if (any(coefficients[feature$at] != 0)) {
      values <- feature$table %*% coefficients[feature$at]
      stored <- stored + by_type(feature$variable, values, frame$graph$types)
      silent <- silent + values[1L]
    }
  }
  list(stored = drop(stored), silent = if (frame$silent > 0) silent else 0)
}

# The derivative of the sum of squared eigenvalues in each coefficient.
feature_gradient <- function(frame, features, spectrum) {
  right <- spectrum$vectors * spectrum$scale
  left <- right * rep(spectrum$values, each = frame$n)
  stored <- .Call(C_products_by_type, frame$graph, left, right)
  every <- sum(colSums(left) * colSums(right) - colSums(left * right)) / 2
  silent <- if (frame$silent > 0) every - sum(stored) else 0
  unlist(lapply(features, function(feature) {
    crossprod(feature$table, value_counts(feature$variable, stored, silent))
  }), use.names = FALSE)
}
