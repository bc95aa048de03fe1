# The arithmetic of Renyi divergences. With Z the sum of f^a g^(1 - a), the
# divergence of order a is log(Z) / (a - 1). Where Z is near 1 its logarithm has
# no digits left, so we sum the "excess" (Z - 1) / (a - 1) instead, from terms
# that are never negative. At order 1 the excess is the divergence itself.

# The log of f^order g^(1 - order).
log_tilt <- function(log_f, log_g, order) {
  tilt <- order * log_f + (1 - order) * log_g
  tilt[log_g == -Inf] <- if (order < 1) -Inf else Inf
  replace(tilt, log_f == -Inf, -Inf)
}

# (f^a g^(1 - a) - a f - (1 - a) g) / (a - 1). Pass `ratio` where log(f / g) is
# known better than by subtraction.
excess_terms <- function(log_f, log_g, order, ratio = log_f - log_g) {
  surplus <- scaled_expm1(log_g, ratio)
  terms <- if (order == 1) {
    exp(log_f) * ratio - surplus
  } else if (order < 0.5) {
    (order * surplus - scaled_expm1(log_g, order * ratio)) / (1 - order)
  } else {
    scaled_expm1(log_f, (order - 1) * ratio) / (order - 1) - surplus
  }
  close <- which(abs(ratio) * max(order, 1) < 0.05)
  terms[close] <- exp(log_g[close]) * excess_series(ratio[close], order)
  only_f <- log_g == -Inf
  terms[only_f] <- if (order < 1) {
    exp(log_f[only_f]) * order / (1 - order)
  } else {
    Inf
  }
  only_g <- log_f == -Inf
  replace(terms, only_g, exp(log_g[only_g]))
}

# The Taylor series of excess_terms() / g in the log-ratio.
excess_series <- function(ratio, order) {
  total <- 0
  term <- 0
  power <- order * ratio
  for (degree in 2:10) {
    term <- (term + power) * ratio
    power <- power * order * ratio
    total <- total + term / factorial(degree)
  }
  total
}

# exp(log_scale) * expm1(x), also where one factor alone would overflow.
scaled_expm1 <- function(log_scale, x) {
  sign(x) * exp(log_scale + pmax(x, 0)) * -expm1(-abs(x))
}

# log(a / b), with all its digits when the two are close.
log_ratio <- function(a, b) {
  ifelse(abs(a - b) < b / 2, log1p((a - b) / b), log(a) - log(b))
}

log_total <- function(x) {
  top <- max(x, -Inf)
  if (is.finite(top)) top + log(sum(exp(x - top))) else top
}

is_small_excess <- function(excess, order) {
  order == 1 || isTRUE(abs((order - 1) * excess) < 0.5)
}

# `log_z` is evaluated only if it is needed.
excess_to_divergence <- function(excess, log_z, order) {
  if (order == 1) {
    excess
  } else if (is_small_excess(excess, order)) {
    log1p((order - 1) * excess) / (order - 1)
  } else {
    log_z / (order - 1)
  }
}

divergence_to_excess <- function(divergence, order) {
  if (order == 1) divergence else expm1((order - 1) * divergence) / (order - 1)
}

# Inside the package a divergence travels with its Monte Carlo standard error.
new_divergence <- function(value, error = 0) {
  c(value = unname(value), error = if (is.finite(value)) error else 0)
}

# The sum of independent estimates.
add_divergences <- function(parts) {
  parts <- do.call(rbind, parts)
  new_divergence(sum(parts[, "value"]), sqrt(sum(parts[, "error"]^2)))
}

# `start` times the `times`-th power of `step`, in O(log(times)) products.
multiply_by_power <- function(start, step, times, multiply) {
  while (times > 0) {
    if (times %% 2 == 1) {
      start <- multiply(start, step)
    }
    times <- times %/% 2
    if (times > 0) {
      step <- multiply(step, step)
    }
  }
  start
}
