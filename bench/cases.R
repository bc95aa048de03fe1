# Direction, sides, covariates and time: the `model_cases` of the tests, and a
# stream that gains nodes.

directed_labels <- function(case) {
  labels(fit_sbm(as_interactions(case$x, directed = TRUE), max(case$z)))
}

bipartite_labels <- function(case) {
  x <- as_interactions(case$x, bipartite = TRUE)
  labels(fit_sbm(x, list(rows = 3, columns = 4)))
}

covariate_fit <- function(case, k = 3) {
  covariates <- ~ distance + same(attribute)
  environment(covariates) <- list2env(case[c("distance", "attribute")])
  fit_sbm(case$x, k, covariates = covariates)
}

covariate_labels <- function(case) labels(covariate_fit(case))

changing_labels <- function(case) {
  c(label_history(fit_sbm(case$x, 3, dynamic = TRUE)))
}

case_methods <- list(
  cyclic_binary = directed_labels, cyclic_poisson = directed_labels,
  reciprocity = directed_labels, activity = directed_labels,
  bipartite = bipartite_labels, covariates_binary = covariate_labels,
  covariates_poisson = covariate_labels, drifting = changing_labels,
  drifting_persistent = changing_labels, change_point = changing_labels,
  profiles = \(case) labels(fit_sbm(case$x, 3))
)

# The log-likelihoods of a rectangle, as those of a square in which a node is
# all but barred from the other side's blocks.
bipartite_pair <- function(case) {
  rows <- seq_len(nrow(case$x))
  n <- length(case$z)
  k <- nrow(case$kernel)
  function(a, b) {
    x <- matrix(0, n, n)
    if (a <= k && b > k) {
      x[rows, -rows] <- log_ties(case$x, case$kernel[a, b - k], "poisson")
    } else if (a > k && b <= k) {
      x[-rows, rows] <- t(log_ties(case$x, case$kernel[b, a - k], "poisson"))
    }
    x - 10 * ((seq_len(n) %in% rows) != (a <= k))
  }
}

# For each time, a function like the `pair` of a case with fixed labels.
pair_likelihoods <- function(case) {
  if (is.matrix(case$z)) {
    lapply(asplit(case$llr, 3L), \(llr) \(a, b) llr * (a == b))
  } else {
    list(if (is.null(case[["pair"]])) bipartite_pair(case) else case$pair)
  }
}

# Damped belief propagation with the true parameters, from the true labels.
# `heard[[t]][[a]][i, j]` is what j tells i at time t about i being in block a.
limit_labels <- function(case, rounds = 30L) {
  z <- as.matrix(case$z)
  blocks <- seq_len(max(z))
  weights <- lapply(pair_likelihoods(case), function(pair) {
    logs <- lapply(blocks, \(a) lapply(blocks, \(b) pair(a, b)))
    top <- do.call(pmax, unlist(logs, recursive = FALSE))
    lapply(logs, lapply, \(x) exp(pmax(x - top, -100)))
  })
  listen <- function(weights, beliefs, heard) {
    sent <- lapply(blocks, \(b) t(beliefs[, b] * exp(-heard[[b]])))
    total <- Reduce(`+`, sent)
    lapply(blocks, function(a) {
      news <- log(Reduce(`+`, Map(`*`, sent, weights[[a]])) / total)
      (heard[[a]] + loopless(news)) / 2
    })
  }
  beliefs <- lapply(asplit(z, 2L), \(z) diag(max(blocks))[z, ])
  heard <- rep(list(lapply(blocks, \(a) 0 * diag(nrow(z)))), ncol(z))
  for (round in seq_len(rounds)) {
    heard <- Map(listen, weights, beliefs, heard)
    beliefs <- smooth_labels(lapply(heard, function(heard) {
      field <- sapply(heard, rowSums)
      pmax(field - apply(field, 1L, max), -300)
    }), case$stay)
  }
  max.col(do.call(rbind, beliefs), "first")
}

structured_cases <- function() {
  names <- stats::setNames(nm = names(model_cases))
  print_table("Direction, sides, covariates and time", table_of(
    names, "Case", function(name) {
      mean_over_seeds(3L, function() {
        case <- model_cases[[name]]()
        run <- with_cpu(case_methods[[name]](case))
        c(
          "Limit" = accuracy(limit_labels(case), c(case$z)),
          "anysbm" = accuracy(run$result, c(case$z)), "CPU seconds" = run$cpu
        )
      })
    }
  ))
}

change_points_found <- function(samples = 10L) {
  found <- mean_over_seeds(samples, function() {
    fit <- fit_sbm(change_point_case(at = 7)$x, 3, dynamic = TRUE)
    c("Share of samples" = as.double(identical(change_points(fit)$epoch, 7L)))
  })
  print_table("A change point, at its snapshot and nowhere else", table_of(
    list(change_point = found), "Case", identity
  ))
}

# The stream takes the past at once, and then a snapshot at a time.
newcomer_scores <- function(old = 160L, join = 201L) {
  case <- newcomers_case(old = old, join = join)
  batches <- split(case$x, pmax(case$x$time, join - 1L))
  start <- online_sbm(as.character(seq_len(old)), 2, step = 1)
  streams <- Reduce(update, batches, start, accumulate = TRUE)[-1L]
  score <- function(stream, nodes) {
    accuracy(labels(stream)[names(case$z)[nodes]], case$z[nodes])
  }
  c(
    "All nodes, 20 snapshots after" = score(streams[[21L]], seq_along(case$z)),
    "Old nodes, at their worst" = min(vapply(streams, score, 0, seq_len(old)))
  )
}

newcomers <- function() {
  print_table(
    "A stream of 160 nodes that 40 more join",
    means_and_worst(over_seeds(10L, newcomer_scores), "Accuracy")
  )
}
