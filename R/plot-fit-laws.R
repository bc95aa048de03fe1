# Fitted laws over the data. A panel has `fitted` and `seen`, matrices with a
# named column per class, and a row for each of `grid` and of `x`. Without a
# `grid` it is a bar chart, whose rows `x` names unless there is only one.

plot_fitted_laws <- function(fit, ...) {
  panels <- fitted_panels(fit)
  if (length(panels) > 1L) {
    old <- arrange_panels(length(panels))
    on.exit(graphics::par(old))
  }
  lapply(panels, draw_fitted_panel, shown_classes(fit)$within, ...)
}

fitted_panels <- function(fit) {
  classes <- shown_classes(fit)$number
  panels <- lapply(unname(fit_layers(fit)), function(layer) {
    data <- classed_rows(fit, layer$data)
    presence <- if (has_spell_model(layer)) time_on_panel else presence_panel
    presence <- presence(layer, data, classes)
    details <- Filter(Negate(is.null), list(
      if (is_temporal(layer$data)) spell_panel(layer, data$rows),
      fitted_value_panel(layer, data$rows)
    ))
    details <- lapply(details, keep_classes, classes)
    informative <- length(details) == 0L || any(presence$seen < 1, na.rm = TRUE)
    lapply(c(if (informative) list(presence), details), c, main = layer$name)
  })
  do.call(c, panels)
}

# The classes of the eight largest blocks, and whether each lies within a block.
shown_classes <- function(fit) {
  blocks <- seq_len(min(fit$k, 8L))
  classes <- outer(blocks, blocks, \(a, b) fit_classes(fit, a, b))
  number <- sort(unique(c(classes)))
  list(number = number, within = number %in% diag(classes))
}

keep_classes <- function(panel, classes) {
  panel$fitted <- panel$fitted[, classes, drop = FALSE]
  panel$seen <- panel$seen[, classes, drop = FALSE]
  panel
}

# A matrix with a column per law.
by_law <- function(laws, f, ...) {
  do.call(cbind, lapply(laws, f, ...))
}

presence_panel <- function(layer, data, classes) {
  rows <- data$rows
  active <- which(!is.na(rows$value))
  if (is_temporal(layer$data)) {
    pair <- data.table::rleid(rows$from[active], rows$to[active])
    active <- active[diff(c(0L, pair)) > 0L]
  }
  seen <- tabulate(rows$class[active], length(data$pairs)) / data$pairs
  list(
    fitted = mean_by_class(layer, classes, "ever"), seen = rbind(seen[classes]),
    xlab = "Pairs", ylab = "Share that interact"
  )
}

# The chains that sum up bursts, or nodes of unequal activity, keep the time on.
# They say nothing of how many pairs share that time.
time_on_panel <- function(layer, data, classes) {
  rows <- data$rows
  span <- rows$end - rows$start + 1
  totals <- sum_by_group(
    cbind(span * !is.na(rows$value), span * is.na(rows$value)),
    rows$class, length(data$pairs)
  )
  snapshots <- layer$data$snapshots
  seen <- totals[, 1L] / (data$pairs * snapshots - totals[, 2L])
  list(
    fitted = mean_by_class(layer, classes, "on") / snapshots,
    seen = rbind(seen[classes]), xlab = "Pairs", ylab = "Share of time on"
  )
}

mean_by_class <- function(layer, classes, what) {
  by_law(layer$laws[classes], function(law) {
    chain_means(switching_probs(law), layer$data$snapshots %||% 1L)[[what]]
  })
}

# Kaplan and Meier's estimate, since time or observation may end before a spell.
spell_panel <- function(layer, rows) {
  on <- !is.na(rows$value)
  count <- length(on)
  if (!any(on)) {
    return(NULL)
  }
  touches <- c(
    rows$from[-1L] == rows$from[-count] & rows$to[-1L] == rows$to[-count] &
      rows$start[-1L] == rows$end[-count] + 1L,
    FALSE
  )
  joined <- on & touches & c(on[-1L], FALSE)
  last <- which(on & !joined)
  span <- rows$end[last] - rows$start[on & !c(FALSE, joined[-count])] + 1L
  ended <- !touches[last] & rows$end[last] < layer$data$snapshots
  longest <- min(max(stats::quantile(span, 0.99, type = 1L), 3L), 1000L)
  tally <- function(weight) {
    class_histogram(
      pmin(span, longest), longest, rows$class[last], length(layer$laws), weight
    )
  }
  endings <- tally(ended)
  went_on <- apply(tally(1), 2L, \(x) rev(cumsum(rev(x))) - x)
  going_on <- went_on / (went_on + endings)
  going_on[is.nan(going_on)] <- NA
  x <- seq_len(longest)
  list(
    x = x, seen = rbind(1, apply(going_on, 2L, cumprod))[x, , drop = FALSE],
    grid = x,
    fitted = by_law(layer$laws, \(law) (1 - switching_probs(law)[3L])^(x - 1L)),
    xlab = "Snapshots", ylab = "Share of spells lasting"
  )
}

fitted_value_panel <- function(layer, rows) {
  kept <- which(!is.na(rows$value))
  kept <- kept[spread_rows(length(kept), 200000L)]
  value <- rows$value[kept]
  if (length(value) == 0L || (is.double(value) && all(value == 1))) {
    return(NULL)
  }
  laws <- lapply(layer$laws, \(law) law_chain(law)$marks)
  bins <- if (is.list(value)) {
    size_bins(value, laws)
  } else if (is.character(value) || is_few_counts(value)) {
    category_bins(value, laws)
  } else {
    number_bins(value, laws)
  }
  class <- rows$class[kept]
  weight <- if (is_temporal(layer$data)) {
    rows$end[kept] - rows$start[kept] + 1
  } else {
    rep(1, length(kept))
  }
  totals <- sum_by_group(weight, class, length(laws))[, 1L]
  bins$seen <- class_histogram(
    bins$bin, length(bins$x), class, length(laws),
    weight / totals[class] / (bins$width %||% 1)
  )
  bins$seen[, totals == 0] <- NA
  bins
}

nonzero_density <- function(law, x) {
  replace(exp(nonzero_log_density(law, x)), is_zero_value(x), NA)
}

is_few_counts <- function(value) {
  is_whole(value) && diff(range(value)) < 8
}

# The twenty commonest values.
category_bins <- function(value, laws) {
  found <- distinct_values(value)
  x <- found$values[rank(-tabulate(found$index), ties.method = "first") <= 20L]
  list(
    x = x, bin = match(value, x), fitted = by_law(laws, nonzero_density, x),
    xlab = "Value", ylab = "Probability, if not 0"
  )
}

size_bins <- function(value, laws) {
  size <- vapply(value, NROW, 0L)
  x <- seq_len(max(size))
  fitted <- by_law(laws, function(law) {
    drawn <- with_seed(1L, law_draw_nonzero(law, 5000L))
    tabulate(vapply(drawn, NROW, 0L), length(x)) / length(drawn)
  })
  list(
    x = x, grid = x, bin = size, fitted = fitted, xlab = "Number of elements",
    ylab = "Probability, if not 0"
  )
}

# The far tails are left out, as they would squeeze the rest into one bin.
number_bins <- function(value, laws) {
  ends <- stats::quantile(value, c(0.005, 0.99), type = 1L, names = FALSE)
  whole <- is_whole(value)
  if (whole) {
    width <- ceiling((diff(ends) + 1) / 30)
    breaks <- ends[1L] - 0.5 + width * (0:ceiling((diff(ends) + 1) / width))
    grid <- unique(round(seq(ends[1L], ends[2L], length.out = 300L)))
  } else {
    ends <- ends + if (diff(ends) == 0) c(-0.5, 0.5) else 0
    bins <- min(ceiling(2 * (length(value) / length(laws))^(1 / 3)), 40)
    width <- diff(ends) / bins
    breaks <- ends[1L] + width * (0:bins)
    grid <- seq(ends[1L], ends[2L], length.out = 300L)
  }
  x <- breaks[-1L] - width / 2
  list(
    x = replace(x, whole & x == 0, NA), width = width,
    bin = findInterval(value, breaks),
    grid = grid, fitted = by_law(laws, nonzero_density, grid), xlab = "Value",
    ylab = paste0(if (whole) "Probability" else "Density", ", if not 0")
  )
}
