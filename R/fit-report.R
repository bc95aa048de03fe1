#' Write a report on a fit
#'
#' Writes one HTML file, with its figures inside. It describes the data and the
#' model, lists the members of each block (up to 2,000), and tabulates the
#' blocks against the attributes in [node_data()]. It then gives the
#' [mixing_matrix()] of each layer, all estimates with their intervals, the
#' goodness of fit, and a paragraph on the methods. Long tables open on a click.
#' The effects of covariates and predictors come with p-values. Where labels
#' change, it adds the transitions and the nodes that moved. Set the
#' [block_names()] first if you want names in place of numbers.
#'
#' It needs pandoc and the packages rmarkdown and generics. With ggplot2 and
#' igraph it also draws the network.
#'
#' To change the report, or to go from a file of data to the report in one step,
#' take a copy of its R Markdown template:
#' `rmarkdown::draft("report.Rmd", "report", "anysbm")`.
#'
#' @param fit An `sbm_fit`.
#' @param file String: the path to write to. A file there is replaced.
#' @param nsim Whole number of networks for [goodness_of_fit()], or 0 to leave
#'   that out. The seed is fixed.
#' @return `fit`, invisibly.
#' @examplesIf interactive()
#' path <- tempfile(fileext = ".html")
#' write_report(fit_sbm(sim_weights, 3), path)
#' browseURL(path)
#' @export
write_report <- function(fit, file, nsim = 99L) {
  if (missing(fit)) {
    reject_missing("fit", "a fit from fit_sbm()")
  }
  if (missing(file)) {
    reject_missing("file", "the path to write to")
  }
  checked <- check_any_fit(fit)
  file <- check_string(file)
  if (check_count(nsim, min = 0L) > 0L) {
    check_simulation_count(nsim)
  }
  check_report_tools()
  # The template is rendered from a copy, as its own folder may be read-only.
  folder <- tempfile("report")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  source <- file.path(folder, "report.Rmd")
  file.copy(report_template(), source)
  page <- with_seed(1L, rmarkdown::render(
    source,
    params = list(fit = checked, nsim = nsim), quiet = TRUE,
    envir = new.env(parent = globalenv())
  ))
  bytes <- readBin(page, "raw", file.size(page))
  replace_file(file, \(draft) writeBin(bytes, draft), "report")
  invisible(fit)
}

report_template <- function() {
  system.file(
    "rmarkdown", "templates", "report", "skeleton", "skeleton.Rmd",
    package = "anysbm", mustWork = TRUE
  )
}

check_report_tools <- function() {
  lapply(c("rmarkdown", "generics"), check_installed, "write a report")
  if (!rmarkdown::pandoc_available()) {
    raise_error(
      "dependency", "The program pandoc is needed to write a report.",
      remedy = "Install it from pandoc.org, or run this in RStudio."
    )
  }
}
