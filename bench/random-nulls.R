# Networks without blocks, drawn at random from laws that the package need not
# have. Any block in their fit stands in for something else.

null_activities <- list(
  equal = \(n) rep(1, n),
  lognormal = \(n) stats::rlnorm(n, 0, stats::runif(1L, 0.2, 1)),
  pareto = \(n) pmin(exp(stats::rexp(n, stats::runif(1L, 1.5, 3))), 20),
  gamma = \(n) stats::rgamma(n, log_runif(1L, 1, 8)),
  uniform = \(n) stats::runif(n, 0.1, 2)
)

# The probability of a link at a rate. The last is Chung and Lu's.
null_links <- list(
  \(rate) -expm1(-rate), \(rate) rate / (1 + rate), \(rate) pmin(rate, 1)
)

# Each draws a weight for each of some scales.
null_weights <- list(
  \(s) 1 + stats::rpois(length(s), log_runif(1L, 0.3, 10) * s),
  \(s) 1 + stats::rgeom(length(s), 1 / (1 + log_runif(1L, 0.5, 30) * s)),
  \(s) s * stats::rlnorm(length(s), 0, stats::runif(1L, 0.3, 2)),
  \(s) s * stats::rgamma(length(s), log_runif(1L, 0.3, 10)),
  \(s) s * stats::runif(length(s)),
  \(s) ceiling(s * exp(stats::rexp(length(s), stats::runif(1L, 1, 2.5)))),
  \(s) ceiling(s * stats::rlnorm(length(s), 8, 2)),
  \(s) log(s) + stats::rnorm(length(s)),
  \(s) log(s) + stats::rt(length(s), 3),
  \(s) sample(5L, length(s), TRUE, stats::rgamma(5L, 2)),
  \(s) sample(c(-1, 1), length(s), TRUE, c(0.2, 0.8))
)

pick_one <- function(items) items[[sample.int(length(items), 1L)]]

# `weigh(scale)` gives the values of the links, where `scale` is the square root
# of their nodes' activities.
random_null <- function(weigh) {
  pairing <- pick_one(c("undirected", "directed", "bipartite"))
  sizes <- round(log_runif(2L, 40, 800))
  sizes[2L] <- sizes[1L + (pairing == "bipartite")]
  ends <- lapply(sizes, pick_one(null_activities))
  activity <- outer(ends[[1L]], ends[[1L + (pairing != "undirected")]])
  activity <- activity / mean(activity)
  degree <- log_runif(1L, 3, min(60, min(sizes) / 1.5))
  chance <- pick_one(null_links)(activity * degree / min(sizes))
  met <- which(stats::runif(length(chance)) < chance)
  x <- replace(0 * chance, met, weigh(sqrt(activity[met])))
  if (pairing == "undirected") {
    x[lower.tri(x)] <- t(x)[lower.tri(x)]
  }
  as_interactions(
    x,
    directed = pairing == "directed", bipartite = pairing == "bipartite"
  )
}

# The sums of two nodes' normal levels, and of noise.
noisy_levels <- function(rows, columns = rows) {
  outer(rows, columns, "+") + stats::rnorm(length(rows) * length(columns))
}

random_nulls <- function() {
  size <- \() round(log_runif(1L, 60, 250))
  levels <- \(n = size()) stats::rnorm(n, 0, 0.5)
  draws <- list(
    Links = \() random_null(\(scale) 1),
    "Weights alike" = \() random_null(\(s) pick_one(null_weights)(1 + 0 * s)),
    "Weights that follow activity" = \() random_null(pick_one(null_weights)),
    "Configuration model" = function() {
      configuration_model(power_law_degrees(10 * size(), sample(2:10, 1L)))
    },
    "Arcs, with one activity for both ends" = function() {
      rate <- tcrossprod(exp(levels()))
      met <- stats::runif(length(rate)) < -expm1(-10 * rate / nrow(rate))
      as_interactions(1 * met, directed = TRUE)
    },
    "Ratings from 1 to 5" = function() {
      liking <- noisy_levels(levels(), levels(30L))
      stars <- findInterval(liking, -2:1) + 1
      as_interactions(array(stars, dim(liking)), bipartite = TRUE)
    },
    "Three dense layers with the same levels" = function() {
      own <- levels(60L)
      layers <- lapply(c(a = 1, b = 2, c = 3), function(layer) {
        x <- noisy_levels(own) * upper.tri(diag(60L))
        x + t(x)
      })
      as_interactions(layers, along = "layer")
    },
    "Three to six waves of lasting ties" =
      \() lasting_ties(size(), sample(3:6, 1L), 0.6)
  )
  print_table("No blocks, at random", table_of(draws, "Data", function(draw) {
    list("One block" = tally(over_seeds(50L, function() {
      fit <- fit_sbm(draw())
      fit$k == max(length(fit$sides), 1L)
    })))
  }))
}
