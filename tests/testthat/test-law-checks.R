test_that("parameters are checked", {
  expect_refusal(law_bernoulli(), "`prob` is missing")
  expect_refusal(law_bernoulli(1.5), "at most 1, not 1.5")
  expect_refusal(law_poisson(-1), "`lambda` must be a finite number of at")
  expect_refusal(law_poisson(1:2), "not a vector of 2 numeric values")
  expect_refusal(law_geometric(0), "`prob` must be a finite number above 0")
  expect_refusal(law_negbinomial(0, 1), "`size` must be")
  expect_refusal(law_normal(NA), "`mean` must be")
  expect_refusal(law_normal(0, 0), "`sd` must be")
  expect_refusal(law_exponential("1"), "`rate` must be")
  expect_refusal(law_categorical(), "`prob` is missing")
  expect_refusal(law_categorical(c(0.5, 0.4)), "`prob` sums to 0.9")
  expect_refusal(law_categorical(c(2, -1)), "non-negative numbers")
  expect_refusal(law_categorical(c(a = 0.5, a = 0.5)), "repeated names")
  expect_refusal(law_histogram(), "`breaks` is missing")
  expect_refusal(law_histogram(2:1, 1), "`breaks` must be two or more rising")
  expect_refusal(law_histogram(c(0, 0.5), 1, TRUE), "holds no whole number")
})

test_that("compositions are checked", {
  chain <- law_markov(0.1, 0.5)
  expect_refusal(law_sparse(density = 1), "`law` is missing")
  expect_refusal(law_sparse(2, 0.1), "`law` must be a law")
  expect_refusal(law_sparse(law_poisson(0), 0.1), "`law` is always 0")
  expect_refusal(law_sparse(chain, 0.1), "must be the law of one value")
  expect_refusal(law_mixture(), "`...` is missing")
  expect_refusal(law_mixture(law_normal(), 0.5), "`..2` must be a law")
  expect_refusal(
    law_mixture(law_normal(), weights = 1:2), "`weights` must be 1"
  )
  expect_refusal(law_layers(a = chain, a = chain), "Two layers are named \"a\"")
  expect_refusal(law_layers(law_layers(chain)), "has layers of its own")
  expect_identical(law_layers(list(a = chain)), law_layers(a = chain))
})

test_that("the two forms of a chain agree, and are checked", {
  law <- law_markov(0.2, 0.6)
  expect_equal(law$transition, rbind(c(0.9, 0.1), c(0.4, 0.6)))
  expect_equal(law_markov(transition = law$transition), law)
  expect_refusal(law_markov(0.2), "`persistence` is missing")
  expect_refusal(law_markov(0.8, 0.5), "Raise `persistence` to at least 0.75")
  expect_refusal(law_markov(0.1, transition = diag(2)), "two ways at once")
  expect_refusal(law_markov(transition = diag(2)), "`initial` is missing")
  expect_refusal(law_markov(initial = 0.5), "`transition` must be a 2 x 2")
  expect_refusal(
    law_markov(transition = t(law$transition)), "`transition[1, ]` sums to 1.3"
  )
  expect_refusal(law_markov(0.1, 0.5, marks = law_poisson(0)), "is always 0")
})

test_that("laws come in matching pairs", {
  law <- law_poisson(1)
  expect_false(check_law_pair(NULL, NULL))
  expect_true(check_law_pair(law, law))
  expect_refusal(check_law_pair(law), "`within` is given without `between`")
  expect_refusal(check_law_pair(law, law_layers(law)), "Only some of the laws")
  expect_refusal(
    check_law_pair(law_layers(a = law), law_layers(b = law)),
    "has the layers \"b\", where \"a\" are needed"
  )
})

test_that("a damaged or newer law is refused", {
  laws <- list(
    law_poisson(1), law_normal(), law_categorical(c(a = 0.5, b = 0.5)),
    law_markov(0.1, 0.5, marks = law_poisson(1)), law_layers(law_poisson(1)),
    law_mixture(law_poisson(1)), law_sparse(law_poisson(1), 0.5),
    law_histogram(0:1, 1), point_pattern_law(1)
  )
  for (law in laws) {
    expect_identical(check_law(unserialize(serialize(law, NULL)))$format, 1L)
    for (field in names(law)[-1]) {
      for (damage in list(NULL, NA, c(-1, -1, -1))) {
        broken <- law
        broken[[field]] <- damage
        expect_refusal(log_density(broken, 1), "not a valid law", "damaged")
      }
    }
  }
  law$format <- 99L
  expect_refusal(print(law), "format version 99", "version")
})
