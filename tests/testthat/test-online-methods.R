test_that("print() and summary() state what the stream holds", {
  set.seed(1)
  x <- clear_contacts()
  stream <- update(seeded_stream(every = 2), x)
  expect_output(print(stream), "30 nodes in 2 blocks, after 12 snapshots")
  expect_output(print(stream), "Within: +Markov.*estimated")
  facts <- summary(stream)
  expect_equal(facts$pairs, sum(rowSums(x, dims = 2) > 0) / 2)
  expect_equal(sum(facts$transitions), choose(30, 2) * 11)
  expect_identical(
    facts$last_move, max(label_history(stream, changes = TRUE)$snapshot)
  )
  expect_output(print(facts), "sequential sweep every 2 snapshots, with refits")
  expect_output(print(summary(seeded_stream())), "after 0 snapshots")
})

test_that("plot() draws any stream that has swept, and restores par()", {
  set.seed(2)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  before <- graphics::par(c("mfrow", "mar", "cex", "las"))
  given <- online_sbm(30, 3, law_markov(0.2, 0.7), law_markov(0, 0))
  expect_invisible(plot(update(given, clear_contacts())))
  expect_silent(plot(update(seeded_stream(k = 1), clear_contacts(2))))
  expect_identical(graphics::par(names(before)), before)
  expect_error(
    plot(seeded_stream()), "no sweep yet",
    class = "anysbm_error_data"
  )
})
