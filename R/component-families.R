# The components of the families of laws that have a conjugate prior. With the
# role "value" one reads every observed pair; with another, those that are not
# 0. A `view` is a variable with its `frame`, its pooled `counts`, and the
# `labelling` under which a nuisance parameter is estimated.

variable_view <- function(frame, variable, labelling) {
  list(
    frame = frame, variable = variable, labelling = labelling,
    counts = pooled_counts(frame, variable)
  )
}

# 1 for the rows of the table that a role reads.
read_by <- function(view, role) {
  values <- view$variable$values
  as.double(!is.na(values) & (role == "value" | values != 0))
}

pooled_sum <- function(view, read, values) {
  sum((view$counts * values)[read > 0 & view$counts > 0])
}

unit_counts <- function(view) {
  round(view$variable$values / view$variable$unit)
}

binomial_component <- function(role, variable, hits, misses) {
  new_component(
    role, "bernoulli", variable,
    list(model_term("categorical", cbind(misses, hits))),
    laws_by_class(\(log_prob) new_law("bernoulli", prob = exp(log_prob[2L])))
  )
}

presence_component <- function(view, role = "presence") {
  met <- view$variable$values != 0
  binomial_component(role, view$variable, met, !met)
}

# A law of counts, as a law of the multiples of the variable's unit.
scaled_law <- function(law, variable) {
  if (variable$unit == 1) {
    return(law)
  }
  seen <- variable$values[!is.na(variable$values)]
  counts <- round(seen / variable$unit)
  support <- 0:max(counts, law_support(law, 1e-9)$atoms)
  values <- replace(support * variable$unit, counts + 1, seen)
  value_table_law(values, exp(law_log_density(law, support)))
}

value_table_law <- function(values, weights) {
  prob <- stats::setNames(weight_shares(weights), values)
  new_law("categorical", prob = prob, values = values)
}

count_component <- function(view, role, name, term, law, constant, ...) {
  variable <- view$variable
  new_component(
    role, if (variable$unit == 1) name else paste("scaled", name), variable,
    list(term), laws_by_class(\(x) scaled_law(law(x), variable)), constant, ...
  )
}

poisson_component <- function(view, role) {
  read <- read_by(view, role)
  x <- unit_counts(view) * read
  constant <- -pooled_sum(view, read, lfactorial(x))
  if (role == "value") {
    return(count_component(
      view, role, "poisson", model_term("poisson", cbind(read, x)),
      \(coefficients) new_law("poisson", lambda = -coefficients[1L]), constant
    ))
  }
  truncated_poisson_component(view, role, read, x, constant)
}

# Without its zeros a Poisson law has no conjugate prior. The search takes the
# excess over 1 as Poisson, with the variance that the law gives it, and the
# constant makes up the difference under the view's labelling.
truncated_poisson_component <- function(view, role, read, x, constant) {
  rate <- \(mean) vapply(mean, untruncated_mean, 0, size = 1e100)
  mean <- 1 + (pooled_sum(view, read, x - 1) + 0.5) / pooled_sum(view, read, 1)
  dispersion <- (1 - mean * exp(-rate(mean))) / (1 - 1 / mean)
  cells <- cell_sums(view$frame, view$variable, cbind(read, x), view$labelling)
  cells <- cells[cells[, 2L] > cells[, 1L] + 1e-6, , drop = FALSE]
  excess <- cells[, 2L] - cells[, 1L]
  grid <- 1 + exp(seq(-12, log(max(x, na.rm = TRUE)), length.out = 60L))
  log_rate <- stats::splinefun(log(grid - 1), log(rate(grid)))
  lambda <- exp(log_rate(log(excess / cells[, 1L])))
  exact <- cells[, 2L] * log(lambda) -
    cells[, 1L] * (lambda + log(-expm1(-lambda)))
  working <- excess * (log(excess / cells[, 1L]) - 1) / dispersion
  count_component(
    view, role, "poisson",
    model_term("poisson", cbind(read, x - read) / dispersion),
    \(coefficients) new_law("poisson", lambda = rate(1 - coefficients[1L])),
    constant + sum(exact - working)
  )
}

geometric_component <- function(view, role) {
  read <- read_by(view, role)
  failures <- (unit_counts(view) - (role != "value")) * read
  count_component(
    view, role, "geometric", model_term("categorical", cbind(read, failures)),
    \(log_prob) new_law("geometric", prob = exp(log_prob[1L])), 0
  )
}

# One size for all pairs, by the method of moments within the cells. `NULL` if
# the counts vary no more than Poisson ones.
negbinomial_component <- function(view) {
  read <- read_by(view, "value")
  x <- unit_counts(view) * read
  cells <- cell_sums(
    view$frame, view$variable, cbind(read, x, x * (x - 1)), view$labelling
  )
  frailty <- sum(cells[, 3L]) /
    sum(cells[, 2L] * pmax(cells[, 2L] - 1, 0) / cells[, 1L]) - 1
  if (!isTRUE(frailty > 1e-6 && is.finite(frailty))) {
    return(NULL)
  }
  size <- 1 / frailty
  count_component(
    view, "value", "negbinomial",
    model_term("categorical", cbind(read * size, x)),
    function(log_prob) {
      new_law("negbinomial", size = size, mu = size * exp(diff(log_prob)))
    },
    pooled_sum(view, read, lgamma(x + size) - lgamma(size) - lfactorial(x)),
    cost = log(pooled_sum(view, read, x > 0)) / 2, df = 1
  )
}

# A value on a grid stands for its whole interval, over which its log density is
# averaged.
normal_component <- function(view, role) {
  step <- view$variable$step
  read <- read_by(view, role)
  x <- view$variable$values
  n <- pooled_sum(view, read, 1)
  mean <- pooled_sum(view, read, x / n)
  shares <- view$counts * read / n
  scale <- root_sum_squares(c(x - mean, step), c(shares, 1 / 12))
  scale <- if (scale > 0) scale else max(abs(mean), 1)
  has_zeros <- role == "value" && view$frame$sparse
  centre <- if (has_zeros) 0 else mean
  y <- (x - centre) / scale * read
  squares <- (y^2 + (step / scale)^2 / 12) * read
  new_component(
    role, "normal", view$variable,
    list(model_term("normal", cbind(read, y, squares))),
    laws_by_class(function(coefficients) {
      law <- normal_parameters(coefficients)
      new_law("normal", mean = centre + scale * law$mean, sd = scale * law$sd)
    }),
    n * (log_step(view$variable) - log(sqrt(2 * pi) * scale))
  )
}

normal_parameters <- function(coefficients) {
  coefficients <- matrix(coefficients, 3L)
  variance <- 0.5 / abs(coefficients[3L, ]) # Cells without pairs hold 0.
  list(mean = coefficients[2L, ] * variance, sd = sqrt(variance))
}

#' A component of normal values whose variance is the same in all cells
#'
#' Blocks often shift values and no more, and then need not pay for a variance
#' in each cell. It is estimated under the view's labelling, and pays as in BIC.
#' @return `NULL` without blocks, or for any other kind of component.
#' @noRd
with_common_variance <- function(component, view) {
  term <- component$terms[[1L]]
  if (!identical(term$kind, "normal") || all(view$labelling$blocks == 1L)) {
    return(NULL)
  }
  frame <- view$frame
  component <- anchor_components(frame, list(component))[[1L]]
  sums <- cell_sums(frame, component$variable, term$statistics, view$labelling)
  count <- sum(sums[, 1L])
  variance <- sum(sums[, 3L] - sums[, 2L]^2 / sums[, 1L]) /
    max(count - nrow(sums) * pair_share(frame, component$variable), 1)
  if (!isTRUE(variance > 1e-12)) {
    return(NULL)
  }
  varying <- component
  component$terms <- list(model_term(
    "location", sweep(term$statistics[, 1:2], 2L, sqrt(c(1, variance)), "/")
  ))
  component$constant <- component$constant -
    (count * log(variance) + sum(sums[, 3L]) / variance) / 2
  component$cost <- component$cost + log(count) / 2
  component$df <- component$df + 1
  component$common <- "variance"
  component$part <- function(coefficients, class) {
    mean <- coefficients[2L, ] * sqrt(variance)
    varying$part(normal_coefficients(mean, variance), class)
  }
  component$refit <- function(labelling) {
    view$labelling <- labelling
    refitted <- if (is.null(varying$refit)) {
      varying
    } else {
      varying$refit(labelling)
    }
    with_common_variance(refitted, view) %||% refitted
  }
  component
}

normal_coefficients <- function(mean, variance) {
  rbind(
    -(log(variance) + mean^2 / variance) / 2, mean / variance, -0.5 / variance
  )
}

exponential_component <- function(view, role) {
  read <- read_by(view, role)
  x <- view$variable$values * read
  n <- pooled_sum(view, read, 1)
  scale <- max(pooled_sum(view, read, x) / n, .Machine$double.xmin)
  new_component(
    role, "exponential", view$variable,
    list(model_term("poisson", cbind(x / scale, read))),
    laws_by_class(\(x) new_law("exponential", rate = -x[1L] / scale)),
    n * (log_step(view$variable) - log(scale))
  )
}

# How often each path is off and on: at first, after being off, and after being
# on.
chain_trials <- function(table) {
  list(
    cbind(table$first == 0, table$first == 1), cbind(table$n00, table$n01),
    cbind(table$n10, table$n11)
  )
}

chain_component <- function(path) {
  terms <- lapply(chain_trials(path$values), model_term, kind = "categorical")
  new_component(
    "path", "markov", path, terms,
    laws_by_class(function(log_prob) {
      new_law(
        "markov",
        initial = exp(log_prob[1:2]),
        transition = matrix(exp(log_prob[3:6]), 2L, byrow = TRUE), marks = NULL
      )
    })
  )
}

# No pair counts for more than this, as in src/core/belief-pair.h.
most_evidence <- 69

#' A component whose laws are not estimated
#'
#' @param log_density Matrix, values by classes.
#' @param class K x K matrix of classes, or `NULL` for within and between.
#' @noRd
given_component <- function(view, role, log_density, class = NULL) {
  log_density[is.na(log_density)] <- 0
  top <- row_maxima(log_density)
  top[top == -Inf] <- 0
  relative <- pmax(log_density - top, -most_evidence)
  classes <- if (is.null(class)) 1:2 else c(t(replace(class, is.na(class), 1L)))
  term <- model_term(
    "linear", cbind(0, relative),
    silent = 1, given_blocks = NROW(class),
    given = c(rbind(relative[1L, ], diag(ncol(relative)))[, classes])
  )
  new_component(
    role, "given", view$variable, list(term), NULL, sum(view$counts * top)
  )
}
