# Draws of pairs from a regression, without a visit to those that are not drawn.

#' A function that draws each pair, or arc, with a chance of its own
#'
#' As in [link_sampler()], candidates are drawn between groups of like nodes,
#' and then thinned. Over time a pair is drawn anew in each `snapshot`.
#' @param chance A rising function of the linear predictor.
#' @noRd
regression_sampler <- function(data, part, labels, chance) {
  group <- covariate_groups(data, part, labels)
  first <- match(seq_len(max(group)), group)
  highest <- predictor_bounds(part, group, labels[first])
  is_row <- first <= (data[["sides"]][["rows"]] %||% 0L)
  open <- !is_bipartite(data) | outer(is_row, is_row, `!=`)
  highest[is_bipartite(data) & !outer(is_row, !is_row, `&`)] <- -Inf
  highest <- pmax(highest, t(highest))
  levels <- part[["levels"]] %||% 0
  bound_at <- \(level) replace(chance(highest + level), !open, 0)
  sizes <- tcrossprod(as.double(tabulate(group))) / 2
  expected <- vapply(levels, \(level) sum(bound_at(level) * sizes), 0)
  check_sample_rows(sum(expected) * (1 + is_directed(data)))
  draw <- function(snapshot, turn) {
    bound <- bound_at(levels[snapshot])
    pairs <- .Call(
      C_sample_pairs, group, length(first), bound, expected[snapshot]
    )
    limit <- at_blocks(bound, labelled_pairs(pairs, group))
    pairs <- turn(labelled_pairs(pairs, labels))
    pairs$snapshot <- if (is_temporal(data)) rep(snapshot, length(limit))
    kept <- stats::runif(length(limit)) * limit <
      chance(linear_predictor(part, pairs))
    take_records(pairs, kept)
  }
  function() {
    pairs <- as.list(data.table::rbindlist(c(
      lapply(seq_along(levels), draw, identity),
      if (is_directed(data)) lapply(seq_along(levels), draw, reverse_pairs)
    )))
    take_records(pairs, order(pairs$from, pairs$to, method = "radix"))
  }
}

# A function that draws a layer over time.
panel_sampler <- function(data, parts, labels) {
  draw_links <- link_sampler(data, parts, labels)
  function() {
    pairs <- draw_links()
    network_like(data, list(
      from = pairs$from, to = pairs$to, start = pairs$snapshot,
      end = pairs$snapshot, value = part_draw_nonzero(size_part(parts), pairs)
    ))
  }
}

# Nodes of one block and side whose attributes are in the same bins. The bins
# are as narrow as the number of groups allows.
covariate_groups <- function(data, part, labels) {
  of_nodes <- Filter(\(term) term$kind != "pair", part$terms)
  columns <- c(
    lapply(of_nodes, \(term) rowMeans(as.matrix(term$values))),
    list(part$sending + part$receiving)
  )
  places <- lapply(columns, function(x) {
    rank <- data.table::frankv(x, ties.method = "dense")
    (rank - 1) / max(rank)
  })
  is_row <- seq_len(data$n) <= (data[["sides"]][["rows"]] %||% 0L)
  # The table of groups should be no larger than the list of nodes by much.
  most <- min(most_groups, 4 * sqrt(data$n))
  for (bins in 2^(log2(most_groups):0)) {
    binned <- lapply(places, \(place) as.integer(place * bins))
    group <- distinct_rows(c(list(labels, is_row + 0L), binned))$index
    if (max(group) <= most) {
      break
    }
  }
  group
}

# For each two groups, a bound on the linear predictor from one to the other,
# but for its level.
predictor_bounds <- function(part, group, blocks) {
  highest <- function(x) {
    x <- row_maxima(as.matrix(x))
    rising <- order(x)
    replace(numeric(length(blocks)), group[rising], x[rising])
  }
  total <- part$intercept[blocks, blocks, drop = FALSE] +
    outer(highest(part$sending), highest(part$receiving), "+")
  for (i in seq_along(part$terms)) {
    term <- part$terms[[i]]
    values <- term$values
    # A node that lacks a value may have any.
    filled <- \(end) replace(values, is.na(values), end(values, na.rm = TRUE))
    ends <- if (term$kind == "pair") {
      as.list(range(values, na.rm = TRUE))
    } else {
      term_range(term$kind, -highest(-filled(min)), highest(filled(max)))
    }
    total <- total + part$effects[i] * ends[[1L + (part$effects[i] > 0)]]
  }
  total
}

# The least and the greatest value of a term between each two groups.
term_range <- function(kind, low, high) {
  if (!kind %in% c("same", "absdiff")) {
    return(lapply(list(low, high), \(x) outer(x, x, node_term_kinds[[kind]])))
  }
  gap <- outer(low, high, "-")
  nearest <- pmax(gap, t(gap), 0)
  farthest <- -pmin(gap, t(gap))
  if (kind == "same") {
    return(list(farthest == 0, nearest == 0))
  }
  list(nearest, farthest)
}
