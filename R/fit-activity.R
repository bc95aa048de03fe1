# Parts in which each node has its own level of activity. They need a pairwise
# frame. `estimate(expected, previous)` takes the expected classes of the pairs
# and its own last result, makes one step of EM, and returns
#
#   log_density        pairs by classes
#   activity, silent   a silent pair's log-probability is the product of its
#                      nodes' activities and its class's entry
#   df, penalty        as for pooled parts; activities are random effects
#
# `marginal` is the pooled part that describes a pair taken at random.

activity_part <- function(name, marginal, start, step) {
  list(
    name = name, role = marginal$role, variable = marginal$variable,
    marginal = marginal,
    estimate = function(expected, previous) {
      steps <- if (is.null(previous)) 4L else 1L
      state <- previous %||% start(expected)
      for (i in seq_len(steps)) {
        state <- step(state, expected)
      }
      state
    }
  )
}

node_sums <- function(pairs, at_from, at_to = at_from) {
  drop(
    sum_by_group(at_from, pairs$from, pairs$n) +
      sum_by_group(at_to, pairs$to, pairs$n)
  )
}

#' Poisson events at the rate `activity[i] * activity[j] * rate[class]`
#'
#' With the role `"presence"` only whether there was any event is seen. Unlike
#' the logistic model, this leaves the silent pairs' term a plain product.
#' @noRd
activity_rate_part <- function(frame, marginal) {
  pairs <- frame$pairs
  x <- pair_values(frame$variables[[marginal$variable]])
  hidden <- which(is.na(x))
  met <- which(x != 0)
  meeting <- list(n = pairs$n, from = pairs$from[met], to = pairs$to[met])
  events <- if (marginal$role == "whole") x[met]
  start <- function(expected) {
    list(activity = rep(1, pairs$n), events = events %||% 1)
  }
  step <- function(state, expected) {
    seen <- expected$counts[met, , drop = FALSE] * state$events
    rates <- function(activity) {
      exposure <- class_exposure(frame, expected, activity, hidden)
      prior <- (sum(seen) + 0.5) / (sum(exposure) + 0.5)
      (colSums(seen) + 0.5) / (exposure + 0.5 / prior)
    }
    nodes <- gamma_activity(
      node_sums(meeting, rowSums(seen)),
      node_exposure(frame, expected, state$activity,
        state$rate %||% rates(state$activity), hidden
      ),
      state$activity
    )
    rate <- rates(nodes$activity)
    product <- nodes$activity[pairs$from] * nodes$activity[pairs$to]
    log_density <- outer(product, -rate)
    log_density[hidden, ] <- 0
    mean <- -log_density[met, , drop = FALSE]
    if (is.null(events)) {
      any_event <- -expm1(-mean)
      log_density[met, ] <- log(any_event)
    } else {
      log_density[met, ] <- events * log(mean) - mean - lgamma(events + 1)
    }
    list(
      log_density = log_density, activity = nodes$activity, silent = -rate,
      rate = rate, events = events %||% (mean / any_event),
      df = length(rate) + nodes$df,
      penalty = nodes$penalty + sum(log(2 + 2 * colSums(seen))) / 2
    )
  }
  activity_part(marginal$name, marginal, start, step)
}

# For each class, the sum over its observed pairs of the two nodes' activities
# multiplied.
class_exposure <- function(frame, expected, activity, hidden) {
  product <- activity[frame$pairs$from] * activity[frame$pairs$to]
  stored <- drop(product %*% expected$counts)
  unseen <- product[hidden] %*% expected$counts[hidden, , drop = FALSE]
  stored - drop(unseen) + silent_exposure(frame, expected, activity, stored)
}

# For each node, the events expected of it if its own activity were 1.
node_exposure <- function(frame, expected, activity, rate, hidden) {
  beliefs <- expected$beliefs
  others <- rep(colSums(beliefs * activity), each = nrow(beliefs)) -
    beliefs * activity
  rates <- array(rate[expected$classes], dim(expected$classes))
  unseen <- list(
    n = frame$n, from = frame$pairs$from[hidden], to = frame$pairs$to[hidden]
  )
  lost <- drop(expected$counts[hidden, , drop = FALSE] %*% rate)
  exposure <- rowSums(beliefs * (others %*% rates)) -
    node_sums(unseen, lost * activity[unseen$to], lost * activity[unseen$from])
  pmax(exposure, 1e-12)
}

# Activities under a gamma prior of mean 1, whose spread is matched to the data.
gamma_activity <- function(events, exposure, previous) {
  exposure <- exposure * (sum(events) + 1e-12) / sum(exposure)
  excess <- sum((events - exposure)^2 - events) / sum(exposure^2)
  shape <- 1 / min(max(excess, 1e-4), 10)
  target <- (shape + events) / (shape + exposure)
  marginal <- shape * log(shape) - lgamma(shape) + lgamma(shape + events) -
    (shape + events) * log(shape + exposure)
  # A full step would overshoot, as all a node's partners move with it.
  activity <- previous^(1 / 3) * target^(2 / 3)
  list(
    activity = activity / mean(activity),
    df = sum(exposure / (shape + exposure)),
    penalty = sum(events * log(target) - exposure * target - marginal)
  )
}

#' Normal weights around `level[i] + level[j] + mean[class]`
#'
#' Positive weights are taken on the log scale unless `logarithm` is `FALSE`,
#' so that activity multiplies them. A whole number stands for the interval
#' that rounds to it.
#' @noRd
activity_weight_part <- function(frame, marginal, logarithm = TRUE) {
  variable <- frame$variables[[marginal$variable]]
  x <- pair_values(variable)
  met <- which(x != 0)
  meeting <- list(
    n = frame$n, from = frame$pairs$from[met], to = frame$pairs$to[met]
  )
  scale <- weight_scale(x[met], variable$discrete, logarithm)
  spread <- max(stats::sd(scale$y), 1e-8, na.rm = TRUE)
  start <- function(expected) {
    classes <- ncol(expected$counts)
    residual <- array(scale$y - mean(scale$y), c(length(met), classes))
    list(
      level = numeric(frame$n), doubt = numeric(frame$n), variance = spread^2,
      mean = rep(mean(scale$y), classes), residual = residual, blur = 0
    )
  }
  step <- function(state, expected) {
    share <- expected$counts[met, , drop = FALSE]
    sizes <- colSums(share) + 1
    shift <- colSums(share * state$residual) / sizes
    residual <- state$residual - rep(shift, each = length(met))
    doubt <- state$doubt[meeting$from] + state$doubt[meeting$to]
    squares <- colSums(share * (residual^2 + state$blur + doubt))
    sd <- sqrt((squares + (sum(squares) + spread^2) / sum(sizes)) / sizes)
    nodes <- normal_levels(
      node_sums(meeting, drop((share * residual) %*% sd^-2)),
      node_sums(meeting, drop(share %*% sd^-2)), state
    )
    mean <- state$mean + shift
    centre <- outer(nodes$level[meeting$from] + nodes$level[meeting$to], mean, "+")
    fit <- normal_weights(scale, centre, sd)
    log_density <- array(0, dim(expected$counts))
    log_density[met, ] <- fit$log_density
    c(nodes[c("level", "doubt", "variance")], fit[c("residual", "blur")], list(
      log_density = log_density, mean = mean, sd = sd,
      logarithm = scale$logarithm,
      df = 2 * length(sd) + nodes$df, penalty = nodes$penalty + sum(log(sizes))
    ))
  }
  name <- if (scale$logarithm) "log-normal" else "normal"
  activity_part(name, marginal, start, step)
}

weight_scale <- function(x, discrete, logarithm) {
  logarithm <- logarithm && all(x > 0)
  transform <- if (logarithm) log else identity
  scale <- list(y = transform(x), logarithm = logarithm)
  if (discrete && max(abs(x)) < 1e6) {
    scale$upper <- transform(x + 0.5)
    scale$lower <- transform(x - 0.5)
    scale$lower[logarithm & x == 1] <- -1e3 # 1 takes all that lies below.
  }
  scale
}

# The log density, and the mean and variance of what separates the unrounded
# weight from `centre`.
normal_weights <- function(scale, centre, sd) {
  if (is.null(scale$upper)) {
    residual <- scale$y - centre
    sd <- rep(sd, each = nrow(centre))
    log_density <- -(residual / sd)^2 / 2 - log(sd * sqrt(2 * pi)) -
      scale$logarithm * scale$y
    return(list(log_density = log_density, residual = residual, blur = 0))
  }
  .Call(C_rounded_normal, scale$lower, scale$upper, centre, sd, thread_count())
}

# One damped Newton step for node levels under a normal prior.
normal_levels <- function(gradient, information, state) {
  doubt <- 1 / (information + 1 / state$variance)
  level <- state$level +
    2 / 3 * doubt * (gradient - state$level / state$variance)
  variance <- mean(level^2 + doubt)
  list(
    level = level, doubt = doubt, variance = variance,
    df = sum(information * doubt),
    penalty = sum(log1p(information * variance) + level^2 / variance) / 2
  )
}

# Do nodes of one block differ in `weight` by more than chance would make them?
# `weight` is given by type, and is 0 for silent pairs.
uneven_activity <- function(frame, weight, labels) {
  ones <- rep(1, frame$n)
  sums <- graph_product(frame$graph, weight, ones)
  chance <- mean(graph_product(frame$graph, weight^2, ones) - sums^2 / frame$n)
  block_means <- sum_by_group(sums, labels, max(labels)) / tabulate(labels)
  spread <- mean((sums - block_means[labels])^2)
  spread > chance * (1.1 + 3 * sqrt(2 / frame$n)) + 1e-9
}
