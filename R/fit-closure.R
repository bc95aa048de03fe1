# Triadic closure, as the arguments and the methods of a fit see it. A fit's
# `closure` has the `rate`, and for each link, given by `from` and `to`, the
# probability that it came `first`. Its `model` is that of the first links.

# `FALSE` where "auto" does not apply. `others` says which arguments were given
# that rule closure out.
check_closure <- function(closure, x, family, others) {
  if (!identical(closure, "auto") && !isTRUE(closure) && !isFALSE(closure)) {
    reject_argument("closure", "TRUE, FALSE or \"auto\"", closure)
  }
  obstacle <- if (!isFALSE(closure)) closure_obstacle(x, family, others)
  if (isTRUE(closure) && !is.null(obstacle)) {
    raise_error(
      "argument", "`closure = TRUE` does not apply: ", obstacle, ".",
      remedy = "Leave it out, or fit the links of one layer, as `x != 0`."
    )
  }
  if (is.null(obstacle)) closure else FALSE
}

closure_obstacle <- function(x, family, others) {
  if (is_bipartite(x)) {
    return("a bipartite network has no triangles")
  }
  if (x$kind != "static") {
    return("a path may close across layers or over time, which is not modelled")
  }
  if (any(others)) {
    return(paste0("it is not modelled with `", names(which(others))[1L], "`"))
  }
  family <- as_families(family, list(x))[[1L]]
  flexible <- family$name %in% c("auto", "empirical", "bernoulli")
  if (is_fitted_by_name(family) || !(family$sparse || flexible)) {
    return("that `family` has no probability of a link apart from its weight")
  }
  zero <- is_zero_value(x$value %||% rep(1, stored_pairs_count(x)))
  if (!any(zero %in% FALSE) ||
        sum(!zero %in% TRUE) == possible_pairs_count(x)) {
    "all observed pairs have a link, or none has"
  }
}

# Neighbour lists as src/core/closure.h takes them, with each link's `arc`.
link_lists <- function(n, from, to, directed) {
  pairs <- list(n = n, from = from, to = to)
  arc <- seq_along(from)
  if (directed) {
    pairs <- pair_union(list(unordered_pairs(c(pairs, directed = TRUE))))
    arc <- 2L * pairs$rows[[1L]] - (from < to)
  }
  list(
    graph = pair_graph(pair_set(pairs)), directed = directed, arc = arc,
    arcs = length(pairs$from) * (1L + directed)
  )
}

# The probability of a link between two nodes, from the `chance` of a first one.
# The paths are those of the data.
with_closure <- function(fit, from, to, chance) {
  closure <- fit[["closure"]]
  if (is.null(closure)) {
    return(chance)
  }
  links <- link_lists(
    fit$data$n, closure$from, closure$to, is_directed(fit$data)
  )
  open <- .Call(
    C_log_chance_open, links,
    replace(numeric(links$arcs), links$arc, closure$first), closure$rate, from,
    to
  )
  -expm1(log1p(-chance) + open)
}

# The sorted `pairs`, and those that close their paths at this `rate`.
close_triads <- function(pairs, rate, labels, directed) {
  n <- length(labels)
  first <- Matrix::sparseMatrix(pairs$from, pairs$to, x = 1, dims = c(n, n))
  arcs <- if (directed) first else first + Matrix::t(first)
  check_sample_rows(sum(Matrix::colSums(arcs) * Matrix::rowSums(arcs)))
  paths <- Matrix::summary(arcs %*% arcs)
  apart <- if (directed) paths$i != paths$j else paths$i < paths$j
  closed <- apart & stats::runif(nrow(paths)) > (1 - rate)^paths$x
  later <- Matrix::sparseMatrix(
    paths$i[closed], paths$j[closed],
    x = 1, dims = c(n, n)
  )
  links <- Matrix::summary(Matrix::t(first + later))
  labelled_pairs(list(from = links$j, to = links$i), labels)
}

is_stored_closure <- function(closure, n) {
  count <- if (is.list(closure)) length(closure[["first"]])
  has_shape(closure, "list", NA) && all(
    are_reals(closure[["rate"]], min = 0, max = 1),
    are_reals(closure[["first"]], count, min = 0, max = 1),
    are_integers(closure[["from"]], count, max = n),
    are_integers(closure[["to"]], count, max = n)
  )
}

report_closure <- function(closure) {
  if (!is.null(closure)) {
    report_item("Closure", paste0(
      "an estimated ", format_decimals(100 * (1 - mean(closure$first)), 0L),
      "% of the links only close triangles; a path of two other links closes ",
      "with probability ", format_parameters(closure$rate, 2L)
    ))
  }
}
