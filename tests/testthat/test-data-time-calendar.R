# Zones whose clocks change at night, at midnight, by half an hour or never.
zones <- c(
  "UTC", "Europe/Paris", "America/Sao_Paulo", "America/Havana",
  "Australia/Lord_Howe", "Asia/Kathmandu"
)

test_that("months begin on the days that R's calendar gives", {
  firsts <- seq(as.Date("1600-01-01"), as.Date("2400-12-01"), by = "month")
  months <- seq_along(firsts) - 3601
  expect_identical(month_start(months), as.double(firsts))
  expect_identical(wall_months(firsts), months)
})

test_that("calendar steps give the same dates every time", {
  first <- as.Date("1999-01-01")
  for (step in c("1 month", "3 months", "1 year", "2 weeks", "10 days")) {
    # Since R 4.5, seq() may store dates as integers.
    wanted <- .Date(as.double(seq(first, by = step, length.out = 60)))
    for (run in 1:5) {
      x <- read_quietly(events_at(wanted + 4 * (1:60 > 1)), step = step)
      expect_identical(snapshot_times(x), wanted)
    }
  }
})

test_that("a time lies in the day or month that its zone's clock shows", {
  seconds <- as.double(utc("2017-10-01")) + 1800 * 0:7500
  for (zone in zones) {
    times <- .POSIXct(seconds, zone)
    for (unit in list(c("day", "%F"), c("month", "%Y-%m"))) {
      clock <- choose_clock(times, unit[1L])$clock
      shown <- format(times, unit[2L])
      cells <- clock_cells(clock, times)
      expect_equal(cells, match(shown, unique(shown)))
      begins <- clock_times(clock, unique(cells))
      expect_identical(format(begins, unit[2L]), unique(shown))
      expect_true(all(format(begins - 1, unit[2L]) != unique(shown)))
      expect_equal(clock_cells(clock, begins, TRUE), unique(cells) - 1)
    }
  }
})

test_that("a clock may begin on a day that has no midnight", {
  days <- c("2017-10-15 01:00", "2017-10-16 00:00", "2017-10-17 00:00")
  days <- as.POSIXct(days, tz = "America/Sao_Paulo")
  expect_identical(snapshot_times(read_quietly(events_at(days))), days)
  x <- read_quietly(events_at(days + 600), step = "1 day")
  expect_identical(snapshot_times(x), days)
})

test_that("a skipped reading moves on, and a repeated one is the first", {
  wall <- as.double(utc(c("2024-03-31 02:30", "2024-10-27 02:30", NA)))
  expect_identical(
    as.double(from_wall(wall, .POSIXct(0, "Europe/Paris"))),
    as.double(utc(c("2024-03-31 01:30", "2024-10-27 00:30", NA)))
  )
})
