# Arithmetic on plain vectors and matrices.

is_whole <- function(x) {
  is.integer(x) || all(x == trunc(x))
}

row_maxima <- function(x) {
  x[cbind(seq_len(nrow(x)), max.col(x, ties.method = "first"))]
}

# The largest of `x` in each of the groups 1 to `groups`, or 0 if it has none.
group_maxima <- function(x, group, groups) {
  rising <- order(x)
  replace(numeric(groups), group[rising], x[rising])
}

# Weights that sum to 1; equal ones if there is no weight at all.
weight_shares <- function(weights) {
  total <- sum(weights)
  if (total > 0) weights / total else rep(1 / length(weights), length(weights))
}

weighted_average <- function(x, weights) {
  sum(x * weight_shares(weights))
}

# Scaled, so that no square overflows or vanishes. `NA` is left out.
root_sum_squares <- function(x, weights) {
  top <- max(abs(x[weights > 0]), .Machine$double.xmin, na.rm = TRUE)
  top * sqrt(sum(weights * (x / top)^2, na.rm = TRUE))
}

# The log of the sum of exp(term) over a list of vectors, element by element.
log_sum_terms <- function(terms) {
  top <- do.call(pmax.int, c(terms, -.Machine$double.xmax))
  total <- 0
  for (term in terms) {
    total <- total + exp(term - top)
  }
  top + log(total)
}

# The sum of (1 - decay)^t for t from 0 to `terms` - 1.
geometric_sum <- function(decay, terms) {
  if (decay == 0) {
    terms
  } else if (decay < 1) {
    -expm1(terms * log1p(-decay)) / decay
  } else {
    (1 - (1 - decay)^terms) / decay
  }
}

# For each row, the sum of all the others: the product with the complete graph.
sum_of_others <- function(v) {
  if (is.matrix(v)) rep(colSums(v), each = nrow(v)) - v else sum(v) - v
}

# Column sums of `x` within each of the groups 1 to `groups`, as a matrix.
sum_by_group <- function(x, group, groups) {
  .Call(C_sum_by_group, x, group, as.integer(groups))
}

# At most `most` rows, evenly spread over 1 to `n`.
spread_rows <- function(n, most) {
  if (n <= most) seq_len(n) else round(seq(1, n, length.out = most))
}

# The group of each element, where groups of these `sizes` lie end to end.
owners <- function(sizes) rep.int(seq_along(sizes), sizes)
