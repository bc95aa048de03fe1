# Dates as they are written. strptime() reads them, in a format that is chosen
# here for the whole column. lubridate chooses value by value, so it mixes day
# first with month first, and settles 01/02/2024 without a word.

# The shapes of a date once its month is a number marked by "m", and the formats
# that each may have. Dots are never written with the month first.
date_shapes <- list(
  "^\\d{4}[-/. ]+m?\\d\\d?[-/. ]+\\d\\d?\\.?$" = "%Y %m %d",
  "^\\d{4}([-/ ]|[-/ ]+m)\\d\\d?$" = "%Y %m",
  "^\\d{8}$" = "%Y%m%d",
  "^\\d{4}[- ]?w\\d\\d?$" = "%G %V",
  "^\\d{4}-w\\d\\d-\\d$" = "%G %V %u",
  "^\\d{4}[- ]?q[1-4]$" = "%Y %q",
  "^q[1-4][- ]\\d{4}$" = "%q %Y",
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
  text <- sub("^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+", "", fold_case(text))
  text <- sub("(\\d)(st|nd|rd|th)\\b", "\\1", text)
  names <- fold_case(paste0(month.name, "|", month.abb))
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
  readings <- lapply(formats, formatted_times, text = fields, tz = "UTC")
  failures <- vapply(readings, \(reading) sum(is.na(reading)), 0L)
  best <- failures == min(failures)
  span <- vapply(readings, \(reading) diff(range(as.double(reading))), 0)
  rare <- formats == "%y %m %d"
  if (any(best & !rare) && !isTRUE(span[rare] < min(span[best & !rare]))) {
    best <- best & !rare
  }
  unique(readings[best])
}

period_codes <- c(
  G = "(\\d{4})", Y = "(\\d{4})", g = "(\\d\\d)", y = "(\\d\\d)",
  V = "(\\d\\d?)", U = "(\\d\\d?)", W = "(\\d\\d?)", q = "([1-4])",
  u = "([1-7])", w = "([0-6])"
)

# The first day of weeks or quarters, which strptime() does not read. NULL
# unless the format has a year and one of those, and at most a weekday besides.
period_dates <- function(text, format) {
  found <- gregexpr("%.", format)
  codes <- substring(regmatches(format, found)[[1L]], 2L)
  once <- \(among) sum(codes %in% among) == 1L
  if (!all(codes %in% names(period_codes)) || !once(c("G", "Y", "g", "y")) ||
        !once(c("V", "U", "W", "q"))) {
    return(NULL)
  }
  literal <- gsub("\\", "", regmatches(format, found, TRUE)[[1L]], fixed = TRUE)
  pieces <- paste0("\\Q", literal, "\\E", c(period_codes[codes], "$"))
  parts <- capture(text, paste(c("^", pieces), collapse = ""))
  field <- \(...) as.double(parts[, match(TRUE, codes %in% c(...))])
  year <- field("G", "Y", "g", "y")
  if (once(c("g", "y"))) {
    year <- year + ifelse(year < 69, 2000, 1900)
  }
  january <- 12 * (year - 1900)
  if (once("q")) {
    return(.Date(month_start(january + 3 * (field("q") - 1))))
  }
  # Day 0 was a Thursday. An ISO week is of the year of its Thursday; the others
  # are counted from the year's first Sunday or Monday, with a week 0 before.
  week <- field("V", "U", "W")
  shift <- c(V = 0, U = 3, W = 4)[[intersect(codes, c("V", "U", "W"))]]
  day <- 7 * (ceiling((month_start(january) - shift) / 7) + week - 1) + shift
  outside <- week < once("V") | day >= month_start(january + 12)
  weekday <- if (once(c("u", "w"))) (field("u", "w") - !once("U")) %% 7 else 0
  .Date(replace(day - 3 * once("V") + weekday, which(outside), NA))
}

# 1 to 12, if the text is mostly the bare names of months; else NULL.
month_numbers <- function(text, column) {
  months <- numeric_values(capture(number_months(text), "^m(\\d\\d) ?[.]?$"))
  if (!mostly(!is.na(months))) {
    return(NULL)
  }
  if (all(c(1, 12) %in% months) && !all(1:12 %in% months)) {
    raise_warning(
      "data", "The months in ", column$label, " have no year, so January is ",
      "taken to come before December.",
      remedy = "If a year ends between them, add it, or give an ordered factor."
    )
  }
  months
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
