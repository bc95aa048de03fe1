#' Divergence and distance between two laws
#'
#' The Renyi divergence of order \eqn{a} is
#' \eqn{\log(\int f^a g^{1-a}) / (a - 1)}. At order 1/2 it is the quantity
#' \eqn{I} that decides whether blocks can be recovered, and at order 1 it is
#' the Kullback-Leibler divergence. The Hellinger distance \eqn{H} lies between
#' 0 and 1, and \eqn{H^2 = 1 - \exp(-I / 2)}.
#'
#' The two laws may be of different families. Closed forms are used where they
#' exist, and sums or quadrature otherwise; Markov laws take time in proportion
#' to `log(snapshots)`. A divergence as small as 1e-12 keeps six or more digits.
#'
#' With a [law_custom()] the result is a Monte Carlo estimate, which needs the
#' law's `sample` function and follows [set.seed()]. Draws cannot show that the
#' tails alone make a divergence infinite: at orders of 1 and above, distrust an
#' estimate whose standard error does not fall as `draws` grows.
#'
#' @param f,g Laws, such as [law_poisson()].
#' @param order Numeric vector of positive, finite orders.
#' @param snapshots Whole number of snapshots, which Markov laws need. Other
#'   laws are repeated independently; in [law_layers()] that has Markov layers,
#'   only those run over time.
#' @param symmetric Logical: take the mean of the two directions?
#' @param draws Whole number of Monte Carlo draws for custom laws.
#' @return A number for each order; `Inf` where the divergence is infinite. A
#'   Monte Carlo estimate has its standard error in the attribute `"std_error"`.
#' @family theory
#' @examples
#' renyi_divergence(law_poisson(10), law_poisson(10.5))
#' renyi_divergence(law_poisson(3), law_geometric(0.25), order = c(0.5, 1, 2))
#'
#' # The tails of the first law are too heavy for the second.
#' renyi_divergence(law_normal(0, 2), law_normal(0, 1), order = 1.5)
#'
#' hellinger_distance(
#'   law_markov(0.005, 0.6), law_markov(0.005, 0.3),
#'   snapshots = 20
#' )
#' @export
renyi_divergence <- function(f, g, order = 0.5, snapshots = NULL,
                             symmetric = FALSE, draws = 1e5) {
  laws <- check_same_layers(list(check_law(f), check_law(g)))
  snapshots <- check_law_snapshots(snapshots, laws)
  directions <- if (check_flag(symmetric)) list(1:2, 2:1) else list(1:2)
  draws <- check_count(draws, min = 100L, max = 1e8)
  found <- vapply(check_orders(order), function(order) {
    parts <- lapply(directions, function(direction) {
      pair_divergence(laws[direction], order, snapshots, draws)
    })
    add_divergences(parts) / length(parts)
  }, numeric(2L))
  structure(
    unname(found[1L, ]),
    std_error = if (is_monte_carlo(laws)) unname(found[2L, ])
  )
}

#' @rdname renyi_divergence
#' @export
hellinger_distance <- function(f, g, snapshots = NULL, draws = 1e5) {
  divergence <- renyi_divergence(f, g, snapshots = snapshots, draws = draws)
  square <- abs(expm1(-c(divergence) / 2))
  error <- attr(divergence, "std_error")
  slope <- if (square > 0) (1 - square) / (4 * sqrt(square)) else 0
  structure(sqrt(square), std_error = if (!is.null(error)) slope * error)
}

check_orders <- function(order) {
  if (!is.numeric(order) || length(order) == 0L) {
    reject_argument("order", "one or more positive numbers", order)
  }
  vapply(order, check_number, 0, min = 0, open = TRUE, name = "order")
}

# The independent layers of `laws`, each with its `laws`, its `snapshots` (1 if
# it does not run over time) and whether it has `memory`.
independent_layers <- function(laws, snapshots) {
  laws <- unname(laws)
  by_layer <- if (is_layered_law(laws[[1L]])) {
    laws_by_layer(laws, shared_layer_labels(laws))
  } else {
    list(laws)
  }
  Map(function(laws, temporal) {
    list(
      laws = laws, snapshots = if (temporal) snapshots %||% 1L else 1L,
      memory = any(vapply(laws, law_needs_snapshots, NA))
    )
  }, by_layer, is_temporal_layer(by_layer))
}

is_monte_carlo <- function(laws) {
  layers <- lapply(independent_layers(laws, NULL), `[[`, "laws")
  any(vapply(unlist(layers, recursive = FALSE), law_is_opaque, NA))
}

# The divergence of the first of `laws` from the second, with its error.
pair_divergence <- function(laws, order, snapshots, draws = 1e5) {
  parts <- lapply(independent_layers(laws, snapshots), function(layer) {
    f <- layer$laws[[1L]]
    g <- layer$laws[[2L]]
    if (layer$memory) {
      chain_divergence(f, g, order, layer$snapshots, draws)
    } else {
      layer$snapshots * value_divergence(f, g, order, draws)
    }
  })
  add_divergences(parts)
}

value_divergence <- function(f, g, order, draws) {
  if (identical(f, g)) {
    return(new_divergence(0))
  }
  closed <- closed_divergence(f, g, order)
  if (!is.null(closed)) {
    return(new_divergence(closed))
  }
  if (!has_grid(list(f, g))) {
    return(sampled_divergence(sampled_masses(list(f, g), draws), order))
  }
  logs <- grid_masses(list(f, g), order)
  new_divergence(if (is.null(logs)) Inf else table_divergence(logs, order))
}

table_divergence <- function(logs, order) {
  excess_to_divergence(
    sum(excess_terms(logs[, 1L], logs[, 2L], order)),
    log_total(log_tilt(logs[, 1L], logs[, 2L], order)), order
  )
}

# The standard error is the delta method's, from each draw's influence.
sampled_divergence <- function(table, order) {
  value <- table_divergence(table$log, order)
  if (value == Inf) {
    return(new_divergence(Inf))
  }
  log_f <- table$log[, 1L]
  log_g <- table$log[, 2L]
  log_z <- (order - 1) * value
  tilt <- exp(log_tilt(log_f, log_g, order) - log_z)
  terms <- excess_terms(log_f, log_g, order)
  influence <- if (is_small_excess(sum(terms), order)) {
    terms - sum(terms) * tilt
  } else {
    (tilt - order * exp(log_f) - (1 - order) * exp(log_g)) / (order - 1)
  }
  centred <- influence - stats::ave(influence, table$source)
  new_divergence(value, sqrt(sum(centred[table$source > 0L]^2)))
}
