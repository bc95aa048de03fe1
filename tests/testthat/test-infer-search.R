skip_on_cran() # These take too long there.

test_that("uneven activity is corrected for, in counts, presence and weights", {
  withr::local_seed(1)
  for (draw in uneven_draws) {
    net <- uneven_network(120, draw, contrast = 5)
    fit <- fit_sbm(net$x * 1, 2)
    expect_true(fit$degree_correction)
    expect_lt(classification_error(labels(fit), net$blocks), 0.06)
  }
})

test_that("without the correction, such counts are split by activity", {
  withr::local_seed(1)
  net <- uneven_network(80, uneven_draws$counts, scale = 10, contrast = 1.4)
  plain <- cluster_sbm(net$x, 2, degree_correction = FALSE)
  expect_gt(classification_error(plain, net$blocks), 0.25)
  fit <- fit_sbm(net$x, 2)
  expect_lt(classification_error(labels(fit), net$blocks), 0.05)
  expect_gt(cor(fit$activity[[1]]$rate$activity, net$activity), 0.98)
})

test_that("a core and its periphery get a full kernel", {
  withr::local_seed(1)
  kernel <- matrix(lapply(c(0.5, 0.25, 0.25, 0.05), law_bernoulli), 2)
  model <- sbm_model(200, 2, kernel = kernel, proportions = c(0.3, 0.7))
  x <- sample_interactions(model)
  fit <- fit_sbm(x, 2)
  expect_identical(fit$structure, "full")
  expect_recovered(labels(fit), x)
  found <- vapply(coef(fit)$kernel, `[[`, 0, "prob")
  expect_equal(found, c(0.05, 0.25, 0.25, 0.5), tolerance = 0.06)
})

test_that("plain blocks get the plain model", {
  withr::local_seed(1)
  x <- sample_interactions(sbm_model(90, 5, law_poisson(2), law_poisson(0.5)))
  fit <- fit_sbm(x, 5)
  expect_identical(fit$structure, "homogeneous")
  expect_false(fit$degree_correction)
})

test_that("one informative layer is found among ten", {
  withr::local_seed(1)
  noise <- rep(list(law_bernoulli(0.2), law_poisson(1), law_normal(0, 1)), 3)
  law <- function(p) do.call(law_layers, c(noise, list(law_bernoulli(p))))
  x <- sample_interactions(sbm_model(100, 2, law(0.3), law(0.06)))
  fit <- fit_sbm(x, 2)
  expect_recovered(labels(fit), x)
  expect_identical(coef(fit)$within$layers[[2]], coef(fit)$between$layers[[2]])
})

test_that("the search mends a start that joins two blocks", {
  withr::local_seed(1)
  truth <- rep(1:3, c(60, 15, 15))
  model <- sbm_model(90, 3, law_poisson(3), law_poisson(0.05))
  scores <- score_pairs(
    sample_interactions(model, truth), model[c("within", "between")]
  )
  problem <- given_problem(scores, list(restarts = 1L))
  given <- problem$given
  given <- with_model_features(problem$frame, given)
  stuck <- list(labels = rep(1:3, c(59, 1, 30)), blocks = 3L)
  settled <- propagate(problem, given, stuck, FALSE)
  expect_gt(classification_error(settled$labels, truth), 0.1)
  found <- search_labels(problem, given, block_range(3L), stuck)
  expect_same_blocks(found$labels, truth)
})

test_that("only a run that cannot reach its bar ends early", {
  withr::local_seed(1)
  model <- sbm_model(400, 1, law_bernoulli(0.015), law_bernoulli(0.015))
  choices <- list(structures = stored_structures, degree_correction = FALSE)
  problem <- family_problem(sample_interactions(model), choices, "auto")
  null <- null_models(problem)[[1L]]
  start <- list(labels = sample(rep(1:3, c(200, 150, 50))), blocks = 3L)
  run <- \(bar) propagate(problem, null, start, FALSE, 60L, 0, bar)
  whole <- run(-Inf)
  expect_identical(whole$sweeps, 60L)
  expect_identical(run(whole$criterion + 100)$sweeps, 30L)
  expect_equal(run(whole$criterion - 1)$criterion, whole$criterion)
})

test_that("asking for too many blocks does not lose the real ones", {
  withr::local_seed(1)
  x <- sample_interactions(sbm_model(200, 2, law_poisson(1.5), law_poisson(1)))
  for (structure in c("homogeneous", "auto")) {
    cross <- table(cluster_sbm(x, 3, structure = structure), planted_labels(x))
    expect_gte(sum(apply(cross, 1L, max)), 196)
  }
})

test_that("near the threshold, labels are about as good as with the laws", {
  models <- list(
    sbm_model(300, 2, law_bernoulli(0.045), law_bernoulli(0.02)),
    sbm_model(40, 2, law_poisson(1.5), law_poisson(1))
  )
  for (model in models) {
    errors <- vapply(1:40, FUN.VALUE = numeric(2L), function(seed) {
      withr::local_seed(seed)
      x <- sample_interactions(model)
      found <- suppressWarnings(classes = "anysbm_warning_no_signal", list(
        cluster_sbm(x, 2), cluster_sbm(x, 2, model$within, model$between)
      ))
      vapply(found, classification_error, 0, planted_labels(x))
    })
    expect_lt(mean(errors[1L, ] - errors[2L, ]), 0.05)
  }
})
