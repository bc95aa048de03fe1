# The empirical family. Values fall in fine bins, whose pooled shape makes this
# a likelihood of the raw values. Each class departs from that shape in a few
# parameters: in steps, over groups of bins, or smoothly.

histogram_resolutions <- c(2L, 4L, 8L, 16L, 32L)
smooth_degrees <- c(4L, 2L, 6L)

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

# Empirical parts at each useful resolution, the one to start from first. Many
# pairs can hold a signal so faint that the noise of steps would drown it.
histogram_parts <- function(frame, name) {
  variable <- frame$variables[[name]]
  bins <- fine_bins(variable, pooled_counts(frame, variable))
  size <- sum(bins$counts)
  ordered <- is.null(variable$levels)
  wanted <- if (ordered) histogram_resolutions else Inf
  wanted <- wanted[order(abs(log(wanted / size^0.28)))]
  groupings <- unique(lapply(wanted, function(most) {
    score_runs(bins$counts, most, reach = 1.2 + log2(most) * 0.35)
  }))
  shapes <- lapply(groupings, stepped_shape, bins$counts)
  if (ordered && size > small_pairs) {
    degrees <- smooth_degrees[smooth_degrees < length(bins$counts) - 1L]
    shapes <- c(lapply(degrees, smooth_shape, bins$counts), shapes)
  }
  lapply(shapes, histogram_part, name, variable, bins)
}

# A shape has a `name`, its `df` per class, and `fit(counts)`, which gives the
# `log_prob` of each bin in each class and a `penalty`.
stepped_shape <- function(group, pooled) {
  groups <- max(group)
  in_group <- sum_by_group(pooled, group, groups)[, 1L]
  log_inside <- log(pooled / in_group[group])
  prior <- (1 + groups * in_group / sum(in_group)) / 4
  list(name = paste(groups, "steps"), df = groups - 1, fit = function(counts) {
    fit <- dirichlet_fit(sum_by_group(counts, group, groups), prior)
    fit$log_prob <- fit$log_prob[group, , drop = FALSE] + log_inside
    fit
  })
}

# The pooled shape times a polynomial, whose coefficients in an orthonormal
# basis are the class's moments, shrunk by a normal prior.
smooth_shape <- function(degree, pooled) {
  basis <- weight_features(pooled, FALSE, degree)
  precision <- 4
  list(name = paste("degree", degree), df = degree, fit = function(counts) {
    sizes <- colSums(counts)
    moments <- crossprod(counts, basis) / (sizes + precision)
    mass <- pooled * pmax(1 + tcrossprod(basis, moments), 0.05)
    list(
      log_prob = log(proportions(mass, 2L)),
      penalty = (precision * sum(moments^2) +
                   degree * sum(log1p(sizes / precision))) / 2
    )
  })
}

histogram_part <- function(shape, name, variable, bins) {
  size <- length(bins$counts)
  log_width <- log(diff(bins$breaks))
  # The pooled shape is charged as AIC would: a family of laws is preferred
  # exactly when it passes a test of fit against that shape.
  common <- size - 1 - shape$fit(as.matrix(bins$counts))$penalty
  part <- pooled_part("empirical", "weights", name, function(totals, sides) {
    counts <- sum_by_group(totals[bins$rows, , drop = FALSE], bins$bin, size)
    fit <- shape$fit(counts)
    log_density <- array(0, dim(totals))
    log_density[bins$rows, ] <- (fit$log_prob - log_width)[bins$bin, ]
    list(
      log_density = log_density, df = size - 1 + shape$df * (ncol(totals) - 1),
      penalty = fit$penalty + common,
      laws = function() {
        lapply(seq_len(ncol(totals)), function(class) {
          empirical_law(variable, bins, proportions(exp(fit$log_prob[, class])))
        })
      }
    )
  })
  c(part, shape = shape$name)
}

empirical_law <- function(variable, bins, prob) {
  if (!is.null(variable$levels)) {
    return(law_categorical(stats::setNames(prob, variable$levels)))
  }
  law_histogram(bins$breaks, prob, discrete = variable$discrete)
}
