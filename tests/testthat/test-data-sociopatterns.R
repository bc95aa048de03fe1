contacts <- lines_file(c("20 1 2", "40 3 4", "100 1 5", "120 2 5"), "log.txt")
people <- lines_file(paste0(1:6, "\t", c("A", "A", "B", "B", "C", "A")))

test_that("classes are chosen after the empty snapshots are dropped", {
  x <- read_contact_study(contacts, people, c("A", "C"))
  classes <- factor(c(`1` = "A", `2` = "A", `5` = "C"))
  expect_identical(planted_labels(x), classes)
  expect_identical(snapshot_times(x), c(20, 40, 100, 120))
  expect_identical(read_contact_study(contacts, people, NULL)$n, 5L)
  expect_refusal(
    read_contact_study(contacts, people, c("A", "D")),
    "among \"A\", \"B\" and \"C\", not \"D\""
  )
})

test_that("a file is downloaded with consent, and kept if it checks out", {
  mirror <- paste0("file://", normalizePath(dirname(contacts), "/"))
  set <- list(files = c(log.txt = unname(tools::md5sum(contacts))))
  dir <- tempfile()
  expect_refusal(obtain_files(set, dir, FALSE, mirror), "`download = T", "file")
  wrong <- list(files = c(log.txt = "0"))
  expect_refusal(obtain_files(wrong, dir, TRUE, mirror), "checksum", "file")
  expect_refusal(
    sociopatterns("workplace2013", dir = dir, download = TRUE, mirror = mirror),
    "failed", "file"
  )
  expect_length(list.files(dir), 0L)
  expect_refusal(obtain_files(set, people, TRUE, mirror), "be written", "file")
  path <- obtain_files(set, dir, TRUE, mirror)
  expect_identical(readLines(path), readLines(contacts))
  expect_identical(obtain_files(set, dir, FALSE, mirror), path)
  expect_refusal(sociopatterns("school"), "\"highschool2011\"")
})

test_that("the published sets have the sizes that the paper gives", {
  dir <- real_data("sociopatterns")
  sizes <- list(
    highschool2011 = c(118L, 5609L), highschool2012 = c(114L, 11273L),
    highschool2013 = c(117L, 7375L)
  )
  for (name in names(sizes)) {
    expect_message(
      x <- sociopatterns(name, c("PC", "PC*", "PSI*"), download = FALSE),
      "CC BY-NC-SA 3.0. Please cite"
    )
    expect_identical(c(x$n, x$snapshots), sizes[[name]])
  }
  for (set in sociopatterns_sets) {
    sums <- tools::md5sum(file.path(dir, names(set$files)))
    expect_identical(unname(sums), unname(set$files))
  }
})

test_that("the data set must be named", {
  expect_refusal(sociopatterns(), "`name` is missing")
})
