# What a stream remembers of its pairs: a table, and a log of the changes since
# that was made. src/core/online-pairs.h describes both.

# What only grows is held in pages of this many columns, so that adding to it
# copies one page at most. The same as LOG_PAGE in C.
page_size <- 4096L

append_to_pages <- function(pages, columns) {
  if (length(columns) == 0L) {
    return(pages)
  }
  last <- length(pages)
  if (last > 0L && ncol(pages[[last]]) < page_size) {
    columns <- cbind(pages[[last]], columns)
    pages <- pages[-last]
  }
  count <- ncol(columns)
  c(pages, lapply(seq.int(1L, count, page_size), function(first) {
    columns[, first:min(first + page_size - 1, count), drop = FALSE]
  }))
}

# The same as in src/core/online-tally.h.
weight_at_age <- function(stream, age) {
  2^(-age / stream$half_life)
}

weight_of_steps <- function(stream, steps) {
  decay <- log(2) / stream$half_life
  if (decay > 0) expm1(-decay * steps) / expm1(-decay) else steps
}

tally_width <- function(stream) {
  if (is.null(stream$family)) 8L else 13L
}

# `pairs` are the `states`, `counts` and `values` as of now. The log is emptied.
with_pair_table <- function(stream, pairs) {
  to <- pairs$states[2L, ]
  ends <- \(nodes) cumsum(tabulate(nodes, stream$n))
  stream$pairs <- c(pairs, list(
    snapshot = stream$snapshots, by_to = order(to, method = "radix"),
    ends = rbind(ends(pairs$states[1L, ]), ends(to))
  ))
  stream[c("log", "log_values")] <- list(list())
  stream$logged <- 0L
  stream$latest <- integer(stream$n)
  stream
}

no_pairs <- function(stream) {
  list(
    states = matrix(0L, 4L, 0L),
    counts = matrix(if (is.finite(stream$half_life)) 0 else 0L, 4L, 0L),
    values = if (!is.null(stream$family)) matrix(0, 4L, 0L)
  )
}

# A merge costs the size of the table, so it waits for a log as long. Nor is it
# worth making while the log is smaller than the tallies, or than a few pages.
room_in_log <- function(stream) {
  nodes <- sum(stream$joined <= max(stream$pairs$snapshot, 1L))
  longest <- max(length(stream$pairs$by_to), 4 * nodes, 16 * page_size)
  longest - stream$logged
}

# Under a half-life, a pair is dropped ten half-lives after its last contact, so
# that the stream's size follows its memory and not its age.
merge_log <- function(stream) {
  collect_garbage(stream)
  pairs <- .Call(C_online_merge, stream)
  if (!is.finite(stream$half_life)) {
    return(with_pair_table(stream, pairs))
  }
  kept <- pairs$states[4L, ] != 0L | colSums(pairs$counts) >= 2^-10
  pairs <- lapply(pairs, \(columns) columns[, kept, drop = FALSE])
  stream <- with_pair_table(stream, pairs)
  take_state(stream, .Call(C_online_recount, stream))
}

# A merge and each stage of a refit leave garbage as large as the stream. R
# would rather grow its heap than free that. A collection takes about as long as
# a merge of a few million pairs.
collect_garbage <- function(stream) {
  if (length(stream$pairs$by_to) > 4e6) {
    gc(verbose = FALSE)
  }
}
