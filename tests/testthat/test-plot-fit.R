test_that("the data in the panels lie near the laws that drew them", {
  marked <- \(p) law_markov(0.2, p, marks = law_poisson(9 * p))
  kinds <- \(p) law_sparse(law_categorical(c(a = p, b = 1 - p)), p)
  fits <- list(
    small_fit(marked(0.8), marked(0.4), 80, snapshots = 12),
    small_fit(kinds(0.8), kinds(0.4), 120)
  )
  panels <- do.call(c, lapply(fits, fitted_panels))
  expect_length(panels, 5L)
  for (panel in panels) {
    expect_lt(max(abs(panel$seen - panel$fitted), na.rm = TRUE), 0.04)
  }
})

test_that("columns of nodes keep the blocks' totals", {
  fit <- small_fit()
  columns <- uncertainty_columns(fit, most = 7L)
  expect_equal(
    colSums(columns$means * columns$size),
    unname(colSums(block_probabilities(fit)))
  )
})

test_that("every plot draws every fit, and restores the parameters", {
  set.seed(1)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  before <- graphics::par("mfrow", "mar")
  layered <- suppressMessages(fit_sbm(sim_layers, 1:2))
  for (fit in c(lapply(degenerate_fits(), `[[`, "fit"), list(layered))) {
    for (type in c("matrix", "laws", "uncertainty", "criterion")) {
      expect_silent(plot(fit, type, main = "Title"))
    }
  }
  expect_identical(graphics::par("mfrow", "mar"), before)
  expect_error(plot(fit, "pie"), "`type` must be", class = "anysbm_error")
})
