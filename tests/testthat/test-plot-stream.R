test_that("a stream's plot takes a title, and refuses what it would ignore", {
  set.seed(1)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  laws <- list(law_markov(0.2, 0.7), law_markov(0.1, 0.3))
  for (k in 1:2) {
    empty <- online_sbm(30, k, laws[[1]], laws[[2]])
    stream <- update(empty, clear_contacts())
    expect_silent(plot(stream, main = "Title"))
  }
  expect_refusal(plot(stream, col = 2), "Unknown argument `col`")
  expect_refusal(plot(empty), "no sweep yet", "data")
})
