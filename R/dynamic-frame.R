# The data of a fit whose labels change. Snapshots are summed into epochs, and
# the frame has a copy of every node for each epoch: node i in epoch t is number
# i + N (t - 1). Only the copies of one epoch pair with each other. A bipartite
# frame's `row_nodes` are those of one epoch, and its `sides` those of all.

# The interactions whose snapshots are the epochs of `x`.
sum_by_epoch <- function(x, epoch, families) {
  if (is.null(epoch)) {
    return(x)
  }
  times <- snapshot_times(x)
  empty <- layers_of(x)[[1L]]
  empty[c("from", "to", "start", "end", "value")] <- c(
    rep(list(integer()), 4L), list(NULL)
  )
  coarse <- tryCatch(
    coarsen_snapshots(empty, epoch),
    anysbm_error_argument = function(error) {
      error$message <- gsub("`step`", "`epoch`", error$message, fixed = TRUE)
      stop(error)
    }
  )
  window <- if (is.null(empty$clock)) {
    (times - 1) %/% epoch + 1
  } else {
    findInterval(times, snapshot_times(coarse))
  }
  binary <- vapply(families, `[[`, "", "name") == "bernoulli"
  join_epochs(x, window, binary, coarse$clock)
}

# `window` has the epoch of each snapshot. A `binary` layer is not summed.
join_epochs <- function(x, window, binary, clock = NULL) {
  layers <- Map(function(layer, binary) {
    layer$value <- listed_values(layer)
    join_snapshots(layer, window, clock, binary)
  }, layers_of(x), binary)
  if (x$kind == "layered") new_layered(layers) else layers[[1L]]
}

# A layer's spells as one row per epoch, between the copies of their nodes.
epoch_rows <- function(layer) {
  span <- layer$end - layer$start + 1L
  check_memory(
    200 * sum(as.double(span)), "The table of pairs by epoch",
    "Use a longer `epoch`."
  )
  spell <- owners(span)
  shift <- layer$n * (sequence(span, layer$start) - 1L)
  list(
    from = layer$from[spell] + shift, to = layer$to[spell] + shift,
    value = listed_values(layer)[spell]
  )
}

#' Who was there in each epoch
#'
#' Each of a node's ties could have begun in any epoch, in proportion to that
#' epoch's share of all contacts. A node is absent for a run of epochs without
#' contacts if chance would leave that run empty less than once among all nodes
#' and epochs. Nobody is present in an epoch without any contact.
#'
#' @return Logical matrix, nodes by epochs.
#' @noRd
find_presence <- function(x, rows, epochs) {
  ends <- unlist(lapply(rows, function(own) {
    c(own$from, own$to)[!is.na(own$value)]
  }))
  contacts <- matrix(tabulate(ends, x$n * epochs), epochs, byrow = TRUE)
  share <- weight_shares(rowSums(contacts))
  ties <- do.call(pmax, lapply(unname(layers_of(x)), function(layer) {
    counts <- transition_counts(layer)
    begun <- counts$n01 + (counts$first %in% 1L) + 0
    sum_by_group(c(begun, begun), c(counts$from, counts$to), x$n)[, 1L]
  }))
  quiet <- contacts == 0L
  opens <- !quiet | rbind(TRUE, !quiet[-epochs, , drop = FALSE])
  run <- cumsum(opens)
  missed <- sum_by_group(c(quiet * share), run, max(run))[run, 1L]
  log_chance <- rep(ties, each = epochs) * log1p(-pmin(missed, 1))
  by_chance <- share > 0 & !is.na(log_chance) & log_chance > -log(length(run))
  t(!quiet | by_chance)
}

# Every pair of nodes that are present in the same epoch. `rows` is the number
# of rows of a bipartite network, or 0.
present_pairs <- function(present, rows) {
  nodes <- which(present)
  epoch <- col(present)[nodes]
  last <- cumsum(colSums(present))[epoch]
  count <- last - seq_along(nodes)
  if (rows > 0L) {
    columns <- colSums(present[-seq_len(rows), , drop = FALSE])
    count <- columns[epoch] * (row(present)[nodes] <= rows)
  }
  list(
    n = length(present), from = rep.int(nodes, count),
    to = nodes[sequence(count, last - count + 1L)]
  )
}

# Their number.
present_pairs_count <- function(present, rows) {
  sizes <- colSums(present)
  first <- colSums(present[seq_len(rows), , drop = FALSE])
  sum(if (rows > 0L) first * (sizes - first) else all_pairs_count(sizes))
}

#' The frame of interactions whose snapshots are epochs
#'
#' @return A frame, with the number of `epochs` and who is `present`. Each layer
#'   has the variables `value` and `tie`.
#' @noRd
epoch_frame <- function(x, present = NULL) {
  epochs <- layers_of(x)[[1L]]$snapshots
  check_limit(as.double(x$n) * epochs, "nodes")
  n <- x$n * epochs
  directed <- is_directed(x)
  rows <- lapply(unname(layers_of(x)), epoch_rows)
  row_nodes <- x[["sides"]][["rows"]] %||% 0L
  present <- present %||% find_presence(x, rows, epochs)
  ended <- lapply(rows, function(own) {
    goes_on <- which(
      own$value != 0 & present[own$from + x$n] & present[own$to + x$n]
    )
    list(from = own$from[goes_on] + x$n, to = own$to[goes_on] + x$n)
  })
  sets <- lapply(c(rows, ended), function(own) {
    list(n = n, from = pmin(own$from, own$to), to = pmax(own$from, own$to))
  })
  union <- pair_union(sets)
  every <- present_pairs_count(present, row_nodes)
  if (length(union$from) > dense_share * every && every <= most_dense_pairs) {
    union <- pair_union(c(sets, list(present_pairs(present, row_nodes))))
  }
  frame <- list(
    n = n, pairs = pair_set(union), directed = directed, row_nodes = row_nodes,
    sides = if (row_nodes > 0L) x$sides * epochs,
    positions = length(union$from) * (1 + directed), epochs = epochs,
    present = present, cache = new.env(parent = emptyenv())
  )
  frame$silent <- (1 + directed) *
    (every - sum(present[union$from] & present[union$to]))
  frame$sparse <- frame$silent > 0
  places <- Map(function(own, row) {
    if (directed) 2L * row - (own$from < own$to) else row
  }, c(rows, ended), union$rows[seq_along(sets)])
  frame$layers <- lapply(seq_along(rows), function(layer) {
    value <- replace(
      numeric(frame$positions), places[[layer]], rows[[layer]]$value
    )
    epoch_variables(frame, value, places[[length(rows) + layer]], layer)
  })
  frame
}

epoch_of <- function(frame, copies) {
  (copies - 1L) %/% nrow(frame$present) + 1L
}

# A `tie` tells whether a pair met, and what came `before`: it was "off" or
# "on" in the last epoch, or this one is the "first".
epoch_variables <- function(frame, value, carried, layer) {
  states <- c("off", "on", "first")
  before <- 3L - 2L * (position_ends(frame)$from > nrow(frame$present))
  before[carried] <- 2L
  met <- replace(1L + (value != 0), is.na(value), 3L)
  variables <- list(
    value = value_variable(value),
    tie = list(
      values = data.frame(met = c(0, 1, NA), before = rep(states, each = 3L)),
      index = met + 3L * (before - 1L)
    )
  )
  Map(function(variable, name) {
    source <- list(key = paste("layer", layer, name), index = variable$index)
    c(variable, list(layer = layer, source = source))
  }, variables, names(variables))
}
