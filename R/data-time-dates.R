# Dates as they are written.

# The shapes of a date once its month is a number marked by "m", and the formats
# that each may have. Dots are never written with the month first.
date_shapes <- list(
  "^\\d{4}[-/. ]+m?\\d\\d?[-/. ]+\\d\\d?\\.?$" = "%Y %m %d",
  "^\\d{4}[-/ ]m?\\d\\d?$" = "%Y %m",
  "^\\d{8}$" = "%Y%m%d",
  "^\\d{4}-?w\\d\\d$" = "week",
  "^\\d{4}[- ]?q[1-4]$|^q[1-4][- ]\\d{4}$" = "quarter",
  "^m\\d\\d[-/. ]+\\d{4}$|^\\d\\d?/\\d{4}$" = "%m %Y",
  "^m\\d\\d[-/. ]+\\d\\d?[-/, ]+\\d{4}$" = "%m %d %Y",
  "^\\d\\d?([-/. ]*m\\d\\d[-/., ]+|\\. ?\\d\\d?\\. ?)\\d{4}$" = "%d %m %Y",
  "^\\d\\d?[-/. ]*m\\d\\d[-/., ]+\\d\\d$" = "%d %m %y",
  "^\\d\\d?\\. ?\\d\\d?\\. ?\\d\\d$" = c("%d %m %y", "%y %m %d"),
  "^\\d\\d?[-/]\\d\\d?[-/]\\d{4}$" = c("%d %m %Y", "%m %d %Y"),
  "^\\d\\d?[-/]\\d\\d?[-/]\\d\\d$" = c("%d %m %y", "%m %d %y", "%y %m %d")
)

# English names, whatever the locale.
number_months <- function(text) {
  if (!any(grepl("[a-zA-Z]", text, perl = TRUE))) {
    return(trimws(text))
  }
  text <- sub("^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+", "", tolower(text))
  text <- sub("(\\d)(st|nd|rd|th)\\b", "\\1", text)
  names <- tolower(paste0(month.name, "|", month.abb))
  names[9L] <- "september|sept|sep"
  for (month in 1:12) {
    text <- sub(names[month], sprintf(" m%02d ", month), text)
  }
  trimws(text)
}

date_shape <- function(text) {
  shape <- rep(NA_integer_, length(text))
  for (i in seq_along(date_shapes)) {
    shape[grepl(names(date_shapes)[i], text, perl = TRUE)] <- i
  }
  shape
}

looks_like_date <- function(text) {
  # Most text lacks the two numbers, or the month and year, that a date has.
  dated <- grepl("\\d\\D+\\d|[a-zA-Z]{3}\\W*\\d{4}", text, perl = TRUE)
  if (any(dated)) {
    day <- sub(hour_pattern, "\\1", usual_order(text[dated]), perl = TRUE)
    dated[dated] <- !is.na(date_shape(number_months(day)))
  }
  dated
}

written_dates <- function(text, column) {
  numbered <- number_months(text)
  shape <- date_shape(numbered)
  fields <- trimws(gsub("[^0-9]+", " ", numbered))
  dates <- .Date(rep(NA_real_, length(text)))
  for (rows in split(seq_along(text), shape)) {
    formats <- date_shapes[[shape[rows[1L]]]]
    best <- best_readings(fields[rows], formats)
    if (length(best) > 1L && !anyNA(best[[1L]])) {
      reject_date_order(column, text[rows], best)
    }
    dates[rows] <- best[[1L]]
  }
  dates
}

# The distinct readings that leave the fewest dates unread. A short year seldom
# comes first, so that reading is a rival only if it draws the dates closer.
best_readings <- function(fields, formats) {
  readings <- lapply(formats, read_date_fields, fields)
  failures <- vapply(readings, \(reading) sum(is.na(reading)), 0L)
  best <- failures == min(failures)
  span <- vapply(readings, \(reading) diff(range(as.double(reading))), 0)
  rare <- formats == "%y %m %d"
  if (any(best & !rare) && !isTRUE(span[rare] < min(span[best & !rare]))) {
    best <- best & !rare
  }
  unique(readings[best])
}

read_date_fields <- function(format, fields) {
  if (!format %in% c("week", "quarter")) {
    return(formatted_times(fields, format, "UTC"))
  }
  year <- as.double(capture(fields, "(\\d{4})"))
  number <- as.double(sub("\\d{4}", "", fields))
  january <- 12 * (year - 1900)
  if (format == "quarter") {
    return(.Date(month_start(january + 3 * (number - 1))))
  }
  # An ISO week begins on a Monday, and belongs to the year of its Thursday.
  thursday <- 7 * (ceiling(month_start(january) / 7) + number - 1)
  outside <- number < 1 | thursday >= month_start(january + 12)
  .Date(replace(thursday - 3, outside, NA))
}

reject_date_order <- function(column, text, readings) {
  at <- which(readings[[1L]] != readings[[2L]])[1L]
  row <- which(startsWith(tidy_text(column$values), text[at]))[1L]
  raise_error(
    "data", "The date ", quoted(text[at]), " in ", column$label, " on ",
    column$place(row), " may be ", format(readings[[1L]][at]), " or ",
    format(readings[[2L]][at]), ".",
    remedy = paste(
      "Give `time_format`, such as \"%d/%m/%Y\" for the day first or",
      "\"%m/%d/%Y %H:%M\" for the month first and a time of day."
    )
  )
}
