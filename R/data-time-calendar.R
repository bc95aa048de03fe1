# Calendar arithmetic on plain numbers. A `wall` time is the reading of a local
# clock, in seconds since 1970. No POSIXlt is ever edited: R versions differ in
# what they make of fields that are short or out of range, and R 4.2 reads past
# the end of a short one.

time_zone <- function(times) {
  attr(times, "tzone")[1L] %||% ""
}

wall_seconds <- function(times) {
  if (inherits(times, "Date")) {
    return(86400 * as.double(times))
  }
  if (time_zone(times) == "UTC") {
    return(as.double(times))
  }
  moment <- unclass(as.POSIXlt(times))
  days <- month_start(12 * moment$year + moment$mon) + moment$mday - 1
  86400 * days + 3600 * moment$hour + 60 * moment$min + moment$sec
}

wall_days <- function(times) {
  wall_seconds(times) / 86400
}

# Months since 1900: whole at the first instant of a month, and only then.
wall_months <- function(times) {
  days <- wall_days(times)
  moment <- unclass(as.POSIXlt(.Date(floor(days))))
  12 * moment$year + moment$mon + (moment$mday - 1 + days %% 1) / 32
}

# The day since 1970 on which a month since 1900 begins. Years are counted from
# March, so that a leap day comes last.
month_start <- function(months) {
  year <- 1900 + (months - 2) %/% 12
  leap_days <- year %/% 4 - year %/% 100 + year %/% 400
  365 * year + leap_days + (153 * ((months - 2) %% 12) + 2) %/% 5 - 719468
}

# `wall` times in the class and time zone of `like`. One that comes twice is the
# first of the two, and one that a clock change skips moves on with the clock.
from_wall <- function(wall, like) {
  if (inherits(like, "Date")) {
    return(.Date(wall / 86400))
  }
  zone <- time_zone(like)
  offset_at <- \(time) round(wall_seconds(.POSIXct(time, zone)) - time)
  old <- offset_at(wall - 86400)
  new <- offset_at(wall + 86400)
  near <- which(old != new)
  changed <- near[offset_at(wall[near] - old[near]) != old[near] &
                    offset_at(wall[near] - new[near]) == new[near]]
  .POSIXct(wall - replace(old, changed, new[changed]), zone)
}

# Unix time in milliseconds, microseconds or nanoseconds shows in its size.
unix_seconds <- function(times) {
  times / 1000^findInterval(max(abs(range(times))), c(1e11, 1e14, 1e17))
}
