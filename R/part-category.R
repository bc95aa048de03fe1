# Parts in which the two nodes multiply the odds that their blocks give to each
# category. No value is 0.

part_categories <- function(part) part$laws[[1L]]$values

# For each pair (rows), the probability of each category (columns).
category_chances <- function(part, pairs) {
  by_class <- do.call(rbind, lapply(part$laws, \(law) unname(law$prob)))
  odds <- by_class[at_blocks(part$class, pairs), , drop = FALSE] *
    part$sending[pairs$from, , drop = FALSE] *
    part$receiving[pairs$to, , drop = FALSE]
  odds / pmax(rowSums(odds), .Machine$double.xmin)
}

# `NA` for a value that is no category.
category_positions <- function(part, value) {
  categories <- part_categories(part)
  if (is.numeric(categories)) value <- numeric_values(value)
  match(value, categories)
}

#' @export
part_log_density.part_category <- function(part, pairs, value) {
  at <- cbind(seq_along(value), category_positions(part, value))
  density <- log(category_chances(part, pairs)[at])
  replace(density, is.na(density), -Inf)
}

#' @export
part_nonzero_prob.part_category <- function(part, pairs) rep(1, length(pairs$a))

#' @export
part_nonzero_mean.part_category <- function(part, pairs) {
  categories <- part_categories(part)
  if (!is.numeric(categories)) {
    return(rep(1, length(pairs$a)))
  }
  drop(category_chances(part, pairs) %*% categories)
}

#' @export
part_draw_nonzero.part_category <- function(part, pairs) {
  categories <- part_categories(part)
  below <- category_chances(part, pairs) %*% upper.tri(diag(length(categories)))
  categories[rowSums(stats::runif(nrow(below)) > below)]
}
