test_that("the curves are the law's own", {
  panel <- law_panels(list(law_sparse(law_poisson(2), 0.01), law_normal()))[[1]]
  expect_identical(panel$ylab, "Probability or density, if not 0")
  spikes <- panel$curves[[1]]
  expect_equal(spikes$mass, dpois(spikes$atoms, 2) / (1 - exp(-2)))
  expect_equal(panel$curves[[2]]$density, dnorm(panel$curves[[2]]$x))
  memory <- law_panels(list(law_markov(0.2, 0.6)))[[1]]$curves[[1]]
  expect_equal(memory$density[1:3], c(1, 0.6, 0.6^2 + 0.4 * 0.1))
  rare <- law_panels(list(law_bernoulli(1e-5)))[[1]]$curves[[1]]
  expect_equal(rare, list(atoms = 1, mass = 1e-5))
})

test_that("every kind of law and model plots, and leaves no trace", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  laws <- list(
    law_bernoulli(0), law_poisson(1e6), law_sparse(law_normal(), 0),
    law_histogram(0:2, c(0.3, 0.7)), law_categorical(c(a = 0.5, b = 0.5)),
    law_markov(0, 1), law_markov(0.1, 0.5, marks = law_exponential()),
    point_pattern_law(2), law_custom(\(x) dt(x, 3, log = TRUE), \(n) rt(n, 3)),
    law_layers(law_geometric(0.2), law_markov(0.1, 0.9))
  )
  set.seed(1)
  state <- \() list(.Random.seed, graphics::par(c("mfrow", "mar", "cex")))
  before <- state()
  for (law in laws) {
    expect_silent(expect_invisible(plot(law, main = "A title")))
    expect_silent(plot(sbm_model(1e6, 3, law, law, snapshots = 5)))
  }
  expect_silent(plot(law_poisson(0), law_sparse(law_poisson(1), 0.1)))
  expect_identical(state(), before)
  expect_refusal(plot(laws[[1]], 2), "`y` must be a law")
})

test_that("a long legend is wrapped to the panel, and marked where it is cut", {
  grDevices::pdf(NULL, width = 3)
  on.exit(grDevices::dev.off())
  text <- format(law_sparse(law_mixture(law_normal(-2), law_normal(2)), 0.1))
  lines <- wrap_legend(text, 20L)[[1]]
  expect_identical(paste(lines, collapse = ""), text)
  widths <- graphics::strwidth(lines, "inches", cex = 0.8)
  expect_lt(max(widths), graphics::par("pin")[1])
  expect_identical(wrap_legend(text, 1L), list(paste0(lines[1], "...")))
})
