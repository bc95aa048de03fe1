test_that("closure explains the triangles that would pass for blocks", {
  set.seed(1)
  case <- closed_network(150, 0.03, 0, 0.4)
  expect_gt(fit_sbm(case$x, closure = FALSE)$k, 1L)
  fit <- fit_sbm(case$x)
  expect_identical(fit$k, 1L)
  expect_equal(fit$closure$rate, 0.4, tolerance = 0.15)
  expect_equal(sum(fit$closure$first), sum(case$first) / 2, tolerance = 0.15)
  expect_output(print(fit), "Closure:")
  expect_null(fit$cautions)
})

test_that("unequal blocks are found under closure, with weights or arcs", {
  set.seed(2)
  for (directed in c(FALSE, TRUE)) {
    case <- closed_network(c(100, 60), 0.06, 0.003, 0.3, directed)
    weights <- 1 + stats::rpois(length(case$x), 2) * upper.tri(case$x)
    x <- if (directed) case$x else case$x * (weights + t(weights))
    fit <- fit_sbm(x, directed = directed)
    expect_identical(fit$k, 2L)
    expect_lt(classification_error(labels(fit), case$labels), 0.06)
    expect_equal(fit$closure$rate, 0.3, tolerance = 0.25)
    expect_equal(sum(fitted(fit)), sum(as.matrix(fit$data)), tolerance = 0.1)
  }
})

test_that("the simpler structures get draws of their own in a small fit", {
  withr::local_seed(3)
  case <- closed_network(c(50, 30, 20), 0.12, 0.005, 0.3)
  choices <- list(
    structures = stored_structures, degree_correction = FALSE, restarts = 3L,
    closure = TRUE
  )
  problem <- family_problem(as_interactions(case$x), choices, "auto")
  ranges <- list(block_range(3L))
  plain <- fit_problem(problem, ranges)
  links <- frame_links(problem$frame)
  found <- search_closure(
    problem, links, ranges, plain, closure_model(problem, links, plain),
    closure_without_blocks(problem, links, plain)
  )
  searched <- \(fit) searched_structures(fit$model$network$structures)
  tied <- Filter(\(fit) !"full" %in% searched(fit), found)
  expect_length(tied, 1L)
  expect_lt(classification_error(tied[[1L]]$labels, case$labels), 0.1)
  draws <- lapply(found, \(fit) fit$model$offer$closure$first)
  expect_identical(anyDuplicated(draws), 0L)
})

test_that("a solution within the noise of the draws counts as a rival", {
  solution <- function(labels, criterion) {
    blocks <- max(labels)
    list(
      labels = labels, blocks = blocks, criterion = criterion,
      beliefs = diag(blocks)[labels, , drop = FALSE]
    )
  }
  best <- solution(rep(1:2, each = 6L), 0)
  close <- solution(rep(1:3, each = 4L), -9)
  others <- list(
    solution(rep(1:2, 6L), -11), solution(3L - best$labels, -1),
    solution(rep(1L, 12L), -1)
  )
  links <- list(from = integer(100L))
  best$contenders <- contenders(best, c(list(best, close), others), links)
  expect_identical(best$contenders, list(as_start(close)))
  # A start that was given rules out any further search.
  problem <- list(frame = list(n = 12L, positions = 100L), init = best)
  best$model$network$structures <- c(1L, 3L)
  rivals <- with_rivals(problem, best, list(block_range(1L, 12L)))$rivals
  expect_identical(rivals$node, 5:8)
  expect_identical(rivals$weight, rep(0.5, 4L))
})

test_that("a true block model has no closure, however dense its blocks", {
  set.seed(3)
  for (within in c(0.15, 0.8)) {
    fit <- fit_sbm(closed_network(c(15, 50, 30), within, 0.02, 0)$x)
    expect_null(fit[["closure"]])
    expect_null(fit$cautions)
  }
})

test_that("each later link closes a path of first ones", {
  set.seed(4)
  for (directed in c(FALSE, TRUE)) {
    x <- closed_network(40, 0.08, 0, 0.5, directed)$x
    ends <- which(x > 0 & (directed | upper.tri(x)), arr.ind = TRUE)
    ends <- unname(ends[order(ends[, 1L], ends[, 2L]), ])
    links <- link_lists(40L, ends[, 1L], ends[, 2L], directed)
    drawn <- .Call(
      C_draw_first_links, links, replace(rep(-Inf, links$arcs), links$arc, -2),
      list(first = rep(1L, links$arcs), rate = 0)
    )
    first <- replace(0 * x, ends, drawn$first[links$arc])
    first <- if (directed) first else first + t(first)
    expect_lt(sum(first), 0.7 * sum(x))
    expect_true(all((first %*% first)[x > first] > 0))
  }
})

test_that("a link's probability counts each path that could close it", {
  set.seed(5)
  x <- closed_network(30, 0.1, 0, 0.5, directed = TRUE)$x
  fit <- fit_sbm(
    x, 1,
    degree_correction = FALSE, directed = TRUE, closure = TRUE
  )
  first <- replace(
    0 * x, cbind(fit$closure$from, fit$closure$to), fit$closure$first
  )
  by_hand <- outer(1:30, 1:30, Vectorize(function(i, j) {
    open <- prod(1 - fit$closure$rate * first[i, ] * first[, j])
    1 - open * (1 - sum(first) / (30 * 29))
  }))
  apart <- diag(30) == 0
  expect_equal(fitted(fit)[apart], by_hand[apart], tolerance = 0.03)
})

test_that("closure predicts hidden links, and simulates the triangles", {
  set.seed(6)
  x <- closed_network(120, 0.035, 0, 0.5)$x
  hidden <- which(upper.tri(x) & stats::runif(length(x)) < 0.05, arr.ind = TRUE)
  seen <- replace(x, rbind(hidden, hidden[, 2:1]), NA)
  fits <- lapply(c(TRUE, FALSE), \(closure) fit_sbm(seen, closure = closure))
  scores <- vapply(fits, function(fit) {
    sum(stats::dbinom(x[hidden], 1, fitted(fit)[hidden], log = TRUE))
  }, 0)
  expect_gt(scores[1L], scores[2L] + 10)
  transitivity <- \(x) sum(x * (x %*% x)) / sum(rowSums(x) * (rowSums(x) - 1))
  drawn <- as.matrix(simulate(fit_sbm(x)))
  expect_equal(transitivity(drawn), transitivity(x), tolerance = 0.2)
})

test_that("closure is refused where it has no meaning", {
  set.seed(8)
  links <- closed_network(30, 0.1, 0, 0.5)$x
  refused <- function(pattern, ...) {
    expect_error(fit_sbm(...), pattern, class = "anysbm_error_argument")
  }
  refused("TRUE, FALSE or", links, closure = "yes")
  refused("no triangles", links[1:10, 11:30], closure = TRUE)
  refused("over time", list(links, links), closure = TRUE)
  refused("`family`", links, family = "poisson", closure = TRUE)
  refused("all observed pairs", 1 - diag(5), closure = TRUE)
})

test_that("cycles that the model does not expect bring a caution", {
  set.seed(7)
  grid <- as.matrix(stats::dist(expand.grid(1:14, 1:14))) == 1
  fit <- fit_sbm(grid, 2)
  expect_match(fit$cautions, "times as many cycles of four", all = FALSE)
  expect_output(print(fit), "Caution:")
  closed <- closed_network(150, 0.03, 0, 0.4)$x
  fit <- fit_sbm(closed, 1, closure = FALSE)
  # A random walk takes a path in inverse proportion to its middle's degree.
  paths <- closed %*% (closed / pmax(rowSums(closed), 1)) * (1 - diag(150))
  expected <- sum(paths * fitted(fit), na.rm = TRUE)
  ratio <- as.numeric(sub(".* has ([0-9.]+) times.*", "\\1", fit$cautions))
  expect_equal(ratio, sum(paths * closed) / expected, tolerance = 0.1)
})

test_that("closure goes with known groups, shares, a start and predictors", {
  set.seed(9)
  case <- closed_network(c(70, 40), 0.08, 0.004, 0.4)
  z <- case$labels
  trait <- z + stats::rnorm(110)
  for (choice in list(
    list(labels = z), list(labels = replace(z, 11:100, NA)), list(init = z),
    list(proportions = c(7, 4) / 11), list(predictors = ~trait), list(k = 1:3)
  )) {
    fit <- do.call(fit_sbm, c(list(case$x), choice))
    expect_equal(fit$closure$rate, 0.4, tolerance = 0.25)
    expect_lt(classification_error(unname(labels(fit)), z), 0.1)
  }
})
