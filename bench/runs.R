# Seeded runs, and the processor time that they take.

seed_count <- function(count) {
  most <- as.integer(setting("SEEDS", count))
  stopifnot("BENCH_SEEDS must be a whole number from 1" = isTRUE(most >= 1L))
  min(count, most)
}

# A matrix with a row for each seed.
over_seeds <- function(count, run) {
  cores <- if (.Platform$OS.type == "unix") getOption("mc.cores", 2L) else 1L
  runs <- parallel::mclapply(seq_len(seed_count(count)), function(seed) {
    set.seed(seed)
    tryCatch(
      suppressWarnings(
        suppressMessages(run(), classes = "anysbm_message"),
        classes = "anysbm_warning"
      ),
      error = identity
    )
  }, mc.cores = cores)
  for (error in Filter(\(run) inherits(run, "error"), runs)) {
    stop(error)
  }
  stopifnot("A run has died" = lengths(runs) > 0L)
  do.call(rbind, runs)
}

mean_over_seeds <- function(count, run) {
  lapply(colMeans(over_seeds(count, run)), decimals)
}

# A row for each column of over_seeds().
means_and_worst <- function(runs, heading) {
  table_of(asplit(runs, 2L), heading, function(scores) {
    list(Mean = decimals(mean(scores)), Worst = decimals(min(scores)))
  })
}

# The `result` of `code` and its `cpu` seconds.
with_cpu <- function(code) {
  cpu <- sum(system.time(result <- code, gcFirst = FALSE)[1:2])
  list(result = result, cpu = cpu)
}

# The environment that keeps another process to so many threads.
thread_limits <- function(threads) {
  paste0(c("OMP_NUM_THREADS=", "OPENBLAS_NUM_THREADS="), threads)
}
