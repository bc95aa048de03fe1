# The log density of a fit's data and labels under its stored parts.
stored_log_density <- function(fit) {
  x <- as.matrix(fit$data)
  cells <- which(upper.tri(x), arr.ind = TRUE)
  labels <- as.integer(fit$labels)
  pairs <- labelled_pairs(list(from = cells[, 1L], to = cells[, 2L]), labels)
  density <- function(role, value, read = TRUE) {
    part <- layer_part(fit$model[[1L]], role)
    if (!is.null(part)) {
      part_log_density(part, lapply(pairs, `[`, read), value[read])
    }
  }
  value <- x[cells]
  sum(
    density("value", value), density("presence", (value != 0) + 0),
    density("weights", value, value != 0), log(fit$proportions[labels])
  )
}

test_that("the log-likelihood is that of the stored model", {
  set.seed(1)
  z <- rep(1:2, c(36, 24))
  mean <- pair_activity(60, 0.4) * ifelse(outer(z, z, "=="), 2, 0.2)
  counts <- undirected(draw_ties(mean, "poisson"))
  weights <- (counts > 0) * undirected(mean * exp(stats::rnorm(3600)))
  for (x in list(counts, (counts > 0) + 0, weights)) {
    for (corrected in c(TRUE, FALSE)) {
      fit <- fit_sbm(x, 2, degree_correction = corrected)
      expect_lt(abs(as.numeric(logLik(fit)) - stored_log_density(fit)), 0.5)
    }
  }
})

test_that("Poisson counts have the likelihood of glm()", {
  set.seed(2)
  z <- rep(1:2, c(30, 15))
  x <- undirected(draw_ties(0.3 + 2 * outer(z, z, "=="), "poisson"))
  fit <- fit_sbm(
    x, labels = z, family = "poisson", structure = "full",
    degree_correction = FALSE
  )
  cell <- factor(above(outer(z, z, "+")))
  peer <- stats::glm(above(x) ~ cell, family = stats::poisson)
  expect_equal(AIC(fit), AIC(peer), tolerance = 1e-5)
})

test_that("all fits of the same data are on one scale", {
  set.seed(3)
  auto <- fit_sbm(sim_weights, 3)
  named <- fit_sbm(sim_weights, 3, family = "sparse_normal")
  laws <- coef(named)
  given <- fit_sbm(sim_weights, 3, laws$within, laws$between)
  expect_lt(abs(AIC(auto) - AIC(named)), 10)
  expect_lt(abs(logLik(given) - logLik(named)), 2)
})

test_that("the order of the nodes does not change the criterion", {
  set.seed(4)
  x <- round(undirected(pair_activity(50, 0.4) * stats::rlnorm(2500, 1)), 1L)
  criteria <- replicate(4L, {
    order <- sample(50)
    fit_sbm(x[order, order], 1)$criterion
  })
  expect_lt(diff(range(criteria)), 0.01)
})

test_that("a small block keeps its own estimate", {
  set.seed(5)
  case <- kernel_links(c(30, 30, 5), 0.3 + diag(c(0.3, 0.3, -0.25)))
  fit <- fit_sbm(
    case$x, labels = case$z, structure = "full", degree_correction = FALSE
  )
  x <- as.matrix(case$x)
  own <- vapply(diag(coef(fit)$kernel), `[[`, 0, "prob")
  seen <- vapply(1:3, \(b) mean(above(x[case$z == b, case$z == b])), 0)
  expect_lt(max(abs(own - seen)), 0.02)
  table <- tidy.sbm_fit(fit, conf.int = TRUE)
  expect_lt(max(table$std.error), 0.5)
})

test_that("intervals cover for a hub and for a small dense block", {
  set.seed(6)
  # All are drawn first, so that they do not depend on what a search draws.
  cases <- replicate(20L, list(
    hub = kernel_links(c(100, 1), rbind(c(0.05, 0.9), 0.9)),
    clique = kernel_links(c(100, 8), 0.05 + diag(c(0, 0.9)))
  ))
  covers <- function(case, cell, truth) {
    fit <- fit_sbm(case$x, 2, structure = "full", degree_correction = FALSE)
    limits <- confint(fit)[cell, ]
    limits[1L] <= truth && truth <= limits[2L]
  }
  covered <- rbind(
    vapply(cases["hub", ], covers, NA, "1-2:prob", 0.9),
    vapply(cases["clique", ], covers, NA, "2-2:prob", 0.95)
  )
  expect_gte(min(rowSums(covered)), 17L)
})
