# Matching the nodes of new data to those of a stream.

# Whether `x` is matrices without names, whose nodes go by position.
is_unnamed_cells <- function(x) {
  if (is.list(x) && !is.object(x) && is.null(dim(x))) {
    return(all(vapply(x, is_unnamed_cells, NA)))
  }
  (is.array(x) || inherits(x, "Matrix")) && is.null(unlist(dimnames(x)[1:2]))
}

# Returns the `stream`, with any new nodes, and the `contacts` on its nodes.
meet_nodes <- function(stream, contacts, by_position) {
  if (by_position && has_default_names(contacts)) {
    check_unnamed_size(stream, contacts$n)
    if (contacts$n == stream$n) {
      contacts$nodes <- stream$nodes
    }
  }
  if (identical(contacts$nodes, stream$nodes)) {
    return(list(stream = stream, contacts = contacts))
  }
  new <- contacts$nodes[!contacts$nodes %in% stream$nodes]
  if (length(new) > 0L) {
    stream <- admit_nodes(stream, new, contacts$nodes)
  }
  position <- match(contacts$nodes, stream$nodes)
  list(stream = stream, contacts = move_nodes(contacts, position, stream$nodes))
}

check_unnamed_size <- function(stream, n) {
  if (n < stream$n || (n > stream$n && !has_default_names(stream))) {
    raise_error(
      "data", "`newdata` has ", count_of(n, "node"), " without names, but the ",
      "stream has ", count_of(stream$n, "node"), ".",
      remedy = "Name its rows, so that they can be matched."
    )
  }
}

# A stream that was given only a count takes its names from its first data.
admit_nodes <- function(stream, new, all) {
  if (stream$numbered && stream$snapshots == 0L && length(all) == stream$n) {
    stream$nodes <- all
    stream$numbered <- FALSE
    return(stream)
  }
  unnumbered <- if (stream$numbered) new[!grepl("^[1-9][0-9]*$", new)]
  if (length(unnumbered) > 0L) {
    raise_error(
      "data", "`newdata` has the node ", quoted(unnumbered[1L]), ", but the ",
      "stream's nodes are numbered from 1 to ", format_count(stream$n), ".",
      remedy = "Give online_sbm() the names of the nodes, not their number."
    )
  }
  add_nodes(stream, new)
}

add_nodes <- function(stream, new) {
  check_stream_memory(as.double(stream$n) + length(new), stream$k)
  added <- stream$n + seq_along(new)
  stream$n <- stream$n + length(new)
  stream$nodes <- c(stream$nodes, new)
  stream$inertia <- c(stream$inertia, double(length(new)))
  stream <- add_random_labels(stream, length(new))
  if (stream$snapshots > 0L) {
    joins <- label_changes(stream$snapshots + 1L, added, stream$labels[added])
    stream$history <- cbind(stream$history, joins)
  }
  stream
}
