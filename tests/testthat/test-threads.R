# Large enough for the C code to start a team of threads.
threaded_network <- function() {
  model <- sbm_model(2000, 2, law_poisson(0.08), law_poisson(0.05))
  with_seed(1, sample_interactions(model))
}

threaded_fit <- function(x, ...) {
  with_seed(1, fit_sbm(x, 2, law_poisson(0.08), law_poisson(0.05), ...))
}

# NULL if the child hangs.
in_forked_child <- function(code) {
  job <- parallel::mcparallel(code)
  result <- parallel::mccollect(job, wait = FALSE, timeout = 120)
  if (is.null(result)) {
    tools::pskill(job$pid, tools::SIGKILL)
  }
  result[[1]]
}

test_that("results do not depend on the number of threads", {
  x <- threaded_network()
  run <- function(threads) {
    withr::local_options(anysbm.threads = threads)
    list(
      threaded_fit(x), with_seed(1, cluster_spectral(x, 2)),
      with_seed(1, fit_sbm(
        x, 2,
        family = "poisson", structure = "full", degree_correction = FALSE,
        restarts = 1
      ))
    )
  }
  alone <- run(1)
  expect_identical(run(2), alone)
  skip_on_cran()
  expect_identical(run(3), alone)
})

test_that("nor do they where propagation shares out its nodes", {
  model <- sbm_model(720, 3, law_poisson(1.15), law_poisson(1))
  x <- with_seed(1, sample_interactions(model))
  run <- function(threads) {
    withr::local_options(anysbm.threads = threads)
    with_seed(1, fit_sbm(x, 3, family = "poisson", init = planted_labels(x)))
  }
  # All pairs are stored, and these many slots are worth threads.
  expect_gt(2 * interactions_frame(x)$positions, 5e5)
  expect_identical(run(2), run(1))
})

test_that("nor where the search moves its nodes in batches", {
  case <- with_seed(1, many_blocks(3000L, 70L, mixing = 0.3, roles = TRUE))
  x <- suppressMessages(as_interactions(case$x, nodes = 3000, directed = FALSE))
  problem <- family_problem(x, list(structures = "full", restarts = 1L), "auto")
  none <- one_block(problem$frame)
  model <- choose_model(problem, none, list(activity = TRUE))
  model <- with_model_features(problem$frame, model)
  run <- function(threads) {
    withr::local_options(anysbm.threads = threads)
    with_seed(1, search_labels(problem, model, block_range(1L, 3000L)))
  }
  found <- run(2)
  expect_identical(found, run(1))
  expect_gt(rand_index(found$labels, unname(case$z), adjusted = TRUE), 0.9)
  expect_lt(abs(max(found$rows$criterion) - labels_criterion(model, found)), 1)
})

test_that("nor where the starts of a search run side by side", {
  x <- with_seed(1, sample_interactions(
    sbm_model(150, 6, law_poisson(0.5), law_poisson(0.2))
  ))
  problem <- family_problem(x, list(structures = "full", restarts = 3L), "auto")
  model <- with_model_features(problem$frame, null_models(problem)[[1L]])
  range <- block_range(5L, 8L)
  run <- function(threads, seed) {
    withr::local_options(anysbm.threads = threads)
    with_seed(seed, list(search_labels(problem, model, range), runif(1L)))
  }
  alone <- lapply(1:4, run, threads = 1)
  expect_identical(lapply(1:4, run, threads = 2), alone)
  expect_false(identical(alone[[1L]][[1L]], alone[[2L]][[1L]]))
  starts <- lapply(alone, \(found) {
    list(labels = found[[1L]]$labels %% 3L + 1L, blocks = 3L)
  })
  withr::local_options(anysbm.threads = 2)
  expect_identical(
    propagate_each(problem, model, starts, FALSE),
    lapply(starts, \(start) propagate(problem, model, start, FALSE))
  )
  skip_on_cran()
  expect_identical(lapply(1:4, run, threads = 4), alone)
})

test_that("nor in a fit to correlations", {
  x <- with_seed(1, {
    factors <- matrix(rnorm(100 * 8), 100)
    cor(factors[, rep(1:8, 40)] + rnorm(100 * 320))
  })
  run <- function(threads) {
    withr::local_options(anysbm.threads = threads)
    with_seed(1, fit_sbm(x, 8, observations = 100))
  }
  expect_identical(run(2), run(1))
})

test_that("starts that run side by side keep to the limit on memory", {
  x <- with_seed(1, sample_interactions(
    sbm_model(4300, 2, law_bernoulli(0.001), law_bernoulli(0.0005))
  ))
  choices <- list(structures = "full", restarts = 1000L)
  problem <- family_problem(x, choices, "auto")
  model <- with_model_features(problem$frame, null_models(problem)[[1L]])
  # The index of the cells among so many blocks takes over 70 MB.
  start <- list(labels = seq_len(4300L), blocks = 4300L)
  withr::local_options(anysbm.threads = 2, anysbm.max_bytes = 5e7)
  expect_error(
    search_labels(problem, model, block_range(2L), start), "One working array",
    class = "anysbm_error_limit"
  )
})

test_that("a fit in a forked child ends, after a threaded fit in the parent", {
  skip_on_os("windows")
  x <- threaded_network()
  withr::local_options(anysbm.threads = 2)
  fit <- threaded_fit(x)
  # This form of the fork can be timed out, so it goes first.
  forked <- in_forked_child(threaded_fit(x))
  expect_identical(forked, fit)
  skip_if(is.null(forked), "mclapply() would hang")
  expect_identical(
    parallel::mclapply(1:2, \(i) threaded_fit(x), mc.cores = 2), list(fit, fit)
  )
})

test_that("a child that is the first to load the package takes one thread", {
  skip_on_os("windows")
  expect_identical(thread_count(), 2L)
  loading <- in_forked_child({
    .onLoad()
    thread_count()
  })
  expect_identical(loading, 1L)
})

test_that("the number of threads is checked", {
  withr::local_options(anysbm.threads = 0)
  expect_refusal(thread_count(), "`options(anysbm.threads)` must be a whole")
})
