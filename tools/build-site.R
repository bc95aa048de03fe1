# Usage: Rscript tools/build-site.R
# Builds the pkgdown site of the installed package, offline. pkgdown leaves out
# the pages of docs/, to which the README links, so they are added here.

options(pkgdown.internet = FALSE)
site <- pkgdown::as_pkgdown()
pkgdown::build_site(site, preview = FALSE, new_process = FALSE, install = FALSE)

add_page <- function(source) {
  html <- tempfile(fileext = ".html")
  rmarkdown::pandoc_convert(normalizePath(source), "html", "gfm", html)
  # pkgdown redirects only those links that end in ".md".
  body <- gsub(".md#", ".html#", readLines(html), fixed = TRUE)
  page <- list(
    pagetitle = sub("^# ", "", readLines(source, 1L)),
    body = paste(body[-1L], collapse = "\n")
  )
  pkgdown::render_page(site, "title-body", page, sub("md$", "html", source))
}

dir.create(file.path(site$dst_path, "docs"), showWarnings = FALSE)
# The README also links to NEWS.md, which pkgdown keeps under another name.
for (source in c("NEWS.md", Sys.glob("docs/*.md"))) {
  add_page(source)
}
