# The stored form of a stream. Given the same data, it is the same object
# however they were cut into batches.
#
# n, nodes, k          the nodes, in order of arrival, and the number of blocks
# numbered             whether the names are only the default, 1 to n
# within, between      law_markov() laws, or NULL to learn them
# init                 "spectral", "random" or "given"
# simultaneous, every, refit   the settings of those names
# seed                 the seed of the next step that draws random numbers
# snapshots            how many have been seen
# step, clock          NULL, or the step asked for and the time grid
# labels, inertia      per node: its block, and the gain it needs to leave it
# pairs                integers, a sorted column per pair ever on or NA:
#                      from, to, first state, last state, n00, n01, n10, n11.
#                      States are 0, 1 and 2 for NA. If the last state is 0, n00
#                      is held less `snapshots - 1`; if it is 1, n11 is
# pooled               outcomes within and between blocks; see R/online-laws.R
# changes, changes_at_refit    changes of pairs so far, and at the last refit
# history              integers, a column per change: snapshot, node, block
# trace                a column per traced sweep: snapshot, then `pooled`

# `nodes` are distinct names. All other arguments are as users give them.
new_stream <- function(nodes, k, within, between, init, every, sweep, refit) {
  n <- length(nodes)
  k <- check_k(k, n)
  check_stream_memory(n, k)
  given <- check_law_pair(within, between)
  sweep <- check_choice(sweep, c("sequential", "simultaneous"))
  stream <- new_object(
    "sbm_stream",
    n = n, nodes = nodes, k = k, numbered = FALSE,
    within = if (given) check_stream_law(within, "within"),
    between = if (given) check_stream_law(between, "between"),
    init = init_method(init), simultaneous = sweep == "simultaneous",
    every = check_count(every), refit = check_flag(refit),
    seed = draw_seeds(1L), snapshots = 0L, step = NULL, clock = NULL,
    labels = integer(), inertia = double(n), pairs = matrix(0L, 8L, 0L),
    pooled = matrix(0, 6L, 2L), changes = 0, changes_at_refit = 0,
    history = matrix(0L, 3L, 0L), trace = matrix(0, 13L, 0L)
  )
  if (given && identical(stream$within, stream$between)) {
    warn_no_signal("`within` and `between` are the same law")
  }
  if (stream$init != "given") {
    return(add_random_labels(stream, n))
  }
  stream$labels <- check_labels(init, nodes, k)
  stream
}

init_method <- function(init) {
  if (is_string(init)) check_choice(init, c("spectral", "random")) else "given"
}

# Blocks get equal shares, so that none starts empty.
add_random_labels <- function(stream, count) {
  with_stream_seed(stream, function(stream) {
    labels <- rep_len(sample.int(stream$k), count)[sample.int(count)]
    stream$labels <- c(stream$labels, labels)
    stream
  })
}

# A sweep needs eight sums, in 48 bytes, for each node and block.
check_stream_memory <- function(n, k) {
  check_limit(n, "nodes")
  check_memory(
    48 * n * k,
    paste("A stream of", count_of(n, "node"), "in", count_of(k, "block")),
    "Use fewer blocks."
  )
}

# Checks what R reads. C checks `pairs` and `inertia` whenever it is given them.
check_stream <- function(stream) {
  if (!inherits(stream, "sbm_stream")) {
    reject_argument("stream", "a stream from online_sbm()", stream)
  }
  check_format(stream)
  for (field in names(stream_fields)) {
    valid <- field %in% names(stream) &&
      isTRUE(stream_fields[[field]](stream[[field]], stream))
    if (!valid) {
      raise_damaged(paste0("`", field, "` is not what a stream holds"))
    }
  }
  stream
}

holds_count <- function(min) {
  function(x, stream) is.integer(x) && is_number(x) && x >= min
}

holds_flag <- function(x, stream) isTRUE(x) || isFALSE(x)

holds_total <- function(x, stream) is_number(x) && x >= 0

holds_matrix <- function(type, rows) {
  function(x, stream) typeof(x) == type && is.matrix(x) && nrow(x) == rows
}

holds_totals <- function(rows) {
  function(x, stream) {
    holds_matrix("double", rows)(x) && all(is.finite(x) & x >= 0)
  }
}

holds_chain <- function(x, stream) {
  if (is.null(stream[["within"]]) && is.null(stream[["between"]])) {
    return(TRUE)
  }
  inherits(x, "law_markov") && is.list(check_law(x, "laws")) &&
    length(x[["initial"]]) == 2L
}

# Each test may rely on those before it.
stream_fields <- list(
  n = holds_count(1L),
  nodes = function(x, stream) is.character(x) && length(x) == stream$n,
  k = function(x, stream) holds_count(1L)(x) && x <= stream$n,
  numbered = holds_flag,
  within = holds_chain,
  between = holds_chain,
  init = function(x, stream) x %in% c("spectral", "random", "given"),
  simultaneous = holds_flag,
  every = holds_count(1L),
  refit = holds_flag,
  seed = holds_count(1L),
  snapshots = holds_count(0L),
  step = function(x, stream) is.null(x) || is_stored_step(x),
  clock = function(x, stream) is.null(x) || is_stream_clock(x),
  labels = function(x, stream) {
    is.integer(x) && length(x) == stream$n && min(x) >= 1L && max(x) <= stream$k
  },
  inertia = function(x, stream) is.double(x) && length(x) == stream$n,
  pairs = holds_matrix("integer", 8L),
  pooled = function(x, stream) holds_totals(6L)(x) && ncol(x) == 2L,
  changes = holds_total,
  changes_at_refit = holds_total,
  history = holds_matrix("integer", 3L),
  trace = holds_totals(13L)
)
