# Sizes past which the package refuses at once, rather than run out of memory
# or overflow an index. Both ends of every stored pair must have a 32-bit slot.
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
  allowed <- check_number(
    getOption("anysbm.max_bytes", 8e9),
    min = 0, name = "options(anysbm.max_bytes)"
  )
  if (bytes > allowed) {
    raise_error(
      "limit", what, " would take ", format_bytes(bytes),
      ", and the limit is ", format_bytes(allowed), ".",
      remedy = paste(remedy, "Or raise `options(anysbm.max_bytes = )`.")
    )
  }
}

format_bytes <- function(bytes) {
  format(structure(bytes, class = "object_size"), "auto", standard = "SI")
}
