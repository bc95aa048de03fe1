# The empirical family. Values fall in fine bins, and the bins in a few groups.
# Each class has its own probabilities for the groups. The shape inside a group
# is common to all classes: it says nothing of the blocks, but makes this a
# likelihood of the raw values.

histogram_resolutions <- c(2L, 4L, 8L, 16L, 32L)

# The normal score of each value's mid-rank.
normal_scores <- function(counts) {
  stats::qnorm((cumsum(counts) - counts / 2) / sum(counts))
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

# The fine bins of a variable's non-zero values.
fine_bins <- function(variable, pooled) {
  rows <- nonzero_rows(variable)
  x <- variable$values[rows]
  size <- sum(pooled[rows])
  most <- if (is.null(variable$levels)) max(32, 3 * size^(1 / 3)) else Inf
  reach <- max(1, stats::qnorm(1 - min(0.5, 3 / size)))
  bin <- score_runs(pooled[rows], ceiling(most), reach)
  last <- which(diff(bin) > 0L)
  inner <- x[last] / 2 + x[last + 1L] / 2
  breaks <- if (variable$discrete) {
    c(x[1L] - 1, floor(inner), x[length(x)])
  } else {
    ends <- range(x, variable$raw[variable$raw != 0], na.rm = TRUE)
    gaps <- if (length(x) > 1L) diff(x)[c(1L, length(x) - 1L)] else abs(x)
    padding <- c(-1, 1) * gaps / 2
    c(ends[1L] + padding[1L], inner, ends[2L] + padding[2L])
  }
  list(
    rows = rows, bin = bin, breaks = breaks,
    counts = sum_by_group(pooled[rows], bin, max(bin))[, 1L]
  )
}

# Empirical parts at each useful resolution, the one to start from first.
histogram_parts <- function(frame, name) {
  variable <- frame$variables[[name]]
  bins <- fine_bins(variable, pooled_counts(frame, variable))
  size <- sum(bins$counts)
  wanted <- if (is.null(variable$levels)) histogram_resolutions else Inf
  wanted <- wanted[order(abs(log(wanted / size^0.28)))]
  groupings <- unique(lapply(wanted, function(most) {
    score_runs(bins$counts, most, reach = 1.2 + log2(most) * 0.35)
  }))
  lapply(groupings, function(group) histogram_part(name, variable, bins, group))
}

histogram_part <- function(name, variable, bins, group) {
  groups <- max(group)
  pooled <- sum_by_group(bins$counts, group, groups)[, 1L]
  inside <- bins$counts / pooled[group]
  log_shape <- (log(inside) - log(diff(bins$breaks)))[bins$bin]
  of_value <- group[bins$bin]
  prior <- (1 + groups * pooled / sum(pooled)) / 4
  # The common shape is charged as AIC would: a family of laws is preferred
  # exactly when it passes a test of fit against that shape.
  common <- length(group) - 1 - dirichlet_fit(as.matrix(pooled), prior)$penalty
  part <- pooled_part("empirical", "weights", name, function(totals, sides) {
    counts <- sum_by_group(totals[bins$rows, , drop = FALSE], of_value, groups)
    fit <- dirichlet_fit(counts, prior)
    log_density <- array(0, dim(totals))
    log_density[bins$rows, ] <- fit$log_prob[of_value, ] + log_shape
    list(
      log_density = log_density,
      df = (groups - 1) * ncol(totals) + length(group) - groups,
      penalty = fit$penalty + common,
      laws = function() {
        lapply(seq_len(ncol(totals)), function(class) {
          prob <- exp(fit$log_prob[group, class]) * inside
          empirical_law(variable, bins, prob / sum(prob))
        })
      }
    )
  })
  c(part, resolution = groups)
}

empirical_law <- function(variable, bins, prob) {
  if (!is.null(variable$levels)) {
    return(law_categorical(stats::setNames(prob, variable$levels)))
  }
  law_histogram(bins$breaks, prob, discrete = variable$discrete)
}
