# Fitted laws over the data. A panel has `fitted` and `seen`, matrices with a
# named column per class, and a row for each of `grid` and of `x`. Without a
# `grid` it is a bar chart, whose rows `x` names unless there is only one.

plot_fitted_laws <- function(fit, layer, ...) {
  panels <- fitted_panels(fit, layer)
  if (length(panels) > 1L) {
    old <- arrange_panels(length(panels))
    on.exit(graphics::par(old))
  }
  lapply(panels, draw_fitted_panel, shown_classes(fit)$within, ...)
}

fitted_panels <- function(fit, layer = NULL) {
  table <- class_table(fit)
  classes <- shown_classes(fit)$number
  layers <- unname(fit_layers(fit, table))[chosen_layers(fit$data, layer)]
  panels <- lapply(layers, function(layer) {
    data <- classed_rows(fit, layer$data, table)
    shown <- data$rows$class %in% classes
    rows <- take_records(data$rows, shown)
    rows$class <- match(rows$class, classes)
    layer$names <- names(table$laws)[classes]
    pairs <- lapply(classes, class_sampler(fit, table), typical_pairs)
    presence <- presence_panel(layer, rows, data$pairs[classes], pairs)
    details <- Filter(Negate(is.null), list(
      if (is_temporal(layer$data)) spell_panel(layer, rows, pairs),
      fitted_value_panel(layer, rows, pairs)
    ))
    informative <- length(details) == 0L || any(presence$seen < 1, na.rm = TRUE)
    lapply(c(if (informative) list(presence), details), c, main = layer$name)
  })
  do.call(c, panels)
}

# The classes of the eight largest blocks, four to a side if there are two, and
# whether each is singled out: those within a block, or of the first row block.
shown_classes <- function(fit) {
  sides <- fit_side_blocks(fit)
  sides <- lapply(sides, utils::head, 8L / length(sides))
  classes <- class_table(fit)$index[sides[[1L]], rev(sides)[[1L]], drop = FALSE]
  number <- sort(unique(c(classes)))
  special <- if (is.null(fit$sides)) diag(classes) else classes[1L, ]
  list(number = number, within = number %in% special)
}

# A matrix with a column for each class, from its typical `pairs`.
by_class <- function(layer, pairs, f) {
  columns <- do.call(cbind, lapply(pairs, f))
  `colnames<-`(columns, layer$names)
}

# `count` of the `pairs`, as they would come up among those that interact.
typical_links <- function(layer, pairs, count) {
  pairs <- spread_over_snapshots(layer$parts, pairs)
  linked <- link_probability(layer$parts, pairs, layer$data[["snapshots"]])
  total <- cumsum(weight_shares(linked))
  take_records(pairs, findInterval((seq_len(count) - 0.5) / count, total) + 1L)
}

presence_panel <- function(layer, rows, counts, pairs) {
  active <- which(!is.na(rows$value))
  if (is_temporal(layer$data)) {
    pair <- data.table::rleid(rows$from[active], rows$to[active])
    active <- active[diff(c(0L, pair)) > 0L]
  }
  fitted <- by_class(layer, pairs, function(pairs) {
    mean(link_probability(layer$parts, pairs, layer$data[["snapshots"]]))
  })
  list(
    fitted = fitted,
    seen = rbind(tabulate(rows$class[active], length(counts)) / counts),
    xlab = "Pairs", ylab = "Share that interact"
  )
}

# Is the far tail of these positive numbers beyond ten times their median?
has_heavy_tail <- function(x) {
  marks <- stats::quantile(x, c(0.5, 0.99), type = 1L, names = FALSE)
  min(x) > 0 && marks[2L] > 10 * marks[1L]
}

spell_panel <- function(layer, rows, pairs) {
  snapshots <- layer$data$snapshots
  seen <- whole_spells(rows, snapshots)
  if (length(seen$span) == 0L) {
    return(NULL)
  }
  longest <- min(max(stats::quantile(seen$span, 0.99, type = 1L), 3L), 1000L)
  x <- seq_len(longest)
  fitted <- by_class(layer, pairs, function(pairs) {
    pairs <- typical_links(layer, pairs, typical_pairs)
    if (is.null(layer$parts[["duration"]])) {
      return(mean(persistence_of(layer$parts, pairs))^(x - 1L))
    }
    drawn <- with_seed(1L, draw_pair_spells(layer$parts, pairs, snapshots))
    spells <- list(
      span = drawn$end - drawn$start + 1L, ended = drawn$end < snapshots,
      class = 1L
    )
    share_lasting(spells, longest, 1L)
  })
  list(
    x = x, seen = share_lasting(seen, longest, length(pairs)), grid = x,
    fitted = fitted, log = has_heavy_tail(seen$span), xlab = "Snapshots",
    ylab = "Share of spells lasting"
  )
}

# The `span` and `class` of each run of snapshots that are on, whatever their
# values, and whether it was seen to have `ended`.
whole_spells <- function(rows, snapshots) {
  on <- !is.na(rows$value)
  count <- length(on)
  touches <- c(
    rows$from[-1L] == rows$from[-count] & rows$to[-1L] == rows$to[-count] &
      rows$start[-1L] == rows$end[-count] + 1L,
    FALSE
  )
  joined <- on & touches & c(on[-1L], FALSE)
  last <- which(on & !joined)
  list(
    span = rows$end[last] - rows$start[on & !c(FALSE, joined[-count])] + 1L,
    ended = !touches[last] & rows$end[last] < snapshots,
    class = rows$class[last]
  )
}

# Kaplan and Meier's estimate, since time or observation may end before a spell.
share_lasting <- function(spells, longest, classes) {
  span <- pmin(spells$span, longest)
  tally <- \(x) class_histogram(span, longest, spells$class, classes, x)
  endings <- tally(spells$ended)
  went_on <- apply(tally(1), 2L, \(x) rev(cumsum(rev(x))) - x)
  going_on <- went_on / (went_on + endings)
  going_on[is.nan(going_on)] <- NA
  rbind(1, apply(going_on, 2L, cumprod))[seq_len(longest), , drop = FALSE]
}
