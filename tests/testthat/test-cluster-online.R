test_that("cluster_online() gives the labels of a stream", {
  set.seed(1)
  x <- clear_contacts(3)
  dimnames(x) <- list(paste0("n", 30:1), paste0("n", 30:1), NULL)
  found <- with_seed(1, cluster_online(x, 3))
  expect_identical(found, labels(update(seeded_stream(rownames(x), 3), x)))
  expect_named(found, rownames(x))
  expect_identical(levels(found), c("1", "2", "3"))
})

test_that("persistence alone reveals the blocks", {
  set.seed(2)
  model <- sbm_model(
    400, 2, law_markov(2 / 400, 0.6), law_markov(2 / 400, 0.3),
    snapshots = 30
  )
  x <- sample_interactions(model)
  found <- cluster_online(x, 2, every = 10)
  expect_lt(classification_error(found, planted_labels(x)), 0.02)
})

test_that("one block, and a block for each node, are valid", {
  set.seed(3)
  x <- clear_contacts(3)[1:6, 1:6, ]
  expect_identical(as.integer(cluster_online(x, 1)), rep(1L, 6))
  expect_identical(nlevels(cluster_online(x, 6)), 6L)
})

test_that("data without signal give a warning and valid labels", {
  expect_warning(
    found <- cluster_online(array(0, c(5, 5, 3)), 2), "no contacts",
    class = "anysbm_warning_no_signal"
  )
  expect_true(all(found %in% 1:2))
  expect_warning(
    cluster_online(array(1 - diag(5), c(5, 5, 3)), 2), "always in contact",
    class = "anysbm_warning_no_signal"
  )
})

test_that("data that end before the first sweep give a warning", {
  set.seed(4)
  expect_warning(
    cluster_online(clear_contacts(4), 2, every = 5),
    "first sweep is at snapshot 5, and `x` has 4",
    class = "anysbm_warning_data"
  )
  expect_error(
    cluster_online(data.frame(from = 1, to = 2)[0, ], 2), "no rows",
    class = "anysbm_error_data"
  )
})
