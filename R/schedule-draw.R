# Fits drawn spells into a layer's schedule. They keep their number and lengths,
# and each takes the start of a spell of the data that is about as long.

# Rounds of exchanging, raking and drawing again. Each settles a share of what
# is left.
schedule_rounds <- 12L

#' @param drawn From [draw_pair_spells()], for these `pairs`.
#' @return The `pairs` with one entry for each spell, and its `start` and `end`.
#' @noRd
schedule_spells <- function(drawn, pairs, schedule, x) {
  span <- drawn$end - drawn$start + 1
  pair <- owners(drawn$count)
  # A spell takes its length and the gap after it.
  room <- sum_by_group(span + 1, pair, length(drawn$count))[, 1L]
  pairs <- exchange_partners(pairs, room, schedule, x)
  free <- shared_room(pairs, schedule)[pair] - sums_before(span + 1, pair)
  span <- pmin(span, free - 1)
  sorted <- order(pairs$from[pair], pairs$to[pair])
  kept <- sorted[span[sorted] >= 1]
  spells <- take_records(pairs, pair[kept])
  if (length(kept) == 0L) {
    return(c(spells, list(start = integer(), end = integer())))
  }
  c(spells, draw_times(spells, span[kept], schedule))
}

# The sum of the earlier `x` in each run of equal `group`s.
sums_before <- function(x, group) {
  before <- cumsum(x) - x
  before - before[match(group, group)]
}

shared_stay <- function(pairs, schedule) {
  list(
    first = pmax(schedule$first[pairs$from], schedule$first[pairs$to]),
    last = pmin(schedule$last[pairs$from], schedule$last[pairs$to])
  )
}

shared_room <- function(pairs, schedule) {
  stay <- shared_stay(pairs, schedule)
  stay$last - stay$first + 2
}

# A pair that is not together for the `room` that it needs exchanges a node with
# another pair of the same blocks, which keeps every node's number of links.
exchange_partners <- function(pairs, room, schedule, x) {
  key <- \(pairs) pair_keys(pairs, x$n)
  flip <- function(pairs, rows) {
    Map(replace, pairs, list(rows), take_records(reverse_pairs(pairs), rows))
  }
  stored <- function(pairs) {
    if (is_directed(x)) pairs else flip(pairs, which(pairs$from > pairs$to))
  }
  for (round in seq_len(4L * schedule_rounds)) {
    short <- which(shared_room(pairs, schedule) < room)
    if (length(short) == 0L) {
      break
    }
    ends <- pairs
    if (is_symmetric(x)) {
      side <- pairs$a - pairs$b + stats::runif(length(room), -0.5, 0.5)
      ends <- flip(pairs, which(side > 0))
    }
    cell <- distinct_rows(ends[c("a", "b")])$index
    sizes <- tabulate(cell)[cell[short]]
    other <- order(cell)[
      cumsum(tabulate(cell))[cell[short]] -
        floor(stats::runif(length(short)) * sizes)
    ]
    rows <- c(short, other)
    new <- take_records(ends, rows)
    new$to <- ends$to[c(other, short)]
    new <- stored(new)
    fails <- new$from == new$to | shared_room(new, schedule) < room[rows] |
      key(new) %in% key(pairs)
    either <- \(flags) rep(rowSums(matrix(flags, ncol = 2L)) > 0, 2L)
    open <- which(!either(fails))
    fails[open] <- duplicated(rows[open]) | duplicated(key(new)[open])
    done <- !either(fails)
    pairs <- Map(replace, pairs, list(rows[done]), take_records(new, done))
  }
  pairs
}

# The `start` and `end` of spells that are in the order of their pairs. One that
# touches another is drawn again, and in the end waits for it.
draw_times <- function(spells, span, schedule) {
  pair <- data.table::rleid(spells$from, spells$to)
  stay <- shared_stay(spells, schedule)
  draw <- start_sampler(spells, span, stay, schedule)
  start <- numeric(length(span))
  rows <- again <- seq_along(span)
  for (round in seq_len(4L * schedule_rounds)) {
    start[again] <- draw(again)
    rows <- rows[order(pair[rows], start[rows])]
    line <- pair[rows] * (schedule$snapshots + 2) + start[rows]
    touches <- which(line[-1L] <= (line + span[rows])[-length(rows)])
    if (length(touches) == 0L) {
      break
    }
    # The shorter of the two finds another place more easily.
    later <- span[rows[touches + 1L]] - span[rows[touches]] <
      stats::runif(length(touches), -0.5, 0.5)
    again <- rows[touches + later]
    rows <- rows[pair[rows] %in% pair[again]]
  }
  sorted <- order(pair, start)
  room <- span[sorted] + 1
  earlier <- sums_before(room, pair)
  shift <- pair * as.double(schedule$snapshots)
  free <- cummax(pmax(start[sorted] - earlier, stay$first) + shift) - shift
  latest <- stay$last + 2 - sum_by_group(room, pair, max(pair))[pair]
  start <- earlier + pmin(free, latest)
  list(start = as.integer(start), end = as.integer(start + room - 2))
}

# A function that draws the starts of some of the spells. A profile acts by
# rejection, and a spell for which the data have no start is placed uniformly.
start_sampler <- function(spells, span, stay, schedule) {
  latest <- stay$last - span + 1
  choice <- start_choices(length_octave(span), stay$first, latest, schedule)
  upto <- c(0, cumsum(raked_weights(choice, schedule$octave)))
  class <- if (!is.null(schedule$class)) at_blocks(schedule$class, spells)
  odds <- if (!is.null(class)) profile_odds(schedule$chances, class)
  function(rows) {
    start <- stay$first[rows] +
      floor(stats::runif(length(rows)) * (latest[rows] - stay$first[rows] + 1))
    open <- which(choice$after[rows] < choice$last[rows])
    for (round in seq_len(time_bin_count)) {
      own <- rows[open]
      after <- choice$after[own]
      last <- choice$last[own]
      place <- stats::runif(length(own), upto[after + 1L], upto[last + 1L])
      chosen <- pmin(findInterval(place, upto), last)
      start[open] <- schedule$start[chosen]
      chance <- odds[cbind(schedule$bin[chosen], class[own])] %||% 1
      open <- open[stats::runif(length(own)) > chance]
      if (length(open) == 0L) {
        break
      }
    }
    start
  }
}

# The data's spells that begin from `first` to `latest` are those `after` one
# position, up to the `last`. They are of the longest `octave` that has any, up
# to the spell's own.
start_choices <- function(octave, first, latest, schedule) {
  width <- schedule$snapshots + 1
  line <- schedule$octave * width + schedule$start
  after <- last <- integer(length(octave))
  open <- seq_along(octave)
  while (length(open) > 0L) {
    after[open] <- findInterval(octave[open] * width + first[open] - 1, line)
    last[open] <- findInterval(octave[open] * width + latest[open], line)
    open <- open[after[open] == last[open] & octave[open] > 0]
    octave[open] <- octave[open] - 1
  }
  list(after = after, last = last, octave = octave)
}

# Weights under which the data's spells of one octave are chosen equally often,
# although more pairs are present at some times. This is iterative proportional
# fitting.
raked_weights <- function(choice, octave) {
  choice <- take_records(choice, choice$after < choice$last)
  size <- length(octave)
  ends <- c(choice$after, choice$last) + 1L
  covering <- \(x) cumsum(sum_by_group(c(x, -x), ends, size + 1L))[-size - 1L]
  wanted <- tabulate(choice$octave + 1, max(octave) + 1) /
    pmax(tabulate(octave + 1), 1)
  used <- covering(rep(1, length(choice$last))) > 0
  weight <- as.double(used)
  for (round in seq_len(schedule_rounds)) {
    upto <- c(0, cumsum(weight))
    mass <- upto[choice$last + 1L] - upto[choice$after + 1L]
    weight[used] <- (wanted[octave + 1] / covering(1 / mass))[used]
    # The bounds keep the differences of these sums accurate.
    weight[used] <- pmin(pmax(weight[used], 1e-3), 1e3)
  }
  weight
}
