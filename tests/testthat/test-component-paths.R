test_that("the law of a chain's number of spells is that of all its paths", {
  chance_of <- function(spells, snapshots) {
    chains <- cbind(first = 0.3 + 0 * spells, onset = 0.45, ending = 0.2)
    exp(.Call(C_log_spell_counts, chains, spells, snapshots + 0L * spells))
  }
  step <- rbind(c(0.55, 0.45), c(0.2, 0.8))
  for (snapshots in c(1L, 2L, 7L)) {
    paths <- as.matrix(expand.grid(rep(list(0:1), snapshots)))
    chance <- apply(paths, 1L, function(x) {
      c(0.7, 0.3)[x[1L] + 1L] * prod(step[cbind(x[-snapshots], x[-1L]) + 1L])
    })
    spells <- apply(paths, 1L, \(x) sum(diff(c(0L, x)) == 1L))
    expected <- vapply(0:5, \(s) sum(chance[spells == s]), 0)
    expect_equal(chance_of(0:5, snapshots), expected)
  }
  # In a long run no single term of the sum is within the range of a double.
  expect_equal(sum(chance_of(0:5000, 10000L)), 1, tolerance = 1e-6)
})

test_that("that law also holds where time is nearly continuous", {
  # With equal rates the changes are Poisson, and every other one is an onset.
  chains <- cbind(first = rep(1e-12, 6L), onset = 2e-9, ending = 2e-9)
  found <- .Call(C_log_spell_counts, chains, 0:5, rep(2000000000L, 6L))
  expected <- dpois(2 * 0:5, 4) + dpois(2 * 0:5 - 1, 4)
  expect_lt(max(abs(found - log(expected))), 0.05)
})

test_that("spells with activity explain a chain about as well as it does", {
  withr::local_seed(1)
  cases <- list(
    contact_list(300, 0.007, 0.6, 20L), contact_list(200, 0.03, 0.6, 3L),
    contact_list(200, 0.03, 0.6, 20L)
  )
  for (contacts in cases) {
    frame <- interactions_frame(suppressMessages(as_interactions(contacts)))
    choices <- list(structures = "homogeneous")
    problem <- new_problem(frame, choices, list(as_family("auto")))
    criteria <- vapply(c(FALSE, TRUE), function(activity) {
      offer <- list(activity = activity)
      choose_model(problem, one_block(frame), offer)$null_criterion
    }, 0)
    # Their effects are of no use here, and cost a few times log N.
    expect_lt(abs(diff(criteria)), 30)
  }
})

test_that("activity does not pass for blocks in a short panel", {
  withr::local_seed(1)
  expect_identical(fit_sbm(lasting_ties(100L, 5L, 0.7))$k, 1L)
  withr::local_seed(1)
  for (waves in rep(3:6, 2L)) {
    expect_identical(fit_sbm(lasting_ties(120L, waves, 0.6))$k, 1L)
  }
})

test_that("the ties of some nodes may last longer, as in a logit model", {
  withr::local_seed(1)
  n <- 60L
  level <- rnorm(n, 0, 0.7)
  staying <- plogis(outer(level, level, "+"))
  waves <- Reduce(
    \(ties, wave) undirected(1 * (runif(n^2) < ifelse(ties, staying, 0.05))),
    1:29, undirected(matrix(1 * (runif(n^2) < 0.1), n)),
    accumulate = TRUE
  )
  fit <- fit_sbm(as_interactions(waves, along = "time"))
  expect_identical(fit$k, 1L)
  on <- which(simplify2array(waves[-30L]) * c(upper.tri(staying)) > 0, TRUE)
  ends <- diag(n)[on[, 1L], ] + diag(n)[on[, 2L], ]
  peer <- glm(simplify2array(waves[-1L])[on] ~ 0 + ends, family = binomial)
  effects <- log(fit$model[[1L]]$persistence$sending)
  expect_gt(cor(effects, coef(peer)), 0.98)
  expect_equal(sum(fitted(fit)), sum(unlist(waves)), tolerance = 0.05)
})

test_that("time profiles that lose to their pair mixture are not chosen", {
  # In three waves a spell's onset tells its length, and a mixture gains by it.
  withr::local_seed(1)
  evidence <- replicate(8L, fit_sbm(lasting_ties(80L, 3L, 0.6))$evidence)
  expect_gte(min(evidence), 0)
})

test_that("a chain's log-likelihood is nearly that of its spells", {
  withr::local_seed(1)
  x <- suppressMessages(as_interactions(contact_list(200, 0.03, 0.6, 20L)))
  chain <- logLik(fit_sbm(x, 1, degree_correction = FALSE))
  spells <- logLik(fit_sbm(x, 1, degree_correction = TRUE))
  # Their further parameters gain half a unit each, on average.
  more <- attr(spells, "df") - attr(chain, "df")
  expect_lt(abs(spells - chain - more / 2), 3 * sqrt(more))
})
