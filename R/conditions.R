# Every error, warning and message of the package is raised here. The pieces of
# a message are pasted, never interpolated, so a node or file name cannot be
# read as a template.

#' Raise an error of classes `anysbm_error_<kind>` and `anysbm_error`
#'
#' @param kind String: `"argument"`, `"data"`, `"file"`, `"limit"`, `"damaged"`,
#'   `"version"` or `"dependency"`.
#' @param ... Scalars, pasted into the cause.
#' @param remedy String or `NULL`: what the user can do, shown on its own line.
#' @noRd
raise_error <- function(kind, ..., remedy = NULL) {
  stop(errorCondition(
    paste(c(paste0(...), remedy), collapse = "\n"),
    class = c(paste0("anysbm_error_", kind), "anysbm_error"),
    call = user_call()
  ))
}

raise_warning <- function(kind, ..., remedy = NULL) {
  warning(warningCondition(
    paste(c(paste0(...), remedy), collapse = "\n"),
    class = c(paste0("anysbm_warning_", kind), "anysbm_warning"),
    call = user_call()
  ))
}

inform <- function(...) {
  note <- simpleMessage(paste0(..., "\n"))
  class(note) <- c("anysbm_message", class(note))
  message(note)
}

# Raises an `error` again, saying `where` in the source it arose.
raise_within <- function(where, error) {
  error$message <- paste0(where, error$message)
  stop(error)
}

# The C entry points call this when what they are given is not what R built.
raise_damaged <- function(cause) {
  raise_error(
    "damaged", "This object is damaged: ", cause, ".",
    remedy = "Build it again from its source, and do not edit its fields."
  )
}

# The C entry points call this when a result would pass a stated limit.
raise_limit <- function(cause) {
  raise_error(
    "limit", "This is too large: ", cause, ".",
    remedy = "Use fewer nodes, pairs, snapshots or blocks."
  )
}

warn_no_signal <- function(cause) {
  raise_warning(
    "no_signal", "The data hold no block signal: ", cause, ".",
    remedy = "The labels are valid but arbitrary."
  )
}

# The outermost call into the package. Its arguments are dropped, because under
# do.call() they are the data itself.
user_call <- function() {
  namespace <- environment(user_call)
  for (frame in seq_len(sys.nframe())) {
    if (identical(environment(sys.function(frame)), namespace)) {
      call <- sys.call(frame)
      return(if (!is.function(call[[1L]])) call[1L])
    }
  }
}

# The value of `code`, or NULL if it fails or warns. It runs on after a warning,
# so that it can close what it has opened.
guarded <- function(code) {
  warned <- FALSE
  value <- withCallingHandlers(
    tryCatch(code, error = function(error) NULL),
    warning = function(warning) {
      warned <<- TRUE
      invokeRestart("muffleWarning")
    }
  )
  if (!warned) value
}
