# Components are multiplied as if they were independent. A pair's layers, its
# two directions and its marks often are not, and would then count the same
# evidence several times. So each component's terms are divided by its design
# effect: the sum of its residuals' correlations with all the others.

with_dispersion <- function(frame, components, labelling) {
  components <- lapply(
    components, \(x) replace(x, "dispersion", x$excess %||% 1)
  )
  layers <- component_layers(components)
  has_marks <- vapply(components, \(x) !is.null(x$variable$owner), NA)
  # Presence and the weights given presence are independent by construction.
  roles <- vapply(components, `[[`, "", "role")
  hurdle <- all(layers == layers[1L]) &&
    all(roles %in% c("presence", "weights"))
  alone <- (hurdle || length(roles) == 1L) && !frame$directed && !any(has_marks)
  if (alone || frame$positions == 0) {
    return(components)
  }
  across <- correlation_sums(frame, components, labelling)
  own <- if (is.null(frame$replicates)) marks_dispersion else subject_dispersion
  Map(function(component, effect, marked) {
    component$dispersion <- component$dispersion * effect *
      if (marked) own(frame, component, labelling) else 1
    component
  }, components, across, has_marks)
}

# The design effect of a component's two directions alone. It counts in the
# choice between independent arcs and a model of their reciprocity.
arcs_dispersion <- function(frame, component, labelling) {
  independent <- frame$directed && component$role %in% c("value", "presence") &&
    is.null(component$variable[["mutual"]]) && is.null(frame$regression)
  if (independent) correlation_sums(frame, list(component), labelling) else 1
}

leading_feature <- function(component) {
  cbind(component$features, 0)[, 1L, drop = FALSE]
}

correlation_sums <- function(frame, components, labelling) {
  layout <- type_layout(frame, lapply(components, `[[`, "variable"))
  x <- lapply(components, function(component) {
    type_table(frame, component$variable, leading_feature(component), layout)
  })
  own <- seq_along(components)
  related <- outer(own, own, "!=")
  if (frame$directed) {
    arcs <- !vapply(components, \(x) isTRUE(x$variable$symmetric), NA)
    x <- c(x, lapply(x, reversed_table))
    related <- cbind(related, outer(own > 0L, arcs, "&"))
  }
  share <- 1 / (2 - frame$directed)
  sums <- column_products(x, share * layout$frequency)
  ones <- new_type_table(matrix(1, layout$graph$types, 1L))
  cells <- share * type_sums(frame, layout, c(list(ones), x), 1, labelling)
  covariance <- sums$products -
    crossprod(cells[, -1L, drop = FALSE] / sqrt(cells[, 1L]))
  sd <- sqrt(pmax(diag(covariance), 1e-100))
  # A correlation counts if it stands three standard errors above 0.
  clear <- covariance > 3 * sqrt(sums$squares) + 1e-8
  correlation <- pmin(covariance / outer(sd, sd), 1) * clear
  1 + rowSums(correlation[own, , drop = FALSE] * related)
}

# How much more the sums of a pair's marks vary than independent marks would.
# Under covariates a block's effect on a feature differs from pair to pair, and
# would pass for dependence. So a regression over time gives its `scores`.
marks_dispersion <- function(frame, component, labelling) {
  variable <- component$variable
  value <- component[["scores"]] %||% leading_feature(component)[variable$index]
  times <- variable$times
  ends <- position_ends(frame, variable$owner)
  k <- sum(labelling$blocks)
  cell <- labelling$labels[ends$from] + k * (labelling$labels[ends$to] - 1L)
  sums <- sum_by_group(cbind(times, times * value), cell, k^2)
  cluster_effect(value - (sums[, 2L] / sums[, 1L])[cell], variable$owner, times)
}

#' The design effect of residuals that come in clusters
#'
#' It is 1 unless the products within clusters stand three standard errors above
#' 0. That error is the one of independent residuals. The observed one grows
#' with the products, and would hide them where a few clusters have the most.
#'
#' @param times Double vector: how often each residual was seen.
#' @param unlisted Two numbers: the sums of squares of further residuals, and of
#'   their clusters' totals.
#' @noRd
cluster_effect <- function(residual, cluster, times = 1, unlisted = c(0, 0)) {
  squares <- residual^2
  sums <- sum_by_group(
    times * cbind(residual, squares, squares^2), cluster, max(cluster, 1L)
  )
  alone <- sum(sums[, 2L]) + unlisted[1L]
  excess <- sum(sums[, 1L]^2) + unlisted[2L] - alone
  variance <- 2 * sum(pmax(sums[, 2L]^2 - sums[, 3L], 0))
  if (excess > 3 * sqrt(variance) + 1e-8 * alone) 1 + excess / alone else 1
}
