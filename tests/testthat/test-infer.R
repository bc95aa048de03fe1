skip_on_cran() # These take too long there.

test_that("block models drawn at random are recovered", {
  set.seed(1)
  found <- replicate(12L, {
    model <- random_block_model(c(50, 90))
    fit <- suppressWarnings(fit_sbm(model$data))
    c(
      model_agreement(model, labels(fit)) - model$oracle,
      fit$k - max(model$truth)
    )
  })
  expect_gte(sum(found[1L, ] > -0.1), 10L)
  expect_gte(sum(found[2L, ] == 0), 9L)
})

test_that("\"auto\" is as likely as the settings that it chooses among", {
  set.seed(2)
  flow <- rbind(c(0.08, 0.15), c(0.005, 0.08))
  levels <- 0.005 + 0.3 * (row(diag(3)) == col(diag(3)) + 1)
  cases <- list(
    kernel_links(c(60, 60), flow, directed = TRUE),
    kernel_links(c(40, 25, 15), levels, directed = TRUE)
  )
  for (case in cases) {
    fit <- fit_sbm(case$x)
    expect_identical(fit$k, max(case$z))
    expect_lt(classification_error(fit, case$z), 0.05)
    for (corrected in c(TRUE, FALSE)) {
      other <- fit_sbm(case$x, degree_correction = corrected)
      expect_gt(fit$criterion, other$criterion - 1)
    }
  }
})

test_that("the number of blocks is the likeliest, past a fall in evidence", {
  set.seed(3)
  sizes <- c(70, 60, 50, 40, 30)
  case <- kernel_links(sizes, 0.036 + diag(7 / sizes - 0.036), tail = 2.5)
  fit <- fit_sbm(case$x)
  expect_gt(fit$criterion, fit_sbm(case$x, 5)$criterion - 3)
  expect_gte(fit$k, 4L)
})

test_that("blocks of unequal density are not split by their nodes' activity", {
  set.seed(4)
  case <- kernel_links(c(150, 150), 0.01 + diag(c(0.19, 0.05)), tail = 4)
  fit <- fit_sbm(case$x)
  expect_identical(fit$k, 2L)
  expect_true(fit$degree_correction)
  expect_lt(classification_error(fit, case$z), 0.02)
})

test_that("blocks of one mean activity do not get a full kernel for it", {
  case <- with_seed(1, many_blocks(3000L, 20L, mixing = 0.5))
  x <- suppressMessages(as_interactions(case$x, nodes = 3000, directed = FALSE))
  fit <- with_seed(1, fit_sbm(x))
  expect_identical(fit$k, 20L)
  expect_identical(fit$structure, "assortative")
})

test_that("rates under degree correction are those of the blocks", {
  set.seed(5)
  kernel <- 0.02 + diag(c(0.08, 0.01))
  case <- kernel_links(c(150, 150), kernel, tail = 2.5)
  fit <- fit_sbm(case$x, 2)
  rates <- sort(tidy.sbm_fit(fit)$estimate)
  expect_lt(max(abs(rates / c(0.02, 0.03, 0.1) - 1)), 0.15)
})

test_that("a homogeneous model with activity fits each block's degrees", {
  set.seed(6)
  z <- rep(1:2, c(240, 60))
  mean <- pair_activity(300, 0.5) * ifelse(outer(z, z, "=="), 0.3, 0.03)
  x <- undirected(draw_ties(mean, "poisson"))
  fit <- fit_sbm(x)
  expect_identical(fit$k, 2L)
  expect_identical(fit$structure, "homogeneous")
  degrees <- rowSums(as.matrix(fitted(fit)), na.rm = TRUE)
  expect_lt(max(abs(rowsum(degrees, z) / rowsum(rowSums(x), z) - 1)), 0.02)
})

test_that("counts without zeros do not pass for nodes that differ", {
  set.seed(7)
  for (draw in 1:3) {
    x <- sample_interactions(sbm_model(60, 2, law_poisson(6), law_poisson(4)))
    fit <- fit_sbm(x, 2)
    expect_identical(fit$family, "poisson")
    expect_false(fit$degree_correction)
  }
})

test_that("many categories drawn at random have no blocks", {
  set.seed(8)
  for (levels in c(100, 300)) {
    x <- symmetric_from(sample(levels, 780, replace = TRUE), 40)
    x[] <- ifelse(x > 0, paste0("c", x), "0")
    expect_identical(fit_sbm(x)$k, 1L)
  }
})

test_that("a start with a block for each node finds two clear groups", {
  z <- rep(1:2, each = 6)
  x <- loopless(outer(z, z, "==") + 0)
  fit <- fit_sbm(x, init = 1:12)
  expect_identical(classification_error(labels(fit), z), 0)
})

test_that("the unit of the weights does not matter", {
  set.seed(9)
  z <- rep(1:2, c(18, 12))
  x <- undirected(matrix(stats::rnorm(900, 5 + 2 * outer(z, z, "==")), 30))
  fit <- fit_sbm(x, 2, family = "normal")
  for (unit in c(1e-300, 1e200)) {
    scaled <- fit_sbm(x * unit, 2, family = "normal")
    expect_identical(labels(scaled), labels(fit))
    expect_equal(confint(scaled) / unit, confint(fit), tolerance = 1e-4)
    expect_identical(labels(fit_sbm(x * unit)), labels(fit))
  }
})

test_that("four faint blocks are found where two would not show", {
  set.seed(5)
  shortfalls <- replicate(6L, {
    case <- kernel_links(rep(150, 4), (0.43 + diag(2.26, 4)) / 120)
    fit_sbm(case$x, init = case$z)$criterion - fit_sbm(case$x)$criterion
  }) |> suppressWarnings(classes = "anysbm_warning_no_signal")
  expect_lt(max(shortfalls), 2)
})

test_that("a block that was asked for holds the hub, and is not left empty", {
  set.seed(1)
  sizes <- replicate(8L, {
    hub <- kernel_links(c(100, 1), rbind(c(0.05, 0.9), 0.9))
    min(table(labels(fit_sbm(hub$x, 2))))
  }) |> suppressWarnings(classes = "anysbm_warning_no_signal")
  expect_gte(sum(sizes == 1L), 7L)
})
