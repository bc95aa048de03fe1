test_that("laws read as they were written", {
  expect_output(
    print(law_poisson(1 / 3), digits = 2), "<law> Poisson(lambda = 0.33)",
    fixed = TRUE
  )
  mixed <- law_sparse(law_mixture(law_normal(), law_exponential(2)), 0.1)
  expect_identical(format(mixed), paste(
    "Sparse(Mixture(0.5 Normal(mean = 0, sd = 1) +",
    "0.5 Exponential(rate = 2)), density = 0.1)"
  ))
  layers <- law_layers(a = law_markov(0.2, 0.6), b = point_pattern_law(1))
  expect_identical(format(layers), paste(
    "Layers(a = Markov(density = 0.2, persistence = 0.6),",
    "b = Custom(list-valued))"
  ))
  expect_identical(
    format(law_markov(initial = 0, transition = matrix(0.5, 2, 2))),
    "Markov(initial = 0, persistence = 0.5, onset = 0.5)"
  )
  expect_match(
    format(law_categorical(rep(0.01, 100))), "11 = 0.01, and 88 more"
  )
})

test_that("coef() names every parameter", {
  expect_identical(coef(law_negbinomial(1, 2)), c(size = 1, mu = 2))
  law <- law_layers(
    a = law_sparse(law_geometric(0.5), 0.1),
    b = law_markov(0.2, 0.6, marks = law_histogram(0:1, 1))
  )
  expect_equal(coef(law), c(
    a.density = 0.1, a.prob = 0.5, b.density = 0.2, b.persistence = 0.6,
    b.onset = 0.1, "b.marks.(0,1]" = 1
  ))
})
