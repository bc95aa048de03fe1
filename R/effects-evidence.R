# What it costs to integrate a regression's effects out.
#
# Node effects are estimated under a normal prior. Where their true law is
# skewed or bounded, a few blocks of rising activity would describe it better,
# and so pass for structure. The evidence therefore allows the effects any of a
# family of laws with one mode. Separate modes are still blocks.

# The points on which effects are integrated, and those for the blocks' means.
effect_points <- 96L
mean_points <- 24L

# Values are rounded to this many steps per standard deviation, or per factor of
# e, so that nodes and pairs fall into few kinds. The error is at most 2%.
steps_per_log <- 25

rounded_index <- function(x, steps = steps_per_log) {
  distinct_values(round(steps * c(x)))$index
}

#' The price of the effects, and the node terms that go with it
#'
#' @param regression From [with_means_moved()], or from [fit_effects()] if no
#'   block has a mean of its own.
#' @return The `cost`, which is taken from the log-likelihood at the mode; the
#'   effective number of parameters, `df`; and the `node_terms`.
#' @noRd
effects_evidence <- function(regression, seen) {
  groups <- effect_groups(seen)
  groups <- Map(
    effect_group, groups, regression$variance[seq_along(groups)],
    histogram_evidence(regression, seen),
    MoreArgs = list(regression = regression)
  )
  if (seen$directed && seen$active) {
    groups[[2L]] <- given_senders(groups[[2L]], groups[[1L]], regression$family)
  }
  found <- lapply(groups, group_evidence, regression$family, seen$n)
  laplace <- function(at, variance) {
    information <- pmax(regression$information[at], 0)
    sum(log1p(information * variance) + regression$parameters[at]^2 / variance)
  }
  # The covariates' effects and the spread pay as in BIC.
  fixed <- seen$terms + regression$free
  counted <- regression$family == "normal" | seen$value != 0
  size <- sum(counted & !is.na(seen$value))
  twice <- laplace(regression$at$slope, 1) + fixed * log(max(size, 1)) +
    laplace(regression$at$levels, regression$variance[3L]) +
    log(max(length(regression$levels), 1L))
  list(
    cost = sum_of(found, "cost") + twice / 2, df = regression$effective + fixed,
    node_terms = Filter(length, lapply(found, `[[`, "node_term"))
  )
}

# The effects `at` some places, whose normal prior has this `variance`. Each is
# its block's `mean` plus its `own` deviation. The evidence of a `histogram` of
# their degrees competes with that of their law, whose variance pays as in BIC.
effect_group <- function(at, variance, histogram, regression) {
  list(
    at = at, variance = variance, histogram = histogram,
    nodes = lapply(regression$nodes, `[`, at),
    mean = regression$means[at] %||% 0,
    own = regression$deviations[at] - regression$moved[at] %||% 0,
    reliability = regression$reliability[at], price = log(length(at)) / 2
  )
}

group_evidence <- function(group, family, n) {
  nodes <- group$nodes
  mean <- group$mean
  own <- group$own
  sd <- sqrt(group$variance)
  ends <- range(own + mean) + c(-4, 4) * sd
  step <- diff(ends) / effect_points
  # A sum over points is within 0.2% of a normal integral of this width or more.
  narrowest <- 0.6 * step
  sd <- max(sd, narrowest)
  grid <- seq(min(own) - 4 * sd, max(own) + 4 * sd, by = step)
  kinds <- effect_likelihoods(nodes, own, family, grid, sd, narrowest)
  prior <- unimodal_prior(kinds, grid / sd)
  marginal <- log_marginals(kinds, prior_weights(prior$shape, grid / sd))
  price <- group$price + prior$cost
  if (group$histogram > sum(marginal[kinds$index]) - price) {
    return(list(cost = -group$histogram - sum(kinds$peak)))
  }
  cost <- price - sum(kinds$peak)
  reliability <- group$reliability
  if (is.null(reliability)) {
    return(list(cost = cost - sum(marginal[kinds$index])))
  }
  grid <- seq(ends[1L], ends[2L], by = step)
  fitted <- stats::quantile(mean, 0:mean_points / mean_points, FALSE, FALSE, 1L)
  points <- unique(c(
    mean(mean), fitted,
    seq(ends[1L] + 3 * sd, ends[2L] - 3 * sd, length.out = mean_points)
  ))
  totals <- effect_likelihoods(
    nodes, own + mean, family, grid, sd, narrowest, reliability
  )
  table <- log_marginals(
    totals, prior_weights(prior$shape, outer(grid, points, "-") / sd)
  )
  pooled <- which.max(colSums(table * totals$count * totals$weight))
  # The means vary as much as single nodes do.
  spread <- sd^2 + mean((mean - mean(mean))^2)
  node <- (group$at - 1L) %% n + 1L
  list(
    cost = cost - sum(
      reliability * table[totals$index, pooled] +
        (1 - reliability) * marginal[kinds$index]
    ),
    node_term = list(
      log_prior = -(points - points[pooled])^2 / (2 * spread),
      kind = replace(rep.int(1L, n), node, totals$index + 1L),
      table = t(rbind(0, totals$weight * cbind(
        table - table[, pooled], spread / (sd^2 + 1 / totals$information)
      )))
    )
  )
}

#' The likelihood of each kind of node on a grid of effects
#'
#' It is that of a normal value, or of a Poisson count with the node's own
#' events. One that is narrower than `narrowest` is widened.
#'
#' @param nodes The derivatives of the likelihood at the effects `value`.
#' @return For each node the `index` of its kind, and the `peak` of its
#'   log-likelihood above that at `value`. For each kind its `count`, `weight`
#'   and `information`, and its `likelihood` over exp(`scale`) times its peak.
#' @noRd
effect_likelihoods <- function(nodes, value, family, grid, sd, narrowest,
                               weight = 1) {
  own <- if (family == "normal") {
    information <- pmax(nodes$information, 1e-8)
    shift <- (nodes$events - nodes$expected) / information
    list(
      shift = shift, peak = information * shift^2 / 2,
      information = information, saturation = 0 * shift
    )
  } else {
    count_likelihoods(nodes, family == "presence")
  }
  traits <- list((value + own$shift) / sd, log(own$information), own$saturation)
  # A marginal bends a tenth as much along the last two, so a third as many
  # steps leave the same error in a kind's mean.
  steps <- steps_per_log / c(1, 3, 3)
  kinds <- distinct_rows(Map(rounded_index, traits, steps))
  count <- tabulate(kinds$index)
  table <- do.call(cbind, c(traits, list(weight)))
  means <- sum_by_group(table, kinds$index, length(count)) / count
  information <- exp(means[, 2L])
  kept <- 1 / pmax(information * narrowest^2, 1)
  curves <- .Call(C_effect_curves, list(
    normal = family == "normal", mode = sd * means[, 1L],
    information = kept * information, saturation = means[, 3L]
  ), grid)
  list(
    index = kinds$index, peak = own$peak, count = count, weight = means[, 4L],
    information = information, likelihood = curves$likelihood,
    scale = curves$top + log(kept) / 2
  )
}

# At a distance d from the present effect, a node's log-likelihood has risen by
# events * saturating(d) - expected * (exp(d) - 1). A link says less the surer
# it is, and the `saturation` gives this curve the node's information.
count_likelihoods <- function(nodes, saturates) {
  events <- pmax(nodes$events, 1e-8)
  expected <- pmax(nodes$expected, 1e-8)
  saturation <- if (saturates) {
    pmax(nodes$information - expected, 0) / events
  } else {
    0 * events
  }
  shift <- log(events / expected) / (1 + saturation)
  list(
    shift = shift, saturation = saturation,
    peak = events * saturating(shift, saturation) - expected * expm1(shift),
    information = expected * exp(shift) * (1 + saturation)
  )
}

saturating <- function(x, rate) {
  rate <- pmax(rate, 1e-8)
  -expm1(pmin(-rate * x, 200)) / rate
}

# A column of `weights` is a prior on the grid.
log_marginals <- function(kinds, weights) {
  log(pmax(kinds$likelihood %*% weights, 1e-300)) + kinds$scale
}

# The logarithm of a prior is concave: a normal's, less a quartic on either side
# of 0. `z` is in standard deviations.
prior_basis <- function(z) {
  quartic <- -(z^2)^2 / 24
  cbind(z, -z^2 / 2, quartic * (z < 0), quartic * (z > 0))
}

prior_weights <- function(shape, z) {
  logs <- matrix(prior_basis(c(z)) %*% shape, NROW(z))
  weights <- exp(logs - rep(row_maxima(t(logs)), each = nrow(logs)))
  weights / rep(colSums(weights), each = nrow(logs))
}

# The `shape` of highest evidence, and the `cost` of its two quartics, which pay
# as in BIC.
unimodal_prior <- function(kinds, z) {
  basis <- prior_basis(z)
  nodes <- sum(kinds$count)
  last <- NULL # optim() asks for the value and the gradient at each shape.
  at <- function(shape) {
    if (!identical(shape, last$shape)) {
      logs <- drop(basis %*% shape)
      prior <- proportions(exp(logs - max(logs)))
      marginal <- pmax(drop(kinds$likelihood %*% prior), 1e-300)
      last <<- list(shape = shape + 0, prior = prior, marginal = marginal)
    }
    last
  }
  evidence <- \(shape) sum(kinds$count * log(at(shape)$marginal))
  gradient <- function(shape) {
    own <- at(shape)
    support <- drop(crossprod(kinds$likelihood, kinds$count / own$marginal))
    drop(crossprod(basis, own$prior * (support - nodes)))
  }
  normal <- c(0, 1, 0, 0)
  best <- stats::optim(
    normal, evidence, gradient,
    method = "L-BFGS-B", lower = c(-Inf, 0, 0, 0),
    control = list(fnscale = -nodes, factr = 1e10)
  )
  if (best$value - log(nodes) > evidence(normal)) {
    return(list(shape = best$par, cost = log(nodes)))
  }
  list(shape = normal, cost = 0)
}
