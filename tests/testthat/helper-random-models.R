# Block models drawn at random, without the package, so that the method cannot
# be tuned to them one by one. bench/ uses this file too.

log_runif <- function(n, low, high) low * (high / low)^stats::runif(n)

# The relative intensity of each pair of blocks.
random_kernel <- function(shape, k, l) {
  a <- row(matrix(0, k, l))
  b <- col(a)
  switch(shape,
    communities = ifelse(a == b, log_runif(k * l, 4, 25), 1),
    avoidance = ifelse(a == b, log_runif(k * l, 0.02, 0.3), 1),
    nested = ifelse(a / k + b / l <= 1.001 + 1 / k, log_runif(1, 6, 30), 1),
    hierarchy = ifelse(a < b, log_runif(k * l, 6, 40), 1 + 2 * (a == b)),
    arbitrary = matrix(log_runif(k * l, 1, 30), k)
  )
}

# Each family draws values of some intensities, and gives their mean and their
# log density.
intensity_families <- local({
  link <- \(x, m) stats::dbinom(x != 0, 1, 1 - exp(-m), log = TRUE)
  met <- \(m) stats::rpois(length(m), m) > 0
  list(
    links = list(
      draw = \(m) met(m) + 0, mean = \(m) 1 - exp(-m), density = link
    ),
    counts = list(
      draw = \(m) stats::rpois(length(m), 3 * m), mean = \(m) 3 * m,
      density = \(x, m) stats::dpois(x, 3 * m, log = TRUE)
    ),
    dispersed = list(
      draw = \(m) stats::rgeom(length(m), 1 / (1 + 5 * m)), mean = \(m) 5 * m,
      density = \(x, m) stats::dgeom(x, 1 / (1 + 5 * m), log = TRUE)
    ),
    weights = list(
      draw = \(m) met(m) * sqrt(m) * exp(stats::rnorm(length(m))),
      mean = \(m) (1 - exp(-m)) * sqrt(m * exp(1)),
      density = function(x, m) {
        size <- stats::dnorm(log(x / sqrt(m)), log = TRUE)
        link(x, m) + ifelse(x > 0, size, 0)
      }
    ),
    reals = list(
      draw = \(m) stats::rnorm(length(m)) + log(m) / 2, mean = \(m) log(m) / 2,
      density = \(x, m) stats::dnorm(x - log(m) / 2, log = TRUE)
    )
  )
})

random_side <- function(n, k, activity) {
  extra <- sample.int(k, n - 8L * k, TRUE, stats::rgamma(k, 2))
  list(k = k, z = sample(c(rep(seq_len(k), 8L), extra)), activity = switch(
    activity,
    equal = rep(1, n),
    lognormal = exp(stats::rnorm(n) / 2),
    pareto = pmin(exp(stats::rexp(n, 3)), 8)
  ))
}

# The log-likelihood of each row of `x` in each block, given all about the
# columns, and at the row's likeliest activity if that `varies`.
oracle_scores <- function(x, kernel, columns, family, varies) {
  factors <- if (varies) 1.4^(-8:8) else 1
  apply(kernel, 1L, function(intensities) {
    by_column <- (intensities[columns$z] * columns$activity)[col(x)]
    sums <- vapply(factors, function(factor) {
      rowSums(array(family$density(x, factor * by_column), dim(x)), TRUE)
    }, numeric(nrow(x)))
    apply(sums, 1L, max)
  })
}

draw_block_model <- function(sizes) {
  pick <- \(choices) choices[[sample.int(length(choices), 1L)]]
  pairing <- pick(c("undirected", "directed", "bipartite"))
  shape <- pick(c(
    "communities", "avoidance", "nested", "arbitrary",
    if (pairing != "undirected") "hierarchy"
  ))
  family <- pick(names(intensity_families))
  activity <- pick(c("equal", "lognormal", "pareto"))
  n <- round(log_runif(2L, sizes[1L], sizes[2L]))
  k <- pick(2:min(7L, min(n) %/% 16L))
  rows <- columns <- random_side(n[1L], k, activity)
  if (pairing == "bipartite") {
    columns <- random_side(n[2L], pick(max(k - 1L, 2L):k), activity)
  } else if (pairing == "directed") {
    columns$activity <- random_side(n[1L], k, activity)$activity
  }
  mirror <- function(x) {
    if (pairing == "undirected") undirected(x) + diag(diag(x)) else x
  }
  kernel <- mirror(random_kernel(shape, rows$k, columns$k))
  mean <- kernel[rows$z, columns$z] * outer(rows$activity, columns$activity)
  scale <- log_runif(1L, 6, 40) / min(dim(mean)) / mean(mean)
  law <- intensity_families[[family]]
  x <- mirror(array(law$draw(scale * mean), dim(mean)))
  if (pairing != "bipartite") {
    diag(x) <- NA
  }
  list(
    x = x, rows = rows, columns = columns, kernel = scale * kernel,
    pairing = pairing, shape = shape, family = family, activity = activity
  )
}

# The adjusted Rand index, as the mean over the sides.
model_agreement <- function(model, labels) {
  side <- seq_along(labels) > nrow(model$x)
  mean(mapply(
    rand_index, split(as.integer(labels), side), split(model$truth, side),
    adjusted = TRUE
  ))
}

# A model whose `oracle`, which knows the parameters and all the other nodes,
# reaches an adjusted Rand index of 0.9. Its `data` have `sizes` nodes a side.
random_block_model <- function(sizes = c(60, 300)) {
  repeat {
    model <- draw_block_model(sizes)
    two_mode <- model$pairing == "bipartite"
    scores <- function(x, kernel, others) {
      family <- intensity_families[[model$family]]
      oracle_scores(x, kernel, others, family, model$activity != "equal")
    }
    best <- \(score, z) max.col(t(t(score) + log(tabulate(z))), "first")
    out <- scores(model$x, model$kernel, model$columns)
    into <- scores(t(model$x), t(model$kernel), model$rows)
    model$truth <- c(model$rows$z, if (two_mode) model$rows$k + model$columns$z)
    model$oracle <- model_agreement(model, if (two_mode) {
      c(best(out, model$rows$z), best(into, model$columns$z))
    } else {
      best(out + (model$pairing == "directed") * into, model$rows$z)
    })
    if (model$oracle >= 0.9) {
      model$data <- suppressMessages(as_interactions(
        replace(model$x, is.na(model$x), 0),
        directed = model$pairing == "directed", bipartite = two_mode
      ))
      return(model)
    }
  }
}

# Links with chance `kernel[a, b]`, times two Pareto activities with this `tail`
# and mean 1 in each block.
kernel_links <- function(sizes, kernel, tail = Inf, directed = FALSE) {
  z <- rep(seq_along(sizes), sizes)
  activity <- unlist(lapply(sizes, function(size) {
    own <- stats::ppoints(size)^(-1 / tail)
    sample(own / mean(own))
  }))
  x <- draw_ties(pmin(kernel[z, z] * tcrossprod(activity), 1), "bernoulli")
  x <- if (directed) loopless(x) else undirected(x)
  list(x = as_interactions(x, directed = directed), z = z)
}

# Each node has a number of stubs, and those of a block are joined at random
# with probability `inside`.
configuration_model <- function(degree, block = 0 * degree, inside = 0) {
  stub <- rep.int(seq_along(degree), degree)
  pool <- ifelse(runif(length(stub)) < inside, block[stub], 0)
  stub <- stub[order(pool, runif(length(stub)))]
  ends <- matrix(stub[seq_len(length(stub) %/% 2L * 2L)], 2L)
  links <- unique(data.frame(
    from = pmin(ends[1L, ], ends[2L, ]), to = pmax(ends[1L, ], ends[2L, ])
  ))
  suppressMessages(as_interactions(
    links[links$from != links$to, ],
    nodes = length(degree), directed = FALSE
  ))
}

power_law_degrees <- function(n, least) {
  floor(pmin(least * runif(n)^(-1 / 1.8), sqrt(n * least)))
}

# Waves without blocks. Each pair keeps its state with probability `kept`, and
# else draws it anew by its nodes' activities.
lasting_ties <- function(n, waves, kept) {
  chance <- 6 * tcrossprod(stats::rlnorm(n, 0, 0.6)) / n
  draw <- \() upper.tri(chance) & stats::runif(n^2) < chance
  ties <- Reduce(
    \(ties, wave) ifelse(stats::runif(n^2) < kept, ties, draw()),
    seq_len(waves - 1L), draw(),
    accumulate = TRUE
  )
  ties <- lapply(ties, \(x) matrix(x, n) + matrix(x, n, byrow = TRUE))
  as_interactions(ties, along = "time")
}
