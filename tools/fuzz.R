# Usage: Rscript tools/fuzz.R CASES [FIRST]
# Runs CASES cases, with the seeds from FIRST on: damaged objects, damaged
# arguments of R functions and of the C code, and damaged files. A case must end
# in a result or an anysbm_error. Any other error or warning, a crash or a hang
# is a fault.
# `Rscript tools/fuzz.R 1 SEED` replays one case, with its input and its calls.

library(anysbm)
parts <- c("mutate", "objects", "arguments", "entries", "formats", "files")
for (part in parts) {
  source(file.path("tools", paste0("fuzz-", part, ".R")))
}
source("tests/testthat/helper-intercept.R")

seconds_per_case <- 10
cases_per_process <- 1000L

draw_case <- function(seed, corpus) {
  set.seed(seed)
  shares <- c(object = 0.4, argument = 0.15, entry = 0.35, file = 0.1)
  switch(sample(names(shares), 1L, prob = shares),
    argument = draw_argument_case(corpus$scope),
    object = draw_object_case(corpus$subjects),
    entry = draw_entry_case(corpus$calls),
    file = list(label = "file: read_interactions()", run = fuzz_file_case)
  )
}

quietly <- function(code) {
  sink(nullfile())
  on.exit(sink())
  suppressMessages(suppressWarnings(code, classes = "anysbm_warning"))
}

# "result", "refusal", or the words of a fault.
outcome_of <- function(case, on_fault = identity) {
  setTimeLimit(cpu = seconds_per_case)
  on.exit(setTimeLimit())
  word <- function(fault) {
    call <- deparse(conditionCall(fault), nlines = 1L)
    paste(strtrim(call, 40L), "|", strtrim(conditionMessage(fault), 90L))
  }
  tryCatch(
    withCallingHandlers(
      {
        quietly(case$run())
        "result"
      },
      error = on_fault, warning = on_fault
    ),
    anysbm_error = function(error) "refusal",
    error = word, warning = word
  )
}

# `trail` always holds the seed that is running, in case the process dies.
run_here <- function(seeds, corpus, trail) {
  rows <- lapply(seeds, function(seed) {
    writeBin(seed, trail)
    case <- draw_case(seed, corpus)
    list(seed = seed, label = case$label, outcome = outcome_of(case))
  })
  data.table::rbindlist(rows)
}

# NULL if the process dies, or stays too long on one case.
await <- function(job, trail) {
  repeat {
    done <- suppressWarnings(parallel::mccollect(job, FALSE, timeout = 1))
    if (!is.null(done)) {
      return(done[[1L]])
    }
    if (Sys.time() > file.mtime(trail) + 10 * seconds_per_case) {
      tools::pskill(job$pid, tools::SIGKILL)
    }
  }
}

# R removes its temporary folder when it crashes, so the trail is elsewhere.
run_apart <- function(seeds, corpus) {
  if (length(seeds) == 0L) {
    return(NULL)
  }
  trail <- tempfile("fuzz", dirname(tempdir(check = TRUE)))
  on.exit(unlink(trail))
  writeBin(seeds[1L], trail)
  rows <- await(parallel::mcparallel(run_here(seeds, corpus, trail)), trail)
  if (is.data.frame(rows)) {
    return(rows)
  }
  seed <- readBin(trail, integer())
  fatal <- list(seed, draw_case(seed, corpus)$label, "a crash or a hang")
  rbind(run_apart(setdiff(seeds, seed), corpus), fatal)
}

replay <- function(seed, corpus) {
  case <- draw_case(seed, corpus)
  cat(case$label, "\n")
  utils::str(rapply(list(unclass(case$input)), unclass, how = "list")[[1L]])
  outcome <- outcome_of(case, function(fault) {
    calls <- vapply(sys.calls(), \(call) deparse(call, nlines = 1L), "")
    writeLines(c(strtrim(calls, 80L), conditionMessage(fault)), stderr())
  })
  data.frame(seed = seed, label = case$label, outcome = outcome)
}

# Returns the number of faults.
report_cases <- function(rows) {
  faulty <- !rows$outcome %in% c("result", "refusal")
  faults <- rows[faulty, ]
  kind <- sub(":.*", "", faults$label)
  for (alike in split(faults, paste(kind, faults$outcome))) {
    cat(sprintf(
      "Seed %d and %d more, %s\n  %s\n",
      alike$seed[1L], nrow(alike) - 1L, alike$label[1L], alike$outcome[1L]
    ))
  }
  outcome <- replace(rows$outcome, faulty, "fault")
  print(stats::addmargins(table(
    sub(":.*", "", rows$label), factor(outcome, c("result", "refusal", "fault"))
  )))
  sum(faulty)
}

arguments <- suppressWarnings(as.integer(commandArgs(trailingOnly = TRUE)))
if (!length(arguments) %in% 1:2 || !isTRUE(all(arguments >= 1L))) {
  stop("Usage: Rscript tools/fuzz.R CASES [FIRST]", call. = FALSE)
}
seeds <- seq(c(arguments, 1L)[2L], length.out = arguments[1L])

# No case may take the machine's memory.
options(anysbm.max_bytes = 1e8)
invisible(mem.maxVSize(1000))
# OpenMP hangs in a child whose parent has used threads. The package knows that,
# but these cases call its C code directly.
options(anysbm.threads = 1L)
data.table::setDTthreads(1L)
grDevices::pdf(NULL)
set.seed(1)
corpus <- list()
corpus$calls <- choose_entry_calls(quietly(record_entry_calls({
  corpus$subjects <- fuzz_subjects()
  use_other_entry_points(corpus$subjects)
})))
corpus$scope <- argument_scope(corpus$subjects)
rows <- if (length(seeds) == 1L) {
  replay(seeds, corpus)
} else {
  batches <- split(seeds, (seq_along(seeds) - 1L) %/% cases_per_process)
  data.table::rbindlist(lapply(batches, run_apart, corpus))
}
quit(status = as.integer(report_cases(rows) > 0L))
