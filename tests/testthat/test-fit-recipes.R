# The log density that each model on offer gives every stored pair of `x`, with
# one block, so that each is a law of the raw data.
pair_log_density <- function(x, family) {
  frame <- interactions_frame(x)
  parts <- first_parts(frame_recipe(frame, list(as_family(family))))
  fitted <- propagate(
    list(frame = frame, parts = parts, k = 1L, structure = "homogeneous"),
    matrix(1, x$n, 1L)
  )
  fitted$evidence$log_density[frame$type, 1L]
}

test_that("models of paths are laws of the raw paths, and so comparable", {
  # Each of the 16 paths over four snapshots is seen on at least one pair.
  paths <- as.matrix(expand.grid(rep(list(0:1), 4)))[c(1:16, 2:6), ]
  x <- as_interactions(simplify2array(lapply(1:4, function(snapshot) {
    symmetric_from(paths[, snapshot], 7)
  })))
  expect_equal(sum(exp(pair_log_density(x, "markov")[1:16])), 1)
  # Bursts also give some mass to summaries that no path has.
  bursts <- sum(exp(pair_log_density(x, "empirical")[1:16]))
  expect_lte(bursts, 1)
  expect_gt(bursts, 0.5)
})

test_that("every empirical shape is a law of the raw counts", {
  withr::local_seed(1)
  counts <- sample(0:12, choose(200, 2), replace = TRUE, prob = 13:1)
  frame <- interactions_frame(as_interactions(symmetric_from(counts, 200)))
  totals <- cbind(tabulate(counts + 1L), 13:1 * 10, 1:13)
  parts <- histogram_parts(frame, "value 1")
  expect_true(all(c("degree 4", "2 steps") %in% lapply(parts, `[[`, "shape")))
  for (part in parts) {
    mass <- exp(part$estimate(totals, NULL)$log_density[-1L, ])
    expect_equal(colSums(mass), rep(1, 3))
  }
})
