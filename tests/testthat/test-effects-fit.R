skip_on_cran() # These take too long there.

# Links whose attribute goes with the unequal blocks, and has this `effect`.
confounded_links <- function(sizes = c(90, 30), effect = 0, spread = 0.5) {
  z <- rep(1:2, sizes)
  n <- length(z)
  kind <- ifelse(stats::runif(n) < 0.7, z, sample(2, n, replace = TRUE))
  own <- stats::rnorm(n, sd = spread)
  odds <- outer(own, own, "+") - 3.5 + 2.5 * outer(z, z, "==") +
    effect * outer(kind, kind, "==")
  x <- undirected(draw_ties(stats::plogis(odds), "bernoulli"))
  list(x = x, z = z, kind = kind)
}

test_that("effects are those of an independent joint fit", {
  skip_if_not_installed("mgcv")
  set.seed(1)
  case <- confounded_links(c(60, 20), effect = 0.4)
  kind <- case$kind
  fit <- fit_sbm(
    case$x, labels = case$z, covariates = ~ same(kind), structure = "full",
    degree_correction = TRUE
  )
  cells <- which(upper.tri(case$x), arr.ind = TRUE)
  nodes <- diag(80)[cells[, 1L], ] + diag(80)[cells[, 2L], ]
  cell <- factor(above(outer(case$z, case$z, "+")))
  same <- above(outer(kind, kind, "==")) + 0
  peer <- mgcv::gam(
    above(case$x) ~ same + cell + nodes,
    family = stats::binomial, paraPen = list(nodes = list(diag(80))),
    method = "REML"
  )
  error <- sqrt(stats::vcov(peer)["same", "same"])
  found <- covariate_effects(fit)
  expect_lt(abs(found$estimate - coef(peer)[["same"]]), error / 10)
  expect_equal(found$std.error, error, tolerance = 0.02)
})

test_that("an attribute that only goes with the blocks has no effect", {
  set.seed(2)
  scores <- replicate(8L, {
    case <- confounded_links()
    kind <- case$kind
    found <- covariate_effects(fit_sbm(case$x, 2, covariates = ~ same(kind)))
    found$estimate / found$std.error
  })
  expect_lt(abs(mean(scores)), 3 / sqrt(8))
  expect_gte(sum(abs(scores) < 1.96), 6L)
})

test_that("fits with covariates have one criterion and one evidence", {
  set.seed(3)
  case <- gapped_counts(directed = TRUE)
  gap <- case$gap
  x <- as_interactions(case$x, directed = TRUE)
  fits <- lapply(list(NULL, 1, 2, 5), function(k) {
    suppressWarnings(fit_sbm(x, k, covariates = ~gap))
  })
  criteria <- vapply(fits, `[[`, 0, "criterion")
  expect_identical(fits[[1L]]$k, 2L)
  expect_gt(criteria[1L], max(criteria) - 0.1)
  expect_equal(
    c(fits[[3L]]$evidence, fits[[4L]]$evidence),
    do.call(anova, fits[-1L])$log_bayes_factor[-1L],
    tolerance = 1e-3
  )
})

test_that("the family that is named is the one fitted", {
  set.seed(5)
  case <- gapped_counts()
  gap <- case$gap
  spread <- undirected(case$x * stats::rgeom(2500, 0.5))
  for (x in list(case$x, spread)) {
    for (family in c("poisson", "negbinomial")) {
      fit <- suppressWarnings(fit_sbm(x, 2, family = family, covariates = ~gap))
      expect_identical(fit$family, family)
      expect_output(print(fit), family, ignore.case = TRUE)
      expect_identical(fit$model[[1L]]$value$frailty > 0, family != "poisson")
    }
  }
})

test_that("the unit of a covariate does not matter", {
  set.seed(6)
  case <- gapped_counts()
  effects <- lapply(c(1, 1e200, 1e-200), function(unit) {
    gap <- case$gap * unit
    found <- covariate_effects(fit_sbm(case$x, 2, covariates = ~gap))
    unit * unlist(found[c("estimate", "std.error", "conf.low")])
  })
  expect_equal(effects[[2L]], effects[[1L]], tolerance = 1e-3)
  expect_equal(effects[[3L]], effects[[1L]], tolerance = 1e-3)
})

test_that("a dynamic fit simulates its nodes' activity", {
  set.seed(7)
  z <- rep(1:2, each = 40)
  activity <- pair_activity(80, 0.7)
  snapshots <- lapply(1:6, function(t) {
    now <- if (t > 3) replace(z, 1:15, 2L) else z
    mean <- activity * ifelse(outer(now, now, "=="), 0.25, 0.02)
    undirected(draw_ties(1 - exp(-mean), "bernoulli"))
  })
  fit <- fit_sbm(simplify2array(snapshots), 2, dynamic = TRUE)
  expect_s3_class(fit, "sbm_dynamic_fit")
  seen <- rowSums(Reduce(`+`, snapshots))
  drawn <- rowSums(as.matrix(simulate(fit)))
  expect_equal(stats::sd(drawn), stats::sd(seen), tolerance = 0.15)
  expect_gt(stats::cor(drawn, seen), 0.9)
})

test_that("the rates of classes are the mode of their posterior", {
  events <- c(0, 3, 40, 0, 1e5)
  exposure <- c(2, 10, 25, 900, 3e4)
  posterior <- function(logs) {
    sum(events * logs - exposure * exp(logs)) -
      intercept_precision * sum((logs - mean(logs))^2) / 2
  }
  best <- optim(
    log((events + 1) / exposure), posterior,
    method = "BFGS", control = list(fnscale = -1, reltol = 1e-15, maxit = 1000)
  )
  expect_equal(class_log_rates(events, exposure), best$par, tolerance = 1e-3)
})
