test_that("a wrong checksum is found, in a zip archive and in a gzip file", {
  long <- paste(1:400, 2:401)
  zip <- file_bytes(zip_file(list(a.txt = long, b.txt = long[-1])))
  for (entry in grepRaw("PK\001\002", zip, fixed = TRUE, all = TRUE)) {
    name <- rawToChar(zip[entry + 46:50])
    # The checksum stands before the member, too.
    sum <- grepRaw(zip[entry + 16:19], zip, fixed = TRUE, all = TRUE)
    damaged <- bytes_file(replace(zip, sum, !zip[sum]))
    expect_refusal(
      read_file(damaged, sheet = name), "cut off or damaged", "file"
    )
    other <- setdiff(c("a.txt", "b.txt"), name)
    expect_gte(read_file(damaged, sheet = other)$n, 400L)
  }
  gzip <- file_bytes(compressed_file(long))
  at <- length(gzip) - 5L
  damaged <- bytes_file(replace(gzip, at, !gzip[at]))
  expect_refusal(read_file(damaged), "cut off or damaged", "file")
})

test_that("a file that is missing, gone or no workbook after all is refused", {
  expect_refusal(read_interactions(), "`file` is missing")
  gone <- list(name = "\"a\"", path = tempfile())
  expect_refusal(byte_counts(gone), "\"a\" may not be read", "file")
  skip_if_not_installed("readxl")
  hollow <- zip_file(list("xl/workbook.xml" = "<workbook"))
  expect_refusal(read_file(hollow), "cut off or damaged", "file")
  expect_refusal(
    sheet_lines(hollow, 1L, NA, gone), "cut off or damaged", "file"
  )
})
