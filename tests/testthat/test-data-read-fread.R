test_that("names survive, also far down a long file", {
  start <- c("from,to", paste0(1:30000, ",", 2:30001))
  for (id in c("007", "+7", "-0", "1e5", "123456789012345678", "3000000000")) {
    lines <- append(start, paste0(id, ",5"), after = 14321)
    expect_setequal(read_lines(lines)$nodes, c(id, 1:30001))
  }
  expect_identical(
    read_lines(c("from,to", "NA,\"a \"\"b\"\"\"", "TRUE,{1 + 1}"))$nodes,
    c("NA", "TRUE", "a \"b\"", "{1 + 1}")
  )
})

test_that("ISO times are read alike from a file and from text", {
  moments <- utc("2024-02-27 10:00") + 3600 * 0:599
  for (format in c("%F", "%F %T", "%FT%TZ", "%FT%T+05:30", "%FT%T-03:30")) {
    events <- events_at(format(moments, format))
    lines <- \() c("from,to,time", do.call(paste, c(events, sep = ",")))
    for (tz in list(NULL, "Asia/Tokyo")) {
      expect_identical(
        read_lines(lines(), tz = tz), read_quietly(events, tz = tz)
      )
    }
    events$time[500] <- "2024-03-01T10:30:00-03:30"
    expect_identical(read_lines(lines()), read_quietly(events))
    for (slip in c("2023-02-29", "2024-04-31", "", "2024-03-01 10:61:00")) {
      events$time[500] <- slip
      expect_refusal(read_lines(lines()), "line 501", "data")
    }
  }
  days <- c("2024-01-01", "2024-01-02")
  expect_identical(read_lines(c("i,j", toString(days)))$nodes, days)
})
