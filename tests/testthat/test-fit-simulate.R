test_that("samples are like the data, and a seed repeats them", {
  set.seed(1)
  for (data in list(sim_contacts, sim_layers, sim_weights)) {
    fit <- suppressMessages(fit_sbm(data, nlevels(attr(data, "blocks"))))
    samples <- simulate(fit, 2, seed = 1)
    expect_identical(simulate(fit, 1, seed = 1), samples[[1L]])
    x <- check_interactions(samples[[2L]])
    expect_identical(dimnames(x), dimnames(fit$data))
    expect_identical(x$clock, fit$data$clock)
    expect_identical(planted_labels(x), labels(fit))
    expect_equal(sum(as.array(x)), sum(as.array(fit$data)), tolerance = 0.15)
  }
})

test_that("events have their Poisson means, event by event and pair by pair", {
  set.seed(2)
  labels <- c(3L, 1L, 3L, 1L, 1L, 4L)
  rate <- list(activity = (1:6) / 3, rate = 0.4 + diag(c(9, 1, 0, 1)))
  mean <- outer(rate$activity, rate$activity) * rate$rate[labels, labels]
  total <- matrix(0, 6, 6)
  for (i in 1:500) {
    rows <- draw_events(labels, rate)
    cells <- cbind(rows$from, rows$to)
    total[cells] <- total[cells] + (rows$value %||% 1)
  }
  z <- (total - 500 * mean) / sqrt(500 * mean)
  expect_lt(max(abs(z[upper.tri(z)])), 4)
})

test_that("nodes keep their activity", {
  set.seed(3)
  nets <- c(
    lapply(uneven_draws, \(draw) uneven_network(100, draw)),
    list(bursty_network(100, 0.6))
  )
  for (net in nets) {
    fit <- fit_sbm(net$x, 2, degree_correction = TRUE)
    x <- check_interactions(simulate(fit))
    strength <- lapply(list(x, fit$data), \(x) log1p(rowSums(as.array(x))))
    expect_gt(cor(strength[[1L]], strength[[2L]]), 0.8)
    expect_equal(mean(strength[[1L]]), mean(strength[[2L]]), tolerance = 0.06)
  }
})

test_that("spells fit their snapshots and never touch", {
  set.seed(4)
  count <- sample(5, 300, TRUE)
  time_on <- count + sample(0:9, 300, TRUE)
  spells <- place_spells(count, time_on, 9)
  pair <- rep(1:300, count)
  expect_identical(range(spells), c(1L, 9L))
  expect_true(all((spells$start[-1] > head(spells$end, -1) + 1)[!diff(pair)]))
  expect_equal(
    c(rowsum(spells$end - spells$start + 1, pair)), pmin(time_on, 10 - count)
  )
})

test_that("degenerate fits simulate", {
  set.seed(5)
  for (case in degenerate_fits()) {
    x <- check_interactions(simulate(case$fit))
    expect_identical(dim(x), dim(case$fit$data))
  }
  expect_error(simulate(case$fit, 0), "`nsim`", class = "anysbm_error_argument")
})

test_that("a sample with activity that would not fit in memory is refused", {
  withr::local_seed(1)
  net <- uneven_network(30, uneven_draws$counts, scale = 5)
  fit <- fit_sbm(net$x, 2, family = "poisson", degree_correction = TRUE)
  withr::local_options(anysbm.max_bytes = 1e4)
  expect_refusal(simulate(fit), "A sample of about", "limit")
})
