weak <- law_poisson(1)
strong <- law_poisson(2)

test_that("both forms of a model give the same kernel", {
  kernel <- matrix(list(strong, weak, weak, strong), 2, 2)
  model <- sbm_model(c(1e5, 7), kernel = kernel, proportions = c(3, 1))
  expect_identical(model$kernel, kernel)
  expect_identical(model$nodes, c("100000", "7"))
  expect_identical(model$proportions, c(0.75, 0.25))
  expect_identical(format(model), c(
    "<sbm_model> 2 nodes, 2 blocks",
    "  proportions: 0.75 and 0.25",
    "  1-1:         Poisson(lambda = 2)",
    "  1-2:         Poisson(lambda = 1)",
    "  2-2:         Poisson(lambda = 2)"
  ))
  large <- sbm_model(9, kernel = matrix(list(weak), 6, 6), snapshots = 1)
  expect_output(print(large), "1 snapshot\n.*and 6 more laws")
})

test_that("a model's arguments are checked", {
  kernel <- matrix(list(weak), 2, 2)
  expect_refusal(sbm_model(), "`nodes` is missing")
  expect_refusal(sbm_model(0, 1, weak, weak), "`nodes` must be a whole number")
  expect_refusal(sbm_model(c("a", NA), 1, weak, weak), "names without NA")
  expect_refusal(sbm_model(c("a", "a"), 1, weak, weak), "holds \"a\" twice")
  expect_refusal(
    sbm_model(1e10, 2, weak, weak), "10,000,000,000 nodes", "limit"
  )
  expect_refusal(sbm_model(9, within = weak, between = weak), "`k` is missing")
  expect_refusal(sbm_model(2, 3, weak, weak), "only 2 nodes")
  expect_refusal(sbm_model(9, 2), "The laws are missing")
  expect_refusal(sbm_model(9, 2, 0.1, 0.2), "`within` must be a law")
  expect_refusal(sbm_model(9, 2, weak, weak, kernel = kernel), "given twice")
  expect_refusal(sbm_model(9, 3, kernel = kernel), "is 2 x 2, but `k` is 3")
  expect_refusal(sbm_model(9, kernel = diag(2)), "a square list-matrix")
  expect_refusal(
    sbm_model(9, 2, weak, weak, proportions = 1:3), "must be 2 non"
  )
  expect_refusal(
    sbm_model(9, 2, law_markov(0.1, 0.5), weak), "`snapshots` is missing"
  )
  expect_refusal(sbm_model(9, 2, weak, weak, 3e9), "snapshots", "limit")
  kernel[[1, 2]] <- strong
  expect_refusal(
    sbm_model(9, kernel = kernel), "not symmetric: `kernel[[2, 1]]`"
  )
  kernel[[1, 2]] <- 1
  expect_refusal(
    sbm_model(9, kernel = kernel), "`kernel[[1, 2]]` must be a law"
  )
})

test_that("a damaged model is refused", {
  model <- sbm_model(9, 2, strong, weak)
  expect_refusal(sample_interactions(), "`model` is missing")
  expect_refusal(sample_interactions(weak), "a model from sbm_model()")
  expect_refusal(
    sample_interactions(replace(model, "k", 3L)), "not a valid model", "damaged"
  )
  expect_refusal(
    sample_interactions(replace(model, "n", 5L)), "one name per node", "damaged"
  )
})

test_that("a damaged bipartite model is refused without a warning", {
  kernel <- matrix(list(strong, weak, weak, strong), 2)
  model <- sbm_model(c(rows = 5, columns = 7), kernel = kernel)
  for (damage in list(list(k = c(4L, 4L)), list(kernel = c(kernel)))) {
    damaged <- replace(model, names(damage), damage)
    expect_silent(
      expect_refusal(format(damaged), "not a valid model", "damaged")
    )
  }
})

test_that("long numbers name nodes as they do in the data", {
  ids <- 1e15 + 1:2
  x <- read_quietly(data.frame(from = ids[1], to = ids[2]))
  expect_identical(x$nodes, c("1000000000000001", "1000000000000002"))
  law <- law_bernoulli(0.5)
  expect_identical(sbm_model(ids, 1, law, law)$nodes, x$nodes)
  expect_identical(names(labels(online_sbm(ids, 1))), x$nodes)
  expect_identical(match_nodes(rev(ids), 2L, x$nodes, "data"), 2:1)
})
