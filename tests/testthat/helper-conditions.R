# `code` must raise an error of the package, of this `kind` and with `message`
# in its text. Returns the error.
expect_refusal <- function(code, message, kind = "argument", fixed = TRUE) {
  testthat::expect_error(
    suppressMessages(code, classes = "anysbm_message"), message,
    fixed = fixed, class = paste0("anysbm_error_", kind)
  )
}

# Returns the value of `code`, one of whose messages must contain `text`.
expect_told <- function(code, text) {
  run <- testthat::evaluate_promise(code)
  testthat::expect_match(run$messages, text, fixed = TRUE, all = FALSE)
  invisible(run$result)
}
