#' Binned values
#'
#' A law that picks a bin and is uniform within it. Bins are open on the left
#' and closed on the right.
#'
#' @param breaks Numeric vector: the rising, finite ends of the bins.
#' @param prob Numeric vector: the probability of each bin.
#' @param discrete Logical: does the law live on the whole numbers in each bin?
#' @return A law: an object of class `interaction_law`. See [log_density()] for
#'   what can be done with one.
#' @family laws
#' @examples
#' law_histogram(c(0, 1, 4, 16), c(0.6, 0.3, 0.1), discrete = TRUE)
#' @export
law_histogram <- function(breaks, prob, discrete = FALSE) {
  wanted <- "two or more rising, finite numbers"
  if (missing(breaks)) {
    reject_missing("breaks", wanted)
  }
  if (!is_rising(breaks)) {
    reject_argument("breaks", wanted, breaks)
  }
  law <- new_law(
    "histogram",
    breaks = as.double(breaks), prob = check_shares(prob, length(breaks) - 1L),
    discrete = check_flag(discrete)
  )
  hollow <- which(bin_widths(law) == 0 & law$prob > 0)
  if (length(hollow) > 0L) {
    raise_error(
      "argument", "Bin ", hollow[1L], " of `breaks` holds no whole number.",
      remedy = "Widen it, or give it probability 0."
    )
  }
  law
}

is_rising <- function(x) {
  is.numeric(x) && length(x) > 1L && all(is.finite(x)) &&
    !is.unsorted(x, strictly = TRUE)
}

bin_ends <- function(law) {
  if (law$discrete) floor(law$breaks) else law$breaks
}

bin_widths <- function(law) {
  ends <- bin_ends(law)
  ends[-1L] - ends[-length(ends)]
}

bin_means <- function(law) {
  bin_ends(law)[seq_along(law$prob)] + (bin_widths(law) + law$discrete) / 2
}

# The bin of each value, or 0 if it has none.
histogram_bin <- function(law, x) {
  x <- numeric_values(x)
  bin <- findInterval(x, law$breaks, left.open = TRUE)
  outside <- is.na(bin) | bin == length(law$breaks)
  replace(bin, outside | (law$discrete & x != floor(x)), 0L)
}

#' @export
law_parameters.law_histogram <- function(law) {
  digits <- 4L
  while (digits < 15L && anyDuplicated(signif(law$breaks, digits))) {
    digits <- digits + 1L
  }
  ends <- signif(law$breaks, digits)
  bins <- paste0("(", ends[-length(ends)], ",", ends[-1L], "]")
  stats::setNames(law$prob, bins)
}

#' @export
law_text.law_histogram <- function(law, digits) {
  title <- if (law$discrete) "Binned counts" else "Histogram"
  format_law(title, law_parameters(law), digits)
}

#' @export
law_log_density.law_histogram <- function(law, x) {
  height <- replace(law$prob / bin_widths(law), law$prob == 0, 0)
  c(-Inf, log(height))[histogram_bin(law, x) + 1L]
}

#' @export
law_is_atom.law_histogram <- function(law, x, ...) {
  if (law$discrete) NextMethod() else logical(length(x))
}

#' @export
law_draw.law_histogram <- function(law, n, ...) {
  bin <- draw_categories(seq_along(law$prob), law$prob, n)
  inside <- stats::runif(n) * bin_widths(law)[bin]
  bin_ends(law)[bin] + if (law$discrete) ceiling(inside) else inside
}

# Zero is given a bin of its own, which is then emptied.
#' @export
law_draw_nonzero.law_histogram <- function(law, n) {
  if (law_is_atom(law, 0)) {
    breaks <- sort(unique(c(bin_ends(law), -1, 0)))
    upper <- breaks[-1L]
    law$prob <- exp(law_log_density(law, upper)) * diff(breaks) * (upper != 0)
    law$breaks <- breaks
  }
  law_draw(law, n)
}

#' @export
law_support.law_histogram <- function(law, tail = 1e-16) {
  if (!law$discrete) {
    return(list(atoms = NULL, breaks = law$breaks))
  }
  ends <- range(bin_ends(law))
  list(atoms = whole_numbers(ends[1L] + 1, ends[2L]), breaks = NULL)
}

# The bins are those of `law`; only their probabilities are learned.
#' @export
law_estimate.law_histogram <- function(law, x, weights) {
  law$discrete <- isTRUE(law$discrete)
  bins <- length(law$breaks)
  totals <- weight_by_group(weights, histogram_bin(law, x) + 1L, bins)[-1L]
  if (sum(totals) == 0) {
    totals <- as.double(bin_widths(law) > 0)
  }
  new_law(
    "histogram",
    breaks = as.double(law$breaks), prob = weight_shares(totals),
    discrete = law$discrete
  )
}

# The bin of 0 gets back the share that its unseen zeros would have had.
#' @export
law_estimate_nonzero.law_histogram <- function(law, x, weights) {
  law <- law_estimate(law, x, weights)
  bin <- histogram_bin(law, 0)
  if (law$discrete && bin > 0L) {
    width <- bin_widths(law)[bin]
    law$prob[bin] <- law$prob[bin] * width / max(width - 1, 1)
    law$prob <- weight_shares(law$prob)
  }
  law
}

#' @export
law_df.law_histogram <- function(law) length(law$breaks) - 2L

#' @export
law_family_allows.law_histogram <- function(law, x) {
  law$discrete <- isTRUE(law$discrete)
  histogram_bin(law, x) > 0L
}
