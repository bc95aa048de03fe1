# Leaving C work in the middle. Under `make sanitize` and `make valgrind` these
# tests also show that nothing is leaked or used afterwards.

work_in_c <- function() {
  set.seed(1)
  model <- sbm_model(60, 2, law_markov(0.2, 0.7), law_markov(0.05, 0.3), 5)
  x <- sample_interactions(model)
  counts <- as.matrix(x)
  list(
    as_interactions(as.array(x)), cluster_online(x, 2),
    fit_sbm(counts, 2, family = "poisson", degree_correction = TRUE),
    fit_sbm(counts, 2, family = "normal", degree_correction = TRUE),
    fit_sbm(ifelse(counts > 0, "a", "b"), 2, degree_correction = TRUE),
    fit_mixed_membership(counts, 2, sweeps = 4),
    cluster_refine(x, 2, model$within, model$between)
  )
}

# R 4.6 ignores the signal when a script starts it in the background.
skip_without_interrupts <- function() {
  skip_on_cran()
  skip_on_os("windows")
  arrived <- tryCatch(
    {
      tools::pskill(Sys.getpid(), tools::SIGINT)
      Sys.sleep(5)
      FALSE
    },
    interrupt = function(condition) TRUE
  )
  skip_if_not(arrived, "this process ignores interrupts")
}

# Whether the entry point stops for an interrupt that is pending as it starts.
stops_when_interrupted <- function(name, arguments) {
  entry <- get(paste0("C_", name))
  last <- length(arguments)
  signalling <- function() {
    tools::pskill(Sys.getpid(), tools::SIGINT)
    arguments[[last]]
  }
  signal <- as.call(c(signalling))
  call <- as.call(c(.Call, list(entry), arguments[-last], signal))
  returned <- FALSE
  tryCatch(
    {
      eval(call)
      returned <- TRUE
      Sys.sleep(5)
    },
    interrupt = function(condition) NULL
  )
  !returned
}

test_that("long loops stop for an interrupt, and leave no trace", {
  skip_without_interrupts()
  calls <- record_entry_calls(before <- work_in_c())
  looping <- c(
    "sample_pairs", "sample_spells", "survey_cells", "merge_edges",
    "transition_counts", "distinct_values", "pair_graph", "graph_product",
    "kmeans_labels", "propagate", "refine_labels", "online_advance",
    "online_merge", "online_relabel", "search_blocks", "estimate_kernel",
    "kernel_evidence", "merge_gains", "merge_side", "fit_effects",
    "sample_membership"
  )
  for (name in looping) {
    arguments <- utils::tail(calls[[name]], 1)[[1]]
    expect_true(stops_when_interrupted(name, arguments), label = name)
  }
  expect_identical(work_in_c(), before)
})

test_that("an update that is stopped loses nothing of the stream", {
  skip_without_interrupts()
  x <- with_seed(1, clear_contacts(8))
  stream <- update(seeded_stream(), x[, , 1:4])
  stored <- serialize(stream, NULL)
  calls <- record_entry_calls(whole <- update(stream, x[, , 5:8]))
  for (arguments in calls$online_advance) {
    expect_true(stops_when_interrupted("online_advance", arguments))
  }
  expect_identical(serialize(stream, NULL), stored)
  expect_identical(update(stream, x[, , 5:8]), whole)
})
