# From whatever users pass to a batch: a list of the `contacts`, which are
# temporal interactions that begin just after the stream's last snapshot, and
# the stream's `clock` once they are in. The first `gap` snapshots precede the
# data, and `is_log` says that nodes are known only by their rows. `timeline` is
# as in online-clock.R, with the stream's `family`, laws, `directed` and `side`.

read_batch <- function(x, timeline, ...) {
  if (is.data.frame(x)) {
    table_batch(x, timeline, ...)
  } else if (is_list_of_tables(x)) {
    tables_batch(x, timeline, ...)
  } else {
    network_batch(x, timeline, ...)
  }
}

network_batch <- function(x, timeline, ...) {
  network <- read_as_stream(x, timeline, ...)
  timed_batch(as_contacts(network, timeline), timeline)
}

is_list_of_tables <- function(x) {
  is_plain_list(x) && length(x) > 0L && all(vapply(x, is.data.frame, NA))
}

# A stream that is directed or bipartite reads all its data so.
stream_reading <- function(timeline, directed, bipartite) {
  list(
    directed = directed %||% if (isTRUE(timeline$directed)) TRUE,
    bipartite = bipartite %||% if (!is.null(timeline$side)) TRUE
  )
}

# Nodes may join a stream, so a list whose matrices grow needs no warning.
read_as_stream <- function(x, timeline, ..., directed = NULL,
                           bipartite = NULL) {
  reading <- stream_reading(timeline, directed, bipartite)
  read <- function(...) {
    as_interactions(
      x, ...,
      directed = reading$directed, bipartite = reading$bipartite
    )
  }
  if (is_plain_list(x) && !"absent" %in% ...names()) {
    return(read(..., absent = "zero"))
  }
  read(...)
}

# Until its first snapshot, a stream without sides can still become directed.
match_pairing <- function(stream, contacts) {
  if (stream$snapshots == 0L && is.null(stream$side) && is_directed(contacts)) {
    stream$directed <- TRUE
  }
  own <- word_pairing(new_pairing(stream$directed, stream_sides(stream)))
  if (contacts$n > 0L && word_pairing(contacts) != own) {
    raise_error(
      "data", "`newdata` is ", word_pairing(contacts), ", but the stream is ",
      own, ".",
      remedy = if (is_bipartite(contacts)) {
        "Start the stream with `nodes = list(rows = , columns = )`."
      } else if (is_directed(contacts)) {
        "Set `symmetrise`, or start the stream with `directed = TRUE`."
      } else {
        "Leave out `directed` and `bipartite`."
      }
    )
  }
  stream
}

# The snapshot of a batch at which each of its nodes is first named.
batch_arrivals <- function(x, batch, timeline, ...) {
  contacts <- batch$contacts
  first_contact <- next_contacts(contacts, contacts$n)
  if (isTRUE(batch$is_log)) {
    return(first_contact)
  }
  named <- if (is_plain_list(x)) {
    first_elements(x, node_keys(contacts), contacts$snapshots, timeline, ...)
  }
  pmin((named %||% 1L) + (batch$gap %||% 0L), first_contact, na.rm = TRUE)
}

# The first element of a list that has each of the nodes with these `keys`, if
# its elements are the `snapshots`.
first_elements <- function(x, keys, snapshots, timeline, ...) {
  if (length(x) == snapshots) {
    read <- \(part) suppressMessages(read_as_stream(list(part), timeline, ...))
    is_rowless <- \(part) is.data.frame(part) && nrow(part) == 0L
    own <- lapply(x, \(part) if (!is_rowless(part)) node_keys(read(part)))
    owners(lengths(own))[match(keys, unlist(own))]
  }
}

# A static network is one snapshot.
as_contacts <- function(x, timeline) {
  if (x$kind == "layered") {
    raise_error(
      "data", "Online clustering takes one layer, but the data have ",
      count_of(length(x$layers), "layer"), ".",
      remedy = "Pick or merge the layers, or use cluster_sbm()."
    )
  }
  rows <- filled_rows(x)
  check_stream_values(timeline, x$nodes, rows)
  if (is_temporal(x)) {
    return(x)
  }
  ones <- rep.int(1L, length(rows$from))
  new_temporal(
    x$nodes, rows$from, rows$to, ones, ones, rows$value, 1L,
    directed = is_directed(x), sides = x[["sides"]]
  )
}

# Rows are put on the stream's grid before they are merged, because a batch
# alone need not show where that grid lies.
table_batch <- function(x, timeline, ...) {
  table <- data_frame_table(x)
  settings <- table_settings(...)
  settings[c("directed", "bipartite")] <- stream_reading(
    timeline, settings$directed, settings$bipartite
  )
  if (table$rows == 0L) {
    return(rowless_batch(table, timeline, settings))
  }
  if (length(settings$given) == 0L && !is.null(table_matrix(table, settings))) {
    return(network_batch(x, timeline, ...))
  }
  if (inherits(timeline$clock$origin, "POSIXct")) {
    settings$tz <- settings$tz %||% time_zone(timeline$clock$origin)
  }
  roles <- table_roles(table, settings)
  rows <- close_spells(table_rows(table, roles, settings))
  placed <- place_rows(rows, timeline, settings)
  if (timeline$snapshots == 0L || !names_the_nodes(table$names)) {
    report_reading(table, roles, placed$new_grid, settings)
  }
  x <- row_contacts(placed$rows, timeline, settings)
  list(contacts = as_contacts(x, timeline), clock = placed$clock, is_log = TRUE)
}

# Without rows, an edge list is an empty snapshot, and a log is no news.
rowless_batch <- function(table, timeline, settings) {
  timed <- settings$given[["time"]] %||% headed_columns(table$names, "time")
  count <- as.integer(length(timed) == 0L || anyNA(timed))
  none <- integer()
  list(
    contacts = new_temporal(
      character(), none, none, none, none, NULL, count,
      directed = isTRUE(settings$directed),
      sides = if (isTRUE(settings$bipartite)) new_sides(0L, 0L)
    ),
    clock = tick(timeline$clock, count)
  )
}

place_rows <- function(rows, timeline, settings) {
  if (is.null(rows[["time"]])) {
    reject_inapplicable("rows without time", step = settings$step)
    rows$start <- rows$end <- rep.int(1L, length(rows$from))
    return(list(rows = rows, clock = tick(timeline$clock, 1)))
  }
  times <- distinct_times(rows)
  grid <- grid_for_rows(times, timeline, settings)
  cells_ahead(grid$clock, times[1L])
  rows <- rows_on_clock(rows, grid$clock)
  taken <- as.integer(grid$clock$cell)
  rows$start <- rows$start - taken
  rows$end <- rows$end - taken
  list(
    rows = rows, clock = tick(grid$clock, max(rows$end)),
    new_grid = if (!is.null(grid$words)) grid
  )
}

# Rows that repeat a contact in one snapshot are one contact, also when they
# carry the value 1 and so would be summed. A stream of values counts them.
row_contacts <- function(rows, timeline, settings) {
  symmetric <- !isTRUE(settings$directed) && !isTRUE(settings$bipartite)
  if (!is.null(timeline$family)) {
    if (is.null(rows$value)) {
      rows$value <- rep(1, length(rows$from))
      settings$symmetrise <- settings$symmetrise %||% if (symmetric) "sum"
    }
    return(rows_interactions(rows, NULL, settings))
  }
  binary <- is.double(rows$value) && all(rows$value %in% c(0, 1, NA))
  if (binary && symmetric) {
    settings$symmetrise <- settings$symmetrise %||% if (has_repeats(rows)) "max"
  }
  x <- rows_interactions(rows, NULL, settings)
  if (binary && !is.null(x[["value"]])) {
    x$value[x$value > 1] <- 1
  }
  x
}

has_repeats <- function(rows) {
  keys <- data.table::setDT(rows[c("from", "to", "start")])
  any(data.table::rowidv(keys) > 1L)
}

tables_batch <- function(tables, timeline, ...) {
  parts <- vector("list", length(tables))
  for (i in seq_along(tables)) {
    batch <- table_batch(tables[[i]], timeline, ...)
    timeline["clock"] <- list(batch$clock)
    parts[[i]] <- batch$contacts
    timeline$snapshots <- timeline$snapshots + as.double(parts[[i]]$snapshots)
  }
  check_read_alike(Filter(\(part) part$n > 0L, parts))
  names <- lapply(parts, \(part) split(part$nodes, side_of_nodes(part) %||% 1L))
  common <- \(side) as.character(unique(unlist(lapply(names, `[[`, side))))
  all <- if (is_bipartite(parts[[1L]])) {
    join_sides(common("1"), common("2"))
  } else {
    list(nodes = common("1"))
  }
  keys <- node_keys(all)
  parts <- lapply(parts, function(part) {
    move_nodes(part, match(node_keys(part), keys), all$nodes, all$sides)
  })
  list(contacts = stack_in_time(parts), clock = timeline$clock, is_log = TRUE)
}
