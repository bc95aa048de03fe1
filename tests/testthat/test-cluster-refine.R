test_that("one refinement equals the dense one, on sparse and dense data", {
  set.seed(1)
  for (k in 2:4) {
    for (rate in c(0.2, 3)) {
      truth <- sample(k, 50, replace = TRUE)
      draw <- function(density, sd) {
        function(n) (runif(n) < density) * rnorm(n, sd = sd)
      }
      p <- 1 - exp(-rate * c(1.3, 1))
      a <- planted_matrix(truth, draw(p[1], 1), draw(p[2], 1.3))
      a[3, 5:20] <- a[5:20, 3] <- NA
      ratio <- ifelse(
        a == 0, log((1 - p[1]) / (1 - p[2])),
        log(p[1] * dnorm(a) / (p[2] * dnorm(a, sd = 1.3)))
      )
      start <- sample(k, 50, replace = TRUE)
      found <- cluster_refine(
        a, k, law_sparse(law_normal(0, 1), p[1]),
        law_sparse(law_normal(0, 1.3), p[2]),
        init = start
      )
      wanted <- dense_refine(replace(ratio, is.na(ratio), 0), start, k)
      expect_same_blocks(found, wanted)
    }
  }
})

test_that("the form with consensus equals the printed algorithm", {
  set.seed(2)
  # Its labels depend on the node left out, and so does their numbering.
  by_eigenvector <- function(adjacency, k) {
    second <- eigen(as.matrix(adjacency), symmetric = TRUE)$vectors[, 2]
    block <- ceiling(k * rank(second, ties.method = "first") / length(second))
    (block + sum(adjacency) / 2) %% k + 1
  }
  for (k in 2:3) {
    case <- poisson_case(41, k, 3.1, 2.3)
    binary <- (case$a > 2) + 0
    expect_same_blocks(
      case$refine(set = 0:2, init = by_eigenvector, leave_one_out = TRUE),
      dense_leave_one_out(case$ratio, binary, by_eigenvector, k)
    )
    start <- as.integer(by_eigenvector(binary, k))
    expect_same_blocks(
      case$refine(set = 0:2, init = by_eigenvector),
      dense_refine(case$ratio, start, k)
    )
  }
})

test_that("both forms equal the dense ones from the spectral start", {
  set.seed(3)
  case <- poisson_case(70, 2, 0.55, 0.27)
  binary <- (case$a > 0) + 0
  spectral <- function(a, k) dense_kmeans(dense_regularised_points(a, k), k)
  expect_same_blocks(
    case$refine(set = 0), dense_refine(case$ratio, spectral(binary, 2), 2)
  )
  expect_same_blocks(
    case$refine(set = 0, leave_one_out = TRUE),
    dense_leave_one_out(case$ratio, binary, spectral, 2)
  )
})

test_that("the default set is the best one by the exact distribution", {
  set.seed(4)
  case <- poisson_case(200, 2, 10.5, 9)
  p <- ppois(0:30, 10.5)
  q <- ppois(0:30, 9)
  best <- (0:30)[which.min(sqrt(p * q) + sqrt((1 - p) * (1 - q)))]
  seen <- NULL
  case$refine(init = function(adjacency) {
    seen <<- adjacency
    case$truth
  })
  expect_s4_class(seen, "dgCMatrix")
  expect_equal(unname(as.matrix(seen)), (case$a > best) + 0)
})

test_that("every way to write a set gives its graph", {
  set.seed(5)
  case <- poisson_case(20, 2, 3, 1)
  expect_graph <- function(set, wanted) {
    case$refine(set = set, init = function(adjacency, k) {
      expect_equal(unname(as.matrix(adjacency)), wanted * (1 - diag(20)))
      case$truth
    })
  }
  expect_graph(0:2, case$a > 2)
  expect_graph(function(x) x <= 2, case$a > 2)
  expect_graph(c(upper = 2, lower = 0), case$a > 2)
  expect_graph(c(-Inf, 2), case$a > 2)
  expect_graph(list(1, 3), case$a != 1 & case$a != 3)
  expect_graph(function(evidence) evidence < 0, case$ratio >= 0)
  expect_message(expect_graph(c(0, 2), case$a > 2), "interval from 0 to 2")
})

test_that("temporal pairs are judged by their total or their evidence", {
  set.seed(6)
  f <- law_markov(0.05, 0.8)
  g <- law_markov(0.02, 0.3)
  x <- sample_interactions(sbm_model(80, 2, f, g, snapshots = 20))
  stack <- as.array(x)
  stack[1, 2, ] <- stack[2, 1, ] <- NA
  stack[1, 3, 1] <- stack[3, 1, 1] <- NA
  wanted <- (rowSums(stack, na.rm = TRUE, dims = 2) > 1) + 0
  wanted[1, 2] <- wanted[2, 1] <- sum(wanted) / (80 * 79 - 2)
  cluster_refine(stack, 2, f, g, set = 0:1, init = function(adjacency, k) {
    expect_equal(unname(as.matrix(adjacency)), unname(wanted))
    planted_labels(x)
  })
  papers <- function(evidence, silent) evidence <= silent
  expect_recovered(cluster_refine(x, 2, f, g, set = papers), x)
})

test_that("disassortative and nearly complete graphs are clustered", {
  set.seed(7)
  for (p in list(c(0.02, 0.3), c(0.98, 0.7), c(0.7, 0.98))) {
    f <- law_bernoulli(p[1])
    g <- law_bernoulli(p[2])
    x <- sample_interactions(sbm_model(150, 3, f, g))
    for (set in list(NULL, 0, 1)) {
      expect_recovered(cluster_refine(x, 3, f, g, set = set), x)
    }
  }
})

test_that("values that only one law allows decide", {
  set.seed(8)
  laws <- list(
    list(law_bernoulli(1), law_bernoulli(0)),
    list(law_bernoulli(0), law_bernoulli(1)),
    list(law_bernoulli(0.4), law_bernoulli(0)),
    list(law_bernoulli(1), law_bernoulli(0.6)),
    list(law_exponential(1), law_normal(0, 1)),
    list(law_poisson(2), law_normal(2, 1))
  )
  for (pair in laws) {
    x <- sample_interactions(sbm_model(120, 3, pair[[1]], pair[[2]]))
    start <- planted_labels(x)
    start[1:4] <- start[5:8]
    expect_recovered(cluster_refine(x, 3, pair[[1]], pair[[2]]), x, 1)
    found <- cluster_refine(x, 3, pair[[1]], pair[[2]], init = start)
    expect_recovered(found, x, 1)
  }
  a <- symmetric_from(c(1, 2.5, 0), 3)
  expect_error(
    cluster_refine(a, 2, law_poisson(1), law_poisson(2)),
    "\"1\".*\"3\".*2.5|2.5.*\"1\".*\"3\"",
    class = "anysbm_error_data"
  )
})

test_that("k = 1, k = N, tiny networks and isolated nodes give valid labels", {
  set.seed(9)
  a <- symmetric_from(c(1, 0, 0, 0, 0, 0), 4)
  for (k in 1:4) {
    for (each in c(FALSE, TRUE)) {
      found <- cluster_refine(
        a, k, law_bernoulli(0.9), law_bernoulli(0.1),
        leave_one_out = each
      )
      expect_identical(levels(found), as.character(seq_len(k)))
      expect_named(found, as.character(1:4))
      expect_false(anyNA(found))
    }
  }
})

test_that("data, laws or a set without signal warn", {
  set.seed(10)
  case <- poisson_case(12, 2, 3, 1)
  no_signal <- function(code, message) {
    expect_warning(found <- code, message, class = "anysbm_warning_no_signal")
    expect_length(found, 12)
  }
  f <- law_poisson(1)
  no_signal(cluster_refine(case$a, 2, f, f), "same evidence")
  no_signal(cluster_refine(0 * case$a, 2, f, law_poisson(2)), "same evidence")
  no_signal(cluster_refine(1 - diag(12), 2, f, law_poisson(2)), "same evidence")
  no_signal(case$refine(set = 0:100), "`set` holds the values of all pairs")
})

test_that("bad arguments are named", {
  set.seed(11)
  case <- poisson_case(8, 2, 3, 1)
  refused <- \(message, ...) expect_refusal(case$refine(...), message)
  expect_refusal(cluster_refine(case$a, 2), "`between` are missing")
  refused("`leave_one_out` must be", leave_one_out = 1)
  refused("`set` must be a function, an interval or values", set = c(1, NA))
  refused("`lower` is 2 and `upper` is 1", set = c(lower = 2, upper = 1))
  refused("for numeric data", set = "weak")
  refused("`set` was given 28 values and returned TRUE", set = \(x) TRUE)
  refused("given as `set` failed: no", set = \(x) stop("no"))
  refused("`init` must be \"spectral\", labels or a function", init = "random")
  refused("`init` has 3 labels for 8 nodes", init = 1:3)
  refused("given as `init` failed: no", init = \(a, k) stop("no"))
  refused("has 8 different labels", init = \(a, k) 1:8)
  expect_refusal(check_set(quote(a)), "`set` must be a function")
  expect_refusal(in_set(list(1), 0), "for list-valued data")
  expect_refusal(
    in_set("a", c(lower = 0, upper = 1)), "for categorical data"
  )
  previous <- options(anysbm.max_bytes = 600)
  on.exit(options(previous))
  expect_error(
    case$refine(set = 1, init = \(a, k) 1), "The binary graph for `init`",
    class = "anysbm_error_limit"
  )
})
