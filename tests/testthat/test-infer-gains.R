# The search's gains, against whole scores that are computed pair by pair.

# Each kind of term: the statistics of a value, and the logarithm of the
# integral of a conjugate density that has the sums `s`.
dense_terms <- list(
  categorical = list(
    statistics = \(x) cbind(x == 0, x == 1, x > 1),
    integral = \(s) sum(lgamma(s)) - lgamma(sum(s))
  ),
  poisson = list(
    statistics = \(x) cbind(x >= 0, x),
    integral = \(s) lgamma(s[2]) - s[2] * log(s[1])
  ),
  normal = list(
    statistics = \(x) cbind(x != 0, x, x^2),
    integral = function(s) {
      deviance <- s[3] - s[2]^2 / s[1]
      lgamma(s[1] / 2) - (log(s[1]) + s[1] * log(deviance / 2)) / 2
    }
  ),
  location = list(
    statistics = \(x) cbind(x >= 0, x),
    integral = \(s) (s[2]^2 / s[1] - log(s[1])) / 2
  ),
  linear = list(statistics = \(x) cbind(x == 0, x), given = c(-1, 2, -3, 0.5))
)

# One term's observations: their nodes and statistics. `x` is what it reads.
dense_observations <- function(term, x, cells, silent) {
  table <- dense_terms[[term$kind]]$statistics(c(x))
  table[is.na(table)] <- 0
  if (!is.null(term$sending)) {
    activity <- outer(term$sending, term$receiving)
    table[silent, 1L] <- table[silent, 1L] * activity[silent]
  }
  list(
    kind = term$kind, from = row(x)[cells], to = col(x)[cells],
    statistics = table[cells, ], arcs = isSymmetric(cells)
  )
}

# A term of each kind. A directed case also has one on whether
# both arcs are there. With a `density` of 0.1 most pairs are silent.
gains_case <- function(shape, structure, density, may_pool = FALSE,
                       n = 16L, rows = 6L) {
  cells <- observed_cells(shape, n, rows)
  x <- array(sample(c(1:3, 1:3, NA), n^2, TRUE), c(n, n))
  x[!cells | runif(n^2) > density / (1 + (shape == "directed"))] <- 0
  x[1L, rows + 1:2] <- c(NA, 2)
  x[rows + 2L, 1L] <- as.double(shape == "directed")
  frame <- shaped_frame(x, shape, rows)
  variable <- frame$layers[[1L]]$value
  silent <- frame$sparse & x %in% 0
  terms <- Map(function(kind, dense) {
    model_term(kind, dense$statistics(variable$values), given = dense$given)
  }, names(dense_terms), dense_terms)
  terms$poisson$sending <- terms$poisson$receiving <- rlnorm(n)
  if (shape == "directed") {
    terms$poisson$receiving <- rlnorm(n)
  }
  components <- list(new_component("", "", variable, terms, NULL))
  seen <- lapply(terms, dense_observations, x, cells, silent)
  if (shape == "directed") {
    mutual <- direction_variables(variable)$mutual
    term <- model_term("poisson", dense_terms$poisson$statistics(mutual$values))
    components[[2L]] <- new_component("", "", mutual, list(term), NULL)
    both <- (x != 0 & t(x) != 0) + 0
    seen$mutual <- dense_observations(term, both, upper.tri(x), silent)
  }
  list(
    network = term_network(frame, components, structure, may_pool),
    seen = seen, side = one_block(frame)$labels, silent = frame$silent
  )
}

# `prior` has a column per zone, and `free` an element: `NA` if it is pooled.
dense_term_score <- function(seen, labels, prior, free) {
  a <- labels[seen$from]
  b <- labels[seen$to]
  zone <- if (anyNA(free)) 1L + 0L * a else 1L + (a != b)
  cell <- if (seen$arcs) 1e3 * a + b else 1e3 * pmin(a, b) + pmax(a, b)
  class <- ifelse(free[zone] %in% 1L, cell, zone)
  sums <- rowsum(seen$statistics, class, reorder = FALSE)
  prior <- t(prior)[zone[!duplicated(class)], , drop = FALSE]
  integral <- dense_terms[[seen$kind]]$integral
  if (is.null(integral)) {
    return(sum(prior * sums))
  }
  sum(apply(prior + sums, 1L, integral) - apply(prior, 1L, integral))
}

# Dirichlet(4) shares, odds of sqrt(N) against each block of a side but one, and
# k! ways to number the blocks.
dense_label_prior <- function(labels) {
  n <- length(labels)
  sizes <- tabulate(match(labels, unique(labels)))
  k <- length(sizes)
  sum(lgamma(sizes + 4) - lgamma(4)) + lgamma(4 * k) - lgamma(4 * k + n) -
    (k - 1) * log(n) / 2 + lfactorial(k)
}

dense_score <- function(case, labels, found) {
  widths <- vapply(case$seen, \(seen) ncol(seen$statistics), 0L)
  prior <- split.data.frame(
    matrix(found$prior, ncol = 2L), rep(seq_along(widths), widths)
  )
  free <- asplit(matrix(found$free, ncol = 2L), 1L)
  sum(mapply(dense_term_score, case$seen, list(labels), prior, free)) +
    sum(tapply(labels, case$side, dense_label_prior))
}

# The last block has one node, so that a move can empty it.
expect_exact_gains <- function(case) {
  bipartite <- max(case$side) == 2L
  blocks <- if (bipartite) 2:3 else 4L
  k <- sum(blocks)
  labels <- c(if (bipartite) c(rep(1:2, 3), rep(3:4, 4:5)) else rep(1:3, 5), k)
  found <- .Call(C_block_gains, case$network, labels, blocks)
  before <- dense_score(case, labels, found)
  gain <- function(nodes, block) {
    if (block != labels[nodes[1L]] &&
          case$side[nodes[1L]] == case$side[match(block, labels)]) {
      dense_score(case, replace(labels, nodes, block), found) - before
    } else {
      NA
    }
  }
  gains <- \(groups) mapply(gain, rep(groups, each = k), seq_len(k))
  expect_equal(found$moves, gains(seq_along(labels)), tolerance = 1e-7)
  members <- unname(split(seq_along(labels), labels))
  expect_equal(found$merges, gains(members), tolerance = 1e-7)
  found
}

test_that("each move and merge gains the difference of two whole scores", {
  withr::local_seed(1)
  for (shape in network_shapes) {
    for (structure in if (shape == "bipartite") "full" else stored_structures) {
      for (density in c(0.1, 0.7)) {
        case <- gains_case(shape, structure, density)
        expect_identical(case$silent > 0, density == 0.1)
        free <- matrix(expect_exact_gains(case)$free, ncol = 2L)[1L, ] == 1L
        expect_identical(free, c(
          structure != "homogeneous" && shape != "bipartite",
          structure == "full"
        ))
      }
    }
  }
})

test_that("cells without stored pairs are scored from the blocks' totals", {
  withr::local_seed(4)
  for (shape in network_shapes) {
    case <- gains_case(shape, "full", 0.02, n = 130L, rows = 60L)
    labels <- c(sample(c(1:24, sample(24, 36, TRUE))), rep_len(25:50, 70L))
    blocks <- if (shape == "bipartite") c(24L, 26L) else 50L
    found <- .Call(C_block_gains, case$network, labels, blocks)
    before <- dense_score(case, labels, found)
    gain <- function(moved) {
      dense_score(case, replace(labels, moved, 2L), found) - before
    }
    node <- match(1L, labels)
    moved <- found$moves[50L * (node - 1L) + 2L]
    expect_equal(moved, gain(node), tolerance = 1e-4)
    expect_equal(found$merges[2L], gain(labels == 1L), tolerance = 1e-4)
  }
})

test_that("a search's running sums end as those of its labels", {
  withr::local_seed(5)
  z <- rep(1:80, sample(6:14, 80, TRUE))
  chance <- ifelse(outer(z, z, "=="), 0.8, 0.001) +
    0.4 * (outer(z, z, "-") %% 80L == 1L)
  for (directed in c(FALSE, TRUE)) {
    x <- array(rbinom(length(chance), 1, chance), dim(chance))
    x <- if (directed) x else pmax(x, t(x))
    diag(x) <- 0
    problem <- family_problem(
      as_interactions(x, directed = directed),
      list(structures = "full", restarts = 1L), "auto"
    )
    model <- choose_model(
      problem, one_block(problem$frame), list(activity = directed)
    )
    model <- with_model_features(problem$frame, model)
    found <- search_labels(problem, model, block_range(80L))
    expect_lt(classification_error(found$labels, z), 0.1)
    expect_lt(abs(found$rows$criterion - labels_criterion(model, found)), 0.1)
  }
})

test_that("a term that is the same for all pairs gains nothing", {
  withr::local_seed(2)
  for (shape in network_shapes) {
    case <- gains_case(shape, "full", 0.1, may_pool = TRUE)
    expect_true(anyNA(expect_exact_gains(case)$free))
  }
})

test_that("the evidence of tied zones is their whole score", {
  withr::local_seed(3)
  labels <- rep(1:4, 4)
  for (shape in c("undirected", "directed")) {
    case <- gains_case(shape, "homogeneous", 0.1)
    priors <- .Call(C_block_gains, case$network, labels, 4L)
    found <- estimate_kernel(case$network, list(labels = labels, blocks = 4L))
    centres <- sum(found$kernel$parameters) / 2 * log(2) / 2
    expect_equal(found$evidence, dense_score(case, labels, priors) - centres)
  }
})

# Many blocks in a ring, of which few cells hold a link. Some nodes have so few
# links that they are in doubt.
ring_case <- function(shape, active) {
  z <- rep(1:60, sample(6:14, 60, TRUE))
  activity <- rlnorm(length(z), sdlog = 0.5 * active)
  activity[seq(1L, length(z), by = 30L)] <- 0.2
  chance <- outer(activity, activity) *
    (0.5 * outer(z, z, "==") + 0.15 * (outer(z, z, "-") %% 60L == 1L) + 2e-4)
  x <- array(as.double(runif(length(chance)) < chance), dim(chance))
  if (shape != "bipartite") {
    x <- if (shape == "directed") x else pmax(x, t(x))
    diag(x) <- 0
  }
  x <- as_interactions(
    x,
    directed = shape == "directed", bipartite = shape == "bipartite"
  )
  problem <- family_problem(x, list(structures = "full", restarts = 1L), "auto")
  start <- if (shape == "bipartite") {
    list(labels = c(z, z + 60L), blocks = c(60L, 60L))
  } else {
    list(labels = z, blocks = 60L)
  }
  model <- choose_model(problem, start, list(activity = active))
  list(problem = problem, model = model, start = start)
}

test_that("propagation on the filled cells agrees with that on all of them", {
  withr::local_seed(6)
  for (shape in network_shapes) {
    for (active in c(FALSE, TRUE)) {
      case <- ring_case(shape, active)
      network <- case$model$network
      expect_lt(abs(
        kernel_evidence(network, case$start)$evidence -
          estimate_kernel(network, case$start)$evidence
      ), 0.1)
      # A given term needs every cell, and this one adds nothing to any.
      whole <- case$model
      whole$network$terms <- c(network$terms, list(list(
        values = matrix(0, network$graph$types), width = 1L, arcs = TRUE,
        kind = match("linear", term_kinds), silent = 0, given = c(0, 0),
        given_blocks = 0L
      )))
      few <- propagate(case$problem, case$model, case$start, TRUE)
      all <- propagate(case$problem, whole, case$start, TRUE)
      expect_null(few$kernel$coefficients)
      expect_false(is.null(all$kernel$coefficients))
      expect_gt(expected_errors(all), 1)
      expect_lt(abs(few$criterion - all$criterion), 1)
      change <- abs(as.matrix(few$beliefs) - as.matrix(all$beliefs))
      expect_lt(mean(rowSums(change)), 0.002)
      sums <- all$kernel$sums[seq_len(nrow(few$kernel$sums)), ]
      expect_equal(few$kernel$sums, sums, tolerance = 0.002)
    }
  }
})

test_that("a search that is resumed keeps what it had, and tries no other", {
  withr::local_seed(7)
  case <- ring_case("undirected", FALSE)
  model <- with_model_features(case$problem$frame, case$model)
  search <- function(start, resumed) {
    start <- later_start(start, resumed)
    search_labels(case$problem, model, block_range(2L), start)
  }
  halves <- list(labels = 1L + (case$start$labels > 30L), blocks = 2L)
  expect_gte(
    max(search(halves, TRUE)$rows$criterion),
    labels_criterion(model, halves) - 1e-6
  )
  # On one thread, each level of each start is a step of progress.
  withr::local_options(anysbm.threads = 1)
  steps_of <- function(restarts, resumed) {
    steps <- 0L
    case$problem$restarts <<- restarts
    case$problem$advance <<- \(...) steps <<- steps + 1L
    withr::with_seed(1, search(halves, resumed))
    steps
  }
  expect_identical(steps_of(1L, TRUE), steps_of(3L, TRUE))
  expect_lt(steps_of(3L, TRUE), steps_of(3L, FALSE))
})
