# Runs a stream through a batch: the start, the sweeps, the merges and the
# refits. Whatever happens depends on the data seen so far, never on where a
# batch ends.

#' Take in snapshots
#'
#' @param stream A checked stream.
#' @param batch Spells on the stream's nodes, with `snapshots` their number.
#' @noRd
advance_stream <- function(stream, batch) {
  check_limit(stream$snapshots + as.double(batch$snapshots), "snapshots")
  spells <- spell_events(batch, stream$open)
  stream <- expect_awaited(stream, spells)
  if (stream$snapshots == 0L && stream$init == "spectral") {
    stream <- start_spectrally(stream, batch)
  }
  model <- stream_model(stream)
  impossible <- impossible_counts(stream$pooled, model$laws) *
    weight_at_age(stream, batch$snapshots)
  advance <- progress_bar("Snapshots", batch$snapshots)
  while (spells$done < spells$snapshots) {
    run <- .Call(
      C_online_advance, stream, model, spells, room_in_log(stream),
      changes_until_refit(stream)
    )
    advance(run$snapshots - stream$snapshots)
    spells$done <- spells$done + (run$snapshots - stream$snapshots)
    stream <- take_run(stream, run, run$taken - spells$taken)
    spells$taken <- run$taken
    rm(run)
    if (changes_until_refit(stream) <= 0 && has_just_swept(stream)) {
      stream <- expect_awaited(refit_stream(stream, model), spells)
    } else if (room_in_log(stream) <= 0) {
      stream <- merge_log(stream)
    }
  }
  stream$open <- open_spells(batch)
  warn_impossible(impossible_counts(stream$pooled, model$laws) - impossible)
  stream
}

# The spells of `batch`, after those that were `open` in the snapshot before it,
# with the events that change a pair: see src/core/online-batch.h.
spell_events <- function(batch, open) {
  spells <- unclass(batch)[intersect(row_fields, names(batch))]
  if (length(open$from) > 0L) {
    if (!is.null(spells$value) || !isTRUE(all(open$value == 1))) {
      spells$value <- listed_values(spells)
    }
    open$start <- open$end <- integer(length(open$from))
    spells <- Filter(Negate(is.null), spells)
    spells <- Map(c, open[names(spells)], spells)
    spells <- take_rows(spells, order(spells$from, spells$to, method = "radix"))
  }
  check_limit(length(spells$from), "pairs")
  spells$snapshots <- batch$snapshots
  spells$events <- .Call(C_online_events, spells)
  c(spells, list(done = 0L, taken = 0L))
}

open_spells <- function(batch) {
  rows <- which(batch$end == batch$snapshots)
  list(
    from = batch$from[rows], to = batch$to[rows],
    value = batch[["value"]][rows] %||% rep(1, length(rows))
  )
}

# Applies `step`, from stream to stream, under the stream's own generator.
with_stream_seed <- function(stream, step) {
  with_seed(stream$seed, {
    stream$seed <- draw_seeds(1L)
    step(stream)
  })
}

# The fields that C returns whenever it has changed labels or tallies.
take_state <- function(stream, state) {
  fields <- c("labels", "tallies", "latest", "pooled", "pooled_values")
  stream[fields] <- state[fields]
  stream
}

take_run <- function(stream, run, changes) {
  stream <- take_state(stream, run)
  replaced <- c("inertia", "snapshots", "support", "log", "log_values")
  stream[replaced] <- run[replaced]
  stream$logged <- stream$logged + changes
  stream$changes <- stream$changes + changes
  stream$history <- append_to_pages(stream$history, run$history)
  stream$trace <- cbind(stream$trace, run$trace)
  stream
}

has_just_swept <- function(stream) {
  stream$snapshots > 1L && stream$snapshots %% stream$every == 0L
}
