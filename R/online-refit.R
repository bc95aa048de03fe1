# When a stream fits its labels afresh, what the fit sees, and whether its
# labels are kept.

changes_until_refit <- function(stream) {
  if (stream$refit && stream$k > 1L) stream$next_refit - stream$changes else Inf
}

refit_stream <- function(stream, model) {
  stream <- await_silent_nodes(merge_log(stream))
  stream$next_refit <- stream$changes + refit_interval(stream)
  with_stream_seed(stream, function(stream) {
    fresh <- fresh_fit(stream, model)
    if (is.null(fresh$labels)) {
      due <- stream$changes * max(fresh$growth %||% Inf, 1 + least_growth)
      stream$next_refit <- min(stream$next_refit, due)
      return(stream)
    }
    collect_garbage(stream)
    keep_likelier(stream, model, fresh$labels, fresh$follow_chain)
  })
}

# A refit is due when the changes of pairs have grown by a fixed share, so that
# all refits together cost a fixed multiple of the last. The share is a quarter
# while a refit is over in a moment, and rises to 1, at which they cost about as
# much as the sweeps. Each also costs the number of nodes, so they are rarer
# while the changes are fewer than that. Under a half-life the data stop
# growing, and a small stream is refitted each time that it has renewed them.
refit_interval <- function(stream, changes = stream$changes) {
  if (is.finite(stream$half_life)) {
    changes <- min(changes, 4 * sum(stream$pooled[4:6, ]))
  }
  growth <- min(max(length(stream$pairs$by_to) / 2e5, least_growth), 1)
  max(growth * changes, min(3 * changes, sum(has_joined(stream))), 1)
}

least_growth <- 1 / 4

# As refit_blocks() gives it, but on all nodes and with the old block numbers.
fresh_fit <- function(stream, model) {
  nodes <- in_side_order(stream, which(stream$joined < stream$snapshots))
  if (length(nodes) < stream$k) {
    return(NULL)
  }
  collect_garbage(stream)
  old <- stream$labels[nodes]
  on_all_nodes <- function(found) {
    replace(stream$labels, nodes, align_blocks(found, old, stream$k))
  }
  tallies <- stream_counts(stream, nodes)
  fresh <- refit_blocks(tallies, stream$k, old, stream$within, stream$between)
  rivals <- lapply(value_rivals(tallies, stream$k), on_all_nodes)
  if (is.null(fresh$labels) && length(rivals) == 0L) {
    return(fresh)
  }
  fresh <- list(
    labels = on_all_nodes(fresh$labels %||% old),
    follow_chain = isTRUE(fresh$follow_chain)
  )
  if (length(rivals) == 0L) {
    return(fresh)
  }
  settled <- lapply(c(list(fresh$labels), rivals), function(labels) {
    found <- relabel_stream(stream, labels, model)
    list(
      labels = found$labels,
      likelihood = stream_log_likelihood(found, model, stream$pooled_values)
    )
  })
  best <- which.max(vapply(settled, `[[`, 0, "likelihood"))
  if (best > 1L) {
    fresh$labels <- on_all_nodes(settled[[best]]$labels[nodes])
  }
  fresh
}

# The pairs among `nodes`, as refit_blocks() takes them. The log is empty.
stream_counts <- function(stream, nodes = seq_len(stream$n)) {
  pairs <- pairs_among(stream, nodes)
  from <- pairs$states[1L, ]
  to <- pairs$states[2L, ]
  counts <- lapply(1:4, \(row) pairs$counts[row, ])
  steps <- weight_of_steps(stream, stream$snapshots - 1L)
  own_steps <- weight_of_steps(stream, stream$snapshots - stream$joined[nodes])
  late <- any(own_steps < steps)
  shared <- if (late) pmin(own_steps[from], own_steps[to]) else steps
  first <- c(0L, 1L, NA)[pairs$states[3L, ] + 1L]
  if (weight_at_age(stream, stream$snapshots - 1L) < 0.5) {
    first[] <- 0L
  }
  tallies <- list(
    n = length(nodes), from = from, to = to, snapshots = steps + 1L,
    first = first, n00 = pmax(shared - Reduce(`+`, counts), 0L),
    n01 = counts[[1L]], n10 = counts[[2L]], n11 = counts[[3L]]
  )
  tallies$directed <- if (stream$directed) TRUE
  tallies$sides <- stream_sides(stream, nodes)
  tallies$exposure <- if (late) own_steps / steps
  tallies$values <- if (!is.null(pairs$values)) {
    lapply(c(count = 1L, sum = 2L, squares = 3L), \(row) pairs$values[row, ])
  }
  tallies
}

# The table's columns for the pairs among `nodes`, numbered and sorted as these.
pairs_among <- function(stream, nodes) {
  pairs <- stream$pairs[c("states", "counts", "values")]
  if (identical(nodes, seq_len(stream$n))) {
    return(pairs)
  }
  place <- match(seq_len(stream$n), nodes)
  ends <- list(place[pairs$states[1L, ]], place[pairs$states[2L, ]])
  if (!stream$directed) {
    ends <- list(do.call(pmin, ends), do.call(pmax, ends))
  }
  pairs$states[1:2, ] <- do.call(rbind, ends)
  kept <- order(ends[[1L]], ends[[2L]], na.last = NA, method = "radix")
  lapply(pairs, \(columns) columns[, kept, drop = FALSE])
}

# Each labelling is judged by the likelihood that sweeps reach from it. Laws
# that were given are believed, and so is a chain that the fit found the data to
# follow. Real contacts do not: a few close pairs outweigh the rest, and sweeps
# would undo a sound fit. So a node that the fit places against the chain stays
# until that evidence has doubled, unless the chain disputes so many nodes that
# the fit itself is in doubt.
keep_likelier <- function(stream, model, fresh, follow_chain = FALSE) {
  likelihood <- \(x) stream_log_likelihood(x, model, stream$pooled_values)
  old <- likelihood(relabel_stream(stream, stream$labels, model))
  refitted <- relabel_stream(stream, fresh)
  settled <- relabel_stream(refitted, fresh, model)
  if (likelihood(settled) - log_odds_against(stream, fresh) < old) {
    return(stream)
  }
  refitted$inertia <- settled$inertia <- double(stream$n)
  joined <- which(has_joined(stream))
  believed <- follow_chain || !is.null(model$laws)
  if (!believed && mean((fresh != settled$labels)[joined]) <= 0.2) {
    scores <- .Call(C_online_scores, refitted, model)
    refitted$inertia <- pmax(-2 * scores[cbind(seq_len(stream$n), fresh)], 0)
    return(record_moves(refitted, stream$labels))
  }
  aligned <- align_blocks(
    settled$labels[joined], stream$labels[joined], stream$k
  )
  labels <- replace(settled$labels, joined, aligned)
  record_moves(relabel_stream(settled, labels), stream$labels)
}

# Under a half-life, labels stand for the evidence that has faded: see
# src/core/online-sweep.c. New ones came about by single moves, or else were all
# drawn anew, whichever is likelier.
log_odds_against <- function(stream, labels) {
  if (!is.finite(stream$half_life)) {
    return(0)
  }
  moves <- sum(labels != stream$labels) * log1p(stream$half_life)
  anew <- sum(has_joined(stream)) * log(stream$k)
  (1 - weight_at_age(stream, stream$snapshots)) * min(moves, anew)
}

# With a `model`, sweeps then settle the labels.
relabel_stream <- function(stream, labels, model = NULL) {
  take_state(stream, .Call(C_online_relabel, stream, labels, model))
}

record_moves <- function(stream, before) {
  moved <- which(stream$labels != before)
  moves <- rbind(
    rep.int(stream$snapshots, length(moved)), moved, stream$labels[moved],
    deparse.level = 0L
  )
  stream$history <- append_to_pages(stream$history, moves)
  stream
}
