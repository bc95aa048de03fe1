#' Limits on size
#'
#' Past one of these limits a function stops at once, with an error of class
#' `anysbm_error_limit` that gives the size that was asked for.
#'
#' | What | At most |
#' |---|---|
#' | Nodes | 100,000,000 |
#' | Pairs that interact, in a layer or a stream | 1,000,000,000 |
#' | Snapshots | 2,000,000,000 |
#' | Blocks | 10,000 |
#'
#' Pairs and snapshots without an interaction are not stored, and cost nothing.
#' Counts that include them, such as `nobs()` of a fit or the transitions of a
#' stream, are doubles: they do not overflow, and are exact up to 2^53.
#'
#' @section Memory:
#' A step that would take more than `options(anysbm.max_bytes)` is refused in
#' the same way, before it allocates. Examples are `as.array()` of a million
#' nodes, a sample from a dense law at that size, and a fit of that size in
#' thousands of blocks. The default is 8 GB, or half the cap on the process if
#' that is less (`ulimit -v` on Linux, or [mem.maxVSize()]). The limit is on
#' each step, not on the total, so a job that passes may still run out of
#' memory. On a larger machine, raise it.
#'
#' @section Files:
#' A compressed file or a workbook may expand to 100 MB, or to 200 times its
#' size if that is more. This is checked while it expands, and
#' `options(anysbm.max_unpacked)` sets another limit, in bytes. Binary data are
#' refused at their first megabyte.
#'
#' The time to read a file is linear in its size, however many columns it has.
#' What a table holds is judged from at most 50,000 of its rows. These count
#' against `options(anysbm.max_bytes)`:
#'
#' | What | Bytes |
#' |---|---|
#' | A file in a format of graphs, such as GraphML or Pajek | 40 for each byte |
#' | Nodes that a header only counts, as in `*Vertices 10000000` | 80 for each |
#' | A table with comments or blank lines among its rows | 200 for each line |
#'
#' One value or text of an XML file may have 10 MB, and elements may be nested
#' 256 deep.
#'
#' @section Threads:
#' `options(anysbm.threads)` is 2 by default, and at most 1,024. A forked
#' process, as under [parallel::mclapply()], uses one thread. Results do not
#' depend on the number. The search for blocks uses at most 8.
#'
#' @section Progress:
#' At the console, work that takes over two seconds shows its progress.
#' `options(anysbm.progress = TRUE)` does so in a script too, and `FALSE` never.
#' @examples
#' model <- sbm_model(1e6, 2, law_normal(1), law_normal(0))
#' try(sample_interactions(model))
#' @name anysbm-limits
#' @aliases anysbm.max_bytes anysbm.max_unpacked anysbm.threads anysbm.progress
NULL

# Both ends of every stored pair must have a 32-bit slot. src/bridge.h has the
# same numbers.
size_limits <- c(nodes = 1e8, pairs = 1e9, snapshots = 2e9, blocks = 1e4)

check_limit <- function(count, what) {
  if (count > size_limits[[what]]) {
    raise_error(
      "limit", "This needs ", format_count(ceiling(count)), " ", what,
      ", and the limit is ", format_count(size_limits[[what]]), ".",
      remedy = paste0("Use fewer ", what, ".")
    )
  }
}

#' Refuse one allocation that is larger than `options(anysbm.max_bytes)`
#'
#' @param bytes Number: the size of what is about to be built.
#' @param what String: its description, as the subject of a sentence.
#' @param remedy String: a cheaper way to the same end.
#' @noRd
check_memory <- function(bytes, what, remedy) {
  allowed <- allowed_bytes("anysbm.max_bytes", default_max_bytes(bytes))
  if (bytes > allowed) {
    raise_error(
      "limit", what, " would take ", format_bytes(bytes),
      ", and the limit is ", format_bytes(allowed), ".",
      remedy = paste(remedy, "Or raise `options(anysbm.max_bytes = )`.")
    )
  }
}

# Text seldom shrinks to less than a fiftieth, so an archive of `stored` bytes
# that gives far more is hardly data.
check_unpacked <- function(bytes, stored, name) {
  allowed <- allowed_bytes("anysbm.max_unpacked", max(1e8, 200 * stored))
  if (bytes > allowed) {
    raise_error(
      "limit", "The file ", name, " of ", format_bytes(stored), " expands to ",
      "more than the limit of ", format_bytes(allowed), ".",
      remedy = "If you trust it, raise `options(anysbm.max_unpacked = )`."
    )
  }
}

allowed_bytes <- function(option, default) {
  allowed <- getOption(option) %||% default
  if (!are_reals(allowed, min = 0, max = Inf)) {
    name <- paste0("options(", option, ")")
    reject_argument(name, "a number of bytes", allowed)
  }
  allowed
}

# Half of a cap leaves room for R and for the input. Looking it up is not worth
# the time for a small request.
default_max_bytes <- function(bytes) {
  if (bytes < 1e7) {
    return(8e9)
  }
  min(8e9, 2^20 * mem.maxVSize() / 2, address_space_cap() / 2)
}

address_space_cap <- function(path = "/proc/self/limits") {
  limits <- if (file.exists(path)) readLines(path)
  cap <- grep("^Max address space +[0-9]", limits, value = TRUE)
  min(as.double(sub("^[^0-9]+([0-9]+).*", "\\1", cap)), Inf)
}

# C calls this before it takes a large block.
check_working_memory <- function(bytes) {
  check_memory(
    bytes, "One working array", "Use fewer nodes, pairs, snapshots or blocks."
  )
}

# R enlarges its heap in small steps, each after a full garbage collection. One
# step to the `bytes` that a large file or simulation will need saves a quarter
# of its time. No memory is touched, and a refusal only loses that saving.
grow_heap <- function(bytes) {
  guarded(.Call(C_grow_heap, as.integer(min(bytes, 1e9))))
}

format_bytes <- function(bytes) {
  format(structure(bytes, class = "object_size"), "auto", standard = "SI")
}
