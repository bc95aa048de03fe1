#' Poisson events at the rate `activity[i] * activity[j] * rate[class]`
#'
#' With the role `"presence"` only whether there was any event is seen. Unlike
#' the logistic model, this leaves the silent pairs' term a plain product.
#' @noRd
activity_rate_part <- function(frame, marginal) {
  x <- pair_values(frame, marginal$variable)
  counted <- marginal$role == "whole"
  met <- !is.na(x) & x != 0
  prepare <- function(expected) {
    cells <- likely_cells(frame, expected$counts, met)
    list(
      frame = frame, expected = expected, met = cells,
      hidden = likely_cells(frame, expected$counts, is.na(x)),
      events = if (counted) x[cells$pair]
    )
  }
  start <- function(data, previous) {
    activity <- previous$activity %||% rep(1, frame$n)
    exposure <- class_exposure(data, activity)
    rate <- previous$rate
    if (length(rate) != length(exposure)) {
      events <- data$met$share * (data$events %||% 1)
      rate <- poisson_fit(class_sums(data$met, events), exposure, NULL)$rate
    }
    list(activity = activity, rate = rate)
  }
  log_density <- function(estimate) {
    mean <- outer(pair_products(frame$pairs, estimate$activity), estimate$rate)
    table <- -mean
    table[is.na(x), ] <- 0
    seen <- mean[met, , drop = FALSE]
    table[met, ] <- event_terms(seen, if (counted) x[met]) - seen
    table
  }
  activity_part(marginal$name, marginal, prepare, start, rate_step, log_density)
}

pair_products <- function(pairs, activity) {
  activity[pairs$from] * activity[pairs$to]
}

# The log-probability of the `events`, or of any event, over that of none.
event_terms <- function(mean, events) {
  if (is.null(events)) {
    return(log(-expm1(-mean)) + mean)
  }
  events * log(mean) - lgamma(events + 1)
}

rate_step <- function(estimate, data) {
  met <- data$met
  mean <- pair_products(met, estimate$activity) * estimate$rate[met$class]
  events <- met$share * (data$events %||% (mean / -expm1(-mean)))
  nodes <- gamma_activity(
    node_sums(met, events), node_exposure(data, estimate), estimate$activity
  )
  events <- class_sums(met, events)
  exposure <- class_exposure(data, nodes$activity)
  classes <- poisson_fit(events, exposure, data$expected$sides)
  rate <- classes$rate
  mean <- pair_products(met, nodes$activity) * rate[met$class]
  list(
    activity = nodes$activity, rate = rate, silent = -rate,
    fit = sum(met$share * event_terms(mean, data$events)) -
      sum(rate * exposure),
    df = length(rate) + nodes$df,
    penalty = nodes$penalty + classes$penalty
  )
}

# For each class, the sum over its observed pairs of the two nodes' activities
# multiplied. Where all pairs are stored, their own shares are more exact than
# the nodes' beliefs.
class_exposure <- function(data, activity) {
  every <- if (data$frame$silent > 0) {
    class_sizes(data$expected$classes, data$expected$beliefs * activity)
  } else {
    drop(pair_products(data$frame$pairs, activity) %*% data$expected$counts)
  }
  hidden <- data$hidden
  unseen <- class_sums(hidden, hidden$share * pair_products(hidden, activity))
  pmax(every - unseen, 0)
}

# For each node, the events expected of it if its own activity were 1.
node_exposure <- function(data, estimate) {
  beliefs <- data$expected$beliefs
  classes <- data$expected$classes
  activity <- estimate$activity
  others <- sum_of_others(beliefs * activity)
  rates <- array(estimate$rate[classes], dim(classes))
  hidden <- data$hidden
  lost <- hidden$share * estimate$rate[hidden$class]
  exposure <- rowSums(beliefs * (others %*% rates)) -
    node_sums(hidden, lost * activity[hidden$to], lost * activity[hidden$from])
  pmax(exposure, 1e-12)
}

# Activities under a gamma prior of mean 1, whose spread is matched to the data.
gamma_activity <- function(events, exposure, previous) {
  exposure <- exposure * (sum(events) + 1e-12) / sum(exposure)
  excess <- sum((events - exposure)^2 - events) / sum(exposure^2)
  shape <- 1 / min(max(excess, 1e-4), 10)
  fit <- gamma_fit(events, exposure, 1, shape)
  # A full step would overshoot, as all a node's partners move with it.
  activity <- previous^(1 / 3) * fit$rate^(2 / 3)
  list(
    activity = activity / mean(activity),
    df = sum(exposure / (shape + exposure)),
    penalty = fit$penalty
  )
}
