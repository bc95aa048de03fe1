# Components in which each node has its own activity. C estimates that as if
# there were no blocks, which then multiply or shift what it predicts. So the
# evidence of every labelling is conditional on the same activities.

# Expected values are rounded to this many steps per factor of e, an error of at
# most 2%, so that pairs still fall into few types.
steps_per_log <- 25

# The links tried for presence: complementary log-log, logit, and that of pairs
# which differ still more.
presence_frailties <- c(0, 1, 3)

# The `entries` of a variable, with their nodes, as C takes them.
observations <- function(frame, variable, value, entries = NULL,
                         silent = FALSE) {
  symmetric <- isTRUE(variable$symmetric)
  if (symmetric) {
    entries <- seq.int(1L, frame$positions, by = 2L)
  }
  pick <- \(x) if (is.null(entries)) x else x[entries]
  ends <- position_ends(frame, pick(variable$owner) %||% entries)
  list(
    n = frame$n, row_nodes = frame$row_nodes, from = ends$from, to = ends$to,
    directed = frame$directed && !symmetric, value = as.double(pick(value)),
    times = pick(variable$times), silent = silent && frame$silent > 0
  )
}

# The senders' and the receivers' effects; one vector serves both if it can.
both_ends <- function(effects, n) {
  if (length(effects) == n) {
    return(list(sending = effects, receiving = effects))
  }
  list(sending = effects[seq_len(n)], receiving = effects[-seq_len(n)])
}

estimate_rates <- function(seen, presence, frailty) {
  fit <- .Call(C_fit_rates, seen, presence, frailty)
  fit <- c(fit, both_ends(exp(fit$effects$value), seen$n))
  fit$mean <- fit$rate * fit$sending[seen$from] * fit$receiving[seen$to]
  fit$silent_mean <- if (seen$silent) {
    fit$rate * activity_products(seen, fit) - sum(fit$mean)
  } else {
    0
  }
  fit
}

# The sum over all pairs of their two activities multiplied.
activity_products <- function(seen, fit) {
  if (seen$row_nodes > 0L) {
    rows <- seq_len(seen$row_nodes)
    return(sum(fit$sending[rows]) * sum(fit$sending[-rows]))
  }
  ordered <- sum(fit$sending) * sum(fit$receiving) -
    sum(fit$sending * fit$receiving)
  ordered / (2 - seen$directed)
}

#' A variable whose rows are the distinct pairs of a value and a rounded mean
#'
#' @param value,mean Doubles, one for each of the `entries`. `mean` may be a
#'   matrix, with a row for each.
#' @return The variable, whose `values` are a data frame of the two. Row 1 is
#'   for the other entries, and has neither.
#' @noRd
rated_variable <- function(variable, name, value, mean, entries = NULL) {
  columns <- if (is.matrix(mean)) asplit(mean, 2L) else list(mean)
  steps <- lapply(columns, \(x) as.integer(round(steps_per_log * log(x))))
  found <- distinct_rows(c(list(distinct_values(value)$index), steps))
  rows <- length(found$example)
  means <- sum_by_group(mean, found$index, rows) / tabulate(found$index, rows)
  values <- list2DF(list(value = c(NA, value[found$example])))
  values$mean <- rbind(NA, means)[, seq_along(columns)]
  index <- found$index + 1L
  derived_variable(
    variable, name, values,
    if (isTRUE(variable$symmetric)) rep(index, each = 2L) else index, entries
  )
}

derived_variable <- function(variable, name, values, index, entries) {
  if (!is.null(entries)) {
    index <- replace(rep.int(1L, length(variable$index)), entries, index)
  }
  if (is.null(variable$owner)) {
    key <- paste(variable$source$key, variable$name, name)
    variable$source <- list(key = key, index = index)
  }
  variable$values <- values
  variable$index <- index
  variable
}

rate_component <- function(role, name, variable, term, fit, ratio, residual,
                           null) {
  residual[is.na(residual)] <- 0
  events <- sum(term$statistics[variable$index, 2L])
  component <- new_component(
    role, name, variable, list(term),
    function(coefficients, cells) {
      list(
        kind = "rate", sending = fit$sending, receiving = fit$receiving,
        rate = block_matrix(fit$rate * ratio(coefficients), cells),
        frailty = fit$frailty,
        unit = if (name == "bernoulli") 1 else variable$unit
      )
    },
    null = null, cost = fit$effects$cost + log1p(events) / 2 -
      if (role %in% nonzero_roles) 0 else unimodal_gain(fit$effects),
    df = fit$effects$parameters, features = as.matrix(residual), active = TRUE
  )
  c(component, list(activity = fit$sending * fit$receiving))
}

# Where all pairs are stored, the part of a value that activity explains is
# taken from its feature. Otherwise the starts project it out.
rate_features <- function(frame, variable, value, expected) {
  feature <- value - (frame$silent == 0) * expected
  counts <- pooled_counts(frame, variable)
  squares <- sum(counts * feature^2, na.rm = TRUE) / possible_positions(frame)
  feature / sqrt(max(squares, 1e-100))
}

event_term <- function(fit, exposure, events) {
  model_term(
    "poisson", cbind(exposure, events),
    silent = fit$rate, sending = fit$sending, receiving = fit$receiving
  )
}

log_silence <- function(mean, frailty) {
  if (frailty > 0) -log1p(frailty * mean) / frailty else -mean
}

# Whether a pair has any event. As a function of the blocks' multiplier w, the
# log-likelihood is at least `met * log(w) - exposure * w` plus a constant, with
# equality at w = 1. A silent pair must have the plain Poisson form.
active_presence_component <- function(view, role = "presence") {
  frame <- view$frame
  met <- (view$variable$values != 0)[view$variable$index]
  seen <- observations(frame, view$variable, met, silent = TRUE)
  best <- NULL
  for (frailty in if (frame$silent > 0) 0 else presence_frailties) {
    fit <- estimate_rates(seen, TRUE, frailty)
    none <- log_silence(fit$mean, frailty)
    fit$null <- sum(none[which(seen$value == 0)]) - fit$silent_mean +
      sum(log(-expm1(none[which(seen$value == 1)])))
    # A frailty is one more parameter, and pays as in BIC.
    fit$effects$cost <- fit$effects$cost +
      (frailty > 0) * log1p(sum(seen$value, na.rm = TRUE)) / 2
    if (isTRUE(fit$null - fit$effects$cost <= best$null - best$effects$cost)) {
      break
    }
    best <- fit
  }
  variable <- rated_variable(view$variable, role, seen$value, best$mean)
  met <- variable$values$value
  mean <- variable$values$mean
  none <- log_silence(mean, best$frailty)
  hazard <- mean / (1 + best$frailty * mean)
  form <- if (best$frailty > 0) {
    odds_form(met, -expm1(none), hazard, pooled_counts(frame, variable))
  } else {
    exposure <- ifelse(met == 1, 1 - hazard / expm1(-none), hazard)
    list(term = event_term(best, exposure, met), ratio = \(x) -x[1L, ])
  }
  rate_component(
    role, "bernoulli", variable, form$term, best, form$ratio,
    rate_features(frame, variable, met, -expm1(none)), best$null
  )
}

# With frailty that bound is loose, and would waste evidence. Weighted coin
# flips have the right score and information, if their log-odds move by `slope`
# times log(w).
odds_form <- function(met, chance, hazard, counts) {
  counts <- counts * !is.na(met)
  total <- \(x) sum(counts * x, na.rm = TRUE)
  density <- total(chance) / sum(counts)
  odds <- chance / (1 - chance)
  slope <- total(hazard^2 / odds) / total(hazard * (1 - chance))
  flips <- cbind((1 - met) / density, met / odds / (1 - density)) * hazard
  list(
    term = model_term("categorical", flips / slope, silent = 0),
    ratio = \(x) exp((x[2L, ] - x[1L, ] - stats::qlogis(density)) / slope)
  )
}

active_poisson_component <- function(view) {
  frame <- view$frame
  counts <- round(entry_values(view$variable) / view$variable$unit)
  seen <- observations(frame, view$variable, counts, silent = TRUE)
  fit <- estimate_rates(seen, FALSE, 0)
  variable <- rated_variable(view$variable, "poisson", counts, fit$mean)
  x <- variable$values$value
  mean <- replace(variable$values$mean, is.na(x), NA)
  residual <- if (frame$silent > 0) {
    rate_features(frame, variable, sqrt(x), 0)
  } else {
    rate_features(frame, variable, x / sqrt(mean), sqrt(mean))
  }
  rate_component(
    "value", "poisson", variable, event_term(fit, mean, x), fit, \(x) -x[1L, ],
    residual,
    sum(stats::dpois(counts, fit$mean, log = TRUE), na.rm = TRUE) -
      fit$silent_mean
  )
}

# A count beyond 1, as negative binomial. Each pair is weighted so that its
# score and information are right where the blocks make no difference; for a
# pair of typical mean the term is the likelihood itself.
active_excess_component <- function(view, role, estimate = estimate_rates) {
  frame <- view$frame
  excess <- round(entry_values(view$variable) / view$variable$unit) - 1
  entries <- which(excess >= 0)
  seen <- observations(frame, view$variable, excess, entries)
  fit <- estimate(seen, FALSE, 1)
  # Below this the law is Poisson for all purposes, and its size would overflow.
  frailty <- fit$frailty <- max(fit$frailty, 1e-4)
  variable <- rated_variable(view$variable, role, seen$value, fit$mean, entries)
  x <- variable$values$value
  mean <- variable$values$mean
  odds <- frailty * exp(mean(log(fit$mean)))
  weight <- (1 + odds) / (1 + frailty * mean)
  term <- model_term("categorical", weight * cbind(mean / odds, x), silent = 0)
  below <- stats::pnbinom(x - 1, 1 / frailty, mu = mean)
  rank <- below + stats::dnbinom(x, 1 / frailty, mu = mean) / 2
  residual <- tanh(stats::qnorm(pmin(rank, 1)) / 2.5)
  log_density <- stats::dnbinom(
    seen$value, 1 / frailty,
    mu = fit$mean, log = TRUE
  )
  rate_component(
    role, "negbinomial", variable, term, fit,
    \(x) exp(x[2L, ] - x[1L, ]) / odds,
    rate_features(frame, variable, residual, 0),
    sum(log_density * (seen$times %||% 1))
  )
}
