# Checks that _pkgdown.yml lists every help page and every vignette once, and
# nothing else. Run it from the package's root. It needs yaml, but not pkgdown.

listed_in <- function(sections) {
  unlist(lapply(sections, `[[`, "contents"))
}

topic_name <- function(file) {
  lines <- readLines(file, encoding = "UTF-8")
  sub("^\\\\name[{](.*)[}]$", "\\1", lines[startsWith(lines, "\\name{")])
}

mismatches <- function(listed, present, what) {
  c(
    sprintf("The %s `%s` is not listed.", what, setdiff(present, listed)),
    sprintf("There is no %s `%s`.", what, setdiff(listed, present)),
    sprintf("The %s `%s` is listed twice.", what, listed[duplicated(listed)])
  )
}

site <- yaml::read_yaml("_pkgdown.yml")
topics <- vapply(dir("man", "[.]Rd$", full.names = TRUE), topic_name, "")
vignettes <- tools::file_path_sans_ext(dir("vignettes", "[.]Rmd$"))
findings <- c(
  mismatches(listed_in(site$reference), topics, "help page"),
  mismatches(listed_in(site$articles), vignettes, "vignette")
)
writeLines(findings)
message("Checked _pkgdown.yml: ", length(findings), " findings.")
quit(status = as.integer(length(findings) > 0L))
