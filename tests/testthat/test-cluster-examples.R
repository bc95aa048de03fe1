# The examples of Avrachenkov, Dreveton and Leskela (2022), each well above its
# threshold, and some models beyond them.
censored <- function(prob, observed) {
  law_sparse(law_categorical(c(absent = 1 - prob, present = prob)), observed)
}

# A Poisson number of points in the unit interval, from a beta law.
point_pattern <- function(shape) {
  law_custom(
    log_density = function(x) {
      vapply(x, \(at) sum(log(2 * dbeta(as.double(at), shape, 2))) - 2, 0)
    },
    sample = function(n) lapply(rpois(n, 2), rbeta, shape, 2)
  )
}

examples <- list(
  binary = list(law_bernoulli(0.3), law_bernoulli(0.05)),
  Poisson = list(law_poisson(3), law_poisson(2)),
  normal = list(law_normal(0, 1), law_normal(0, 1.6)),
  geometric = list(law_geometric(0.2), law_geometric(0.35)),
  multiplex = list(
    law_layers(law_bernoulli(0.2), law_normal(0, 1), censored(0.8, 0.2)),
    law_layers(law_bernoulli(0.1), law_normal(0, 1.4), censored(0.3, 0.2))
  ),
  `sparse categorical` = list(
    law_sparse(law_categorical(c(0, 0.7, 0.2, 0.1)), 0.3),
    law_sparse(law_categorical(c(0, 0.1, 0.2, 0.7)), 0.3)
  ),
  `censored binary` = list(censored(0.9, 0.25), censored(0.1, 0.25)),
  `censored normal` = list(
    law_sparse(law_normal(0, 1), 0.4), law_sparse(law_normal(0, 4), 0.4)
  ),
  `zero-inflated geometric` = list(
    law_sparse(law_geometric(0.15), 0.4), law_sparse(law_geometric(0.7), 0.4)
  ),
  Markov = list(law_markov(0.04, 0.5), law_markov(0.01, 0.4), snapshots = 15),
  `link persistence` = list(
    law_markov(0.03, 0.8), law_markov(0.03, 0.2),
    snapshots = 30
  ),
  `layered Markov` = list(
    law_layers(law_markov(0.03, 0.8), law_poisson(1)),
    law_layers(law_markov(0.03, 0.3), law_poisson(0.9)),
    snapshots = 20
  ),
  `point pattern` = list(point_pattern(1), point_pattern(2)),
  disassortative = list(law_poisson(0.1), law_poisson(0.5)),
  `five-block` = list(law_poisson(3), law_poisson(1), k = 5)
)

for (name in names(examples)) {
  test_that(paste("Algorithm 1 recovers the", name, "model"), {
    set.seed(1)
    laws <- examples[[name]]
    k <- laws$k %||% 2
    x <- sample_interactions(
      sbm_model(160, k, laws[[1]], laws[[2]], snapshots = laws$snapshots)
    )
    expect_recovered(cluster_refine(x, k, laws[[1]], laws[[2]]), x)
  })
}

test_that("Algorithm 1 reaches the published accuracy near the threshold", {
  half <- function(sd) law_sparse(law_normal(0, sd), 0.5)
  models <- list(
    sbm_model(400, 2, law_geometric(0.2), law_geometric(0.23)),
    sbm_model(400, 2, law_poisson(10), law_poisson(10.5)),
    sbm_model(400, 2, half(1), half(1.2)),
    sbm_model(400, 2, law_markov(3 / 400, 0.3), law_markov(3 / 400, 0.42), 60)
  )
  means <- summary(recovery_study(models, "refine", 8, seed = 1))$accuracy
  expect_gte(min(means - c(0.81, 0.82, 0.88, 0.87)), -0.04)
})
