# Matching the nodes of new data to those of a stream, and when each one joins.

# The `joined` of a node that will join at its next contact.
awaited <- .Machine$integer.max

has_joined <- function(stream) {
  stream$joined <= stream$snapshots
}

# `nodes` as users give them, as a list of their `names`, the `side` of each if
# there are two, and whether they are only `numbered`.
check_stream_nodes <- function(nodes) {
  is_count <- \(x) is.numeric(x) && length(x) == 1L
  is_sided <- !missing(nodes) && !is.object(nodes) &&
    (is.list(nodes) || setequal(names(nodes), side_names))
  if (!is_sided) {
    return(list(names = check_nodes(nodes), numbered = is_count(nodes)))
  }
  if (!has_distinct_names(nodes) || !setequal(names(nodes), side_names)) {
    reject_argument("nodes", "a list of both `rows` and `columns`", nodes)
  }
  sides <- as.list(nodes)[side_names]
  names <- lapply(sides, check_nodes)
  list(
    names = unlist(names, use.names = FALSE),
    side = rep.int(1:2, lengths(names)),
    numbered = all(vapply(sides, is_count, NA))
  )
}

side_of_nodes <- function(x) {
  if (is_bipartite(x)) rep.int(1:2, x$sides)
}

# A stream holds its nodes in order of arrival, but shows its rows first.
in_side_order <- function(stream, nodes) {
  if (is.null(stream$side)) nodes else nodes[order(stream$side[nodes])]
}

stream_sides <- function(stream, nodes = seq_len(stream$n)) {
  if (!is.null(stream$side)) {
    new_sides(sum(stream$side[nodes] == 1L), sum(stream$side[nodes] == 2L))
  }
}

# As node_keys() for `interactions`.
stream_keys <- function(stream) {
  if (is.null(stream$side)) {
    stream$nodes
  } else {
    paste(side_names[stream$side], stream$nodes)
  }
}

# Whether `x` is matrices without names, whose nodes go by position.
is_unnamed_cells <- function(x) {
  if (is_plain_list(x)) {
    return(all(vapply(x, is_unnamed_cells, NA)))
  }
  (is.array(x) || inherits(x, "Matrix")) && is.null(unlist(dimnames(x)[1:2]))
}

#' Put new data on the nodes of a stream
#'
#' @param contacts Temporal `interactions`.
#' @param by_position Logical: did their source have no names?
#' @param arrivals Integers: the snapshot of `contacts` at which each of their
#'   nodes would join, or `awaited`. Evaluated only if some nodes are new.
#' @return The `stream`, with any new nodes, and the `contacts` on its nodes.
#' @noRd
meet_nodes <- function(stream, contacts, by_position, arrivals) {
  if (by_position) {
    contacts$nodes <- names_by_position(stream, contacts)
  }
  keys <- node_keys(contacts)
  if (identical(keys, stream_keys(stream))) {
    return(list(stream = stream, contacts = contacts))
  }
  position <- match_names(keys, stream_keys(stream))
  if (anyNA(position)) {
    stream <- admit_nodes(stream, contacts, which(is.na(position)), arrivals)
    position <- match_names(keys, stream_keys(stream))
  }
  list(stream = stream, contacts = move_nodes(contacts, position, stream$nodes))
}

names_by_position <- function(stream, contacts) {
  on_sides <- function(names, side) {
    if (is.null(side)) list(names) else split(names, side)
  }
  name_side <- function(given, known) {
    is_default <- \(names) identical(names, as.character(seq_along(names)))
    if (!is_default(given)) {
      return(given)
    }
    if (length(given) == length(known)) {
      return(known)
    }
    if (length(given) < length(known) || !is_default(known)) {
      raise_error(
        "data", "`newdata` has ", count_of(length(given), "node"), " without ",
        "names, but the stream has ", count_of(length(known), "node"), ".",
        remedy = "Name its rows, so that they can be matched."
      )
    }
    given
  }
  do.call(c, unname(Map(
    name_side, on_sides(contacts$nodes, side_of_nodes(contacts)),
    on_sides(stream$nodes, stream$side)
  )))
}

# A stream that was given only a count takes its names from its first data.
admit_nodes <- function(stream, contacts, new, arrivals) {
  side <- side_of_nodes(contacts)
  if (stream$numbered && stream$snapshots == 0L && contacts$n == stream$n &&
        identical(side, stream$side)) {
    stream$nodes <- contacts$nodes
    stream$numbered <- FALSE
    return(stream)
  }
  names <- contacts$nodes[new]
  unnumbered <- if (stream$numbered) names[!grepl("^[1-9][0-9]*$", names)]
  if (length(unnumbered) > 0L) {
    raise_error(
      "data", "`newdata` has the node ", quoted(unnumbered[1L]), ", but the ",
      "stream's nodes are numbered from 1 to ", format_count(stream$n), ".",
      remedy = "Give online_sbm() the names of the nodes, not their number."
    )
  }
  new <- new[order(arrivals[new])]
  joined <- pmin(as.double(stream$snapshots) + arrivals[new], awaited)
  add_nodes(stream, contacts$nodes[new], side[new], as.integer(joined))
}

# The block that a new node waits in says nothing, and must not depend on which
# others come in its batch. So it is read from one fixed random sequence.
add_nodes <- function(stream, names, side, joined) {
  count <- length(names)
  check_stream_memory(as.double(stream$n) + count, stream$k, stream$family)
  added <- stream$n + seq_len(count)
  extra <- list(
    nodes = names, side = side, joined = joined,
    labels = with_seed(1L, sample.int(stream$k, max(added), TRUE))[added],
    inertia = double(count), latest = integer(count),
    tallies = double(prod(tally_width(stream), stream$k, count))
  )
  stream[names(extra)] <- Map(c, unclass(stream)[names(extra)], extra)
  stream$pairs$ends <- stream$pairs$ends[, pmin(seq_len(max(added)), stream$n)]
  stream$n <- stream$n + count
  stream
}

# For each of `n` nodes, the first snapshot after `done` in which one of its
# `spells` starts, or `awaited`.
next_contacts <- function(spells, n, done = 0L) {
  rows <- which(spells$start > done)
  rows <- rows[order(spells$start[rows], decreasing = TRUE, method = "radix")]
  first <- \(ends) replace(rep.int(awaited, n), ends[rows], spells$start[rows])
  pmin(first(spells$from), first(spells$to))
}

# Sets the snapshot at which awaited nodes will join, if it is among `spells`.
expect_awaited <- function(stream, spells) {
  waiting <- which(stream$joined == awaited)
  if (length(waiting) > 0L) {
    first <- next_contacts(spells, stream$n, spells$done)[waiting]
    coming <- first != awaited
    stream$joined[waiting[coming]] <- stream$snapshots - spells$done +
      first[coming]
  }
  stream
}

# Nodes that were named before they came, or have long left, would pass for a
# block of their own. A node is taken to be away if the stream holds no pair of
# it, where the chance that any ordinary node is so silent is under 1 / n. The
# log is empty.
await_silent_nodes <- function(stream) {
  present <- which(has_joined(stream))
  pairs <- diff(c(0, colSums(stream$pairs$ends)))[present]
  steps <- weight_of_steps(stream, stream$snapshots - stream$joined[present])
  expected <- 2 * sum(stream$pooled[4L, ]) * steps / max(sum(steps), 1)
  away <- present[pairs == 0 & expected > 2 * log(length(present))]
  if (length(away) == 0L) {
    return(stream)
  }
  stream$joined[away] <- awaited
  relabel_stream(stream, stream$labels)
}
