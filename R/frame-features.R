# Without laws, the evidence of a pair is unknown. But it is close to some
# combination of a few features: whether it meets, and polynomials of its rank.

# Up to the fourth moment: location, spread, skew and tails.
most_degree <- 4L

# Bounds a normal score, so that no single pair can make an eigenvector. The
# result keeps 99% of the score's information on a shift.
soft_cap <- function(score) tanh(score / 2.5)

# Orthonormal polynomials of the normal score.
score_polynomials <- function(counts, degree) {
  scores <- soft_cap(normal_scores(counts))
  powers <- seq_len(min(degree, length(counts) - 1L))
  orthonormal(outer(scores, powers, "^"), counts)
}

orthonormal <- function(basis, counts) {
  root <- sqrt(counts / sum(counts))
  decomposed <- qr(cbind(1, basis) * root)
  kept <- seq_len(decomposed$rank)[-1L]
  signs <- rep(sign(diag(qr.R(decomposed)))[kept], each = length(root))
  qr.Q(decomposed)[, kept, drop = FALSE] * signs / root
}

# A matrix with a row per value, and a column of variance 1 over all pairs if
# some meet and some do not.
presence_features <- function(view) {
  met <- view$variable$values != 0
  density <- sum(view$counts[which(met)]) / sum(view$counts[!is.na(met)])
  if (!isTRUE(density > 0 && density < 1)) {
    return(matrix(0, length(met), 0L))
  }
  as.matrix(ifelse(is.na(met), density, met) / sqrt(density * (1 - density)))
}

# The same for the values that are not 0. Categories get contrasts of the
# commonest ones.
weight_features <- function(view, degree) {
  rows <- which(view$variable$values != 0 & view$counts > 0)
  counts <- view$counts[rows]
  if (length(rows) < 2L) {
    return(matrix(0, length(view$counts), 0L))
  }
  basis <- if (is.null(view$variable$levels)) {
    score_polynomials(counts, degree)
  } else {
    commonest <- seq_len(min(2L * degree, length(rows) - 1L))
    ranks <- rank(-counts, ties.method = "first")
    orthonormal(outer(ranks, commonest, "=="), counts)
  }
  features <- matrix(0, length(view$counts), ncol(basis))
  features[rows, ] <- basis * sqrt(possible_positions(view$frame) / sum(counts))
  features
}

possible_positions <- function(frame) {
  frame$positions + frame$silent
}

#' Give a model the `features` of its components, by type
#'
#' They are type `tables` with a column per feature, and each one's `degree`:
#' its place among those of its variable. In a sparse frame a silent pair has 0,
#' and in another they are centred.
#' @noRd
with_model_features <- function(frame, model) {
  components <- model$components
  layout <- type_layout(frame, lapply(components, `[[`, "variable"))
  tables <- lapply(components, function(component) {
    features <- component$features
    if (!frame$sparse && is.null(component$variable$owner)) {
      counts <- weight_shares(pooled_counts(frame, component$variable))
      features <- sweep(features, 2L, colSums(features * counts))
    }
    table <- type_table(frame, component$variable, features, layout)
    if (!is.null(frame$replicates)) {
      table$values <- standard_sums(table$values, frame, layout)
    }
    table
  })
  degrees <- lapply(components, function(component) {
    attr(component$features, "degree") %||% seq_len(ncol(component$features))
  })
  model$features <- list(tables = tables, degree = unlist(degrees))
  model
}

# By type, a combination of the features of a model.
feature_weights <- function(model, coefficients) {
  features <- model$features
  if (!is.null(features$mixing)) {
    coefficients <- drop(features$mixing %*% coefficients)
  }
  combine_columns(features$tables, coefficients, model$network$graph$types)
}

# The features of the first two degrees, as src/core/pair-features.h has them.
search_features <- function(frame, model) {
  features <- model$features
  widths <- vapply(features$tables, `[[`, 0L, "width")
  owner <- factor(owners(widths), seq_along(widths))
  kept <- split(features$degree <= 2L, owner)
  tables <- Map(table_columns, features$tables, kept)
  list(
    tables = c(tables, if (frame$directed) lapply(tables, reversed_table)),
    affinity = feature_weights(model, features$degree == 1L),
    level_free = model$active
  )
}

bind_features <- function(...) {
  tables <- list(...)
  structure(do.call(cbind, tables), degree = sequence(vapply(tables, ncol, 0L)))
}

# Do nodes differ in their total of some feature by more than chance would make
# them? Their variance must pass chance's by a tenth, which is far too little to
# pay for a label, and by three standard errors.
has_uneven_nodes <- function(frame, variable, features) {
  layout <- type_layout(frame, list(variable))
  features <- by_type(variable, features, layout)
  if (frame$directed && !isTRUE(variable$symmetric)) {
    features <- cbind(features, features[reversed(nrow(features)), ])
  }
  side <- one_block(frame)$labels
  partners <- if (frame$row_nodes > 0L) rev(frame$sides) else frame$n - 1
  frequency <- layout$frequency
  for (j in seq_len(ncol(features))) {
    sums <- graph_product(layout$graph, features[, j], rep(1, frame$n))
    means <- sum_by_group(cbind(sums, sums^2), side, max(side)) /
      side_sizes(frame)
    squares <- sum(frequency * features[, j]^2) / max(side) / side_sizes(frame)
    chance <- squares - means[, 1L]^2 / partners
    margin <- 1.1 + 3 * sqrt(2 / side_sizes(frame))
    if (any(means[, 2L] - means[, 1L]^2 > margin * chance + 1e-9)) {
      return(TRUE)
    }
  }
  FALSE
}
