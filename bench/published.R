# The time of fit_sbm(x) on the published networks, and of the methods of a fit.

published_entries <- function() {
  folders <- Filter(has_data, c("corpus", "hard"))
  do.call(c, lapply(folders, corpus_index))
}

published_network <- function(entry) {
  corpus_network(corpus_file(entry, "_edges.csv.gz"), entry$kind)
}

# A sample of the profiler counts for the innermost of these functions.
stages <- c(
  search_labels = "Greedy search", propagate_each = "Propagation",
  fit_effects = "Node effects", draw_closure = "Draws of closure",
  choose_model = "Comparing components", refit_model = "Comparing components",
  fit_joint = "Correlation matrices", "<GC>" = "Garbage collection",
  fit_sbm = "All else"
)

sampled_stages <- function(file) {
  calls <- strsplit(gsub("\"", "", readLines(file)[-1L]), " ")
  calls <- Filter(\(stack) "fit_sbm" %in% stack, calls)
  vapply(calls, \(stack) stages[[intersect(stack, names(stages))[1L]]], "")
}

published <- function() {
  options(anysbm.threads = 1L)
  need_peer("igraph")
  lapply(c("igraph", "Matrix", "RSpectra", "clue", "cli"), loadNamespace)
  profile <- tempfile()
  rows <- table_of(published_entries(), "Network", function(entry) {
    edges <- corpus_file(entry, "_edges.csv.gz")
    x <- corpus_network(edges, entry$kind)
    peer <- peer_network(edges, unique(c(edges$from, edges$to)), entry$kind)
    set.seed(1)
    utils::Rprof(profile, append = TRUE, interval = 0.01, gc.profiling = TRUE)
    run <- with_cpu(suppressWarnings(suppressMessages(fit_sbm(x))))
    utils::Rprof(NULL)
    Filter(length, list(
      Nodes = x$n, Blocks = run$result$k, anysbm = run$cpu,
      Leiden = with_cpu(leiden_labels(peer))$cpu,
      "graph-tool" = if (uses_peer("graph-tool")) run_graph_tool(peer)$cpu
    ))
  })
  if (!is.null(rows)) {
    print_table("CPU seconds", with_means(rows, names(rows)[-(1:3)]))
    shares <- sort(proportions(table(sampled_stages(profile))), TRUE)
    print_table("Where they go", table_of(as.list(shares), "Stage", \(share) {
      list(Share = paste0(round(100 * share), "%"))
    }))
  }
}

wall_time <- function(code) system.time(code)[["elapsed"]]

two_threads <- function() {
  slowest <- c("fbpages", "larva", "lfr", "eu_air", "congress_twitter")
  entries <- published_entries()
  entries <- entries[names(entries) %in% slowest]
  print_table("Threads", table_of(entries, "Network", function(entry) {
    x <- published_network(entry)
    runs <- lapply(1:2, function(threads) {
      options(anysbm.threads = threads)
      set.seed(1)
      seconds <- wall_time(fit <- suppressWarnings(fit_sbm(x)))
      list(fit = fit, seconds = seconds)
    })
    seconds <- vapply(runs, `[[`, 0, "seconds")
    list(
      "Times faster on two" = decimals(seconds[1L] / seconds[2L], 2L),
      "The same fit" = identical(runs[[1L]]$fit, runs[[2L]]$fit)
    )
  }))
}

fit_methods <- function() {
  options(anysbm.threads = 1L)
  calls <- list(
    "print()" = \(fit) utils::capture.output(fit),
    "predict() of 100 pairs" = function(fit) {
      nodes <- names(labels(fit))
      pairs <- data.frame(from = nodes[1:100], to = rev(nodes)[1:100])
      predict(fit, pairs = pairs)
    },
    "confint()" = confint,
    "write_report()" = \(fit) write_report(fit, tempfile(fileext = ".html")),
    "goodness_of_fit()" = goodness_of_fit
  )
  entries <- published_entries()
  dense <- sbm_model(2000, 2, law_poisson(10), law_poisson(10.3))
  cases <- list(
    "Dense Poisson, N = 2,000" = list(\() sample_interactions(dense), 5L),
    fbpages = list(\() published_network(entries$fbpages), 1:2),
    livejournal = list(\() published_network(entries$livejournal), 1:4),
    mushroom = list(\() published_network(entries$mushroom), 1:4)
  )
  cases <- if (has_data("hard")) cases else cases[1L]
  print_table("Time over the fit's", table_of(cases, "Network", function(case) {
    set.seed(1)
    x <- case[[1L]]()
    run <- with_cpu(fit_sbm(x))
    times <- lapply(calls[case[[2L]]], function(call) {
      decimals(with_cpu(suppressMessages(call(run$result)))$cpu / run$cpu, 2L)
    })
    c(list(Blocks = run$result$k, "Fit, s" = decimals(run$cpu, 1L)), times)
  }))
}
