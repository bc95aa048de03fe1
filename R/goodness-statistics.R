# The statistics that goodness_of_fit() compares. Each has the `position` of its
# layer, and a `role`: "degree spread", "strength spread", another summary of
# the "degrees", a mean that is "scaled" to the data's, or "other". One with a
# `percentile` is a point of a curve.

curve_percentiles <- c(1, seq(5, 95, by = 5), 99)

# A function that measures a network in the terms that suit `data`, so that
# every network gets the same statistics in the same order. A layer that has
# one of the `units` has its values scaled to the data's mean, in that unit.
# Layers that are `pooled` are subjects, and are summed up as one.
network_measurer <- function(data, units = list(NULL), pooled = FALSE) {
  designs <- Map(layer_design, layers_of(data), units)
  function(x) {
    rows <- Map(observable_rows, layers_of(x), designs)
    rows <- Map(scaled_rows, rows, designs)
    links <- Map(layer_links, rows, designs)
    tables <- Map(layer_statistics, rows, links, designs)
    if (length(links) > 1L) {
      repeats <- sum(vapply(links, stored_pairs_count, 0)) -
        stored_pairs_count(pair_union(links))
      tables <- c(tables, all = list(statistics("overlap of layers", repeats)))
    }
    table <- data.table::rbindlist(unname(tables), idcol = "position")
    table <- data.table::setDF(table)
    if (pooled) {
      return(pool_subjects(table, length(links)))
    }
    table$layer <- names(tables)[table$position]
    table
  }
}

# The mean of each statistic over the `subjects`, and the spread of those that
# are not points of a curve.
pool_subjects <- function(table, subjects) {
  key <- paste(table$statistic, table$percentile)
  values <- split(table$value, factor(key, unique(key)))
  means <- table[!duplicated(key), ]
  means$position[means$position <= subjects] <- 1L
  spreads <- means
  means$value <- vapply(values, mean, 0, na.rm = TRUE)
  spreads$value <- vapply(values, stats::sd, 0, na.rm = TRUE)
  spreads$statistic <- paste0(means$statistic, ", sd between subjects")
  spreads$role[spreads$role != "scaled"] <- "other"
  rbind(means, spreads[is.na(means$percentile), ], make.row.names = FALSE)
}

statistics <- function(statistic, value, role = "other", percentile = NA) {
  columns <- list(
    statistic = statistic, value = as.double(value), role = role,
    percentile = as.double(percentile)
  )
  lapply(columns, rep_len, length(value))
}

bind_statistics <- function(tables) {
  do.call(Map, c(c, unname(Filter(length, tables))))
}

# The distinct `values` of a vector, rising, and their `counts`. Counts have few
# distinct values, and so need no sorting.
value_counts <- function(x) {
  found <- distinct_values(x)
  counts <- tabulate(found$index, length(found$values))
  list(values = found$values, counts = counts)
}

# As quantile(type = 1).
curve_of <- function(name, x, found = value_counts(x)) {
  rank <- ceiling(length(x) * curve_percentiles / 100)
  points <- found$values[findInterval(rank - 1, cumsum(found$counts)) + 1L]
  statistics(name, points, percentile = curve_percentiles)
}

# What the data settle for all networks: the `hidden` spells, the `categories`
# to count, whether there are `amounts`, the `threshold` of a link, and any
# `mean` to scale to, with its `unit`.
layer_design <- function(x, unit) {
  rows <- spell_rows(x)
  hidden <- is.na(rows$value)
  seen <- rows$value[!hidden]
  design <- list(
    pairing = c(list(n = x$n), pairing(x)), timed = is_temporal(x),
    snapshots = x[["snapshots"]] %||% 1L, hidden = take_rows(rows, hidden),
    quarter = day_quarters(x),
    categories = if (is.character(seen)) {
      utils::head(names(sort(-table(seen))), 8L)
    },
    amounts = !is.character(seen) && any(amounts(list(value = seen)) != 1)
  )
  rows <- take_rows(rows, !hidden)
  if (!is.null(unit)) {
    design[c("mean", "unit")] <- list(mean_value(rows), unit)
  }
  links <- layer_links(rows, design)
  unlinked <- possible_pairs_count(x) - length(links$from)
  if (design$amounts && unlinked <= sum(hidden)) {
    design$threshold <- stats::median(links$value)
  }
  design
}

# The rows of a layer that are not 0. A static one has a single snapshot.
spell_rows <- function(x) {
  rows <- filled_rows(x)
  first <- rep(1L, length(rows$from))
  list(
    from = rows$from, to = rows$to, start = rows[["start"]] %||% first,
    end = rows[["end"]] %||% first, value = listed_values(rows)
  )
}

# The rows of `x`, cut down to the pairs and times that were seen in the data.
# The pairs with a gap are laid end to end on one line of time.
observable_rows <- function(x, design) {
  rows <- spell_rows(x)
  hidden <- design$hidden
  if (length(hidden$from) == 0L) {
    return(rows)
  }
  pair <- data.table::frankv(
    list(c(rows$from, hidden$from), c(rows$to, hidden$to)),
    ties.method = "dense"
  )
  origin <- pair * as.double(design$snapshots)
  gap_origin <- utils::tail(origin, length(hidden$from))
  opens <- c(-Inf, gap_origin + hidden$end + 1)
  closes <- c(gap_origin + hidden$start - 1, Inf)
  origin <- origin[seq_along(rows$from)]
  first <- findInterval(origin + rows$start, opens)
  count <- findInterval(origin + rows$end, opens) - first + 1L
  window <- sequence(count, first)
  origin <- rep.int(origin, count)
  rows <- lapply(rows, rep, count)
  rows$start <- pmax(rows$start, opens[window] - origin)
  rows$end <- pmin(rows$end, closes[window] - origin)
  take_rows(rows, rows$start <= rows$end)
}

mean_value <- function(rows) {
  weighted_average(rows$value, rows$end - rows$start + 1)
}

scaled_rows <- function(rows, design) {
  unit <- design[["unit"]]
  if (is.null(unit) || length(rows$from) == 0L) {
    return(rows)
  }
  value <- rows$value * (design$mean / mean_value(rows))
  replace(
    rows, "value", list(if (unit == 0) value else nonzero_multiple(value, unit))
  )
}

# The pair set of the links, whose `value` is the total over time.
layer_links <- function(rows, design) {
  links <- rows[c("from", "to")]
  links$value <- amounts(rows)
  if (design$timed) {
    pair <- data.table::rleid(rows$from, rows$to)
    total <- links$value * (rows$end - rows$start + 1)
    links <- take_rows(links, diff(c(0L, pair)) > 0L)
    links$value <- sum_by_group(total, pair, length(links$from))[, 1L]
  }
  if (!is.null(design$threshold)) {
    links <- take_rows(links, which(links$value > design$threshold))
  }
  c(design$pairing, links)
}

layer_statistics <- function(rows, links, design) {
  amounts <- if (design$amounts || design$timed) amounts(rows)
  span <- if (design$timed) rows$end - rows$start + 1
  bind_statistics(c(
    list(statistics("links", length(links$from))),
    degree_statistics(links),
    if (design$amounts || design$timed) {
      totals <- if (design$timed) amounts * span else amounts
      strength_statistics(c(design$pairing, rows), totals)
    },
    closure_statistics(links),
    if (design$amounts) {
      values <- if (design$timed) rep(amounts, span) else amounts
      amount_statistics("value", values, !is.null(design[["unit"]]))
    },
    lapply(design$categories, function(category) {
      statistics(paste("share of", category), mean(rows$value == category))
    }),
    if (design$timed) spell_statistics(rows, design)
  ))
}

# Each node's sum of `weight`, or its number of pairs: one vector, or one for
# each direction or side.
node_totals <- function(pairs, weight = NULL) {
  total <- function(node) {
    if (is.null(weight)) {
      return(as.double(tabulate(node, pairs$n)))
    }
    sum_by_group(weight, node, pairs$n)[, 1L]
  }
  sent <- total(pairs$from)
  received <- total(pairs$to)
  if (is_directed(pairs)) {
    list("out-" = sent, "in-" = received)
  } else if (is_bipartite(pairs)) {
    stats::setNames(by_side(sent + received, pairs$sides), c("row ", "column "))
  } else {
    list(sent + received)
  }
}

degree_statistics <- function(links) {
  degrees <- node_totals(links)
  Map(function(degree, name) {
    bind_statistics(list(
      statistics(
        sprintf(c("%s sd", "largest %s", "nodes of %s 0"), name),
        c(stats::sd(degree), max(degree), sum(degree == 0)),
        c("degree spread", "degrees", "degrees")
      ),
      curve_of(name, degree)
    ))
  }, degrees, paste0(names(degrees), "degree"))
}

strength_statistics <- function(pairs, weight) {
  strengths <- node_totals(pairs, weight)
  list(statistics(
    paste0(names(strengths), "strength sd"), vapply(strengths, stats::sd, 0),
    "strength spread"
  ))
}

closure_statistics <- function(links) {
  pairs <- links[c("n", "from", "to")]
  if (is_directed(links)) {
    pairs[-1L] <- list(pmin(links$from, links$to), pmax(links$from, links$to))
    pairs <- pair_union(list(pairs))
  }
  graph <- pair_graph(pairs, rep(1L, length(pairs$from)))
  if (is_bipartite(links)) {
    return(list(statistics("four-cycles", .Call(C_count_squares, graph))))
  }
  triangles <- .Call(C_count_triangles, graph)
  paths <- sum(choose(diff(graph$offset), 2))
  list(
    statistics("triangles", triangles),
    statistics("transitivity", 3 * triangles / paths),
    if (is_directed(links)) {
      statistics("reciprocity", 2 - 2 * length(pairs$from) / length(links$from))
    }
  )
}

amount_statistics <- function(name, x, scaled = FALSE) {
  summaries <- c("mean", "sd", "10th percentile", "median", "90th percentile")
  found <- value_counts(x)
  curve <- curve_of(name, x, found)
  n <- length(x)
  centre <- if (n > 0L) weighted_average(found$values, found$counts) else NA
  sd <- if (n > 1L) {
    root_sum_squares(found$values - centre, found$counts / (n - 1))
  } else {
    NA
  }
  deciles <- match(c(10, 50, 90), curve_percentiles)
  list(
    statistics(
      paste(name, summaries), c(centre, sd, curve$value[deciles]),
      ifelse(scaled & summaries == "mean", "scaled", "other")
    ),
    curve
  )
}

spell_statistics <- function(rows, design) {
  spells <- joined_spells(rows)
  n <- design$pairing$n
  node <- c(spells$from, spells$to)
  stays <- 1 - node_minima(-rep(spells$end, 2L), node, n) -
    node_minima(rep(spells$start, 2L), node, n)
  stays <- stays[is.finite(stays)]
  c(
    list(statistics("spells", length(spells$start))),
    amount_statistics("spell length", spells$end - spells$start + 1),
    rhythm_statistics(spells, design),
    list(
      statistics(
        paste("presence", c("mean", "sd")), c(mean(stays), stats::sd(stays))
      ),
      curve_of("presence", stays)
    )
  )
}

rhythm_statistics <- function(spells, design) {
  # The number of pairs in contact is a step function of time.
  changes <- c(spells$start, spells$end + 1)
  sorted <- order(changes)
  level <- c(0, cumsum(rep(c(1, -1), each = length(spells$start))[sorted]))
  lasting <- diff(c(1, changes[sorted], design$snapshots + 1))
  centred <- level - weighted_average(level, lasting)
  list(
    statistics("contacts at once sd", weighted_average(centred^2, lasting)^0.5),
    if (!is.null(design$quarter)) {
      statistics(
        sprintf("share begun at %02d-%02d h", 0:3 * 6L, 1:4 * 6L),
        tabulate(design$quarter(spells$start), 4L) / length(spells$start)
      )
    }
  )
}

# A function from snapshots to the quarter of the day in which they begin, if
# the times have hours.
day_quarters <- function(x) {
  origin <- x[["clock"]]$origin
  if (!inherits(origin, "POSIXct") && !is_unix_time(origin)) {
    return(NULL)
  }
  function(snapshots) {
    times <- clock_times(x$clock, grid_cells(x, c(1L, snapshots)))
    floor(4 * periods_passed(times, "1 day")[-1L] + 1e-9) %% 4 + 1
  }
}
