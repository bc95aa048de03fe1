# Terms in which a new node has an effect of its own: the logarithm of its
# activity, or its level. It is integrated out under a normal prior.

# The effect is integrated out with each partner's block averaged over. At its
# mean, the cells then go to block_scores(), which sums those blocks out.
activity_scorer <- function(term, observed, listed, links) {
  prior <- effect_prior(term, links)
  part <- part_by_row(term, observed$old, links$peers)
  row <- seq_along(observed$cell)
  nodes <- seq_len(links$count)
  as_field <- if (part$kind == "rate") exp else identity
  function(block) {
    pairs <- oriented_pairs(term, row, row, block, observed$block)
    seen <- function(effect) {
      part[[term$way]] <- as_field(effect)[observed$new]
      observed$times * bounded(part_log_density(part, pairs, observed$value))
    }
    by_node <- \(x) sums_by(observed$share * x, observed$new, nodes)
    silence <- silent_likelihood(term, block, listed, links, prior)
    found <- integrate_effect(
      \(effect) by_node(seen(effect)) + silence(effect), prior, links$count
    )
    at_mean <- seen(found$mean)
    list(
      cell = sums_by(at_mean, observed$cell, listed),
      node = found$log_integral - by_node(at_mean)
    )
  }
}

# A new node has an effect on each category. They are too many to integrate
# out, and take their likeliest values under gamma priors as wide as those of
# effect_prior().
preference_scorer <- function(term, observed, listed, links) {
  part <- part_on_nodes(term$part, observed$old)
  row <- seq_along(observed$cell)
  effects <- log(term$part[[term$way]][links$peers, , drop = FALSE] + 1e-100)
  variance <- colMeans(sweep(effects, 2L, colMeans(effects))^2)
  shape <- rep(1 / pmax(4 * variance, 1), each = links$count)
  by_node <- \(x) sum_by_group(observed$share * x, observed$new, links$count)
  seen <- by_node(observed$times * outer(
    category_positions(part, observed$value), seq_len(ncol(effects)), "=="
  ))
  function(block) {
    pairs <- oriented_pairs(term, row, row, block, observed$block)
    own <- array(1, dim(seen))
    for (step in seq_len(preference_steps)) {
      part[[term$way]] <- own[observed$new, , drop = FALSE]
      expected <- by_node(observed$times * category_chances(part, pairs))
      own <- (seen + shape) / (expected / own + shape)
    }
    part[[term$way]] <- own[observed$new, , drop = FALSE]
    density <- bounded(part_log_density(part, pairs, observed$value))
    list(
      cell = sums_by(observed$times * density, observed$cell, listed),
      node = rowSums(shape * (log(own) - own))
    )
  }
}

# Each step of that fixed point closes most of the gap that remains.
preference_steps <- 10L

# The prior is twice as wide as the effects of the new node's `peers`, since it
# may be more or less active than any that was fitted. It is no narrower than a
# factor of e in activity, or than the spread of one pair's value.
effect_prior <- function(term, links) {
  part <- term$part
  effects <- part[[term$way]][links$peers]
  least <- 1
  if (part$kind == "rate") {
    effects <- log(c(effects[effects > 0], if (!any(effects > 0)) 1))
  } else {
    errors <- part[["errors"]]
    sd <- stats::median(part$sd, na.rm = TRUE)
    line <- broken_line(c(-sd, sd), errors$score, errors$residual)
    least <- diff(line$value) / 2 * stats::median(part$sending_scale) *
      stats::median(part$receiving_scale)
  }
  centre <- mean(effects)
  spread <- sqrt(mean((effects - centre)^2))
  list(mean = centre, sd = max(2 * spread, least))
}

# The part with a pair of nodes for each row: the `old` one, and a new one whose
# scale is the median of its peers'.
part_by_row <- function(term, old, peers) {
  part <- part_on_nodes(term$part, old)
  scale <- paste0(term$way, "_scale")
  if (!is.null(part[[scale]])) {
    part[[scale]][] <- stats::median(term$part[[scale]][peers])
  }
  part
}

# A function of the effects: the log-likelihood of each new node's silent pairs.
# It is that of silence with everyone, less that of the pairs with a row.
silent_likelihood <- function(term, block, listed, links, prior) {
  part <- term$part
  if (term$silent == 0 || part$kind != "rate") {
    return(\(effect) 0)
  }
  part[[term$way]] <- 1
  base_rate <- function(partner, others) {
    old <- links$old[partner]
    event_rate(part, oriented_pairs(term, 1L, old, block, others))
  }
  likely <- links$likely
  everyone <- total_silence(
    part, base_rate(likely$node, likely$block), likely$share, prior
  )
  cells <- take_records(links$cells, listed)
  new <- links$new[cells$pair]
  rate <- base_rate(links$partner[cells$pair], cells$block)
  function(effect) {
    stored <- cells$share * log_no_event(part, rate * exp(effect)[new])
    term$silent * pmin(everyone(effect) - sums_by(stored, new, effect), 0)
  }
}

# The weighted sum of log_no_event() over the `rate`s, as a function of one
# effect. Its logarithm is linear without frailty and smooth with it, so a
# spline through rates that are pooled to within 2% stands for it.
total_silence <- function(part, rate, weight, prior) {
  if (part$frailty == 0) {
    total <- sum(weight * rate)
    return(\(effect) -total * exp(effect))
  }
  pooled <- rowsum(cbind(weight, weight * rate), round(log(rate) / 0.02))
  weight <- pooled[, 1L]
  knots <- prior$mean + seq(-12, 12, by = 0.25)
  logs <- log_no_event(part, outer(pooled[, 2L] / weight, exp(knots)))
  total <- pmax(-colSums(weight * logs), .Machine$double.xmin)
  curve <- stats::splinefun(knots, log(total), method = "natural")
  \(effect) -exp(curve(effect))
}

#' Integrate over each new node's effect
#'
#' By the trapezoidal rule, on a grid for each node that is moved and narrowed
#' until it suits the posterior. No derivative is needed, which a part with
#' `errors` would not have.
#' @param likelihood Function of the effects: the log-likelihood of each node.
#' @return The `log_integral` and the posterior `mean`, for each node.
#' @noRd
integrate_effect <- function(likelihood, prior, count) {
  offsets <- -5:5
  centre <- rep(prior$mean, count)
  step <- rep(prior$sd, count)
  for (round in seq_len(30L)) {
    grid <- centre + outer(step, offsets)
    joint <- matrix(apply(grid, 2L, likelihood), count) +
      stats::dnorm(grid, prior$mean, prior$sd, log = TRUE)
    top <- row_maxima(joint)
    weight <- exp(joint - top)
    total <- rowSums(weight)
    log_integral <- top + log(total * step)
    centre <- rowSums(weight * grid) / total
    sd <- sqrt(rowSums(weight * (grid - centre)^2) / total)
    # The rule is within 0.1% for a normal curve at steps of up to 1.6 sd.
    cut_off <- pmax(weight[, 1L], weight[, length(offsets)]) > 0.01
    coarse <- step > 1.6 * sd
    if (!any(cut_off | coarse)) {
      break
    }
    finer <- ifelse(coarse, pmax(sd, step / 4), step)
    step <- ifelse(cut_off, 1.5 * step, finer)
  }
  list(log_integral = log_integral, mean = centre)
}
