written_bytes <- function(x, ...) {
  path <- tempfile(fileext = ".csv")
  on.exit(unlink(path))
  write_labels(x, path, ...)
  readBin(path, "raw", file.size(path))
}

written_table <- function(x, ...) {
  utils::read.csv(
    text = rawToChar(written_bytes(x, ...)),
    colClasses = "character", na.strings = character()
  )
}

labels_of <- function(nodes) stats::setNames(rep(1L, length(nodes)), nodes)

test_that("labels are written as CSV", {
  expect_identical(
    rawToChar(written_bytes(factor(c(Ada = "x", "B, \"o\"" = "y")))),
    "node,block\n\"Ada\",\"x\"\n\"B, \"\"o\"\"\",\"y\"\n"
  )
  expect_identical(written_table(c(2, 1))$node, c("1", "2"))
})

test_that("names that a spreadsheet would alter stay text", {
  risky <- c(
    "=1+1", "+1", "-x", "@x", " =x", "\tx", "'x", "007", "1e5", "1.50", "1-2",
    "10:30", "123456789012345678", "MAR1", "2-Sep", "true"
  )
  table <- expect_told(
    written_table(labels_of(risky)), "before 16 node names that a spreadsheet"
  )
  expect_identical(table$node, paste0("'", risky))
  expect_identical(
    written_table(labels_of(risky), spreadsheet = FALSE)$node, risky
  )
  table <- expect_told(written_table(c("=x", "=x")), "before 1 label that")
  expect_identical(table$block, c("'=x", "'=x"))
})

test_that("other names are written as they are", {
  plain <- c("0", "17", "NA", "a-b", "a@b.org", "May", "P01", "{x}", "a\nb")
  expect_silent(table <- written_table(labels_of(plain)))
  expect_identical(table$node, plain)
})

test_that("the file is UTF-8 in any locale, from any encoding", {
  skip_if_not_installed("withr")
  wanted <- charToRaw("node,block\n\"Zo\u00eb\",\"1\"\n")
  labels <- labels_of(iconv("Zo\u00eb", "UTF-8", "latin1"))
  mark <- as.raw(c(0xef, 0xbb, 0xbf))
  expect_identical(written_bytes(labels, spreadsheet = FALSE), wanted)
  withr::local_locale(c(LC_CTYPE = "C"))
  expect_identical(written_bytes(labels), c(mark, wanted))
})

test_that("a fit brings the probability of each label", {
  set.seed(1)
  laws <- list(law_poisson(2), law_poisson(1.2))
  x <- sample_interactions(sbm_model(30, 2, laws[[1L]], laws[[2L]]))
  fit <- fit_sbm(x, 2, laws[[1L]], laws[[2L]])
  table <- written_table(fit)
  expect_identical(table$block, as.character(labels(fit)))
  expect_equal(
    as.double(table$probability),
    unname(apply(block_probabilities(fit), 1L, max)),
    tolerance = 1e-5
  )
})

test_that("bad arguments are refused", {
  path <- tempfile()
  expect_refusal(write_labels(file = path), "`x`")
  expect_refusal(write_labels(1:2), "`file`")
  expect_refusal(write_labels(list(1), path), "one label per node")
  expect_refusal(write_labels(c(a = NA), path), "no label for node \"a\"")
  expect_refusal(write_labels(1:2, 3), "`file` must be one string")
  expect_refusal(write_labels(1:2, path, NA), "`spreadsheet` must be")
  expect_refusal(
    write_labels(1:2, file.path(path, "a.csv")), "cannot be written", "file"
  )
  expect_false(file.exists(path))
})
