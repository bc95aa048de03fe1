#' Normal weights around `level[i] + level[j] + mean[class]`
#'
#' Positive weights are taken on the log scale unless `logarithm` is `FALSE`,
#' so that activity multiplies them. A whole number stands for the interval
#' that rounds to it.
#' @noRd
activity_weight_part <- function(frame, marginal, logarithm = TRUE) {
  x <- pair_values(frame, marginal$variable)
  met <- !is.na(x) & x != 0
  logarithm <- logarithm && all(x[met] > 0)
  rounded <- frame$variables[[marginal$variable]]$discrete &&
    max(abs(x[met])) < 1e6
  weights <- weight_scale(x[met], rounded, logarithm)
  spread <- max(stats::sd(weights$y), 1e-8, na.rm = TRUE)
  prepare <- function(expected) {
    cells <- likely_cells(frame, expected$counts, met)
    own <- weight_scale(x[cells$pair], rounded, logarithm)
    c(cells, list(weights = own, spread = spread))
  }
  start <- function(data, previous) {
    estimate <- previous %||% list(
      level = numeric(frame$n), doubt = numeric(frame$n), variance = spread^2
    )
    if (length(estimate$mean) != data$classes) {
      estimate$mean <- rep(mean(weights$y), data$classes)
      estimate$sd <- rep(spread, data$classes)
    }
    estimate$moments <- cell_moments(estimate, data)
    estimate
  }
  log_density <- function(estimate) {
    level <- estimate$level[frame$pairs$from] + estimate$level[frame$pairs$to]
    table <- matrix(0, length(x), length(estimate$mean))
    for (class in seq_along(estimate$mean)) {
      table[met, class] <- weight_moments(
        weights, level[met] + estimate$mean[class], estimate$sd[class]
      )$log_density
    }
    table
  }
  name <- if (logarithm) "log-normal" else "normal"
  activity_part(name, marginal, prepare, start, weight_step, log_density)
}

# The weights `y` on the scale where they are normal, with the ends of their
# intervals if they are rounded, and else the Jacobian.
weight_scale <- function(x, rounded, logarithm) {
  transform <- if (logarithm) log else identity
  y <- transform(x)
  if (!rounded) {
    return(list(y = y, log_jacobian = -logarithm * y))
  }
  lower <- transform(x - 0.5)
  lower[logarithm & x == 1] <- -1e3 # 1 takes all that lies below.
  list(y = y, lower = lower, upper = transform(x + 0.5))
}

# The log density, and the mean (`residual`) and variance (`blur`) of what
# separates the unrounded weight from `centre`.
weight_moments <- function(weights, centre, sd) {
  if (is.null(weights$upper)) {
    log_density <- stats::dnorm(weights$y, centre, sd, log = TRUE)
    return(list(
      log_density = log_density + weights$log_jacobian,
      residual = weights$y - centre, blur = 0
    ))
  }
  .Call(
    C_rounded_normal, weights$lower, weights$upper, centre,
    rep_len(sd, length(centre)), thread_count()
  )
}

cell_moments <- function(estimate, cells) {
  centre <- estimate$level[cells$from] + estimate$level[cells$to] +
    estimate$mean[cells$class]
  weight_moments(cells$weights, centre, estimate$sd[cells$class])
}

weight_step <- function(estimate, cells) {
  share <- cells$share
  sizes <- class_sums(cells, share) + 1
  shift <- class_sums(cells, share * estimate$moments$residual) / sizes
  residual <- estimate$moments$residual - shift[cells$class]
  # Counting the levels' own uncertainty keeps them from explaining all.
  doubt <- estimate$doubt[cells$from] + estimate$doubt[cells$to]
  squares <- class_sums(
    cells, share * (residual^2 + estimate$moments$blur + doubt)
  )
  sd <- sqrt((squares + (sum(squares) + cells$spread^2) / sum(sizes)) / sizes)
  precision <- share / sd[cells$class]^2
  updated <- normal_levels(
    node_sums(cells, precision * residual), node_sums(cells, precision),
    estimate
  )
  updated$mean <- estimate$mean + shift
  updated$sd <- sd
  updated$moments <- cell_moments(updated, cells)
  updated$fit <- sum(share * updated$moments$log_density)
  updated$df <- updated$df + 2 * length(sd)
  updated$penalty <- updated$penalty + sum(log(sizes))
  updated
}

# One damped Newton step for node levels under a normal prior.
normal_levels <- function(gradient, information, estimate) {
  doubt <- 1 / (information + 1 / estimate$variance)
  level <- estimate$level +
    2 / 3 * doubt * (gradient - estimate$level / estimate$variance)
  variance <- mean(level^2 + doubt)
  list(
    level = level, doubt = doubt, variance = variance,
    df = sum(information * doubt),
    penalty = sum(log1p(information * variance) + level^2 / variance) / 2
  )
}
