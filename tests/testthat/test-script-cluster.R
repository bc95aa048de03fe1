script <- system.file("scripts", "cluster.R", package = "anysbm")

# Runs the script in this process, which is quicker than starting R.
run_script <- function(...) {
  code <- new.env(parent = globalenv())
  sys.source(script, code)
  run <- evaluate_promise(code$main(c(character(), ...)))
  list(
    status = run$result, output = run$output,
    errors = paste(run$messages, collapse = "")
  )
}

expect_exit <- function(run, status, text) {
  expect_identical(run$status, status)
  expect_match(run$errors, text, fixed = TRUE)
}

# Two cliques of six, in a fresh working directory.
local_cliques <- function(name, frame = parent.frame()) {
  skip_if_not_installed("withr")
  withr::local_dir(withr::local_tempdir(.local_envir = frame), frame)
  pairs <- rbind(t(utils::combn(6L, 2L)), t(utils::combn(7:12, 2L)))
  nodes <- c("=a", letters[2:12])
  rows <- paste(nodes[pairs[, 1L]], nodes[pairs[, 2L]], 3, sep = ";")
  writeLines(c("from;to;weight", rows), name)
  name
}

test_that("the example's groups are found by both methods", {
  for (words in list(NULL, c("--method=online", "-k", "3"))) {
    run <- run_script("--example", words)
    expect_identical(run$status, 0L)
    expect_match(run$output, "simulated groups: (1[.]0|0[.]9[5-9])")
    expect_false(grepl("Wrote", run$output))
  }
})

test_that("labels are written under the name of the input", {
  run <- run_script("--blocks", "2", "--", local_cliques("-my $data.csv"))
  expect_exit(run, 0L, "--verbatim turns this off")
  found <- utils::read.csv("-my $data-labels.csv")
  expect_identical(found$node, c("'=a", letters[2:12]))
  expect_identical(found$block, rep(1:2, each = 6L))
})

test_that("options reach the reader and the writer", {
  file <- local_cliques("a.csv")
  run <- run_script(
    file, "-k", "2", "-o", "b.csv", "--verbatim", "--from=2", "--to=from",
    "--sep=;", "--header=TRUE", "--charset=latin1", "--value=NA"
  )
  expect_identical(run$status, 0L)
  expect_identical(utils::read.csv("b.csv")$node[1L], "=a")
  expect_exit(run_script(file, "--symmetrise=both"), 1L, "--symmetrise must be")
  expect_exit(run_script(file, "--format=pie"), 1L, "--format must be")
})

test_that("a wrong command has status 2 and says why", {
  file <- local_cliques("a.csv")
  refused <- function(text, ...) expect_exit(run_script(...), 2L, text)
  refused("either a file or --example")
  refused("either a file or --example", file, "--example")
  refused("Unknown option --blcks=2", file, "--blcks=2")
  refused("--blocks needs a value", file, "-k")
  refused("--verbatim takes no value", file, "--verbatim=no")
  refused("at least 1, not \"2.5\"", file, "--blocks=2.5")
  refused("at least 1, not \"0\"", file, "--blocks=0")
  refused("must be fit or online", file, "--method=best")
  refused("needs the number of blocks", file, "--method=online")
  refused("would overwrite the input", file, "--output=./a.csv")
  refused("a folder that exists", file, "--output=absent/b.csv")
  expect_identical(list.files(), file)
})

test_that("failed work has status 1 and writes nothing", {
  file <- local_cliques("a.csv")
  expect_exit(run_script("absent.csv"), 1L, "\"absent.csv\" does not exist")
  expect_exit(run_script(file, "-k", "13"), 1L, "--blocks is 13, but there")
  expect_identical(list.files(), file)
})

test_that("Rscript shows every option and returns the status", {
  skip_on_cran()
  rscript <- function(word) {
    suppressWarnings(system2(
      file.path(R.home("bin"), "Rscript"), c(shQuote(script), word),
      stdout = TRUE, stderr = TRUE
    ))
  }
  code <- new.env()
  sys.source(script, code)
  help <- rscript("--help")
  expect_null(attr(help, "status"))
  expect_setequal(
    unlist(regmatches(help, gregexpr("--[a-z-]+", help))),
    paste0("--", c(code$valued_options, code$flag_options))
  )
  expect_identical(attr(rscript("--wrong"), "status"), 2L)
})

test_that("--directed and --bipartite say how the file is read", {
  file <- local_cliques("ties.csv")
  expect_match(run_script("--directed", file)$output, "directed, 12 nodes")
  run <- run_script("--bipartite", "-k", "2,2", file)
  expect_match(run$output, "bipartite, 10 rows, 10 columns")
  expect_exit(run_script("-k", "2,2", file), 2L, "must be a whole number")
  expect_exit(
    run_script("--directed", "--bipartite", file), 1L,
    "--directed and --bipartite exclude each other"
  )
})

test_that("they find blocks that only direction or sides show", {
  file <- local_cliques("ties.csv")
  group <- rep(1:3, 4L)
  onward <- which(outer(group %% 3L + 1L, group, "=="), arr.ind = TRUE)
  rows <- paste(letters[onward[, 1L]], letters[onward[, 2L]], sep = ",")
  writeLines(c("from,to", rows), file)
  for (flag in c("--directed", "--bipartite")) {
    expect_identical(run_script(flag, file, "-o", "b.csv")$status, 0L)
    found <- utils::read.csv("b.csv")
    truth <- paste(found$side, group[match(found$node, letters)])
    expect_same_blocks(found$block, truth)
    unlink("b.csv")
  }
  expect_identical(nrow(found), 24L)
})

test_that("--report writes a page, and never over the input or the labels", {
  file <- local_cliques("a.csv")
  refused <- function(text, ...) expect_exit(run_script(file, ...), 2L, text)
  refused("report would overwrite the input", "--report=a.csv")
  refused("must be two files", "--report=./a-labels.csv")
  refused("--report needs --method=fit", "--report", "--method=online", "-k", 2)
  skip_without_report_tools()
  run <- run_script("--report", file, "-k", "2")
  expect_match(run$output, "Wrote the report to .*a-report[.]html")
  expect_match(readLines("a-report.html"), "12 nodes", all = FALSE)
})
