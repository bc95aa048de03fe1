# The empirical family. Values fall in fine bins, whose pooled shape makes this
# a likelihood of the raw values. Each class departs from that shape in a few
# parameters: in the mean and spread of its normal scores, in steps, or by a
# polynomial. All three depend on the values' ranks alone.

step_counts <- c(2L, 4L, 8L, 16L)

# A polynomial of this degree can add a second mode, and a tail on each side.
smooth_degree <- 6L

# With fewer distinct values than this, no density is fitted to them.
fewest_continuous <- 20L

# The normal score of each value's mid-rank.
normal_scores <- function(counts) {
  stats::qnorm(mid_ranks(counts))
}

# Cuts sorted values into at most `most` runs, even in normal score up to
# `reach`. Few values get a run each.
score_runs <- function(counts, most, reach) {
  if (length(counts) <= most) {
    return(seq_along(counts))
  }
  run <- ceiling((normal_scores(counts) + reach) / (2 * reach) * most)
  run <- pmin(pmax(run, 1), most)
  match(run, unique(run))
}

# The fine bins of a variable's non-zero values. Their number grows as the cube
# root of the observations, as suits a histogram, and the last has about three.
fine_bins <- function(view) {
  variable <- view$variable
  rows <- which(variable$values != 0 & view$counts > 0)
  x <- variable$values[rows]
  size <- sum(view$counts[rows])
  most <- if (is.null(variable$levels)) max(32, 3 * size^(1 / 3)) else Inf
  reach <- max(1, stats::qnorm(1 - min(0.5, 3 / size)))
  bin <- score_runs(view$counts[rows], ceiling(most), reach)
  breaks <- bin_breaks(variable, x, which(diff(bin) > 0L))
  counts <- sum_by_group(view$counts[rows], bin, max(bin))[, 1L]
  widths <- diff(breaks) / if (variable$unit > 0) variable$unit else 1
  # Between values of both signs lies 0, which no weight can be.
  hollow <- variable$unit > 0 & diff(breaks >= 0) > 0
  atoms <- max(bin) == length(x) &&
    (variable$unit != 1 || !is.null(variable$levels)) &&
    (variable$unit > 0 || length(x) < fewest_continuous)
  if (atoms && variable$unit == 0) {
    widths <- 1
  }
  list(
    rows = rows, bin = bin, breaks = breaks, counts = counts,
    atoms = if (atoms) x, nonzero = 1 - hollow / widths,
    log_likelihood = sum(counts * log(counts / size / (widths - hollow)))
  )
}

# `last` is the last value of each bin but the highest.
bin_breaks <- function(variable, x, last) {
  unit <- variable$unit
  if (unit > 0) {
    x <- round(x / unit)
    return(unit * c(x[1L] - 1, x[last] + diff(x)[last] %/% 2, max(x)))
  }
  ends <- range(x, variable$raw[variable$raw != 0], na.rm = TRUE)
  gaps <- if (length(x) > 1L) diff(x)[c(1L, length(x) - 1L)] else abs(x)
  ends <- ends + c(-1, 1) * gaps / 2
  c(ends[1L], x[last] / 2 + x[last + 1L] / 2, ends[2L])
}

binned_law <- function(variable, bins, weights) {
  if (!is.null(variable$levels)) {
    names(weights) <- variable$levels[bins$atoms]
    return(law_categorical(weight_shares(weights)))
  }
  if (!is.null(bins$atoms)) {
    return(value_table_law(bins$atoms, weights))
  }
  if (variable$unit == 1) {
    return(new_law(
      "histogram",
      breaks = bins$breaks, prob = weight_shares(weights / bins$nonzero),
      discrete = TRUE
    ))
  }
  # On another grid a value stands for the interval around it.
  new_law(
    "histogram",
    breaks = bins$breaks + variable$unit / 2, prob = weight_shares(weights),
    discrete = FALSE
  )
}

# The one to start from comes first, since without blocks they are all alike.
empirical_components <- function(view, role) {
  bins <- fine_bins(view)
  size <- length(bins$counts)
  ordered <- is.null(view$variable$levels)
  groupings <- lapply(if (ordered) rev(step_counts) else Inf, function(most) {
    # Max's (1960) least-squares quantisers of a normal law reach about so far.
    score_runs(bins$counts, most, reach = 1.2 + 0.35 * log2(most))
  })
  shapes <- lapply(unique(groupings), stepped_shape, bins)
  if (ordered && size > step_counts[2L]) {
    scores <- list(score_shape(view, bins))
    shapes <- c(scores, shapes, smooth_shapes(view, bins))
  }
  lapply(shapes, empirical_component, view, role, bins)
}

# A shape has `terms` with a row per non-zero value, and gives the `weights` of
# the bins from their coefficients. The pooled shape is charged as AIC would: a
# family of laws is preferred when it passes a test of fit against that shape.
empirical_component <- function(shape, view, role, bins) {
  variable <- view$variable
  terms <- lapply(shape$statistics, function(statistics) {
    table <- matrix(0, length(variable$values), ncol(statistics))
    table[bins$rows, ] <- statistics
    model_term(shape$kind, table)
  })
  free <- length(bins$counts) - 1
  overstated <- shape$overstated %||% \(labelling) 0
  component <- new_component(
    role, if (is.null(variable$levels)) "empirical" else "categorical",
    variable, terms,
    laws_by_class(\(x) binned_law(variable, bins, shape$weights(x))),
    null = bins$log_likelihood - overstated(view$labelling),
    cost = free + log(sum(bins$counts)),
    df = max(free - sum(vapply(shape$statistics, ncol, 0L) - 1), 0)
  )
  if (!is.null(shape$overstated)) {
    component$refit <- function(labelling) {
      view$labelling <- labelling
      empirical_component(shape, view, role, bins)
    }
  }
  c(component, shape = shape$name)
}

stepped_shape <- function(group, bins) {
  groups <- max(group, 2L)
  inside <- bins$counts / sum_by_group(bins$counts, group, groups)[group]
  list(
    name = paste(groups, "steps"), kind = "categorical",
    statistics = list(outer(group[bins$bin], seq_len(groups), "==")),
    weights = \(log_prob) exp(log_prob)[group] * inside
  )
}

# The first two moments of a standard normal variable within consecutive
# intervals that have these counts. Tied values thus cannot shrink a variance.
score_moments <- function(counts) {
  ends <- stats::qnorm(c(0, cumsum(counts)) / sum(counts))
  density <- stats::dnorm(ends)
  shares <- counts / sum(counts)
  cbind(
    1, -diff(density) / shares,
    1 - diff(ifelse(is.finite(ends), ends * density, 0)) / shares
  )
}

score_shape <- function(view, bins) {
  ends <- stats::qnorm(c(0, cumsum(bins$counts)) / sum(bins$counts))
  list(
    name = "scores", kind = "normal",
    statistics = list(score_moments(view$counts[bins$rows])),
    weights = function(coefficients) {
      law <- normal_parameters(coefficients)
      pmax(diff(stats::pnorm(ends, law$mean, law$sd)), 1e-12)
    }
  )
}

# Neyman's smooth alternative: the pooled shape times a polynomial. Many pairs
# can hold a signal so faint that steps would drown it. Its terms hold only for
# small departures, so `overstated(labelling)` gives their error.
smooth_shapes <- function(view, bins) {
  blocks <- sum(view$labelling$blocks)
  if (all(view$labelling$blocks == 1L) || blocks > most_spectral_blocks) {
    return(NULL)
  }
  variable <- view$variable
  basis <- score_polynomials(bins$counts, smooth_degree)
  # No bin may have under a twentieth of its pooled share.
  weights <- \(tilt) bins$counts * pmax(1 + basis %*% tilt, 0.05)
  overstated <- function(labelling) {
    bin <- bins$bin[match(seq_along(view$counts), bins$rows)][variable$index]
    read <- which(!is.na(bin))
    ends <- position_ends(view$frame, variable$owner[read] %||% read)
    cells <- block_classes(labelling$blocks, "full", view$frame$directed)
    counts <- class_histogram(
      bin[read], nrow(basis),
      at_blocks(cells, labelled_pairs(ends, labelling$labels)),
      max(cells, na.rm = TRUE), variable$times[read] %||% 1
    )
    counts <- counts[, colSums(counts) > 0, drop = FALSE]
    tilts <- crossprod(basis, proportions(counts, 2L))
    ratios <- proportions(weights(tilts), 2L) / weight_shares(bins$counts)
    working <- sum(colSums(counts) * colSums(tilts^2)) / 2
    max(working - sum(counts * log(ratios)), 0)
  }
  list(list(
    name = "smooth", kind = "location", overstated = overstated,
    statistics = lapply(asplit(basis, 2L), \(x) cbind(1, x[bins$bin])),
    weights = \(coefficients) drop(weights(coefficients[c(FALSE, TRUE)]))
  ))
}
