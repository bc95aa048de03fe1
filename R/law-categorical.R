#' Categorical interactions
#'
#' A pair has one of a few kinds of tie.
#'
#' @param prob Numeric vector of probabilities that sum to 1. Without names they
#'   are those of the values 0, 1, 2, ... Names that are all numbers stand for
#'   those numbers, and any other names are categories. The value 0, or the name
#'   `"0"`, means no interaction.
#' @return A law: an object of class `interaction_law`. See [log_density()] for
#'   what can be done with one.
#' @family laws
#' @examples
#' law_categorical(c(0.9, 0.06, 0.04))
#' law_categorical(c("-1" = 0.05, "0" = 0.8, "1" = 0.15))
#' law_sparse(law_categorical(c(friend = 0.7, rival = 0.3)), density = 0.1)
#' @export
law_categorical <- function(prob) {
  shares <- check_shares(prob)
  names(shares) <- names(prob)
  new_law("categorical", prob = shares, values = category_values(shares))
}

category_values <- function(prob) {
  labels <- names(prob)
  if (is.null(labels)) {
    return(seq_along(prob) - 1)
  }
  numbers <- numeric_values(labels)
  values <- if (all(is.finite(numbers))) numbers else labels
  if (anyNA(labels) || !all(nzchar(labels)) || anyDuplicated(values)) {
    raise_error(
      "argument", "`prob` has empty or repeated names: ",
      enumerate(quoted(labels)), ".",
      remedy = "Name each category once, or name none."
    )
  }
  values
}

# An estimate may hold numbers that differ beyond the digits of their names.
#' @export
law_rebuild.law_categorical <- function(law) {
  values <- law$values
  count <- length(law$prob)
  if ((are_reals(values, count) || are_strings(values, count)) &&
        !anyDuplicated(values)) {
    new_law("categorical", prob = check_shares(law$prob), values = values)
  }
}

#' @export
law_parameters.law_categorical <- function(law) {
  stats::setNames(law$prob, law$values)
}

#' @export
law_text.law_categorical <- function(law, digits) {
  format_law("Categorical", law_parameters(law), digits)
}

#' @export
law_log_density.law_categorical <- function(law, x) {
  if (is.list(x) || is.numeric(law$values)) {
    x <- numeric_values(x)
  }
  position <- match(x, law$values, nomatch = length(law$values) + 1L)
  c(log(unname(law$prob)), -Inf)[position]
}

#' @export
law_draw.law_categorical <- function(law, n, ...) {
  draw_categories(law$values, law$prob, n)
}

#' @export
law_draw_nonzero.law_categorical <- function(law, n) {
  draw_categories(law$values, law$prob * !is_zero_value(law$values), n)
}

#' @export
law_support.law_categorical <- function(law, tail = 1e-16) {
  list(atoms = law$values, breaks = NULL)
}

#' @export
law_estimate.law_categorical <- function(law, x, weights) {
  values <- unique(c(law$values, x))
  if (length(values) == 0L) {
    return(law_categorical(c(0, 1)))
  }
  totals <- weight_by_group(weights, match(x, values), length(values))
  prob <- stats::setNames(weight_shares(totals), values)
  new_law("categorical", prob = prob, values = values)
}

#' @export
law_df.law_categorical <- function(law) length(law$values) - 1L

#' @export
law_df_nonzero.law_categorical <- function(law) {
  sum(!is_zero_value(law$values)) - 1L
}

#' @export
law_family_allows.law_categorical <- function(law, x) !is.list(x) & !is.na(x)
