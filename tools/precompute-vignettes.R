# Knits each vignettes/NAME.Rmd.orig, which takes minutes, into a NAME.Rmd and
# figures that hold only results, so that building the package stays quick.
#
#   Rscript tools/precompute-vignettes.R [--reuse] [NAME ...]
#
# Run it from the package's root, with the package installed. With --reuse,
# unchanged chunks marked `cache = 2` keep their last results: that suits
# edits of the prose, but not changes to the package. The high school vignette
# needs the files that ?sociopatterns describes.

cache_root <- file.path(getwd(), ".build", "vignette-cache")

source_path <- function(name) {
  file.path("vignettes", paste0(name, ".Rmd.orig"))
}

chosen_vignettes <- function(wanted) {
  known <- sub("[.]Rmd[.]orig$", "", dir("vignettes", "[.]Rmd[.]orig$"))
  if (length(known) == 0L) {
    stop("Run this from the root of the package.", call. = FALSE)
  }
  unknown <- setdiff(wanted, known)
  if (length(unknown) > 0L) {
    stop(
      "No precomputed vignette is called ", toString(unknown),
      ". Choose from ", toString(known), ".",
      call. = FALSE
    )
  }
  if (length(wanted) > 0L) wanted else known
}

format_inline <- function(x) {
  if (is.numeric(x)) {
    x <- vapply(x, format, "", digits = 3L, big.mark = ",", scientific = 4L)
  }
  toString(x)
}

# Pandoc turns this form, unlike knitr's own, into a figure with a caption.
format_figure <- function(file, options) {
  sprintf(
    "\n\n![%s](%s){width=%s}\n\n", options$fig.cap, file, options$out.width
  )
}

set_margins <- function(before) {
  if (before) {
    graphics::par(
      mar = c(4, 4, 2, 1), mgp = c(2.6, 0.8, 0), las = 1L, bty = "l",
      cex.main = 1
    )
  }
}

# Writes the figures and returns the text, with `folder` as working directory.
knit_in <- function(folder, name) {
  text <- readLines(source_path(name), encoding = "UTF-8")
  home <- setwd(folder)
  on.exit(setwd(home))
  knitr::render_markdown()
  knitr::opts_chunk$set(
    collapse = TRUE, comment = "#>", error = FALSE, margins = TRUE,
    fig.path = paste0("figures/", name, "-"), fig.width = 7, fig.height = 3.6,
    dev = "png", dpi = 110, dev.args = list(pointsize = 10),
    out.width = "97%",
    cache.path = paste0(cache_root, "/", name, "/"), cache.lazy = FALSE
  )
  knitr::knit_hooks$set(
    inline = format_inline, plot = format_figure, margins = set_margins
  )
  knitr::knit(text = text, envir = new.env(parent = globalenv()), quiet = TRUE)
}

# A palette makes a plot about a third of the size.
shrink_figures <- function(files) {
  if (!nzchar(Sys.which("pngquant"))) {
    message("Install pngquant to make the figures smaller.")
  } else if (length(files) > 0L) {
    flags <- c("--force", "--strip", "--nofs", "--ext", ".png", "32")
    stopifnot(system2("pngquant", c(flags, shQuote(files))) == 0L)
  }
}

# Works in a draft folder, so that a failure leaves the vignette as it was.
precompute <- function(name, reuse) {
  if (!reuse) {
    unlink(file.path(cache_root, name), recursive = TRUE)
  }
  draft <- tempfile(name)
  dir.create(draft)
  on.exit(unlink(draft, recursive = TRUE))
  text <- knit_in(draft, name)
  figures <- dir(file.path(draft, "figures"), full.names = TRUE)
  shrink_figures(figures)

  target <- file.path("vignettes", "figures")
  dir.create(target, showWarnings = FALSE)
  unlink(dir(target, paste0("^", name, "-"), full.names = TRUE))
  stopifnot(file.copy(figures, target))
  notice <- paste0("---\n# Generated from ", name, ".Rmd.orig: edit that file.")
  writeLines(
    gsub("\n{3,}", "\n\n", sub("^---", notice, text)),
    file.path("vignettes", paste0(name, ".Rmd")),
    useBytes = TRUE
  )
}

arguments <- commandArgs(trailingOnly = TRUE)
options(anysbm.threads = 1L, width = 80L)
for (name in chosen_vignettes(setdiff(arguments, "--reuse"))) {
  time <- system.time(precompute(name, reuse = "--reuse" %in% arguments))
  message(name, ": ", round(time[["user.self"]]), " s of processor time")
}
