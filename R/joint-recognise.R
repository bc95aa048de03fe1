# Tells correlations, covariances and distances from a network of independent
# pairs. vignette("method") derives the tests.

# A matrix keeps its kind, and pairs their independence, among any of the nodes.
# These many bound the time of the tests, which is cubic.
most_tested_nodes <- 500L

# Keeps the diagonal of the matrix `source`, if it could hold variances.
with_variances <- function(x, source) {
  if (is_real_and_symmetric(x) && !is.null(x[["notes"]])) {
    columns <- order(matrix_layout(source)$column_node %||% seq_len(x$n))
    diagonal <- guarded(as.double(source[cbind(seq_len(x$n), columns)]))
    if (are_reals(diagonal, x$n, min = .Machine$double.xmin)) {
      pairs <- explicit_pairs(x)
      most <- sqrt(diagonal[pairs$from]) * sqrt(diagonal[pairs$to])
      x$diagonal <- if (all(abs(x$value) <= most * (1 + 1e-6))) diagonal
    }
  }
  x
}

# Marks the values of a `dist` object as distances.
with_zero_diagonal <- function(x, source) {
  if (inherits(source, "dist") && is_complete_and_positive(x)) {
    x$diagonal <- numeric(x$n)
  }
  x
}

is_real_and_symmetric <- function(x) {
  x$kind == "static" && is_symmetric(x) && x$n > 3L &&
    is.double(x[["value"]]) && !anyNA(x$value)
}

is_complete_and_positive <- function(x) {
  is_real_and_symmetric(x) && is.null(x[["from"]]) && min(x$value) >= 0
}

#' Which likelihood the data need
#'
#' @param arguments The environment of fit_sbm().
#' @return `NULL` for a network of independent pairs. Otherwise a list that may
#'   have a `caution`, and what the matrix is `of` if that is to be modelled,
#'   with the `observations` and the `tolerance` for its eigenvalues.
#' @noRd
matrix_dependence <- function(x, observations, arguments) {
  asked <- pair_arguments(arguments)
  if (!is.null(observations)) {
    return(declared_correlations(x, observations, asked))
  }
  found <- if (is_real_and_symmetric(x)) {
    as_correlations(x) %||% as_distances(x) %||% as_dependent(x)
  }
  if (is.null(found$of) || length(asked) == 0L) {
    return(found)
  }
  list(caution = pairs_caution(paste0(
    "The data are ", found$of, ", whose own likelihood is not used with `",
    asked[1L], "`."
  )))
}

# The arguments that were given, among those that describe independent pairs.
pair_arguments <- function(arguments) {
  names <- c(
    "within", "family", "structure", "degree_correction", "covariates",
    "predictors", "proportions", if (isTRUE(arguments$closure)) "closure"
  )
  Filter(\(name) !identical(arguments[[name]] %||% "auto", "auto"), names)
}

pairs_caution <- function(cause) {
  paste(
    cause, "Their entries depend on each other, but were fitted as independent",
    "pairs. Do not take the number of blocks, the evidence or the",
    "probabilities as proof that there are groups."
  )
}

declared_correlations <- function(x, observations, asked) {
  observations <- check_count(observations, min = 3L)
  if (length(asked) > 0L) {
    raise_error(
      "argument", "`observations` cannot be combined with `", asked[1L],
      "`, which is for a model of independent pairs.",
      remedy = "Leave one of them out."
    )
  }
  found <- if (is_real_and_symmetric(x)) as_correlations(x, declared = TRUE)
  if (is.null(found)) {
    raise_error(
      "data", "`observations` applies to a correlation or covariance matrix, ",
      "which is symmetric, positive semi-definite and without NA, and here of ",
      "4 or more variables. `x` is not one.",
      remedy = paste(
        "Leave it out, or give the matrix with its diagonal, before any",
        "thresholding and from complete observations."
      )
    )
  }
  c(found, observations = observations)
}

largest_value <- function(x) max(max(x$value), -min(x$value))

# The values among some `nodes`, with 0 on the diagonal.
values_among <- function(x, nodes = spread_rows(x$n, most_tested_nodes)) {
  values <- matrix(0, length(nodes), length(nodes))
  if (is.null(x[["from"]])) {
    cells <- explicit_pairs(list(n = length(nodes)))
    pairs <- list(n = x$n, from = nodes[cells$from], to = nodes[cells$to])
    values[cbind(cells$from, cells$to)] <- x$value[position_among_all(pairs)]
  } else {
    cells <- cbind(match(x$from, nodes), match(x$to, nodes))
    among <- !is.na(rowSums(cells))
    values[cells[among, , drop = FALSE]] <- x$value[among]
  }
  values + t(values)
}

correlations_among <- function(x, nodes = spread_rows(x$n, most_tested_nodes)) {
  scale <- sqrt(x[["diagonal"]][nodes] %||% rep(1, length(nodes)))
  `diag<-`(values_among(x, nodes) / tcrossprod(scale), 1)
}

# The inner products of points at these distances, about their mean.
centred_products <- function(distances) -double_centred(distances^2) / 2

double_centred <- function(x) {
  means <- rowMeans(x)
  x - outer(means, means, "+") + mean(means)
}

eigenvalues <- function(x) eigen(x, symmetric = TRUE, only.values = TRUE)$values

# The step to which values were rounded. It is NA if rounding adds over 1% to
# their variance, as it does for small counts.
rounding_step <- function(values) {
  values <- values[upper.tri(values)]
  step <- common_unit(values)
  if (step^2 / 12 <= stats::var(values) / 100) step else NA
}

# Errors of variance step^2 / 12 move an eigenvalue by up to 2 sqrt(N) times
# their standard deviation. Half as much again allows for small N. Six digits
# are the most that is trusted.
eigen_tolerance <- function(step, n) {
  max(step, 1e-6, na.rm = TRUE) * sqrt(0.75 * n)
}

is_semidefinite <- function(x, tolerance) {
  !is.null(guarded(chol(x + diag(tolerance, nrow(x)))))
}

# Rounding scatters the eigenvalues that were 0 evenly about it.
matrix_rank <- function(values) {
  sum(values > max(-2 * min(values), 1e-9 * max(values)))
}

# Independent pairs do not give many eigenvalues of 0, unless nodes are copies.
# Rounding leaves their sum at 0, since it does not touch the diagonal.
has_low_rank <- function(gram) {
  distinct <- sum(first_copies(gram) == seq_len(nrow(gram)))
  values <- eigenvalues(gram)
  rank <- matrix_rank(values)
  null <- values[seq_along(values) > rank]
  exact <- all(abs(null) <= 1e-6 * max(values))
  distinct - rank >= max(if (exact) 3 else 10, distinct / 4) &&
    (exact || abs(sum(null)) <= 2 * abs(min(null)))
}

# For each node, the first that has the same vector.
first_copies <- function(gram) {
  gaps <- outer(diag(gram), diag(gram), "+") - 2 * gram
  max.col(gaps <= 1e-9 * max(diag(gram)), "first")
}

#' Is the spectrum cut short below, as that of inner products is?
#'
#' Independent pairs give a semicircle, apart from an eigenvalue for each block.
#' It must be too narrow below for two estimates of its radius: from the
#' quartiles, and from the entries once those eigenvalues are projected out.
#' @noRd
has_short_spectrum <- function(x, values = eigenvalues(x)) {
  middle <- stats::median(values)
  reach <- middle - min(values) + 1e-9 * max(abs(values))
  # By Tracy and Widom's law, the edge is this far in once in 100,000 times.
  slack <- 1 - 3 * nrow(x)^(-2 / 3)
  if (reach >= slack * stats::IQR(values) / 0.808) {
    return(FALSE)
  }
  whole <- eigen(x, symmetric = TRUE)
  bulk <- whole$vectors[, abs(whole$values - middle) <= 3 * reach, drop = FALSE]
  projection <- tcrossprod(bulk)
  # The diagonal is no pair, and gets the values that leave it no residual.
  weights <- projection^2 + diag(1e-9, nrow(x))
  noise <- projection %*% x %*% projection
  noise <- noise - projection %*% (solve(weights, diag(noise)) * projection)
  reach < slack * 2 * sqrt(stats::median(rowSums(noise^2)))
}

# In a metric, the rows of two nodes differ by at most their distance. For
# nearest neighbours that is nearly attained, as noise would seldom arrange.
has_tight_triangles <- function(values) {
  nearest <- max.col(-`diag<-`(values, Inf), "first")
  pairs <- cbind(seq_along(nearest), nearest)
  gaps <- abs(values - values[nearest, ])
  diag(gaps) <- gaps[pairs] <- 0
  ratio <- row_maxima(gaps) / values[pairs]
  sum(ratio > 0.9 & ratio < 1 + 1e-6, na.rm = TRUE) > 10 + length(ratio) / 2
}

# Sample correlations are 0 no more often than they are one step from it.
has_excess_zeros <- function(values, step) {
  values <- abs(values[upper.tri(values)])
  sum(values == 0) > 10 + 2 * sum(values > 0 & values < 1.5 * step)
}

as_correlations <- function(x, declared = FALSE) {
  variances <- x[["diagonal"]]
  if (any(variances == 0) || is.null(variances) && largest_value(x) > 1) {
    return(NULL)
  }
  values <- values_among(x)
  step <- rounding_step(values)
  unit <- step / min(variances %||% 1)
  gram <- correlations_among(x)
  if (!is_semidefinite(gram, eigen_tolerance(unit, nrow(gram))) ||
        !(declared || is_plainly_gram(values, gram, step, variances))) {
    return(NULL)
  }
  check_matrix_memory(x$n)
  gram <- correlations_among(x, seq_len(x$n))
  if (is_semidefinite(gram, eigen_tolerance(unit, x$n))) {
    of <- if (all(abs(variances - 1) < 1e-6)) "correlations" else "covariances"
    list(of = of, gram = gram, thresholded = has_excess_zeros(values, step))
  }
}

# Small weights are positive semi-definite under any unit diagonal, and counts
# under many self-loops, so more is needed.
is_plainly_gram <- function(values, gram, step, variances) {
  if (is.na(step) || min(values) >= 0 && is_whole(values)) {
    return(FALSE)
  }
  unlike_pairs <- \() has_low_rank(gram) || has_short_spectrum(gram)
  if (has_excess_zeros(values, step)) {
    # The semicircle of independent pairs must also reach below 0.
    4 * (sum(gram^2) / nrow(gram) - 1) > 1 && unlike_pairs()
  } else {
    !is.null(variances) || unlike_pairs()
  }
}

as_distances <- function(x) {
  if (!is_complete_and_positive(x) || any(x[["diagonal"]] > 0)) {
    return(NULL)
  }
  # In this unit no square overflows.
  unit <- max(x$value)
  values <- values_among(x) / unit
  step <- rounding_step(values)
  gram <- centred_products(values)
  # Nearly equal weights are the distances among the corners of a simplex.
  if (!is_semidefinite(gram, eigen_tolerance(step, nrow(gram))) ||
        is.null(x[["diagonal"]]) && !has_low_rank(gram) &&
          !has_short_spectrum(gram, utils::head(eigenvalues(gram), -1L))) {
    return(NULL)
  }
  check_matrix_memory(x$n)
  gram <- centred_products(values_among(x, seq_len(x$n)) / unit)
  tolerance <- eigen_tolerance(step, x$n)
  if (is_semidefinite(gram, tolerance)) {
    list(of = "distances", gram = gram, unit = unit, tolerance = tolerance)
  }
}

check_matrix_memory <- function(n) {
  check_memory(
    48 * n^2, paste("A dense", word_shape(c(n, n)), "matrix"),
    "Fit fewer nodes."
  )
}

# Dependence that is plain, but has no likelihood here.
as_dependent <- function(x) {
  diagonal <- x[["diagonal"]]
  cause <- if (any(diagonal == 0)) {
    "The data are distances that are not Euclidean, or are coarsely rounded."
  } else if (!is.null(diagonal) && !is_whole(x$value)) {
    paste(
      "The data look like similarities, or like correlations that were",
      "thresholded, coarsely rounded or taken from incomplete observations."
    )
  } else if (is.null(x[["from"]]) || !is_whole(x$value)) {
    among <- values_among(x, spread_rows(x$n, 200L)) / largest_value(x)
    # Centring takes out the degrees, and adds an eigenvalue of 0.
    values <- double_centred(among)
    spectrum <- eigenvalues(values)
    spectrum <- spectrum[-which.min(abs(spectrum))]
    if (has_short_spectrum(values, spectrum)) {
      "The eigenvalues of the data are those of similarities or correlations."
    } else if (has_short_spectrum(-values, -spectrum) ||
                 has_tight_triangles(among) ||
                 is_semidefinite(-values, 1e-6) && has_low_rank(-values)) {
      "The data look like distances that are not Euclidean."
    }
  }
  if (!is.null(cause)) list(caution = pairs_caution(cause))
}
