# gctorture() collects at every allocation, which exposes a missing PROTECT. It
# is far too slow for R code, so it is on only inside .Call(), and only for the
# first few calls of each entry point and then for ever fewer.

new_tortured_call <- function() {
  calls <- new.env()
  function(entry, ...) {
    count <- get0(entry$name, calls, inherits = FALSE, ifnotfound = 0) + 1
    assign(entry$name, count, calls)
    if (count > 20 && sqrt(count) %% 5 != 0) {
      return(.Call(entry, ...))
    }
    # The arguments are evaluated before, and a test's handlers run after.
    list(...)
    on.exit(gctorture(FALSE))
    tryCatch(
      {
        gctorture(TRUE)
        .Call(entry, ...)
      },
      error = function(error) {
        gctorture(FALSE)
        stop(error)
      }
    )
  }
}

torture_entry_points <- function(namespace) {
  replacement <- list(.Call = compiler::cmpfun(new_tortured_call()))
  for (name in ls(namespace)) {
    f <- namespace[[name]]
    if (is.function(f) && ".Call" %in% all.names(body(f))) {
      body(f) <- do.call(substitute, list(body(f), replacement))
      unlockBinding(name, namespace)
      assign(name, f, namespace)
      lockBinding(name, namespace)
    }
  }
}
