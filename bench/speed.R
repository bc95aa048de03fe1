# Prints the tables of docs/performance.md. Run it on an idle machine.
# Usage: Rscript bench/speed.R [section ...]

library(anysbm)
source("tests/testthat/helper-cases.R")
for (part in c(
  "report", "runs", "scores", "measure", "settings", "peers", "many-blocks",
  "corpus", "published", "growth"
)) {
  source(file.path("bench", paste0(part, ".R")))
}

# The last run is the one beside which the others stand.
print_runs <- function(title, runs, truth = NULL, pairs = NULL) {
  beside <- runs[[length(runs)]]$seconds
  print_table(title, table_of(runs, "Run", function(run) {
    Filter(length, list(
      "Seconds" = format(signif(run$seconds, 3L)),
      "Time against the last" = format(signif(run$seconds / beside, 3L)),
      "Accuracy" = if (length(truth)) decimals(accuracy(run$result, truth)),
      "Peak MB" = round(run$bytes / 1e6),
      "Bytes per pair" = round(run$bytes / pairs)
    ))
  }))
}

discard <- function(result) NULL

draw <- function(model) {
  set.seed(1)
  sample_interactions(model)
}

pairs_met <- function(x) {
  data.table::uniqueN(data.table::as.data.table(as.data.frame(x)[1:2]))
}

transcription <- function() {
  model <- markov_model(400, 2, 70, 2, 0.6, 0.3)
  x <- draw(model)
  oracle <- new.env(parent = globalenv())
  sys.source("tests/testthat/helper-online.R", oracle)
  start <- sample(2L, 400L, replace = TRUE)
  cube <- as.array(x)
  # One run is too short for the clock.
  timed <- function(runs, work) {
    result <- work()
    seconds <- system.time(for (run in seq_len(runs)) work())[[3L]]
    list(seconds = seconds / runs, result = result, bytes = numeric())
  }
  for (laws in list(NULL, model[c("within", "between")])) {
    title <- if (is.null(laws)) "Algorithm 3" else "Algorithm 2"
    print_runs(paste(title, "with N = 400, T = 70"), list(
      "cluster_online" = timed(200L, function() {
        cluster_online(x, 2, laws$within, laws$between, start, refit = FALSE)
      }),
      "Dense R" = timed(3L, function() {
        oracle$dense_online(cube, 2, start, laws$within, laws$between)[, 70]
      })
    ), planted_labels(x))
  }
}

dense <- function() {
  x <- draw(sbm_model(2000, 2, law_poisson(10), law_poisson(10.3)))
  counts <- as.matrix(x)
  print_runs("Dense Poisson, N = 2,000", list(
    "family = \"poisson\"" =
      measure(\(x) cluster_sbm(x, 2, family = "poisson"), counts),
    "family = \"auto\"" = measure(\(x) cluster_sbm(x, 2), counts),
    "blockmodels" = measure_peer("blockmodels", counts, 2L)
  ), planted_labels(x))
}

covariates <- function() {
  need_peer("blockmodels")
  set.seed(1)
  case <- model_cases$covariates_binary()[c("x", "z", "distance", "attribute")]
  logit <- function(case) {
    same <- 1 * outer(case$attribute, case$attribute, "==")
    model <- blockmodels::BM_bernoulli_covariates(
      "SBM_sym", case$x, list(case$distance, same),
      verbosity = 0, plotting = "", ncores = 2, explore_min = 3, explore_max = 3
    )
    model$estimate()
    max.col(model$memberships[[3L]]$Z)
  }
  print_runs("Links with two covariates, N = 210, K = 3", list(
    "blockmodels" = measure(logit, case, "blockmodels", runs = 1L),
    "cluster_sbm" = measure(function(case) {
      terms <- ~ case$distance + same(case$attribute)
      cluster_sbm(case$x, 3, covariates = terms)
    }, case)
  ), case$z)
}

school <- function() {
  if (has_data()) {
    network <- suppressMessages(contact_network("highschool2013"))
    counts <- as.matrix(network$x)
    runs <- list(
      "greed" = if (uses_peer("greed")) measure_peer("greed", counts, 9L),
      "blockmodels" = measure_peer("blockmodels", counts, 9L),
      "cluster_sbm" = measure(\(x) cluster_sbm(x, 9), network$x)
    )
    print_runs("High school 2013, K = 9", Filter(length, runs), network$truth)
    set.seed(1)
    cut <- accuracy(labels(fit_sbm(network$x), k = 9), network$truth)
    cat("\nAccuracy of the tree of fit_sbm(x), cut at 9:", decimals(cut), "\n")
  }
}

million_model <- function() {
  sbm_model(1e6, 2, law_bernoulli(26e-6), law_bernoulli(10e-6))
}

million <- function() {
  x <- draw(million_model())
  print_runs("Bernoulli, N = 1,000,000", list(
    "With laws" = measure(
      \(x) cluster_sbm(x, 2, law_bernoulli(26e-6), law_bernoulli(10e-6)), x
    ),
    "Only k" = measure(\(x) cluster_sbm(x, 2), x),
    "RSpectra and kmeans" =
      measure(bare_spectral, as_sparse_matrix(x), "Matrix")
  ), planted_labels(x), pairs_met(x))
}

# Each has nine million links.
shapes <- function() {
  links <- \(...) lapply(c(...) / 1e6, law_bernoulli)
  arcs <- links(13, 5)
  models <- list(
    "Directed, N = 1e6" =
      sbm_model(1e6, 2, arcs[[1L]], arcs[[2L]], directed = TRUE),
    "Bipartite, 1e5 x 1e6" = sbm_model(
      c(rows = 1e5, columns = 1e6),
      kernel = matrix(links(150, 30, 30, 150), 2L)
    ),
    "Undirected, N = 1e6" = million_model()
  )
  print_runs("Direction and sides", lapply(models, function(model) {
    k <- if (is.null(model$sides)) 2 else list(rows = 2, columns = 2)
    input <- list(x = draw(model), k = k)
    measure(\(x) fit_sbm(x$x, x$k), input, runs = 1L, keep = discard)
  }))
}

sampling <- function() {
  need_peer("igraph")
  print_runs("Sampling that network", list(
    "sample_interactions" =
      measure(\(x) sample_interactions(x), million_model(), keep = discard),
    "igraph" = measure(
      \(rates) igraph::sample_sbm(1e6, rates, c(5e5, 5e5)),
      matrix(c(26, 10, 10, 26) / 1e6, 2L), "igraph",
      keep = discard
    )
  ))
}

# Both kinds of stream, on a larger and a smaller network.
print_growth <- function(title, larger, smaller) {
  large_runs <- lapply(c(With = TRUE, Without = FALSE), function(refit) {
    runs <- lapply(list(Larger = larger, Smaller = smaller), function(x) {
      measure(
        \(input) cluster_online(input$x, 2, refit = input$refit),
        list(x = x, refit = refit),
        runs = if (dim(x)[1L] < 1e6) 3L else 1L
      )
    })
    print_runs(paste0(title, ", refit = ", refit), runs)
    cat(
      "\nThe larger: accuracy",
      decimals(accuracy(runs$Larger$result, planted_labels(larger))), "and",
      round(runs$Larger$bytes / pairs_met(larger)), "bytes per pair.\n"
    )
    runs$Larger
  })
  print_runs(paste0(title, ": the larger, with refits and without"), large_runs)
}

nodes <- function() {
  contacts <- function(n) draw(markov_model(n, 2, 30, 2, 0.6, 0.3))
  print_growth("Online, N = 1e6 against 1e5", contacts(1e6), contacts(1e5))
}

# So few nodes that every pair soon has met.
snapshots <- function() {
  contacts <- function(length) draw(markov_model(200, 2, length, 4, 0.6, 0.3))
  print_growth("Online, T = 1e4 against 1e3", contacts(1e4), contacts(1e3))
}

epochs <- function() {
  drifting <- function(n) {
    set.seed(1)
    model <- sbm_model(
      n, 3, law_markov(15 / n, 0.3), law_markov(1.2 / n, 0.1),
      snapshots = 20
    )
    truth <- sample_label_history(model, transition = 0.95)
    run <- measure(
      \(x) fit_sbm(x, 3, dynamic = TRUE), sample_interactions(model, truth),
      runs = if (n < 1e5) 3L else 1L, keep = \(fit) c(label_history(fit))
    )
    right <- decimals(accuracy(run$result, c(truth)))
    cat("\nAccuracy with ", n, " nodes: ", right, ".\n", sep = "")
    run
  }
  print_runs(
    "Drifting labels over 20 snapshots",
    lapply(c("N = 1e5" = 1e5L, "N = 1e4" = 1e4L), drifting)
  )
}

# A stream that holds about so many pairs, and the contacts to come.
filled_stream <- function(pairs, nodes = 1e4, updates = 200L) {
  set.seed(1)
  contacts <- function(time) {
    from <- sample(nodes, length(time), replace = TRUE)
    ahead <- sample(nodes - 1, length(time), replace = TRUE)
    data.frame(from = from, to = (from + ahead - 1) %% nodes + 1, time = time)
  }
  past <- contacts(rep(1:10, each = pairs / 10))
  list(
    stream = suppressMessages(update(online_sbm(nodes, 2, step = 1), past)),
    contacts = split(contacts(10 + seq_len(updates)), seq_len(updates))
  )
}

updates <- function() {
  sizes <- c("1,000,000 pairs" = 1e6, "50,000 pairs" = 5e4)
  runs <- lapply(sizes, function(pairs) {
    measure(
      \(input) Reduce(update, input$contacts, input$stream),
      filled_stream(pairs),
      keep = discard
    )
  })
  print_runs("200 updates of one contact, N = 10,000", runs)
}

reading <- function() {
  set.seed(1)
  file <- tempfile(fileext = ".csv")
  on.exit(unlink(file))
  from <- sample(1e5L, 1e7, replace = TRUE)
  to <- (from + sample(1e3L, 1e7, replace = TRUE)) %% 100000L + 1L
  time <- sort(20L * sample(1e4L, 1e7, replace = TRUE))
  data.table::fwrite(list(time = time, from = from, to = to), file)
  print_runs("Reading 1e7 contacts", list(
    "read_interactions" =
      measure(\(x) read_interactions(x), file, keep = discard),
    "fread" = measure(\(x) data.table::fread(x), file, keep = discard)
  ))
}

run_sections(list(
  published = published, threads = two_threads, methods = fit_methods,
  growth = growth,
  transcription = transcription, dense = dense, school = school,
  covariates = covariates,
  many = many_blocks_table, million = million, shapes = shapes,
  sampling = sampling, nodes = nodes, snapshots = snapshots, updates = updates,
  epochs = epochs, reading = reading
))
