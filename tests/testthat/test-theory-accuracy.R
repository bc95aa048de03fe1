markov_model <- function(snapshots, degree, within, between) {
  laws <- lapply(c(within, between), law_markov, density = degree / 400)
  sbm_model(400, 2, laws[[1L]], laws[[2L]], snapshots)
}

test_that("it predicts belief propagation from the true labels", {
  static <- \(law, a, b) sbm_model(400, 2, law(a), law(b))
  models <- list(
    static(law_geometric, 0.2, 0.23), static(law_poisson, 10, 10.5),
    static(\(sd) law_normal(0, sd), 1, 1.15),
    static(\(sd) law_sparse(law_normal(0, sd), 0.5), 1, 1.2),
    markov_model(60, 3, 0.3, 0.42), markov_model(60, 3, 0.9, 0.83),
    markov_model(20, 2, 0.6, 0.3), static(custom_normal_law, 1, 1.15)
  )
  # Means over 25 simulated networks each.
  measured <- c(0.913, 0.907, 0.967, 0.951, 0.966, 0.959, 0.982, 0.967)
  expect_lt(max(abs(vapply(models, expected_accuracy, 0) - measured)), 0.01)
})

test_that("it predicts a simulated kernel with uneven blocks", {
  set.seed(1)
  rates <- matrix(c(2, 1.5, 1.7, 1.5, 1.4, 1, 1.7, 1, 1.6), 3L)
  sizes <- c(100, 60, 40)
  model <- sbm_model(200, kernel = poisson_kernel(rates), proportions = sizes)
  measured <- mean(replicate(8L, propagated_accuracy(rates, sizes)))
  expect_lt(abs(expected_accuracy(model) - measured), 0.025)
})

test_that("dense, weak pairs follow the scalar recursion at any size", {
  weak <- function(n, information, snapshots = NULL) {
    shift <- sqrt(4 * information / n / (snapshots %||% 1))
    model <- sbm_model(n, 2, law_normal(), law_normal(shift), snapshots)
    expected_accuracy(model)
  }
  expect_identical(weak(1e4, 0.2), 0.5)
  expect_lt(abs(weak(1e8, 1.5) - scalar_evolution(1.5)), 0.01)
  expect_lt(abs(weak(1e4, 3, 1e9) - scalar_evolution(3)), 0.01)
  expect_relative(1 - weak(1e6, 25), pnorm(-5), 0.2)
})

test_that("with no links between blocks, the giant components are recovered", {
  for (k in c(2, 12)) {
    model <- sbm_model(1e7, k, law_bernoulli(2 * k / 1e7), law_bernoulli(0))
    giant <- uniroot(\(s) 1 - exp(-2 * s) - s, c(0.1, 1))$root
    expect_lt(abs(expected_accuracy(model) - giant - (1 - giant) / k), 0.01)
  }
})

test_that("different forms of one model agree", {
  forgetful <- \(p, ...) law_markov(p, p, ...)
  accuracy <- function(law, ...) {
    expected_accuracy(sbm_model(300, 3, law(1), law(2), ...))
  }
  marks <- \(i) law_exponential(1 + 0.7 * i)
  once <- \(i) law_sparse(marks(i), 0.06 / i)
  kernel <- model_kernel(sbm_model(300, 3, once(1), once(2)))
  found <- c(
    accuracy(once, snapshots = 3),
    accuracy(\(i) law_layers(once(i), once(i), once(i))),
    accuracy(\(i) forgetful(0.06 / i, marks = marks(i)), snapshots = 3),
    expected_accuracy(sbm_model(300, kernel = kernel, snapshots = 3))
  )
  expect_lt(diff(range(found)), 0.015)
  expect_true(all(found > 0.6 & found < 0.97))
})

test_that("the laws of a fit make a model with the fit's accuracy", {
  set.seed(1)
  x <- sample_interactions(sbm_model(150, 2, law_poisson(2), law_poisson(1.5)))
  fit <- fit_sbm(x, 2, family = "poisson")
  model <- do.call(sbm_model, c(list(150, 2), coef(fit)))
  error <- classification_error(labels(fit), planted_labels(x))
  expect_lt(abs(1 - error - expected_accuracy(model)), 0.03)
})

test_that("the extremes are chance and certainty", {
  accuracy <- function(k, p, q, ...) {
    expected_accuracy(sbm_model(50, k, law_bernoulli(p), law_bernoulli(q), ...))
  }
  expect_identical(accuracy(2, 0.3, 0.3, proportions = c(3, 1)), 0.75)
  expect_identical(accuracy(3, 0, 0, proportions = c(1, 0, 1)), 0.5)
  expect_identical(accuracy(1, 0.3, 0.1), 1)
  expect_equal(accuracy(3, 1, 0), 1)
})

test_that("it is reproducible and leaves the random stream alone", {
  model <- sbm_model(200, 2, law_poisson(2), law_poisson(1.5))
  set.seed(1)
  before <- .Random.seed
  first <- accuracy_curve(model, nodes = 200)$accuracy
  expect_identical(.Random.seed, before)
  set.seed(2)
  expect_identical(expected_accuracy(model), first)
})

test_that("snapshots_needed() finds the least number that is enough", {
  model <- \(snapshots) markov_model(snapshots, 12, 0.6, 0.3)
  needed <- snapshots_needed(model(1), 0.99)
  expect_gte(expected_accuracy(model(needed)), 0.99)
  expect_lt(expected_accuracy(model(needed - 1)), 0.99)
  expect_identical(snapshots_needed(model(9), 0.5), 1)
})

test_that("no number suffices when later snapshots add nothing", {
  frozen <- \(p) law_markov(p, persistence = 1)
  model <- sbm_model(400, 2, frozen(0.04), frozen(0.01), snapshots = 5)
  expect_message(
    needed <- snapshots_needed(model, 0.99),
    "No number of snapshots gives an accuracy of 0.99: with .* it is 0.9",
    class = "anysbm_message"
  )
  expect_identical(needed, Inf)
})

test_that("bad arguments are refused", {
  model <- markov_model(5, 2, 0.6, 0.3)
  expect_refusal(expected_accuracy(law_normal()), "`model` must be a model")
  expect_refusal(snapshots_needed(model, 95), "`accuracy` must be a finite")
  expect_refusal(
    expected_accuracy(sbm_model(1e6, 5000, law_normal(), law_normal(1))),
    "Density evolution for 5,000 blocks would take", "limit"
  )
})
