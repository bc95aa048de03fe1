# What the benchmarks share: their arguments, and tables in Markdown.

print_table <- function(title, rows) {
  cells <- rbind(names(rows), "---", as.matrix(format(rows, trim = TRUE)))
  lines <- apply(cells, 1L, \(row) paste(trimws(row), collapse = " | "))
  cat("\n## ", title, "\n\n", paste0("| ", lines, " |\n"), sep = "")
}

decimals <- function(x, digits = 3L) formatC(x, digits, format = "f")

# `row(item)` gives a named list of cells; the items' names head the rows.
table_of <- function(items, heading, row) {
  rows <- do.call(rbind, lapply(lapply(items, row), list2DF))
  cbind(stats::setNames(data.frame(names(items)), heading), rows)
}

# Runs the sections named on the command line, or all of them.
run_sections <- function(sections) {
  asked <- commandArgs(trailingOnly = TRUE)
  unknown <- setdiff(asked, names(sections))
  if (length(unknown) > 0L) {
    stop("The sections are ", toString(names(sections)), ".", call. = FALSE)
  }
  for (name in if (length(asked) > 0L) asked else names(sections)) {
    sections[[name]]()
  }
}

has_data <- function() {
  found <- dir.exists(file.path(Sys.getenv("ANYSBM_DATA"), "labelled"))
  if (!found) {
    message("Real networks are left out: ANYSBM_DATA does not hold them.")
  }
  found
}

accuracy <- function(labels, truth) {
  1 - classification_error(unname(labels), unname(truth))
}
