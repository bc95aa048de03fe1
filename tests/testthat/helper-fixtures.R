# Objects that fixtures/write-fixtures.R stored.

fixture_path <- function(name) {
  test_path("fixtures", paste0(name, "-format-1.rds"))
}

fixture <- function(name) readRDS(fixture_path(name))
